"""Turn the arrays, nested lists and frames that a `LogitPanel` is given into checked arrays."""

import math
import sys
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from stackelberg._base.errors import InputError, located, shown
from stackelberg._base.numbers import LARGEST, amount, counted
from stackelberg._followers.logit.checks import SMALLEST_SCALE, as_scale, as_signed_value
from stackelberg.arrays import Floats


def checked_values(given: Any, items: tuple[str, ...]) -> Floats:
    """Return a read-only matrix of respondents by `items`, with NaN for a missing value."""
    if hasattr(given, "tocsr"):
        raise InputError(
            "values is a sparse matrix; give each respondent a `LogitChoice`, which stores only "
            "the values that it has"
        )
    if hasattr(given, "columns"):
        given = _in_order_of_items(given, items)
    values = _floats(given, "values")
    if values.ndim != 2 or values.shape[1] != len(items) or not len(values):
        raise InputError(
            f"values needs a row for each respondent and {counted(len(items), 'column')}, one for "
            f"each item, but has the shape {values.shape}"
        )
    for row, column in np.argwhere((values > LARGEST) | (values < -LARGEST))[:1]:
        with located(f"values[{row}], item {items[column]!r}"):
            as_signed_value(float(values[row, column]))
    return values


def checked_scale(given: Any, values: Any) -> float | Floats:
    """Return one scale, or a read-only array of one for each row of `values`, as it was given."""
    if isinstance(given, str) or not hasattr(given, "__len__"):
        return as_scale(given)
    scales = _by_respondent(given, "scale", values)
    for row in np.flatnonzero(~((scales >= SMALLEST_SCALE) & (scales <= LARGEST)))[:1]:
        with located(f"scale[{row}]"):
            as_scale(float(scales[row]))
    return scales


def checked_weights(given: Any, values: Any) -> Floats:
    """Return a read-only array of one weight for each row of `values`, as it was given."""
    weights = _by_respondent(given, "weights", values)
    for row in np.flatnonzero(~((weights >= 0) & (weights <= LARGEST)))[:1]:
        amount(float(weights[row]), f"weights[{row}]")
    return weights


def _in_order_of_items(frame: Any, items: tuple[str, ...]) -> Any:
    """Return a frame's columns by name. Only a frame without names is taken by position."""
    labels = list(frame.columns)
    by_name = {str(label): label for label in labels}
    if len(labels) == len(items) and by_name.keys() == set(items):
        return frame[[by_name[item] for item in items]]
    if labels == list(range(len(labels))) and by_name.keys().isdisjoint(items):
        return frame
    raise InputError(
        f"the frame's columns are {shown(labels)}, but the items are {shown(list(items))}; "
        "select or rename the columns, or pass `frame.to_numpy()` to match them by position"
    )


def _by_respondent(given: Any, name: str, values: Any) -> Floats:
    """Return one number for each respondent, and refuse labels that are not those of `values`."""
    numbers = _floats(given, name)
    if numbers.shape != (len(values),):
        raise InputError(
            f"{name} needs one number for each of {counted(len(values), 'respondent')}, but has "
            f"the shape {numbers.shape}"
        )
    if _has_index(given) and _has_index(values) and not given.index.equals(values.index):
        raise InputError(
            f"{name} and values have different indexes; align them, or pass `{name}.to_numpy()` to "
            "match them by position"
        )
    return numbers


def _has_index(given: Any) -> bool:
    """Return whether this is a frame or a Series of pandas. A list's `index` is a method."""
    return hasattr(getattr(given, "index", None), "equals")


def _floats(given: Any, name: str) -> Floats:
    """Return a read-only copy as floats, with NaN for None, pandas's NA and masked cells."""
    try:
        cells = np.asarray(given)
    except ValueError:
        raise InputError(f"the rows of {name} differ in length") from None
    with located(name):
        if cells.dtype.kind in "fiu":
            numbers = cells.astype(np.float64)
        else:
            listed = np.asarray(given, object).ravel().tolist()
            numbers = np.array([_float(cell) for cell in listed]).reshape(cells.shape)
    if np.ma.isMaskedArray(given):
        numbers[np.ma.getmaskarray(given)] = math.nan
    numbers.flags.writeable = False
    return numbers


def _float(cell: object) -> float:
    if cell is None or cell is getattr(sys.modules.get("pandas"), "NA", None):
        return math.nan
    if isinstance(cell, bool) or not isinstance(cell, float | int | Real | Decimal):
        raise InputError(f"expected a number, not {shown(cell)}")
    return float(cell)
