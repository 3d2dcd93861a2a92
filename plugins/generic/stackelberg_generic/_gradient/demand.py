"""Ask the followers what they buy in all, with as little work around it as possible.

Those who buy quantities are pooled and called directly, since `Run.ask` takes longer than a pool of
hundreds does. Only if one fails or answers oddly are they asked through the run, which then names
the fault. Those who pick options are always asked through the run, which settles their ties.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from stackelberg import FollowerError, Option, Run, UnprovenResponseError, plugins
from stackelberg.arrays import Floats


class Sales(NamedTuple):
    """What some followers buy together, with their demands.

    Attributes:
        quantities: The units of each item.
        cost: What they bear besides prices.
    """

    quantities: Floats
    cost: float


class Demand:
    """The followers of a run who can buy anything. Prices are arrays in the order of the items.

    Every question may raise `FollowerError`, or `UnprovenResponseError` if a follower gives up.

    Attributes:
        has_options: Whether some of them pick options.
    """

    def __init__(self, run: Run) -> None:
        game = run.game
        self._run = run
        self._items = game.items
        self._position = {item: position for position, item in enumerate(game.items)}
        self._pickers = [
            position
            for position, follower in enumerate(game.followers)
            if run.margins[position] > 0 and not plugins.buys_quantities(follower)
        ]
        self.has_options = bool(self._pickers)
        self._pooled = plugins.pooled(game)
        self._buyers_by_class = defaultdict[type, list[int]](list)
        for position, follower in enumerate(self._pooled.followers):
            if self._pooled.demands[position] > 0 and plugins.buys_quantities(follower):
                self._buyers_by_class[type(follower)].append(position)

    def bought(self, prices: Floats) -> Sales:
        """Return the sales to the followers who buy quantities."""
        named = MappingProxyType(self._named(prices))
        quantities = np.zeros(len(self._items))
        cost = 0.0
        for cls, positions in self._buyers_by_class.items():
            try:
                sales = self._bought_by_class(cls, positions, named)
            except (UnprovenResponseError, MemoryError):
                raise
            except Exception as error:
                # The run names the fault, unless it lies in a pool alone.
                self._run.ask(named, range(len(self._run.game.followers)))
                with plugins.blamed(f"a follower or pool of class {cls.__name__}", FollowerError):
                    raise error
            quantities += sales.quantities
            cost += sales.cost
        return Sales(quantities, cost)

    def choices(self, prices: Floats) -> list[Option]:
        """Return the choice of each follower who picks options."""
        if not self._pickers:
            return []
        purchases = self._run.ask(self._named(prices), self._pickers)
        return [Option(purchase.cost or 0.0, purchase.items) for purchase in purchases]

    def picked(self, choices: list[Option]) -> Sales:
        """Return the sales to the followers who pick options, given their `choices`."""
        quantities = [0.0] * len(self._items)
        cost = 0.0
        for position, option in zip(self._pickers, choices, strict=True):
            demand = self._run.game.demands[position]
            cost += demand * option.cost
            for item in option.items:
                quantities[self._position[item]] += demand
        return Sales(np.array(quantities), cost)

    def indicator(self, items: tuple[str, ...]) -> Floats:
        """Return 1 for each of these items, and 0 for every other."""
        used = np.zeros(len(self._items))
        used[[self._position[item] for item in items]] = 1.0
        return used

    def _named(self, prices: Floats) -> dict[str, float]:
        return dict(zip(self._items, prices.tolist(), strict=True))

    def _bought_by_class(
        self, cls: type, positions: list[int], prices: Mapping[str, float]
    ) -> Sales:
        followers: list[Any] = [self._pooled.followers[position] for position in positions]
        if len(followers) > 1 and hasattr(cls, "buy_all"):
            baskets = cls.buy_all(followers, prices)
        else:
            baskets = [follower.buy(prices) for follower in followers]
        quantities = [0.0] * len(self._items)
        cost = 0.0
        for position, basket in zip(positions, baskets, strict=True):
            if basket is None:
                continue
            demand = self._pooled.demands[position]
            cost += demand * basket.cost
            for item, units in basket.quantities.items():
                quantities[self._position[item]] += demand * units
        if not math.isfinite(cost + sum(quantities)) or min(quantities) < 0:
            raise ValueError("its basket has a number that is not finite, or negative units")
        return Sales(np.array(quantities, np.float64), cost)
