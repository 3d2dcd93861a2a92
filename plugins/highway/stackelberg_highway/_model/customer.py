"""The follower of a highway game on a network."""

import copy
from collections.abc import Mapping, Sequence
from typing import ClassVar, final

import attrs

from stackelberg import InputError, Network, Option
from stackelberg.plugins import DataErrors, Surcharges, amount
from stackelberg_highway._model.net_customer import NetCustomer, own_network
from stackelberg_highway._model.roads import roads_of

_NOTHING = Option(0.0)


def _as_budget(value: float) -> float:
    return amount(value, "budget")


def _as_demand(value: float) -> float:
    return amount(value, "demand")


@final
@attrs.frozen
class Customer:
    """Takes its route, or the cheaper of its two, if the price is within its budget.

    Attributes:
        network: An undirected network in which every link is priced.
        routes: One path of segments' ids, or two between the same nodes that share no segment,
            such as the two ways round a cycle.
        budget: The most that it pays for one unit.
        demand: How many units it wants.
        id: Its name in results. The default is its position in the game, from 1.

    Raises:
        InputError: The network, the routes or a number is not of that kind.
    """

    kind: ClassVar[str] = "highway-customer"

    network: Network
    routes: tuple[tuple[str, ...], ...]
    budget: float = attrs.field(converter=_as_budget)
    demand: float = attrs.field(default=1.0, converter=_as_demand)
    id: str | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        roads = roads_of(self.network)
        routes = tuple(map(roads.as_path, self.routes))
        valid = len(routes) == 1
        if len(routes) == 2:
            one, other = routes
            same_ends = {*roads.termini(one)} == {*roads.termini(other)}
            valid = same_ends and set(one).isdisjoint(other)
        if not valid:
            raise InputError("a customer has one route, or two ways round between the same nodes")
        object.__setattr__(self, "routes", routes)

    @property
    def items(self) -> tuple[str, ...]:
        """All segments of the network."""
        return self.network.items

    def options(self) -> list[Option]:
        """Return staying away, and each route. A route's cost is the budget, negated."""
        return [_NOTHING, *[Option(-self.budget, route) for route in self.routes]]

    def with_surcharges(self, surcharges: Surcharges) -> NetCustomer:
        """Return this customer as one who bears the unit costs and the rivals' prices itself."""
        network = own_network(self.network, surcharges)
        routes = tuple(surcharges.option(Option(-self.budget, route)) for route in self.routes)
        return NetCustomer(network, routes, network is not self.network, self.demand, self.id)

    def with_errors(self, errors: DataErrors) -> "Customer":
        """Return this customer with `errors` in its budget, which is one for both routes."""
        changed = copy.copy(self)  # Checking its routes again would slow every draw.
        object.__setattr__(changed, "budget", errors.number(self.budget))
        return changed

    def respond(self, prices: Mapping[str, float]) -> Option:
        """Return the option that it takes at these prices."""
        return self.respond_all([self], prices)[0]

    @staticmethod
    def respond_all(customers: Sequence["Customer"], prices: Mapping[str, float]) -> list[Option]:
        """Return the option that each customer takes, pricing each shared route only once."""
        price_by_route_id: dict[int, float] = {}
        responses = []
        for customer in customers:
            response = _NOTHING
            to_beat = customer.budget
            for route in customer.routes:
                price = price_by_route_id.get(id(route))
                if price is None:
                    price = price_by_route_id[id(route)] = sum(map(prices.__getitem__, route))
                if price <= to_beat:
                    response = Option(-customer.budget, route)
                    to_beat = price
            responses.append(response)
        return responses
