"""The loss that the search minimises, and a smoothing of it by the value function.

The loss is the travel time, or the revenue negated. It has kinks wherever a route comes into use,
and plateaus wherever a toll moves nobody. Let V(p) be the least of Beckmann's potential at tolls p,
and W(p) the least of the potential plus s times the loss. Then (W - V) / s tends to the loss as the
weight s shrinks. It is the loss of *helpful* flows, which may stray from the *selfish* ones of the
equilibrium at a penalty of 1 / s for each unit of potential. The bilevel problem is stated with V
by Meng, Yang and Bell, "An equivalent continuously differentiable model and a locally convergent
algorithm for the continuous network design problem", 2001.

The *smoothing* is that weight as a number without a unit.

Both V and W are equilibria, and the gradient of each is its flows on the tolled links, weighted as
its classes weigh tolls. So a value and a whole gradient cost two equilibria, whatever the classes.

- For travel time, W has delay curves between the true and the marginal ones. As the smoothing
  grows, its flows near the system optimum, and the smoothed loss becomes convex.
- For revenue, W only makes tolls weigh less. V makes them weigh as much more, so that the smoothed
  revenue is an average over tolls on both sides of p.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple, NoReturn

import numpy as np

from stackelberg.arrays import Floats
from stackelberg.plugins import PriceRegion
from stackelberg.tolerances import TIE
from stackelberg_congestion._assignment.curves import Curves
from stackelberg_congestion._assignment.solver import Solver

_GAP_PER_SMOOTHING = 3e-5
"""The smoothed loss divides the potentials' error by the smoothing, so their gap follows that."""

_MOST_ROUNDS = 200
"""Tolls at which traffic has not settled after so many rounds are given up."""

_DEEPEST_DISCOUNT = 0.9
"""For revenue, W takes at most this share off the weight that any class gives to tolls."""

_FLAT = 1e-9
"""A difference of two flows below this share of their sum is taken for rounding."""


class UnsettledError(Exception):
    """The traffic did not settle at some tolls, or the run stopped first."""


class Point(NamedTuple):
    """Levels that keep every rule, and their loss."""

    levels: Floats
    loss: float


class _Penalty(NamedTuple):
    """What sets W apart from V.

    Attributes:
        weight: W has the loss times this.
        curves: The delay curves of W.
        selfish_weights: How each routing class weighs our tolls in V.
        helpful_weights: Likewise in W.
    """

    weight: float
    curves: Curves
    selfish_weights: Floats
    helpful_weights: Floats


