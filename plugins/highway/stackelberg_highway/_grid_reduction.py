"""Theorem 11: Independent Set as a grid with unit capacities and unit budgets."""

from collections.abc import Hashable, Iterable
from itertools import pairwise

from stackelberg import Game, InputError, Link, Network
from stackelberg_highway._building import Request, highway

Point = tuple[int, int]


def from_independent_set(
    vertices: Iterable[Hashable], edges: Iterable[tuple[Hashable, Hashable]]
) -> Game:
    """The optimum is the size of a largest independent set, with or without envy-freeness.

    Each vertex is a customer along a row of its own. For each of its edges it makes a detour over
    that edge's segment in the last row, so two customers share a segment exactly if they are
    neighbours.
    """
    nodes, pairs = list(vertices), list(edges)
    for number, pair in enumerate(pairs, start=1):
        if len(set(pair) & set(nodes)) != 2:
            raise InputError(f"edge {number} must join two different vertices, unlike {pair!r}")
    bottom, width = len(nodes) + 1, 2 * len(pairs) + 2
    points = [(row, column) for row in range(1, bottom + 1) for column in range(1, width + 1)]
    roads = [((row, column), (row, column + 1)) for row, column in points if column < width]
    roads += [((row, column), (row + 1, column)) for row, column in points if row < bottom]
    network = Network((Link(*road, priced=True, id=_name(*road)) for road in roads), directed=False)
    requests = []
    for row, node in enumerate(nodes, start=1):
        way = [(row, 1), (row, 2)]
        for column, pair in zip(range(2, width, 2), pairs, strict=True):
            if node in pair:
                way += [(lower, column) for lower in range(row + 1, bottom + 1)]
                way += [(lower, column + 1) for lower in range(bottom, row, -1)]
            way += [(row, column + 1), (row, column + 2)]
        items = [_name(*sorted(step)) for step in pairwise(way)]
        requests.append(Request(budget=1, items=items, id=str(node)))
    return highway(network, requests, dict.fromkeys(network.items, 1))


def _name(one: Point, other: Point) -> str:
    return f"{one[0]}.{one[1]}-{other[0]}.{other[1]}"
