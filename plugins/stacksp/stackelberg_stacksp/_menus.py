"""The menus of shortest-path trips."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from stackelberg import Game, Network, ShortestPath
from stackelberg.menus import Menu, OptionGraph
from stackelberg_stacksp._distances import Between, Roads
from stackelberg_stacksp._reduced_graph import from_distances, from_routes
from stackelberg_stacksp._routes import Routes, undominated_routes

_LOWEST_CAP = 200


def trip_menus(
    game: Game, positions: Sequence[int], cap: int, stopped: Callable[[], bool]
) -> Iterator[Menu]:
    """Each trip that exceeds the cap lowers it for the rest, which bounds the wasted work."""
    item_position = {item: position for position, item in enumerate(game.items)}
    prepared: dict[Network, tuple[Roads, Between | None]] = {}
    for position in positions:
        follower = game.followers[position]
        assert isinstance(follower, ShortestPath)
        if follower.network not in prepared:
            roads = Roads(follower.network, item_position)
            prepared[follower.network] = roads, roads.between(stopped)
        if stopped():
            return
        roads, between = prepared[follower.network]
        routes = undominated_routes(roads, between, roads.trip(follower), cap) if between else None
        graph = partial(_reduced_graph, roads, follower, routes)
        if routes:
            yield Menu(routes.costs, routes.sizes, roads.item[routes.arcs], routes.limits, graph)
        else:
            cap = max(min(cap, _LOWEST_CAP), cap * 3 // 4)
            yield Menu(
                np.empty(0), np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), graph
            )


def _reduced_graph(roads: Roads, follower: ShortestPath, routes: Routes | None) -> OptionGraph:
    trip = roads.trip(follower)
    return from_routes(roads, trip, routes) if routes else from_distances(roads, trip)
