"""Logit respondents in arrays: the one form in which their purchases are worked out.

Memory and the time of a response grow with the number of values, however sparse the table is.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter
from typing import final

import attrs
import numpy as np

from stackelberg._followers.logit.block import Block, sums_by_number
from stackelberg._model.follower import Option
from stackelberg._model.quantities import Basket
from stackelberg._model.surcharges import Surcharges
from stackelberg.arrays import Floats, Ints

Items = tuple[str, ...]

Row = Sequence[tuple[Items, float]]
"""The bundles of one respondent, each with its value."""

_LARGEST_BLOCK = 2**16
"""The most slots in a block. Its arrays then stay in the processor's cache between two passes."""

_SMALL_BLOCK = 2**12
"""Up to this many slots, unused ones cost less time than the calls for another block would."""


class Catalogue:
    """The bundles of a table, by number, and the items that they hold."""

    def __init__(self, bundles: Sequence[Items]) -> None:
        self.bundles = bundles
        positions: dict[str, int] = {}
        members = [positions.setdefault(item, len(positions)) for x in bundles for item in x]
        self.items = tuple(positions)
        # These two list each pair of a bundle and one of its items.
        self._item = np.array(members, np.int64)
        self._bundle = np.array([at for at, x in enumerate(bundles) for _ in x], np.int64)

    def bundle_prices(self, prices: Mapping[str, float]) -> Floats:
        """Return the sum of its items' prices for each bundle."""
        by_item = np.array([prices[item] for item in self.items], np.float64)
        return sums_by_number(self._bundle, by_item[self._item], len(self.bundles))

    def quantities(self, units: Floats) -> dict[str, float]:
        """Return how much of each item there is in these `units` of each bundle."""
        by_item = sums_by_number(self._item, units[self._bundle], len(self.items))
        return dict(zip(self.items, by_item.tolist(), strict=True))


@final
@attrs.frozen(eq=False, repr=False)
class LogitTable:
    """A follower of which one unit of demand buys the weighted sum of what its respondents buy.

    Attributes:
        catalogue: The bundles that the blocks refer to.
        blocks: The respondents.
        demand: How many such units it stands for.
        id: Its name in results.
    """

    catalogue: Catalogue
    blocks: tuple[Block, ...]
    demand: float = 1.0
    id: str | None = None

    @property
    def items(self) -> Items:
        """Every item that is in some bundle."""
        return self.catalogue.items

    def buy(self, prices: Mapping[str, float]) -> Basket:
        """Return the expected quantities at `prices`, and their cost."""
        bundle_prices = self.catalogue.bundle_prices(prices)
        units = np.zeros(len(bundle_prices))
        surplus = 0.0
        for block in self.blocks:
            block_units, block_surplus = block.demand(bundle_prices)
            units += block_units
            surplus += block_surplus
        bill = float(units @ _payable(bundle_prices))
        return Basket(0.0 - surplus - bill, self.catalogue.quantities(units))

    def most_paid(self, lowest: Mapping[str, float], highest: Mapping[str, float]) -> float:
        """Return a bound on the payment at any prices from `lowest` to `highest`."""
        from stackelberg._followers.logit.bound import best_revenues  # Late, as it loads scipy.

        least = self.catalogue.bundle_prices(lowest)
        most = self.catalogue.bundle_prices(highest)
        return math.fsum(best_revenues(x, least, most) @ x.weights for x in self.blocks)

    def with_surcharges(self, surcharges: Surcharges) -> "LogitTable":
        """Return the table with `surcharges` taken off its values."""
        options = [surcharges.option(Option(0.0, items)) for items in self.catalogue.bundles]
        amounts = np.array([option.cost for option in options], np.float64)
        blocks = tuple(attrs.evolve(x, values=x.values - amounts[x.bundles]) for x in self.blocks)
        catalogue = Catalogue([option.items for option in options])
        return attrs.evolve(self, catalogue=catalogue, blocks=blocks)

    def __repr__(self) -> str:
        respondents = sum(len(block.weights) for block in self.blocks)
        return f"<LogitTable: {respondents} respondents, {len(self.items)} items>"


