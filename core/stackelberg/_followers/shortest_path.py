"""The follower who travels between two nodes."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import ClassVar, final

import attrs

from stackelberg._errors import InputError, shown
from stackelberg._follower import Option
from stackelberg._followers.dijkstra import trees
from stackelberg._network import Network
from stackelberg._numbers import as_budget, as_demand


@final
@attrs.frozen
class ShortestPath:
    """A trip that takes its cheapest route, or stays home if that costs more than `budget`.

    >>> from stackelberg import Link
    >>> roads = Network([Link("a", "b", 2, priced=True), Link("a", "b", 7)])
    >>> ShortestPath(roads, "a", "b").respond({"a-b": 4.0})
    Option(cost=2.0, items=('a-b',))
    """

    kind: ClassVar[str] = "shortest-path"

    network: Network
    origin: Hashable
    destination: Hashable
    demand: float = attrs.field(default=1.0, converter=as_demand)
    budget: float | None = attrs.field(default=None, converter=as_budget, kw_only=True)
    id: str | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.network, Network):
            raise InputError("network must be a Network; Network.from_networkx converts a graph")
        position = self.network._position
        for end, node in ("origin", self.origin), ("destination", self.destination):
            if node not in position:
                raise InputError(f"{end} {shown(node)} is not a node of the network")
        if not self.network._reach(position[self.origin], position[self.destination]):
            raise InputError(
                f"destination {shown(self.destination)} cannot be reached "
                f"from origin {shown(self.origin)}"
            )

    @property
    def items(self) -> tuple[str, ...]:
        return self.network.items

    def respond(self, prices: Mapping[str, float]) -> Option | None:
        return self.respond_all([self], prices)[0]

    @staticmethod
    def respond_all(
        trips: Sequence["ShortestPath"], prices: Mapping[str, float]
    ) -> list[Option | None]:
        """Answer for many trips, with one shortest-path tree per origin."""
        groups: dict[Network, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for index, trip in enumerate(trips):
            groups[trip.network][trip.network._position[trip.origin]].append(index)
        responses: list[Option | None] = [None] * len(trips)
        for network, origins in groups.items():
            grown = trees(network._arcs, [prices[item] for item in network.items], origins)
            for indices, via in zip(origins.values(), grown, strict=True):
                for index in indices:
                    responses[index] = trips[index]._choose(via, prices)
        return responses

    def why_captive(self) -> str:
        return (
            f"the trip from {shown(self.origin)} to {shown(self.destination)} "
            "has no toll-free route"
        )

    def _choose(self, via: list[int], prices: Mapping[str, float]) -> Option | None:
        route = self._route(via)
        if self.budget is None:
            return route
        if route is None or sum(prices[item] for item in route.items) > self.budget - route.cost:
            return Option(self.budget)
        return route

    def _route(self, via: list[int]) -> Option | None:
        network = self.network
        arcs, origin = network._arcs, network._position[self.origin]
        node, cost, items = network._position[self.destination], 0.0, []
        while node != origin:
            arc = via[node]
            if arc < 0:
                return None
            cost += arcs.cost[arc]
            if arcs.item[arc] >= 0:
                items.append(network.items[arcs.item[arc]])
            node = arcs.tail[arc]
        return Option(cost, tuple(reversed(items)))
