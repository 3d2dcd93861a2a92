"""Highway games: each customer wants one route or bundle, and pays for it up to a budget.

This is pricing for single-minded customers. The leader sets a price on each segment of a network,
and a route costs the sum over its segments. If segments have capacities, the leader also picks the
winners: those of the customers who can pay that are served.

Examples:
    >>> import networkx as nx
    >>> from stackelberg import solve
    >>> game = from_networkx(nx.path_graph(3), [Request(0, 1, budget=1), Request(0, 2, budget=1)])
    >>> solve(game).prices
    {'0-1': 1.0, '1-2': 0.0}
"""

from stackelberg import Follower, Leader
from stackelberg.plugins import Format, Generator, Picture, Problem, hookimpl
from stackelberg_highway._exact.leaders import HighwayMilp, PathBranching
from stackelberg_highway._formats.tables import HighwayTables
from stackelberg_highway._generators import (
    RandomBundles,
    RandomGrid,
    RandomPath,
    RandomRing,
    RandomTree,
)
from stackelberg_highway._model.customer import Customer
from stackelberg_highway._model.problem import HighwayProblem
from stackelberg_highway._model.requests import Request, from_networkx
from stackelberg_highway._paper.best_prices import best_prices
from stackelberg_highway._paper.budget_classes import BudgetClasses
from stackelberg_highway._paper.capacity_dp import CapacityDp
from stackelberg_highway._paper.cycle_dp import CycleDp
from stackelberg_highway._paper.cycle_reduction import path_to_cycle
from stackelberg_highway._paper.fptas import Fptas
from stackelberg_highway._paper.grid_reduction import from_independent_set
from stackelberg_highway._paper.uniform_budgets import UniformBudgets
from stackelberg_highway._paper.unit_cycle import UnitCycle
from stackelberg_highway._paper.unit_path import UnitPath
from stackelberg_highway._paper.unit_tree import UnitTree
from stackelberg_highway._picture import LoadProfile
from stackelberg_highway._search.leaders import HighwaySearch

__all__ = ["Request", "best_prices", "from_independent_set", "from_networkx", "path_to_cycle"]


@hookimpl
def stackelberg_leaders() -> list[Leader]:
    return [
        UniformBudgets(),
        BudgetClasses(),
        CapacityDp(),
        Fptas(),
        CycleDp(),
        UnitPath(),
        UnitCycle(),
        UnitTree(),
        HighwaySearch(),
        HighwayMilp(),
        PathBranching(),
    ]


@hookimpl
def stackelberg_followers() -> list[type[Follower]]:
    return [Customer]


@hookimpl
def stackelberg_formats() -> list[Format]:
    return [HighwayTables()]


@hookimpl
def stackelberg_generators() -> list[Generator]:
    return [RandomPath(), RandomRing(), RandomTree(), RandomBundles(), RandomGrid()]


@hookimpl
def stackelberg_problems() -> list[Problem]:
    return [HighwayProblem()]


@hookimpl
def stackelberg_pictures() -> list[Picture]:
    return [LoadProfile()]
