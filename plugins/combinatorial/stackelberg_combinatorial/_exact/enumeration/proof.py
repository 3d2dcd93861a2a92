"""Prove the best prices for one buyer of a cover or a stable set, by listing its good options.

The method is our own. An option can earn no more than it *saves* the follower against the best one
without priced items. So only options that save more than the best revenue so far matter, and the
follower's own branch-and-bound lists those. There are few of them wherever the leader can take
nearly all of the saving, as on the published instances, and exponentially many at worst.

It is enough to list minimal covers and maximal stable sets. A set that a cover does not need is
bought only if it is free, and a vertex that fits in can be sold for its whole value.
"""

import math
from contextlib import suppress

from stackelberg import Run, UnprovenResponseError
from stackelberg.tolerances import PRECISION
from stackelberg_combinatorial._exact.enumeration.pricing import OptionPricer
from stackelberg_combinatorial._exact.single_follower import Ledger
from stackelberg_combinatorial._model.set_cover import SetCover
from stackelberg_combinatorial._model.stable_set import StableSet
from stackelberg_combinatorial._responses.tree_search import TreeSolver


def prove_by_enumeration(
    run: Run, follower: SetCover | StableSet, solver: TreeSolver, budget: int | None
) -> None:
    """Hand ever better prices and bounds to the run, within a `budget` of options and pauses."""
    # The error says that it has had to stop in the middle of a search, from which nothing follows.
    with suppress(UnprovenResponseError):
        _Proof(run, follower, solver, budget).prove()


class _Proof:
    def __init__(
        self, run: Run, follower: SetCover | StableSet, solver: TreeSolver, budget: int | None
    ) -> None:
        (outside,) = run.ask({}, [0])
        assert outside.cost is not None  # Otherwise the game is unbounded, and no leader runs.
        self._run = run
        self._costs = follower._members.costs
        self._solver = solver
        self._outside_cost = outside.cost
        self._ledger = Ledger(run, abs(outside.cost) + run.margins[0], budget)
        self._pricer = OptionPricer(follower, solver, outside.cost, self._ledger)

    def prove(self) -> None:
        """Price the option that saves most, which is often the best, and then list the others."""
        most_saved = self._run.margins[0]
        cutoff = self._outside_cost - most_saved * (1 - PRECISION)
        cheapest = self._solver.any_below(self._costs, cutoff, self._ledger.stopped_at_pause)
        if cheapest is not None:
            self._pricer.price(cheapest)
        self._ledger.tighten(most_saved, self._refute)

    def _refute(self, target: float) -> int | None:
        """Price each option that saves more than `target`. Return the work, or None if stopped."""
        ledger = self._ledger

        def cutoff() -> float:
            return math.fsum([self._outside_cost, -max(target, ledger.known()), ledger.tolerance])

        tree = self._solver.tree(self._costs)
        options = 0
        for _, chosen in tree.solutions(cutoff, self._ledger.stopped_at_pause):
            if ledger.stopped():
                return None
            options += 1
            self._pricer.price(chosen)
        return 1 + tree.pauses + options
