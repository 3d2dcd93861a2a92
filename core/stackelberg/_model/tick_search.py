"""Local search among the levels that are whole ticks, for `PriceRegion.climb_ticks`.

A move takes one group, two, or all of them a tick up or down. Groups that the relations then push
go along. A move that gains is repeated at twice the length, since ticks may be very fine.
"""

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from stackelberg.arrays import Floats
from stackelberg.tolerances import NOISE

_PAIRS_PER_GROUP = 2
"""A round tries this many pairs for each group. That is every pair of up to five groups."""


class TickSearch:
    """The best levels on the grid so far.

    Args:
        levels: Where to start. They keep every rule.
        worth: The function of the levels that is to be maximised.
        moved: Given levels and a move in ticks, returns where it ends within the rules.
    """

    def __init__(
        self,
        levels: Floats,
        worth: Callable[[Floats], float],
        moved: Callable[[Floats, Floats], Floats],
    ) -> None:
        self._levels = levels
        self._value = worth(levels)
        self._worth = worth
        self._moved = moved

    def climb(self, rng: np.random.Generator) -> Floats:
        """Move for as long as that gains, and return the levels. Pairs are the last resort."""
        size = len(self._levels)
        while True:
            before = self._value
            for move in _single_moves(size):
                self._repeat(move)
            if self._value == before:
                for move in _pair_moves(size, rng):
                    self._repeat(move)
            if not gains(self._value, before):
                return self._levels

    def _repeat(self, move: Floats) -> None:
        """Make a move of so many ticks, and ever longer ones, while they gain."""
        while True:
            levels = self._moved(self._levels, move)
            if np.array_equal(levels, self._levels):
                return
            value = self._worth(levels)
            if not gains(value, self._value):
                return
            self._levels = levels
            self._value = value
            move = 2 * move


def gains(value: float, before: float) -> bool:
    """Say whether a value is higher than another by more than rounding."""
    return value > before and not math.isclose(value, before, rel_tol=NOISE)


def _single_moves(size: int) -> Iterator[Floats]:
    for group in range(size):
        move = np.zeros(size)
        move[group] = 1.0
        yield move
        yield -move
    yield np.ones(size)
    yield -np.ones(size)


def _pair_moves(size: int, rng: np.random.Generator) -> Iterator[Floats]:
    most = _PAIRS_PER_GROUP * size
    if math.comb(size, 2) <= most:
        pairs = list(map(list, itertools.combinations(range(size), 2)))
    else:
        pairs = [rng.choice(size, 2, replace=False).tolist() for _ in range(most)]
    for pair in pairs:
        for signs in itertools.product((1.0, -1.0), repeat=2):
            move = np.zeros(size)
            move[pair] = signs
            yield move
