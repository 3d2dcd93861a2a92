"""Followers who must be served, but whose margins are too small for the MILP to see.

The model holds a relaxed menu for each whose margin is above zero. Its solutions may ask any of
them too much, so the prices of what they take are cut afterwards to what they really pay.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from stackelberg import Game
from stackelberg.menus import Menu
from stackelberg.tolerances import TIE
from stackelberg_generic._table import Floats, Ints, owners_of


class PoorFollower:
    """A follower, reduced to the options with items that it can afford at the lowest prices."""

    def __init__(self, menu: Menu, floor: Floats) -> None:
        option_of = owners_of(np.append(0, np.cumsum(menu.sizes)))
        worth = menu.costs[0] - menu.costs
        cheapest = np.bincount(option_of, floor[menu.items], len(worth))
        affordable = (menu.sizes > 0) & (cheapest * (1 - 2 * TIE) <= worth)
        self._floor = floor
        self._worth = worth[affordable]
        self._options: list[Ints] = [menu.items[option_of == x] for x in np.flatnonzero(affordable)]

    def relaxed(self, least: float) -> Menu:
        """Return a menu on which each of these options is worth `least`."""
        sizes = np.array([0, *map(len, self._options)])
        items = np.concatenate(self._options)
        return Menu(np.where(sizes, 0.0, least), sizes, items, np.full(len(items), least))

    def serve(self, prices: Floats) -> Ints:
        """Cut `prices` in place until the follower takes an option, and return its items."""
        np.maximum(prices, self._floor, out=prices)  # A solver's may lie just below the lowest.
        totals = np.array([prices[items].sum() for items in self._options])
        best = int(np.argmax(self._worth - totals))
        items = self._options[best]
        floor = self._floor[items]
        room = max(0.0, self._worth[best] - floor.sum())
        markup = prices[items] - floor
        if markup.sum() > room:
            prices[items] = floor + markup * (room / markup.sum())
        return items


def lowest_prices(game: Game) -> Floats:
    return np.array([game.rules.lowest(item) for item in game.items])


def cut_prices_for(poor: Sequence[PoorFollower], prices: Floats) -> NDArray[np.bool_]:
    """Cut `prices` in place until each follower buys, and mark the items that they take."""
    taken = np.zeros(len(prices), bool)
    for follower in poor:
        taken[follower.serve(prices)] = True
    return taken
