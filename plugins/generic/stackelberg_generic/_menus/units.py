"""Convert between a game's prices and vectors in units that make its own scale irrelevant.

In such units the methods can use absolute tolerances.
"""

import math
from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from stackelberg import Game
from stackelberg.arrays import Floats

_FINEST_TICK = 1e-7
"""A finer tick is ignored until the end, when rounding to it loses nothing to speak of."""


def lowest_prices(game: Game) -> Floats:
    """Return each item's lowest allowed price, in the game's money."""
    return np.array([game.rules.lowest(item) for item in game.items])


@attrs.frozen
class Units:
    """The size of one unit of money and of one unit of demand, in the game's own terms."""

    game: Game
    money: float
    """A power of two, so that prices convert without rounding."""
    demand: float

    @classmethod
    def of(cls, game: Game, most_paid: Sequence[float]) -> "Units":
        """Return units in which the largest payment and the largest demand are from 1/2 to 1.

        `most_paid` has the most that each follower can pay. Those who can pay nothing do not count.
        """
        pairs = zip(game.demands, most_paid, strict=True)
        largest_demand = max(demand for demand, most in pairs if most > 0)
        return cls(game, _power_of_two_above(max(most_paid)), _power_of_two_above(largest_demand))

    @property
    def revenue(self) -> float:
        """The game's revenue in one unit."""
        return self.money * self.demand

    @property
    def tick(self) -> float:
        """The tick in these units, or 0 if there is none or it is too fine to matter."""
        tick = (self.game.rules.tick or 0.0) / self.money
        return tick if tick > _FINEST_TICK else 0.0

    def price_range(self, enough: Floats) -> tuple[Floats, Floats]:
        """Return each item's floor and ceiling, given a price that it need never exceed.

        The floor is the lowest allowed price. The ceilings are the lowest allowed prices that are
        nowhere below `enough`, or else at the item's highest price. So the floors keep every rule
        on prices, and so do the ceilings. Any allowed prices remain so when they are cut to the
        ceilings, and then earn no less.
        """
        rules = self.game.rules
        if not rules.limits_prices:
            return np.zeros(len(enough)), enough
        floor = lowest_prices(self.game) / self.money
        highest = np.array([rules.highest(item) for item in self.game.items]) / self.money
        if rules.tick:
            tick = rules.tick / self.money
            enough = floor + np.ceil((enough - floor) / tick) * tick
        ceiling = np.clip(enough, floor, highest)
        if "relations" in rules.names:
            wanted = dict(zip(self.game.items, (ceiling * self.money).tolist(), strict=True))
            ceiling = np.maximum(floor, self.vector(self.game.fit(wanted, upward=True), highest))
        return floor, ceiling

    def vector(self, prices: Mapping[str, float | None], ceiling: Floats | float) -> Floats:
        """Convert a price list, and cap it at `ceiling`. An item that is not offered gets that."""
        listed = [math.inf if prices[item] is None else prices[item] for item in self.game.items]
        return np.minimum(np.array(listed, np.float64) / self.money, ceiling)

    def price_list(self, prices: Floats) -> dict[str, float | None]:
        """Convert a vector to allowed prices. Infinity closes an item, or is its highest price."""
        pairs = zip(self.game.items, np.maximum(prices * self.money, 0.0).tolist(), strict=True)
        return self.game.fit({item: price for item, price in pairs if price < math.inf})


def _power_of_two_above(value: float) -> float:
    _, exponent = math.frexp(value)
    return math.ldexp(1.0, exponent)
