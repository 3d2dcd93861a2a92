"""The follower of a highway game on a network."""

from collections.abc import Mapping, Sequence
from typing import ClassVar, final

import attrs

from stackelberg import InputError, Network, Option
from stackelberg.plugins import amount
from stackelberg_highway._roads import roads_of

_NOTHING = Option(0.0)


def _as_budget(value: float) -> float:
    return amount(value, "budget")


def _as_demand(value: float) -> float:
    return amount(value, "demand")


@final
@attrs.frozen
class Customer:
    """Takes its route, or the cheaper of its two, if the price is within `budget`."""

    kind: ClassVar[str] = "highway-customer"

    network: Network
    routes: tuple[tuple[str, ...], ...]
    budget: float = attrs.field(converter=_as_budget)
    demand: float = attrs.field(default=1.0, converter=_as_demand)
    id: str | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        roads = roads_of(self.network)
        routes = tuple(map(roads.as_path, self.routes))
        if len(routes) != 1 and not (
            roads.shape == "cycle"
            and len(routes) == 2
            and len(routes[0]) + len(routes[1]) == len(roads.order) == len({*routes[0], *routes[1]})
        ):
            raise InputError("a customer has one route, or the two ways round a cycle")
        object.__setattr__(self, "routes", routes)

    @property
    def items(self) -> tuple[str, ...]:
        return self.network.items

    def options(self) -> list[Option]:
        return [_NOTHING, *[Option(-self.budget, route) for route in self.routes]]

    def respond(self, prices: Mapping[str, float]) -> Option:
        return self.respond_all([self], prices)[0]

    @staticmethod
    def respond_all(customers: Sequence["Customer"], prices: Mapping[str, float]) -> list[Option]:
        """Customers between the same nodes share their routes, which are then priced once."""
        totals: dict[int, float] = {}
        responses = []
        for customer in customers:
            response, most = _NOTHING, customer.budget
            for route in customer.routes:
                if id(route) not in totals:
                    totals[id(route)] = sum(map(prices.__getitem__, route))
                if totals[id(route)] <= most:
                    response, most = Option(-customer.budget, route), totals[id(route)]
            responses.append(response)
        return responses
