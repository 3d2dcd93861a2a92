"""Gather the cells below a table's header, compactly enough for millions of rows."""

from array import array
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from operator import itemgetter
from typing import NamedTuple

from stackelberg._base.errors import InputError
from stackelberg._sources.tables.header import Row, filled_width, is_blank

_CELLS_AT_ONCE = 4_000
"""Rows are taken in batches of this size, which stay in the processor's cache. Set by trial."""

_MOST_SHARED = 100_000
"""Equal cells share one string, of which this many are remembered at a time."""


class Body(NamedTuple):
    """The rows below the header that are not blank.

    Attributes:
        cells: Their cells, row after row. Each row has as many as the header.
        row_numbers: Each row's number as a spreadsheet shows it, counted from 1.
    """

    cells: list[str]
    row_numbers: Sequence[int]


def body_of(rows: Iterator[Row], header: Row, header_number: int, from_text: bool) -> Body:
    """Return the body of a table.

    Args:
        rows: All rows of the table, from its top.
        header: The header's cells.
        header_number: The header's row, counted from 1.
        from_text: Whether the rows come from delimited text, and not from a sheet.

    Raises:
        InputError: A row of text has too few or too many cells. The message begins with the row.
    """
    width = len(header)
    cells: list[str] = []
    row_numbers = array("q")
    shared: dict[str, str] = {}
    first_number = header_number + 1
    rows = islice(rows, header_number, None)
    while batch := list(islice(rows, 1 + _CELLS_AT_ONCE // max(1, width))):
        numbers: Sequence[int] = range(first_number, first_number + len(batch))
        first_number += len(batch)
        # Fast path: in most files every row is as long as the header, and none begins blank.
        is_even = width and set(map(len, batch)) == {width}
        if not (is_even and all(map(str.strip, map(itemgetter(0), batch)))):
            batch, numbers = _evened(batch, numbers, header, from_text)
        row_numbers.extend(numbers)
        in_batch = list(chain.from_iterable(batch))
        if not from_text:  # A sheet's cells are of several classes, which equality ignores.
            cells += in_batch
            continue
        if len(shared) > _MOST_SHARED:
            shared.clear()
        cells += map(shared.setdefault, in_batch, in_batch)
    return Body(cells, row_numbers)


def _evened(
    rows: Sequence[Row], numbers: Sequence[int], header: Row, from_text: bool
) -> tuple[list[Row], list[int]]:
    """Return the rows that are not blank, each as long as the header, and their numbers."""
    width = len(header)
    least = filled_width(header)
    kept: list[Row] = []
    kept_numbers = []
    for number, row in zip(numbers, rows, strict=True):
        if is_blank(row):
            continue
        # In text, a short row may be a cut-off file, and a long one an unquoted decimal comma.
        if from_text and (len(row) < least or "".join(row[width:]).strip()):
            raise InputError(f"row {number}: it has {len(row)} cells, but the header has {width}")
        kept.append([*row[:width], *[""] * (width - len(row))])
        kept_numbers.append(number)
    return kept, kept_numbers
