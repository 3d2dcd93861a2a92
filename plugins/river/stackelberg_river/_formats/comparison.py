"""Compare a column of a matrix with those that are plainly products, in scale and in style."""

import re
import statistics
from collections.abc import Mapping, Sequence
from itertools import islice

from stackelberg.plugins import Table
from stackelberg_river._formats import header_words, headers
from stackelberg_river._formats.cell_contents import has_currency

_FEWEST_DISTINCT = 5
"""Fewer numbers than this are too easily all different."""

_NUMBERS_JUDGED = 200
"""A column is judged by this many of its numbers, from the top."""

OTHER_SCALE = 5
"""A column this many times dearer than the dearest product, or cheaper than the cheapest, is on
another scale. Neighbours in a line of products seldom differ by more than half of that."""

_DOUBTFUL_NAMES = frozenset(
    [*headers.DEMANDS_OR_PRODUCTS, *headers.EXTREMES, *headers.WEAK_FACTS, "year"]
)
"""Columns with these names do not show what the products' numbers are like."""

ID_HEADER = re.compile(r".*(?:[\W_](?i:id)|[a-z](?:Id|ID))")
"""A header that ends in the word id."""


class Comparison:
    """The first answers in each of some columns, which methods take by their positions.

    Attributes:
        samples: Each column's first answers.
        medians: The median of each sample that is not all zero.
        products: The columns whose names raise no doubt, from the cheapest to the dearest.
    """

    def __init__(self, table: Table, numbers: Mapping[int, list[float]]) -> None:
        self._table = table
        self.samples = {
            position: list(islice((number for number in column if number >= 0), _NUMBERS_JUDGED))
            for position, column in numbers.items()
        }
        self.medians = {
            position: statistics.median(sample)
            for position, sample in self.samples.items()
            if any(sample)
        }
        plain = [position for position in self.medians if not self._has_doubtful_name(position)]
        self.products = sorted(plain, key=self.medians.__getitem__)

    def in_money(self, position: int) -> bool:
        """Return whether a column's numbers have a currency."""
        return any(map(has_currency, self._table.sample(position)))

    def _range_of_others(self, position: int) -> tuple[float, float] | None:
        """Return the medians of the cheapest and the dearest other product, if there is any."""
        extremes = self.products[:2] + self.products[-2:]
        medians = [self.medians[other] for other in extremes if other != position]
        if not any(medians):
            return None
        return min(medians), max(medians)

    def is_dearer(self, position: int, factor: float) -> bool:
        """Return whether a column is `factor` times dearer than the dearest product."""
        others = self._range_of_others(position)
        return others is not None and self.medians[position] > factor * others[1]

    def is_cheaper(self, position: int, factor: float) -> bool:
        """Return whether a column is `factor` times cheaper than the cheapest product."""
        others = self._range_of_others(position)
        return others is not None and self.medians[position] * factor < others[0]

    def is_off_scale(self, position: int) -> bool:
        """Return whether a column is on another scale than the products."""
        if position not in self.medians:
            return False
        return self.is_cheaper(position, OTHER_SCALE) or self.is_dearer(position, OTHER_SCALE)

    def is_like_products(self, position: int) -> bool:
        """Return whether a column is written and priced as the products are."""
        others = self._range_of_others(position)
        if others is None or position not in self.medians:
            return False
        if self.is_off_scale(position):
            return False
        if not are_whole(self.samples[position]):
            return not all(are_whole(self.samples[other]) for other in self.products)
        if self.is_written_otherwise(position):
            return False
        return any(are_whole(self.samples[other]) for other in self.products)

    def is_written_otherwise(self, position: int) -> bool:
        """Return whether a header is in lower case, while the products' names have capitals."""
        written = self._table.headers
        capitalised = [written[other] != written[other].lower() for other in self.products]
        return written[position].islower() and bool(capitalised) and all(capitalised)

    def never_repeats(self, position: int) -> bool:
        """Return whether a column has several numbers, all different and with no currency."""
        sample = self.samples[position]
        return _FEWEST_DISTINCT <= len(sample) == len(set(sample)) and not self.in_money(position)

    def _has_doubtful_name(self, position: int) -> bool:
        name = self._table.columns[position]
        if self._table.given[position]:
            return False
        if name in _DOUBTFUL_NAMES or name in header_words.LIKELY_FACTS:
            return True
        may_count = headers.may_be_demand(name) or headers.hints_at_demand(name)
        return may_count or bool(ID_HEADER.fullmatch(self._table.headers[position]))


def are_whole(numbers: Sequence[float]) -> bool:
    """Return whether no number has a fraction."""
    return all(number.is_integer() for number in numbers)
