"""Column generation: give every trip its cheapest route at the present times.

Fingerprints tell whether a trip has that route already, so the arcs of stored routes are not read.
A survey takes one repair for each tree, and constant time for each stored route.
"""

import numpy as np

from stackelberg.arrays import Floats
from stackelberg.kernels import kernel, subroutine
from stackelberg_congestion._assignment.arrays import Charges, Demand, Indices, Roads
from stackelberg_congestion._assignment.routes import (
    NO_ROUTE,
    Routes,
    add_route,
    drop_route,
    first_free,
    has_room,
)
from stackelberg_congestion._assignment.trees import Forest, Labels, repair


@kernel
def survey(
    roads: Roads,
    demand: Demand,
    charges: Charges,
    time: Floats,
    forest: Forest,
    labels: Labels,
    routes: Routes,
    least_cost: Floats,
    begin: int,
    end: int,
) -> int:
    """Store the cheapest route of each trip of some trees, and drop its other unused routes.

    A trip's first route gets all its travellers, and a later one none. A trip that can neither
    travel nor stay home gets no route.

    Args:
        roads: The network.
        demand: The trips.
        charges: The tolls.
        time: The time of each arc.
        forest: The trees of the last survey.
        labels: A work space.
        routes: The store.
        least_cost: Receives the cost of each trip's cheapest route, or its budget if that is less.
        begin: The first tree to survey.
        end: The tree before which to stop.

    Returns:
        `end`, or else the tree at which the store was full.
    """
    costed = -1
    for tree in range(begin, end):
        first_trip = demand.tree_start[tree]
        origin = demand.origin[first_trip]
        if demand.routing[first_trip] != costed:
            costed = demand.routing[first_trip]
            _fill_costs(roads, demand, charges, time, costed, labels.arc_cost)
        repair(roads, forest, forest.slot[tree], origin, labels)
        arc_into = forest.arc_into[forest.slot[tree]]
        for trip in range(first_trip, demand.tree_start[tree + 1]):
            node = demand.destination[trip]
            least_cost[trip] = min(labels.distance[node], demand.budget[trip])
            if least_cost[trip] == np.inf:
                continue
            if labels.distance[node] > demand.budget[trip]:
                node = origin  # The route to there has no arcs, and stands for staying home.
            load = demand.volume[trip] if routes.first[trip] == NO_ROUTE else 0.0
            if _prune(routes, trip, labels.fingerprint[node]):
                continue
            if not has_room(routes, roads.node_count):
                return tree
            size = _trace(roads, arc_into, origin, node, routes)
            add_route(routes, trip, size, labels.fingerprint[node], load)
    return end


@subroutine
def _fill_costs(
    roads: Roads, demand: Demand, charges: Charges, time: Floats, routing: int, costs: Floats
) -> None:
    """Write what each arc costs a routing class."""
    toll_weight = charges.toll_weight[routing]
    fixed_weight = demand.class_weight[routing]
    for arc in range(len(costs)):
        tolls = toll_weight * charges.toll[arc] + fixed_weight * roads.fixed_toll[arc]
        costs[arc] = max(0.0, time[arc] + tolls)
    for arc in demand.closed[demand.closed_start[routing] : demand.closed_start[routing + 1]]:
        costs[arc] = np.inf
    for arc in charges.withdrawn:
        costs[arc] = np.inf


@subroutine
def _prune(routes: Routes, trip: int, cheapest: int) -> bool:
    """Drop a trip's unused routes, but for the one with this fingerprint. Say if it has that."""
    found = False
    previous = NO_ROUTE
    route = routes.first[trip]
    while route != NO_ROUTE:
        if routes.fingerprint[route] == cheapest:
            found = True
            previous = route
        elif routes.load[route] > 0.0:
            previous = route
        else:
            drop_route(routes, trip, previous, route)
        route = routes.following[route]
    return found


@subroutine
def _trace(roads: Roads, arc_into: Indices, origin: int, node: int, routes: Routes) -> int:
    """Write a tree's route from `node` back to `origin` into the store, and return its size."""
    arcs = routes.arcs[first_free(routes) :]
    size = 0
    while node != origin:
        arcs[size] = arc_into[node]
        node = roads.tail[arc_into[node]]
        size += 1
    return size
