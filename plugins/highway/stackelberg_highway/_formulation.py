"""The MILP for every shape, with and without capacities and envy-freeness.

A parcel is some units of one want, with a binary that serves it and a payment for each unit. Where
the leader may serve part of a demand, its parcels hold 1, 2, 4 and so on units.

A loser in an envy-free game must face more than its budget, which a MILP cannot say. So the model
allows equality. Its bound stays true, and winners that need the equality are cut off once seen.
"""

import logging
import math

import numpy as np
from numpy.typing import NDArray

from stackelberg import Evaluation, Run
from stackelberg.milp import Model, Scale, Solution, Term, Until, payment_limits, prove
from stackelberg.tolerances import NOISE
from stackelberg_highway._arrays import (
    Arrays,
    Floats,
    Ints,
    allowed,
    arrays_of,
    ceilings,
    offer,
    route_totals,
    shared_arrays,
    units_in,
)
from stackelberg_highway._layout import Layout
from stackelberg_highway._pricing import Conflict, conflict_in, price_winners

_MOST_ENTRIES = 100_000
_MOST_TO_COMPARE = 1_000


def fits(layout: Layout) -> bool:
    if sum(len(want.route) for want in layout.wants) <= _MOST_ENTRIES:
        return True
    logging.getLogger("stackelberg").info(
        "The bound stays loose: the game is too large for the MILP."
    )
    return False


def prove_highway(run: Run, layout: Layout, nodes: int | None) -> None:
    """Solve the MILP; and again while there are conflicts to cut, or a finer scale to try."""
    arrays = shared_arrays(run, layout)
    least_units = arrays.demand if arrays.by_choice else np.ones(len(arrays.demand))
    for most_paid in payment_limits(run, _most_paid(arrays), least_units):
        formulation = HighwayModel(run, layout, arrays, most_paid)
        prove(run, formulation, nodes)
        if nodes is not None:
            return
        while not run.stopped() and formulation.cut_conflicts():
            prove(run, formulation)


def whole_model(run: Run, layout: Layout) -> "HighwayModel | None":
    """Return the model on the scale of the budgets, or None if nobody can pay."""
    arrays = arrays_of(layout)
    most_paid = _most_paid(arrays)
    if not most_paid.any():
        return None
    return HighwayModel(run, layout, arrays, most_paid)


def _room(arrays: Arrays) -> Floats:
    """For each want, the least capacity on its route."""
    room = np.full(len(arrays.budget), np.inf)
    np.minimum.at(room, arrays.want, arrays.capacity[arrays.segment])
    return room


def _affords(arrays: Arrays, prices: Floats) -> NDArray[np.bool_]:
    return route_totals(arrays, prices) <= arrays.reach * (1 + NOISE)


def _servable(arrays: Arrays) -> NDArray[np.bool_]:
    """Whether each want fits on its route, and can afford the lowest prices there."""
    fitting = _room(arrays) >= (arrays.demand if arrays.by_choice else 1)
    return fitting & _affords(arrays, arrays.lowest)


def _most_paid(arrays: Arrays) -> Floats:
    """For each want, the most that one unit of it can pay."""
    return np.minimum(arrays.budget, route_totals(arrays, arrays.highest)) * _servable(arrays)


