"""Bracket the least value of Beckmann's potential, from flows that have not quite settled.

The potential is convex in the flows. So its least value lies between that of any flows, and that
less their excess: what the travellers bear above their cheapest routes.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats
from stackelberg.plugins import abandoned
from stackelberg.tolerances import NOISE
from stackelberg_congestion._assignment.solver import Solver

_LARGE = 100_000
"""A network is large if its shortest-path trees have more arcs than this to visit in all."""

# The relative gaps for a bound. They are far below the least gap at which a solve may stop, and on
# a large network below its default gap.
_SMALL_GAP = 1e-10
_LARGE_GAP = 1e-6

_MOST_ROUNDS = 60
"""Traffic settles in 10 to 30 rounds. Where it is far slower, a weaker bound will do."""


class Bracket(NamedTuple):
    """Two numbers between which the least potential lies."""

    low: float
    high: float


def least_potential(
    solver: Solver,
    tolls: Floats,
    weights: Floats | None = None,
    *,
    gap: float | None = None,
    stopped: Callable[[], bool] = abandoned,
) -> Bracket:
    """Settle a solver, and bracket its least potential. Without an answer that is 0 to infinity.

    Args:
        solver: It starts from its last flows.
        tolls: The toll of each item.
        weights: As for `Solver.settle`.
        gap: The relative gap to aim for. The default suits the size of the network.
        stopped: Says whether to give up.
    """
    if gap is None:
        gap = _LARGE_GAP if solver.round_size() > _LARGE else _SMALL_GAP
    solver.settle(tolls, gap, stopped, weights=weights, rounds=_MOST_ROUNDS)
    if math.isinf(solver.excess):
        return Bracket(0.0, math.inf)
    potential = solver.potential()
    return Bracket(max(0.0, potential * (1 - NOISE) - solver.excess), potential * (1 + NOISE))


def most_excess(solver: Solver, gap: float, potential: float) -> float:
    """Return the most excess of any flows that count as settled.

    Args:
        solver: Any solver of the traffic.
        gap: The relative gap at which flows count as settled.
        potential: An upper bound on the least potential at their tolls.
    """
    # The excess is at most `gap` times the travel time. An arc's part of that is at most
    # `power + 1` times its part of the potential, which is at most the least one plus the excess.
    curves = solver.own_curves
    share = gap * (1 + float(curves.power.max(initial=0.0)))
    if share < 1 and potential < math.inf:
        return potential * share / (1 - share)
    everybody = np.full(len(curves.free), solver.demand.volume.sum())
    return gap * float(everybody @ curves.times(everybody))
