"""Propose the points to climb from.

The revenue from a mixture of customers has a peak for each way to share them out among the items.
Fresh starts look for other regions. Changes to the best peak look for its neighbours, in which one
item serves other customers, or none.
"""

import itertools
import math
from functools import reduce

import numpy as np

from stackelberg import Run
from stackelberg.arrays import Floats
from stackelberg_generic._gradient.ladder import Ladder
from stackelberg_generic._gradient.landscape import Landscape, Point, higher

_FLAT_SHARE = 0.05
"""A start that earns less than this share of the best peak has too little slope to follow."""

_MOST_HALVINGS = 8
"""How often the levels of such a start are halved."""

_SHAKES = (0.03, 0.4)
"""The range of the relative deviation with which all levels of the best peak are shaken."""


class Starts:
    """The starts of one search. Each keeps all rules but the tick."""

    def __init__(self, run: Run, landscape: Landscape, ladder: Ladder) -> None:
        self._run = run
        self._rng = run.rng
        self._landscape = landscape
        self._ladder = ladder
        self._size = landscape.region.size
        self._kinds = itertools.cycle(
            [
                self._fresh,
                self._one_redrawn,
                self._uniform,
                self._shaken,
                self._one_priced_out,
                self._two_redrawn,
            ]
        )

    def first(self) -> list[Point]:
        """Return the run's best prices, the best uniform level and each group's typical one.

        The best of them comes first, and any that earns nothing is left out.
        """
        landscape = self._landscape
        region = landscape.region
        given = [math.inf if price is None else price for price in self._run.best.prices.values()]
        levels = region.levels(np.array(given))
        levels = np.where(np.isinf(levels), self._ladder.reach, levels)
        uniform = reduce(higher, self._ladder.rungs, landscape.lowest)
        points = [
            landscape.at(region.fit(levels)),
            uniform,
            landscape.at(region.fit(self._ladder.typical)),
        ]
        distinct = {point.revenue: point for point in points if point.revenue > 0}
        return [distinct[revenue] for revenue in sorted(distinct, reverse=True)]

    def next(self, best: Point) -> Point:
        """Return a random start of the next kind, given the best peak so far."""
        region = self._landscape.region
        wanted = next(self._kinds)(best.levels.copy())
        levels = region.fit(wanted, upward=bool(self._rng.integers(2)))
        for _ in range(_MOST_HALVINGS):
            point = self._landscape.at(levels)
            if point.revenue >= _FLAT_SHARE * best.revenue:
                break
            levels = region.fit(levels / 2)
        return point

    def _fresh(self, levels: Floats) -> Floats:
        """Draw every level anew."""
        return np.array([self._draw(group) for group in range(self._size)])

    def _uniform(self, levels: Floats) -> Floats:
        """Draw one level for all groups."""
        return np.full(self._size, self._draw(int(self._rng.integers(self._size))))

    def _shaken(self, levels: Floats) -> Floats:
        deviation = math.exp(self._rng.uniform(*np.log(_SHAKES)))
        factors = np.exp(deviation * self._rng.standard_normal(self._size))
        return levels + (factors - 1) * self._ladder.magnitudes(levels)

    def _one_redrawn(self, levels: Floats) -> Floats:
        group = int(self._rng.integers(self._size))
        levels[group] = self._draw(group)
        return levels

    def _two_redrawn(self, levels: Floats) -> Floats:
        return self._one_redrawn(self._one_redrawn(levels))

    def _one_priced_out(self, levels: Floats) -> Floats:
        group = self._rng.integers(self._size)
        levels[group] = self._ladder.reach[group]
        return levels

    def _draw(self, group: int) -> float:
        """Draw a level near a rung, with odds by what the group earned there."""
        earned = self._ladder.earned[:, group]
        odds = earned / earned.sum() if earned.any() else None
        height = min(self._rng.choice(self._ladder.heights, p=odds), self._ladder.reach[group])
        return float(height * 2 ** self._rng.uniform(-0.75, 0.75))
