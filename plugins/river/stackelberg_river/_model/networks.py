"""Turn a toll network into a river game, by allowing each route at most one tolled link.

This is the "shortest path graph model" of the river paper's Section 2. `crossings` does the
arithmetic. It loads numpy and networkx, so it is imported late to save start-up time.
"""

import logging

import attrs

from stackelberg import Game, InputError, ShortestPath
from stackelberg.plugins import located
from stackelberg_river._model.building import ByClientAndItem, build_game


def from_network(game: Game) -> Game:
    """Turn a game of trips into the river game in which each may use at most one tolled link.

    A link is worth what it saves the trip, against the toll-free route or the trip's budget,
    whichever is less. If some route gains from two tolled links, the two games can differ, and a
    warning is logged. Otherwise they have the same optimum.

    Args:
        game: A game whose followers are all `ShortestPath` trips.

    Returns:
        A game with a client for each trip and an item for each tolled link. It has the same
        rules.

    Raises:
        InputError: A follower is not a trip, or has neither a toll-free route nor a budget.

    Examples:
        >>> from stackelberg import Link, Network
        >>> bridge = Link("home", "work", 2, priced=True, id="bridge")
        >>> ferry = Link("home", "work", 7)
        >>> trip = ShortestPath(Network([bridge, ferry]), "home", "work")
        >>> from_network(Game([trip])).followers[0].bundles
        (Bundle(items=('bridge',), value=5.0),)
    """
    from stackelberg_river._model.crossings import Crossings

    crossings_by_network = {}
    values: ByClientAndItem = {}
    outside_costs = {}
    restricted_trips = []
    for name, trip in zip(game.ids, game.followers, strict=True):
        if not isinstance(trip, ShortestPath):
            raise InputError(f"follower {name!r} is not a shortest-path trip")
        if trip.network not in crossings_by_network:
            crossings_by_network[trip.network] = Crossings(trip.network)
        if not trip.demand:
            values[name] = {}
            continue
        with located(f"follower {name!r}"):
            values[name], gainful_pair = crossings_by_network[trip.network].appraise(trip)
        outside_costs[name] = crossings_by_network[trip.network].outside_cost(trip)
        if gainful_pair:
            restricted_trips.append((name, *gainful_pair))
    if restricted_trips:
        logging.getLogger("stackelberg").warning(
            "allowing one tolled link per route changes this game: %d of its trips could gain from "
            "two or more, such as follower %r from %r together with %r",
            len(restricted_trips),
            *restricted_trips[0],
        )
    demands = dict(zip(game.ids, game.demands, strict=True))
    river = build_game(values, demands, (*game.items, *game.rules.rival_price), outside_costs)
    return river.with_rules(**attrs.asdict(game.rules, recurse=False))
