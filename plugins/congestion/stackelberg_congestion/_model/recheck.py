"""Check settled flows without the solver's shortest paths, before any figure is reported from them.

The searches use the same solver as the evaluator, so a fault in it would mislead both alike. Here
scipy finds the cheapest routes anew. Flows pass if they carry the demand, and cost all travellers
together no more than those routes do, but for the gap. It takes one tree for each origin and class.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from stackelberg.arrays import Floats
from stackelberg.tolerances import NOISE, TIE
from stackelberg_congestion._assignment.arrays import Roads
from stackelberg_congestion._assignment.solver import Solver

_ARCS_PER_CALL = 500_000
"""scipy gets trees with this many arcs in all at a time, which takes some tens of milliseconds."""


def fault_in(solver: Solver, tolls: Floats, gap: float, stopped: Callable[[], bool]) -> str | None:
    """Say why a solver's flows are not known to be an equilibrium, or return None if they are one.

    Args:
        solver: It has settled, by its own curves.
        tolls: The toll of each item, as the travellers have felt it.
        gap: The relative gap that it claims to have reached.
        stopped: Says whether to give up.
    """
    roads = solver.roads
    demand = solver.demand
    at_home = solver.at_home()
    if _imbalance(solver, demand.volume - at_home) > TIE * demand.volume.sum():
        return "its flows do not carry the demand"

    times = solver.own_curves.times(solver.flow)
    charges = np.append(tolls, 0.0)[roads.item] + roads.fixed_toll  # Position -1 has no item.
    least_costs = _least_costs(solver, times, charges, stopped)
    if least_costs is None:
        return "the solve ended before the flows were checked"
    travel_time = float(solver.flow @ times)
    borne = (
        travel_time
        + _total(solver.flows_of(demand.weight), charges)
        + _total(at_home, demand.budget)
    )
    excess = borne - _total(demand.volume, least_costs)
    if not (math.isfinite(excess) and abs(excess) <= gap * travel_time + NOISE * borne):
        return f"the cost of its routes is off that of the cheapest ones by {excess:.3g}"
    return None


def _imbalance(solver: Solver, travellers: Floats) -> float:
    """Return the most by which the flow into some node and the flow out of it miss the trips."""
    roads = solver.roads
    surplus = np.zeros(roads.node_count)
    np.add.at(surplus, roads.head, solver.flow)
    np.subtract.at(surplus, roads.tail, solver.flow)
    np.add.at(surplus, solver.demand.origin, travellers)
    np.subtract.at(surplus, solver.demand.destination, travellers)
    return float(np.abs(surplus).max(initial=0.0))


def _least_costs(
    solver: Solver, times: Floats, charges: Floats, stopped: Callable[[], bool]
) -> Floats | None:
    """Return the cost of each trip's cheapest route, or its budget if that is less."""
    demand = solver.demand
    graph = _Graph(solver.roads)
    is_offered = np.isfinite(charges)
    first_trips = demand.tree_start[:-1]
    trees_per_call = 1 + _ARCS_PER_CALL // (1 + len(times))
    least_costs = np.zeros(len(demand.volume))
    for routing, weight in enumerate(demand.class_weight):
        costs = times + weight * np.where(is_offered, charges, 0.0)
        costs[~is_offered] = math.inf
        begin, end = demand.closed_start[routing : routing + 2]
        costs[demand.closed[begin:end]] = math.inf
        matrix = graph.matrix(costs)
        trees = np.flatnonzero(demand.routing[first_trips] == routing)
        for done in range(0, len(trees), trees_per_call):
            if stopped():
                return None
            batch = trees[done : done + trees_per_call]
            distances = dijkstra(matrix, indices=demand.origin[first_trips[batch]].astype(int))
            for tree, to_nodes in zip(batch, distances, strict=True):
                trips = slice(*demand.tree_start[tree : tree + 2])
                least_costs[trips] = to_nodes[demand.destination[trips]]
    return np.minimum(least_costs, demand.budget)


class _Graph:
    """The roads as scipy takes them: with only the cheapest of parallel arcs."""

    def __init__(self, roads: Roads) -> None:
        self._shape = (roads.node_count, roads.node_count)
        ends = roads.tail.astype(np.int64) * roads.node_count + roads.head
        pairs, self._pair_of_arc = np.unique(ends, return_inverse=True)
        tails, self._heads = np.divmod(pairs, roads.node_count)
        self._starts = np.searchsorted(tails, np.arange(roads.node_count + 1))

    def matrix(self, costs: Floats) -> csr_matrix:
        cheapest = np.full(len(self._heads), math.inf)
        np.minimum.at(cheapest, self._pair_of_arc, costs)
        return csr_matrix((cheapest, self._heads, self._starts), self._shape)


def _total(amounts: Floats, each: Floats) -> float:
    """Return the sum of the products, in which none of an infinite cost is nothing."""
    some = amounts > 0
    return float(amounts[some] @ each[some])
