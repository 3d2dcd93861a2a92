"""List a trip's undominated routes by depth-first search with pruning by dominance.

A route is written as its tolled arcs, joined by *legs*: toll-free shortest paths. Its *points* are
the origin and the head of each tolled arc. Costs here leave the tolls out. A route is *dominated*
if a leg from one of its points is as cheap as the stretch, with some tolled arc in it, that the leg
skips. The trip then never needs the route, whatever the tolls.

The search extends a prefix by one tolled arc at a time. A dominated prefix has only dominated
extensions, so it is dropped. So is one that cannot beat a toll-free finish even at zero tolls.

The *candidates* are the m tolled arcs on any route that beats the trip's fallback, which is what it
does without the leader. A prefix of d arcs takes O(m d) to extend, and a route O(d^2) to record.
The number of routes can be exponential in m, so the search gives up at a cap.

Listing undominated routes is an idea of Bui, Gendron and Carvalho, "A Catalog of Formulations for
the Network Pricing Problem", 2022. This search is our own, and does not follow their algorithm.
"""

from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats, Ints
from stackelberg.kernels import kernel, subroutine
from stackelberg.tolerances import ROUNDING
from stackelberg_stacksp._menus.legs import LegTables
from stackelberg_stacksp._model.distances import Roads, TripDistances

_ENTRIES_PER_ROUTE = 24
"""The room for tolled arcs, for each route that the cap allows. Set by trial."""

_STEPS_PER_ROUTE = 4_000
"""The extensions that may be tried, for each route that the cap allows. Set by trial."""

_GAVE_UP = -1


class Routes(NamedTuple):
    """A trip's routes, laid out like a `Menu` with arcs in place of items.

    The first route is the fallback. The last three arrays have an *entry* for each tolled arc of
    each route, one route after another.

    Attributes:
        costs: For each route, its cost without tolls.
        sizes: For each route, its number of tolled arcs.
        arcs: For each entry, the arc.
        limits: For each entry, the toll at which a way round the arc is as cheap as the route.
        leg_costs: For each entry, the cost of the leg that leads to the arc.
    """

    costs: Floats
    sizes: Ints
    arcs: Ints
    limits: Floats
    leg_costs: Floats


class _Candidates(NamedTuple):
    """One trip's m candidate arcs, numbered from 0. Point a is arc a's head, and m is the origin.

    Attributes:
        to_tail: Entry [p, a] is the cost of the leg from point p to the tail of arc a.
        to_head: Entry [p, a] is the cost of the leg from point p to the head of arc a.
        to_end: For each point, the cost of the leg to the destination; at the origin, the fallback.
        least_to_end: For each arc, the zero-toll distance from its head to the destination.
        cost: For each arc, its own cost.
        rounding: Two costs that differ by no more than this are equal.
    """

    to_tail: Floats
    to_head: Floats
    to_end: Floats
    least_to_end: Floats
    cost: Floats
    rounding: float


class _Prefix(NamedTuple):
    """The stack of the search. Index d describes the route after its first d tolled arcs.

    Attributes:
        point: Where the route stands.
        spent: Its cost so far.
        to_beat: The least cost of a route that finishes toll-free from here or an earlier point.
        next_arc: The next candidate to try from here.
    """

    point: Ints
    spent: Floats
    to_beat: Floats
    next_arc: Ints


def candidate_arcs(roads: Roads, trip: TripDistances) -> Ints:
    """Return the positions in `roads.tolled` of the arcs on any route that beats the fallback."""
    return np.flatnonzero(roads.savings(trip, roads.tolled) > ROUNDING * trip.fallback)


def undominated_routes(
    roads: Roads, leg_tables: LegTables, trip: TripDistances, positions: Ints, cap: int
) -> Routes | None:
    """Return the trip's undominated routes over the `positions` that `candidate_arcs` gave.

    `leg_tables` has the legs between those arcs. Return None if there are more than `cap` routes,
    or if they take more room or time than `cap` allows.
    """
    arcs = roads.tolled[positions]
    tails = roads.tail[arcs]
    heads = roads.head[arcs]
    candidates = _Candidates(
        to_tail=np.vstack([leg_tables.to_tail, trip.from_origin.toll_free[tails]]),
        to_head=np.vstack([leg_tables.to_head, trip.from_origin.toll_free[heads]]),
        to_end=np.append(trip.to_destination.toll_free[heads], trip.fallback),
        least_to_end=trip.to_destination.zero_toll[heads],
        cost=roads.cost[arcs],
        rounding=ROUNDING * trip.fallback,
    )
    points = len(arcs) + 1
    prefix = _Prefix(
        point=np.empty(points, np.int64),
        spent=np.empty(points),
        to_beat=np.empty(points),
        next_arc=np.empty(points, np.int64),
    )
    room = cap * _ENTRIES_PER_ROUTE
    found = Routes(
        costs=np.empty(cap),
        sizes=np.empty(cap, np.int64),
        arcs=np.empty(room, np.int64),
        limits=np.empty(room),
        leg_costs=np.empty(room),
    )

    count, entries = _enumerate_routes(candidates, prefix, found, cap * _STEPS_PER_ROUTE)
    if count == _GAVE_UP:
        return None
    # Copies let the unused room be freed.
    return Routes(
        costs=found.costs[:count].copy(),
        sizes=found.sizes[:count].copy(),
        arcs=arcs[found.arcs[:entries]],
        limits=found.limits[:entries].copy(),
        leg_costs=found.leg_costs[:entries].copy(),
    )


