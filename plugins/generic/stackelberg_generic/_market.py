"""The table that the search works on, which grows where a menu was too long to list."""

from collections.abc import Mapping

import attrs
import numpy as np

from stackelberg import Evaluation, Option, Run, evaluate
from stackelberg.menus import Menu
from stackelberg_generic._annealing import Pricing
from stackelberg_generic._listing import menu_of
from stackelberg_generic._pool import LONG_MENU
from stackelberg_generic._table import Floats, Table, Units, entries_of, tabulate
from stackelberg_generic._trie import trie_of

_OPENING_SHARES = (0.0, 0.01, 0.03, 0.1, 0.3)
"""An unlisted follower is first asked at uniform prices of these shares of the mean margin."""


class Market:
    """A follower without a menu is represented by the responses seen so far."""

    def __init__(self, run: Run, menus: Mapping[int, Menu]) -> None:
        self._run, game = run, run.game
        self.units = Units.of(game, run.margins)
        self._menus = dict(menus)
        self._item_position = {item: position for position, item in enumerate(game.items)}
        self._seen: dict[int, dict[Option, None]] = {
            position: {} for position, menu in menus.items() if not len(menu.costs)
        }
        self.complete = not self._seen
        if not self.complete:
            margin = float(np.mean([run.margins[position] for position in self._seen]))
            self._note(evaluate(game, game.fit({})))
            for share in _OPENING_SHARES:
                self._note(evaluate(game, dict.fromkeys(game.items, share * margin)))
        self._rebuild()

    def learn(self, evaluation: Evaluation) -> bool:
        """Add the responses of an evaluation, and return whether any was new."""
        grown = self._note(evaluation)
        if grown:
            self._rebuild()
        return grown

    def around(self, best: Evaluation, reach: float) -> tuple[Table, Floats]:
        """The table with prices confined near the best ones, where few options are missing."""
        self.learn(best)
        centre = self.units.vector(best.prices, np.full(len(best.prices), np.inf))
        offered = centre < np.inf
        typical = float(np.mean(centre[offered])) if offered.any() else 1.0
        centre = np.where(offered, centre, np.maximum(self.table.ceiling, 3 * typical))
        room = reach * (centre + typical) / 2
        floor, ceiling = (self.units.price_range(x)[1] for x in (centre - room, centre + room))
        floor = np.maximum(self.table.floor, floor - self.table.tick)
        return attrs.evolve(self.table, floor=floor, ceiling=ceiling), centre

    def _note(self, evaluation: Evaluation) -> bool:
        grown = False
        for position, seen in self._seen.items():
            purchase = evaluation.followers[position]
            if purchase.cost is not None and Option(purchase.cost, purchase.items) not in seen:
                seen[Option(purchase.cost, purchase.items)] = None
                self._menus.pop(position, None)
                grown = True
        return grown

    def _rebuild(self) -> None:
        for position, seen in self._seen.items():
            if position not in self._menus:
                self._menus[position] = menu_of(self._run, position, seen, self._item_position)
        game, positions = self._run.game, sorted(self._menus)
        demands = [game.demands[position] for position in positions]
        self.table = tabulate(
            [self._menus[at] for at in positions], demands, self.units, game.rules.serve_all
        )
        self.trie = trie_of(self.table, LONG_MENU)


def sold_only(table: Table, pricing: Pricing) -> Floats:
    """Close the items that nobody takes, which changes no choice."""
    sold = table.item[entries_of(table.start, pricing.choices)[0]]
    prices = np.full(len(pricing.prices), np.inf)
    prices[sold] = pricing.prices[sold]
    return prices
