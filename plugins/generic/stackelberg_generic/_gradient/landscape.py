"""The revenue at any levels, and the record of the best allowed ones.

Every method of the search asks here. So none of them has to look at the clock, or to hand in
prices: a question raises `StoppedError` once the run has stopped, and the record is offered to the
run as it improves.
"""

import math
import time
from typing import NamedTuple

import numpy as np

from stackelberg import LeaderError, Option, Run, UnprovenResponseError, plugins
from stackelberg.arrays import Floats
from stackelberg.tolerances import NOISE, PRECISION
from stackelberg_generic._gradient.demand import Demand, Sales

# An offer evaluates every follower. The next waits for these seconds, and for this many times as
# long as the last one took.
_OFFER_SECONDS = 0.5
_OFFER_PAUSES = 10

_DIFFERENCE = 1e-6
"""The share by which prices rise for a gradient. It moves a peak by about half as much."""

_RESERVE = 4
"""Once the time left is that of this many answers or offers, every gain is offered at once."""

_ROUNDING_INTERVAL = 10
"""Under a tick, a climb that beats the record is rounded to the grid once in this many answers."""


class StoppedError(Exception):
    """The run has stopped, so the followers are asked no more."""


class Point(NamedTuple):
    """Some levels, and the followers' answer to them.

    Attributes:
        levels: The level of each group.
        prices: The price of each item.
        quantities: The units that are sold of each item.
        cost: What the followers bear besides prices. It is NaN if one of them gave up.
        revenue: What they pay.
        choices: The choice of each follower who picks options.
    """

    levels: Floats
    prices: Floats
    quantities: Floats
    cost: float
    revenue: float
    choices: list[Option]


def higher(first: Point, second: Point) -> Point:
    """Return the point that earns more, or the first if they differ only by rounding."""
    return second if second.revenue > first.revenue * (1 + NOISE) else first


class Landscape:
    """The revenue of a run's game as a function of the levels.

    Where a follower gives up on its response, it is as if nothing were sold.

    Args:
        run: The leader's run.
        timed: Whether the moments of offers may depend on the clock.

    Attributes:
        region: The allowed levels.
        demand: The followers.
        lowest: The point of the lowest prices.
        best: The best point so far that keeps every rule.
    """

    def __init__(self, run: Run, timed: bool) -> None:
        self.region = plugins.PriceRegion(run.game)
        self.demand = Demand(run)
        self._run = run
        self._timed = timed
        self._has_reported = False
        self._answers_since_rounding = 0
        self._answer_seconds = 0.0
        self._offer_seconds = 0.0
        self._offered_at = time.monotonic()
        self._offered_revenue = run.best.revenue
        self.lowest = self._answer(np.zeros(self.region.size))
        self.best = self.lowest

    def at(self, levels: Floats) -> Point:
        """Return the point at levels between 0 and the highest, and record it if it is the best."""
        point = self._answer(levels)
        self._answers_since_rounding += 1
        if higher(self.best, point) is point and self.region.keeps_relations(levels):
            if self.region.is_on_grid(levels):
                self.best = point
            elif self._answers_since_rounding >= _ROUNDING_INTERVAL:
                self._answers_since_rounding = 0
                self.best = higher(self.best, self._answer(self.region.fit_to_grid(levels)))
        if self._is_time_to_offer():
            self.offer_best()
        return point

    def revenue(self, levels: Floats) -> float:
        """Return the revenue of the point `at` these levels."""
        return self.at(levels).revenue

    def sales(self, prices: Floats, held: Sales | None = None) -> Sales:
        """Return all sales at any prices. Those to followers who pick options may be `held`."""
        return self._ask(prices, held)[0]

    def gradient(self, prices: Floats, quantities: Floats, held: Sales | None = None) -> Floats:
        """Return the revenue's gradient in the levels, given the `sales` at these prices.

        Quantities x(p) that minimise a convex cost plus the bill are the gradient of a concave
        function, so their Jacobian J is symmetric. The gradient of p·x is then x + Jp, and Jp is
        the change in x as all prices rise by one share: one response, for any number of items.
        """
        raised = self.sales(prices * (1 + _DIFFERENCE), held).quantities
        return self.region.per_level(quantities + (raised - quantities) / _DIFFERENCE)

    def offer_best(self) -> None:
        """Offer the best point to the run, unless that has as much already.

        Items that nobody buys are withdrawn, if the rules allow it and nothing is lost.
        """
        best = self.best
        if best.revenue <= self._offered_revenue * (1 + NOISE):
            return
        self._offered_revenue = best.revenue
        is_unsold = best.quantities * best.prices <= NOISE * best.revenue
        is_unsold &= best.quantities <= NOISE * best.quantities.max()
        withdrawn = is_unsold & self.region.is_optional
        expected = best.revenue * (1 - PRECISION)
        earned = self._offer(np.where(withdrawn, math.inf, best.prices), expected)
        if earned < expected and withdrawn.any():
            self._offer(best.prices, expected)

    def _is_time_to_offer(self) -> bool:
        if self._run.remaining() < _RESERVE * max(self._answer_seconds, self._offer_seconds):
            return True
        pause = max(_OFFER_SECONDS, _OFFER_PAUSES * self._offer_seconds)
        return self._timed and time.monotonic() > self._offered_at + pause

    def _answer(self, levels: Floats) -> Point:
        prices = self.region.prices(levels)
        sales, choices = self._ask(prices, None)
        revenue = float(prices @ sales.quantities)
        return Point(levels, prices, sales.quantities, sales.cost, revenue, choices)

    def _ask(self, prices: Floats, held: Sales | None) -> tuple[Sales, list[Option]]:
        if self._run.stopped():
            raise StoppedError
        began = time.monotonic()
        choices = []
        try:
            sales = self.demand.bought(prices)
            if self.demand.has_options:
                if held is None:
                    choices = self.demand.choices(prices)
                    held = self.demand.picked(choices)
                sales = Sales(sales.quantities + held.quantities, sales.cost + held.cost)
        except UnprovenResponseError as error:
            self._report_giving_up(error)
            return Sales(np.zeros(len(prices)), math.nan), []
        self._answer_seconds = time.monotonic() - began
        return sales, choices

    def _offer(self, prices: Floats, expected: float) -> float:
        """Offer prices, which the run lowers a little if rounding has cost them a tie."""
        game = self._run.game
        began = time.monotonic()
        fitted = game.fit(dict(zip(game.items, prices.tolist(), strict=True)))
        earned = 0.0
        try:
            earned = self._run.offer(fitted, expected).revenue
        except UnprovenResponseError as error:
            self._report_giving_up(error)
        self._offered_at = time.monotonic()
        self._offer_seconds = self._offered_at - began
        return earned

    def _report_giving_up(self, error: UnprovenResponseError) -> None:
        if not self._has_reported:
            self._has_reported = True
            self._run.report_failure(LeaderError(f"the search passed over some prices: {error}"))
