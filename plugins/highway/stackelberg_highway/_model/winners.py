"""Translate between the core's winners and `units`: an array of the units served on each want."""

from collections.abc import Iterable, Mapping

import numpy as np

from stackelberg import Evaluation, Game, InputError, Run, Winners
from stackelberg.arrays import Floats
from stackelberg_highway._model.arrays import Arrays
from stackelberg_highway._model.layout import Layout


def units_of(layout: Layout, winners: Iterable[str] | Winners) -> Floats:
    """Return the units of customers' ids served in full, or of ids mapped to units and routes."""
    served = winners if isinstance(winners, Mapping) else dict.fromkeys(winners)
    if unknown := served.keys() - set(layout.ids):
        raise InputError(f"unknown customer {min(unknown)!r}")
    units = np.zeros(len(layout.wants))
    seen = set()
    placed = set()
    for index, want in enumerate(layout.wants):
        name = layout.ids[want.customer]
        if name not in served:
            continue
        seen.add(name)
        number, route = served[name] or (want.demand, want.route)
        if route is want.route or set(route) == set(want.route):
            if name in placed:
                raise InputError(f"customer {name!r} has two routes, so say which one it takes")
            units[index] = number
            placed.add(name)
    if unplaced := seen - placed:
        raise InputError(f"customer {min(unplaced)!r} does not want that route")
    return units


def units_in(layout: Layout, evaluation: Evaluation) -> Floats:
    """Return the units that an evaluation serves.

    A route that the layout leaves out, as it can be sold only for nothing, has none.
    """
    units = np.zeros(len(layout.wants))
    for index, want in enumerate(layout.wants):
        purchase = evaluation.followers[want.customer]
        if purchase.items is want.route or set(purchase.items) == set(want.route):
            units[index] = purchase.served
    return units


def revenue_of(arrays: Arrays, prices: Floats, units: Floats) -> float:
    """Return what the units pay. A segment that nobody uses may have an infinite price."""
    load = arrays.loads(units)
    used = load > 0
    return float(load[used] @ prices[used])


def game_prices(game: Game, layout: Layout, prices: Floats) -> dict[str, float | None]:
    """Name the price at each position, and clear the list of rounding errors that break a rule."""
    named = layout.price_list(prices.tolist())
    return game.fit(named) if game.rules.relations else named


def offer(run: Run, layout: Layout, arrays: Arrays, prices: Floats, units: Floats) -> Evaluation:
    """Hand prices with their winners to the run, and return its evaluation of them."""
    served = np.flatnonzero(units).tolist()
    winners = layout.winners((layout.wants[want], float(units[want])) for want in served)
    named = game_prices(run.game, layout, prices)
    return run.offer(named, revenue_of(arrays, prices, units), winners)
