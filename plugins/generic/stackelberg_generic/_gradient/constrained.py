"""Climb to the nearest peak under linear rows: the relations, and the thresholds of followers.

The method is scipy's SLSQP (Kraft, "A Software Package for Sequential Quadratic Programming",
1988). A step costs two responses, and time that is cubic in the number of groups.

A follower who picks options adds steps to the revenue. So it is held to its choice, which makes its
payment linear, and rows keep that choice its cheapest. The rows are generated from its responses.
The peak then lies exactly on its threshold, if that is what stops a price from rising.
"""

import math

import numpy as np
from scipy import optimize

from stackelberg.arrays import Floats
from stackelberg_generic._gradient.demand import Sales
from stackelberg_generic._gradient.ladder import Ladder
from stackelberg_generic._gradient.landscape import Landscape, Point, higher

MOST_GROUPS = 400
"""With more groups a step takes tenths of a second, and the other methods do better."""

_FIRST_STEP = 0.1
"""The first step changes prices by about this share, which seldom leaves the peak's slopes."""

_LEAST_SHARE = 0.03
"""In scaling the variables, no group counts for less than this share of the average revenue."""

_MOST_STEPS = 100
"""The most steps of one climb. A smooth peak takes 10 to 60."""

_STRICTNESS = 0.01
"""SLSQP ends at its first slow step, which may come early. So it gets this share of a tolerance."""

_MOST_ROUNDS = 20
"""The most rounds of generating rows for the followers who pick options."""


def climb(landscape: Landscape, ladder: Ladder, start: Point, tolerance: float) -> Point:
    """Climb from a point that earns something, until a step gains only the share `tolerance`.

    The followers who pick options keep their choices.
    """
    region = landscape.region
    demand = landscape.demand
    problem = _ScaledProblem(landscape, ladder, start, demand.picked(start.choices))
    # For the items of a choice and of a rival option, the most by which the first may be dearer.
    premiums: dict[tuple[tuple[str, ...], tuple[str, ...]], float] = {}
    best = start
    for _ in range(_MOST_ROUNDS):
        rows = [region.rows.toarray()]
        limits = [region.limits]
        for (chosen, rival), premium in premiums.items():
            difference = demand.indicator(chosen) - demand.indicator(rival)
            rows.append(region.per_level(difference))
            limits.append(premium - difference @ landscape.lowest.prices)
        end = landscape.at(problem.solve(np.vstack(rows), np.hstack(limits), tolerance))
        best = higher(best, end)

        known = premiums.copy()
        for before, now in zip(start.choices, end.choices, strict=False):  # None, if one gave up.
            if before.items != now.items:
                pair = (before.items, now.items)
                premiums[pair] = min(now.cost - before.cost, premiums.get(pair, math.inf))
        if premiums == known:
            break
    return best


class _ScaledProblem:
    """The loss that scipy minimises, in variables of about equal curvature.

    The curvature in a price is roughly its units over that price. So each level is measured in its
    magnitude over the root of its share of the revenue, and from its value at the start.
    """

    def __init__(self, landscape: Landscape, ladder: Ladder, start: Point, held: Sales) -> None:
        region = landscape.region
        self._landscape = landscape
        self._start = start
        self._held = held
        magnitudes = ladder.magnitudes(start.levels)
        shares = magnitudes * region.per_level(start.quantities) / start.revenue
        shares = np.maximum(shares, _LEAST_SHARE / region.size)
        self._unit = _FIRST_STEP * magnitudes / np.sqrt(shares)
        self._money = _FIRST_STEP * start.revenue
        self._ceilings = np.maximum(ladder.reach, start.levels)

    def solve(self, rows: Floats, limits: Floats, tolerance: float) -> Floats:
        """Return the levels of the peak under `rows @ levels <= limits`."""
        start = self._start.levels
        scaled = rows * self._unit
        norms = np.linalg.norm(scaled, axis=1)
        norms[norms == 0] = 1.0
        scaled /= norms[:, None]
        slack = np.maximum(limits - rows @ start, 0.0) / norms
        kept = {"type": "ineq", "fun": lambda x: slack - scaled @ x, "jac": lambda _: -scaled}
        end = optimize.minimize(
            self._loss,
            np.zeros(len(start)),
            jac=True,
            method="SLSQP",
            bounds=optimize.Bounds(-start / self._unit, (self._ceilings - start) / self._unit),
            constraints=[kept] if len(rows) else [],
            options={"maxiter": _MOST_STEPS, "ftol": _STRICTNESS * tolerance},
        )
        return self._landscape.region.fit(self._levels(end.x))

    def _levels(self, variables: Floats) -> Floats:
        levels = self._start.levels + self._unit * variables
        return np.minimum(np.maximum(levels, 0.0), self._ceilings)

    def _loss(self, variables: Floats) -> tuple[float, Floats]:
        """Return the negated revenue and its gradient."""
        landscape = self._landscape
        levels = self._levels(variables)
        prices = landscape.region.prices(levels)
        if landscape.demand.has_options:
            quantities = landscape.sales(prices, self._held).quantities
        else:
            quantities = landscape.at(levels).quantities  # It is recorded, in case time runs out.
        gradient = landscape.gradient(prices, quantities, self._held)
        return -float(prices @ quantities) / self._money, -gradient * self._unit / self._money
