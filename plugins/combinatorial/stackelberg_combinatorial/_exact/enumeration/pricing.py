"""Find the best prices at which a follower takes a given cover or stable set, by row generation.

Only the option's own items are offered. The LP maximises the sum of their prices. It has a row for
each *rival* option that has been seen: the items that the rival does without may cost no more than
the option saves against it. The follower's own branch-and-bound looks for further rivals.

The LP has many optimal vertices, at each of which some rival is likely to be missing. So the prices
to try are the mean of several. In trials that needed about half as many searches.
"""

import math

import numpy as np

from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.kernels import reset_lp, small_lp, solve_lp
from stackelberg.tolerances import TIE
from stackelberg_combinatorial._exact.single_follower import Ledger
from stackelberg_combinatorial._model.set_cover import SetCover
from stackelberg_combinatorial._model.stable_set import StableSet
from stackelberg_combinatorial._responses.tree_search import TreeSolver

_VERTICES = 16
"""The number of optimal vertices in the mean. Set by trial."""

_MOST_RIVALS_KEPT = 2_000
"""The latest so many rivals pass from one option to the next."""


class OptionPricer:
    """Prices one option after another, and offers the prices that beat the best so far.

    Args:
        follower: The game's one follower.
        solver: Its branch-and-bound.
        outside_cost: The cost of the follower's best option without items.
        ledger: The books of the proof. Each option that is priced counts as one unit of work.
    """

    def __init__(
        self,
        follower: SetCover | StableSet,
        solver: TreeSolver,
        outside_cost: float,
        ledger: Ledger,
    ) -> None:
        self._members = follower._members
        self._solver = solver
        self._may_drop_items = isinstance(follower, StableSet)
        self._outside_cost = outside_cost
        self._ledger = ledger
        items = len(self._members.items)
        self._lp = small_lp(items)
        self._tilts = 1 + TIE * np.random.default_rng(0).random((_VERTICES, items))
        """Objectives that are all but the true one, and lead to different optimal vertices."""
        self._rival_items: list[Flags] = []
        self._rival_costs: list[float] = []
        self._settled: dict[bytes, float] = {}
        """For each set of items that has been priced, the least cost with which it has been."""

    def price(self, chosen: Ints) -> None:
        """Price the option with these members.

        Raises:
            UnprovenResponseError: The run stopped first, or the budget was used.
        """
        del self._rival_items[:-_MOST_RIVALS_KEPT], self._rival_costs[:-_MOST_RIVALS_KEPT]
        sold, cost = self._items_and_cost(chosen)
        key = np.packbits(sold).tobytes()
        if self._settled.get(key, math.inf) <= cost:
            return
        self._settled[key] = cost
        self._ledger.work += 1
        self._add_rival(chosen)

        prices = np.full(sold.sum(), np.nan)
        while True:
            rows, limits = self._rows(sold, cost)
            revenue = self._solve(np.ones(len(prices)), rows, limits, self._ledger.known())
            if revenue <= self._ledger.known():
                return
            tried = prices
            prices = self._central_prices(rows, limits)
            # Prices stay as they were if the new rows are broken only by rounding errors.
            if np.array_equal(prices, tried) or not self._find_rivals(sold, prices, cost):
                break
        items = [self._members.items[index] for index in np.flatnonzero(sold)]
        self._ledger.offer(items, prices.tolist(), revenue)

    def _rows(self, sold: Flags, cost: float) -> tuple[Floats, Floats]:
        """Return the LP's rows over the sold items, and their limits. The first is of no items."""
        items = np.array([np.zeros_like(sold), *self._rival_items])
        costs = np.array([self._outside_cost, *self._rival_costs])
        withdrawn = items & ~sold
        if self._may_drop_items:  # What is left of a stable set is one too.
            costs -= withdrawn @ self._members.costs[self._members.priced]
        else:
            is_open = ~withdrawn.any(axis=1)
            items = items[is_open]
            costs = costs[is_open]
        return np.ascontiguousarray(~items[:, sold], np.float64), costs - cost

    def _solve(self, gains: Floats, rows: Floats, limits: Floats, cutoff: float) -> float:
        reset_lp(self._lp, gains, np.zeros(len(gains)), np.full(len(gains), limits[0]))
        return solve_lp(self._lp, rows, limits, cutoff, self._ledger.tolerance)

    def _central_prices(self, rows: Floats, limits: Floats) -> Floats:
        """Return the mean of several optimal vertices."""
        size = rows.shape[1]
        total = np.zeros(size)
        for tilt in self._tilts:
            self._solve(tilt[:size].copy(), rows, limits, -math.inf)
            total += self._lp.point[:size]
        return np.maximum(0.0, total / _VERTICES)

    def _find_rivals(self, sold: Flags, prices: Floats, cost: float) -> bool:
        """Add options that the follower prefers at these prices, and say whether it has any.

        Having found one, the search goes on to better ones until its next pause.
        """
        members = self._members
        costs = members.costs.copy()
        costs[members.priced[sold]] += prices
        costs[members.priced[~sold]] = np.inf
        cutoff = math.fsum([cost, *prices, -2 * self._ledger.tolerance])
        rivals = self._solver.improving(costs, cutoff, self._ledger.stopped_at_pause)
        for chosen in rivals:
            self._add_rival(chosen)
        return bool(rivals)

    def _items_and_cost(self, chosen: Ints) -> tuple[Flags, float]:
        members = self._members
        return np.isin(members.priced, chosen), math.fsum(members.costs[chosen])

    def _add_rival(self, chosen: Ints) -> None:
        items, cost = self._items_and_cost(chosen)
        self._rival_items.append(items)
        self._rival_costs.append(cost)
