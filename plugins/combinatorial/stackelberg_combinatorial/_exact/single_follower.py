"""Keep the books of a proof for one follower, which counts money per unit of its demand.

These proofs solve the game without its rules. A tick and lowest prices only take choices from the
leader, so the bound holds under them too, and the prices are fitted to them as they are offered.
"""

import math
from collections.abc import Callable, Iterable

from stackelberg import Run, plugins
from stackelberg.tolerances import NOISE, ROUNDING, TIE, highest_price

_SUMS_PER_ROW = 4
"""A row's limit and its excess carry the rounding errors of about this many sums of costs."""


class Ledger:
    """Hands a proof's prices and bounds to the run.

    Args:
        run: The run of a game with one follower, who can pay something.
        size: About the largest cost of an option that matters, without its sign.
        budget: The most work to do, or None for no limit.

    Attributes:
        tolerance: How far a row of a pricing LP may be broken.
        work: The work so far. The proof counts it, in its own unit.
    """

    def __init__(self, run: Run, size: float, budget: int | None) -> None:
        self.tolerance = _SUMS_PER_ROW * ROUNDING * size + NOISE * run.margins[0]
        self.work = 0
        self._run = run
        self._demand = run.game.demands[0]
        self._budget = math.inf if budget is None else budget
        self._promised = 0.0

    def stopped(self) -> bool:
        """Say whether the run has stopped, or the budget is used."""
        return self._run.stopped() or self.work >= self._budget

    def stopped_at_pause(self) -> bool:
        """Count a pause of a tree search as one unit of work, and say whether to stop there."""
        self.work += 1
        return self.stopped()

    def known(self) -> float:
        """Return the revenue that a set must beat to be of interest."""
        return max(self._promised, self._run.best.revenue / self._demand) * (1 + TIE)

    def offer(self, items: Iterable[str], prices: Iterable[float], revenue: float) -> None:
        """Offer these items alone, at prices that earn `revenue` by their LP.

        That revenue counts towards every later bound, even if the evaluator finds less.
        """
        self._promised = max(self._promised, revenue)
        offered = {item: max(0.0, price) for item, price in zip(items, prices, strict=True)}
        game = self._run.game
        expected = 0.0 if game.rules.names else revenue * self._demand
        self._run.offer(game.fit(offered), expected)

    def bound(self, revenue: float) -> None:
        """State that no set earns more than `revenue`, apart from those that are known."""
        # Under a tick, a payment is a whole number of ticks too.
        most = highest_price(max(revenue, self.known()), self._run.game.rules.tick)
        self._run.bound(most * self._demand)

    def tighten(self, bound: float, refute: Callable[[float], int | None]) -> None:
        """Lower a bound in rounds, as `plugins.prove_in_rounds` does, until it meets what is known.

        Args:
            bound: A true bound to start from.
            refute: Prices every set that may earn more than a target. It returns the work that
                this took, or None if it was stopped.
        """

        def refute_in_all(revenue: float) -> int | None:
            target = revenue / self._demand
            work = refute(target)
            if work is None:
                return None
            self.bound(target)
            if target <= self.known():
                return None  # Nothing is left to prove, though the rules may keep the gap open.
            return work

        self.bound(bound)
        plugins.prove_in_rounds(self._run, bound * self._demand, refute_in_all)
