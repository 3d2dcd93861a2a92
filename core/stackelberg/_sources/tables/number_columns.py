"""Read whole columns of numbers: at once if they are plain, and otherwise cell by cell."""

import math
from functools import cached_property

from stackelberg._base.errors import InputError, shown
from stackelberg._base.numbers import LARGEST, amount
from stackelberg._sources.account import Account
from stackelberg._sources.tables import decimal_mark
from stackelberg._sources.tables.grid import Grid, label_of
from stackelberg._sources.tables.number_text import (
    DecimalMark,
    StoredNumber,
    means_missing,
    parse_number,
    split_currency,
)

_MINUS_SIGN = "\u2212"

_CELLS_PROBED = 10_000
"""If most of this many cells at a column's top are repeats, each spelling is parsed only once."""

_COMMON_GAPS = frozenset(["", "NA", "N/A", "n/a", "NULL"])
"""The ways to write that there is no number which the fast path knows."""


class NumberReader:
    """Reads the columns of numbers in one table, all with the same decimal mark.

    Its methods take a column's cells as they are written, and the column's position. They refuse a
    negative number unless `signed` is true.
    """

    def __init__(self, grid: Grid, account: Account, given_mark: DecimalMark | None) -> None:
        self._grid = grid
        self._account = account
        self._given_mark = given_mark

    def _mark(self, position: int) -> DecimalMark | None:
        """Return a column's decimal mark. It is inferred only on need, as that scans the table."""
        if self._given_mark:
            return self._given_mark
        if position in self._named_positions:
            return self._mark_of_named_columns
        return self._mark_of_all_columns

    @cached_property
    def _named_positions(self) -> list[int]:
        return decimal_mark.named_positions(self._grid)

    @cached_property
    def _mark_of_named_columns(self) -> DecimalMark | None:
        return decimal_mark.infer_decimal_mark(self._grid, self._account, self._named_positions)

    @cached_property
    def _mark_of_all_columns(self) -> DecimalMark | None:
        positions = decimal_mark.possible_positions(self._grid)
        return decimal_mark.infer_decimal_mark(self._grid, self._account, positions)

    def read_stored(self, position: int, signed: bool, default: float | None) -> list[float] | None:
        """Return a frame's numbers without turning them into text, or None if any needs a word."""
        values = self._grid.stored_numbers(position)
        if values is None:
            return None
        filled = [value for value in values if value is not None and value == value]
        lowest = -LARGEST if signed else 0
        if not filled or min(filled) < lowest or max(filled) > LARGEST:
            return None
        if len(filled) == len(values):
            return [value + 0.0 for value in values]  # Turns integers into floats, and -0.0 to 0.0.
        if default is None or default == 1:  # An empty cell then gets an error or a warning.
            return None
        return [default if value is None or value != value else value + 0.0 for value in values]

    def read_plain(self, cells: list[str], position: int, signed: bool) -> list[float] | None:
        """Return the numbers if all are valid and have at most a decimal mark, and otherwise None.

        This is the fast path. It tests the column as one string, and leaves parsing to `float`.
        """
        if not self._grid.delimiter:  # A sheet's stored numbers ignore the mark.
            return None
        if len(cells) > _CELLS_PROBED and 2 * len(set(cells[:_CELLS_PROBED])) < _CELLS_PROBED:
            distinct = list(set(cells))
            numbers = self._read_each_plain(distinct, position, signed)
            if numbers is None:
                return None
            return list(map(dict(zip(distinct, numbers, strict=True)).__getitem__, cells))
        return self._read_each_plain(cells, position, signed)

    def _read_each_plain(self, cells: list[str], position: int, signed: bool) -> list[float] | None:
        joined = "\n".join(cells)
        if "_" in joined or not joined.isascii():  # `float` takes 1_000 and foreign digits.
            return None
        if "." in joined and self._mark(position) != "point":
            return None
        if "," in joined:
            if self._mark(position) != "comma":
                return None
            cells = [cell.replace(",", ".") for cell in cells]
        try:
            numbers = list(map(float, cells))
        except ValueError:
            return None
        # One NaN, infinity or huge number is enough to fail the test of the sum.
        if "-" not in joined.replace("e-", ""):
            return numbers if sum(numbers) <= LARGEST else None
        if signed and sum(map(abs, numbers)) <= LARGEST:
            return [number + 0.0 for number in numbers]  # Turns -0.0 into 0.0.
        return None

    def read_plain_with_gaps(
        self, cells: list[str], position: int, signed: bool, default: float
    ) -> list[float] | None:
        """Do as `read_plain` does, but let `default` stand for empty cells and such words as NA."""
        gaps = _COMMON_GAPS.intersection(cells)
        if not gaps:
            return None
        numbers = self.read_plain([cell for cell in cells if cell not in gaps], position, signed)
        if numbers is None:
            return None
        for word in sorted(gaps):
            self._note_gap(word)
        remaining = iter(numbers)
        return [default if cell in gaps else next(remaining) for cell in cells]

    def _note_gap(self, word: str) -> None:
        if word:
            self._account.note(f"{shown(word)} in place of a number counts as an empty cell")

    def read_formatted(
        self, cells: list[str], position: int, signed: bool, default: float
    ) -> list[float]:
        """Return numbers however they are written, or raise `InputError` about the first bad one.

        An empty cell stands for `default`. So does a word such as NA, if the default is NaN or
        infinite, and so means that there is no number.
        """
        numbers = []
        parsed: dict[str, float] = {}  # Parsing is slow, and most columns repeat their values.
        currency_row: dict[str, int] = {}
        for row, cell in enumerate(cells):
            try:
                if isinstance(cell, StoredNumber):
                    number = float(cell)
                    # Where an empty cell means that there is no limit, a frame may say so by inf.
                    numbers.append(number if number == default else _checked(number, signed))
                    continue
                if cell not in parsed:
                    text = self._number_text(cell, row, currency_row)
                    if not text or (means_missing(text) and not math.isfinite(default)):
                        self._note_gap(text)
                        parsed[cell] = default
                    else:
                        number = parse_number(text, self._mark(position), cell)
                        parsed[cell] = _checked(number, signed)
                numbers.append(parsed[cell])
            except InputError as error:
                raise self._grid.error_at(row, position, error) from None
        return numbers

    def _number_text(self, cell: str, row: int, currency_row: dict[str, int]) -> str:
        """Return a cell without its currency, and see to it that the column keeps to one.

        `currency_row` maps that currency, once it is known, to the first row that has it.
        """
        text = label_of(cell).replace(_MINUS_SIGN, "-")
        sign = ""
        if text.startswith("-") and len(text) > 1:  # It may stand before a currency, as in -$5.
            sign = "-"
        text, currency = split_currency(text.removeprefix(sign))
        if currency and currency not in currency_row:
            if currency_row:
                [(earlier, its_row)] = currency_row.items()
                place = self._grid.place(its_row)
                raise InputError(f"{shown(cell)} is not in {earlier}, as {place} is")
            currency_row[currency] = row
            if currency not in self._account.currencies:
                self._account.currencies.append(currency)
        return sign + text


def _checked(number: float, signed: bool) -> float:
    if signed and -LARGEST <= number < 0:
        return number
    return amount(number, "the number")
