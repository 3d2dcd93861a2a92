"""Build highway games from a network and its customers' requests."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import attrs

from stackelberg import Game, InputError, Link, Network, Rules, Winners
from stackelberg.plugins import located
from stackelberg_highway._customer import Customer
from stackelberg_highway._layout import layout_of
from stackelberg_highway._roads import roads_of

if TYPE_CHECKING:
    import networkx as nx


@attrs.frozen
class Request:
    """What a customer wants: to go from `entry` to `exit`, or along the segments in `items`.

    On a cycle, `direction` is "clockwise", which is the way of the first segment,
    "counterclockwise" or "either".
    """

    entry: Hashable = None
    exit: Hashable = None
    budget: float = attrs.field(kw_only=True)
    demand: float = attrs.field(default=1.0, kw_only=True)
    direction: str = attrs.field(default="either", kw_only=True)
    items: Sequence[str] = attrs.field(default=(), kw_only=True)
    id: str | None = attrs.field(default=None, kw_only=True)


def customer_of(network: Network, request: Request) -> Customer:
    roads = roads_of(network)
    if not request.items:
        routes = roads.between(request.entry, request.exit, request.direction)
    else:
        routes = (roads.as_path(request.items),)
        if request.entry is not None or request.exit is not None:
            ends: set[Hashable] = set()
            for segment in routes[0]:
                ends ^= set(roads.ends[segment])
            if ends != {request.entry, request.exit}:
                raise InputError(
                    f"its items do not lead from {request.entry!r} to {request.exit!r}"
                )
    return Customer(network, routes, request.budget, request.demand, id=request.id)


def highway(network: Network, requests: Iterable[Request], capacities: Mapping[str, float]) -> Game:
    customers = []
    for position, request in enumerate(requests):
        with located(f"requests[{position}]"):
            customers.append(customer_of(network, request))
    return game_of(network, customers, capacities)


def game_of(network: Network, customers: list[Customer], capacities: Mapping[str, float]) -> Game:
    """The items of a path or a cycle go in their order along it."""
    return Game(customers, roads_of(network).order or network.items, Rules(capacities=capacities))


def from_networkx(
    graph: "nx.Graph[Any]",
    requests: Iterable[Request],
    *,
    capacity: str = "capacity",
    id: str = "id",
) -> Game:
    """Make each edge a segment; the keywords name its attributes. Directions are ignored.

    An edge without a capacity has no limit, and one without an id is named `FROM-TO`.
    """
    edges = list(graph.edges(data=True))
    links = (Link(tail, head, priced=True, id=data.get(id)) for tail, head, data in edges)
    network = Network(links, directed=False)
    limits = zip(network.items, (data.get(capacity) for _, _, data in edges), strict=True)
    capacities = {item: most for item, most in limits if most not in (None, math.inf)}
    return highway(network, requests, capacities)


def best_prices(game: Game, winners: Iterable[str] | Winners) -> dict[str, float | None] | None:
    """Lemma 2: the prices that earn the most from these winners, all of whom can afford them.

    `winners` is some customers' ids, each served in full on its one route; or it maps ids to units
    and routes, as for `evaluate`. If the game is envy-free, nobody else can afford the prices, and
    the result is None if there are no such prices.
    """
    from stackelberg_highway._arrays import arrays_of, units_of
    from stackelberg_highway._pricing import price_winners

    layout = layout_of(game)
    if isinstance(layout, str):
        raise InputError(f"this is no highway game: {layout}")
    arrays = arrays_of(layout)
    prices = price_winners(arrays, units_of(layout, winners))
    return None if prices is None else layout.price_list(prices.tolist())
