"""Find the columns of a matrix that hold numbers, but may be ids, counts or facts and no products.

The evidence is a column's name, and how its numbers compare with those of the other columns. Being
dear proves nothing, so it earns at most a warning. Where the evidence is weak, a survey is asked
about, but a plain matrix only gets a warning, since its author has laid it out for this format. A
column that the user has given a role is never questioned.
"""

import math
import re
import statistics
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from stackelberg.plugins import Table
from stackelberg_river._formats import header_words, headers
from stackelberg_river._formats.comparison import ID_HEADER, OTHER_SCALE, Comparison, are_whole
from stackelberg_river._formats.matrix_columns import leave_out_facts

_FAR_DEARER = 20
"""An unknown column of whole numbers that is this much dearer than all others gets a warning."""

_SHORT_RUN = 3
_LONG_RUN = 10
"""So many consecutive numbers are suspect: a short run beside other evidence, a long one alone."""

_YEARS = range(1900, 2101)
_SMALLEST_CODE = 10_000
"""Postcodes, phone numbers and random ids have five digits or more."""

_CODES_DEARER = 500
"""Such long numbers are taken for codes only if they are this much dearer than all products."""

_MANY_DISTINCT = 12
"""People name the same prices, so a first column of so many distinct numbers is asked about."""

_MEAN_WEIGHT = (0.8, 1.25)
"""A survey's weights average 1, and stay within this range when some respondents are dropped."""

_WEIGHTS_CHEAPER = 2
"""Numbers around 1 are like weights only if all products are this much dearer."""

_ABOUT_MONEY = re.compile(r"(?i:pay|price|worth|spend|value|cost|much|wtp)|[$€£]")


class _Doubt(NamedTuple):
    """Why a column may be no product, and the roles that it may have, with the likeliest first."""

    reason: str
    roles: Sequence[str]
    is_strong: bool


