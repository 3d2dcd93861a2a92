"""Find the columns of a matrix that hold numbers, but may be ids, counts or facts and no products.

The evidence is a column's name, and how its numbers compare with those of the other columns. Being
dear proves nothing, so it earns at most a warning. A column that the user has given a role is never
questioned.
"""

import math
import re
import statistics
from collections.abc import Mapping, Sequence
from itertools import islice, pairwise

from stackelberg.plugins import Table
from stackelberg_river._formats import headers
from stackelberg_river._formats.cell_contents import has_currency
from stackelberg_river._formats.matrix_columns import leave_out_facts

_NUMBERS_JUDGED = 200
"""A column is judged by this many of its numbers, from the top."""

_OTHER_SCALE = 5
"""A column this many times dearer than the dearest product, or cheaper than the cheapest, is on
another scale. Neighbours in a line of products seldom differ by more than half of that."""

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

_DOUBTFUL_NAMES = frozenset(
    [
        *headers.DEMANDS_OR_PRODUCTS,
        *headers.EXTREMES,
        *headers.WEAK_COUNTS,
        *headers.WEAK_FACTS,
        *headers.LIKELY_FACTS,
        "year",
    ]
)
"""Columns with these names do not show what the products' numbers are like."""

_ID_HEADER = re.compile(r".*(?:[\W_](?i:id)|[a-z](?:Id|ID))")
_ABOUT_MONEY = re.compile(r"(?i:pay|price|worth|spend|value|cost|much|wtp)|[$€£]")


