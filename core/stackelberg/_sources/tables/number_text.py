"""Read one number as a spreadsheet shows it: with a currency, thousands or a decimal comma."""

import re
import unicodedata
from typing import Literal

from stackelberg._base.errors import InputError, shown

DecimalMark = Literal["point", "comma"]

CURRENCIES = (
    "AED|ARS|AUD|BGN|BRL|CAD|CHF|CLP|CNY|COP|CZK|DKK|EGP|EUR|GBP|HKD|HUF|IDR|ILS|INR|ISK|JPY|KES|KRW|"
    "MXN|MYR|NGN|NOK|NZD|PHP|PKR|PLN|RON|RUB|SAR|SEK|SGD|THB|TRY|TWD|UAH|USD|VND|ZAR"
)
"""A pattern for the codes of common currencies. Any other word after a number is an error."""

_CURRENCY_WORD = re.compile(rf"(?i:{CURRENCIES}|kr|zł|kč|ft|lei|s?fr|rs|euros?)\.?")

_LONGEST_SYMBOL = 3
"""A currency symbol may follow a country's letters, as in "US$"."""

_NUMBER_AMID_TEXT = re.compile(
    r"([^\d.,+-]*\.??)\s*"  # Any text before, which may end in a point as "Fr." does.
    r"([+-]?[\d.,].*?)\s*"  # The number.
    r"([^\d.,][^\d,]*)?",  # Any text after.
    re.DOTALL,
)

_LONGEST_NUMBER = 400
"""Longer text is no number. The limit keeps the patterns from backtracking for long."""

_WORDS_FOR_MISSING = {"na", "n/a", "n.a.", "<na>", "null"}

_THOUSANDS_SEPARATORS: dict[DecimalMark, str] = {
    "point": r"[, '\u2019\u00a0\u202f\u2009]",
    "comma": r"[. '\u2019\u00a0\u202f\u2009]",
}
"""Under each decimal mark: the other mark, an apostrophe, or a space of any width."""


def _number_pattern(decimal: str, separator: str) -> re.Pattern[str]:
    """Return the pattern of a number, given those of its decimal mark and thousands separator."""
    in_threes = rf"[1-9]\d{{0,2}}(?:{separator}\d{{3}})+"  # 1,234,567
    indian = rf"[1-9]\d?(?:{separator}\d\d)+{separator}\d{{3}}"  # 12,34,567
    has_a_digit = r"(?=[.,]?\d)"
    return re.compile(
        rf"[+-]?{has_a_digit}(?:\d*|{in_threes}|{indian})(?:{decimal}\d*)?(?:[eE][+-]?\d+)?",
        re.ASCII,
    )


_NUMBER_PATTERNS: dict[DecimalMark, re.Pattern[str]] = {
    "point": _number_pattern(r"\.", _THOUSANDS_SEPARATORS["point"]),
    "comma": _number_pattern(",", _THOUSANDS_SEPARATORS["comma"]),
}


class StoredNumber(str):
    """The text of a cell that a sheet or a frame stores as a number, so it is never ambiguous."""

    __slots__ = ()


def means_missing(cell: str) -> bool:
    """Return whether a cell is how R, a database or a survey tool writes that it has no number."""
    return cell.casefold() in _WORDS_FOR_MISSING


def split_currency(cell: str) -> tuple[str, str]:
    """Return the number's own text, and the currency before or after it if there is one.

    >>> split_currency("1.234,50 €"), split_currency("12%")
    (('1.234,50', '€'), ('12%', ''))
    """
    parts = len(cell) < _LONGEST_NUMBER and _NUMBER_AMID_TEXT.fullmatch(cell)
    if parts:
        before, number, after = parts.groups("")
        currency = (before or after).strip()
        if currency and not (before and after) and _is_currency(currency):
            return number, currency
    return cell, ""


def _is_currency(text: str) -> bool:
    # "Sc" is Unicode's category of currency symbols. Cents would be read a hundred times too high.
    if len(text) <= _LONGEST_SYMBOL and unicodedata.category(text[-1]) == "Sc" and text != "¢":
        return True
    return bool(_CURRENCY_WORD.fullmatch(text))


def readings(text: str) -> dict[DecimalMark, float]:
    """Return the number that the text stands for under each decimal mark that fits it.

    >>> readings("1,234"), readings("1,5"), readings("tea")
    ({'point': 1234.0, 'comma': 1.234}, {'comma': 1.5}, {})
    """
    found: dict[DecimalMark, float] = {}
    for mark, pattern in _NUMBER_PATTERNS.items():
        if len(text) < _LONGEST_NUMBER and pattern.fullmatch(text):
            ungrouped = re.sub(_THOUSANDS_SEPARATORS[mark], "", text)
            found[mark] = float(ungrouped.replace(",", "."))
    return found


def parse_number(text: str, mark: DecimalMark | None, cell: str) -> float:
    """Return the number that the text stands for.

    Args:
        text: The number without any currency.
        mark: The table's decimal mark, or None if that is in doubt.
        cell: The whole cell, to quote in an error.

    Raises:
        InputError: The text is no number, does not fit the mark, or depends on a mark in doubt.
    """
    numbers = readings(text)
    if not numbers:
        raise InputError(f"expected a number such as 1234.5, not {shown(cell)}")
    if mark in numbers:
        return numbers[mark]
    if mark:
        raise InputError(
            f"{shown(cell)} does not fit the decimal {mark} that this table is read with; "
            "write all numbers alike, or see `decimal`"
        )
    if len(set(numbers.values())) > 1:
        raise InputError(
            f"{shown(cell)} is ambiguous: pass `decimal='point'` to read it as "
            f"{numbers['point']:.12g}, or `decimal='comma'` for {numbers['comma']:.12g}"
        )
    return numbers["point"]
