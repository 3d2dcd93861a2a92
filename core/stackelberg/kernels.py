"""Compile hot loops with numba. Importing this loads numba, so import it only to solve."""

import logging
import random
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable
from numpy.typing import NDArray

from stackelberg import _clock

__all__ = ["copy_into", "kernel", "random_below", "subroutine"]

F = TypeVar("F", bound=Callable[..., object])


def subroutine(function: F) -> F:
    """Let kernels call `function`, which must create no array or list.

    It compiles much faster than a kernel. It also skips reference counting, which otherwise
    dominates short functions over tuples of arrays.
    """
    register_jitable(_nrt=False, error_model="numpy", forceinline=True)(function)
    return function


def kernel(function: F) -> F:
    """Compile `function` on first use. It releases the GIL, and is cached on disk if possible."""
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    try:
        compiled.enable_caching()
    except RuntimeError:
        _warn_of_no_cache()
    except AttributeError:  # NUMBA_DISABLE_JIT leaves the plain function.
        pass
    return cast(F, compiled)


@subroutine
def copy_into(source: NDArray[Any], target: NDArray[Any]) -> None:
    """Like `target[:] = source` for flat arrays, in a form that a subroutine may use."""
    for index in range(len(source)):
        target[index] = source[index]


@subroutine
def random_below(count: int) -> int:
    """A whole number from 0 up to but not including `count`, from one `random.random()`."""
    return int(random.random() * count)


@cache
def _warn_of_no_cache() -> None:
    logging.getLogger("stackelberg").warning(
        "no folder is writable for compiled kernels, so every run compiles them again; "
        "set NUMBA_CACHE_DIR to keep them"
    )


@cache
def _announce() -> None:
    logging.getLogger("stackelberg").info(
        "Compiling kernels. This happens once, and does not count towards the time limit."
    )


class _Compiling(event.Listener):  # type: ignore[misc]
    """numba reports real compilations here, and not loads from its cache."""

    def on_start(self, _: object) -> None:
        _clock.pause()
        _announce()

    def on_end(self, _: object) -> None:
        _clock.resume()


event.register("numba:compile", _Compiling())
