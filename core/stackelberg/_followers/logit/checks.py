"""Check the scale and the values of a logit follower."""

from decimal import Decimal
from numbers import Real

from stackelberg._base.errors import InputError, shown
from stackelberg._base.numbers import LARGEST, amount

SMALLEST_SCALE = 1 / LARGEST
"""A value divided by a scale of at least this cannot overflow."""


def as_scale(scale: float) -> float:
    """Return a scale as a float, or raise `InputError` unless it is positive and finite."""
    if _is_number(scale) and scale == scale and scale <= 0:
        raise InputError(f"the logit scale must be above zero, but is {scale}")
    number = amount(scale, "the logit scale")
    if number < SMALLEST_SCALE:
        raise InputError(f"the logit scale must be at least {SMALLEST_SCALE:g}, but is {number:g}")
    return number


def as_signed_value(value: float) -> float:
    """Return a value of either sign as a float, or raise `InputError` unless it is finite."""
    if not _is_number(value):
        raise InputError(f"a value must be a number, not {shown(value)}")
    if value != value or abs(value) > LARGEST:
        raise InputError(
            f"a value must be finite and within {LARGEST:g} of zero, but is {shown(value)}"
        )
    return float(value)


def _is_number(value: object) -> bool:
    return isinstance(value, float | int | Real | Decimal) and not isinstance(value, bool)
