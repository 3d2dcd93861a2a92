"""The checks on every number that comes from a user, and the way that numbers are shown."""

import math
from decimal import ROUND_DOWN, Context, Decimal
from numbers import Integral, Real

from stackelberg._base.errors import InputError, shown
from stackelberg.tolerances import NOISE, ROUNDING

LARGEST = 1e100
"""Sums and products of numbers up to this size cannot overflow."""

_CLEARANCE = 100
"""Decimals count as short if they lie this many times further apart than dust can reach."""

_EXACT_WHOLES = 2.0**53
"""Every whole number up to here is a float."""

_EXACT_CENTS = 1e11
"""Up to here, a cent is far more than a rounding error."""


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


def seconds_allowed(time_limit: float | None) -> float:
    """Check a time limit, and return it in seconds. None stands for infinitely many."""
    if time_limit is None or time_limit == math.inf:
        return math.inf
    return amount(time_limit, "the time limit")


def without_dust(value: float, radius: float = 0.0) -> float:
    """Return the short decimal that `value` misses only by rounding errors, or else `value`.

    Args:
        value: The result of a computation.
        radius: How far off it may be, if that is more than the error of a short sum of its size.

    >>> without_dust(3 * 0.1), without_dust(1 / 3), without_dust(1000.1 - 1000, radius=1e-12)
    (0.3, 0.3333333333333333, 0.1)
    """
    if value % 1 == 0 and value < _EXACT_WHOLES:
        return value
    if abs(value) < _EXACT_CENTS:  # The quick way, as a large game has millions of payments.
        in_cents = round(value * 100) / 100
        if abs(in_cents - value) <= ROUNDING * abs(value):
            return in_cents
    short = short_decimal(value, max(radius, ROUNDING * abs(value)))
    return value if short is None else short


def sum_without_dust(one: float, other: float) -> float:
    """Add two amounts, so that 10.1 less 3.3 is 6.8, and 0.3 less 0.1 + 0.2 is zero."""
    if not (one and other):
        return one + other
    return without_dust(one + other, ROUNDING * max(abs(one), abs(other))) + 0.0


def short_decimal(value: float, radius: float) -> float | None:
    """Return the decimal within `radius` of `value` that has far fewer digits than that takes.

    >>> short_decimal(41.6399994, 1e-6), short_decimal(41.6396666, 1e-6)
    (41.64, None)
    """
    if not 0 < radius < math.inf:
        return None
    short = round(value, -math.ceil(math.log10(radius * _CLEARANCE)))
    return short if abs(short - value) <= radius else None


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
