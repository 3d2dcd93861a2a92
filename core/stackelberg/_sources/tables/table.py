"""Give formats a table's columns by name, as labels, numbers or truth values."""

import copy
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from stackelberg._base.errors import InputError, shown
from stackelberg._base.truth_words import NO, YES
from stackelberg._sources.account import Account, UnreadAccount
from stackelberg._sources.tables import slips
from stackelberg._sources.tables.column_grid import ColumnGrid, ValueColumns
from stackelberg._sources.tables.column_names import FACT_OF_NAME, KNOWN_NAMES, kind_of_label
from stackelberg._sources.tables.conventions import Conventions
from stackelberg._sources.tables.grid import Column, Grid, MoreNames, label_of
from stackelberg._sources.tables.number_columns import NumberReader
from stackelberg._sources.tables.number_text import DecimalMark
from stackelberg._sources.tables.shortfall import Shortfall, lack_of, misspelling_of
from stackelberg._sources.tables.spellings import Spellings

_KEYWORD_COLUMNS = ("priced", "direction", "relation")
"""These hold keywords and not labels, so "Yes" beside "yes" is no slip."""

_FORMULA_GUARD = re.compile(r"^'(?=\s*[=+@-])")
"""The apostrophe that keeps a spreadsheet from running a label such as =1+1 as a formula."""


