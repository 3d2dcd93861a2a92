"""All menus in flat arrays, in units that make the data's own scale irrelevant."""

import math
from collections.abc import Mapping, Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from stackelberg import Game
from stackelberg.menus import Menu
from stackelberg_generic._packed import Packed

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_FINEST_TICK = 1e-7


@attrs.frozen(slots=False, eq=False)
class Table(Packed):
    first: Ints
    """Follower `f` has the options `first[f]` up to `first[f + 1]`. The first has no items."""
    cost: Floats
    """For each option, its cost above that of the follower's cheapest."""
    start: Ints
    """Option `o` has the entries `start[o]` up to `start[o + 1]` of `item`."""
    item: NDArray[np.int32]
    weight: Floats
    """Each follower's demand."""
    floor: Floats
    ceiling: Floats
    """For each item, the lowest price to try, and one that need never be exceeded."""
    penalty: float = 0.0
    """The revenue lost for each follower who takes no item, where all must be served."""
    tick: float = 0.0
    """If it is not zero, every price is a whole multiple of it, as the floors and ceilings are."""


@attrs.frozen
class Units:
    """The size of one unit of money and of demand. Powers of two convert without rounding."""

    game: Game
    money: float
    demand: float

    @classmethod
    def of(cls, game: Game, margins: Sequence[float]) -> "Units":
        """Units in which the largest margin and the largest demand are just below 1."""
        demands = (n for n, margin in zip(game.demands, margins, strict=True) if margin > 0)
        return cls(game, _power_above(max(margins)), _power_above(max(demands)))

    @property
    def items(self) -> tuple[str, ...]:
        return self.game.items

    @property
    def tick(self) -> float:
        """Zero also for a tick so fine that rounding to it afterwards loses nothing to speak of."""
        tick = (self.game.rules.tick or 0.0) / self.money
        return tick if tick > _FINEST_TICK else 0.0

    def price_range(self, enough: Floats) -> tuple[Floats, Floats]:
        """Each item's lowest price and its ceiling, given a price that need never be exceeded."""
        rules = self.game.rules
        if not rules.limits_prices:
            return np.zeros(len(enough)), enough
        floor, cap = (
            np.array([(rules.lowest(x), rules.highest(x)) for x in self.items]).T / self.money
        )
        tick = (rules.tick or 0.0) / self.money
        return floor.copy(), np.clip(np.ceil(enough / tick) * tick if tick else enough, floor, cap)

    @property
    def revenue(self) -> float:
        return self.money * self.demand

    def vector(self, prices: Mapping[str, float | None], ceiling: Floats) -> Floats:
        """Convert a price list. An item that is not offered gets its ceiling."""
        listed = [math.inf if prices[item] is None else prices[item] for item in self.items]
        return np.minimum(np.array(listed, np.float64) / self.money, ceiling)

    def price_list(self, prices: Floats) -> dict[str, float | None]:
        """Convert back. An infinite price closes the item, or is its highest."""
        pairs = zip(self.items, np.maximum(prices * self.money, 0.0).tolist(), strict=True)
        return self.game.fit({item: price for item, price in pairs if price < math.inf})


def _power_above(value: float) -> float:
    return math.ldexp(1.0, math.frexp(value)[1])


def tabulate(
    menus: Sequence[Menu], demands: Sequence[float], units: Units, serve_all: bool = False
) -> Table:
    """Join menus, none of which may be empty."""
    counts = np.array([len(menu.costs) for menu in menus])
    first = np.append(0, np.cumsum(counts))
    costs = np.concatenate([menu.costs for menu in menus])
    costs -= np.repeat(np.minimum.reduceat(costs, first[:-1]), counts)
    items = np.concatenate([menu.items for menu in menus], dtype=np.int32)
    ceiling = np.zeros(len(units.items))
    np.maximum.at(ceiling, items, np.concatenate([menu.limits for menu in menus]))
    return Table(
        first,
        costs / units.money,
        np.append(0, np.cumsum(np.concatenate([menu.sizes for menu in menus]))),
        items,
        np.array(demands) / units.demand,
        *units.price_range(ceiling / units.money),
        2.0 * len(menus) if serve_all else 0.0,  # No follower pays more than 1.
        units.tick,
    )


def allowed(table: Table, prices: Floats) -> Floats:
    """The nearest prices that the table allows."""
    rounded = np.rint(prices / table.tick) * table.tick if table.tick else prices
    return np.clip(rounded, table.floor, table.ceiling)


def owners_of(start: Ints) -> Ints:
    """The follower of each option, given `first`, or the option of each entry, given `start`."""
    return np.repeat(np.arange(len(start) - 1), np.diff(start))


def paid_for(table: Table, prices: Floats) -> Floats:
    """The price of each option."""
    paid = np.bincount(owners_of(table.start), prices[table.item], len(table.cost))
    return paid.astype(np.float64)


def entries_of(start: Ints, options: Ints) -> tuple[Ints, Ints]:
    """Return the entries of these options, and for each the index of its option in `options`."""
    sizes = start[options + 1] - start[options]
    owners = np.repeat(np.arange(len(options)), sizes)
    offsets = start[options] - (np.cumsum(sizes) - sizes)
    return np.arange(len(owners)) + offsets[owners], owners