class HighwayModel:
    """The model in which no unit of a want pays more than its `most_paid`.

    Numbers that the solver could not tell from zero, or that are far above every payment, are
    moved to the nearest that it can handle. Each such move relaxes the game.
    """

    def __init__(self, run: Run, layout: Layout, arrays: Arrays, most_paid: Floats) -> None:
        self._run = run
        self._layout = layout
        self._arrays = arrays
        self._conflicts: list[Conflict] = []
        self._want, self._units = _parcels(arrays)
        most_units = np.bincount(self._want, self._units).astype(float)
        scale = self._scale = Scale(most_paid, most_units)
        self.doubt = scale.doubt
        money = scale.money
        tick = arrays.tick / money
        budget = arrays.budget / money
        # A winner may pay more than it really can, and a loser may face less than its budget.
        self._most_paid = np.maximum(most_paid / money, scale.least_payment * (most_paid > 0))
        too_small = (budget > 0) & (budget < scale.least_payment)
        self._turned_away_at = np.where(too_small, 0.0, np.minimum(budget + tick, scale.farthest))
        # No winner pays a price as high as `farthest`, and it turns away every loser of the model.
        # So a higher price can be lowered to it with no change in the revenue.
        enough = ceilings(arrays._replace(budget=np.maximum(budget, self._most_paid) + tick))
        ceiling = allowed(arrays, enough * money) / money
        farthest = scale.farthest + 2 * tick
        self._ceiling = np.minimum(ceiling, farthest)
        self.exact = not scale.left_out and not too_small.any() and ceiling.max() <= scale.farthest
        """Whether no number had to be moved."""

        model = self.model = Model()
        floor = np.minimum(arrays.lowest / money, scale.farthest)
        self._price = model.add_columns(self._ceiling, lower=floor)
        model.hold_to_multiples(self._price, tick)
        self.prices = layout.order, self._price, money
        self._total = self._add_route_prices()
        self._serves = model.add_columns(_servable(arrays)[self._want], integer=True)
        gain_per_unit = scale.gains / most_units
        gains = gain_per_unit[self._want] * self._units
        self._pays = model.add_columns(self._most_paid[self._want], gain=gains)
        self._link_payments()
        self._add_capacities()
        if arrays.by_choice:
            self._add_choices()
            if len(gains) <= _MOST_TO_COMPARE:
                self._add_nestings()
        else:
            self._add_demands()

    def _add_route_prices(self) -> Ints:
        arrays, wants = self._arrays, np.arange(len(self._arrays.budget))
        self._dearest = np.bincount(arrays.want, self._ceiling[arrays.segment])
        total = self.model.add_columns(self._dearest)
        terms = [(arrays.want, self._price[arrays.segment], 1), (wants, total, -1)]
        self.model.add_rows(len(wants), terms, lower=0, upper=0)
        return total

    def _link_payments(self) -> None:
        model, want, serves, pays = self.model, self._want, self._serves, self._pays
        rows, total, big = np.arange(len(want)), self._total[want], self._dearest[want]
        most = self._most_paid[want]
        model.add_rows(len(rows), [(rows, pays, 1), (rows, serves, -most)], upper=0)
        model.add_rows(
            len(rows), [(rows, total, 1), (rows, pays, -1), (rows, serves, big)], upper=big
        )
        if not self._arrays.by_choice:
            model.add_rows(len(rows), [(rows, pays, 1), (rows, total, -1)], upper=0)

    def _add_capacities(self) -> None:
        arrays = self._arrays
        limited = np.flatnonzero(arrays.capacity < math.inf)
        if len(limited):
            served = self.model.add_columns(arrays.demand)
            wants = np.arange(len(served))
            terms: list[Term] = [(self._want, self._serves, self._units), (wants, served, -1)]
            self.model.add_rows(len(wants), terms, lower=0, upper=0)
            loads = [(arrays.segment, served[arrays.want], 1)]
            self.model.add_rows(len(arrays.capacity), loads, upper=arrays.capacity)

    def _add_demands(self) -> None:
        """A customer is served in one direction at most."""
        arrays, model = self._arrays, self.model
        torn = np.flatnonzero(arrays.other[self._want] != self._want)
        if len(torn):
            wants, rows = np.arange(len(arrays.other)), np.arange(len(torn))
            taken = model.add_columns(np.ones(len(wants)), integer=True)
            terms = [(rows, self._serves[torn], 1), (rows, taken[self._want[torn]], -1)]
            model.add_rows(len(rows), terms, upper=0)
            model.add_rows(len(wants), [(np.minimum(wants, arrays.other), taken, 1)], upper=1)

    def _add_choices(self) -> None:
        """A customer pays no more than either route costs, and stays away only if it must."""
        other, wants = self._arrays.other, np.arange(len(self._arrays.budget))
        two, budget = wants[other != wants], self._turned_away_at
        terms: list[Term] = [(wants, self._total, 1)]
        for rows, parcels in (wants, wants), (two, other[two]):
            terms += [(rows, self._pays[parcels], -1), (rows, self._serves[parcels], budget[rows])]
        self.model.add_rows(len(wants), terms, lower=budget)
        # Whoever can afford the highest prices buys. Each customer has the row of its first want.
        customer = np.minimum(wants, other)
        must_buy = np.bincount(customer, _affords(self._arrays, self._arrays.highest), len(wants))
        if len(two) or must_buy.any():
            taken = [(customer, self._serves, 1)]
            self.model.add_rows(len(wants), taken, lower=must_buy > 0, upper=1)

    def _add_nestings(self) -> None:
        """Whoever wants less of the road, with as much to spend, buys too, and pays no more."""
        model, serves, pays = self.model, self._serves, self._pays
        inner, outer = _nested(self._arrays)
        rows, most = np.arange(len(inner)), self._most_paid[inner]
        model.add_rows(len(rows), [(rows, serves[outer], 1), (rows, serves[inner], -1)], upper=0)
        no_more: list[Term] = [(rows, pays[inner], 1), (rows, pays[outer], -1)]
        unless_alone = [(rows, serves[outer], most), (rows, serves[inner], -most)]
        model.add_rows(len(rows), no_more + unless_alone, upper=0)

    def bound(self, objective: float) -> float:
        return objective * self._scale.revenue + self._scale.left_out

    def around(self, evaluation: Evaluation) -> Model:
        left, served = units_in(self._layout, evaluation), np.zeros(len(self._want))
        for parcel in np.argsort(-self._units, kind="stable"):
            if self._units[parcel] <= left[self._want[parcel]]:
                left[self._want[parcel]] -= self._units[parcel]
                served[parcel] = 1
        return self.model.fixed(self._serves, served)

    def offer(self, solution: Solution) -> None:
        assert solution.values is not None
        arrays, served = self._arrays, solution.values[self._serves].round()
        units = np.bincount(self._want, served * self._units, len(arrays.budget)).astype(float)
        prices = price_winners(arrays, units, Until(self._run.stopped))
        if prices is not None:
            offer(self._run, self._layout, arrays, prices, units)
        elif arrays.envy_free and (conflict := conflict_in(arrays, units)):
            self._conflicts.append(conflict)

    def cut_conflicts(self) -> bool:
        """Forbid the conflicts that solutions have shown, and return whether there were any."""
        conflicts, self._conflicts = self._conflicts, []
        for winners, losers in conflicts:
            either = np.union1d(losers, self._arrays.other[losers])
            terms = [(0, self._serves[winners], 1), (0, self._serves[either], -1)]
            self.model.add_rows(1, terms, upper=len(winners) - 1)
        return bool(conflicts)


