"""Recognise a highway game, and lay it out as a shape, segments in order, and wants.

A game is a highway game if each follower is a `Customer`, or a `BundleChoice` with at most one
bundle of the leader's items, which count as segments. Whatever a follower can have without the
leader comes off its budget.
"""

import math
import weakref
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from stackelberg import BundleChoice, Game, InputError, Network, Option, Winners
from stackelberg.plugins import Surcharges
from stackelberg_highway._model.customer import Customer
from stackelberg_highway._model.net_customer import NetCustomer
from stackelberg_highway._model.roads import Roads, Route, Shape, roads_of
from stackelberg_highway._model.wants import Span, Want, has_free_directions


class Layout:
    """A highway game as its algorithms see it.

    Attributes:
        ids: The customers' ids.
        rules: The game's rules.
        roads: The customers' network, or None unless they all share one. It is None too for a
            double track that counts as a path. Rivals' segments are contracted in it.
        double_track: Whether `order` runs out along some segments, and back along their reverses.
        envy_free: Whether whoever can afford to buy must be served, despite capacities.
        all_wants: Every route of every customer. A customer's two wants are neighbours.
        wants: Those that matter. A want with no demand never does. One with no budget does only in
            an envy-free game, where it takes up room if its route is free.
        order: The segments' ids. On a path or a cycle they are in order along it.
        position: Each segment's position in `order`.
        capacity: The capacity at each position, which is infinite where there is no limit.
        shape: The network's shape. With no network it is "path" if every bundle is a run of
            neighbouring items, and otherwise "bundles". A double track whose routes are all such
            runs is a path too: the way out, and then the way back. So is what rivals leave of one.
    """

    def __init__(
        self, game: Game, wants: list[Want], roads: Roads | None, contracted: bool = False
    ) -> None:
        self.ids = game.ids
        self.rules = game.rules
        self.roads = roads
        self.envy_free = "envy_free" in game.rules.names
        self.all_wants = wants
        self.wants = [want for want in wants if want.demand and (want.budget or self.envy_free)]
        self.order = game.items
        if roads and roads.order:
            self.order = roads.order
        self.position = {segment: position for position, segment in enumerate(self.order)}
        self.capacity = [game.rules.capacities.get(segment, math.inf) for segment in self.order]
        self.double_track = roads is not None and _is_out_and_back(roads, self.order)
        self.shape: Shape = roads.shape if roads else "bundles"
        may_be_path = roads is None or (
            roads.shape == "graph" and (self.double_track or contracted)
        )
        if may_be_path and self._has_only_intervals():
            self.roads = None
            self.shape = "path"

    def _has_only_intervals(self) -> bool:
        routes = {want.route for want in self.wants}
        return all(map(self.is_interval, routes)) and not has_free_directions(self.all_wants)

    def describe_shape(self) -> str:
        """Return the shape for a message, such as "a tree"."""
        if self.shape == "bundles" or not self.order:
            return "no network"
        return f"a {self.shape}"

    def is_interval(self, route: Route) -> bool:
        """Return whether the route's segments are neighbours in `order`."""
        positions = [self.position[segment] for segment in route]
        return max(positions) - min(positions) < len(route)

    @cached_property
    def servable(self) -> list[Want]:
        """The wants that cross no segment of capacity zero."""
        shut = {segment for segment, capacity in self.rules.capacities.items() if not capacity}
        if not shut:  # Spare a pass over all routes.
            return self.wants
        return [want for want in self.wants if shut.isdisjoint(want.route)]

    @cached_property
    def spans(self) -> list[Span]:
        """The servable wants of a path or a cycle, as intervals."""
        spans = []
        for want in self.servable:
            start = self.start_of(want.route)
            spans.append(Span(start, start + len(want.route), want.budget, want))
        return spans

    def start_of(self, route: Route) -> int:
        """Return the position from which a route on a path or a cycle runs forwards."""
        if not self.roads:
            return min(map(self.position.__getitem__, route))
        # The route is in the order of travel, so it starts at one of its two ends.
        first = self.position[route[0]]
        last = self.position[route[-1]]
        if self.shape == "path" or first == last:
            return min(first, last)
        runs_forwards = self.position[route[1]] == (first + 1) % len(self.order)
        return first if runs_forwards else last

    def price_list(self, prices: Sequence[float]) -> dict[str, float | None]:
        """Name the price at each position, and fit it to its own rules. An infinite one is None."""
        pairs = zip(self.order, prices, strict=True)
        return {segment: self.rules.fit(segment, price) for segment, price in pairs}

    def winners(self, served: Iterable[tuple[Want, float]]) -> Winners:
        """Turn wants, each with its units served, into the form that `evaluate` takes."""
        return {self.ids[want.customer]: (units, want.route) for want, units in served}


