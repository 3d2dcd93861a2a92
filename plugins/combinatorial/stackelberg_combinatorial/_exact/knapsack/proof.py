"""Prove the best prices for one knapsack buyer, by branch-and-bound over the goods that it buys.

The method is our own. The leader offers only the set of goods that is meant to be sold. The set
leaves some *room* r in the knapsack, which the buyer fills with rivals' goods. Let f be the best
value of those for each capacity. Once r is fixed, so is the value that a weight w displaces,
g(w) = f(r + w) - f(r). That gives each good a ceiling on its price which does not depend on the
rest of the set, and `branching` bounds all sets of that room by one table.

1. Work out that bound for each room that may matter.
2. Search each room briefly, the most promising first. This finds good prices, and settles most.
3. Search the rest against ever lower targets, each of which is a bound once it is refuted.

For n goods and a capacity C, step 1 takes time in n C^2. The others are exponential at worst.
"""

import numpy as np

from stackelberg import Run
from stackelberg.arrays import Floats
from stackelberg_combinatorial._exact.knapsack.branching import advance, begin, new_branching
from stackelberg_combinatorial._exact.knapsack.pricing import new_pricer
from stackelberg_combinatorial._exact.knapsack.whole_weights import whole_weights
from stackelberg_combinatorial._exact.single_follower import Ledger
from stackelberg_combinatorial._model.knapsack import Knapsack
from stackelberg_combinatorial._responses.tree_search import EXHAUSTED, FOUND

_BRIEF_PAUSES = 4
"""The length of a brief search, in pauses of the kernel. Set by trial."""

_ROOMS_PER_BOUND = 64
"""In step 1, the bound is stated after this many rooms, as that costs as much as a small table."""


def prove_knapsack(run: Run, knapsack: Knapsack, budget: int | None) -> None:
    """Hand ever better prices and bounds to the run, for up to about `budget` LPs."""
    _Proof(run, knapsack, budget).prove()


class _Proof:
    def __init__(self, run: Run, knapsack: Knapsack, budget: int | None) -> None:
        weights, capacity = whole_weights(knapsack)
        priced = [item for item in knapsack.priced if item in weights]
        self._items = sorted(priced, key=weights.__getitem__, reverse=True)
        self._capacity = capacity
        self._rivals = np.zeros(capacity + 1)
        """The function f."""
        for name in sorted(weights.keys() - set(priced)):
            weight = weights[name]
            with_it = self._rivals[: capacity + 1 - weight] + knapsack.values[name]
            self._rivals[weight:] = np.maximum(self._rivals[weight:], with_it)

        self._ledger = Ledger(run, self._rivals[-1] + run.margins[0], budget)
        self._search = new_branching(
            np.array([weights[item] for item in self._items], np.int64),
            np.array([knapsack.values[item] for item in self._items], np.float64),
            capacity,
        )
        self._pricer = new_pricer(len(priced), capacity, self._ledger.tolerance)
        self._bounds: dict[int, float] = {}
        """The bound of each room that is not settled yet, from the highest down."""

    def prove(self) -> None:
        ledger = self._ledger
        if not self._bound_rooms():
            return
        for room in list(self._bounds):
            if ledger.stopped():
                return
            if self._search_room(room, 0.0, _BRIEF_PAUSES):
                del self._bounds[room]
        ledger.tighten(max(self._bounds.values(), default=0.0), self._refute)

    def _bound_rooms(self) -> bool:
        """Fill in the bounds of the rooms that may beat the best prices. Say whether it ended.

        Rooms are taken by falling simple bound: the value of the best set that leaves that room,
        less what it displaces as a whole.
        """
        ledger = self._ledger
        begin(self._search, np.zeros(self._capacity + 1))
        simple = self._search.table[0, ::-1] - (self._rivals[-1] - self._rivals)
        bounds = {}
        highest = 0.0
        for done, room in enumerate(np.argsort(-simple, kind="stable").tolist()):
            if simple[room] <= ledger.known():
                break
            if done % _ROOMS_PER_BOUND == 0:
                ledger.bound(max(highest, simple[room]))
            if ledger.stopped():
                return False
            bounds[room] = min(simple[room], begin(self._search, self._forgone(room)))
            highest = max(highest, bounds[room])
        self._bounds = dict(sorted(bounds.items(), key=lambda entry: -entry[1]))
        ledger.bound(highest)
        return True

    def _refute(self, target: float) -> int | None:
        """Price each set that may earn more than `target`. Return the work, or None if stopped."""
        work_before = self._ledger.work
        if all(self._search_room(room, target) for room in self._bounds):
            return self._ledger.work - work_before
        return None

    def _search_room(self, room: int, target: float, pauses: float = np.inf) -> bool:
        """Search one room above a target, for some pauses. Say whether the search ended."""
        ledger = self._ledger
        search = self._search
        if self._bounds[room] <= max(target, ledger.known()):
            return True
        forgone = self._forgone(room)
        begin(search, forgone)
        while pauses > 0 and not ledger.stopped():
            known = ledger.known()
            status = advance(search, self._pricer, forgone, max(target, known), known)
            ledger.work = int(search.lps[0])
            if status == EXHAUSTED:
                return True
            if status == FOUND:
                size = search.size[-1]
                items = [self._items[good] for good in search.taken[:size]]
                ledger.offer(items, self._pricer.lp.point[:size].tolist(), float(search.bound[-1]))
            else:
                pauses -= 1
        return False

    def _forgone(self, room: int) -> Floats:
        """Return the function g of a room, for every weight up to that of the room's sets."""
        forgone: Floats = self._rivals[room:] - self._rivals[room]
        return forgone
