"""A lower bound on the loss over a box of tolls, by Lagrangian relaxation of the equilibrium.

The loss L is the travel time T, or the revenue negated. Let F(x, p) be the potential of flows x at
tolls p, and y any flows, such as the equilibrium at the centre of the box. Flows x that have
settled to a relative gap g have F(x, p) - g * T(x) <= F(y, p). For any weight s > 0, therefore,

    L(x, p)  >=  (min over flows z of [F(z, p) - g * T(z) + s * L(z, p)]  -  F(y, p)) / s.

The minimum is the potential of another equilibrium: with delay curves nearer the marginal ones, or
with tolls that weigh less. It is concave in p, and F(y, p) is linear. So the right side is least at
a corner of the box, and a bound costs one equilibrium for each corner.

On a box of width w the bound is off by about s + w² / s, so the best weight shrinks with the box.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from stackelberg.arrays import Floats
from stackelberg.tolerances import TIE
from stackelberg_congestion._assignment.solver import Solver
from stackelberg_congestion._bounds.potential import least_potential

_GAP_PER_WEIGHT = 1e-7
"""The bound divides the error of each equilibrium by the weight, so their gap follows it."""

_LEAST_GAP = 1e-12


class Tangent(NamedTuple):
    """The potential of the equilibrium at some tolls, as a linear function of any tolls.

    Attributes:
        intercept: Its value at no tolls.
        slopes: Its slope in each toll.
        loss: The loss of that equilibrium.
    """

    intercept: float
    slopes: Floats
    loss: float


class BoxBounds:
    """Bounds for one traffic and one objective. A weight is above 0 and at most 1.

    Args:
        traffic: Any solver of traffic of which some pays tolls. It is left as it is.
        is_travel_time: Whether the loss is the travel time, and not the revenue negated.
        gap: The relative gap at which the traffic counts as settled.
        stopped: Says whether to give up an equilibrium.

    Attributes:
        equilibria: How many have been solved so far.
    """

    def __init__(
        self, traffic: Solver, is_travel_time: bool, gap: float, stopped: Callable[[], bool]
    ) -> None:
        self.equilibria = 0
        self._is_travel_time = is_travel_time
        self._gap = gap
        self._stopped = stopped
        self._selfish = traffic.copy()
        self._relaxed = traffic.copy()
        demand = traffic.demand
        self._dearest_time = float(demand.value_of_time[demand.weight > 0].max())

    def tangent(self, tolls: Floats, weight: float) -> Tangent | None:
        """Return the tangent at some tolls, exact enough for a weight, or None if unsettled."""
        solver = self._selfish
        felt = tolls * (1 - TIE)
        self.equilibria += 1
        potential = least_potential(solver, felt, gap=_gap_for(weight), stopped=self._stopped).high
        if math.isinf(potential):
            return None
        slopes = solver.quantities(solver.demand.class_weight)
        loss = solver.travel_time() if self._is_travel_time else -(tolls @ solver.quantities())
        return Tangent(float(potential - felt @ slopes), slopes, float(loss))

    def least_loss(self, corner: Floats, tangent: Tangent, weight: float) -> float:
        """Return a corner's bound. The least of all, by one tangent and weight, holds in a box."""
        solver = self._relaxed
        gap = _gap_for(weight)
        class_weights = solver.demand.class_weight
        time_weight = -self._gap
        if self._is_travel_time:
            loss_weight = weight
            time_weight += weight
        else:
            discount = weight / self._dearest_time  # Then no class weighs tolls below zero.
            class_weights = (class_weights - discount * solver.demand.class_factor).clip(min=0.0)
            loss_weight = discount * (1 - TIE)  # Travellers pay a little more than they feel.

        curves = solver.own_curves
        steepening = 1 + time_weight * (curves.power + 1)
        if steepening.min() < 0:
            return -math.inf  # The gap is so loose that the minimum is not a convex problem.
        free = curves.free * (1 + time_weight)
        solver.set_curves(curves._replace(free=free, rise=curves.rise * steepening))

        felt = corner * (1 - TIE)
        self.equilibria += 1
        relaxed = least_potential(solver, felt, class_weights, gap=gap, stopped=self._stopped).low
        return float(relaxed - tangent.intercept - felt @ tangent.slopes) / loss_weight


def _gap_for(weight: float) -> float:
    return max(_LEAST_GAP, _GAP_PER_WEIGHT * weight)
