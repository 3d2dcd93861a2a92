"""Hold a table's header and rows as raw text, and name places in them for messages."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import islice
from typing import Any

from stackelberg._base.errors import InputError, shown
from stackelberg._sources.obstacles import ObstacleError
from stackelberg._sources.tables.body import Body, body_of
from stackelberg._sources.tables.column_names import normalised_name, positions_of
from stackelberg._sources.tables.delimited import read_rows, sniff
from stackelberg._sources.tables.faulty_cells import SPREADSHEET_ERRORS, first_fault
from stackelberg._sources.tables.given_roles import IGNORE, GivenRoles, header_or_number, remedy
from stackelberg._sources.tables.header import (
    MOST_COLUMNS,
    Row,
    find_header,
)
from stackelberg._sources.tables.number_text import means_missing, readings, split_currency

Column = str | int
"""A column's name, or its position from 0."""

MoreNames = Mapping[str, Sequence[str]]
"""Names that one format accepts for its columns, besides those of `column_names`."""

_CELLS_SAMPLED = 100
"""What a column holds is judged by this many of its filled cells, from the top."""

_INVISIBLE = re.compile("[\ufeff\u200b]")
_NO_BREAK_SPACE = re.compile("[\xa0\u202f]")


def label_of(cell: str) -> str:
    """Return a cell's text in one spelling, so that labels that look the same are the same.

    Invisible characters and outer spaces go, a no-break space becomes a plain one, and a letter
    and its accent become one character.
    """
    visible = _NO_BREAK_SPACE.sub(" ", _INVISIBLE.sub("", cell))
    return unicodedata.normalize("NFC", visible).strip()


def place_in(name: str, place: object) -> str:
    """Return a place such as "row 3", after the name of its file or sheet if that has one."""
    return f"{name}, {place}" if name else f"{place}"


