"""Turn rows into a pandas or polars frame. Neither is a dependency, so each loads on use."""

import importlib
from collections.abc import Mapping, Sequence
from typing import Any

from stackelberg._base.errors import InputError

Columns = Mapping[str, type]
"""The name of each column, and whether it holds `str` or `float`."""


def pandas_frame(columns: Columns, rows: Sequence[tuple[object, ...]]) -> Any:
    """Return a pandas frame, in which None is NaN."""
    return _library("pandas").DataFrame(rows, columns=list(columns)).astype(columns)


def polars_frame(columns: Columns, rows: Sequence[tuple[object, ...]]) -> Any:
    """Return a polars frame, in which None is null."""
    by_column = {name: [row[at] for row in rows] for at, name in enumerate(columns)}
    return _library("polars").DataFrame(by_column, schema=columns)


def _library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise InputError(
            f"`to_{name}` needs the library {name}; run pip install {name}, "
            "or use `write_tables` for a file"
        ) from None
