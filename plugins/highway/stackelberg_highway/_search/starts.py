"""Give a round of the search its first prices: those that clear the market, or the best so far.

Nobody pays more than its budget. So revenue is at most the largest total budget that fits. That is
at most the optimum of the welfare LP, whose columns are the units served on each *want*, which is
one route of one customer:

    maximise    the sum over the wants of budget * units
    subject to  load <= capacity   for each segment
                units <= demand    for each customer, over both of its directions

The duals of the capacities are market-clearing tolls. Just above them, everyone who can pay fits,
except perhaps where directions are free. By weak duality, any tolls give the bound

    the sum of toll * capacity + the sum of demand * max(0, budget - tolls, on the better route)
"""

import math
from typing import NamedTuple

import numpy as np

from stackelberg import Run
from stackelberg.arrays import Floats
from stackelberg.milp import Model, Term, Until
from stackelberg_highway._model.arrays import Arrays
from stackelberg_highway._model.layout import Layout
from stackelberg_highway._model.relations import lifted_to_relations
from stackelberg_highway._model.winners import offer, units_in
from stackelberg_highway._search.state import AFFORDABLE

_LP_TIME_SHARE = 1 / 3
"""The share of the remaining time that the LP may take. It was set by trial."""

_ABOVE_CLEARING = 1e-5
"""The first prices lie this share above the tolls, so that indifferent customers leave."""


class Allocation(NamedTuple):
    """A finite price for each segment, and the units served on each want."""

    prices: Floats
    units: Floats


def incumbent(run: Run, layout: Layout, arrays: Arrays) -> Allocation:
    """Return the best allocation so far. A closed segment gets a price that nobody can pay."""
    best = run.best
    listed = [best.prices[segment] for segment in layout.order]
    prices = np.array([math.inf if price is None else price for price in listed])
    too_dear = np.where(arrays.relations.related(), arrays.highest, arrays.too_dear())
    return Allocation(np.minimum(prices, too_dear), units_in(layout, best))


def clear_market(run: Run, layout: Layout, arrays: Arrays) -> Allocation:
    """Offer the market-clearing allocation and its bound, and return it.

    If the LP is cut short, or the allocation breaks a rule, return the incumbent.
    """
    fallback = incumbent(run, layout, arrays)
    tolls = _clearing_tolls(run, arrays)
    if tolls is None:
        return fallback

    # Each customer takes the direction that leaves it more, or in a tie its first.
    totals = arrays.route_totals(tolls)
    rank = np.argsort(totals - arrays.budget, kind="stable").argsort()
    preferred = rank <= rank[arrays.other_way]

    # The bound holds for any tolls, so it does not rest on the solver's tolerances.
    surplus = np.where(preferred, np.maximum(0, arrays.budget - totals), 0.0)
    tolled = tolls > 0
    run.bound(float(tolls[tolled] @ arrays.capacity[tolled] + surplus @ arrays.demand))

    prices = arrays.allowed_prices(tolls + _ABOVE_CLEARING * (tolls + arrays.small_unit()))
    prices = lifted_to_relations(run.game, layout, prices)
    can_pay = arrays.route_totals(prices) <= arrays.budget * AFFORDABLE
    units = np.where(preferred & can_pay, arrays.demand, 0.0)
    if offer(run, layout, arrays, prices, units).violation:
        return fallback
    return Allocation(prices, units)


def _clearing_tolls(run: Run, arrays: Arrays) -> Floats | None:
    """Return the duals of the capacities in the welfare LP, or None if it is cut short."""
    money = arrays.small_unit()
    model = Model()
    units = model.add_columns(arrays.demand, gain=arrays.budget / money)
    load = model.add_columns(arrays.capacity)

    # Row s defines load[s] - load[s - 1], and not the load itself. The terms of neighbouring
    # segments then cancel, so that a run of segments takes two entries however long it is.
    segments = np.arange(len(load))
    load_rows = len(load) + 1
    entry_units = units[arrays.want]
    changes: list[Term] = [
        (arrays.segment, entry_units, 1),
        (arrays.segment + 1, entry_units, -1),
        (segments, load, -1),
        (segments + 1, load, 1),
    ]
    model.add_rows(load_rows, changes, lower=0, upper=0)
    if arrays.two_way().any():
        model.add_rows(len(units), [(arrays.first_way(), units, 1)], upper=arrays.demand)

    if model.maximise(_LP_TIME_SHARE * run.remaining(), Until(run.stopped)).bound == math.inf:
        return None
    worth = -np.diff(model.duals()[:load_rows])
    return np.where(arrays.capacity < math.inf, np.maximum(0, worth), 0) * money
