"""The customer of a rewritten game, who bears the unit costs and the rivals' prices itself.

What a route costs besides the leader's prices comes off the budget, so a customer's two routes have
net budgets of their own. A rival's segment has no price to set and no capacity, so it is contracted
to a node. A path then stays a path, a tree stays a tree, and a cycle stays a cycle.
"""

import weakref
from collections.abc import Mapping, Sequence
from typing import final

import attrs

from stackelberg import Link, Network, Option
from stackelberg.plugins import Surcharges

_NOTHING = Option(0.0)

_own_networks = weakref.WeakKeyDictionary[Surcharges, dict[int, tuple[Network, Network]]]()
"""Contracted networks by the `id` of the whole one, which is held so that it keeps that `id`."""


@final
@attrs.frozen
class NetCustomer:
    """Takes the route that leaves it the most of its budget, or stays away.

    Attributes:
        network: The leader's segments, with those of the rivals contracted.
        routes: The leader's segments on each route, at the cost of the surcharges less the budget.
            A route that is wholly the rivals' has no items.
        has_rivals: Whether any segment was contracted.
        demand: How many units it wants.
        id: Its name in results.
    """

    network: Network
    routes: tuple[Option, ...]
    has_rivals: bool
    demand: float
    id: str | None

    @property
    def items(self) -> tuple[str, ...]:
        """All segments that the leader prices."""
        return self.network.items

    def options(self) -> list[Option]:
        """Return staying away, and each route."""
        return [_NOTHING, *self.routes]

    def respond(self, prices: Mapping[str, float]) -> Option:
        """Return the option that it takes at these prices."""
        return self.respond_all([self], prices)[0]

    @staticmethod
    def respond_all(
        customers: Sequence["NetCustomer"], prices: Mapping[str, float]
    ) -> list[Option]:
        """Return the option that each customer takes, pricing each shared route only once."""
        price_by_route_id: dict[int, float] = {}
        responses = []
        for customer in customers:
            response = _NOTHING
            paid = 0.0
            for route in customer.routes:
                price = price_by_route_id.get(id(route.items))
                if price is None:
                    price = sum(map(prices.__getitem__, route.items))
                    price_by_route_id[id(route.items)] = price
                gain = (response.cost - route.cost) - (price - paid)
                # On a tie, a route beats a cheaper one, and also buying nothing from the leader.
                if gain > 0 or (gain == 0 and (price > paid or not response.items)):
                    response = route
                    paid = price
            responses.append(response)
        return responses


def own_network(network: Network, surcharges: Surcharges) -> Network:
    """Return a network with the rivals' segments contracted. Customers go on sharing it."""
    known = _own_networks.setdefault(surcharges, {})
    if id(network) not in known:  # Hashing a network takes as long as reading it.
        known[id(network)] = network, _contracted(network, surcharges.rivals)
    return known[id(network)][1]


def _contracted(network: Network, rivals: frozenset[str]) -> Network:
    """Return the other segments, with all nodes that rivals' segments connect merged into one."""
    if rivals.isdisjoint(network.items):
        return network
    from networkx.utils import UnionFind  # Late, to save start-up time.

    merged = UnionFind()
    for link in network.links:
        if link.id in rivals:
            merged.union(link.tail, link.head)
    links = [
        Link(merged[link.tail], merged[link.head], priced=True, id=link.id)
        for link in network.links
        if link.id not in rivals
    ]
    return Network(links, directed=False)
