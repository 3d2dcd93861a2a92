"""Read a menu in the oracle's terms."""

import numpy as np


def options_in(menu, game):
    parts = np.split(menu.items, np.cumsum(menu.sizes)[:-1])
    found = {}
    for cost, part in zip(menu.costs, parts, strict=True):
        items = frozenset(game.items[position] for position in part)
        found[items] = min(cost, found.get(items, np.inf))
    return found
