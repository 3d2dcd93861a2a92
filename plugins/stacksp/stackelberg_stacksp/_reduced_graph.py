"""The part of the network that matters to one trip, on which the MILP routes it as a flow."""

import numpy as np

from stackelberg.menus import OptionGraph
from stackelberg.tolerances import ROUNDING
from stackelberg_stacksp._distances import Floats, Ints, Roads, Trip
from stackelberg_stacksp._routes import Routes


def from_routes(roads: Roads, trip: Trip, routes: Routes) -> OptionGraph:
    """The tolled arcs of the undominated routes, and one arc for each toll-free leg of theirs."""
    tolled, entry_arc = np.unique(routes.arcs, return_inverse=True)
    limits = np.zeros(len(tolled))
    np.maximum.at(limits, entry_arc, routes.limits)
    heads, ends = roads.head[routes.arcs], np.cumsum(routes.sizes)
    points_before = np.roll(heads, 1)
    points_before[ends[:-1]] = trip.origin
    last_points = heads[ends[1:] - 1]
    leg_tail = np.concatenate([points_before, last_points])
    leg_head = np.append(roads.tail[routes.arcs], np.full(len(last_points), trip.destination))
    leg_cost = np.concatenate([routes.legs, trip.inward.toll_free[last_points]])
    _, legs = np.unique(leg_tail * len(trip.inward.toll_free) + leg_head, return_index=True)
    legs = legs[leg_tail[legs] != leg_head[legs]]
    return _graph(roads, trip, tolled, limits, (leg_tail[legs], leg_head[legs], leg_cost[legs]))


def from_distances(roads: Roads, trip: Trip) -> OptionGraph:
    """For a trip with too many routes to list: each arc of any route that beats its fallback.

    A toll is limited by the toll-free ways round it that start at the origin or end at the
    destination.
    """
    gains = roads.gains(trip, np.arange(len(roads.tail)))
    arcs = np.flatnonzero(gains > ROUNDING * trip.fallback)
    tolled, free = arcs[roads.item[arcs] >= 0], arcs[roads.item[arcs] < 0]
    tail, head = roads.tail[tolled], roads.head[tolled]
    from_origin = trip.outward.toll_free[head] - trip.outward.untolled[tail]
    to_destination = trip.inward.toll_free[tail] - trip.inward.untolled[head]
    limits = np.minimum(gains[tolled], np.minimum(from_origin, to_destination) - roads.cost[tolled])
    legs = roads.tail[free], roads.head[free], roads.cost[free]
    return _graph(roads, trip, tolled[limits > 0], limits[limits > 0], legs)


def _graph(
    roads: Roads, trip: Trip, tolled: Ints, limits: Floats, legs: tuple[Ints, Ints, Floats]
) -> OptionGraph:
    """Add the fallback as an arc, and number the nodes with the origin and destination first."""
    tail = np.concatenate([roads.tail[tolled], legs[0], [trip.origin]])
    head = np.concatenate([roads.head[tolled], legs[1], [trip.destination]])
    cost = np.concatenate([roads.cost[tolled], legs[2], [trip.fallback]])
    # Costs relative to the untolled distances are small, however long the trip is.
    extra = np.maximum(0.0, trip.outward.untolled[tail] + cost - trip.outward.untolled[head])
    ends = np.concatenate([tail, head])
    ends = np.select([ends == trip.origin, ends == trip.destination], [-2, -1], ends)
    numbers = np.unique(ends, return_inverse=True)[1]
    padding = (0, len(tail) - len(tolled))
    return OptionGraph(
        numbers[: len(tail)],
        numbers[len(tail) :],
        extra,
        np.pad(roads.item[tolled], padding, constant_values=-1),
        np.pad(limits, padding),
    )
