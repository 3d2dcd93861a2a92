"""Highway games: each customer wants one route or bundle, and pays for it up to a budget.

>>> import networkx as nx
>>> from stackelberg import solve
>>> game = from_networkx(nx.path_graph(3), [Request(0, 1, budget=1), Request(0, 2, budget=1)])
>>> solve(game).prices
{'0-1': 1.0, '1-2': 0.0}
"""

from stackelberg import Follower, Leader
from stackelberg.plugins import Format, Generator, Picture, Problem, hookimpl
from stackelberg_highway._building import Request, best_prices, from_networkx
from stackelberg_highway._customer import Customer
from stackelberg_highway._generators import Bundles, GridReduction, Highway, Ring, Tree
from stackelberg_highway._grid_reduction import from_independent_set
from stackelberg_highway._layout import Highways
from stackelberg_highway._leaders import LEADERS
from stackelberg_highway._picture import Profile
from stackelberg_highway._tables import HighwayTables

__all__ = ["Request", "best_prices", "from_independent_set", "from_networkx"]


@hookimpl
def stackelberg_leaders() -> list[Leader]:
    return LEADERS


@hookimpl
def stackelberg_followers() -> list[type[Follower]]:
    return [Customer]


@hookimpl
def stackelberg_formats() -> list[Format]:
    return [HighwayTables()]


@hookimpl
def stackelberg_generators() -> list[Generator]:
    return [Highway(), Ring(), Tree(), Bundles(), GridReduction()]


@hookimpl
def stackelberg_problems() -> list[Problem]:
    return [Highways()]


@hookimpl
def stackelberg_pictures() -> list[Picture]:
    return [Profile()]
