"""Price one trip within a logarithmic factor of the optimum, by ExploreDescendants.

Source: Roch, Savard and Marcotte, "An Approximation Algorithm for Stackelberg Network Pricing",
2005.

A route is written as its *stops*: stop 0 is the origin, stops 1 to q are its tolled arcs, and stop
q + 1 is the destination. Toll-free shortest paths join them, and all other tolled arcs are closed.
The *shortcut* (i, j) is the toll-free shortest path from the head of stop i to the tail of stop j.
Its *slack* is how much dearer it is than the route's own way between them, at zero tolls. The trip
keeps to the route while, for every shortcut,

    the sum of the tolls strictly between i and j <= slack[i, j].

MaxRev finds the tolls that earn the most under these constraints. If they earn less than
slack[0, q + 1], TollPartition makes two descendants with fewer tolled arcs, and both are explored.
The first route is the cheapest at zero tolls. With q tolled arcs on it, the optimum is at most
1 + log2(q) / 2 times the revenue. The cost is O(q) shortest-path trees, and O(q^3) for each route.

This follows a restatement of the algorithm, and was not compared with the paper's own text. It
skips a route's descendants once the best revenue of any route reaches that route's slack[0, q + 1].
"""

import math

import numpy as np

from stackelberg import Game, Run
from stackelberg.arrays import Floats, Ints
from stackelberg.tolerances import NOISE
from stackelberg_stacksp._model.arcs import ends_of
from stackelberg_stacksp._model.distances import Roads
from stackelberg_stacksp._model.problem import trips_of


def approximation_factor(game: Game) -> float:
    """Return the factor that the algorithm guarantees on a game of one trip."""
    (follower,) = trips_of(game)
    roads = Roads(follower.network, game, ends_of([follower]))
    arcs = roads.tolled_arcs_on_cheapest_route(roads.measure(follower))
    return 1 + math.log2(max(1, len(arcs))) / 2


def explore_descendants(run: Run) -> None:
    """Price the trip's cheapest route and its descendants, and offer each improvement."""
    (follower,) = trips_of(run.game)
    roads = Roads(follower.network, run.game, ends_of([follower]))
    trip = roads.measure(follower)
    arcs = roads.tolled_arcs_on_cheapest_route(trip)
    items = [run.game.items[item] for item in roads.item[arcs]]

    # Tabulate the first route by its stops. No shortcut leaves the last stop or enters the first.
    heads = np.append(trip.origin, roads.head[arcs])
    tails = np.append(roads.tail[arcs], trip.destination)
    shortcut_cost = np.pad(roads.toll_free_from(heads)[:, tails], ((0, 1), (1, 0)))
    shortcut_cost[0, -1] = trip.fallback
    stop_cost = np.pad(roads.cost[arcs], 1)

    # A descendant is the array of the first route's stops that it keeps.
    pending = [np.arange(len(stop_cost))]
    best = 0.0
    while pending and not run.stopped():
        stops = pending.pop()
        slack = _slacks(shortcut_cost[np.ix_(stops, stops)], stop_cost[stops])
        tolls, binding = _max_rev(slack)
        paid = float(tolls.sum())
        if paid > best:
            best = paid
            tolled_stops = zip(stops[1:-1], tolls[1:-1], strict=True)
            prices = {items[stop - 1]: toll for stop, toll in tolled_stops}
            run.offer(prices, expected=paid * follower.demand)
        if best < slack[0, -1] * (1 - NOISE):
            pending += _toll_partition(stops, binding)


def _slacks(shortcut_cost: Floats, stop_cost: Floats) -> Floats:
    """Return the slack of each shortcut (i, j) of a route. Only entries with i < j have meaning."""
    legs = np.diagonal(shortcut_cost, 1)
    at_tail = np.append(0, np.cumsum(legs + stop_cost[:-1]))
    at_head = at_tail + stop_cost
    slack: Floats = shortcut_cost - (at_tail - at_head[:, None])
    return slack


def _max_rev(slack: Floats) -> tuple[Floats, Ints]:
    """Raise each toll in turn as far as the shortcuts round it allow (the paper's MaxRev).

    Returns:
        For each stop, its toll, and the two ends of the binding shortcut that limits it.
    """
    stop_count = len(slack)
    tolls = np.zeros(stop_count)
    binding = np.zeros((stop_count, 2), np.int64)
    tolerance = NOISE * abs(slack[0, -1])
    stop = 1
    while stop < stop_count - 1:
        # Each shortcut round this stop has the room that the earlier tolls within it have left.
        tolls_since = tolls.sum() - np.cumsum(tolls[:stop])
        room = slack[:stop, stop + 1 :] - tolls_since[:, None]
        least_room = room.min()
        tolls[stop] = max(0.0, least_room)

        # Of the shortcuts that now bind, take the one that ends last, and then starts first. The
        # later stops within it keep a toll of zero.
        starts, columns = np.nonzero(room <= least_room + tolerance)
        last_column = columns.max()
        start = starts[columns == last_column].min()
        end = stop + 1 + last_column
        binding[stop:end] = start, end
        stop = end
    return tolls, binding


def _toll_partition(stops: Ints, binding: Ints) -> list[Ints]:
    """Return the stops of a route's two descendants, if it has any (the paper's TollPartition).

    A chain of binding shortcuts covers all tolled arcs. One descendant takes the odd shortcuts of
    that chain, and the other takes the even ones.
    """
    chain = []
    stop = len(stops) - 2
    while stop > 0:
        start, end = binding[stop]
        chain.append((start, end))
        stop = start
    if len(chain) < 2:
        return []

    descendants = []
    for shortcuts in chain[::2], chain[1::2]:
        kept = np.full(len(stops), True)
        for start, end in shortcuts:
            kept[start + 1 : end] = False
        descendants.append(stops[kept])
    return descendants