class Candidates:
    """The columns that may be items.

    Args:
        table: The matrix.
        numbers: The numbers of the columns that may be items.
        is_plain: Whether it begins with `client`, and has only products and a demand besides.

    Attributes:
        numbers: Each column's numbers by its position, with NaN where there is no answer.
    """

    def __init__(self, table: Table, numbers: Mapping[int, list[float]], *, is_plain: bool) -> None:
        self.numbers = dict(numbers)
        self._table = table
        self._is_plain = is_plain
        self._first = min(numbers, default=None)
        self._bracketed = headers.bracketed_items(table)
        self._compared = Comparison(table, numbers)
        self._runs = [
            position for position, sample in self._compared.samples.items() if _is_run(sample)
        ]
        self._has_money_headers = any(
            _ABOUT_MONEY.search(table.headers[at]) or "?" not in table.headers[at]
            for at in self._compared.products
        )

    def take_demand(self) -> int | None:
        """Remove a column such as Volume if it is more likely the demand, and return it.

        Raises:
            InputError: It could as well be a product.
        """
        table = self._table
        for position in headers.positions_named(table, headers.DEMANDS_OR_PRODUCTS):
            if position not in self.numbers or self._compared.in_money(position):
                continue
            if self._may_be_product(position):
                reason = "may be a product, or count each client's buyers"
                raise table.doubt(position, reason, "item", "demand")
            header = table.headers[position]
            is_clear = self._compared.is_off_scale(position)
            say = table.account.note if is_clear else table.account.warn
            say(
                f"the column {header!r} is read as the demand; "
                f"to sell it, pass `columns={ {header: 'item'}!r}`"
            )
            del self.numbers[position]
            return position
        return None

    def check(self, has_clients: bool, has_demand: bool) -> None:
        """Remove the columns that are no products, and ask or warn about the doubtful ones.

        Raises:
            InputError: The meaning of a column is in doubt.
        """
        table = self._table
        judged = [at for at in self.numbers if at in self._compared.medians and not table.given[at]]
        years = [position for position in judged if self._holds_years(position)]
        leave_out_facts(table, years)
        for position in years:
            del self.numbers[position]
        for position in judged:
            if position in years:
                continue
            if doubt := (
                self._as_counts(position, has_demand)
                or self._as_ids(position, has_clients)
                or self._as_facts(position)
            ):
                self._speak_of(position, doubt)
            else:
                self._mention(position, has_clients)

    def _speak_of(self, position: int, doubt: _Doubt) -> None:
        """Ask or warn about a column, as far as the evidence goes."""
        table = self._table
        if doubt.is_strong or not self._is_plain:
            raise table.doubt(position, doubt.reason, *doubt.roles)
        question = table.doubt(position, f"is sold as an item, but {doubt.reason}", *doubt.roles)
        table.account.warn(str(question).removeprefix(f"{table.name}: "))

    def _may_be_product(self, position: int) -> bool:
        """Return whether a column such as Volume is in doubt."""
        if self._is_plain:
            return self._compared.is_like_products(position)
        return not self._compared.is_off_scale(position)

    def _holds_years(self, position: int) -> bool:
        words = self._table.columns[position].split("_")
        is_named_so = not {"year", "yr", "born", "cohort"}.isdisjoint(words)
        if not {"month", "week", "day"}.isdisjoint(self._table.columns):
            return False  # These are passes.
        sample = self._compared.samples[position]
        if not is_named_so or not all(number in _YEARS for number in sample):
            return False
        return not self._compared.in_money(position)

    def _as_counts(self, position: int, has_demand: bool) -> _Doubt | None:
        """Return the doubt that a column holds weights or counts buyers, if there is one."""
        name = self._table.columns[position]
        reason = "may count buyers, and not be a product"
        roles = ["ignore", "item"] if has_demand else ["demand", "item", "ignore"]
        if headers.is_demand(name) or headers.may_be_demand(name):
            return _Doubt(reason, roles, is_strong=True)
        if self._compared.in_money(position):
            return None
        is_cheap = self._compared.is_cheaper(position, _WEIGHTS_CHEAPER)
        are_weights = is_cheap and _are_weights(self._compared.samples[position])
        is_unlike = are_weights or self._compared.is_off_scale(position)
        if name in headers.DEMANDS_OR_PRODUCTS and not is_unlike:
            return None  # Another column is the demand.
        if len(name) == 1 and sum(len(other) == 1 for other in self._table.columns) > 1:
            return None  # The products are named by letters.
        if name in headers.DEMANDS_OR_PRODUCTS or headers.hints_at_demand(name):
            is_strong = is_unlike or self._compared.is_written_otherwise(position)
            return _Doubt(reason, roles, is_strong)
        if are_weights and self._compared.is_off_scale(position) and not has_demand:
            return _Doubt("has numbers around 1, as a survey's weights do", roles, is_strong=False)
        return None

    def _as_ids(self, position: int, has_clients: bool) -> _Doubt | None:
        """Return the doubt that a column holds ids, if there is one."""
        sample = self._compared.samples[position]
        if not are_whole(sample):
            return None
        reason = "looks like ids, and not like a product"
        could_be_clients = not has_clients and position == self._first
        if could_be_clients and self._may_number_clients(position):
            return _Doubt(reason, ["client", "ignore", "item"], is_strong=True)
        roles = ["ignore", "item"] if has_clients else ["ignore", "item", "client"]
        is_dear = self._compared.is_dearer(position, _FAR_DEARER)
        # In a table made by a formula, several columns may count up.
        counts_up = self._runs == [position] and (len(sample) >= _LONG_RUN or is_dear)
        if counts_up or (_are_codes(sample) and self._compared.is_dearer(position, _CODES_DEARER)):
            return _Doubt(reason, roles, is_strong=True)
        header = self._table.headers[position]
        if ID_HEADER.fullmatch(header):
            # "store_id" is a programmer's name, while "Face ID" may be for sale.
            return _Doubt(reason, roles, is_strong=is_dear or "_" in header)
        return None

    def _may_number_clients(self, position: int) -> bool:
        """Return whether a first column of whole numbers is named or numbered as clients are."""
        name = self._table.columns[position]
        if not name or name in header_words.IDS or name in headers.LABELS:  # "#" has no name.
            return True
        if self._runs == [position]:
            return True
        if not self._compared.never_repeats(position):
            return False
        if self._compared.is_dearer(position, OTHER_SCALE):
            return True
        others = [other for other in self._compared.medians if other != position]
        is_long = len(self._compared.samples[position]) >= _MANY_DISTINCT
        return is_long and not any(map(self._compared.never_repeats, others))

    def _as_facts(self, position: int) -> _Doubt | None:
        """Return the doubt that a column says something else than what a product is worth."""
        table = self._table
        header = table.headers[position]
        name = table.columns[position]
        roles = ["ignore", "item"]
        is_off_scale = self._compared.is_off_scale(position)
        if name in header_words.LIKELY_FACTS:
            reason = "may describe the clients, and not be a product"
            is_strong = is_off_scale or self._compared.is_written_otherwise(position)
            return _Doubt(reason, roles, is_strong)
        is_whole = are_whole(self._compared.samples[position])
        if name in headers.WEAK_FACTS and is_whole and is_off_scale:
            reason = "may describe the clients, as its numbers are unlike those of the products"
        elif self._is_other_question(header):
            reason = "may answer another question than what a product is worth"
        elif name in headers.EXTREMES and self._repeats_extremes(position):
            reason = f"may only repeat the {name} of each row"
        else:
            return None
        return _Doubt(reason, roles, is_strong=True)

    def _is_other_question(self, header: str) -> bool:
        if header_words.asks_what_is_paid_today(header):
            written = [self._table.headers[position] for position in self.numbers]
            return not all(map(header_words.asks_what_is_paid_today, written))
        return "?" in header and self._has_money_headers and not _ABOUT_MONEY.search(header)

    def _repeats_extremes(self, position: int) -> bool:
        """Return whether a column such as Max holds that extreme of the products in every row."""
        others = [self.numbers[other] for other in self._compared.products if other in self.numbers]
        if len(others) < 2:
            return False
        extreme = headers.EXTREMES[self._table.columns[position]]
        for own, *row in zip(self.numbers[position], *others, strict=True):
            answers = [number for number in row if not math.isnan(number)]
            if answers and own != extreme(answers):
                return False
        return True

    def _mention(self, position: int, has_clients: bool) -> None:
        """Say that a column is sold, if its name or its numbers leave some room for doubt."""
        if position in self._bracketed:
            return
        table = self._table
        header = table.headers[position]
        name = table.columns[position]
        sold = f"the column {header!r} is sold as an item"
        ignore = f"`columns={ {header: 'ignore'}!r}`"
        is_whole = are_whole(self._compared.samples[position])
        if name in (*headers.WEAK_FACTS, "budget"):
            table.account.warn(f"{sold}; if it describes the clients, pass {ignore}")
        elif not has_clients and position == 0 and is_whole and self._compared.never_repeats(0):
            client = f"`columns={ {header: 'client'}!r}`"
            table.account.warn(f"{sold}; if it numbers the clients, pass {client}")
        elif table.known[position]:
            table.account.note(f"{sold}; if it is none, pass {ignore}")
        elif is_whole and self._compared.is_dearer(position, _FAR_DEARER):
            table.account.warn(
                f"{sold}, though far dearer than the others; if it counts buyers, pass "
                f"`columns={ {header: 'demand'}!r}`, and if it holds ids, {ignore}"
            )


def _are_weights(numbers: Sequence[float]) -> bool:
    lowest, highest = _MEAN_WEIGHT
    return not are_whole(numbers) and lowest <= statistics.fmean(numbers) <= highest


def _is_run(numbers: Sequence[float]) -> bool:
    return len(numbers) >= _SHORT_RUN and all(one + 1 == other for one, other in pairwise(numbers))


def _are_codes(numbers: Sequence[float]) -> bool:
    """Return whether whole numbers are long and seldom round, unlike the prices people name."""
    round_ones = sum(1 for number in numbers if number % 10 in (0, 9))
    return statistics.median(numbers) >= _SMALLEST_CODE and 2 * round_ones < len(numbers)
