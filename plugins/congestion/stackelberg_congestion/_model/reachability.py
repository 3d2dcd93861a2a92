"""Find the trips that have no route, at all or without certain links."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from stackelberg import InputError
from stackelberg.arrays import Flags
from stackelberg_congestion._assignment.arrays import Demand, Roads
from stackelberg_congestion._model.trips import Trips, name_of_trip


def check_routes(classes: Sequence[Trips], roads: Roads, demand: Demand) -> None:
    """Raise an `InputError` that names the first trip with no route, if there is one."""
    rows = demand.row[_without_route(roads, demand, np.ones(len(roads.tail), np.bool_))]
    if len(rows):
        message = f"{name_of_trip(classes, int(rows.min()))} has no route"
        if len(rows) > 1:
            message += f" ({len(rows):,} trips have none)"
        raise InputError(message)


def first_captive(roads: Roads, demand: Demand, withdrawn: Sequence[int]) -> int | None:
    """Return the row of the first trip that must travel, and needs one of the `withdrawn` items."""
    is_stranded = _without_route(roads, demand, ~np.isin(roads.item, withdrawn))
    rows = demand.row[np.isinf(demand.budget) & is_stranded]
    return int(rows.min()) if len(rows) else None


def _without_route(roads: Roads, demand: Demand, usable: Flags) -> Flags:
    """Say of each trip whether it lacks a route over those usable arcs that are open to it."""
    trees_by_closed: dict[bytes, list[int]] = {}
    for tree, routing in enumerate(demand.routing[demand.tree_start[:-1]].tolist()):
        closed = demand.closed[demand.closed_start[routing] : demand.closed_start[routing + 1]]
        trees_by_closed.setdefault(closed.tobytes(), []).append(tree)

    lacking = np.zeros(len(demand.volume), np.bool_)
    for key, trees in trees_by_closed.items():
        is_open = usable.copy()
        is_open[np.frombuffer(key, np.int64)] = False
        ends = roads.tail[is_open].astype(np.int32), roads.head[is_open].astype(np.int32)
        graph = csr_array((np.ones(is_open.sum()), ends), shape=(roads.node_count,) * 2)
        origin = -1
        for tree in trees:
            trips = slice(demand.tree_start[tree], demand.tree_start[tree + 1])
            if demand.origin[trips.start] != origin:
                origin = int(demand.origin[trips.start])
                _, parents = breadth_first_order(graph, origin)
            lacking[trips] = parents[demand.destination[trips]] < 0
    return lacking
