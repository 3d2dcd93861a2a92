"""The ways in which prices can move from a start, under the limits and the relations.

Items that equalities tie together move as one group, so a move has one number for each group. Other
relations are restored by component averaging, which projects onto all broken ones at once (Censor,
Gordon and Gordon, "Component Averaging: An Efficient Iterative Parallel Algorithm for Large and
Sparse Unstructured Problems", 2001). A sweep is linear in the number of items and relations.
That is far less than `PriceRegion.project` takes, which the many noisy steps here do not need.
Ticks are ignored here.
"""

import numpy as np

from stackelberg._model.game import Game
from stackelberg._model.price_region import PriceRegion
from stackelberg._model.price_rules import price_rules
from stackelberg.arrays import Floats

_SWEEPS = 3
"""What these leave of a breach is mended after the next steps, and at the end by `Game.fit`."""


class Moves:
    """Moves from prices that keep a game's rules. An item with an infinite price keeps it.

    Attributes:
        groups: The length of a move.
    """

    def __init__(self, game: Game, start: Floats) -> None:
        rules = price_rules(game)
        self._region = PriceRegion(game)
        self.groups = self._region.size
        self._start = start
        self._rules = rules

        finite = np.where(np.isfinite(start), start, rules.lowest)
        self._least = -self.least_by_group(finite - rules.lowest)
        self._most = self.least_by_group(rules.highest - finite)

        # The relations become `rows @ move <= slack`.
        self._rows = self._region.rows
        self._slack = self._region.limits - self._rows @ self._region.levels(finite)
        self._squares = self._rows.power(2)
        self._columns = self._rows.T
        self._is_in_row = self._squares.sign().T

    def prices(self, move: Floats) -> Floats:
        """Return the prices after a move."""
        rules = self._rules
        # Rounding must not take a price below zero.
        return np.maximum(rules.lowest, self._start + rules.rate * move[rules.group])

    def slopes(self, gradient: Floats) -> Floats:
        """Turn a gradient by price into one by group."""
        return self._region.per_level(gradient)

    def least_by_group(self, changes: Floats) -> Floats:
        """Return the longest move that changes no item's price by more than its given amount."""
        least = np.full(self.groups, np.inf)
        np.minimum.at(least, self._rules.group, changes / self._rules.rate)
        return least

    def allowed(self, move: Floats, ease: Floats) -> Floats:
        """Return a move near the given one that keeps the limits, and nearly keeps the relations.

        Args:
            move: The move that is wanted.
            ease: By group: how far a unit of slope moves it. Groups give way in proportion to
                this, or else a climb along a relation would come to rest short of the top.
        """
        move = move.clip(self._least, self._most)
        for _ in range(_SWEEPS if len(self._slack) else 0):
            excess = np.maximum(0.0, self._rows @ move - self._slack)
            if not excess.any():
                break
            broken_rows = self._is_in_row @ np.sign(excess)
            stiffness = self._squares @ (ease * np.maximum(1.0, broken_rows))
            move = move - ease * (self._columns @ (excess / stiffness))
            move = move.clip(self._least, self._most)
        return move
