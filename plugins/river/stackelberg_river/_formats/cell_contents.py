"""Tell at a glance whether a cell holds a number, an attempt at one, or text."""

import re
from collections.abc import Sequence

_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₽₩₺]|[A-Z]{3}|kr\.?|zł|Kč|Fr\.|(?i:euros?))"
_NUMBER = re.compile(
    rf"[+\u2212-]?(?:{_CURRENCY} ?)?[+\u2212-]?[.,]?\d[\d.,' \u2019\u2009]*(?:[eE][+-]?\d+)?"
    rf"{_CURRENCY}?"
)
_BEGINS_WITH_AMOUNT = re.compile(rf"[~<>]? ?{_CURRENCY}? ?\d[\d.,]*(?![\w.,])")
_DATE_TIME_OR_ADDRESS = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1(?:\d{4}|\d\d?)(?!\d)|\d+:\d\d|\d+(?:\.\d+){3}$"
)
_MISSING = re.compile(r"(?i:n/?a|n\.a\.|<na>|null)")

NO_ANSWER_MARKS = ("-", ".", "\u2013", "\u2014")
"""People write a dash for no answer, and SPSS, Stata and SAS write a full stop."""


def is_number(cell: str) -> bool:
    """Return whether a cell looks like a number, perhaps with a currency."""
    return bool(_NUMBER.fullmatch(cell)) and not _DATE_TIME_OR_ADDRESS.match(cell)


def begins_with_amount(cell: str) -> bool:
    """Return whether a cell begins as "12 or so" and "10-15" do, and is no date."""
    return bool(_BEGINS_WITH_AMOUNT.match(cell)) and not _DATE_TIME_OR_ADDRESS.match(cell)


def has_currency(cell: str) -> bool:
    """Return whether a cell that holds a number also has a currency."""
    return bool(re.search(_CURRENCY, cell))


def answered(cells: Sequence[str]) -> list[str]:
    """Return the cells that are not NA or the like."""
    return [cell for cell in cells if cell not in NO_ANSWER_MARKS and not _MISSING.fullmatch(cell)]


def is_text(cells: Sequence[str]) -> bool:
    """Return whether some cells have content, none is a number, and few begin with one."""
    if any(map(is_number, cells)):
        return False
    cells = answered(cells)
    return 2 * sum(map(begins_with_amount, cells)) < len(cells)


def counts_rows(cells: Sequence[str]) -> bool:
    """Return whether some cells number their rows, from 0 or from 1."""
    return any(all(cell == str(n) for n, cell in enumerate(cells, first)) for first in (0, 1))
