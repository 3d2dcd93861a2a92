"""Converge on the nearest peak by a quasi-Newton method, with gradients from two responses.

Quantities x(p) that minimise a convex cost plus the bill are the gradient of a concave function, so
their Jacobian J is symmetric. The gradient of the revenue p·x is then x + Jp, and Jp is the change
in x as all prices rise by one small share. That is one more response, for any number of items.

Within limits on single prices the method is L-BFGS-B (Byrd, Lu, Nocedal and Zhu, "A Limited Memory
Algorithm for Bound Constrained Optimization", 1995). Under linear rows it is SLSQP (Kraft, "A
Software Package for Sequential Quadratic Programming", 1988), whose step is cubic in the groups.

A follower who picks options adds steps to the revenue. So it is held to its choice, which makes its
payment linear, and rows keep that choice its cheapest. The rows are generated from its responses.
The peak then lies exactly on its threshold, if that is what stops a price from rising.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import optimize

from stackelberg.arrays import Flags, Floats
from stackelberg.tolerances import NOISE, SOLVER
from stackelberg_generic._gradient.demand import Sales
from stackelberg_generic._gradient.ladder import Ladder
from stackelberg_generic._gradient.landscape import Landscape, Point, higher

_DIFFERENCE = 1e-6
"""The share by which prices rise for a gradient. It moves the peak by about half as much."""

_FIRST_STEP = 0.1
"""The first step changes prices by about this share, which seldom leaves the peak's slopes."""

_LEAST_SHARE = 1e-3
"""In scaling the variables, no group counts for less than this share of the average revenue."""

_MOST_STEPS = 150
"""The most steps of one ascent. A smooth peak takes 10 to 50."""

_MOST_TRIALS = 8
"""The most trials of one line search. One that needs more has met a kink."""

_LEVEL_SLOPE = 0.03
"""A peak is smooth if its scaled slope is below this. At a kink the slope is of the order of 1."""

_MOST_GROUPS_UNDER_ROWS = 400
"""With more groups a step of SLSQP takes tenths of a second, and the other methods do better."""

_MOST_ROUNDS = 20
"""The most rounds of generating rows for the followers who pick options."""

ROUGH = 1e-7
"""A tolerance that is enough to tell peaks apart: a step that gains less than this share ends."""

TIGHT = 1e-13
"""A tolerance that gives prices to about six digits."""


class Peak(NamedTuple):
    """The end of an ascent.

    Attributes:
        point: The best point that it found. It keeps all rules but the tick.
        is_smooth: Whether it converged. If not, a kink, a step or noise has stopped it.
    """

    point: Point
    is_smooth: bool


def ascend(landscape: Landscape, ladder: Ladder, start: Point, tolerance: float) -> Peak:
    """Climb from a point that keeps all rules but the tick, until steps gain only `tolerance`."""
    region = landscape.region
    has_options = landscape.demand.has_options
    has_rows = has_options or len(region.limits) > 0
    is_flat = start.revenue <= NOISE * landscape.best.revenue
    if is_flat or (has_rows and region.size > _MOST_GROUPS_UNDER_ROWS):
        return Peak(start, False)
    if has_options:
        return Peak(_ascend_to_thresholds(landscape, ladder, start, tolerance), False)
    problem = _ScaledProblem(landscape, ladder, start, None)
    levels, is_smooth = problem.solve(region.rows.toarray(), region.limits, tolerance)
    return Peak(higher(start, landscape.at(levels)), is_smooth)


def _ascend_to_thresholds(
    landscape: Landscape, ladder: Ladder, start: Point, tolerance: float
) -> Point:
    """Climb as far as the followers who pick options keep their choices."""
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
        levels, _ = problem.solve(np.vstack(rows), np.hstack(limits), tolerance)
        end = landscape.at(levels)
        best = higher(best, end)

        known = premiums.copy()
        for before, now in zip(start.choices, end.choices, strict=False):  # It may have none.
            if before.items != now.items:
                pair = (before.items, now.items)
                premiums[pair] = min(now.cost - before.cost, premiums.get(pair, np.inf))
        if premiums == known:
            break
    return best


class _ScaledProblem:
    """The loss that scipy minimises, in variables of about equal curvature.

    The curvature in a price is roughly its units over that price. So each level is measured in its
    magnitude over the root of its share of the revenue, and from its value at the start.
    """

    def __init__(
        self, landscape: Landscape, ladder: Ladder, start: Point, held: Sales | None
    ) -> None:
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

    def solve(self, rows: Floats, limits: Floats, tolerance: float) -> tuple[Floats, bool]:
        """Return the peak's levels under `rows @ levels <= limits`, and whether it is smooth."""
        start = self._start.levels
        bounds = optimize.Bounds(-start / self._unit, (self._ceilings - start) / self._unit)
        if np.array_equal(bounds.lb, bounds.ub):
            return start, True
        scaled = rows * self._unit
        norms = np.linalg.norm(scaled, axis=1)
        norms[norms == 0] = 1.0
        scaled /= norms[:, None]
        slack = np.maximum(limits - rows @ start, 0.0) / norms
        minimize = partial(optimize.minimize, self._loss, 0 * start, jac=True, bounds=bounds)
        if len(rows):
            kept = {"type": "ineq", "fun": lambda x: slack - scaled @ x, "jac": lambda _: -scaled}
            options = {"maxiter": _MOST_STEPS, "ftol": tolerance}
            end = minimize(method="SLSQP", constraints=kept, options=options)
        else:
            options = {"maxiter": _MOST_STEPS, "ftol": tolerance, "maxls": _MOST_TRIALS}
            end = minimize(method="L-BFGS-B", options=options | {"gtol": tolerance**0.5})
        binding = scaled[slack - scaled @ end.x < SOLVER]
        slope = _free_slope(
            -end.jac, binding, end.x < bounds.lb + SOLVER, end.x > bounds.ub - SOLVER
        )
        return self._landscape.region.fit(self._levels(end.x)), slope < _LEVEL_SLOPE

    def _levels(self, variables: Floats) -> Floats:
        levels = self._start.levels + self._unit * variables
        return np.minimum(np.maximum(levels, 0.0), self._ceilings)

    def _loss(self, variables: Floats) -> tuple[float, Floats]:
        """Return the negated revenue and its gradient."""
        landscape = self._landscape
        levels = self._levels(variables)
        prices = landscape.region.prices(levels)
        if self._held is None:
            quantities = landscape.at(levels).quantities
        else:
            quantities = landscape.sales(prices, self._held).quantities
        raised = landscape.sales(prices * (1 + _DIFFERENCE), self._held).quantities
        gradient = landscape.region.per_level(quantities + (raised - quantities) / _DIFFERENCE)
        return -float(prices @ quantities) / self._money, -gradient * self._unit / self._money


def _free_slope(gradient: Floats, binding: Floats, at_lowest: Flags, at_highest: Flags) -> float:
    """Return the length of the part of a gradient that no binding row or limit holds back."""
    if not len(binding):
        is_held = (at_lowest & (gradient < 0)) | (at_highest & (gradient > 0))
        return float(np.linalg.norm(gradient[~is_held]))
    axes = np.eye(len(gradient))
    normals = np.vstack([binding, -axes[at_lowest], axes[at_highest]])
    pushes = optimize.lsq_linear(normals.T, gradient, bounds=(0.0, np.inf), method="bvls")
    return float(np.linalg.norm(pushes.fun))
