"""Hold a table that comes as columns of values, as a data frame does.

A value becomes text only when it is asked for as text. So a column of numbers goes to a format as
it is, and one that no format reads costs next to nothing.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from stackelberg._sources.tables.body import Body
from stackelberg._sources.tables.given_roles import GivenRoles
from stackelberg._sources.tables.grid import Grid, place_in


class ValueColumn(NamedTuple):
    """One column of values.

    Attributes:
        header: Its header.
        values: Its values, with None or NaN for those that are missing.
        text_of: Returns a value as the text of a cell.
    """

    header: str
    values: list[Any]
    text_of: Callable[[Any], str]


class ValueColumns(NamedTuple):
    """The content of a table, by its columns.

    Attributes:
        columns: One or more columns of the same length.
        row_name: Returns what messages call a row, given its position from 0.
    """

    columns: Sequence[ValueColumn]
    row_name: Callable[[int], str]


class ColumnGrid(Grid):
    """A grid whose header is known, and whose rows have names of their own."""

    def __init__(self, content: ValueColumns, name: str, roles: GivenRoles) -> None:
        super().__init__([[column.header for column in content.columns]], name, roles)
        self._content = content

    @cached_property
    def body(self) -> Body:
        """The positions of the rows that are not blank. Their cells stay in the columns."""
        positions = range(len(self._content.columns[0].values))
        blank: Sequence[int] = positions
        for _, values, text_of in self._content.columns:
            blank = [row for row in blank if _is_empty(values[row], text_of)]
        if not blank:
            return Body([], positions)
        filled = sorted(set(positions).difference(blank))
        return Body([], filled)

    def cells_at(self, position: int) -> list[str]:
        """Return a column's values as text."""
        values, text_of = self._values_at(position)
        kinds = set(map(type, values))
        if kinds == {str}:
            return values
        if kinds - {type(None)} in ({int}, {str}):  # Labels repeat, so each is converted only once.
            text_of = {value: text_of(value) for value in set(values)}.__getitem__
        return list(map(text_of, values))

    def stored_numbers(self, position: int) -> list[Any] | None:
        """Return a column's values if each is a number or is missing, and otherwise None."""
        values, _ = self._values_at(position)
        if set(map(type, values)) <= {int, float, type(None)}:
            return values
        return None

    def _stream(self, position: int) -> Iterator[str]:
        values, text_of = self._values_at(position)
        return map(text_of, values)

    def place(self, *rows: int) -> str:
        """Return the words for some rows, such as "frame 2, row 17"."""
        noun = "rows" if len(rows) > 1 else "row"
        names = [self._content.row_name(self.body.row_numbers[row]) for row in rows]
        return place_in(self.name, f"{noun} {' and '.join(names)}")

    def _values_at(self, position: int) -> tuple[list[Any], Callable[[Any], str]]:
        _, values, text_of = self._content.columns[self._cell_indices[position]]
        if len(self.body.row_numbers) < len(values):
            values = list(map(values.__getitem__, self.body.row_numbers))
        return values, text_of


def _is_empty(value: Any, text_of: Callable[[Any], str]) -> bool:
    if type(value) in (int, float):  # Writing a million numbers as text would take a second.
        return bool(value != value)
    return not text_of(value).strip()
