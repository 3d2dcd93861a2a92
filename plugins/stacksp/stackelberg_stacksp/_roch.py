"""Roch, Savard and Marcotte's approximation for one trip.

It starts from the cheapest route at zero tolls. MaxRev finds the tolls that earn the most from a
route, with all other tolled arcs closed. Where toll-free shortcuts hold that below what the route
saves, TollPartition splits it into two routes with fewer tolled arcs, and both are explored. With q
tolled arcs on the first route, the optimum is at most 1 + log2(q) / 2 times the revenue.

This follows a restatement of the algorithm, and was not compared with the paper's own text.
"""

from typing import NamedTuple

import numpy as np

from stackelberg import Run, ShortestPath
from stackelberg.tolerances import NOISE
from stackelberg_stacksp._distances import Floats, Ints, Roads


class _Route(NamedTuple):
    """Point 0 is the origin, points 1 to q are the tolled arcs, and point q + 1 is the end."""

    free: Floats
    """The toll-free distance from the head of one point to the tail of another."""
    cost: Floats


def price_one_trip(run: Run, trip: ShortestPath) -> None:
    roads = Roads(trip.network, run.game)
    ends = roads.trip(trip)
    arcs = roads.tolled_arcs_on_cheapest_route(ends)
    free = roads.toll_free_from(np.append(ends.origin, roads.head[arcs]))
    free = np.pad(free[:, np.append(roads.tail[arcs], ends.destination)], ((0, 1), (1, 0)))
    free[0, -1] = ends.fallback
    whole, best = _Route(free, np.pad(roads.cost[arcs], 1)), 0.0
    pending = [np.arange(len(arcs) + 2)]
    while pending and not run.stopped():
        points = pending.pop()
        slack = _slacks(_Route(whole.free[np.ix_(points, points)], whole.cost[points]))
        tolls, limits = _max_rev(slack)
        if tolls.sum() > best:
            best, items = float(tolls.sum()), roads.item[arcs[points[1:-1] - 1]].tolist()
            prices = {run.game.items[x]: toll for x, toll in zip(items, tolls[1:-1], strict=True)}
            run.offer(prices, best * trip.demand)
        if best < slack[0, -1] * (1 - NOISE):
            pending += [points[kept] for kept in _toll_partition(limits)]


def _slacks(route: _Route) -> Floats:
    """How much dearer the toll-free way between two points is than the route's own, untolled."""
    at_tail = np.append(0, np.cumsum(np.diagonal(route.free, 1) + route.cost[:-1]))
    slack: Floats = route.free - (at_tail - (at_tail + route.cost)[:, None])
    return slack


def _max_rev(slack: Floats) -> tuple[Floats, Ints]:
    """Return each point's toll, and the two ends of the shortcut that limits it."""
    end = len(slack) - 1
    tolls, limits, point = np.zeros(end + 1), np.zeros((end + 1, 2), np.int64), 1
    while point < end:
        room = slack[:point, point + 1 :] - (tolls.sum() - np.cumsum(tolls[:point]))[:, None]
        before, after = np.nonzero(room <= room.min() + NOISE * abs(slack[0, -1]))
        last = point + 1 + after.max()
        tolls[point] = max(0.0, room.min())
        limits[point:last] = before[after == after.max()].min(), last
        point = last
    return tolls, limits


def _toll_partition(limits: Ints) -> list[Ints]:
    """One route takes every odd limiting shortcut, and the other every even one."""
    shortcuts, point = [], len(limits) - 2
    while point > 0:
        shortcuts.append(limits[point])
        point = limits[point, 0]
    routes = []
    for taken in (shortcuts[::2], shortcuts[1::2]) if len(shortcuts) > 1 else ():
        kept = np.full(len(limits), True)
        for start, end in taken:
            kept[start + 1 : end] = False
        routes.append(np.flatnonzero(kept))
    return routes
