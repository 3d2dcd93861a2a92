"""Local search among the levels that are whole ticks.

A move takes one group, two, or all of them a tick up or down. Groups that the relations then push
go along. A move that gains is repeated at twice the length, since ticks may be very fine.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from stackelberg.arrays import Floats
from stackelberg_generic._gradient.landscape import Landscape, Point, higher
from stackelberg_generic._gradient.lines import axes

_PAIRS_PER_GROUP = 2
"""A round tries this many pairs for each group. That is every pair of up to five groups."""


def rounded(landscape: Landscape, levels: Floats) -> Point:
    """Return the best of a few points on the grid near these levels."""
    region = landscape.region
    best = landscape.at(region.fit_to_grid(levels))  # It keeps the sales that rest on thresholds.
    nearest = region.tick * np.round(levels / region.tick)
    for upward in (False, True) if len(region.limits) else (False,):
        best = higher(best, landscape.at(region.fit_to_grid(nearest, upward)))
    return best


def climb(landscape: Landscape, point: Point, rng: np.random.Generator) -> Point:
    """Move from a point on the grid for as long as that gains. Pairs are the last resort."""
    size = landscape.region.size
    while True:
        start = point
        for move in _single_moves(size):
            point = _repeat(landscape, point, move)
        if point is start:
            for move in _pair_moves(size, rng):
                point = _repeat(landscape, point, move)
        if point is start:
            return point


def _repeat(landscape: Landscape, point: Point, move: Floats) -> Point:
    """Make a move of so many ticks, and ever longer ones, while they gain."""
    region = landscape.region
    step = region.tick * move
    while True:
        levels = region.fit_to_grid(point.levels + step, upward=bool(move.min() >= 0))
        if np.array_equal(levels, point.levels):
            return point
        moved = landscape.at(levels)
        if higher(point, moved) is point:
            return point
        point = moved
        step = 2 * step


def _single_moves(size: int) -> Iterator[Floats]:
    for move in itertools.chain(axes(size, range(size)), [np.ones(size)]):
        yield move
        yield -move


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
