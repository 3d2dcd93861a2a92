"""The range of each price in the units of a model, and the way back to prices in money."""

import math
from collections.abc import Sequence

import numpy as np

from stackelberg import Game
from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.milp import Model, Scale
from stackelberg.tolerances import TIE
from stackelberg_combinatorial._exact.value_function.answers import Answers

_TICK_ROOM = 0.01
"""A solver's price may lie this share of a tick below a whole one, and must not be rounded down."""


class PriceRange:
    """The prices that the master and the pricing problem choose from.

    An item's ceiling is its highest price, or else one above which nobody takes it. So the ceiling
    stands for all higher prices, and for not offering the item.

    Attributes:
        scale: The models' units.
        lowest: Each item's lowest price, in the models' units. It may lie above the ceiling.
        ceiling: Each item's ceiling, in the models' units.
    """

    def __init__(self, game: Game, followers: Sequence[Answers], scale: Scale) -> None:
        self._game = game
        self._tick = (game.rules.tick or 0.0) / scale.money
        self.scale = scale
        self.lowest = np.array([game.rules.lowest(item) for item in game.items]) / scale.money
        ceiling = np.zeros(len(game.items))
        for follower in followers:
            np.maximum.at(ceiling, follower.items, self.limits(follower))
        if self._tick:
            ceiling = np.ceil(ceiling / self._tick) * self._tick
        highest = np.array([game.rules.highest(item) for item in game.items])
        self.ceiling: Floats = np.minimum(ceiling, highest / scale.money)

    def slack(self, follower: Answers) -> float:
        """Return by how much a follower's choice may miss its best, through ties and rounding."""
        return (TIE * follower.payment_limit + follower.noise) / self.scale.money

    def limits(self, follower: Answers) -> Floats:
        """Return the most that a follower pays for each item, raised if too small to be seen."""
        limits = follower.limits / self.scale.money + self.slack(follower)
        return np.maximum(limits, Scale.least_payment)

    def add_prices(self, model: Model, sold: Flags, gain: Floats | float = 0.0) -> Ints:
        """Add a column for each price. Those of items that are not `sold` stay at the ceiling."""
        floor = np.where(sold, np.minimum(self.lowest, self.ceiling), self.ceiling)
        columns = model.add_columns(self.ceiling, lower=floor, gain=gain)
        model.hold_to_multiples(columns[sold], self._tick)
        return columns

    def in_money(self, prices: Floats, sold: Flags) -> Floats:
        """Return allowed prices for a solver's. Items that are not `sold` get their highest."""
        wanted = np.where(sold, (prices + self._tick * _TICK_ROOM) * self.scale.money, math.inf)
        fitted = self._game.fit(dict(zip(self._game.items, wanted.clip(0).tolist(), strict=True)))
        return np.array([math.inf if price is None else price for price in fitted.values()])
