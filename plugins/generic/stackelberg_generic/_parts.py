"""Choose the form in which each follower enters the MILP, on the scale of the model's payments."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from stackelberg import Run
from stackelberg.menus import Menu, OptionGraph
from stackelberg.milp import Scale
from stackelberg_generic._poor import PoorFollower, lowest_prices
from stackelberg_generic._table import owners_of

_MOST_ENTRIES = 400_000
"""A model with more arcs and menu entries than this is beyond HiGHS, and takes gigabytes."""


class Parts(NamedTuple):
    """The followers that the model holds, by position."""

    menus: dict[int, Menu]
    graphs: dict[int, OptionGraph]
    poor: list[PoorFollower]
    """Those who must be served, but whose margins are below what the solver can see."""


def choose_parts(
    run: Run, menus: Mapping[int, Menu], longest_list: int, scale: Scale
) -> Parts | None:
    """Return the followers that can be modelled, or None if there is no model to solve.

    The model's bound counts the others at the most that they can pay.
    """
    parts = Parts({}, {}, [])
    floor = lowest_prices(run.game)
    entries = 0
    top = scale.top * scale.money
    least = scale.least_payment * scale.money
    for position, menu in menus.items():
        margin = run.margins[position]
        if not scale.counted[position] and not run.game.rules.serve_all:
            continue
        too_rich = margin > 2 * top  # Below that, `_narrowed` has no gap to close.
        listed = len(menu.costs) > 0
        if listed and (too_rich or not menu.graph or len(menu.costs) <= longest_list):
            if margin < least:
                parts.poor.append(PoorFollower(menu, floor))
                if margin > 0:
                    menu = parts.poor[-1].relaxed(least)
            parts.menus[position] = _narrowed(menu, top) if too_rich else menu
            entries += len(menu.items)
        elif menu.graph and margin <= scale.farthest * scale.money:
            parts.graphs[position] = menu.graph()
            entries += len(parts.graphs[position].item)
        if entries > _MOST_ENTRIES or (menu.graph and run.stopped()):
            return None
    return parts if entries else None


def _narrowed(menu: Menu, top: float) -> Menu:
    """Close up the wide gaps between a rich follower's costs, given that nobody pays over `top`.

    No item is then sold for more than `top`. A gap in cost that is wider than the price of any
    option decides the follower's choice, however wide it is.
    """
    levels, level_of = np.unique(menu.costs, return_inverse=True)
    gaps = np.minimum(np.diff(levels), 2 * top * menu.sizes.max())
    costs = np.append(0.0, np.cumsum(gaps))[level_of]
    option_of = owners_of(np.append(0, np.cumsum(menu.sizes)))
    return Menu(costs, menu.sizes, menu.items, costs[0] - costs[option_of])
