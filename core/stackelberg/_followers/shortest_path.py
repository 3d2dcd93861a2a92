"""The follower who travels between two nodes of a network."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import ClassVar, final

import attrs

from stackelberg._base.errors import InputError, shown
from stackelberg._base.numbers import as_budget, as_demand
from stackelberg._followers.arcs import forward_star
from stackelberg._followers.dijkstra import shortest_path_trees
from stackelberg._followers.reachability import reachability_of
from stackelberg._model.data_errors import DataErrors
from stackelberg._model.follower import Option
from stackelberg._model.network import Network, check_network
from stackelberg._model.surcharges import Surcharges

_MOST_SHARED_ITEMS = 64
"""A node remembers its route only up to this many items, or long routes would take quadratic time.
"""


@final
@attrs.frozen
class ShortestPath:
    """A trip that takes its cheapest route.

    Attributes:
        network: The links to choose from.
        origin: The node at which the trip begins.
        destination: The node at which it ends.
        demand: How many identical trips it stands for.
        budget: If no route's cost with its tolls is within this, the trip stays home. By default
            it always travels.
        id: Its name in results. The default is its position in the game, counted from 1.
        kind: Its name in game files.

    Raises:
        InputError: An end is not in the network, no route joins the ends, or a number is not valid.

    Examples:
        >>> from stackelberg import Link
        >>> roads = Network([Link("a", "b", 2, priced=True), Link("a", "b", 7)])
        >>> ShortestPath(roads, "a", "b").respond({"a-b": 4.0})
        Option(cost=2.0, items=('a-b',))
    """

    kind: ClassVar[str] = "shortest-path"

    network: Network = attrs.field(validator=check_network)
    origin: Hashable
    destination: Hashable
    demand: float = attrs.field(default=1.0, converter=as_demand)
    budget: float | None = attrs.field(default=None, converter=as_budget, kw_only=True)
    id: str | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        reachability = self.network._derived(reachability_of)
        origin = reachability.component_of.get(self.origin)
        destination = reachability.component_of.get(self.destination)
        if origin is None:
            raise InputError(f"origin {shown(self.origin)} is not a node of the network")
        if destination is None:
            raise InputError(f"destination {shown(self.destination)} is not a node of the network")
        if not reachability.joins(origin, destination):
            raise InputError(
                f"destination {shown(self.destination)} cannot be reached "
                f"from origin {shown(self.origin)}"
            )

    @property
    def items(self) -> tuple[str, ...]:
        """The ids of the network's priced links."""
        return self.network.items

    def respond(self, prices: Mapping[str, float]) -> Option | None:
        """Return the cheapest route at `prices`, or None if no route is on offer.

        A trip that stays home returns an option with no items, at the cost of its budget.
        """
        return self.respond_all([self], prices)[0]

    @staticmethod
    def respond_all(
        trips: Sequence["ShortestPath"], prices: Mapping[str, float]
    ) -> list[Option | None]:
        """Answer for many trips, with one shortest-path tree per origin.

        Args:
            trips: Trips on any networks.
            prices: The price of every item. One that is not offered costs `math.inf`.

        Returns:
            What `respond` gives for each trip.
        """
        responses: list[Option | None] = [None] * len(trips)
        for (network, by_link), by_origin in _grouped(trips).items():
            position = network._position
            item_prices = [prices[item] for item in network.items]
            arcs = network._derived(forward_star)
            surcharges = (
                [by_link[link] for link in arcs.link] if by_link else [0.0] * len(arcs.link)
            )
            trees = shortest_path_trees(arcs, surcharges, item_prices, by_origin)
            for ((origin, factor), indices), tree in zip(by_origin.items(), trees, strict=True):
                ends = [position[trips[index].destination] for index in indices]
                routes = _routes(network, factor, surcharges, tree, origin, ends)
                for index, route in zip(indices, routes, strict=True):
                    responses[index] = trips[index]._within_budget(route, prices)
        return responses

    def with_surcharges(self, surcharges: Surcharges) -> "ShortestPath":
        """Return the same trip on a network that has `surcharges` in its links' costs."""
        return attrs.evolve(self, network=surcharges.network(self.network))

    def with_errors(self, errors: DataErrors) -> "ShortestPath":
        """Return the same trip with `errors` in its budget and in its network's costs."""
        network = errors.network(self.network)
        budget = None if self.budget is None else errors.number(self.budget)
        return ShortestPath(
            network, self.origin, self.destination, self.demand, budget=budget, id=self.id
        )

    def why_captive(self) -> str:
        """Say why this trip pays any toll, if it is captive."""
        return (
            f"the trip from {shown(self.origin)} to {shown(self.destination)} "
            "has no toll-free route"
        )

    def _within_budget(self, route: Option | None, prices: Mapping[str, float]) -> Option | None:
        """Return the route if the trip can afford it, and else the option of staying home."""
        if self.budget is None:
            return route
        if route is None or sum(map(prices.__getitem__, route.items)) > self.budget - route.cost:
            return Option(self.budget)
        return route


