"""Find the header among the first rows of a table, which may begin with a title."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from stackelberg._sources.tables.column_names import KNOWN_NAMES, normalised_name
from stackelberg._sources.tables.stacked_headers import joined_header

MOST_COLUMNS = 16_384
"""As many as an .xlsx sheet can have."""

_ROWS_SEARCHED = 30
"""The header must be among this many rows at the top, not counting blank ones."""

ROWS_TO_EXPLAIN = 2_000
_CELLS_TO_EXPLAIN = 20
"""To explain why no header was found, we look at the first cells of this many rows."""

_NAMES_OF_RELATIONS = {"relation", "other"}
"""Together these are as good as known names. Alone, either may be a column of a survey."""

Row = Sequence[str]


class Header(NamedTuple):
    """The row that names the columns.

    Attributes:
        row_number: Its row, counted from 1; or 0 if the table is empty.
        cells: Its cells as they are written.
        score: How much it looks like a header, to compare the delimiters that a text might have.
            The number of known names counts first, and then the size of the table.
    """

    row_number: int
    cells: Row
    score: tuple[int, int]


def is_blank(row: Row) -> bool:
    """Return whether no cell has content. The first cell usually settles it, and saves the join."""
    return not (row and (row[0].strip() or "".join(row).strip()))


def filled_width(row: Row) -> int:
    """Return the number of cells up to the last one that has content."""
    return max((count for count, cell in enumerate(row, start=1) if cell.strip()), default=0)


def find_header(rows: Iterable[Row]) -> Header:
    """Return the header as its names show it, or else its shape, or else the first filled row."""
    filled = ((number, row) for number, row in enumerate(rows, start=1) if not is_blank(row))
    top = dict(islice(filled, _ROWS_SEARCHED))
    first = min(top, default=0)
    lone_row = Header(first, top.get(first, ()), (0, 0))
    return _stacked(top) or _by_names(top) or _by_shape(top) or lone_row


def _stacked(top: dict[int, Row]) -> Header | None:
    """Return the header that a survey tool has spread over several rows, as if on their last."""
    numbers = list(top)
    rows = list(top.values())
    for start in range(len(rows) - 1):
        if joined := joined_header(rows[start:]):
            cells, row_count = joined
            return Header(numbers[start + row_count - 1], cells, (len(cells), len(cells)))
    return None


def named_row(rows: Sequence[Row]) -> int | None:
    """Return the number of the first row that names columns, even if it is far down."""
    starts = (row[:_CELLS_TO_EXPLAIN] for row in rows[:ROWS_TO_EXPLAIN])
    header = _by_names(dict(enumerate(starts, start=1)))
    return header.row_number if header else None


def why_too_low(rows: Sequence[Row]) -> str | None:
    """Return the limit on rows if it has kept `find_header` from the header, and otherwise None."""
    number = named_row(rows)
    if not number or sum(1 for row in rows[:number] if not is_blank(row)) <= _ROWS_SEARCHED:
        return None
    return (
        f"row {number}: the header must be among the first {_ROWS_SEARCHED} rows that are not "
        "blank; remove what is above it"
    )


def _by_names(top: dict[int, Row]) -> Header | None:
    """Return the first row that has two known names of columns, and no whole number."""
    for number, row in top.items():
        names = set(map(normalised_name, row[:MOST_COLUMNS]))
        known = len(names & KNOWN_NAMES)
        if names >= _NAMES_OF_RELATIONS:
            known += len(_NAMES_OF_RELATIONS)
        if known > 1 and not any(cell.strip().isdigit() for cell in row):
            return Header(number, row, (known, filled_width(row)))
    return None


def _by_shape(top: dict[int, Row]) -> Header | None:
    """Return the first row that is no lone title, and reaches as far as the row below it."""
    for number, row in top.items():
        below = [other for later, other in top.items() if later > number]
        width = filled_width(row)
        # One filled cell is a title, unless it heads a matrix of one column with an empty corner.
        filled_cells = sum(1 for cell in row if cell.strip())
        if filled_cells < 2 and width != 2:
            continue
        if below and width < filled_width(below[0]):
            continue
        # The right delimiter gives rows of one length, so only those add to the score.
        if all(len(other) == len(row) for other in below):
            return Header(number, row, (0, width * (1 + len(below))))
        return Header(number, row, (0, width))
    return None
