"""Set tolls on a network in which every trip takes its cheapest route.

This bilevel problem is known as the network pricing problem, or the Stackelberg shortest path game
(StackSP). The leader puts a toll on some links, and each `ShortestPath` follower pays the tolls on
its route. The plugin serves small networks exactly, and whole cities heuristically.

Its parts are:

- `_model`: what makes a game a toll network, and distances in one. Start here.
- `_formats` and `_generators`: games from files, and games made to order.
- `_paper`: the published hardness reduction, and the published approximation for one trip.
- `_menus`: each trip's routes, listed for the leaders that take followers of any kind.
- `_search`: gradient ascent, for networks with too many routes to list.
- `_exact`: the arc-flow MILP.
- `_picture`: a map of the tolls.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from stackelberg import Follower, Game, Leader, ShortestPath
from stackelberg.plugins import Format, Generator, Picture, Problem, hookimpl
from stackelberg_stacksp._exact import ReducedGraph
from stackelberg_stacksp._formats.dimacs import read_cnf
from stackelberg_stacksp._formats.netpricing import NetPricing
from stackelberg_stacksp._formats.roads.graphml import GraphMl
from stackelberg_stacksp._formats.roads.tables import TollTables
from stackelberg_stacksp._formats.roads.tntp import Tntp
from stackelberg_stacksp._generators.families import Delaunay, Grid, Voronoi
from stackelberg_stacksp._generators.sat import SatNetwork
from stackelberg_stacksp._model.problem import TollNetworkProblem
from stackelberg_stacksp._paper.leaders import Roch
from stackelberg_stacksp._paper.sat_reduction import SatReduction
from stackelberg_stacksp._picture import TollMap
from stackelberg_stacksp._search.leaders import RoadSearch

if TYPE_CHECKING:
    from stackelberg.menus import Lister, Menu

__all__ = ["SatReduction", "read_cnf"]


def _list_routes(
    game: Game, positions: Sequence[int], cap: int, stopped: Callable[[], bool]
) -> Iterable["Menu"]:
    """Return the menus of these trips. The import is late to keep numba out of start-up."""
    from stackelberg_stacksp._menus.listing import trip_menus

    return trip_menus(game, positions, cap, stopped)


@hookimpl
def stackelberg_leaders() -> list[Leader]:
    return [ReducedGraph(), RoadSearch(), Roch()]


@hookimpl
def stackelberg_formats() -> list[Format]:
    return [NetPricing(), TollTables(), Tntp(), GraphMl()]


@hookimpl
def stackelberg_generators() -> list[Generator]:
    return [Grid(), Delaunay(), Voronoi(), SatNetwork()]


@hookimpl
def stackelberg_problems() -> list[Problem]:
    return [TollNetworkProblem()]


@hookimpl
def stackelberg_listers() -> dict[type[Follower], "Lister"]:
    return {ShortestPath: _list_routes}


@hookimpl
def stackelberg_pictures() -> list[Picture]:
    return [TollMap()]
