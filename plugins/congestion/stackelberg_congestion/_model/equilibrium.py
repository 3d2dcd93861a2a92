"""The follower that is a whole network's traffic, in its user equilibrium.

Whatever needs numpy or numba is imported where it is used, to keep loading the plugin quick.
"""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self, final

import attrs

from stackelberg import Basket, Game, InputError, Link, Network, QuantityFollower
from stackelberg.plugins import Surcharges, amount, counted
from stackelberg.tolerances import TIE
from stackelberg_congestion._model.assignment import Assignment
from stackelberg_congestion._model.columns import (
    as_capacity,
    as_column,
    as_limit,
    as_power,
    checked_column,
    link_positions,
)
from stackelberg_congestion._model.graphs import edge_numbers
from stackelberg_congestion._model.pool import Pool
from stackelberg_congestion._model.refusals import why_unsolvable
from stackelberg_congestion._model.trips import StrandedError, Trips, as_classes, name_of_trip

if TYPE_CHECKING:
    import networkx as nx

    from stackelberg_congestion._assignment.arrays import Demand, Roads
    from stackelberg_congestion._assignment.solver import Solver
    from stackelberg_congestion._model.responses import Responses

_USUAL_B = 0.15
_USUAL_POWER = 4.0
_USUAL_GAP = 1e-10


