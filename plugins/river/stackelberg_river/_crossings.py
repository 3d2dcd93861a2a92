"""What each tolled link of a network is worth to a trip, and whether two could be worth more."""

import math
from collections.abc import Hashable
from functools import lru_cache

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from stackelberg import InputError, Network, ShortestPath
from stackelberg.tolerances import ROUNDING

Floats = NDArray[np.float64]

_ROUTE_ERROR = 4 * ROUNDING
"""The rounding error in comparing routes that are each joined from several shortest paths."""

_CACHED_NUMBERS = 10_000_000


class Crossings:
    """A crossing is a tolled link in one direction."""

    def __init__(self, network: Network) -> None:
        free = Network(
            [link for link in network.links if not link.priced],
            directed=network.directed,
            isolated=network.nodes,
        )
        self._graph = free.to_networkx().to_directed()
        self._position = {node: position for position, node in enumerate(network.nodes)}
        ways = [(link.tail, link.head, link) for link in network.links if link.priced]
        ways += [] if network.directed else [(head, tail, link) for tail, head, link in ways]
        self._heads = [head for _, head, _ in ways]
        self._tail = np.array([self._position[tail] for tail, _, _ in ways], np.int64)
        self._head = np.array([self._position[head] for head in self._heads], np.int64)
        self._cost = np.array([link.cost for _, _, link in ways])
        self._item = [str(link.id) for _, _, link in ways]
        self._distances = lru_cache(max(2, _CACHED_NUMBERS // len(self._position)))(self._search)
        hops = [self._distances(head, False)[self._tail] + self._cost for head in self._heads]
        self._hop = np.reshape(hops, (len(ways), len(ways)))
        """From the head of one crossing, toll-free to another, and across it."""

    def of(self, trip: ShortestPath) -> tuple[dict[str, float], tuple[str, str] | None]:
        """Return the trip's valuations, and two tolled links that it could gain from, if any."""
        outward, inward = (
            self._distances(trip.origin, False),
            self._distances(trip.destination, True),
        )
        budget = math.inf if trip.budget is None else trip.budget
        outside = min(float(outward[self._position[trip.destination]]), budget)
        if outside == math.inf:
            raise InputError(f"it has no outside cost, for {trip.why_captive()}")
        across, onward = outward[self._tail] + self._cost, inward[self._head]
        slack, values = _ROUTE_ERROR * outside, dict[str, float]()
        for item, saving in zip(self._item, (outside - (across + onward)).tolist(), strict=True):
            if saving >= -slack:
                values[item] = max(values.get(item, 0.0), saving if saving > slack else 0.0)
        return values, self._gainful_pair(across, onward, outside - slack, slack)

    def _gainful_pair(
        self, across: Floats, onward: Floats, outside: float, slack: float
    ) -> tuple[str, str] | None:
        """Find a route with several crossings that is cheaper than each one of them alone.

        Such a route, at cost c, uses only crossings that cost more than c alone. So crossings are
        admitted from the dearest down, and the cheapest route over the admitted ones is kept.
        """
        alone = np.minimum(across + onward - slack, outside)
        reach, before = np.full(len(alone), np.inf), np.full(len(alone), -1)
        admitted = np.zeros(len(alone), bool)
        for level in np.unique(alone)[::-1]:
            changed = np.flatnonzero(admitted & (reach < level))
            new = np.flatnonzero(alone == level)
            admitted[new], reach[new] = True, across[new]
            changed = np.append(changed, new)
            while len(changed):
                through = reach[changed, None] + self._hop[changed]
                least = through.min(axis=0)
                better = np.flatnonzero(admitted & (least < reach - slack) & (least < level))
                reach[better], before[better] = least[better], changed[through.argmin(0)[better]]
                changed = better
            last = int(np.argmin(reach + onward))
            if reach[last] + onward[last] < level and before[last] >= 0:
                return self._item[before[last]], self._item[last]
        return None

    def _search(self, node: Hashable, inward: bool) -> Floats:
        graph = self._graph.reverse(copy=False) if inward else self._graph
        found = nx.single_source_dijkstra_path_length(graph, node, weight="cost")
        distances = np.full(len(self._position), np.inf)
        distances[[self._position[reached] for reached in found]] = list(found.values())
        return distances
