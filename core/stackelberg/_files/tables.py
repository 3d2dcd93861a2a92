"""The one reader of tables, for every family."""

import csv
import io
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from stackelberg._errors import InputError, shown
from stackelberg._numbers import LARGEST, amount

_DELIMITERS = ",\t;"
_HEADER_WITHIN = 1_000_000
_TRUTH = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


class Table:
    """Text in named columns. Names are in lower case, and blank rows are skipped.

    Its errors name the row as a spreadsheet numbers it, the column and the value. Methods take a
    row's index, from 0.
    """

    def __init__(self, text: str, name: str = "") -> None:
        self.name = name
        """Goes in front of each place, where a game has several files."""
        self._text = text
        header = next(
            (line for line in io.StringIO(text[:_HEADER_WITHIN], None) if line.strip(" ,;\t\n")), ""
        )
        self._delimiter = max(_DELIMITERS, key=header.count)
        try:
            cells = next(csv.reader([header], delimiter=self._delimiter, skipinitialspace=True))
        except csv.Error:
            cells = []
        self.columns = tuple(cell.strip().lower() for cell in cells)
        self._lines: list[int] = []
        self._rows: list[list[str]] | None = None

    def has(self, *columns: str) -> bool:
        return all(column in self.columns for column in columns)

    def __len__(self) -> int:
        return len(self._body())

    def place(self, *rows: int) -> str:
        self._body()
        numbers = " and ".join(str(self._lines[row]) for row in rows)
        return f"{self.name}{', ' if self.name else ''}row{'s' * (len(rows) > 1)} {numbers}"

    @contextmanager
    def at(self, row: int, column: str = "") -> Iterator[None]:
        """Put the place in front of any `InputError` raised inside."""
        try:
            yield
        except InputError as error:
            where = f", column {column!r}" if column else ""
            raise InputError(f"{self.place(row)}{where}: {error}") from None

    def cells(self, column: str) -> list[str]:
        """The column's text, which is empty throughout if there is no such column."""
        if column not in self.columns:
            return [""] * len(self)
        if self.columns.count(column) > 1:
            raise InputError(f"{self.name or 'the header'} has the column {column!r} twice")
        index = self.columns.index(column)
        return [row[index].strip() for row in self._body()]

    def labels(self, column: str) -> list[str]:
        """The column's text, of which no cell may be empty."""
        cells = self.cells(column)
        if "" in cells:
            with self.at(cells.index(""), column):
                raise InputError("the cell is empty")
        return cells

    def index(self, column: str) -> Mapping[str, int]:
        """The row of each label in the column. No label may appear twice."""
        rows: dict[str, int] = {}
        for row, label in enumerate(self.labels(column)):
            if rows.setdefault(label, row) != row:
                place = self.place(rows[label], row)
                raise InputError(f"{place}: {column} {shown(label)} appears twice")
        return rows

    def numbers(self, column: str, default: float | None = None) -> list[float]:
        """Finite numbers from zero up. An empty cell is an error unless there is a default."""
        cells = self.labels(column) if default is None else self.cells(column)
        with suppress(ValueError):
            plain = list(map(float, cells))
            if min(plain) > 0 and sum(plain) <= LARGEST and "_" not in "".join(cells):
                return plain
        return [
            self._number(cell, row, column) if cell else default or 0.0
            for row, cell in enumerate(cells)
        ]

    def truths(self, column: str) -> list[bool]:
        cells = self.labels(column)
        for row, cell in enumerate(cells):
            if cell.lower() not in _TRUTH:
                with self.at(row, column):
                    raise InputError(f"expected yes or no, not {shown(cell)}")
        return [_TRUTH[cell.lower()] for cell in cells]

    def _number(self, cell: str, row: int, column: str) -> float:
        try:
            number = math.nan if "_" in cell else float(cell)
        except ValueError:
            number = math.nan
        if 0 <= number <= LARGEST:
            return number + 0.0
        with self.at(row, column):
            if math.isnan(number):
                raise InputError(f"expected a number such as 1234.5, not {shown(cell)}")
            return amount(number, "the number")

    def _body(self) -> Sequence[list[str]]:
        """Parsed on first use, since recognising a format needs only the header."""
        if self._rows is None:
            lines = io.StringIO(self._text, newline="")
            reader = csv.reader(
                lines, delimiter=self._delimiter, skipinitialspace=True, strict=True
            )
            rows, numbers, width, number = [], [], len(self.columns), 0
            try:
                for number, row in enumerate(reader, start=1):
                    if row and (row[0].strip() or "".join(row).strip()):
                        if len(row) != width:
                            _check_width(row, width, f"{self.name} row {number}".strip())
                        rows.append(row)
                        numbers.append(number)
            except csv.Error as error:
                raise InputError(f"{self.name} row {number + 1}: {error}".strip()) from None
            self._rows, self._lines = rows[1:], numbers[1:]
        return self._rows


def _check_width(row: list[str], width: int, place: str) -> None:
    """A short row may be a cut-off file, and a long one a decimal comma."""
    if len(row) < width or "".join(row[width:]).strip():
        raise InputError(f"{place}: it has {len(row)} cells, but the header has {width}")
