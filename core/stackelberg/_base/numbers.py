"""The checks on every number that comes from a user, and the way that numbers are shown."""

import math
from decimal import ROUND_DOWN, Context, Decimal
from numbers import Integral, Real

from stackelberg._base.errors import InputError, shown
from stackelberg.tolerances import NOISE

LARGEST = 1e100
"""Sums and products of numbers up to this size cannot overflow."""


def amount(value: object, name: str) -> float:
    """Check a user's number that cannot be negative, such as a cost, a demand or a price.

    Args:
        value: Any real number. A bool or a text is refused.
        name: What the number is, as the subject of the error's sentence.

    Returns:
        The value as a float.

    Raises:
        InputError: It is no number, or it is negative, NaN or above 1e100.
    """
    if type(value) is float and 0 < value <= LARGEST:  # Large games have millions of these.
        return value
    if isinstance(value, bool) or not isinstance(value, float | int | Real | Decimal):
        raise InputError(f"{name} must be a number, not {shown(value)}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if math.isnan(number):
        raise InputError(f"{name} must be a number, not NaN")
    if number < 0:
        raise InputError(f"{name} must not be negative, but is {shown(value)}")
    if number > LARGEST:
        raise InputError(f"{name} must be finite and at most {LARGEST:g}, but is {shown(value)}")
    return number + 0.0  # Turns -0.0 into 0.0.


def whole(value: object, name: str, least: int) -> int:
    """Return `value` as an int of at least `least`, or raise an error about `name`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number from {least} up, not {shown(value)}")
    return int(value)


# attrs passes a converter nothing but the value, so each field has one that knows its name.


def as_cost(value: float) -> float:
    return amount(value, "cost")


def as_demand(value: float) -> float:
    return amount(value, "demand")


def as_value(value: float) -> float:
    return amount(value, "value")


def as_budget(value: float | None) -> float | None:
    """Check a budget. An infinite one is the same as none."""
    if value is None or value == math.inf:
        return None
    return amount(value, "budget")


def counted(number: int, noun: str) -> str:
    """Write a count with its noun, such as "1 run" or "1,200 runs".

    Args:
        number: How many there are.
        noun: The singular, of a noun whose plural adds an s.
    """
    if number == 1:
        return f"1 {noun}"
    return f"{number:,} {noun}s"


def figure(value: float, price: bool = False) -> str:
    """Write a number for people: with seven significant digits and thousands separators.

    Args:
        value: The number. Only an extreme one gets an exponent.
        price: Whether it is a price. A price may be copied, and one that is rounded up loses its
            sale. So it keeps up to ten digits if it has no more, and is otherwise rounded down.

    Returns:
        The text, such as "15,300" or "0.6666667".
    """
    digits = 7
    if price and math.isclose(float(f"{value:.10g}"), value, rel_tol=NOISE):
        digits = 10
    elif price:
        value = float(Context(digits, ROUND_DOWN).create_decimal(value))
    if not 1e-4 <= abs(value) < 1e15:  # Zero, or too extreme to write out in full.
        return f"{value:.{digits}g}"
    whole_digits = 1 + math.floor(math.log10(abs(value)))
    if whole_digits >= digits:
        return f"{value:,.0f}"
    return f"{value:,.{digits - whole_digits}f}".rstrip("0").rstrip(".")