class Candidates:
    """The columns that may be items.

    Attributes:
        numbers: Each column's numbers by its position, with NaN where there is no answer.
    """

    def __init__(self, table: Table, numbers: Mapping[int, list[float]]) -> None:
        self.numbers = dict(numbers)
        self._table = table
        self._samples = {
            position: list(islice((number for number in column if number >= 0), _NUMBERS_JUDGED))
            for position, column in numbers.items()
        }
        self._medians = {
            position: statistics.median(sample)
            for position, sample in self._samples.items()
            if any(sample)
        }
        plain = [position for position in self._medians if not self._has_doubtful_name(position)]
        self._by_price = sorted(plain, key=self._medians.__getitem__)
        self._runs = [position for position, sample in self._samples.items() if _is_run(sample)]
        self._has_money_headers = any(
            _ABOUT_MONEY.search(table.headers[at]) or "?" not in table.headers[at] for at in plain
        )

    def take_demand(self) -> int | None:
        """Remove a column such as Volume if its numbers show it to be the demand, and return it.

        Raises:
            InputError: It could as well be a product.
        """
        table = self._table
        for position in headers.positions_named(table, headers.DEMANDS_OR_PRODUCTS):
            if position not in self.numbers or any(map(has_currency, table.sample(position))):
                continue
            if self._is_like_products(position):
                reason = "may be a product, or count each client's buyers"
                raise table.doubt(position, reason, "item", "demand")
            header = table.headers[position]
            say = table.account.note if self._is_off_scale(position) else table.account.warn
            say(
                f"the column {header!r} is read as the demand, as it is unlike the products; "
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
        judged = [at for at in self.numbers if at in self._medians and not table.given[at]]
        years = [position for position in judged if self._holds_years(position)]
        leave_out_facts(table, years)
        for position in years:
            del self.numbers[position]
        for position in judged:
            if position in years:
                continue
            if self._may_count_buyers(position):
                roles = ["ignore", "item"] if has_demand else ["demand", "item", "ignore"]
                raise table.doubt(position, "may count buyers, and not be a product", *roles)
            if self._may_hold_ids(position, has_clients):
                roles = ["ignore", "item"] if has_clients else ["ignore", "item", "client"]
                raise table.doubt(position, "looks like ids, and not like a product", *roles)
            if reason := self._why_no_product(position):
                raise table.doubt(position, reason, "ignore", "item")
            self._mention(position)

    def _has_doubtful_name(self, position: int) -> bool:
        name = self._table.columns[position]
        if self._table.given[position]:
            return False
        is_listed = name in _DOUBTFUL_NAMES or headers.may_be_demand(name)
        return is_listed or bool(_ID_HEADER.fullmatch(self._table.headers[position]))

    def _range_of_others(self, position: int) -> tuple[float, float] | None:
        """Return the medians of the cheapest and the dearest other product, if there is any."""
        extremes = self._by_price[:2] + self._by_price[-2:]
        medians = [self._medians[other] for other in extremes if other != position]
        if not any(medians):
            return None
        return min(medians), max(medians)

    def _is_dearer(self, position: int, factor: float) -> bool:
        others = self._range_of_others(position)
        return others is not None and self._medians[position] > factor * others[1]

    def _is_off_scale(self, position: int) -> bool:
        others = self._range_of_others(position)
        is_cheaper = others is not None and self._medians[position] * _OTHER_SCALE < others[0]
        return is_cheaper or self._is_dearer(position, _OTHER_SCALE)

    def _is_like_products(self, position: int) -> bool:
        """Return whether a column is written and priced as the products are."""
        others = self._range_of_others(position)
        if others is None or position not in self._medians:
            return False
        if self._is_off_scale(position):
            return False
        if not _are_whole(self._samples[position]):
            return not all(_are_whole(self._samples[other]) for other in self._by_price)
        # A plan for volume is hardly the cheapest, while demands are often small numbers.
        if self._medians[position] < others[0]:
            return False
        written = self._table.headers
        if written[position].islower() and not any(written[at].islower() for at in self._by_price):
            return False
        return any(_are_whole(self._samples[other]) for other in self._by_price)

    def _holds_years(self, position: int) -> bool:
        words = self._table.columns[position].split("_")
        is_named_so = not {"year", "yr", "born", "cohort"}.isdisjoint(words)
        if not is_named_so or not all(number in _YEARS for number in self._samples[position]):
            return False
        return not any(map(has_currency, self._table.sample(position)))

    def _may_count_buyers(self, position: int) -> bool:
        name = self._table.columns[position]
        if name == "n" and "m" in self._table.columns:
            return False  # The products are named by letters.
        if name in (*headers.WEAK_COUNTS, *headers.DEMANDS_OR_PRODUCTS):
            in_money = any(map(has_currency, self._table.sample(position)))
            return self._is_off_scale(position) and not in_money
        return name in (*headers.DEMANDS, *headers.WEIGHTS) or headers.may_be_demand(name)

    def _may_hold_ids(self, position: int, has_clients: bool) -> bool:
        sample = self._samples[position]
        if not _are_whole(sample):
            return False
        if _ID_HEADER.fullmatch(self._table.headers[position]):
            return True
        could_be_clients = position == 0 and not has_clients
        if could_be_clients and self._table.columns[position] in headers.LABELS:
            return True
        is_dear = self._is_dearer(position, _FAR_DEARER)
        # In a table made by a formula, several columns may count up.
        if self._runs == [position] and (len(sample) >= _LONG_RUN or could_be_clients or is_dear):
            return True
        return _are_codes(sample) and self._is_dearer(position, _CODES_DEARER)

    def _why_no_product(self, position: int) -> str | None:
        header = self._table.headers[position]
        name = self._table.columns[position]
        if name in headers.LIKELY_FACTS:
            return "may describe the clients, and not be a product"
        is_whole = _are_whole(self._samples[position])
        if name in headers.WEAK_FACTS and is_whole and self._is_off_scale(position):
            return "may describe the clients, as its numbers are unlike those of the products"
        if "?" in header and self._has_money_headers and not _ABOUT_MONEY.search(header):
            return "may answer another question than what a product is worth"
        if name in headers.EXTREMES and self._repeats_extremes(position):
            return f"may only repeat the {name} of each row"
        return None

    def _repeats_extremes(self, position: int) -> bool:
        """Return whether a column such as Max holds that extreme of the products in every row."""
        others = [self.numbers[other] for other in self._by_price if other in self.numbers]
        if len(others) < 2:
            return False
        extreme = headers.EXTREMES[self._table.columns[position]]
        for own, *row in zip(self.numbers[position], *others, strict=True):
            answers = [number for number in row if not math.isnan(number)]
            if answers and own != extreme(answers):
                return False
        return True

    def _mention(self, position: int) -> None:
        """Say that a column is sold, if its name or its numbers leave some room for doubt."""
        table = self._table
        header = table.headers[position]
        name = table.columns[position]
        sold = f"the column {header!r} is sold as an item"
        ignore = f"`columns={ {header: 'ignore'}!r}`"
        if name in (*headers.WEAK_FACTS, *headers.WEAK_COUNTS, "budget"):
            table.account.warn(f"{sold}; if it describes the clients, pass {ignore}")
        elif table.known[position]:
            table.account.note(f"{sold}; if it is none, pass {ignore}")
        elif self._is_dearer(position, _FAR_DEARER) and _are_whole(self._samples[position]):
            table.account.warn(
                f"{sold}, though far dearer than the others; if it counts buyers, pass "
                f"`columns={ {header: 'demand'}!r}`, and if it holds ids, {ignore}"
            )


def _are_whole(numbers: Sequence[float]) -> bool:
    return all(number.is_integer() for number in numbers)


def _is_run(numbers: Sequence[float]) -> bool:
    return len(numbers) >= _SHORT_RUN and all(one + 1 == other for one, other in pairwise(numbers))


def _are_codes(numbers: Sequence[float]) -> bool:
    """Return whether whole numbers are long and seldom round, unlike the prices people name."""
    round_ones = sum(1 for number in numbers if number % 10 in (0, 9))
    return statistics.median(numbers) >= _SMALLEST_CODE and 2 * round_ones < len(numbers)
