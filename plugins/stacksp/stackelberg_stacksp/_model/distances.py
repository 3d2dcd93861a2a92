"""Hold a toll network as arrays, and find shortest distances in it with SciPy's Dijkstra.

Two distances bracket what a journey can cost, whatever the tolls:

- The *toll-free* distance uses no tolled arc. It is infinite if there is no such path.
- The *zero-toll* distance may use every arc, and takes each toll to be zero.

Their difference is the most that the journey can pay. A *leg* is a toll-free shortest path, such as
the stretch of a route from one tolled arc to the next.

Nodes are positions in `Network.nodes` throughout.
"""

import math
from collections.abc import Callable, Container, Hashable
from functools import lru_cache, partial
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from stackelberg import Game, Network, ShortestPath
from stackelberg.arrays import Floats, Ints
from stackelberg_stacksp._model.arcs import arcs_of

_Adjacency: TypeAlias = "csr_array[np.float64]"

_CACHED_DISTANCES = 4_000_000
"""The most pairs of nodes whose `Distances` are kept in each direction: 64 MB of them."""

_CACHED_ORIGINS = 64
"""The most origins whose distances at the highest prices are kept."""

_FALLBACK_MARKUP = 0.01
"""The cap on `TripDistances.fallback` lies above the trip's cost at the highest prices, by this
share of the most that it can pay."""


class Distances(NamedTuple):
    """Both kinds of distance from one node to every node, or from every node to one."""

    toll_free: Floats
    zero_toll: Floats


class TripDistances(NamedTuple):
    """A trip's two ends, and the distances between them and every node.

    Attributes:
        fallback: The cost of the trip's outside option: its toll-free route, or its budget if that
            is lower. Under highest prices a trip may have neither. So there it is capped a little
            above the most that the trip can ever cost.
    """

    origin: int
    destination: int
    from_origin: Distances
    to_destination: Distances
    fallback: float


class Roads:
    """A network that answers questions about distances.

    Args:
        network: The network.
        game: The game, for its items and highest prices.
        trip_ends: The nodes at which the trips to be measured start or end.
        cache_share: The share of the usual room in which distances are kept.

    Attributes:
        tail, head, cost, item: As in `Arcs`.
        tolled: The arcs that have a toll.
    """

    def __init__(
        self, network: Network, game: Game, trip_ends: Container[Hashable], cache_share: float = 1.0
    ) -> None:
        self._cache_share = cache_share
        self._position_of = {node: position for position, node in enumerate(network.nodes)}
        self.tail, self.head, self.cost, self.item = arcs_of(network, game, trip_ends)
        self.tolled = np.flatnonzero(self.item >= 0)
        self._toll_free = self._adjacency(np.where(self.item < 0, 0.0, np.inf))
        self._zero_toll = self._adjacency(0.0)
        self._distances_from = self._cached_search(self._toll_free, self._zero_toll)
        self._distances_to = self._cached_search(
            self._toll_free.T.tocsr(), self._zero_toll.T.tocsr()
        )

        self._dearest_from: Callable[[int], Floats] | None = None
        if game.rules.max_price:
            # The zero at the end is the toll of item -1.
            highest = np.array([*map(game.rules.highest, game.items), 0.0])
            dearest = self._adjacency(highest[self.item])
            origins = math.ceil(cache_share * _CACHED_ORIGINS)
            self._dearest_from = lru_cache(origins)(partial(_search_from, dearest))

    def measure(self, trip: ShortestPath) -> TripDistances:
        """Return the distances from the trip's origin and to its destination, and its fallback."""
        origin = self._position_of[trip.origin]
        destination = self._position_of[trip.destination]
        from_origin = self._distances_from(origin)
        fallback = from_origin.toll_free[destination]
        if trip.budget is not None:
            fallback = min(fallback, trip.budget)
        if self._dearest_from is not None:
            dearest = self._dearest_from(origin)[destination]
            most_paid = dearest - from_origin.zero_toll[destination]
            fallback = min(fallback, dearest + _FALLBACK_MARKUP * most_paid)
        to_destination = self._distances_to(destination)
        return TripDistances(origin, destination, from_origin, to_destination, float(fallback))

    def toll_free_from(self, nodes: Ints) -> Floats:
        """Return a row of toll-free distances to every node, for each of these nodes."""
        return _search_from(self._toll_free, nodes)

    def tolled_arcs_on_cheapest_route(self, trip: TripDistances) -> Ints:
        """Return, in order, the tolled arcs on the trip's shortest route at zero tolls."""
        _, predecessor = dijkstra(self._zero_toll, indices=trip.origin, return_predecessors=True)

        # SciPy names the node before each node, and parallel arcs may join the two. Sort them by
        # cost and then item, so that the first is the cheapest, and has no toll in a tie.
        tree_arcs = np.flatnonzero(predecessor[self.head] == self.tail)
        tree_arcs = tree_arcs[np.lexsort((self.item[tree_arcs], self.cost[tree_arcs]))]
        heads, first = np.unique(self.head[tree_arcs], return_index=True)
        arc_into = np.empty(len(predecessor), np.int64)
        arc_into[heads] = tree_arcs[first]

        backwards = []
        node = trip.destination
        while node != trip.origin:
            backwards.append(arc_into[node])
            node = predecessor[node]
        return np.array([arc for arc in reversed(backwards) if self.item[arc] >= 0], np.int64)

    def savings(self, trip: TripDistances, arcs: Ints) -> Floats:
        """Return, for each arc, the most that a route through it can save on the fallback."""
        before = trip.from_origin.zero_toll[self.tail[arcs]]
        after = trip.to_destination.zero_toll[self.head[arcs]]
        savings: Floats = trip.fallback - (before + after + self.cost[arcs])
        return savings

    def _cached_search(
        self, toll_free: _Adjacency, zero_toll: _Adjacency
    ) -> Callable[[int], Distances]:
        """Return a function from a node to its distances. It caches, as trips share their ends."""

        @lru_cache(math.ceil(self._cache_share * _CACHED_DISTANCES / len(self._position_of)))
        def search(node: int) -> Distances:
            return Distances(_search_from(toll_free, node), _search_from(zero_toll, node))

        return search

    def _adjacency(self, tolls: Floats | float) -> _Adjacency:
        """Return the matrix of arc lengths at these tolls. An infinite toll closes its arc.

        The matrix is laid out by hand, to keep arcs of length zero and the shortest of parallel
        arcs. SciPy would add parallel arcs up.
        """
        nodes = len(self._position_of)
        length = self.cost + tolls
        arcs = np.argsort(length, kind="stable")
        arcs = arcs[length[arcs] < np.inf]
        cells, shortest = np.unique(self.tail[arcs] * nodes + self.head[arcs], return_index=True)
        row_starts = np.searchsorted(cells, np.arange(nodes + 1) * nodes).astype(np.int32)
        columns = (cells % nodes).astype(np.int32)
        return csr_array((length[arcs[shortest]], columns, row_starts), shape=(nodes, nodes))


def _search_from(adjacency: _Adjacency, sources: Ints | int) -> Floats:
    """Return the distances to every node: a vector for one source, and a row each for several."""
    distances: Floats = dijkstra(adjacency, indices=sources)
    return distances
