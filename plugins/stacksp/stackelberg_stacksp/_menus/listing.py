"""Make the menus of trips, and give up early on those that have too many routes.

A trip's menu lists its undominated routes, which `routes` defines. There can be exponentially many,
and a listing that fails is wasted work. Two rules of our own bound that waste. Each failure lowers
the cap on routes for later trips. And after several failures, a trip is tried only if it has fewer
candidate arcs than the median of the latest trips that failed. A trip with no list still gets a
reduced graph, so proofs stay exact.

The numbers here were set by trial.
"""

import statistics
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial

import numpy as np

from stackelberg import Game, Network, ShortestPath
from stackelberg.menus import Menu, OptionGraph
from stackelberg_stacksp._menus.legs import MOST_TOLLED_ARCS, Legs
from stackelberg_stacksp._menus.reduced_graph import graph_from_distances, graph_from_routes
from stackelberg_stacksp._menus.routes import Routes, candidate_arcs, undominated_routes
from stackelberg_stacksp._model.arcs import ends_of
from stackelberg_stacksp._model.distances import Roads
from stackelberg_stacksp._model.problem import trips_of

_CAP_DECAY = 0.75
"""Each failure multiplies the cap by this."""

_LOWEST_CAP = 200
"""Failures lower the cap no further than this."""

_RECENT_FAILURES = 9
"""The number of failures from which the next one is predicted."""

_SAMPLE_SIZE = 40
"""The most trips that `too_many_routes` tries."""

_BYTES_FOR_NETWORKS = 300_000_000
"""The room for networks that are kept ready. One that had to make way is prepared again."""

# About what a prepared network takes, besides its cached distances.
_BYTES_PER_NETWORK = 20_000
_BYTES_PER_ARC = 150
_BYTES_PER_LEG = 16

_FULL_CACHES = 3
"""The networks that are kept ready share the room of this many caches of distances."""


def trip_menus(
    game: Game, positions: Sequence[int], cap: int, stopped: Callable[[], bool]
) -> Iterator[Menu]:
    """Yield the menu of each of these trips, as a `stackelberg.menus.Lister` does.

    The arrays of a menu are empty if its trip's routes were not listed.
    """
    trips = trips_of(game)
    kept = _networks_to_keep({trips[position].network for position in positions})
    cache_share = min(1.0, _FULL_CACHES / kept)
    ends = ends_of([trips[position] for position in positions])
    roads_of = lru_cache(kept)(partial(Roads, game=game, trip_ends=ends, cache_share=cache_share))
    legs_of = lru_cache(kept)(lambda network: Legs(roads_of(network), stopped))
    failed_sizes: list[int] = []
    hopeless_size = np.inf
    for position in positions:
        follower = trips[position]
        if stopped():
            return
        roads = roads_of(follower.network)
        legs = legs_of(follower.network)
        trip = roads.measure(follower)
        candidates = candidate_arcs(roads, trip)

        routes = None
        if legs.affordable and len(candidates) < hopeless_size:
            leg_tables = legs.between(candidates)
            if leg_tables is None:
                return
            routes = undominated_routes(roads, leg_tables, trip, candidates, cap)
            if routes is None:
                if cap > _LOWEST_CAP:
                    cap = max(_LOWEST_CAP, int(cap * _CAP_DECAY))
                failed_sizes.append(len(candidates))
                if len(failed_sizes) >= _RECENT_FAILURES:
                    hopeless_size = statistics.median(failed_sizes[-_RECENT_FAILURES:])

        graph = partial(_reduced_graph, roads_of, follower, routes)
        if routes is None:
            no_floats = np.empty(0)
            no_ints = np.empty(0, np.int64)
            yield Menu(no_floats, no_ints, no_ints, no_floats, graph)
        else:
            yield Menu(routes.costs, routes.sizes, roads.item[routes.arcs], routes.limits, graph)


def too_many_routes(game: Game, cap: int) -> bool:
    """Return whether listing up to `cap` routes fails for most of an evenly spread sample."""
    count = len(game.followers)
    sample = range(0, count, 1 + count // _SAMPLE_SIZE)
    menus = trip_menus(game, sample, cap, lambda: False)
    unlisted = sum(len(menu.costs) == 0 for menu in menus)
    return unlisted > len(sample) / 2


def _networks_to_keep(networks: set[Network]) -> int:
    """Return how many of these networks can be kept ready at once: at least one."""
    largest = 0
    for network in networks:
        arcs = len(network.arrays.tail)
        tolled = len(network.items)
        if not network.directed:
            arcs *= 2
            tolled *= 2
        legs = min(tolled, MOST_TOLLED_ARCS) ** 2
        largest = max(largest, _BYTES_PER_ARC * arcs + _BYTES_PER_LEG * legs)
    return max(1, min(len(networks), _BYTES_FOR_NETWORKS // (_BYTES_PER_NETWORK + largest)))


def _reduced_graph(
    roads_of: Callable[[Network], Roads], follower: ShortestPath, routes: Routes | None
) -> OptionGraph:
    """Build a trip's graph. It is measured again, so that no menu keeps its distances in memory."""
    roads = roads_of(follower.network)
    trip = roads.measure(follower)
    if routes is None:
        return graph_from_distances(roads, trip)
    return graph_from_routes(roads, trip, routes)
