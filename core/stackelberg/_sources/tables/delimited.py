"""Find the delimiter of CSV or TSV text, and split the text into rows."""

import csv
import io
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import TypeVar

from stackelberg._base.errors import InputError
from stackelberg._sources.tables.header import (
    ROWS_TO_EXPLAIN,
    Header,
    find_header,
    named_row,
    why_too_low,
)

T = TypeVar("T")

_DELIMITERS = ",\t;|"
"""In order of preference, where two give equally good headers."""

_CHARACTERS_SEARCHED = 1_000_000
"""The header must lie within this much of the text, so that a large file is recognised quickly."""


_CHARACTERS_TO_EXPLAIN = 20_000_000
"""To explain why no header was found, we look at this much of the text."""

_TOO_LONG = "field limit"
"""Words by which the module csv reports a cell that is too long."""


def sniff(text: str) -> tuple[str, Header]:
    """Return the delimiter that gives the best header, and that header."""
    start = text[:_CHARACTERS_SEARCHED]
    best_delimiter = ","
    best = Header(0, (), score=(-1, 0))  # Any real header beats it.
    for delimiter in _DELIMITERS:
        # The comma is always tried, since a table of one column has no delimiter at all.
        if delimiter == "," or delimiter in start:
            with suppress(csv.Error):
                header = find_header(_reader(start, delimiter, strict=False))
                if header.score > best.score:
                    best_delimiter = delimiter
                    best = header
    return best_delimiter, best


def read_rows(text: str, delimiter: str, gather: Callable[[Iterator[list[str]]], T]) -> T:
    """Return what `gather` makes of the rows, or raise an `InputError` that begins with a row."""
    with suppress(csv.Error):
        return gather(_reader(text, delimiter, strict=True))

    sound_rows = 0
    cause = ""
    try:
        for _ in _reader(text, delimiter, strict=True):
            sound_rows += 1
    except csv.Error as error:
        cause = str(error)
    if "expected after" in cause:
        # Something follows a closing quote. A stray space is harmless, but a cell that now spans
        # lines means that a stray quote has swallowed rows.
        with suppress(csv.Error):
            cells = chain.from_iterable(_reader(text, delimiter, strict=False))
            if not any("\n" in cell or "\r" in cell for cell in cells):
                return gather(_reader(text, delimiter, strict=False))
    if "end of data" in cause:
        cause = "a quote is never closed"
    elif _TOO_LONG in cause:
        cause = _cell_too_long()
    raise InputError(f"row {sound_rows + 1}: {cause}")


def why_no_header(text: str) -> str | None:
    """Return the limit that has kept `sniff` from finding a header, or None if none has."""
    start = text[:_CHARACTERS_TO_EXPLAIN]
    long_cell = None
    for delimiter in filter(start.__contains__, _DELIMITERS):
        rows: list[list[str]] = []
        cut_short = None
        try:
            rows.extend(islice(_reader(start, delimiter, strict=False), ROWS_TO_EXPLAIN))
        except csv.Error as error:
            if _TOO_LONG in str(error):
                cut_short = f"row {len(rows) + 1}: {_cell_too_long()}"
        long_cell = long_cell or cut_short
        if number := named_row(rows):
            return why_too_low(rows) or cut_short or _why_too_far(rows[:number])
    return long_cell


def _why_too_far(rows: list[list[str]]) -> str | None:
    """Return the limit on characters, if the header that ends these rows is beyond it."""
    if sum(len(row) + sum(map(len, row)) for row in rows) <= _CHARACTERS_SEARCHED:
        return None
    return (
        f"row {len(rows)}: the header must lie within the first {_CHARACTERS_SEARCHED:,} "
        "characters; remove what is above it"
    )


def _cell_too_long() -> str:
    return (
        f"a cell is over the limit of {csv.field_size_limit():,} characters; "
        "shorten it, or close its quote"
    )


def _reader(text: str, delimiter: str, strict: bool) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
