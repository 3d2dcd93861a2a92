"""River games, in which each client buys at most one item: unit-demand envy-free pricing.

>>> from stackelberg import solve
>>> market = from_valuations({"ann": {"basic": 4, "plus": 9}, "bob": {"basic": 5}})
>>> solve(market, "uniform-tariff").revenue
10.0
"""

from stackelberg import Leader
from stackelberg.plugins import Format, Generator, Picture, Problem, hookimpl
from stackelberg_river._building import from_costs, from_valuations
from stackelberg_river._generators import ExampleOne, IndependentSet, MaxTwoSat, RandomMarket
from stackelberg_river._leaders import (
    AllService,
    FewClients,
    OneArc,
    RiverMilp,
    Separable,
    UniformTariff,
)
from stackelberg_river._network import River, from_network
from stackelberg_river._picture import Staircase
from stackelberg_river._reductions import from_independent_set, from_max_2_sat
from stackelberg_river._tables import ConnectionTables, ValuationMatrix, ValuationTable
from stackelberg_river._unit_demand import UnitDemand

__all__ = [
    "from_costs",
    "from_independent_set",
    "from_max_2_sat",
    "from_network",
    "from_valuations",
]


@hookimpl
def stackelberg_leaders() -> list[Leader]:
    return [UniformTariff(), FewClients(), Separable(), OneArc(), AllService(), RiverMilp()]


@hookimpl
def stackelberg_formats() -> list[Format]:
    return [ValuationTable(), ConnectionTables(), UnitDemand(), ValuationMatrix()]


@hookimpl
def stackelberg_generators() -> list[Generator]:
    return [RandomMarket(), ExampleOne(), MaxTwoSat(), IndependentSet()]


@hookimpl
def stackelberg_problems() -> list[Problem]:
    return [River()]


@hookimpl
def stackelberg_pictures() -> list[Picture]:
    return [Staircase()]
