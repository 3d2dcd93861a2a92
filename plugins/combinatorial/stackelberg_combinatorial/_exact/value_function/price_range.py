"""The range of each price in the units of a model, and the way back to prices in money."""

import math
from collections.abc import Sequence

import numpy as np

from stackelberg import Game, plugins
from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.milp import Model, Scale, hold_to_rules
from stackelberg.tolerances import TIE
from stackelberg_combinatorial._exact.value_function.answers import Answers

_TICK_ROOM = 0.01
"""A solver's price may lie this share of a tick below a whole one, and must not be rounded down."""


class PriceRange:
    """The prices that the master and the pricing problem choose from.

    The ceilings are the lowest allowed prices at which each item is either taken by nobody, or at
    its highest price. So a ceiling stands for all higher prices, and for not offering the item. One
    that is too large for a solver is clipped, and the tick and the relations are dropped for it.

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
        enough = np.zeros(len(game.items))
        for follower in followers:
            np.maximum.at(enough, follower.items, self.limits(follower))
        # The room keeps a limit just above a tick from being rounded down to it.
        ceiling = self._fit(enough + self._tick * _TICK_ROOM, upward=True) / scale.money
        farthest = max(scale.farthest, 2 * enough.max())
        self.ceiling: Floats = np.minimum(ceiling, farthest)
        self._unclipped = ceiling <= farthest
        rules = plugins.price_rules(game)
        self._related = np.isin(np.arange(len(game.items)), [rules.item, rules.other])

    def slack(self, follower: Answers) -> float:
        """Return by how much a follower's choice may miss its best, through ties and rounding."""
        return (TIE * follower.payment_limit + follower.noise) / self.scale.money

    def limits(self, follower: Answers) -> Floats:
        """Return the most that a follower pays for each item, raised if too small to be seen."""
        limits = follower.limits / self.scale.money + self.slack(follower)
        return np.maximum(limits, Scale.least_payment)

    def add_prices(self, model: Model, sold: Flags, gain: Floats | float = 0.0) -> Ints:
        """Add a column for each price. One that is neither `sold` nor related is at its ceiling."""
        moves = sold | self._related
        floor = np.where(moves, np.minimum(self.lowest, self.ceiling), self.ceiling)
        columns = model.add_columns(self.ceiling, lower=floor, gain=gain)
        held = np.flatnonzero(moves & self._unclipped)
        items = [self._game.items[position] for position in held]
        hold_to_rules(model, columns[held], self._game, self.scale.money, items)
        return columns

    def in_money(self, prices: Floats, sold: Flags) -> Floats:
        """Return allowed prices for a solver's. Items that are not `sold` get their highest."""
        return self._fit(np.where(sold, prices + self._tick * _TICK_ROOM, math.inf).clip(0))

    def _fit(self, prices: Floats, upward: bool = False) -> Floats:
        """Convert prices to money, and bring them within the rules as `Game.fit` does."""
        wanted = dict(zip(self._game.items, (prices * self.scale.money).tolist(), strict=True))
        fitted = self._game.fit(wanted, upward=upward)
        return np.array([math.inf if price is None else price for price in fitted.values()])
