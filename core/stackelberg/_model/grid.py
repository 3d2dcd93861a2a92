"""The grid of prices that a tick and endings allow."""

import math
from collections.abc import Mapping
from typing import NamedTuple

DIGITS_ERROR = 1e-13
"""The relative error of a price that has been written with fifteen digits, with room to spare."""


class Grid(NamedTuple):
    """Each item's price is its ending plus a whole number of ticks.

    With a tick of zero every price is on the grid. An infinite price is never rounded.
    """

    tick: float
    endings: Mapping[str, float]

    def down(self, item: str, price: float, spare: float = 0.0) -> float:
        """Return the highest price on the grid that is not above `price` plus `spare`."""
        if not self.tick or math.isinf(price):
            return price
        ticks, error = self._ticks(item, price + spare)
        return self._price(item, math.floor(ticks + error))

    def up(self, item: str, price: float, spare: float = 0.0) -> float:
        """Return the lowest price on the grid that is not below `price` less `spare`."""
        if not self.tick or math.isinf(price):
            return price
        ticks, error = self._ticks(item, price - spare)
        return self._price(item, math.ceil(ticks - error))

    def nearest(self, item: str, price: float) -> float:
        """Return the price on the grid that is nearest to `price`."""
        return self.down(item, price, spare=self.tick / 2)

    def described(self, item: str) -> str:
        """Say in a phrase which prices of an item are on the grid."""
        ticks = f"a whole number of ticks of {self.tick:.12g}"
        ending = self.endings.get(item)
        return f"{ticks} plus {ending:.12g}" if ending else ticks

    def _ticks(self, item: str, price: float) -> tuple[float, float]:
        """Return how many ticks a price lies above the item's ending, and the error of that."""
        ending = self.endings.get(item, 0.0)
        return (price - ending) / self.tick, DIGITS_ERROR * (abs(price) + ending) / self.tick

    def _price(self, item: str, ticks: int) -> float:
        # Fifteen digits turn three ticks of 0.05 into 0.15, and not 0.15000000000000002.
        return float(f"{ticks * self.tick + self.endings.get(item, 0.0):.15g}")


NO_GRID = Grid(0.0, {})