_ByOrigin = dict[tuple[int, float], list[int]]
"""The indices of some trips, by their origin's position and the factor on their costs."""

_Roads = tuple[Network, tuple[float, ...]]
"""A network, and any surcharges on its links that are not scaled with their costs."""


def _grouped(trips: Sequence[ShortestPath]) -> dict[_Roads, _ByOrigin]:
    """Return the trips by their network. Its scaled copies count as the network itself."""
    groups: dict[_Roads, _ByOrigin] = defaultdict(lambda: defaultdict(list))
    # Looking a network up can mean comparing all its links, so each object is looked up once.
    known: dict[int, tuple[_ByOrigin, float]] = {}
    network = None
    for index, trip in enumerate(trips):
        if trip.network is not network:
            network = trip.network
            position = network._position
            if id(network) not in known:
                original, factor, surcharges = network._unscaled()
                known[id(network)] = groups[original, surcharges], factor
            by_origin, factor = known[id(network)]
        by_origin[position[trip.origin], factor].append(index)
    return groups


def _routes(
    network: Network,
    factor: float,
    surcharges: list[float],
    arc_into: list[int],
    origin: int,
    ends: list[int],
) -> list[Option | None]:
    """Return the route to each end in one shortest-path tree, or None if the tree lacks it.

    Each node on a route remembers the cost and the items up to it. So a stretch is walked only
    once, and routes with the same items share one tuple, which the evaluator then prices once.
    """
    _, tails, _, costs, arc_items, _ = network._derived(forward_star)
    names = network.items
    cost_to = [0.0] * len(arc_into)
    items_to: list[tuple[str, ...] | None] = [None] * len(arc_into)
    items_to[origin] = ()
    routes: list[Option | None] = []
    for node in ends:
        if arc_into[node] < 0 and node != origin:
            routes.append(None)
            continue
        # Walk back to the nearest node whose route is known.
        new_nodes = []
        while (items := items_to[node]) is None:
            new_nodes.append(node)
            node = tails[arc_into[node]]
        # Walk forward again, and remember the route to each node.
        cost = cost_to[node]
        while new_nodes and len(items) < _MOST_SHARED_ITEMS:
            node = new_nodes.pop()
            arc = arc_into[node]
            cost += costs[arc] * factor + surcharges[arc]
            if arc_items[arc] >= 0:
                items = (*items, names[arc_items[arc]])
            cost_to[node] = cost
            items_to[node] = items
        if new_nodes:
            rest = [arc_into[node] for node in reversed(new_nodes)]
            cost = sum([costs[arc] * factor + surcharges[arc] for arc in rest], cost)
            items += tuple(names[arc_items[arc]] for arc in rest if arc_items[arc] >= 0)
        routes.append(Option(cost, items))
    return routes
