"""List a trip's undominated routes by depth-first search.

A route is written as its tolled arcs, joined by toll-free shortest paths. Its points are the origin
and the head of each tolled arc. It is undominated when no toll-free path from one of its points is
as cheap as the stretch that it skips. A prefix that fails this test is never extended.
"""

from typing import NamedTuple

import numpy as np

from stackelberg.kernels import kernel, subroutine
from stackelberg.tolerances import ROUNDING
from stackelberg_stacksp._distances import Between, Floats, Ints, Roads, Trip

_ARCS_PER_ROUTE = 24
_STEPS_PER_ROUTE = 4_000


class Routes(NamedTuple):
    """Laid out like a `Menu`, with arcs in place of items. The first route is the fallback."""

    costs: Floats
    sizes: Ints
    arcs: Ints
    limits: Floats
    legs: Floats
    """For each entry of `arcs`, the toll-free distance to it from the point before."""


class _Map(NamedTuple):
    """Row `i` is the head of tolled arc `i`, and the last row is the origin."""

    to_tail: Floats
    to_head: Floats
    to_end: Floats
    least_to_end: Floats
    """The distance to the destination with every toll at zero."""
    cost: Floats
    rounding: float


class _Prefix(NamedTuple):
    """The route so far, with one entry per point."""

    point: Ints
    spent: Floats
    to_beat: Floats
    """The least cost of leaving the prefix, toll-free, at this point or an earlier one."""
    next_arc: Ints


def near_arcs(roads: Roads, trip: Trip) -> Ints:
    """The positions in `roads.tolled` of the arcs on any route that beats the trip's fallback."""
    return np.flatnonzero(roads.gains(trip, roads.tolled) > ROUNDING * trip.fallback)


def undominated_routes(roads: Roads, between: Between, trip: Trip, cap: int) -> Routes | None:
    """Return None if there are more than `cap` routes, or if finding them takes as long."""
    rounding = ROUNDING * trip.fallback
    near = near_arcs(roads, trip)
    arcs, block = roads.tolled[near], np.ix_(near, near)
    tails, heads = roads.tail[arcs], roads.head[arcs]
    area = _Map(
        np.vstack([between.to_tail[block], trip.outward.toll_free[tails]]),
        np.vstack([between.to_head[block], trip.outward.toll_free[heads]]),
        np.append(trip.inward.toll_free[heads], trip.fallback),
        trip.inward.untolled[heads],
        roads.cost[arcs],
        rounding,
    )
    depth, room = len(arcs) + 1, cap * _ARCS_PER_ROUTE
    prefix = _Prefix(
        np.empty(depth, np.int64), np.empty(depth), np.empty(depth), np.empty(depth, np.int64)
    )
    found = Routes(
        np.empty(cap),
        np.empty(cap, np.int64),
        np.empty(room, np.int64),
        np.empty(room),
        np.empty(room),
    )
    count, entries = _search(area, prefix, found, cap * _STEPS_PER_ROUTE)
    if count < 0:
        return None
    return Routes(
        found.costs[:count].copy(),
        found.sizes[:count].copy(),
        arcs[found.arcs[:entries]],
        found.limits[:entries].copy(),
        found.legs[:entries].copy(),
    )


@kernel
def _search(area: _Map, prefix: _Prefix, found: Routes, steps: int) -> tuple[int, int]:
    """Fill `found`, and return its numbers of routes and entries; or -1 on giving up."""
    arcs = len(area.cost)
    prefix.point[0], prefix.spent[0], prefix.next_arc[0] = arcs, 0.0, 0
    prefix.to_beat[0] = found.costs[0] = area.to_end[arcs]
    found.sizes[0] = 0
    count, entries, depth = 1, 0, 0
    while depth >= 0:
        arc = prefix.next_arc[depth]
        if arc == arcs:
            depth -= 1
            continue
        prefix.next_arc[depth] += 1
        steps -= 1
        if steps < 0:
            return -1, -1
        if not _can_extend(area, prefix, depth, arc):
            continue
        spent = prefix.spent[depth] + area.to_tail[prefix.point[depth], arc] + area.cost[arc]
        total, to_beat = spent + area.to_end[arc], prefix.to_beat[depth]
        depth += 1
        prefix.point[depth], prefix.spent[depth], prefix.next_arc[depth] = arc, spent, 0
        prefix.to_beat[depth] = min(total, to_beat)
        if total < to_beat - area.rounding:
            if count == len(found.costs) or entries + depth > len(found.arcs):
                return -1, -1
            found.costs[count], found.sizes[count] = total, depth
            _record(area, prefix, depth, found, entries)
            count, entries = count + 1, entries + depth
    return count, entries


@subroutine
def _can_extend(area: _Map, prefix: _Prefix, depth: int, arc: int) -> bool:
    at_tail = prefix.spent[depth] + area.to_tail[prefix.point[depth], arc]
    at_head = at_tail + area.cost[arc]
    if at_head + area.least_to_end[arc] >= prefix.to_beat[depth] - area.rounding:
        return False
    for earlier in range(depth, -1, -1):
        point, spent = prefix.point[earlier], prefix.spent[earlier] - area.rounding
        if point == arc or spent + area.to_head[point, arc] <= at_head:
            return False
        if earlier < depth and spent + area.to_tail[point, arc] <= at_tail:
            return False
    return True


@subroutine
def _record(area: _Map, prefix: _Prefix, depth: int, found: Routes, first: int) -> None:
    """Store the route. An arc's limit is the least extra cost of a toll-free way round it."""
    point, spent = prefix.point, prefix.spent
    for step in range(depth):
        found.arcs[first + step] = point[step + 1]
        found.legs[first + step] = area.to_tail[point[step], point[step + 1]]
        found.limits[first + step] = np.inf
    for leave in range(depth):
        extra = np.inf
        for last in range(depth, leave, -1):
            if last == depth:
                detour, onward = area.to_end[point[leave]], area.to_end[point[last]]
            else:
                detour = area.to_tail[point[leave], point[last + 1]]
                onward = area.to_tail[point[last], point[last + 1]]
            extra = min(extra, detour - (spent[last] + onward - spent[leave]))
            found.limits[first + last - 1] = min(found.limits[first + last - 1], extra)