def table_of_matrix(values: Floats, items: Items, scales: Floats, weights: Floats) -> LogitTable:
    """Return the table of a matrix of respondents by items, in which NaN is no value."""
    bundles = np.arange(len(items))[:, np.newaxis]
    step = max(1, _LARGEST_BLOCK // max(1, len(items)))
    blocks = []
    for start in range(0, len(values), step):
        part = slice(start, start + step)
        slots = values[part].T.copy()
        slots[np.isnan(slots)] = -math.inf
        blocks.append(Block(slots, bundles, scales[part], weights[part], len(items)))
    return LogitTable(Catalogue([(item,) for item in items]), tuple(blocks))


def table_of_rows(
    rows: Sequence[Row], scales: Sequence[float], weights: Sequence[float]
) -> LogitTable:
    """Return the table of respondents who each list their own bundles."""
    catalogue, placed = _arranged(rows, scales, weights)
    return LogitTable(catalogue, tuple(block for _, block in placed))


def baskets_of_rows(
    rows: Sequence[Row], scales: Sequence[float], prices: Mapping[str, float]
) -> list[Basket]:
    """Return what each of these respondents buys at `prices`."""
    catalogue, placed = _arranged(rows, scales, [1.0] * len(rows))
    bundle_prices = catalogue.bundle_prices(prices)
    baskets: dict[int, Basket] = {}
    for positions, block in placed:
        slot_prices = bundle_prices[block.bundles]
        shares = block.shares(slot_prices)
        costs = 0.0 - shares.surplus - (shares.bought * _payable(slot_prices)).sum(axis=0)
        quantities = _quantities_of_each(catalogue, block.bundles, shares.bought)
        bought = map(Basket, costs.tolist(), quantities)
        baskets.update(zip(positions.tolist(), bought, strict=True))
    return [baskets[position] for position in range(len(rows))]


def _quantities_of_each(
    catalogue: Catalogue, bundles: Ints, shares: Floats
) -> Iterator[dict[str, float]]:
    """Yield each respondent's shares above zero by item, from a block's shares by slot."""
    if bundles.shape[1] == 1:
        held = [catalogue.bundles[number] for number in bundles[:, 0]]
        items = [item for bundle in held for item in bundle]
        if len(set(items)) == len(items):  # As in most surveys. Without sums it is much faster.
            slots = [slot for slot, bundle in enumerate(held) for _ in bundle]
            for row in shares[slots].T.tolist():
                yield dict(itertools.compress(zip(items, row, strict=True), row))
            return
    numbers = np.broadcast_to(bundles, shares.shape)
    for own_numbers, row in zip(numbers.T.tolist(), shares.T.tolist(), strict=True):
        quantities: dict[str, float] = {}
        for number, share in itertools.compress(zip(own_numbers, row, strict=True), row):
            for item in catalogue.bundles[number]:
                quantities[item] = quantities.get(item, 0.0) + share
        yield quantities


def _payable(prices: Floats) -> Floats:
    """Return the prices with 0 for infinity, since nothing is paid for what is not offered."""
    return np.where(prices < math.inf, prices, 0.0)


def _arranged(
    rows: Sequence[Row], scales: Sequence[float], weights: Sequence[float]
) -> tuple[Catalogue, list[tuple[Ints, Block]]]:
    """Number the bundles, and put the respondents into blocks, each beside their positions."""
    pairs = list(itertools.chain.from_iterable(rows))
    numbers = defaultdict[Items, int](itertools.count().__next__)  # A new bundle gets the next.
    listed = np.fromiter(map(numbers.__getitem__, map(itemgetter(0), pairs)), np.int64)
    # One more entry, at position -1, is what an unused slot holds.
    all_bundles = np.append(listed, 0)
    all_values = np.append(np.fromiter(map(itemgetter(1), pairs), np.float64), -math.inf)
    all_scales = np.array(scales, np.float64)
    all_weights = np.array(weights, np.float64)
    lengths = np.array([len(row) for row in rows], np.int64)
    starts = np.cumsum(lengths) - lengths

    placed = []
    for positions in _of_similar_length(lengths):
        slots = np.arange(lengths[positions[0]])[:, np.newaxis]
        entries = np.where(slots < lengths[positions], starts[positions] + slots, -1)
        bundles = all_bundles[entries]
        if (bundles == bundles[:, :1]).all():
            bundles = bundles[:, :1].copy()
        block = Block(
            all_values[entries],
            bundles,
            all_scales[positions],
            all_weights[positions],
            len(numbers),
        )
        placed.append((positions, block))
    return Catalogue(list(numbers)), placed


def _of_similar_length(lengths: Ints) -> Iterator[Ints]:
    """Yield the positions of the rows for each block, with the longest row first.

    Unless a block is small, each of its rows fills at least half of the slots.
    """
    waiting = np.argsort(-lengths, kind="stable")
    while len(waiting):
        slots = max(1, int(lengths[waiting[0]]))
        fitting = waiting[: _LARGEST_BLOCK // slots]
        half_full = int(np.count_nonzero(2 * lengths[fitting] >= slots))
        count = max(1, half_full, _SMALL_BLOCK // slots)
        yield waiting[:count]
        waiting = waiting[count:]
