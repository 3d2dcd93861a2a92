"""The system optimum: the flows with the least travel time, which no tolls can beat.

They are the equilibrium in which each traveller also bears the delay that it causes the others,
and the potential of that is the travel time (Beckmann, McGuire and Winsten, "Studies in the
Economics of Transportation", 1956). It costs one equilibrium.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from stackelberg.plugins import abandoned
from stackelberg_congestion._assignment.solver import Solver
from stackelberg_congestion._bounds.potential import least_potential


class SystemOptimum(NamedTuple):
    """The best flows that were found, for trips that all travel.

    Attributes:
        bound: No flows take less time than this.
        travel_time: The time that these flows take. It is infinite if none were found.
        solver: It holds the flows.
    """

    bound: float
    travel_time: float
    solver: Solver


def system_optimum(traffic: Solver, stopped: Callable[[], bool] = abandoned) -> SystemOptimum:
    """Return the system optimum. Zones and closed links hold, but no tolls and no budgets.

    Args:
        traffic: Any solver of the traffic. It is left as it is.
        stopped: Says whether to give up.
    """
    roads = traffic.roads._replace(fixed_toll=np.zeros_like(traffic.roads.fixed_toll))
    demand = traffic.demand._replace(budget=np.full_like(traffic.demand.budget, np.inf))
    solver = Solver(roads, traffic.own_curves, demand)
    solver.set_curves(traffic.own_curves.marginal())
    least = least_potential(solver, np.zeros(roads.item_count), stopped=stopped)
    return SystemOptimum(least.low, least.high, solver)


def least_travel_time(traffic: Solver) -> float:
    """Return a lower bound on the travel time at any tolls. It is 0 if trips may stay home."""
    if np.isfinite(traffic.demand.budget).any():
        return 0.0
    return system_optimum(traffic).bound
