"""The table that the search works on, which grows where a menu was too long to list."""

from collections.abc import Mapping

import numpy as np

from stackelberg import Option, Run, evaluate
from stackelberg.menus import Menu
from stackelberg_generic._annealing import Pricing
from stackelberg_generic._listing import menu_from
from stackelberg_generic._pool import LONG_MENU
from stackelberg_generic._table import Floats, Table, Units, entries_of, tabulate
from stackelberg_generic._trie import trie_of

_OPENING_SHARES = (0.0, 0.01, 0.03, 0.1, 0.3)
"""An unlisted follower is first asked at uniform prices of these shares of the mean margin."""


class Market:
    """A follower without a menu is represented by the responses seen so far."""

    def __init__(self, run: Run, menus: Mapping[int, Menu]) -> None:
        game = self._game = run.game
        self.units = Units.of(game, run.margins)
        self._menus = dict(menus)
        self._item_position = {item: position for position, item in enumerate(game.items)}
        self._seen: dict[int, dict[Option, None]] = {
            position: {} for position, menu in menus.items() if not len(menu.costs)
        }
        self.complete = not self._seen
        if not self.complete:
            margin = float(np.mean([run.margins[position] for position in self._seen]))
            self._ask({})
            for share in _OPENING_SHARES:
                self._ask(dict.fromkeys(game.items, share * margin))
        self._rebuild()

    def learn(self, *price_lists: Mapping[str, float | None]) -> bool:
        """Add the responses to these prices, and return whether any was new."""
        grown = not self.complete and sum(map(self._ask, price_lists)) > 0
        if grown:
            self._rebuild()
        return grown

    def _ask(self, prices: Mapping[str, float | None]) -> bool:
        grown = False
        purchases = evaluate(self._game, prices).followers
        for position, seen in self._seen.items():
            purchase = purchases[position]
            if purchase.cost is not None and Option(purchase.cost, purchase.items) not in seen:
                seen[Option(purchase.cost, purchase.items)] = None
                self._menus.pop(position, None)
                grown = True
        return grown

    def _rebuild(self) -> None:
        for position, seen in self._seen.items():
            if position not in self._menus:
                self._menus[position] = menu_from(seen, self._item_position)
        positions = sorted(self._menus)
        demands = [self._game.demands[position] for position in positions]
        self.table = tabulate([self._menus[at] for at in positions], demands, self.units)
        self.trie = trie_of(self.table, LONG_MENU)


def sold_only(table: Table, pricing: Pricing) -> Floats:
    """Close the items that nobody takes, which changes no choice."""
    sold = table.item[entries_of(table.start, pricing.choices)[0]]
    prices = np.full(len(pricing.prices), np.inf)
    prices[sold] = pricing.prices[sold]
    return prices
