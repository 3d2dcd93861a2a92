"""The paper's shortest-path graph model: a toll network in which a route may use one tolled arc."""

import logging

from stackelberg import Game, InputError, ShortestPath
from stackelberg.plugins import located
from stackelberg_river._building import market
from stackelberg_river._structure import why_not_river


class River:
    name = "river"

    def convert(self, game: Game) -> Game:
        if game.followers and all(isinstance(trip, ShortestPath) for trip in game.followers):
            return from_network(game)
        if reason := why_not_river(game):
            raise InputError(f"this is no river game: {reason}")
        return game


def from_network(game: Game) -> Game:
    """Turn a game of trips into the river game in which each may use at most one tolled link.

    A link is worth what it saves on the trip's toll-free route. If some route gains from two
    tolled links, the two games can differ, and a warning is logged.
    """
    from stackelberg_river._crossings import Crossings

    networks, valuations, restricted = {}, {}, []
    for name, trip in zip(game.ids, game.followers, strict=True):
        if not isinstance(trip, ShortestPath):
            raise InputError(f"follower {name!r} is not a shortest-path trip")
        if trip.network not in networks:
            networks[trip.network] = Crossings(trip.network)
        with located(f"follower {name!r}"):
            valuations[name], pair = networks[trip.network].of(trip) if trip.demand else ({}, None)
        if pair:
            restricted.append((name, *pair))
    if restricted:
        logging.getLogger("stackelberg").warning(
            "allowing one tolled link per route changes this game: %d of its trips could gain from "
            "two or more, such as follower %r from %r together with %r",
            *(len(restricted), *restricted[0]),
        )
    return market(valuations, dict(zip(game.ids, game.demands, strict=True)), game.items)
