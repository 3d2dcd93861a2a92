"""Find the scale of the prices, from a ladder of uniform levels that double from rung to rung.

Nothing tells the search what a price is worth: a follower's bound may be that of one customer, or
of a whole city. But the bound on revenue over the units sold at the lowest prices is an amount of
money for each unit. The ladder begins there, and runs both ways until no item has more to earn.
Every later step is a share of what it finds, which frees the search of the units of money and
demand. It costs some ten to twenty responses, for any number of items.
"""

import numpy as np

from stackelberg.arrays import Floats
from stackelberg_generic._gradient.landscape import Landscape, Point

_NEGLIGIBLE = 1e-6
"""The ladder ends where what is left to earn is below this share of the best revenue."""

_MOST_RUNGS = 60
"""In each direction. Only a demand that hardly ever falls off gets this far."""

_LEAST_MAGNITUDE = 0.1
"""A price near zero still moves as if it were this share of its typical level."""


class Ladder:
    """The revenue at uniform levels, and what it shows of each group.

    Args:
        landscape: The revenue. Something must be sold at its lowest prices.
        bound: The most that any prices earn.

    Attributes:
        heights: The uniform level of each rung, in rising order.
        rungs: The point of each, after fitting that level to the rules.
        earned: For each rung and group, the revenue. A group that never sells has that of all.
        typical: For each group, the level at which it earned the most.
        reach: For each group, its highest level, or a finite one at which it is not sold.
    """

    def __init__(self, landscape: Landscape, bound: float) -> None:
        region = landscape.region
        self._landscape = landscape
        self._rungs: dict[float, Point] = {}
        self._most_earned = np.zeros(region.size)
        self._units_at_lowest = region.per_level(landscape.lowest.quantities)
        first = bound / float(self._units_at_lowest.sum())
        self._descend(first)
        self._ascend(first)

        self.heights = np.array(sorted(self._rungs))
        self.rungs = [self._rungs[height] for height in self.heights]
        self.earned = np.array([self._earned_at(rung) for rung in self.rungs])
        never_sold = self._most_earned == 0
        self.earned[:, never_sold] = self.earned.sum(axis=1, keepdims=True)
        self.typical: Floats = np.minimum(self.heights[self.earned.argmax(axis=0)], region.highest)
        # One item of a bundle can take the price of all of them.
        beyond = self.heights[-1] * region.per_level(np.ones(len(landscape.lowest.prices))).sum()
        self.reach: Floats = np.where(np.isinf(region.highest), beyond, region.highest)

    def magnitudes(self, levels: Floats) -> Floats:
        """Return for each group a positive amount, of which steps from these levels are shares."""
        region = self._landscape.region
        magnitudes = np.maximum(region.magnitudes(levels), _LEAST_MAGNITUDE * self.typical)
        return np.where(magnitudes > 0, magnitudes, self.heights[0])

    def _descend(self, height: float) -> None:
        """Add rungs from this one down, while a lower one could earn any group more."""
        for _ in range(_MOST_RUNGS):
            self._add_rung(height)
            height /= 2
            enough = np.maximum(self._most_earned, _NEGLIGIBLE * self._most_earned.sum())
            if np.all(height * self._units_at_lowest <= enough):
                return

    def _ascend(self, height: float) -> None:
        """Add rungs above this one, while the groups that can still rise earn anything."""
        for _ in range(_MOST_RUNGS):
            can_rise = self._landscape.region.highest > height
            left = self._earned_at(self._rungs[height])[can_rise].sum()
            if left <= _NEGLIGIBLE * self._most_earned.sum():
                return
            height *= 2
            self._add_rung(height)

    def _add_rung(self, height: float) -> None:
        region = self._landscape.region
        rung = self._landscape.at(region.fit(np.full(region.size, height)))
        self._rungs[height] = rung
        self._most_earned = np.maximum(self._most_earned, self._earned_at(rung))

    def _earned_at(self, point: Point) -> Floats:
        region = self._landscape.region
        return region.magnitudes(point.levels) * region.per_level(point.quantities)
