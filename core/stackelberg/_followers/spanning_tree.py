"""The follower who connects every node."""

import math
from collections.abc import Mapping
from typing import ClassVar, final

import attrs

from stackelberg._errors import InputError, shown
from stackelberg._follower import Option
from stackelberg._network import Link, Network
from stackelberg._numbers import as_demand


@final
@attrs.frozen
class SpanningTree:
    """A buyer of a minimum spanning tree. The direction of links is ignored."""

    kind: ClassVar[str] = "spanning-tree"

    network: Network
    demand: float = attrs.field(default=1.0, converter=as_demand)
    id: str | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.network, Network):
            raise InputError("network must be a Network; Network.from_networkx converts a graph")
        _, parts = self._kruskal(dict.fromkeys(self.items, 0.0))
        if len(parts) > 1:
            one, other = (shown(self.network.nodes[root]) for root in parts[:2])
            raise InputError(f"the network is not connected: no links join {one} to {other}")

    @property
    def items(self) -> tuple[str, ...]:
        return self.network.items

    def respond(self, prices: Mapping[str, float]) -> Option | None:
        tree, parts = self._kruskal(prices)
        if len(parts) > 1:
            return None
        return Option(
            math.fsum(link.cost for link in tree),
            tuple(str(link.id) for link in tree if link.priced),
        )

    def why_captive(self) -> str:
        # At a price above every cost, a priced link is bought only where nothing else will do.
        high = 2 * max(link.cost for link in self.network.links) + 1
        tree, _ = self._kruskal(dict.fromkeys(self.items, high))
        needed = next(link.id for link in tree if link.priced)
        return f"no unpriced links can take the place of {shown(needed)} in the tree"

    def _kruskal(self, prices: Mapping[str, float]) -> tuple[list[Link], list[int]]:
        """Return the cheapest forest of the open links, and one node of each of its parts."""
        position = self.network._position
        parent = list(range(len(position)))

        def root(node: int) -> int:
            while parent[node] != node:
                parent[node] = parent[parent[node]]
                node = parent[node]
            return node

        ranked = []
        for index, link in enumerate(self.network.links):
            price = prices[str(link.id)] if link.priced else 0.0
            if price < math.inf:
                ranked.append((link.cost + price, -price, index))
        forest = []
        for _, _, index in sorted(ranked):
            link = self.network.links[index]
            tail, head = root(position[link.tail]), root(position[link.head])
            if tail != head:
                parent[tail] = head
                forest.append(link)
        return forest, [node for node, above in enumerate(parent) if node == above]
