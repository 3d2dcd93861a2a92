"""The JSON format of the netpricing benchmark and of NetPricing.jl."""

import json
import logging
from collections.abc import Hashable, Sequence

import attrs

from stackelberg import Game, InputError, Link, Network, ShortestPath
from stackelberg.plugins import Source, located


@attrs.frozen
class _Arc:
    src: int
    dst: int
    cost: float
    toll: bool


@attrs.frozen
class _Trip:
    orig: int
    dest: int
    demand: float
    index: int | None = None


@attrs.frozen
class _Problem:
    V: int
    A: list[_Arc]
    K: list[_Trip]


@attrs.frozen
class _File:
    problem: _Problem


class NetPricing:
    """`V` nodes numbered from 1, arcs `A` and trips `K`, inside a member `problem`."""

    name = "netpricing"

    def recognises(self, sources: Sequence[Source]) -> bool:
        return len(sources) == 1 and sources[0].is_json() and "problem" in sources[0].json()

    def read(self, sources: Sequence[Source]) -> Game:
        problem = sources[0].record(_File).problem
        links, trips = [], []
        for position, arc in enumerate(problem.A):
            with located(f"problem.A[{position}]"):
                _check_nodes(problem.V, src=arc.src, dst=arc.dst)
                links.append(Link(arc.src, arc.dst, arc.cost, arc.toll))
        ends = {node for trip in problem.K for node in (trip.orig, trip.dest)}
        linked = {node for arc in problem.A for node in (arc.src, arc.dst)}
        network = Network(links, isolated=sorted(ends - linked))
        for position, trip in enumerate(problem.K):
            with located(f"problem.K[{position}]"):
                _check_nodes(problem.V, orig=trip.orig, dest=trip.dest)
                name = None if trip.index in (None, position + 1) else str(trip.index)
                trips.append(ShortestPath(network, trip.orig, trip.dest, trip.demand, id=name))
        with located("problem.K"):
            return Game(trips, network.items)

    def dumps(self, game: Game) -> str:
        network, trips = _one_network(game)
        number = _numbering(network)
        arcs = [_Arc(number[x.tail], number[x.head], x.cost, bool(x.priced)) for x in network.links]
        if not network.directed:
            arcs += [_Arc(arc.dst, arc.src, arc.cost, False) for arc in arcs]
        numeric = all(name.isdecimal() and name == str(int(name)) for name in game.ids)
        indices = [int(name) for name in game.ids] if numeric else range(1, len(trips) + 1)
        demands = [
            _Trip(number[trip.origin], number[trip.destination], trip.demand, index)
            for trip, index in zip(trips, indices, strict=True)
        ]
        items = Network(Link(arc.src, arc.dst, priced=True) for arc in arcs if arc.toll).items
        if not numeric or items != game.items or any(key != n for key, n in number.items()):
            logging.getLogger("stackelberg").warning(
                "the netpricing format has no names: nodes and trips are numbered in order, "
                "and items are named by their nodes' numbers"
            )
        problem = _Problem(max(number.values(), default=0), arcs, demands)
        return json.dumps(attrs.asdict(_File(problem)), separators=(",", ":")) + "\n"


def _check_nodes(count: int, **nodes: int) -> None:
    for key, node in nodes.items():
        if not 1 <= node <= count:
            raise InputError(f"{key} is the unknown node {node}; nodes run from 1 to V = {count}")


def _one_network(game: Game) -> tuple[Network, list[ShortestPath]]:
    """Refuse a game that the format would change."""
    trips: list[ShortestPath] = []
    with located("the netpricing format cannot hold this game"):
        for name, follower in zip(game.ids, game.followers, strict=True):
            if not isinstance(follower, ShortestPath):
                raise InputError(f"follower {name!r} is not a shortest-path trip")
            if follower.budget is not None:
                raise InputError(f"trip {name!r} has a budget")
            if trips and follower.network != trips[0].network:
                raise InputError(f"trip {name!r} is on a second network")
            trips.append(follower)
        if game.rules.names:
            raise InputError(f"it has the rule {game.rules.names[0]}")
        if not trips:
            raise InputError("it has no trips")
        network = trips[0].network
        if not network.directed and network.items:
            raise InputError("its two-way links have one toll for both directions")
    return network, trips


def _numbering(network: Network) -> dict[Hashable, int]:
    kept = {node: node for node in network.nodes if type(node) is int and node >= 1}
    if len(kept) == len(network.nodes):
        return dict(kept.items())
    return {node: number for number, node in enumerate(network.nodes, start=1)}
