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


class Arcs(NamedTuple):
    tail: Ints
    head: Ints
    cost: Floats
    item: Ints
    """The position in `Game.items`, or -1."""


def arcs_of(network: Network, game: Game) -> Arcs:
    """A two-way link is two arcs with one item. Loops are left out."""
    tail, head, cost, priced = network.arrays
    position, item = {item: at for at, item in enumerate(game.items)}, np.full(len(cost), -1)
    item[priced] = [position[name] for name in network.items]
    if not network.directed:
        tail, head = np.concatenate([tail, head]), np.concatenate([head, tail])
        cost, item = np.tile(cost, 2), np.tile(item, 2)
    useful = tail != head
    return Arcs(tail[useful], head[useful], cost[useful], item[useful])


class Roads:
    """A network as arrays with one entry per arc."""

    def __init__(self, network: Network, game: Game) -> None:
        self._node = {node: position for position, node in enumerate(network.nodes)}
        self.tail, self.head, self.cost, self.item = arcs_of(network, game)
        self.tolled = np.flatnonzero(self.item >= 0)
        self._capped = self._at_highest_prices(game) if game.rules.max_price else None
        self._toll_free = self._matrix(self.item < 0, self.tail, self.head)
        self._outward = self._sides(self.tail, self.head)
        self._inward = self._sides(self.head, self.tail)

    def trip(self, follower: ShortestPath) -> Trip:
        origin, destination = self._node[follower.origin], self._node[follower.destination]
        outward, budget = self._outward(origin), follower.budget
        fallback = min(outward.toll_free[destination], np.inf if budget is None else budget)
        if self._capped is not None:
            dearest = self._capped(origin)[destination]
            fallback = min(fallback, dearest + 0.01 * (dearest - outward.untolled[destination]))
        return Trip(origin, destination, outward, self._inward(destination), float(fallback))

    def toll_free_from(self, nodes: Ints) -> Floats:
        distances: Floats = dijkstra(self._toll_free, indices=nodes)
        return distances

    def tolled_arcs_on_cheapest_route(self, trip: Trip) -> Ints:
        """With every toll at zero. Of parallel arcs that tie, one with no toll is taken."""
        untolled = self._matrix(np.full(len(self.tail), True), self.tail, self.head)
        before = dijkstra(untolled, indices=trip.origin, return_predecessors=True)[1]
        candidates = np.flatnonzero(before[self.head] == self.tail)
        ranked = candidates[np.lexsort((self.item[candidates], self.cost[candidates]))][::-1]
        via, node, arcs = (
            dict(zip(self.head[ranked].tolist(), ranked.tolist(), strict=True)),
            trip.destination,
            [],
        )
        while node != trip.origin:
            arcs.append(via[node])
            node = int(self.tail[via[node]])
        return np.array([arc for arc in reversed(arcs) if self.item[arc] >= 0], np.int64)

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

    def _at_highest_prices(self, game: Game) -> Callable[[int], Floats]:
        """Distances from a node to all, with the arcs closed whose toll has no limit."""
        highest = np.array([*map(game.rules.highest, game.items), 0.0])[self.item]
        capped = self._matrix(highest < np.inf, self.tail, self.head, highest)
        return lru_cache(64)(lambda node: dijkstra(capped, indices=node))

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
