"""Toll networks: route menus, the reduced-graph MILP, the NetPricing format and generators."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from stackelberg import Follower, Game, Leader, ShortestPath
from stackelberg.plugins import Format, Generator, Problem, hookimpl
from stackelberg_stacksp._generators import Delaunay, Grid, Voronoi
from stackelberg_stacksp._leader import ReducedGraph
from stackelberg_stacksp._netpricing import NetPricing
from stackelberg_stacksp._problem import TollNetworks
from stackelberg_stacksp._tables import TollTables

if TYPE_CHECKING:
    from stackelberg.menus import Lister, Menu

__all__: list[str] = []


def _list_routes(
    game: Game, positions: Sequence[int], cap: int, stopped: Callable[[], bool]
) -> Iterable["Menu"]:
    from stackelberg_stacksp._menus import trip_menus

    return trip_menus(game, positions, cap, stopped)


@hookimpl
def stackelberg_leaders() -> list[Leader]:
    return [ReducedGraph()]


@hookimpl
def stackelberg_formats() -> list[Format]:
    return [NetPricing(), TollTables()]


@hookimpl
def stackelberg_generators() -> list[Generator]:
    return [Grid(), Delaunay(), Voronoi()]


@hookimpl
def stackelberg_problems() -> list[Problem]:
    return [TollNetworks()]


@hookimpl
def stackelberg_listers() -> dict[type[Follower], "Lister"]:
    return {ShortestPath: _list_routes}
