"""Hold the table that the search works on, and grow it where a menu was too long to list.

This is column generation by observation: an unlisted follower's menu is the set of its responses
to all prices that have been evaluated so far.
"""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from stackelberg import Evaluation, Option, Run, UnprovenResponseError, evaluate
from stackelberg.arrays import Floats
from stackelberg.menus import Menu
from stackelberg_generic._annealing.pool import LONG_MENU
from stackelberg_generic._annealing.relations import relations_of
from stackelberg_generic._menus.listing import item_positions, menu_under_rules
from stackelberg_generic._menus.table import MenuTable, tabulate
from stackelberg_generic._menus.trie import build_trie
from stackelberg_generic._menus.units import Units
from stackelberg_generic._packed.groups import pack

_OPENING_SHARES = (0.0, 0.01, 0.03, 0.1, 0.3)
"""Unlisted followers are first asked at these shares of their mean payment limit. Set by trial."""

_CLOSED_PRICE = 3
"""In a trust region, a closed item is centred at least this many typical prices high."""


class KnownMenus:
    """The options that the search knows of.

    Attributes:
        units: The units of the table.
        relations: The relations between its items.
        complete: Whether every menu could be listed. If so, the table never changes.
        table: The known options. It is replaced, and not changed, when they grow.
        trie: The tries of that table's long menus.
    """

    def __init__(self, run: Run, menus: Mapping[int, Menu]) -> None:
        game = run.game
        self._run = run
        self._menus = dict(menus)
        self._item_position = item_positions(game)
        self._responses: dict[int, dict[Option, None]] = {
            position: {} for position, menu in menus.items() if not len(menu.costs)
        }
        """For each unlisted follower's position, its responses so far, as an ordered set."""
        self.units = Units.of(game, run.margins)
        self.relations = relations_of(self.units)
        self.complete = not self._responses
        if not self.complete:
            mean_limit = float(np.mean([run.margins[position] for position in self._responses]))
            self._note(evaluate(game, game.fit({})))  # With all closed: the outside options.
            for share in _OPENING_SHARES:
                with suppress(UnprovenResponseError):
                    self._note(evaluate(game, dict.fromkeys(game.items, share * mean_limit)))
        self._rebuild()

    def learn(self, evaluation: Evaluation) -> bool:
        """Add the responses of an evaluation, and return whether any was new."""
        grown = self._note(evaluation)
        if grown:
            self._rebuild()
        return grown

    def trust_region(self, best: Evaluation, reach: float) -> tuple[MenuTable, Floats]:
        """Return a table that confines prices to a box around the best ones, and the box's centre.

        Few options are missing there. A price may move by `reach` times the mean of itself and a
        typical price.
        """
        self.learn(best)
        table = self.table
        centre = self.units.vector(best.prices, np.inf)
        offered = centre < np.inf
        typical = float(np.mean(centre[offered])) if offered.any() else 1.0
        centre = np.where(offered, centre, np.maximum(table.ceiling, _CLOSED_PRICE * typical))
        room = reach * (centre + typical) / 2
        # Both ends are rounded up to allowed prices, so the lower one first goes down by a step.
        _, low = self.units.price_range(centre - room - table.tick * self.relations.rate)
        _, high = self.units.price_range(centre + room)
        return table._replace(floor=low, ceiling=high), centre

    def _note(self, evaluation: Evaluation) -> bool:
        """Record new responses and drop the menus that lack them. Return whether there were any."""
        grown = False
        for position, responses in self._responses.items():
            purchase = evaluation.followers[position]
            if purchase.cost is None:
                continue
            option = Option(purchase.cost, purchase.items)
            if option not in responses:
                responses[option] = None
                self._menus.pop(position, None)
                grown = True
        return grown

    def _rebuild(self) -> None:
        """Make the dropped menus again from the responses, and then the table and the trie."""
        run = self._run
        for position, seen in self._responses.items():
            if position not in self._menus:
                self._menus[position] = menu_under_rules(run, position, seen, self._item_position)
        positions = sorted(self._menus)
        menus = [self._menus[position] for position in positions]
        demands = [run.game.demands[position] for position in positions]
        self.table = pack(tabulate(menus, demands, self.units, run.game.rules.serve_all))
        self.trie = build_trie(self.table, LONG_MENU)