class Landscape:
    """The loss as a function of the levels of a `PriceRegion`, for one thread.

    Args:
        traffic: A solver with the items of the region. The landscape moves its flows.
        region: The allowed prices.
        is_travel_time: Whether the loss is the travel time, and not the revenue negated.
        gap: The relative gap to which the loss is measured.
        stopped: Says whether to give up an equilibrium.

    Attributes:
        work: The rounds that its solvers have taken: a measure of time that repeats exactly.
    """

    def __init__(
        self,
        traffic: Solver,
        region: PriceRegion,
        is_travel_time: bool,
        gap: float,
        stopped: Callable[[], bool],
    ) -> None:
        self.region = region
        self.is_travel_time = is_travel_time
        self.work = 0
        self._gap = gap
        self._stopped = stopped
        self._selfish = traffic  # It finds V, and the loss itself.
        demand = traffic.demand
        paying = demand.volume * (demand.toll_factor > 0)
        self._usual_value = float(np.average(demand.value_of_time, weights=paying))
        self._highest_value = float(demand.value_of_time[paying > 0].max())

    @cached_property
    def _helpful(self) -> Solver:
        """The solver that finds W. It takes no memory until a gradient is asked for."""
        return self._selfish.copy()

    def loss(self, levels: Floats, gap: float = 0.0) -> float:
        """Return the loss, or infinity if the traffic does not settle. A `gap` may loosen it."""
        prices = self.region.prices(levels)
        try:
            self._settle(self._selfish, prices * (1 - TIE), None, max(gap, self._gap))
        except UnsettledError:
            return math.inf
        if self.is_travel_time:
            return self._selfish.travel_time()
        return -float(prices @ self._selfish.quantities())

    def point(self, levels: Floats) -> Point:
        """Return levels with their loss."""
        return Point(levels, self.loss(levels))

    def worth(self, levels: Floats) -> float:
        """Return the loss negated, for methods that maximise."""
        return -self.loss(levels)

    def on_grid(self, levels: Floats) -> Point:
        """Return the point of some levels, after the best rounding to ticks if there are any."""
        if self.region.tick:
            levels = self.region.best_rounding(levels, self.worth)
        return self.point(levels)

    def smoothed(self, levels: Floats, smoothing: float) -> tuple[float, Floats]:
        """Return the smoothed loss and its gradient.

        Raises:
            UnsettledError: The traffic did not settle.
        """
        penalty = self._impose(smoothing)
        prices = self.region.prices(levels)
        gap = _GAP_PER_SMOOTHING * min(smoothing, 1.0)
        self._settle(self._selfish, prices, penalty.selfish_weights, gap)
        self._settle(self._helpful, prices, penalty.helpful_weights, gap)
        difference = self._helpful.potential() - self._selfish.potential()
        return difference / penalty.weight, self._gradient(penalty)

    def rough_gradient(self, levels: Floats, smoothing: float) -> Floats:
        """Return the smoothed gradient after one round of each equilibrium, from their last flows.

        Raises:
            UnsettledError: The run has stopped, or the times are too large to compute.
        """
        penalty = self._impose(smoothing)
        prices = self.region.prices(levels)
        self._advance(self._selfish, prices, penalty.selfish_weights)
        self._advance(self._helpful, prices, penalty.helpful_weights)
        return self._gradient(penalty)

    def _impose(self, smoothing: float) -> _Penalty:
        """Return the penalty of a smoothing, and give its curves to the solver of W."""
        curves = self._selfish.own_curves
        weights = self._selfish.demand.class_weight
        if self.is_travel_time:
            # The travel time is the potential of the marginal curves, which are added to the true.
            rise = curves.rise + smoothing * curves.marginal().rise
            curves = curves._replace(free=(1 + smoothing) * curves.free, rise=rise)
            penalty = _Penalty(smoothing, curves, weights, weights)
        else:
            factors = self._selfish.demand.class_factor
            weight = smoothing / self._usual_value
            down = min(weight / 2, _DEEPEST_DISCOUNT / self._highest_value)
            up = weight - down
            penalty = _Penalty(weight, curves, weights + up * factors, weights - down * factors)
        self._helpful.set_curves(penalty.curves)
        return penalty

    def _gradient(self, penalty: _Penalty) -> Floats:
        helpful = self._helpful.quantities(penalty.helpful_weights)
        selfish = self._selfish.quantities(penalty.selfish_weights)
        difference = helpful - selfish
        difference[np.abs(difference) <= _FLAT * (helpful + selfish)] = 0.0
        return self.region.per_level(difference / penalty.weight)

    def _settle(self, solver: Solver, prices: Floats, weights: Floats | None, gap: float) -> None:
        is_settled = solver.settle(prices, gap, self._stopped, weights=weights, rounds=_MOST_ROUNDS)
        self.work += solver.rounds + 1
        if not is_settled:
            self._give_up(solver)

    def _advance(self, solver: Solver, prices: Floats, weights: Floats) -> None:
        self.work += 1
        if not solver.advance(prices, self._stopped, weights):
            self._give_up(solver)

    def _give_up(self, solver: Solver) -> NoReturn:
        if not np.isfinite(solver.time).all():
            solver.reset()  # Flows that have overflowed are no start for other tolls.
        raise UnsettledError