@final
@attrs.frozen(init=False, repr=False, slots=False)
class UserEquilibrium:
    """Traffic in which no traveller can lower its own cost by changing its route.

    This is Wardrop's user equilibrium. A link takes its free-flow time multiplied by
    `1 + b * (flow / capacity) ** power`. The follower's demand is 1, since it is all the traffic.

    Attributes:
        network: The roads. A link's cost is its free-flow time.
        trips: The classes of travellers. Each may be given as a mapping of the fields of `Trips`.
        capacity: The capacity of each link, above zero, or None for one that never slows. This and
            the next two may be given as one value for all links.
        b: The share by which each link is slower at its capacity.
        power: The power of each link's delay curve: 0, or at least 1.
        zones: Nodes at which routes may begin or end, but which they may not cross.
        two_way: The positions of the links that go both ways, which in an undirected network all
            do. Each has one toll, and its own flow and the full capacity in each direction.
        fixed_tolls: By link, money that travellers pay like a toll, but not to the leader. It is
            empty if there is none.
        gap: The relative gap to which the traffic must settle. See `Assignment.relative_gap`.
        id: Its name in results. The default is its position in the game, counted from 1.
        kind: Its name in game files.

    Raises:
        InputError: A number, a node or a position is not valid, or a trip with demand has no route.

    Examples:
        A tolled bridge takes 10 minutes plus one for every 100 cars, and the way round takes 20:

        >>> roads = Network([Link("a", "b", 10, priced=True, id="bridge"), Link("a", "b", 20)])
        >>> cars = Trips(["a"], ["b"], [1500])
        >>> traffic = UserEquilibrium(roads, [cars], capacity=[1000, None], b=1, power=1)
        >>> traffic.assign({"bridge": 4}).flows.round().tolist()
        [600.0, 900.0]
    """

    kind: ClassVar[str] = "user-equilibrium"

    network: Network
    trips: tuple[Trips, ...]
    capacity: tuple[float | None, ...] = attrs.field(kw_only=True, hash=False)
    b: tuple[float, ...] = attrs.field(kw_only=True, hash=False)
    power: tuple[float, ...] = attrs.field(kw_only=True, hash=False)
    zones: tuple[Hashable, ...] = attrs.field(default=(), kw_only=True, hash=False)
    two_way: tuple[int, ...] = attrs.field(default=(), kw_only=True, hash=False)
    fixed_tolls: tuple[float, ...] = attrs.field(default=(), kw_only=True, hash=False)
    gap: float = attrs.field(default=_USUAL_GAP, kw_only=True)
    id: str | None = attrs.field(default=None, kw_only=True)

    def __init__(
        self,
        network: Network,
        trips: Trips | Iterable[Trips | Mapping[str, Any]],
        *,
        capacity: float | Iterable[float | None] | None,
        b: float | Iterable[float] = _USUAL_B,
        power: float | Iterable[float] = _USUAL_POWER,
        zones: Iterable[Hashable] = (),
        two_way: Iterable[int] = (),
        fixed_tolls: Iterable[float] = (),
        gap: float = _USUAL_GAP,
        id: str | None = None,
    ) -> None:
        if not isinstance(network, Network):
            raise InputError("network must be a Network; `from_networkx` takes a graph")
        count = len(network.links)
        both_ways = link_positions(two_way, "two_way")
        _check_links_exist(both_ways, count, "two_way")
        fixed = as_column(fixed_tolls, "fixed_tolls")
        if fixed:
            fixed = checked_column(fixed, "fixed_tolls", count, "link", amount)
        self.__attrs_init__(
            network,
            as_classes(trips),
            capacity=checked_column(capacity, "capacity", count, "link", as_capacity),
            b=checked_column(b, "b", count, "link", amount),
            power=checked_column(power, "power", count, "link", as_power),
            zones=as_column(zones, "zones"),
            two_way=both_ways if network.directed else tuple(range(count)),
            fixed_tolls=fixed if any(fixed) else (),
            gap=_as_gap(gap),
            id=id,
        )

    def __attrs_post_init__(self) -> None:
        from stackelberg_congestion._model.reachability import check_routes

        count = len(self.network.links)
        for position, trips in enumerate(self.trips):
            _check_links_exist(trips.closed, count, f"trips[{position}].closed")
        check_routes(self.trips, *self._arrays)

    @classmethod
    def from_networkx(
        cls,
        graph: "nx.Graph[Any]",
        trips: Trips | Iterable[Trips | Mapping[str, Any]],
        *,
        time: str = "time",
        capacity: str | float | None = "capacity",
        b: str | float = "b",
        power: str | float = "power",
        priced: str | None = "priced",
        id: str | None = "id",
        zones: Iterable[Hashable] = (),
        gap: float = _USUAL_GAP,
    ) -> Self:
        """Return the traffic on a networkx graph.

        Numbers and truth values may be text, as GraphML has them. The links are in the order of
        `graph.edges`, to which `Trips.closed` refers.

        Args:
            graph: A graph of any of networkx's four classes. Undirected edges go both ways.
            trips: The classes of travellers.
            time: The edge attribute with the free-flow time. Every edge must have it.
            capacity: The edge attribute with the capacity, or one capacity for all edges. Every
                edge must have it. It is infinite for one that never slows.
            b: The edge attribute with b, or one number. An edge that lacks it has 0.15.
            power: The edge attribute with the power, or one number. An edge that lacks it has 4.
            priced: The edge attribute that says whether the leader sets a toll on the edge.
            id: The edge attribute with the item's id.
            zones: Nodes that routes may not cross.
            gap: The relative gap to which the traffic must settle.

        Raises:
            InputError: No edge has an attribute that was named or is needed, an edge has no valid
                value for one, or the trips do not fit the graph. Or an edge lacks b or the power,
                but has an attribute such as "alpha" or "beta" that may be meant.
        """
        edge_numbers(graph, "time", time, amount)  # A network would let a priced edge lack it.
        return cls(
            Network.from_networkx(graph, cost=time, priced=priced, id=id),
            trips,
            capacity=edge_numbers(graph, "capacity", capacity, as_capacity),
            b=edge_numbers(graph, "b", b, amount, _USUAL_B),
            power=edge_numbers(graph, "power", power, as_power, _USUAL_POWER),
            zones=zones,
            gap=gap,
        )

    @property
    def items(self) -> tuple[str, ...]:
        """The ids of the network's priced links."""
        return self.network.items

    def assign(
        self, prices: Mapping[str, float | None], *, gap: float | None = None, afresh: bool = False
    ) -> Assignment:
        """Return the equilibrium at some tolls.

        As in `evaluate`, travellers choose as if each toll were lower by the share
        `tolerances.TIE`, so that a tie between routes of constant time goes to the leader.

        Args:
            prices: The toll of each item. One that is missing, None or infinite is not offered.
            gap: The relative gap to reach, if not the follower's own.
            afresh: Whether to start from empty roads, and check the answer as `evaluate` does.
                By default it starts from its last flows, which is faster after a small change.

        Raises:
            InputError: A toll or its item is not valid, or a trip without a budget is left with no
                route.
            UnprovenResponseError: The gap was not reached.
        """
        gap = self.gap if gap is None else _as_gap(gap)
        known = set(self.items)
        seen = {}
        for item, price in prices.items():
            if item not in known:
                raise InputError(f"{item!r} is not a priced link of the network")
            if price is not None and price != math.inf:
                seen[item] = amount(price, f"the price of {item!r}") * (1 - TIE)
        if afresh:
            return self._responses.afresh(seen, gap)[0]
        return self._responses.from_last_flows(seen, gap)

    def buy(self, prices: Mapping[str, float]) -> Basket | None:
        """Return what the traffic buys, or None if a trip without a budget is left with no route.

        The basket depends on the prices alone, and not on earlier calls. Its cost is the value of
        the travellers' time, plus their fixed tolls, plus the budgets of those who stay home.

        Raises:
            UnprovenResponseError: The gap was not reached.
        """
        try:
            basket = self._responses.afresh(prices, self.gap)[1]
        except StrandedError:
            return None
        return basket._replace(quantities=dict(basket.quantities))  # The original is remembered.

    @staticmethod
    def pool(followers: Sequence["UserEquilibrium"]) -> QuantityFollower:
        """Return one follower that buys what all `followers` do, starting from its last flows."""
        return Pool(followers)

    def most_paid(self, lowest: Mapping[str, float], highest: Mapping[str, float]) -> float:
        """Return a bound on the tolls that are paid at any prices from `lowest` to `highest`."""
        import numpy as np

        from stackelberg_congestion._bounds.revenue import most_paid

        floors = np.array([lowest.get(item, 0.0) for item in self.items], np.float64)
        caps = np.array([highest.get(item, math.inf) for item in self.items], np.float64)
        return most_paid(self._solver(), floors, caps, self.gap)

    def least_travel_time(self, lowest: Mapping[str, float], highest: Mapping[str, float]) -> float:
        """Return a lower bound on the travel time at any prices from `lowest` to `highest`.

        It is that of the system optimum, whatever the limits, or 0 if some trip has a budget.
        """
        from stackelberg_congestion._bounds.travel_time import least_travel_time

        return least_travel_time(self._solver())

    def with_budget(self, budget: float) -> "UserEquilibrium":
        """Return the same traffic with this budget, in money, for every trip that has none."""
        limit = as_limit(budget, "budget")
        classes = []
        for trips in self.trips:
            own = trips.budgets or (None,) * len(trips.demands)
            budgets = [limit if each is None else each for each in own]
            classes.append(attrs.evolve(trips, budgets=budgets))
        return attrs.evolve(self, trips=classes)

    def with_surcharges(self, surcharges: Surcharges) -> "UserEquilibrium":
        """Return the traffic with `surcharges` as fixed tolls, and rivals' links unpriced."""
        links = list(self.network.links)
        fixed_tolls = list(self.fixed_tolls or [0.0] * len(links))
        for position, link in enumerate(self.network.links):
            if link.priced:
                fixed_tolls[position] += surcharges.amounts.get(str(link.id), 0.0)
                if link.id in surcharges.rivals:
                    links[position] = Link(link.tail, link.head, link.cost)
        network = attrs.evolve(self.network, links=links)
        return attrs.evolve(self, network=network, fixed_tolls=fixed_tolls)

    def why_captive(self) -> str:
        """Say why the traffic pays any toll, if it is captive."""
        from stackelberg_congestion._model.reachability import first_captive

        row = first_captive(*self._arrays, range(len(self.items)))
        if row is None:
            return "its trips have no budgets"
        return f"{name_of_trip(self.trips, row)} has no toll-free route"

    def why_unsolvable(self, game: Game) -> str | None:
        """Say why the best tolls of `game` would mean nothing for this traffic, or return None."""
        return why_unsolvable(game, self.items, self.trips, *self._arrays)

    def __repr__(self) -> str:
        trips = sum(len(each.demands) for each in self.trips)
        return f"<UserEquilibrium: {counted(trips, 'trip')} on {self.network!r}>"

    def __getstate__(self) -> dict[str, Any]:
        """Leave the arrays, the last flows and the remembered answers out of a pickle."""
        return attrs.asdict(self, recurse=False)

    def _solver(self) -> "Solver":
        """Return a solver with no routes, for the caller alone."""
        return self._responses.new_solver()

    def _buy_from(self, solver: "Solver", prices: Mapping[str, float]) -> Basket | None:
        """Answer as `buy` does, but from the last flows of a solver that `_solver` gave."""
        try:
            return self._responses.basket_from(solver, prices, self.gap)
        except StrandedError:
            return None

    @cached_property
    def _arrays(self) -> "tuple[Roads, Demand]":
        from stackelberg_congestion._model.layout import Nodes, lay_out_demand, lay_out_roads

        nodes = Nodes(self.network, self.zones)
        roads = lay_out_roads(self.network, nodes, self.two_way, self.fixed_tolls)
        return roads, lay_out_demand(self.trips, nodes, roads)

    @cached_property
    def _responses(self) -> "Responses":
        from stackelberg_congestion._assignment.curves import Curves
        from stackelberg_congestion._model.layout import curve_columns
        from stackelberg_congestion._model.responses import Responses

        roads, demand = self._arrays
        curves = Curves(*curve_columns(self.network, roads, self.capacity, self.b, self.power))
        return Responses(roads, curves, demand, self.trips, self.items)


def _as_gap(value: object) -> float:
    gap = amount(value, "gap")
    if not 0 < gap < 1:
        raise InputError(f"gap must be above 0 and below 1, but is {gap:g}")
    return gap


def _check_links_exist(positions: Sequence[int], count: int, name: str) -> None:
    """Check some positions of links, which are in rising order."""
    if positions and positions[-1] >= count:
        raise InputError(f"{name}: there is no link {positions[-1]}; they are counted from 0")
