"""Toll networks: trips that take their cheapest route, from small networks to whole cities."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from stackelberg import Follower, Game, Leader, ShortestPath
from stackelberg.plugins import Format, Generator, Picture, Problem, hookimpl
from stackelberg_stacksp._dimacs import SatNetwork, read_cnf
from stackelberg_stacksp._generators import Delaunay, Grid, Voronoi
from stackelberg_stacksp._hardness import SatReduction
from stackelberg_stacksp._leaders import LEADERS
from stackelberg_stacksp._netpricing import NetPricing
from stackelberg_stacksp._picture import TollMap
from stackelberg_stacksp._problem import TollNetworks
from stackelberg_stacksp._tables import TollTables
from stackelberg_stacksp._tntp import Tntp

if TYPE_CHECKING:
    from stackelberg.menus import Lister, Menu

__all__ = ["SatReduction", "read_cnf"]


def _list_routes(
    game: Game, positions: Sequence[int], cap: int, stopped: Callable[[], bool]
) -> Iterable["Menu"]:
    from stackelberg_stacksp._menus import trip_menus

    return trip_menus(game, positions, cap, stopped)


@hookimpl
def stackelberg_leaders() -> list[Leader]:
    return LEADERS


@hookimpl
def stackelberg_formats() -> list[Format]:
    return [NetPricing(), TollTables(), Tntp()]


@hookimpl
def stackelberg_generators() -> list[Generator]:
    return [Grid(), Delaunay(), Voronoi(), SatNetwork()]


@hookimpl
def stackelberg_problems() -> list[Problem]:
    return [TollNetworks()]


@hookimpl
def stackelberg_listers() -> dict[type[Follower], "Lister"]:
    return {ShortestPath: _list_routes}


@hookimpl
def stackelberg_pictures() -> list[Picture]:
    return [TollMap()]
