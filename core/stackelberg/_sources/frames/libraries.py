"""Get the columns and the index of a pandas or polars object as plain Python values."""

import sys
from typing import Any, NamedTuple

import attrs

from stackelberg._base.errors import InputError, one_line

_NARROW_FLOATS = ("float32", "float16")
"""A number of such a type stands for its shortest decimal: 19.99, and not 19.9899997711."""


class Column(NamedTuple):
    """A column of a frame, or a level of its index.

    Attributes:
        name: Its label, or None if it has none.
        values: Its values, with None for those that are missing.
    """

    name: Any
    values: list[Any]


@attrs.frozen
class Contents:
    """All that a frame holds.

    Attributes:
        columns: Its columns.
        index: The levels of its index. A polars frame has none.
        is_series: Whether it is a pandas Series, whose index always has a meaning.
    """

    columns: list[Column]
    index: list[Column]
    is_series: bool = False


def is_frame(value: object) -> bool:
    """Return whether `contents_of` takes this value."""
    return _is_a(value, "pandas", "DataFrame", "Series") or _is_a(
        value, "polars", "DataFrame", "LazyFrame"
    )


def contents_of(frame: Any) -> Contents:
    """Return the contents of a frame. Raise `InputError` if it cannot be made into one table."""
    if _is_a(frame, "polars", "LazyFrame"):
        try:
            frame = frame.collect()
        except sys.modules["polars"].exceptions.PolarsError as error:
            raise InputError(f"its query failed: {one_line(error)}") from error
    if _is_a(frame, "polars", "DataFrame"):
        return Contents(list(map(_from_polars, frame.get_columns())), [])

    levels = map(frame.index.get_level_values, range(frame.index.nlevels))
    index = [Column(level.name, _pandas_values(level)) for level in levels]
    if _is_a(frame, "pandas", "Series"):
        return Contents([Column(frame.name, _pandas_values(frame))], index, is_series=True)
    values = [_pandas_values(series) for _, series in frame.items()]
    return Contents(list(map(Column, _pandas_headers(frame.columns), values)), index)


def _is_a(value: object, library: str, *classes: str) -> bool:
    module = sys.modules.get(library)
    return any(isinstance(value, getattr(module, name, ())) for name in classes)


def _from_polars(series: Any) -> Column:
    if str(series.dtype).lower() in _NARROW_FLOATS:
        series = series.cast(str).cast(float)
    return Column(series.name, series.to_list())


def _pandas_values(series: Any) -> list[Any]:
    """Return the values of a Series or an Index."""
    values: list[Any]
    # pandas' own types and those of Arrow each stand for one of numpy.
    dtype = getattr(series.dtype, "numpy_dtype", series.dtype)
    if str(dtype) in _NARROW_FLOATS:
        narrow = series.to_numpy(dtype=dtype, na_value=float("nan"))
        # Most values repeat, and writing one as a decimal is slow.
        codes, distinct = sys.modules["pandas"].factorize(narrow, use_na_sentinel=False)
        numbers = list(map(float, distinct.astype(str).tolist()))
        values = [numbers[code] for code in codes.tolist()]
    elif str(dtype) in ("str", "string"):
        values = series.to_numpy(dtype=object).tolist()  # Several times as fast as `tolist`.
    else:
        values = series.tolist()
    for position in series.array.isna().nonzero()[0].tolist():
        values[position] = None
    return values


def _pandas_headers(labels: Any) -> list[Any]:
    """Return the labels of the columns, without any upper levels such as `pivot` adds."""
    if labels.nlevels == 1:
        return _pandas_values(labels)
    # A column that came from the index has empty text on its lower levels.
    filled = [[part for part in label if part != ""] or [None] for label in labels]
    if len({tuple(parts[:-1]) for parts in filled if len(parts) > 1}) > 1:
        raise InputError("its columns have several levels; give each column one name")
    return [parts[-1] for parts in filled]
