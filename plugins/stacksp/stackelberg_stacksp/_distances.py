"""Distances in a toll network, with the tolled arcs closed and with them free."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from stackelberg import Game, Network, ShortestPath

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

ROUNDING = 2.0**-48
"""Two distances that differ by less than this share of a trip's cost count as equal."""

_MOST_TOLLED = 2_000
_MOST_SCANS = 30_000_000
_CACHED_NUMBERS = 4_000_000


class Side(NamedTuple):
    """Distances from one node to all, or from all to one."""

    toll_free: Floats
    untolled: Floats
    """With every toll at zero."""


class Trip(NamedTuple):
    origin: int
    destination: int
    outward: Side
    inward: Side
    fallback: float
    """What the trip costs without the leader: its toll-free route, or staying at home.

    Under highest prices, it is at most a little more than the trip can ever cost.
    """


class Between(NamedTuple):
    """Toll-free distances from the head of each tolled arc to the ends of every other."""

    to_tail: Floats
    to_head: Floats


class Roads:
    """A network as arrays with one entry per arc. A two-way link is two arcs with one item."""

    def __init__(self, network: Network, game: Game) -> None:
        self._node = {node: position for position, node in enumerate(network.nodes)}
        links, item_position = network.links, {item: at for at, item in enumerate(game.items)}
        tail = np.array([self._node[link.tail] for link in links], np.int64)
        head = np.array([self._node[link.head] for link in links], np.int64)
        cost = np.array([link.cost for link in links], np.float64)
        item = np.array([item_position[str(x.id)] if x.priced else -1 for x in links], np.int64)
        if not network.directed:
            tail, head = np.concatenate([tail, head]), np.concatenate([head, tail])
            cost, item = np.tile(cost, 2), np.tile(item, 2)
        useful = tail != head
        self.tail, self.head = tail[useful], head[useful]
        self.cost, self.item = cost[useful], item[useful]
        self.tolled = np.flatnonzero(self.item >= 0)
        highest = np.array([*map(game.rules.highest, game.items), 0.0])[self.item]
        capped = self._matrix(highest < np.inf, self.tail, self.head, highest)
        self._capped = lru_cache(64)(lambda node: dijkstra(capped, indices=node))
        self._has_caps = bool(game.rules.max_price)
        self._toll_free = self._matrix(self.item < 0, self.tail, self.head)
        self._outward = self._sides(self.tail, self.head)
        self._inward = self._sides(self.head, self.tail)

    def trip(self, follower: ShortestPath) -> Trip:
        origin, destination = self._node[follower.origin], self._node[follower.destination]
        outward, budget = self._outward(origin), follower.budget
        fallback = min(outward.toll_free[destination], np.inf if budget is None else budget)
        if self._has_caps:
            dearest = self._capped(origin)[destination]
            fallback = min(fallback, dearest + 0.01 * (dearest - outward.untolled[destination]))
        return Trip(origin, destination, outward, self._inward(destination), float(fallback))

    def gains(self, trip: Trip, arcs: Ints) -> Floats:
        """The most that any route through each arc can save on the trip's fallback."""
        through = trip.outward.untolled[self.tail[arcs]] + trip.inward.untolled[self.head[arcs]]
        gains: Floats = trip.fallback - (through + self.cost[arcs])
        return gains

    def between(self, stopped: Callable[[], bool]) -> Between | None:
        """Return None where the tables would take too much time or memory."""
        count = len(self.tolled)
        if count > _MOST_TOLLED or count * len(self.tail) > _MOST_SCANS:
            return None
        tails, heads = self.tail[self.tolled], self.head[self.tolled]
        tables = Between(np.empty((count, count)), np.empty((count, count)))
        for first in range(0, count, 32):
            if stopped():
                return None
            rows = slice(first, first + 32)
            distances = dijkstra(self._toll_free, indices=heads[rows])
            tables.to_tail[rows], tables.to_head[rows] = distances[:, tails], distances[:, heads]
        return tables

    def _sides(self, start: Ints, end: Ints) -> Callable[[int], Side]:
        toll_free = self._matrix(self.item < 0, start, end)
        untolled = self._matrix(np.full(len(start), True), start, end)

        @lru_cache(max(1, _CACHED_NUMBERS // len(self._node)))
        def side(node: int) -> Side:
            return Side(dijkstra(toll_free, indices=node), dijkstra(untolled, indices=node))

        return side

    def _matrix(
        self, kept: NDArray[np.bool_], start: Ints, end: Ints, tolls: Floats | float = 0.0
    ) -> "csr_array[np.float64]":
        """Keep the cheapest of parallel arcs, which scipy would add up, and costs of zero."""
        nodes, cost = len(self._node), (self.cost + tolls)[kept]
        by_cost = np.argsort(cost, kind="stable")
        pairs, first = np.unique((start[kept] * nodes + end[kept])[by_cost], return_index=True)
        starts = np.searchsorted(pairs, np.arange(nodes + 1) * nodes).astype(np.int32)
        columns = (pairs % nodes).astype(np.int32)
        return csr_array((cost[by_cost][first], columns, starts), shape=(nodes, nodes))