def _nested(arrays: Arrays) -> tuple[Ints, Ints]:
    """Pairs whose first lies within the second, and has as much to spend; with none between."""
    budget, used = arrays.budget, np.unique(arrays.segment, return_inverse=True)[1]
    crosses = np.zeros((len(budget), used.max() + 1), np.float32)
    crosses[arrays.want, used] = 1
    single = arrays.other == np.arange(len(budget))
    within = (crosses @ crosses.T == crosses.sum(1)[:, None]) & np.outer(single, single)
    follows = within & (budget[:, None] >= budget)
    np.fill_diagonal(follows, False)
    strictly = (follows & ~follows.T).astype(np.float32)
    inner, outer = np.nonzero(follows & (strictly @ strictly == 0))
    return inner, outer


def _parcels(arrays: Arrays) -> tuple[Ints, Floats]:
    """Each parcel's want and units. Where prices decide who buys, each want is one parcel."""
    if arrays.by_choice:
        return np.arange(len(arrays.demand)), arrays.demand
    wants, units = [], []
    for want, left in enumerate(np.clip(_room(arrays), 1, arrays.demand).tolist()):
        size = 1.0
        while left:
            wants.append(want)
            units.append(min(size, left))
            left, size = left - units[-1], 2 * size
    return np.array(wants), np.array(units)
