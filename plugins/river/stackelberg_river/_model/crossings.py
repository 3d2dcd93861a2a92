"""Find what each tolled link is worth to a trip, and whether two together could be worth more.

A crossing is a tolled link in one direction. Every route is a chain of crossings, joined by
toll-free shortest paths. So it is enough to run Dijkstra's algorithm on the toll-free links: from
the head of each crossing, from each origin, and backwards from each destination. All costs here
are before tolls.

The test for a gainful pair is our own. It keeps a matrix of crossings by crossings.
"""

import math
from collections.abc import Hashable
from functools import lru_cache

import networkx as nx
import numpy as np

from stackelberg import InputError, Network, ShortestPath
from stackelberg.arrays import Floats
from stackelberg.tolerances import ROUNDING
from stackelberg_river._model.valuations import Values

_ROUTE_ERROR = 4 * ROUNDING
"""The relative error in comparing routes that are each joined from several shortest paths."""

_CACHED_DISTANCES = 10_000_000
"""How many distances are kept for trips that share an origin or a destination: 80 MB of them."""


class Crossings:
    """The crossings of one network. Its arrays have one element for each crossing."""

    def __init__(self, network: Network) -> None:
        toll_free = Network(
            [link for link in network.links if not link.priced],
            directed=network.directed,
            isolated=network.nodes,
        )
        self._toll_free = toll_free.to_networkx().to_directed()
        self._position = {node: position for position, node in enumerate(network.nodes)}
        cache_size = max(2, _CACHED_DISTANCES // len(self._position))
        self._distances = lru_cache(cache_size)(self._toll_free_distances)

        crossings = [(link.tail, link.head, link) for link in network.links if link.priced]
        if not network.directed:
            crossings += [(head, tail, link) for tail, head, link in crossings]
        self._tail = np.array([self._position[tail] for tail, _, _ in crossings], np.int64)
        self._head = np.array([self._position[head] for _, head, _ in crossings], np.int64)
        self._cost = np.array([link.cost for _, _, link in crossings])
        self._item = [str(link.id) for _, _, link in crossings]
        self._hop = np.array(
            [self._distances(head)[self._tail] + self._cost for _, head, _ in crossings]
        )
        """`_hop[i, j]` is the cost from the head of crossing i, toll-free to j, and across j."""

    def outside_cost(self, trip: ShortestPath) -> float:
        """Return what the trip bears if it uses no tolled link, or raise `InputError`."""
        outside = float(self._distances(trip.origin)[self._position[trip.destination]])
        if trip.budget is not None:
            outside = min(outside, trip.budget)
        if outside == math.inf:
            raise InputError(f"it has no outside cost, for {trip.why_captive()}")
        return outside

    def appraise(self, trip: ShortestPath) -> tuple[Values, tuple[str, str] | None]:
        """Return what each tolled link saves the trip, and two that save more together, if any.

        Raises:
            InputError: The trip has neither a toll-free route nor a budget.
        """
        from_origin = self._distances(trip.origin)
        to_destination = self._distances(trip.destination, backwards=True)
        outside = self.outside_cost(trip)

        across = from_origin[self._tail] + self._cost
        onward = to_destination[self._head]
        savings = outside - (across + onward)
        slack = _ROUTE_ERROR * outside
        values: Values = {}
        for item, saving in zip(self._item, savings.tolist(), strict=True):
            if saving > slack:
                values[item] = max(values.get(item, 0.0), saving)  # The better direction counts.
            elif saving >= -slack:
                values.setdefault(item, 0.0)
        return values, self._gainful_pair(across, onward, outside, slack)

    def _gainful_pair(
        self, across: Floats, onward: Floats, outside: float, slack: float
    ) -> tuple[str, str] | None:
        """Return the last two tolled links of a gainful route, or None if there is no such route.

        A route is gainful if it has several crossings, and is cheaper both than the outside cost
        and than the best route over each of those crossings alone. So one that costs less than
        some level is gainful if all of its crossings cost at least that level alone. We lower the
        level step by step, admit the crossings that reach it, and keep the shortest paths over the
        admitted ones up to date by label correcting.

        Args:
            across: For each crossing, the cost from the origin to its head, over no other crossing.
            onward: For each crossing, the toll-free cost from its head to the destination.
            outside: What the trip bears if it uses no crossing.
            slack: The least difference between two costs that is not a rounding error.
        """
        alone = np.minimum(across + onward, outside) - slack
        count = len(alone)
        admitted = np.zeros(count, bool)
        # The cheapest known route to each crossing's head: its cost, and the crossing before.
        label = np.full(count, np.inf)
        previous = np.full(count, -1)
        for level in np.unique(alone)[::-1]:
            # Admit the next crossings. Earlier ones that are cheap enough may lead to them.
            earlier = np.flatnonzero(label < level)
            new = np.flatnonzero(alone == level)
            admitted[new] = True
            label[new] = across[new]

            # Extend routes by one hop, until no label improves.
            to_scan = np.append(earlier, new)
            while len(to_scan):
                extended = label[to_scan, None] + self._hop[to_scan]
                least = extended.min(axis=0)
                improved = np.flatnonzero(admitted & (least < label - slack) & (least < level))
                label[improved] = least[improved]
                previous[improved] = to_scan[extended.argmin(axis=0)[improved]]
                to_scan = improved

            totals = label + onward
            last = totals.argmin()
            if totals[last] < level and previous[last] >= 0:
                return self._item[previous[last]], self._item[last]
        return None

    def _toll_free_distances(self, node: Hashable, backwards: bool = False) -> Floats:
        """Return the toll-free distance from `node` to each node, or to it if `backwards`."""
        graph = self._toll_free
        if backwards:
            graph = graph.reverse(copy=False)
        found = nx.single_source_dijkstra_path_length(graph, node, weight="cost")
        distances = np.full(len(self._position), np.inf)
        distances[[self._position[reached] for reached in found]] = list(found.values())
        return distances
