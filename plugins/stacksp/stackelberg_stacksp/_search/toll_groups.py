"""Express tolls by the variables that the gradient search moves, so that they keep the relations.

Tolls that equalities tie together are a *group*, and any other toll is a group by itself. A group
has one variable, its *level*, which is the mean of its tolls. Equalities then hold at any levels.

The other relations become rows over the levels,

    level[capped] <= times * level[cap] + plus,

and are restored after each step by projecting onto one row after another: the relaxation method of
Agmon, and of Motzkin and Schoenberg, 1954.
"""

import numpy as np

from stackelberg import Game, plugins
from stackelberg.arrays import Floats, Ints
from stackelberg.kernels import kernel

_LEAST_WEIGHT = 0.02
"""In a projection no level weighs less than this share of the mean. A lighter one in the middle of
a chain would swing between its neighbours, and hardly move them."""

_MOST_PASSES = 200
"""The most passes over the rows. What they leave broken, the next step's passes take up."""


class TollGroups:
    """The groups of a game's tolls.

    Every array of tolls ends with a zero for the dummy item of the arcs with no toll. That item is
    also the last group.

    Attributes:
        lowest: For each group, its lowest level.
        highest: For each group, its highest level.
        step: For each group, the distance between its levels under the tick, or 0 with no tick.
    """

    def __init__(self, game: Game) -> None:
        rules = plugins.price_rules(game)
        self._has_equalities = rules.group.max() + 1 < len(rules.group)
        group = rules.group if self._has_equalities else np.arange(len(rules.group))
        self._group = np.append(group, group.max() + 1)
        self._size = np.bincount(self._group)

        # A toll is `base + share * level`.
        rate = np.append(rules.rate, 1.0)
        mean_rate = self.levels(rate)
        lowest = np.append(rules.lowest, 0.0)
        self.lowest = self.levels(lowest)
        self.highest = self.levels(np.append(rules.highest, 0.0))
        self.step = rules.tick * mean_rate
        self._share = rate / mean_rate[self._group]
        self._base = lowest - self._share * self.lowest[self._group]

        # A row within one group holds at every level between its lowest and its highest.
        between = group[rules.item] != group[rules.other]
        item = rules.item[between]
        other = rules.other[between]
        times = rules.times[between]
        plus = rules.plus[between] + times * self._base[other] - self._base[item]
        self._capped = group[item]
        self._cap = group[other]
        self._times = times * self._share[other] / self._share[item]
        self._plus = plus / self._share[item]

    def levels(self, tolls: Floats) -> Floats:
        """Return the mean of each group's tolls."""
        return np.bincount(self._group, tolls) / self._size

    def tolls(self, levels: Floats) -> Floats:
        """Return the tolls at these levels."""
        if not self._has_equalities:
            return levels
        tolls: Floats = np.maximum(self._base + self._share * levels[self._group], 0.0)
        return tolls

    def per_level(self, per_toll: Floats) -> Floats:
        """Turn derivatives in the tolls into derivatives in the levels."""
        if not self._has_equalities:
            return per_toll
        return np.bincount(self._group, self._share * per_toll).astype(np.float64)

    def project(
        self, levels: Floats, weights: Floats, lowest: Floats, highest: Floats, tolerance: float
    ) -> None:
        """Move `levels` within their limits until they keep the rows, or nearly so.

        Args:
            levels: The levels, which are changed in place.
            weights: Of a row's two levels, each gives way in inverse proportion to its weight. None
                may be zero.
            lowest: For each group, the lowest level that it may take now.
            highest: The highest.
            tolerance: A row may remain broken by this much.
        """
        if len(self._capped):
            floored = np.maximum(weights / weights.mean(), _LEAST_WEIGHT)
            ease = (lowest < highest) / floored
            rows = (self._capped, self._cap, self._times, self._plus)
            _relax(rows, levels, ease, lowest, highest, tolerance)


@kernel
def _relax(
    rows: tuple[Ints, Ints, Floats, Floats],
    levels: Floats,
    ease: Floats,
    lowest: Floats,
    highest: Floats,
    tolerance: float,
) -> None:
    """Project onto each broken row in turn. A level gives way in proportion to its `ease`."""
    all_capped, all_caps, all_times, all_plus = rows
    for _ in range(_MOST_PASSES):
        moved = False
        for row in range(len(all_capped)):
            capped = all_capped[row]
            cap = all_caps[row]
            times = all_times[row]
            excess = levels[capped] - times * levels[cap] - all_plus[row]
            joint_ease = ease[capped] + times * times * ease[cap]
            if excess > tolerance and joint_ease > 0:
                force = excess / joint_ease
                levels[capped] = max(lowest[capped], levels[capped] - force * ease[capped])
                levels[cap] = min(highest[cap], levels[cap] + force * times * ease[cap])
                moved = True
        if not moved:
            return
