"""Compile hot loops with numba. Importing this loads numba, so import it only to solve."""

from stackelberg._kernels.compilation import (
    cache_status,
    copy_into,
    kernel,
    random_below,
    subroutine,
)
from stackelberg._kernels.small_lp import SmallLP, reset_lp, small_lp, solve_lp

__all__ = [
    "SmallLP",
    "cache_status",
    "copy_into",
    "kernel",
    "random_below",
    "reset_lp",
    "small_lp",
    "solve_lp",
    "subroutine",
]
