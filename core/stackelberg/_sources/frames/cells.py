"""Turn the values of a frame into the text of cells, without losing a digit."""

import math
from collections.abc import Collection, Iterable
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from stackelberg._sources.tables.faulty_cells import FaultyCell
from stackelberg._sources.tables.number_text import StoredNumber

_WHOLE_BELOW = 2.0**64
"""A whole float below this size may be an id, so it is written with all its digits."""

_EXACT_UP_TO = 2.0**53
"""Above this size, a float cannot tell neighbouring whole numbers apart."""

_SEPARATORS_OF_ITEMS = frozenset(";|,")


def cell_of(value: Any) -> str:
    """Return the text of one value. It is empty if the value is missing."""
    if value is None:
        return ""
    if isinstance(value, str):
        return str.__str__(value)  # An enumeration would otherwise give its name.
    if isinstance(value, float):
        return _float_text(float(value))
    if isinstance(value, bool | tuple):  # A node of a grid is often a pair.
        return str(value)
    if isinstance(value, Integral):
        return StoredNumber(int(value))
    if isinstance(value, Decimal):
        if value.is_finite() and value == value.to_integral_value():
            return StoredNumber(f"{value.to_integral_value():f}")
        return _float_text(float(value))
    if isinstance(value, Real):
        return _float_text(float(value))
    if isinstance(value, Collection):
        kind = type(value).__name__
        return FaultyCell(f"<{kind}>", f"expected one label or number, not a value of type {kind}")
    return str(value)


def bundle_cell_of(value: Any) -> str:
    """Return the text of a value in a column of bundles, which may be a list of items."""
    if isinstance(value, str | bytes | dict) or not isinstance(value, Iterable):
        return cell_of(value)
    items = list(map(cell_of, value))
    if isinstance(value, set | frozenset):
        items.sort()
    # Even a single item gets its semicolon, or else it would be split at its spaces.
    text = "".join(f"{item};" for item in items)
    if not _SEPARATORS_OF_ITEMS.isdisjoint("".join(items)):
        return FaultyCell(text, "an item in a list cannot have ; or | or a comma in its name")
    return text


def may_be_rounded_ids(values: list[Any]) -> bool:
    """Return whether a column begins like one of long ids that have been turned into floats."""
    first = next((value for value in values if value is not None), None)
    return isinstance(first, float) and _EXACT_UP_TO <= abs(first) < _WHOLE_BELOW


def _float_text(number: float) -> str:
    """Return a float's text. A whole one has no decimals, so that 7.0 is the label 7."""
    if math.isnan(number):
        return ""
    if number.is_integer() and abs(number) < _WHOLE_BELOW:
        return StoredNumber(int(number))
    return StoredNumber(number)