def _is_out_and_back(roads: Roads, order: Sequence[str]) -> bool:
    """Return whether the last segment is the reverse of the first, and so on to the middle."""
    if set(order) != roads.ends.keys() or len(order) % 2:
        return False
    mirrored = zip(order, reversed(order), strict=True)
    return all(roads.ends[out] == roads.ends[back][::-1] for out, back in mirrored)


class _Remembered(NamedTuple):
    game: "weakref.ref[Game]"
    layout: Layout | str


_latest: _Remembered | None = None


def layout_or_reason(game: Game) -> Layout | str:
    """Return the layout, or the reason why this is no highway game.

    Every leader asks in turn, so the answer for the latest game is kept while that game lives.
    """
    global _latest
    latest = _latest  # Another thread may replace it.
    if latest is None or latest.game() is not game:
        latest = _Remembered(weakref.ref(game, _forget), _lay_out(game))
        _latest = latest
    return latest.layout


def layout_of(game: Game) -> Layout:
    """Return the layout, or raise `InputError` if this is no highway game."""
    layout = layout_or_reason(game)
    if isinstance(layout, str):
        raise InputError(f"this is no highway game: {layout}")
    return layout


def _forget(_: object) -> None:
    global _latest
    _latest = None


def _lay_out(game: Game) -> Layout | str:
    wants = []
    networks: set[Network | None] = set()
    contracted = False
    for position, (follower, demand) in enumerate(zip(_followers(game), game.demands, strict=True)):
        if isinstance(follower, Customer):
            networks.add(follower.network)
            for route in follower.routes:
                wants.append(Want(position, route, follower.budget, demand))
        elif isinstance(follower, NetCustomer):
            networks.add(follower.network)
            contracted = contracted or follower.has_rivals
            wants += _net_wants(position, follower.options(), demand)
        elif isinstance(follower, BundleChoice) and _wants_one_bundle(follower):
            networks.add(None)
            wants += _net_wants(position, follower.options(), demand)
        else:
            return f"follower {game.ids[position]!r} does not want one route or bundle"

    network = networks.pop() if len(networks) == 1 else None
    # An item off the network would have no position, though the rules may need its price.
    if network is None or (game.rules.limits_prices and len(network.items) < len(game.items)):
        return Layout(game, wants, None)
    return Layout(game, wants, roads_of(network), contracted)


def _followers(game: Game) -> Iterator[object]:
    """Yield the followers, with any rivals' prices taken off their budgets.

    Leaders get games in which that has been done. Pictures and `best_prices` get the user's own.
    """
    rival_price = game.rules.rival_price
    surcharges = Surcharges(rival_price, rivals=rival_price)
    for follower in game.followers:
        if rival_price and isinstance(follower, Customer | BundleChoice):
            yield follower.with_surcharges(surcharges)
        else:
            yield follower


def _wants_one_bundle(follower: BundleChoice) -> bool:
    return sum(1 for bundle in follower.bundles if bundle.items) <= 1


def _net_wants(customer: int, options: list[Option], demand: float) -> list[Want]:
    """Return a want for each option with items that is no worse than the best one without."""
    outside_cost = min(cost for cost, items in options if not items)
    return [
        Want(customer, items, outside_cost - cost, demand)
        for cost, items in options
        if items and cost <= outside_cost
    ]
