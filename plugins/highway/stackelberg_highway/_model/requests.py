"""Build highway games from a network and its customers' requests."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import attrs

from stackelberg import Game, InputError, Network, Rules
from stackelberg.plugins import located
from stackelberg_highway._model.customer import Customer
from stackelberg_highway._model.graphs import segments_of
from stackelberg_highway._model.roads import roads_of

if TYPE_CHECKING:
    import networkx as nx


@attrs.frozen
class Request:
    """What a customer wants: to go from `entry` to `exit`, or along the segments in `items`.

    Attributes:
        entry: The node where the route begins.
        exit: The node where it ends. Without `items`, the two nodes must have only one route
            between them, or the network must be a cycle.
        budget: The most that the customer pays for one unit.
        demand: How many units it wants. With capacities this is a whole number.
        direction: On a cycle, "clockwise", which is the way of the first segment,
            "counterclockwise" or "either".
        items: The ids of the route's segments, in any order.
        id: The customer's name in results. The default is its position, from 1.

    Examples:
        >>> by_ends = Request("A", "C", budget=9, demand=2)
        >>> by_segments = Request(items=["A-B", "B-C"], budget=9, id="through")
    """

    entry: Hashable = None
    exit: Hashable = None
    budget: float = attrs.field(kw_only=True)
    demand: float = attrs.field(default=1.0, kw_only=True)
    direction: str = attrs.field(default="either", kw_only=True)
    items: Sequence[str] = attrs.field(default=(), kw_only=True)
    id: str | None = attrs.field(default=None, kw_only=True)


def from_networkx(
    graph: "nx.Graph[Any]",
    requests: Iterable[Request],
    *,
    capacity: str | None = "capacity",
    id: str | None = "id",
) -> Game:
    """Build a highway game in which each edge of a graph is a segment.

    Args:
        graph: Any networkx graph. The directions of its edges are ignored. Its nodes'
            coordinates are read as by `Network.from_networkx`.
        requests: One for each customer.
        capacity: The edge attribute that holds a capacity, as a number or as text. An edge without
            it, or with NaN, has no limit. With None, no edge has.
        id: The edge attribute that holds a segment's id. An edge without it is named `FROM-TO`.

    Returns:
        The game, with the capacities among its rules.

    Raises:
        InputError: No edge has an attribute that is named in place of a default, a request has no
            route or no single one, or a number is out of range.

    Examples:
        >>> import networkx as nx
        >>> road = nx.Graph([("A", "B", {"capacity": 1}), ("B", "C")])
        >>> game = from_networkx(road, [Request("A", "C", budget=9)])
        >>> game.items, game.rules.capacities
        (('A-B', 'B-C'), {'A-B': 1.0})
    """
    network, capacities = segments_of(graph, capacity, id)
    return from_requests(network, requests, capacities)


def from_requests(
    network: Network, requests: Iterable[Request], capacities: Mapping[str, float]
) -> Game:
    """Return the game of these requests. An error names the position of the faulty one."""
    customers = []
    for position, request in enumerate(requests):
        with located(f"requests[{position}]"):
            customers.append(customer_of(network, request))
    return from_customers(network, customers, capacities)


def from_customers(
    network: Network, customers: list[Customer], capacities: Mapping[str, float]
) -> Game:
    """Return the game of these customers. On a path or a cycle, its items are in order along it."""
    return Game(customers, roads_of(network).order or network.items, Rules(capacities=capacities))


def customer_of(network: Network, request: Request) -> Customer:
    """Find the routes of a request, and return the follower who wants them."""
    roads = roads_of(network)
    if request.items:
        route = roads.as_path(request.items)
        has_ends = request.entry is not None or request.exit is not None
        if has_ends and {*roads.termini(route)} != {request.entry, request.exit}:
            raise InputError(f"its items do not lead from {request.entry!r} to {request.exit!r}")
        return Customer(network, (route,), request.budget, request.demand, id=request.id)
    routes = roads.between(request.entry, request.exit, request.direction)
    return Customer(network, routes, request.budget, request.demand, id=request.id)