@kernel
def _enumerate_routes(
    candidates: _Candidates, prefix: _Prefix, found: Routes, steps_left: int
) -> tuple[int, int]:
    """Fill `found` with routes over the candidates' numbers, and return its routes and entries.

    Return `_GAVE_UP` for the number of routes once `found` is full or the steps are used up.
    """
    # Start at the origin, with the fallback as the first route.
    arc_count = len(candidates.cost)
    origin = arc_count  # Its point comes after those of the arcs.
    prefix.point[0] = origin
    prefix.spent[0] = 0.0
    prefix.next_arc[0] = 0
    prefix.to_beat[0] = found.costs[0] = candidates.to_end[origin]
    found.sizes[0] = 0
    count = 1
    entries = 0

    depth = 0
    while depth >= 0:
        # Take the next arc from the prefix's last point, or backtrack if none is left.
        arc = prefix.next_arc[depth]
        if arc == arc_count:
            depth -= 1
            continue
        prefix.next_arc[depth] += 1
        steps_left -= 1
        if steps_left < 0:
            return _GAVE_UP, 0
        at_tail = prefix.spent[depth] + candidates.to_tail[prefix.point[depth], arc]
        at_head = at_tail + candidates.cost[arc]
        if not _can_extend(candidates, prefix, depth, arc, at_tail, at_head):
            continue

        # Push the arc.
        route_cost = at_head + candidates.to_end[arc]
        to_beat = prefix.to_beat[depth]
        depth += 1
        prefix.point[depth] = arc
        prefix.spent[depth] = at_head
        prefix.next_arc[depth] = 0
        prefix.to_beat[depth] = min(route_cost, to_beat)

        # A toll-free finish from here is a new route, if it beats every earlier finish.
        if route_cost < to_beat - candidates.rounding:
            if count == len(found.costs) or entries + depth > len(found.arcs):
                return _GAVE_UP, 0
            found.costs[count] = route_cost
            found.sizes[count] = depth
            _record_entries(candidates, prefix, depth, found, entries)
            count += 1
            entries += depth
    return count, entries


@subroutine
def _can_extend(
    candidates: _Candidates, prefix: _Prefix, depth: int, arc: int, at_tail: float, at_head: float
) -> bool:
    """Return whether the prefix is worth extending by `arc`, given the costs at the arc's ends."""
    if at_head + candidates.least_to_end[arc] >= prefix.to_beat[depth] - candidates.rounding:
        return False
    for earlier in range(depth, -1, -1):
        point = prefix.point[earlier]
        spent = prefix.spent[earlier] - candidates.rounding
        if point == arc or spent + candidates.to_head[point, arc] <= at_head:
            return False  # The arc is used already, or a leg skips it at no extra cost.
        if earlier < depth and spent + candidates.to_tail[point, arc] <= at_tail:
            return False  # A leg skips the arcs before it at no extra cost.
    return True


@subroutine
def _record_entries(
    candidates: _Candidates, prefix: _Prefix, depth: int, found: Routes, first: int
) -> None:
    """Write the entries of the route that finishes toll-free from the prefix, from `first` on.

    An arc's limit is the least extra cost of any leg that skips it.
    """
    point = prefix.point
    spent = prefix.spent
    for step in range(depth):
        arc = point[step + 1]
        found.arcs[first + step] = arc
        found.leg_costs[first + step] = candidates.to_tail[point[step], arc]
        found.limits[first + step] = np.inf

    # A detour leaves at one point, and skips the arcs up to `last`. As `last` falls, `extra` is the
    # least over the detours that go at least as far, all of which skip arc `last`.
    for leave in range(depth):
        extra = np.inf
        for last in range(depth, leave, -1):
            if last == depth:
                detour = candidates.to_end[point[leave]]
                onward = candidates.to_end[point[last]]
            else:
                rejoin = point[last + 1]
                detour = candidates.to_tail[point[leave], rejoin]
                onward = candidates.to_tail[point[last], rejoin]
            skipped = spent[last] + onward - spent[leave]
            extra = min(extra, detour - skipped)
            entry = first + last - 1
            found.limits[entry] = min(found.limits[entry], extra)
