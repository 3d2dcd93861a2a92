"""A highway game as flat arrays, with one entry for each want."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stackelberg import Evaluation, InputError, Run, Winners
from stackelberg.tolerances import SOLVER, TIE, highest_price
from stackelberg_highway._layout import Layout

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Arrays(NamedTuple):
    start: Ints
    """Want `w` crosses the segments `segment[start[w]:start[w + 1]]`."""
    segment: Ints
    want: Ints
    """For each entry of `segment`, its want."""
    budget: Floats
    """The highest price worth asking of each want."""
    reach: Floats
    """The highest price that the evaluator lets it pay, which is above the budget by a tie."""
    demand: Floats
    other: Ints
    """The same customer's want in the other direction, or the want itself."""
    capacity: Floats
    """For each segment. It is infinite where there is no limit."""
    by_choice: bool
    """Whether prices alone decide who buys: there are no capacities, or the game is envy-free."""
    envy_free: bool
    lowest: Floats
    highest: Floats
    """For each segment, its range of prices."""
    tick: float
    """If it is not zero, prices are whole multiples of it. So are budgets and reaches."""


def arrays_of(layout: Layout) -> Arrays:
    wants = layout.wants
    routes = {id(want.route): want.route for want in wants}
    positions = {
        key: np.array([layout.position[item] for item in route]) for key, route in routes.items()
    }
    sizes = np.array([len(want.route) for want in wants], np.int64)
    other = np.arange(len(wants))
    second = np.flatnonzero(np.diff([want.customer for want in wants]) == 0) + 1
    other[second], other[second - 1] = second - 1, second
    segment = np.concatenate([np.empty(0, np.int64), *(positions[id(x.route)] for x in wants)])
    want_of = np.repeat(np.arange(len(wants)), sizes)
    rules = layout.rules
    lowest = np.array([rules.lowest(item) for item in layout.order])
    budget = np.array([highest_price(want.budget, rules.tick) for want in wants], np.float64)
    reach = budget if rules.tick else budget / (1 - TIE)
    if rules.min_price and not rules.tick:
        # The lowest prices may be above a budget by less than a tie, and are then still paid.
        cheapest = np.bincount(want_of, lowest[segment], len(wants))
        budget = np.where(cheapest <= reach, np.maximum(budget, cheapest), budget)
    return Arrays(
        np.append(0, np.cumsum(sizes)),
        segment,
        want_of,
        budget,
        reach,
        np.array([want.demand for want in wants], np.float64),
        other,
        np.array(layout.capacity, np.float64),
        layout.envy_free or not layout.rules.capacities,
        layout.envy_free,
        lowest,
        np.array([rules.highest(item) for item in layout.order]),
        rules.tick or 0.0,
    )


def shared_arrays(run: Run, layout: Layout) -> Arrays:
    return run.shared("highway.arrays", lambda: arrays_of(layout))


def route_totals(arrays: Arrays, per_segment: Floats) -> Floats:
    """For each want, the sum of a figure over its route."""
    totals = np.bincount(arrays.want, per_segment[arrays.segment], len(arrays.budget))
    return totals.astype(np.float64)


def ceilings(arrays: Arrays) -> Floats:
    """For each segment, the largest budget that crosses it."""
    highest = np.zeros(len(arrays.capacity))
    np.maximum.at(highest, arrays.segment, arrays.budget[arrays.want])
    return highest


def allowed(arrays: Arrays, prices: Floats) -> Floats:
    """Prices within their ranges, rounded up to ticks."""
    rounded = np.ceil(prices / arrays.tick - SOLVER) * arrays.tick if arrays.tick else prices
    return np.clip(rounded, arrays.lowest, arrays.highest)


def top_budget(arrays: Arrays) -> float:
    """The scale of money, which is never zero."""
    return float(arrays.budget.max(initial=0)) or arrays.tick or 1.0


def units_of(layout: Layout, winners: Iterable[str] | Winners) -> Floats:
    """The units served on each want."""
    served = winners if isinstance(winners, Mapping) else dict.fromkeys(winners)
    if strangers := served.keys() - set(layout.ids):
        raise InputError(f"unknown customer {min(strangers)!r}")
    units, placed, seen = np.zeros(len(layout.wants)), set(), set()
    for index, want in enumerate(layout.wants):
        name = layout.ids[want.customer]
        if name not in served:
            continue
        number, route = served[name] or (want.demand, want.route)
        seen.add(name)
        if route is want.route or set(route) == set(want.route):
            if name in placed:
                raise InputError(f"customer {name!r} has two routes, so say which one it takes")
            units[index] = number
            placed.add(name)
    if lost := seen - placed:
        raise InputError(f"customer {min(lost)!r} does not want that route")
    return units


def units_in(layout: Layout, evaluation: Evaluation) -> Floats:
    return units_of(layout, {x.id: (x.served, x.items) for x in evaluation.followers if x.served})


def offer(run: Run, layout: Layout, arrays: Arrays, prices: Floats, units: Floats) -> Evaluation:
    served = np.flatnonzero(units)
    winners = layout.winners((layout.wants[at], float(units[at])) for at in served.tolist())
    return run.offer(layout.price_list(prices.tolist()), revenue_of(arrays, prices, units), winners)


def revenue_of(arrays: Arrays, prices: Floats, units: Floats) -> float:
    load = np.bincount(arrays.segment, units[arrays.want], len(prices))
    return float(load[load > 0] @ prices[load > 0])
