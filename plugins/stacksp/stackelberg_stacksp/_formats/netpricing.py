"""Read and write the JSON format of the netpricing benchmark and of NetPricing.jl.

The fields of the records below are the keys of the file.
"""

import json
import logging
from collections.abc import Hashable, Sequence
from typing import Any

import attrs

from stackelberg import Game, InputError, Link, Network, ShortestPath
from stackelberg.plugins import Source, located
from stackelberg_stacksp._model.problem import trips_of, why_not_toll_network


@attrs.frozen
class _ArcRecord:
    """An arc from node `src` to node `dst`."""

    src: int
    dst: int
    cost: float
    toll: bool


@attrs.frozen
class _TripRecord:
    """A trip from node `orig` to node `dest`. Its `index` is a number that serves as its name."""

    orig: int
    dest: int
    demand: float
    index: int | None = None


@attrs.frozen
class _ProblemRecord:
    """The number of nodes `V`, the arcs `A` and the trips `K`."""

    V: int
    A: list[_ArcRecord]
    K: list[_TripRecord]


@attrs.frozen
class _FileRecord:
    problem: _ProblemRecord


class NetPricing:
    """The JSON format of the netpricing benchmark.

    A file has a member `problem`, with `V` nodes numbered from 1, the arcs `A` and the trips `K`.
    """

    name = "netpricing"

    def recognises(self, sources: Sequence[Source]) -> bool:
        """Return whether there is one source, which is JSON with a member `problem`.

        Other benchmarks have that member too. So if it has keys, one must be `V`, `A` or `K`.
        """
        if len(sources) != 1 or not sources[0].is_json() or "problem" not in sources[0].json():
            return False
        problem = sources[0].json()["problem"]
        if isinstance(problem, dict) and problem:
            return any(key in problem for key in attrs.fields_dict(_ProblemRecord))
        return True

    def read(self, sources: Sequence[Source]) -> Game:
        """Read the game.

        Args:
            sources: The one file.

        Returns:
            A game whose items are named `SRC-DST`, by the nodes of their arcs.

        Raises:
            InputError: A member is missing or faulty, or a trip has no route.
        """
        problem = sources[0].record(_FileRecord).problem
        links = []
        for position, arc in enumerate(problem.A):
            with located(f"problem.A[{position}]"):
                _check_nodes(problem.V, src=arc.src, dst=arc.dst)
                links.append(Link(arc.src, arc.dst, arc.cost, arc.toll))

        # Only the nodes in use are made, however many `V` claims.
        trip_ends = {node for trip in problem.K for node in (trip.orig, trip.dest)}
        arc_ends = {node for arc in problem.A for node in (arc.src, arc.dst)}
        network = Network(links, isolated=sorted(trip_ends - arc_ends))

        trips = []
        for position, trip in enumerate(problem.K):
            with located(f"problem.K[{position}]"):
                _check_nodes(problem.V, orig=trip.orig, dest=trip.dest)
                name = None  # The game then names the trip by its position, from 1.
                if trip.index not in (None, position + 1):
                    name = str(trip.index)
                trips.append(ShortestPath(network, trip.orig, trip.dest, trip.demand, id=name))
        with located("problem.K"):
            return Game(trips, network.items)

    def dumps(self, game: Game) -> str:
        """Write the game. The format has only numbers, so a warning is logged if names are lost.

        Args:
            game: Trips on one network.

        Returns:
            The text of the file.

        Raises:
            InputError: The game has rules, budgets, two-way tolls, several networks, no trips, or
                a follower that is not a trip.
        """
        with located("the netpricing format cannot hold this game"):
            network = _writable_network(game)

        nodes_are_numbers = all(type(node) is int and node >= 1 for node in network.nodes)
        number_of: dict[Hashable, Any]
        if nodes_are_numbers:
            number_of = {node: node for node in network.nodes}
        else:
            number_of = {node: number for number, node in enumerate(network.nodes, start=1)}
        arcs = [
            _ArcRecord(number_of[link.tail], number_of[link.head], link.cost, bool(link.priced))
            for link in network.links
        ]
        if not network.directed:
            arcs += [_ArcRecord(arc.dst, arc.src, arc.cost, toll=False) for arc in arcs]

        ids_are_numbers = all(name.isdecimal() and name == str(int(name)) for name in game.ids)
        trips = []
        for position, trip in enumerate(trips_of(game)):
            index = int(game.ids[position]) if ids_are_numbers else position + 1
            origin = number_of[trip.origin]
            trips.append(_TripRecord(origin, number_of[trip.destination], trip.demand, index))

        read_back = Network(Link(arc.src, arc.dst, priced=True) for arc in arcs if arc.toll)
        if not (nodes_are_numbers and ids_are_numbers and read_back.items == game.items):
            logging.getLogger("stackelberg").warning(
                "the netpricing format has no names: nodes and trips are numbered in order, "
                "and items are named by their nodes' numbers"
            )
        problem = _ProblemRecord(max(number_of.values()), arcs, trips)
        return json.dumps(attrs.asdict(_FileRecord(problem)), separators=(",", ":")) + "\n"


def _check_nodes(count: int, **nodes: int) -> None:
    """Raise `InputError` unless each node, passed under its key in the file, is 1 to `count`."""
    for key, node in nodes.items():
        if not 1 <= node <= count:
            raise InputError(f"{key} is the unknown node {node}; nodes run from 1 to V = {count}")


def _writable_network(game: Game) -> Network:
    """Return the game's one network, or raise `InputError` if the format would change the game."""
    if reason := why_not_toll_network(game):
        raise InputError(reason)
    network = None
    for name, follower in zip(game.ids, trips_of(game), strict=True):
        if follower.budget is not None:
            raise InputError(f"trip {name!r} has a budget")
        if network is None:
            network = follower.network
        elif follower.network != network:
            raise InputError(f"trip {name!r} is on a second network")
    if game.rules.names:
        raise InputError(f"it has the rule {game.rules.names[0]}")
    if game.rules.current_price:
        raise InputError("it has today's prices")
    if network is None:
        raise InputError("it has no trips")
    if not network.directed and network.items:
        raise InputError("its two-way links have one toll for both directions")
    return network
