"""The menus of shortest-path trips."""

import statistics
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from stackelberg import Game, Network, ShortestPath
from stackelberg.menus import Menu, OptionGraph
from stackelberg_stacksp._distances import Between, Roads
from stackelberg_stacksp._reduced_graph import from_distances, from_routes
from stackelberg_stacksp._routes import Routes, near_arcs, undominated_routes

_LOWEST_CAP = 200
_FAILURES = 9
_SAMPLE = 40


def trip_menus(
    game: Game, positions: Sequence[int], cap: int, stopped: Callable[[], bool]
) -> Iterator[Menu]:
    """Each trip that exceeds the cap lowers it for the rest, which bounds the wasted work.

    After some failures, a trip with as many tolled arcs in reach as those had is not even tried.
    """
    failed: list[int] = []
    prepared: dict[Network, tuple[Roads, Between | None]] = {}
    for position in positions:
        follower = game.followers[position]
        assert isinstance(follower, ShortestPath)
        if follower.network not in prepared:
            roads = Roads(follower.network, game)
            prepared[follower.network] = roads, roads.between(stopped)
        if stopped():
            return
        roads, between = prepared[follower.network]
        trip, routes = roads.trip(follower), None
        size = len(near_arcs(roads, trip))
        if between and (len(failed) < _FAILURES or size < statistics.median(failed[-_FAILURES:])):
            routes = undominated_routes(roads, between, trip, cap)
            if not routes:
                failed.append(size)
                cap = max(min(cap, _LOWEST_CAP), cap * 3 // 4)
        graph = partial(_reduced_graph, roads, follower, routes)
        if routes:
            yield Menu(routes.costs, routes.sizes, roads.item[routes.arcs], routes.limits, graph)
        else:
            yield Menu(
                np.empty(0), np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), graph
            )


def too_many_routes(game: Game, cap: int) -> bool:
    """Whether most of some sampled trips have more than `cap` undominated routes."""
    sample = range(len(game.followers))[:: 1 + len(game.followers) // _SAMPLE]
    menus = trip_menus(game, sample, cap, lambda: False)
    return sum(not len(menu.costs) for menu in menus) > len(sample) / 2


def _reduced_graph(roads: Roads, follower: ShortestPath, routes: Routes | None) -> OptionGraph:
    trip = roads.trip(follower)
    return from_routes(roads, trip, routes) if routes else from_distances(roads, trip)
