"""Propose the points to climb from.

The revenue from a mixture of customers has a peak for each way to share them out among the items.
Fresh starts look for other regions. Changes to the best peak look for its neighbours, in which one
item serves other customers, or none.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from stackelberg import Run
from stackelberg.arrays import Floats, Ints
from stackelberg_generic._gradient import lines
from stackelberg_generic._gradient.ladder import Ladder
from stackelberg_generic._gradient.landscape import Landscape, Point

_FLAT_SHARE = 0.05
"""A start that earns less than this share of the best peak has too little slope to follow."""

_MOST_HALVINGS = 8
"""How often the levels of such a start are halved."""

_SHAKES = (0.05, 0.15, 0.4)
"""All levels of the best peak are shaken with one of these relative deviations."""

_RAISES = (0.05, 0.6)
"""The range of the share by which some prices of the best peak are raised."""

_FLOOR_FACTORS = (1.1, 2.0)
"""The range of a raised floor, in times the level of a group that sells."""

_MOST_REPRICED = 4
"""Some starts have so many groups priced anew, which costs about as much as an ascent."""

_DRAW_SPREAD = 0.75
"""A drawn level lies within this many rungs of its own."""


class Starts:
    """The starts of one search. Each keeps all rules but the tick."""

    def __init__(self, run: Run, landscape: Landscape, ladder: Ladder) -> None:
        self._run = run
        self._rng = run.rng
        self._landscape = landscape
        self._ladder = ladder
        self._size = landscape.region.size

    def __iter__(self) -> Iterator[Point]:
        """Yield the first starts, and then random ones of each kind in turn, without end."""
        yield from self._first()
        # Climbs drift towards cheap peaks that serve many, so most kinds raise prices.
        kinds = [
            self._floor_raised,
            self._some_raised,
            self._fresh,
            self._two_redrawn,
            self._some_doubled,
            self._one_priced_out,
            self._shaken,
            self._fresh,
            self._floor_raised,
            self._some_doubled,
            self._rebuilt,
        ]
        for kind in itertools.cycle(kinds):
            yield self._selling(kind(self._landscape.best))

    def _first(self) -> list[Point]:
        """Return the run's best prices, each group's typical level, and the ladder's rungs.

        The best of them comes first, and any that earns too little is left out.
        """
        landscape = self._landscape
        region = landscape.region
        given = [math.inf if price is None else price for price in self._run.best.prices.values()]
        levels = region.levels(np.array(given))
        levels = np.where(np.isinf(levels), self._ladder.reach, levels)
        points = [landscape.at(region.fit(x)) for x in (levels, self._ladder.typical)]
        points += self._ladder.rungs
        least = _FLAT_SHARE * max(point.revenue for point in points)
        distinct = {point.revenue: point for point in points if point.revenue >= least}
        return [distinct[revenue] for revenue in sorted(distinct, reverse=True)]

    def _selling(self, wanted: Floats) -> Point:
        """Fit levels to the rules, and lower them while hardly anything is sold."""
        landscape = self._landscape
        levels = landscape.region.fit(wanted, upward=bool(self._rng.integers(2)))
        for _ in range(_MOST_HALVINGS):
            point = landscape.at(levels)
            if point.revenue >= _FLAT_SHARE * landscape.best.revenue:
                break
            levels = landscape.region.fit(levels / 2)
        return point

    def _fresh(self, best: Point) -> Floats:
        """Draw every level anew."""
        return np.array([self._draw(group) for group in range(self._size)])

    def _floor_raised(self, best: Point) -> Floats:
        """Raise the cheapest groups to one level, which gives up the poorer customers."""
        floor = best.levels[self._seller(best)] * self._rng.uniform(*_FLOOR_FACTORS)
        return np.maximum(best.levels, float(floor))

    def _some_doubled(self, best: Point) -> Floats:
        """Double about half of the prices. The climb brings back any item that is needed."""
        return self._changed(best, self._rng.integers(2, size=self._size))

    def _two_redrawn(self, best: Point) -> Floats:
        levels = best.levels.copy()
        for group in self._rng.integers(self._size, size=2):
            levels[group] = self._draw(group)
        return levels

    def _shaken(self, best: Point) -> Floats:
        deviation = float(self._rng.choice(_SHAKES))
        return self._changed(best, self._rng.normal(0.0, deviation, self._size))

    def _some_raised(self, best: Point) -> Floats:
        """Raise about half of the prices, so that other items may take the customers who leave."""
        is_raised = self._rng.integers(2, size=self._size).astype(np.float64)
        return self._repriced(self._changed(best, is_raised * float(self._rng.uniform(*_RAISES))))

    def _one_priced_out(self, best: Point) -> Floats:
        """Take away a group that sells, which may let the others rise."""
        group = self._seller(best)
        levels = best.levels.copy()
        levels[group] = self._ladder.reach[group]
        return self._repriced(levels)

    def _rebuilt(self, best: Point) -> Floats:
        """Take all groups away, and bring some back one by one."""
        return self._repriced(self._ladder.reach)

    def _changed(self, point: Point, shares: Floats | Ints) -> Floats:
        """Return a point's levels with each price changed by a share."""
        return point.levels + shares * self._ladder.magnitudes(point.levels)

    def _repriced(self, levels: Floats) -> Floats:
        """Move a few random groups in turn to their best level, given the others."""
        landscape = self._landscape
        point = landscape.at(landscape.region.fit(levels, upward=True))
        groups = self._rng.permutation(self._size)[:_MOST_REPRICED]
        return lines.sweep(landscape, self._ladder, point, lines.axes(self._size, groups)).levels

    def _seller(self, point: Point) -> int:
        """Draw a group that sells. The root gives small sellers a fair chance."""
        return self._pick(np.sqrt(self._landscape.region.per_level(point.quantities)))

    def _pick(self, odds: Floats) -> int:
        """Draw a position by these odds, or evenly if all are 0."""
        return int(self._rng.choice(len(odds), p=odds / odds.sum() if odds.any() else None))

    def _draw(self, group: int) -> float:
        """Draw a level near a rung, with odds by what the group earned there."""
        ladder = self._ladder
        height = min(ladder.heights[self._pick(ladder.earned[:, group])], ladder.reach[group])
        return float(height * 2 ** self._rng.uniform(-_DRAW_SPREAD, _DRAW_SPREAD))
