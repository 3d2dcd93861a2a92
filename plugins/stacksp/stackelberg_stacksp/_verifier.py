"""The Raz verifier's constraints for a formula, and orders that keep related ones far apart.

With r repetitions, a constraint picks r clauses, and one variable in each. Two constraints are
*related* if they pick the same clauses or the same variables. One is *far* if none of the next
`window` is related to it.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

Clause = tuple[int, ...]
Answer = tuple[tuple[bool, ...], ...]
"""For each clause of a constraint, a value for each of its variables."""


class Constraint(NamedTuple):
    clauses: tuple[int, ...]
    """Positions in the formula."""
    variables: tuple[int, ...]


def variables_of(clause: Clause) -> list[int]:
    return list(dict.fromkeys(map(abs, clause)))


def constraints_of(formula: Sequence[Clause], repetitions: int) -> list[Constraint]:
    single = [(at, x) for at, clause in enumerate(formula) for x in variables_of(clause)]
    return [Constraint(*zip(*picks, strict=True)) for picks in product(single, repeat=repetitions)]


def ways_to_satisfy(clause: Clause) -> Iterator[tuple[bool, ...]]:
    variables = variables_of(clause)
    for values in product([False, True], repeat=len(variables)):
        value = dict(zip(variables, values, strict=True))
        if any(value[abs(literal)] == (literal > 0) for literal in clause):
            yield values


def relatives_of(constraints: Sequence[Constraint | None]) -> list[set[int]]:
    """For each constraint, the positions of those that are related to it."""
    groups = defaultdict[tuple[int, tuple[int, ...]], set[int]](set)
    keys = [list(enumerate(constraint or ())) for constraint in constraints]
    for position, own in enumerate(keys):
        for key in own:
            groups[key].add(position)
    return [set().union(*(groups[key] for key in own)) - {at} for at, own in enumerate(keys)]


def far_flags(ordered: Sequence[Constraint | None], window: int) -> list[bool]:
    related = enumerate(relatives_of(ordered))
    return [not any(at < other <= at + window for other in others) for at, others in related]


def derandomised_order(constraints: list[Constraint], window: int) -> list[Constraint]:
    """Fill each place so that a random order of the rest leaves the fewest that are not far.

    So at most as many are not far as a random order leaves on average. The paper's text maximises
    that number, where it must be minimised.
    """
    placing = _Placing(relatives_of(constraints), window)
    for _ in constraints:
        placing.place(max(sorted(placing.unplaced), key=placing.gain))
    return [constraints[position] for position in placing.order]


@cache
def _avoids(rest: int, related: int, drawn: int) -> float:
    """The chance that `drawn` of `rest` constraints include none of `related` of them."""
    if drawn <= 0 or related <= 0:
        return 1.0
    return math.comb(max(0, rest - related), drawn) / math.comb(rest, drawn)


@cache
def _unplaced_is_far(rest: int, related: int, window: int) -> float:
    if rest < 1:
        return 0.0
    short = sum(_avoids(rest - 1, related, after) for after in range(min(window, rest)))
    return (short + (rest > window and (rest - window) * _avoids(rest - 1, related, window))) / rest


class _Placing:
    def __init__(self, relatives: list[set[int]], window: int) -> None:
        self._relatives, self._window = relatives, window
        self.order: list[int] = []
        self.unplaced = set(range(len(relatives)))
        self._waiting = [len(others) for others in relatives]
        """For each constraint, its relatives that are not placed."""
        self._hopeful: dict[int, int] = {}
        """The place of each placed constraint that is far so far."""

    def _chance(self, constraint: int, place: int | None, waiting: int) -> float:
        """That it ends up far, once one more is placed."""
        rest, filled = len(self.unplaced) - 1, len(self.order) + 1
        if place is None:
            return _unplaced_is_far(rest, waiting, self._window)
        return _avoids(rest, waiting, min(place + 1 + self._window - filled, rest))

    def gain(self, candidate: int) -> float:
        """The expected number of far constraints if it comes next, up to a constant."""
        here, waiting = len(self.order), self._waiting[candidate]
        gain = self._chance(candidate, here, waiting) - self._chance(candidate, None, waiting)
        for other in self._relatives[candidate]:
            waiting = self._waiting[other]
            if other in self.unplaced:
                gain += self._chance(other, None, waiting - 1) - self._chance(other, None, waiting)
            elif other in self._hopeful and here <= self._hopeful[other] + self._window:
                gain -= self._chance(other, self._hopeful[other], waiting)
        return gain

    def place(self, constraint: int) -> None:
        here = self._hopeful[constraint] = len(self.order)
        self.order.append(constraint)
        self.unplaced.remove(constraint)
        for other in self._relatives[constraint]:
            self._waiting[other] -= 1
            if other in self._hopeful and here <= self._hopeful[other] + self._window:
                del self._hopeful[other]