class Table:
    r"""A table with named columns, read from delimited text or from the rows of a sheet.

    The delimiter and the decimal mark are inferred. A title above the header and blank rows are
    skipped. Errors name the row as a spreadsheet numbers it, the column and the value.

    Methods take a row as its index among the rows of data, from 0. They take a column as its
    position from 0, or as a name in lower case, which also finds its common other names. A column
    that the table lacks reads as empty cells.

    The table's `account` records each column that is read. Once the format is done, `read` warns
    of the others. Where a column could change the answer and its meaning is not clear, a format
    should raise `doubt`.

    Only the header is read at first. So any method that needs the rows raises `InputError` if one
    is malformed, as it does if two headers could be the column that it is asked for.

    Args:
        content: Text delimited by commas, tabs, semicolons or `|`; or rows of cells.
        name: The name of the file or sheet, where a game has several.
        decimal: "point" or "comma", if the decimal mark is known.

    Attributes:
        name: The name of the file or sheet, which messages put in front of each place.
        headers: The header's cells as they are written.
        columns: The headers in lower case, with underscores between words and without units. A
            column that the user has given a role has that role here, and one that the user has
            told us to ignore is not in the table at all.
        known: For each column, whether it has one of the standard names or their other names.
        given: For each column, whether the user has given it its role.
        account: What has become of the table.

    Raises:
        InputError: The table has more than 16,384 columns.

    Examples:
        >>> table = Table("Spring survey\nProduct;Value (€);Qty\ntea;2,50;1.200\ncake;4;lots\n")
        >>> table.columns, len(table)
        (('product', 'value', 'qty'), 2)
        >>> table.labels("item"), table.numbers("value")
        (['tea', 'cake'], [2.5, 4.0])
        >>> try:
        ...     table.numbers("demand")
        ... except InputError as error:
        ...     print(error)
        row 4, column 'Qty': expected a number such as 1234.5, not 'lots'
    """

    def __init__(
        self,
        content: str | Sequence[Sequence[str]],
        name: str = "",
        decimal: DecimalMark | None = None,
    ) -> None:
        self._set_up(content, decimal, Account(name), Conventions())

    @classmethod
    def _in_game(
        cls,
        content: str | Sequence[Sequence[str]] | ValueColumns,
        decimal: DecimalMark | None,
        account: Account,
        conventions: Conventions,
    ) -> "Table":
        """Return a table that shares its source's account, and the conventions of its game."""
        table = cls.__new__(cls)
        table._set_up(content, decimal, account, conventions)
        return table

    def _set_up(
        self,
        content: str | Sequence[Sequence[str]] | ValueColumns,
        decimal: DecimalMark | None,
        account: Account,
        conventions: Conventions,
    ) -> None:
        self.account = account
        self.name = account.name
        if isinstance(content, ValueColumns):
            self._grid: Grid = ColumnGrid(content, self.name, conventions.roles)
        else:
            self._grid = Grid(content, self.name, conventions.roles)
        self._spellings = conventions.spellings
        self._decimal = decimal
        self._number_reader = NumberReader(self._grid, self.account, decimal)
        self._more_names: MoreNames = {}
        self._words_for_empty: frozenset[str] = frozenset()
        # The views that `with_names` and `with_empty` make share these four.
        self._role_at: dict[int, str] = {}
        self._passed_over: set[int] = set()
        self._roles_sought: dict[str, None] = {}  # An ordered set.
        # If `read_links` has read the table: each row's id, or None if its link is not priced.
        self._link_ids: list[str | None] = []
        self.headers = self._grid.headers
        self.columns = self._grid.columns
        self.known = tuple(column in KNOWN_NAMES for column in self.columns)
        self.given = self._grid.given

    def with_names(self, names: Mapping[str, Sequence[str]]) -> "Table":
        r"""Return a view of the table that finds columns under more names.

        Args:
            names: For a column, further names in lower case, with the best first. They count only
                if the table has none of that column's standard names.

        Examples:
            >>> survey = Table("Respondent,tea\nR1,3\n").with_names({"client": ["respondent"]})
            >>> survey.labels("client")
            ['R1']
        """
        view = copy.copy(self)
        view._more_names = {**self._more_names, **names}
        return view

    def with_empty(self, *words: str) -> "Table":
        """Return a view of the table in which some words are empty cells.

        Args:
            *words: What the format writes for a missing value, such as "NaN".
        """
        view = copy.copy(self)
        view._words_for_empty = self._words_for_empty.union(words)
        return view

    def unrecorded(self) -> "Table":
        r"""Return a view of the table through which reading leaves no trace.

        A format can so look at columns that are no part of the game. They stay unused, and nothing
        that the view notes or warns of reaches the user.

        Examples:
            >>> table = Table("from,to,lanes\na,b,2\n")
            >>> table.unrecorded().numbers("lanes"), table.unused()
            ([2.0], [0, 1, 2])
        """
        view = copy.copy(self)
        view.account = UnreadAccount(self.name)
        view._spellings = Spellings("keep")
        view._number_reader = NumberReader(self._grid, view.account, self._decimal)
        view._role_at = dict(self._role_at)
        view._passed_over = set(self._passed_over)
        view._roles_sought = {}
        return view

    def has(self, *columns: str) -> bool:
        """Return whether the table has all of these columns. This reads only the header.

        Args:
            *columns: Names in lower case. Each may be there under one of its other names.
        """
        self._roles_sought.update(dict.fromkeys(columns))
        return all(self._grid.candidates(column, self._more_names) for column in columns)

    def position(self, column: Column) -> int | None:
        """Return a column's position from 0, or None if the table lacks it.

        Args:
            column: The column's name or position.
        """
        if isinstance(column, str):
            self._roles_sought[column] = None
        return self._grid.position(column, self._more_names)

    def shortfall(self, *columns: str) -> Shortfall:
        r"""Say which of some columns the table lacks, for a format's method `shortfall`.

        Args:
            *columns: The names of the columns that the format needs.

        Examples:
            >>> Table("client,item,valeu\n").shortfall("client", "item", "value").text
            "the table lacks the column 'value'; if that is 'valeu', pass `columns={'valeu': 'value'}`"
        """  # noqa: E501
        missing = [column for column in columns if not self.has(column)]
        if not missing:
            return Shortfall(len(columns), 0, "")
        taken = {at for column in columns for at in self._grid.candidates(column, self._more_names)}
        spare = {
            self.columns[position]: header
            for position, header in enumerate(self.headers)
            if header and position not in taken and not self.known[position]
        }
        text = lack_of(self._grid.subject, missing, spare)
        return Shortfall(len(columns) - len(missing), len(missing), text)

    def __len__(self) -> int:
        """Return the number of rows below the header that are not blank."""
        return len(self._grid.body.row_numbers)

    def require_rows(self) -> None:
        """Refuse a table that has only its header.

        Raises:
            InputError: The table has no rows.
        """
        if not len(self):
            raise InputError(f"{self._grid.subject} has a header, but no rows")

    def cells(self, column: Column) -> list[str]:
        """Return a column's text, in which cells may be empty.

        Labels that differ only in letter case, spacing or a full stop are merged or get a warning,
        as the argument `labels` of `read` says.

        Args:
            column: The column's name or position.

        Returns:
            Each row's cell, without outer spaces or invisible characters.
        """
        cells = list(map(str.strip, self._use(column)))
        joined = "".join(cells)
        if not joined.isascii():  # ASCII has only one spelling, so it skips this slow step.
            cells = list(map(label_of, cells))
        if "'" in joined:
            cells = [_FORMULA_GUARD.sub("", cell) for cell in cells]
        position = self.position(column)
        if position is None or column in _KEYWORD_COLUMNS:
            return cells
        role = self._role_at[position] or f"{self.name} {position}"
        return self._matched(cells, role, self.place)

    def header_labels(self, positions: Sequence[int], role: str) -> list[str]:
        """Return some headers as labels, for a matrix whose columns are items or nodes.

        They are matched with other labels as `cells` does it, and the columns count as read.

        Args:
            positions: The positions of the columns.
            role: What each header names, such as "item" or "destination".
        """
        self._grid.check_headers(positions)
        for position in positions:
            self.assign(position, role)
        labels = [_FORMULA_GUARD.sub("", self.headers[position]) for position in positions]
        return self._matched(labels, role, lambda _: self.name or "the header")

    def as_labels(self, rows: Mapping[str, int], role: str) -> list[str]:
        r"""Return some parts of cells as labels, matched with other labels as `cells` does it.

        Args:
            rows: For each part, such as one item of a list, the index of a row that has it.
            role: What each part names, such as "item".

        Examples:
            >>> Table("items\ntea cake\n").as_labels({"tea": 0, "cake": 0}, "item")
            ['tea', 'cake']
        """
        parts = list(rows)
        return self._matched(parts, role, lambda index: self.place(rows[parts[index]]))

    def twins(self, role: str) -> Mapping[str, str]:
        r"""Return the labels of the game so far that `labels="merge"` would have read as others.

        Args:
            role: What the labels name, such as "item" or "origin".

        Returns:
            For each such label, the spelling that was met first. It is empty if the user has said
            what to do with such labels.

        Examples:
            >>> table = Table("from,to\nEly,Diss\n")
            >>> table.labels("from"), table.twins("from")
            (['Ely'], {})
        """
        return self._spellings.kept_apart[kind_of_label(role)]

    def labels(self, column: Column) -> list[str]:
        """Return a column's text, in which every cell must be filled.

        Args:
            column: The column's name or position.

        Raises:
            InputError: A cell is empty.
        """
        cells = self.cells(column)
        if "" in cells:
            raise self._error_at(cells.index(""), column, "the cell is empty")
        return cells

    def index(self, column: Column) -> Mapping[str, int]:
        """Return the row of each label, in a column whose labels must be distinct.

        Args:
            column: The column's name or position.

        Raises:
            InputError: A cell is empty, or a label appears twice.
        """
        labels = self.labels(column)
        rows = dict(zip(labels, range(len(labels)), strict=True))
        if len(rows) == len(labels):
            return rows
        rows.clear()
        for row, label in enumerate(labels):
            if rows.setdefault(label, row) != row:
                noun = f"{column} " if isinstance(column, str) else ""
                place = self.place(rows[label], row)
                raise InputError(f"{place}: {noun}{shown(label)} appears twice")
        return rows

    def numbers(
        self, column: Column, default: float | None = None, *, signed: bool = False
    ) -> list[float]:
        """Return a column's numbers, which may have thousands separators and one currency.

        Args:
            column: The column's name or position.
            default: What an empty cell stands for. Without it, an empty cell is an error. If it is
                1, as for a count, an empty cell among filled ones gets a warning. If it is NaN
                or infinite, and so means that there is no number, NA and NULL count as empty.
            signed: Whether a number may be negative.

        Raises:
            InputError: A cell is not a finite number from zero up, is ambiguous, or has another
                currency or decimal mark than the others.
        """
        position = self.position(column)
        if position is not None:
            numbers = self._number_reader.read_stored(position, signed, default)
            if numbers is not None:
                self._note_use(position, column)
                return numbers
        cells = self._use(column)
        if position is None:
            if default is None:
                self.labels(column)  # Refuses the first row, if there is one.
            return [default or 0.0] * len(self)
        numbers = self._number_reader.read_plain(cells, position, signed)
        if numbers is None and default is not None and not math.isfinite(default):
            numbers = self._number_reader.read_plain_with_gaps(cells, position, signed, default)
        if numbers is not None:
            return numbers
        if default is None:
            for row, cell in enumerate(cells):
                if not cell.isalnum() and not label_of(cell):
                    raise self._error_at(row, column, "the cell is empty")
        numbers = self._number_reader.read_formatted(cells, position, signed, default or 0.0)
        if default == 1:
            slips.warn_of_empty_counts(self._grid, self.account, column, cells)
        return numbers

    def truths(self, column: Column) -> list[bool]:
        """Return a column's truth values.

        Args:
            column: The column's name or position.

        Returns:
            True for words such as yes, true, 1 or x, and False for no, false, 0 or an empty cell.

        Raises:
            InputError: A cell means neither yes nor no.
        """
        cells = self._use(column)
        truth_of = {}
        for cell in dict.fromkeys(cells):
            word = label_of(cell).lower()
            if word not in YES and word not in NO:
                cause = f"expected yes or no, not {shown(label_of(cell))}"
                raise self._error_at(cells.index(cell), column, cause)
            truth_of[cell] = word in YES
        return [truth_of[cell] for cell in cells]

    def sample(self, column: Column, *, distinct: bool = False) -> list[str]:
        """Return a column's first hundred filled cells, without counting the column as read.

        Args:
            column: The column's name or position.
            distinct: Whether to skip repeats, so that a rare value far down is found.
        """
        position = self.position(column)
        if position is None:
            return []
        return self._grid.sample(position, self._words_for_empty, distinct)

    def holds_numbers(self, column: Column) -> bool:
        """Return whether a column's `sample` has numbers, and besides them only such cells as NA.

        Args:
            column: The column's name or position.
        """
        position = self.position(column)
        return position is not None and self._grid.holds_numbers(position, self._words_for_empty)

    def unused(self) -> list[int]:
        """Return the positions of the columns that have content, and have not been read so far."""
        dealt_with = self._role_at.keys() | self._passed_over
        others = (position for position in range(len(self.columns)) if position not in dealt_with)
        return [position for position in others if self._grid.sample(position)]

    def lookalike(self, column: str, words: Sequence[str] = ()) -> int | None:
        """Return the position of an unused column that may be meant as one that the table lacks.

        Args:
            column: The missing column. A header may be a misspelling of this name.
            words: A header may also have one of these among its words.

        Returns:
            The position, or None if no such column is there, or if `column` is not missing.
        """
        if self.has(column):
            return None
        open_names = {self.columns[at]: at for at in self.unused() if not self.given[at]}
        for name, position in open_names.items():
            if name in FACT_OF_NAME:  # A `unit_cost` is no `cost`, whatever words it has.
                continue
            if {column, *words}.intersection([name, *name.split("_")]):
                return position
        unknown_names = [name for name in open_names if name not in KNOWN_NAMES]
        misspelt = misspelling_of(column, unknown_names)
        return None if misspelt is None else open_names[misspelt]

    def assign(self, position: int, role: str) -> None:
        """Enter the role of a column that is read by its position, for the account.

        Args:
            position: The column's position.
            role: What it is in the game, such as "client".
        """
        self._role_at[position] = role
        self._roles_sought[role] = None

    def pass_over(self, *positions: int) -> None:
        """Leave columns out without the usual warning, since the format has its own word on them.

        Args:
            *positions: The columns' positions. One that has been read no longer counts as read.
        """
        for position in positions:
            self._role_at.pop(position, None)
        self._passed_over.update(positions)

    def doubt(self, column: Column, reason: str, *roles: str) -> InputError:
        r"""Return the error that asks the user what a column means, for the format to raise.

        Do not ask about a column that the user has `given` a role.

        Args:
            column: The name or position of a column that the table has.
            reason: The rest of a sentence that begins with the column.
            *roles: The roles that it may have, with the likeliest first. One may be "ignore".

        Examples:
            >>> print(Table("client,size\n").doubt(1, "may count buyers", "demand"))
            the column 'size' may count buyers; pass `columns={'size': 'demand'}`
        """
        position = self.position(column)
        assert position is not None
        name = self._grid.names[position]
        remedies = " or ".join(self._grid.remedy(position, role) for role in roles)
        place = f"{self.name}: " if self.name else ""
        return InputError(f"{place}the column {shown(name)} {reason}; pass {remedies}")

    def place(self, *rows: int) -> str:
        """Return the words by which a message points to rows, such as "trips.csv, rows 2 and 5".

        Args:
            *rows: The indices of the rows.
        """
        return self._grid.place(*rows)

    @contextmanager
    def at(self, row: int, column: Column = "") -> Iterator[None]:
        """Put a place in front of any `InputError` that is raised inside the `with` block.

        Args:
            row: The row's index.
            column: The column's name or position, if the error is about one cell.
        """
        try:
            yield
        except InputError as error:
            raise self._error_at(row, column, error) from None

    def _candidates(self, column: str) -> list[int]:
        """Return the positions that could be a column, without minding if there are several."""
        return self._grid.candidates(column, self._more_names)

    def _cells_read_as(self, role: str) -> list[str]:
        """Return the cells of the column that has been read in a role, or else empty ones."""
        for position, its_role in self._role_at.items():
            if its_role == role:
                return self.cells(position)
        return [""] * len(self)

    def _error_at(self, row: int, column: Column, cause: object) -> InputError:
        position = None if column == "" else self.position(column)
        return self._grid.error_at(row, column if position is None else position, cause)

    def _use(self, column: Column) -> list[str]:
        """Return a column's cells as they are written, and note that it has been read."""
        position = self.position(column)
        if position is None:
            return [""] * len(self)
        self._note_use(position, column)
        self._grid.check_headers([position])
        cells = self._grid.sound_cells_at(position)
        if self._words_for_empty and not self._words_for_empty.isdisjoint(map(str.strip, cells)):
            return ["" if cell.strip() in self._words_for_empty else cell for cell in cells]
        return cells

    def _matched(self, labels: list[str], role: str, place: Callable[[int], str]) -> list[str]:
        """Return labels matched with the game's others. `place` points to one by its index."""

        def warn(index: int, message: str) -> None:
            self.account.warn(message, place(index))

        return self._spellings.unified(kind_of_label(role), labels, warn)

    def _note_use(self, position: int, column: Column) -> None:
        if not self._role_at.get(position):
            self._role_at[position] = column if isinstance(column, str) else ""

    def _open_account(self) -> None:
        """Forget the columns that formats looked for while they were telling whose table it is."""
        self._roles_sought.clear()

    def _close_account(self) -> None:
        """Enter the columns in the account and check the unused ones, unless none was read."""
        if not self._role_at:
            return
        names = self._grid.names
        unread = [position for position in range(len(names)) if position not in self._role_at]
        slips.check_given_roles(self._grid, unread, self._roles_sought)
        unused = self.unused()
        slips.report_unused_columns(self._grid, self.account, unused)
        self.account.rows = len(self)
        self.account.columns = {names[at]: role for at, role in sorted(self._role_at.items())}
        self.account.unused_columns = [
            *(names[at] for at in unread if self.headers[at] or at in unused),
            *self._grid.ignored,
        ]
