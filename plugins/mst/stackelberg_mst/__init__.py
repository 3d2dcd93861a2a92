"""Spanning-tree games: the leader prices some edges, and the follower buys a minimum spanning tree.

>>> from stackelberg import solve
>>> solve(from_set_cover([{1, 2, 3, 4}, {3, 4}, {5}]), "best-out-of-k").revenue
8.0
"""

from stackelberg import Leader
from stackelberg.plugins import Format, Generator, Picture, Problem, hookimpl
from stackelberg_mst._building import best_prices, from_networkx
from stackelberg_mst._generators import GENERATORS, from_set_cover
from stackelberg_mst._leaders import LEADERS
from stackelberg_mst._matroid import (
    MatroidBasis,
    graphic_matroid,
    partition_matroid,
    uniform_matroid,
)
from stackelberg_mst._picture import TreeDrawing
from stackelberg_mst._structure import Trees
from stackelberg_mst._tables import LinksTable

__all__ = [
    "MatroidBasis",
    "best_prices",
    "from_networkx",
    "from_set_cover",
    "graphic_matroid",
    "partition_matroid",
    "uniform_matroid",
]


@hookimpl
def stackelberg_leaders() -> list[Leader]:
    return LEADERS


@hookimpl
def stackelberg_formats() -> list[Format]:
    return [LinksTable()]


@hookimpl
def stackelberg_generators() -> list[Generator]:
    return GENERATORS


@hookimpl
def stackelberg_problems() -> list[Problem]:
    return [Trees()]


@hookimpl
def stackelberg_pictures() -> list[Picture]:
    return [TreeDrawing()]