class Grid:
    """The cells of a table. Methods take a row's index in the body, from 0.

    Only the header is read at first, since that is all it takes to recognise a format. A column
    that the user has given the role "ignore" has no position, as if it were not there.

    Attributes:
        content: Delimited text, or the rows of a sheet.
        name: The name of the file or sheet. It is empty if the table stands alone.
        subject: What a message about the whole table calls it.
        delimiter: The character between cells. It is empty for a sheet.
        headers: The header's cells as they are written.
        names: The same, but a column with no header goes by its number, as "#1".
        columns: The headers as normalised names, or the roles that the user has given them.
        given: For each column, whether the user has given it a role.
        ignored: The names of the columns that the user has left out.
    """

    def __init__(self, content: str | Sequence[Row], name: str, roles: GivenRoles) -> None:
        self.content = content
        self.name = name
        self._roles = roles
        self.subject = name or "the table"
        if isinstance(content, str):
            self.delimiter, header = sniff(content)
        else:
            self.delimiter = ""
            header = find_header(content)
        if len(header.cells) > MOST_COLUMNS:
            raise ObstacleError(
                f"{self.subject} has over {MOST_COLUMNS:,} columns, which is the limit"
            )
        self._header_row_number = header.row_number
        self._header_cells = header.cells
        self._all_headers = tuple(map(label_of, header.cells))

        role_of = roles.in_table(name, self._all_headers)
        self._cell_indices = []  # For each position, where in a row its cell is.
        self.ignored = []
        for index in range(len(self._all_headers)):
            if role_of.get(index) == IGNORE:
                self.ignored.append(header_or_number(self._all_headers, index))
            else:
                self._cell_indices.append(index)
        kept = self._cell_indices
        self.headers = tuple(self._all_headers[index] for index in kept)
        self.names = tuple(header_or_number(self._all_headers, index) for index in kept)
        self.given = tuple(index in role_of for index in kept)
        self.columns = tuple(
            role_of.get(index) or normalised_name(self._all_headers[index]) for index in kept
        )

    @cached_property
    def body(self) -> Body:
        """The rows below the header. Raises `InputError` if one is malformed."""
        gather = partial(
            body_of,
            header=self._all_headers,
            header_number=self._header_row_number,
            from_text=isinstance(self.content, str),
        )
        if not isinstance(self.content, str):
            return gather(iter(self.content))
        try:
            return read_rows(self.content, self.delimiter, gather)
        except InputError as error:
            raise InputError(place_in(self.name, error)) from None

    def candidates(self, column: str, more_names: MoreNames) -> list[int]:
        """Return the positions that have the strongest claim to be a column.

        A role that the user has given comes first, then the column's own name, then its common
        other names, and last the first of `more_names` that is there.
        """
        searches = [self.columns]
        if any(self.given):
            pairs = zip(self.columns, self.given, strict=True)
            searches.insert(0, tuple(name if given else "" for name, given in pairs))
        for names in searches:
            if positions := positions_of(column, names, more_names.get(column, ())):
                return positions
        return []

    def position(self, column: Column, more_names: MoreNames) -> int | None:
        """Return a column's position, or None. Raise `InputError` if two headers could be it."""
        if isinstance(column, int):
            return column
        positions = self.candidates(column, more_names)
        if len(positions) < 2:
            return positions[0] if positions else None
        one, other = (self.names[position] for position in positions[:2])
        where = self.name or "the header"
        if self.given[positions[0]] and one != other:
            raise InputError(
                f"{where} has the columns {shown(one)} and {shown(other)}, "
                f"and both are given the role {column!r}"
            )
        if one.casefold() == other.casefold():
            raise InputError(f"{where} has the column {shown(self.columns[positions[0]])} twice")
        raise InputError(
            f"{where} has the columns {shown(one)} and {shown(other)}, and either could be "
            f"{column!r}; rename the right one so, or pass {self.remedy(positions[0], column)} "
            f"or {self.remedy(positions[1], column)}"
        )

    def remedy(self, position: int, role: str) -> str:
        """Return the argument that gives a column a role, as messages offer it."""
        return remedy(self._roles.reference(self.name, self.names[position]), role)

    def cells_at(self, position: int) -> list[str]:
        """Return a column's cells as they are written."""
        return self.body.cells[self._cell_indices[position] :: len(self._all_headers)]

    def stored_numbers(self, position: int) -> list[Any] | None:
        """Return a column's numbers if they are not held as text, and otherwise None."""
        return None

    def sound_cells_at(self, position: int) -> list[str]:
        """Return a column's cells, or raise `InputError` if one is faulty, such as #N/A."""
        cells = self.cells_at(position)
        if found := first_fault(cells, from_text=bool(self.delimiter)):
            row, fault = found
            raise self.error_at(row, position, fault)
        return cells

    def check_headers(self, positions: Sequence[int]) -> None:
        """Raise `InputError` if one of these columns has a faulty cell for its header."""
        cells = [self._header_cells[self._cell_indices[position]] for position in positions]
        if found := first_fault(cells, from_text=bool(self.delimiter)):
            _, fault = found
            raise InputError(place_in(self.name, f"row {self._header_row_number}: {fault}"))

    def sample(
        self, position: int, words_for_empty: Collection[str] = (), distinct: bool = False
    ) -> list[str]:
        """Return the first cells of a column that are not empty, or the first distinct ones."""
        cells: Iterable[str] = filter(str.strip, self._stream(position))
        if distinct:
            cells = dict.fromkeys(cells)
        filled = (cell for cell in cells if cell not in words_for_empty)
        return list(map(label_of, islice(filled, _CELLS_SAMPLED)))

    def _stream(self, position: int) -> Iterator[str]:
        """Iterate over a column's cells, without the cost of those that are not reached."""
        cells = self.body.cells
        indices = range(self._cell_indices[position], len(cells), len(self._all_headers))
        return map(cells.__getitem__, indices)

    def holds_numbers(self, position: int, words_for_empty: Collection[str] = ()) -> bool:
        """Return whether a column's sample has numbers, and besides them only such cells as NA."""
        filled = [
            cell for cell in self.sample(position, words_for_empty) if not means_missing(cell)
        ]
        filled = [cell for cell in filled if cell not in SPREADSHEET_ERRORS]
        return bool(filled) and all(readings(split_currency(cell)[0]) for cell in filled)

    def place(self, *rows: int) -> str:
        """Return the words for some rows, such as "trips.csv, rows 2 and 5"."""
        noun = "rows" if len(rows) > 1 else "row"
        numbers = " and ".join(str(self.body.row_numbers[row]) for row in rows)
        return place_in(self.name, f"{noun} {numbers}")

    def error_at(self, row: int, column: Column, cause: object) -> InputError:
        """Return an error about one cell, or about the whole row if `column` is empty.

        The column is given by its position, or by a name if the table lacks it.
        """
        if column == "":
            return InputError(f"{self.place(row)}: {cause}")
        if isinstance(column, int):
            # A column without a header goes by its number.
            column = self.headers[column] or self._cell_indices[column] + 1
        return InputError(f"{self.place(row)}, column {shown(column)}: {cause}")
