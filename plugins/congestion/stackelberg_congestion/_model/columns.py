"""Check the columns of numbers in which trips and links are given."""

import math
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from typing import Any, TypeVar

from stackelberg import InputError
from stackelberg.plugins import amount, counted

T = TypeVar("T")


def is_column(given: object) -> bool:
    """Say whether a value holds several entries. A NumPy scalar does not."""
    return (
        isinstance(given, Iterable)
        and not isinstance(given, str | bytes | Mapping)
        and getattr(given, "ndim", 1) > 0
    )


def as_column(given: Any, name: str) -> tuple[Any, ...]:
    """Return a list, an array or a series as a tuple of Python's own values."""
    if not is_column(given):
        raise InputError(f"{name} must be a list, not of type {type(given).__name__}")
    return tuple(given.tolist() if hasattr(given, "tolist") else given)


def checked_column(
    given: object, name: str, count: int, noun: str, check: Callable[[Any, str], T]
) -> tuple[T, ...]:
    """Return one checked entry for each row.

    Args:
        given: One value for all rows, or one for each.
        name: The argument that holds it.
        count: The number of rows.
        noun: What a row is, such as "link".
        check: Takes a value and its name, and returns it in its proper type or raises an error.
    """
    if not is_column(given):
        return (check(given, name),) * count
    column = as_column(given, name)
    if len(column) != count:
        raise InputError(
            f"{name} has {counted(len(column), 'value')}, but must have one for each of "
            f"{counted(count, noun)}"
        )
    try:
        return tuple([check(value, name) for value in column])
    except InputError:  # Naming every row in advance would take longer than checking it.
        for row, value in enumerate(column):
            check(value, f"{name}[{row}]")
        raise


def link_positions(given: object, name: str) -> tuple[int, ...]:
    """Return positions of links in rising order, each of them once."""
    positions = as_column(given, name)
    for position in positions:
        if isinstance(position, bool) or not isinstance(position, Integral) or int(position) < 0:
            raise InputError(f"{name} must hold positions of links, from 0 up, not {position!r}")
    return tuple(sorted(set(map(int, positions))))


def as_limit(value: object, name: str) -> float | None:
    """Check an amount that may be absent. An infinite one is the same as none."""
    if value is None or (isinstance(value, float) and value == math.inf):
        return None
    return amount(value, name)


def as_capacity(value: object, name: str) -> float | None:
    """Check a link's capacity."""
    capacity = as_limit(value, name)
    if capacity == 0:
        raise InputError(f"{name} must be above zero, or None for a link that never slows")
    return capacity


def as_power(value: object, name: str) -> float:
    """Check the power of a delay curve. One below 1 would rise infinitely fast at no flow."""
    power = amount(value, name)
    if 0 < power < 1:
        raise InputError(f"{name} must be 0 or at least 1, but is {power:g}")
    return power
