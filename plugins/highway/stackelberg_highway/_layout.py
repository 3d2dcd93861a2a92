"""A highway game as its algorithms see it: a shape, segments in order, and what customers want."""

import math
import weakref
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from stackelberg import BundleChoice, Game, InputError, Network, Winners
from stackelberg_highway._customer import Customer
from stackelberg_highway._roads import Roads, Route, Shape, roads_of


class Want(NamedTuple):
    """One route of one customer."""

    customer: int
    """Its position in the game."""
    route: Route
    budget: float
    demand: float


class Span(NamedTuple):
    """A want on a path or a cycle: the segments from `start` to before `end`, which may wrap."""

    start: int
    end: int
    budget: float
    want: Want


class Layout:
    """Customers with no demand or no budget are left out, unless they can envy."""

    def __init__(self, game: Game, wants: list[Want], roads: Roads | None) -> None:
        self.ids, self.rules, self.roads = game.ids, game.rules, roads
        self.envy_free = "envy_free" in game.rules.names
        self.wants = [want for want in wants if want.demand and (want.budget or self.envy_free)]
        self.order = roads.order if roads and roads.order else game.items
        self.position = {item: at for at, item in enumerate(self.order)}
        self.capacity = [game.rules.capacities.get(item, math.inf) for item in self.order]
        self.shape: Shape = roads.shape if roads else "path" if self._in_a_row() else "bundles"

    def _in_a_row(self) -> bool:
        for route in {want.route for want in self.wants}:
            positions = [self.position[item] for item in route]
            if max(positions) - min(positions) >= len(route):
                return False
        return True

    @cached_property
    def servable(self) -> list[Want]:
        """The wants that cross no segment of capacity zero."""
        shut = {item for item, most in self.rules.capacities.items() if not most}
        return [want for want in self.wants if shut.isdisjoint(want.route)] if shut else self.wants

    @cached_property
    def spans(self) -> list[Span]:
        """The servable wants of a path or a cycle."""
        spans, position, size = [], self.position, len(self.order)
        for want in self.servable:
            route = want.route
            if self.roads:
                first, last = position[route[0]], position[route[-1]]
                if self.shape == "path" or len(route) == 1:
                    start = min(first, last)
                else:
                    start = first if position[route[1]] == (first + 1) % size else last
            else:
                start = min(map(position.__getitem__, route))
            spans.append(Span(start, start + len(route), want.budget, want))
        return spans

    def price_list(self, prices: Sequence[float]) -> dict[str, float | None]:
        pairs = zip(self.order, prices, strict=True)
        return {item: self.rules.fit(item, price) for item, price in pairs}

    def winners(self, served: Iterable[tuple[Want, float]]) -> Winners:
        return {self.ids[want.customer]: (units, want.route) for want, units in served}


_last: "tuple[weakref.ref[Game], Layout | str] | None" = None


def layout_of(game: Game) -> Layout | str:
    """Return the layout, or the reason why this is no highway game. Every leader asks in turn."""
    global _last
    last = _last
    if last is None or last[0]() is not game:
        last = _last = weakref.ref(game, _forget), _lay_out(game)
    return last[1]


def _forget(_: object) -> None:
    global _last
    _last = None


def _lay_out(game: Game) -> Layout | str:
    wants, networks = [], set[Network | None]()
    for position, (follower, demand) in enumerate(zip(game.followers, game.demands, strict=True)):
        if isinstance(follower, Customer):
            networks.add(follower.network)
            wants += [Want(position, route, follower.budget, demand) for route in follower.routes]
        elif isinstance(follower, BundleChoice) and len(follower.bundles) <= 1:
            networks.add(None)
            wants += [Want(position, x.items, x.value, demand) for x in follower.bundles if x.items]
        else:
            return f"follower {game.ids[position]!r} does not want one route or bundle"
    network = networks.pop() if len(networks) == 1 else None
    layout = Layout(game, wants, roads_of(network) if network else None)
    if not network and len({want.customer for want in wants}) < len(wants):
        layout.shape = "bundles"
    return layout


class Highways:
    name = "highway"

    def convert(self, game: Game) -> Game:
        if isinstance(reason := layout_of(game), str):
            raise InputError(f"this is no highway game: {reason}")
        return game
