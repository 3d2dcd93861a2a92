"""Price items for followers who solve a knapsack, a set cover, a stable set or any integer program.

Some of the things that such a follower chooses among are the leader's items. The follower has far
too many options to list, and finds its best one by solving its own problem at the leader's prices.

Examples:
    >>> from stackelberg import Game, evaluate
    >>> hiker = Knapsack({"tent": 90, "tarp": 40}, {"tent": 4, "tarp": 2}, 4, priced=["tent"])
    >>> evaluate(Game([hiker]), {"tent": 50}).revenue
    50.0
"""

from stackelberg import Follower, Leader
from stackelberg.plugins import Format, Generator, Problem, hookimpl
from stackelberg_combinatorial._exact.leaders import Enumeration, KnapsackProof
from stackelberg_combinatorial._exact.value_function.leaders import ValueFunction
from stackelberg_combinatorial._formats.benchmark import Benchmark
from stackelberg_combinatorial._formats.programs import ProgramFiles
from stackelberg_combinatorial._generators import RandomKnapsacks, RandomSetCovers, RandomStableSets
from stackelberg_combinatorial._model.integer_program import IntegerProgram
from stackelberg_combinatorial._model.knapsack import Knapsack
from stackelberg_combinatorial._model.problem import CombinatorialProblem
from stackelberg_combinatorial._model.set_cover import SetCover
from stackelberg_combinatorial._model.stable_set import StableSet

__all__ = ["IntegerProgram", "Knapsack", "SetCover", "StableSet"]


@hookimpl
def stackelberg_leaders() -> list[Leader]:
    return [ValueFunction(), KnapsackProof(), Enumeration()]


@hookimpl
def stackelberg_followers() -> list[type[Follower]]:
    return [Knapsack, SetCover, StableSet, IntegerProgram]


@hookimpl
def stackelberg_formats() -> list[Format]:
    return [Benchmark(), ProgramFiles()]


@hookimpl
def stackelberg_generators() -> list[Generator]:
    return [RandomKnapsacks(), RandomSetCovers(), RandomStableSets()]


@hookimpl
def stackelberg_problems() -> list[Problem]:
    return [CombinatorialProblem()]
