"""Prove a highway game of any shape by a big-M mixed-integer model, which is our own.

A *want* is one route of one customer. A *parcel* is some units of one want, which are served
together or not at all. Where prices decide who buys, each want is one parcel. Where the leader may
serve part of a demand, its parcels hold 1, 2, 4 and so on units. The columns are a `price` for each
segment, their `total` for each want, and for each parcel a binary `serves` and the amount that each
of its units `pays`.

    maximise    the sum over the parcels of units * pays
    subject to  pays <= (the most that the want can pay) * serves
                pays >= total, if the parcel is served
                the served units on a segment <= its capacity

If the leader picks the winners:

                pays <= total
                a customer is served in one direction at most

If prices decide who buys:

                budget - total <= budget - pays of the customer's served parcel, in each direction
                total >= budget, if the customer is not served

The prices keep the ticks, the endings and the relations.

A loser in an envy-free game must face more than its budget, which a MILP cannot say. So the model
allows equality. Its bound stays true, and winners that need the equality are cut off once seen.
"""

import math

import numpy as np

from stackelberg import Evaluation, Run
from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.milp import (
    Model,
    Scale,
    Solution,
    Term,
    Until,
    hold_to_rules,
    payment_limits,
    prove,
)
from stackelberg.tolerances import NOISE
from stackelberg_highway._model.arrays import Arrays, arrays_of, shared_arrays, sums_by
from stackelberg_highway._model.layout import Layout
from stackelberg_highway._model.relations import lifted_to_relations
from stackelberg_highway._model.winners import offer, units_in
from stackelberg_highway._paper.best_prices_lp import Conflict, find_conflict, price_winners

_MOST_WANTS_TO_NEST = 1_000
"""Nested routes are sought only among this many wants, since that takes cubic time."""

_MOST_UNITS_IN_A_ROW = 10_000
"""A row that only tightens the model is left out if its coefficients could be further apart."""


def prove_by_milp(run: Run, layout: Layout, nodes: int | None) -> None:
    """Solve the MILP, and again while there are conflicts to cut off or a finer scale to try.

    With a limit on the `nodes`, it is solved only once.
    """
    arrays = shared_arrays(run)
    for most_paid in payment_limits(run, _most_paid(arrays), _least_units(arrays)):
        formulation = HighwayFormulation(run, layout, arrays, most_paid)
        prove(run, formulation, nodes)
        if nodes is not None:
            return
        while not run.stopped() and formulation.cut_conflicts():
            prove(run, formulation)


def formulate(run: Run, layout: Layout) -> "HighwayFormulation | None":
    """Return the MILP for export, on the scale of the budgets, or None if nobody can pay."""
    arrays = arrays_of(run.game)
    most_paid = _most_paid(arrays)
    if not most_paid.any():
        return None
    return HighwayFormulation(run, layout, arrays, most_paid)


class HighwayFormulation:
    """The model in which no unit of a want pays more than its `most_paid`, as a `milp.Exportable`.

    Numbers that the solver could not tell from zero, or that are far above every payment, are
    moved to the nearest that it can handle. Each such move relaxes the game.

    Attributes:
        model: The MILP. Its money is in the unit of a `milp.Scale`.
        prices: The segments, the columns of their prices, and the money in one unit of those.
        doubt: The revenue that the solver may overlook within its tolerances.
        exact: Whether no number had to be moved.
    """

    def __init__(self, run: Run, layout: Layout, arrays: Arrays, most_paid: Floats) -> None:
        self._run = run
        self._layout = layout
        self._arrays = arrays
        self._conflicts: list[Conflict] = []
        self._parcel_want, self._parcel_units = _parcels(arrays)
        most_units = sums_by(self._parcel_want, self._parcel_units, len(most_paid))
        scale = self._scale = Scale(most_paid, most_units)
        self.doubt = scale.doubt
        money = scale.money
        tick = arrays.tick / money
        budget = arrays.budget / money

        # Relax amounts that are out of range: a winner may pay more than it really can, and a loser
        # may face less than its budget.
        most_paid = np.where(most_paid > 0, np.maximum(most_paid / money, scale.least_payment), 0.0)
        too_small = (budget > 0) & (budget < scale.least_payment)
        turned_away_at = np.where(too_small, 0.0, np.minimum(budget + tick, scale.farthest))

        # `farthest` is the highest price that the solver can handle. No winner pays as much, and it
        # turns away every loser of the model. So a higher price can be lowered to it at no loss.
        enough = arrays.largest_crossing(np.maximum(budget, most_paid) + tick)
        ceiling = lifted_to_relations(run.game, layout, arrays.allowed_prices(enough * money))
        ceiling = ceiling / money
        # Lowering a related price that far could break its relations, so they are left out.
        ruled = np.flatnonzero((ceiling <= scale.farthest) | ~arrays.relations.related())
        self.exact = not scale.left_out and not too_small.any() and ceiling.max() <= scale.farthest
        ceiling = np.minimum(ceiling, scale.farthest + 2 * tick)
        floor = np.minimum(arrays.lowest / money, scale.farthest)

        model = self.model = Model()
        price = model.add_columns(ceiling, lower=floor)
        hold_to_rules(model, price[ruled], run.game, money, [layout.order[at] for at in ruled])
        self.prices = (layout.order, price, money)
        highest_total = arrays.route_totals(ceiling)
        self._total = model.add_columns(highest_total)
        terms = [(arrays.want, price[arrays.segment], 1), (arrays.wants(), self._total, -1)]
        model.add_rows(len(budget), terms, lower=0, upper=0)

        self._serves = model.add_columns(_servable(arrays)[self._parcel_want], integer=True)
        gains = (scale.gains / most_units)[self._parcel_want] * self._parcel_units
        self._most_paid = most_paid[self._parcel_want]
        self._pays = model.add_columns(self._most_paid, gain=gains)

        self._add_payments(highest_total)
        self._add_capacities()
        if arrays.prices_decide:
            self._add_best_responses(turned_away_at)
            if len(budget) <= _MOST_WANTS_TO_NEST:
                self._add_nestings()
        else:
            self._add_one_direction()
            if run.game.rules.relations:
                self._add_full_loads(price)

    def _add_payments(self, highest_total: Floats) -> None:
        """Make a served parcel pay the price of its route, and any other pay nothing."""
        model = self.model
        pays = self._pays
        serves = self._serves
        count = len(pays)
        rows = np.arange(count)
        total = self._total[self._parcel_want]
        big_m = highest_total[self._parcel_want]
        model.add_rows(count, [(rows, pays, 1), (rows, serves, -self._most_paid)], upper=0)
        no_less: list[Term] = [(rows, total, 1), (rows, pays, -1), (rows, serves, big_m)]
        model.add_rows(count, no_less, upper=big_m)
        if not self._arrays.prices_decide:  # Otherwise the rows of best responses imply these.
            model.add_rows(count, [(rows, pays, 1), (rows, total, -1)], upper=0)

    def _add_capacities(self) -> None:
        """Add a column for the served units of each want, and limit their sum on each segment."""
        arrays = self._arrays
        if arrays.capacity.min() == math.inf:
            return
        served = self.model.add_columns(arrays.demand)
        parcels: Term = (self._parcel_want, self._serves, self._parcel_units)
        self.model.add_rows(len(served), [parcels, (arrays.wants(), served, -1)], lower=0, upper=0)
        loads = [(arrays.segment, served[arrays.want], 1)]
        self.model.add_rows(len(arrays.capacity), loads, upper=arrays.capacity)

    def _add_full_loads(self, price: Ints) -> None:
        """Add that no more is paid in all than if each segment sold its most, at its price.

        Relations often hold a price so low that its segment sells out, which the other rows miss.
        """
        arrays = self._arrays
        demand = sums_by(arrays.segment, arrays.demand[arrays.want], len(price))
        most_sold = np.minimum(arrays.capacity, demand)
        if max(most_sold.max(), self._parcel_units.max()) <= _MOST_UNITS_IN_A_ROW:
            terms: list[Term] = [(0, self._pays, self._parcel_units), (0, price, -most_sold)]
            self.model.add_rows(1, terms, upper=0)

    def _add_one_direction(self) -> None:
        """Give each want a binary that its parcels need, and let a customer have only one."""
        arrays = self._arrays
        parcels = np.flatnonzero(arrays.two_way()[self._parcel_want])
        if not len(parcels):
            return
        taken = self.model.add_columns(np.ones_like(arrays.budget), integer=True)
        rows = np.arange(len(parcels))
        terms = [(rows, self._serves[parcels], 1), (rows, taken[self._parcel_want[parcels]], -1)]
        self.model.add_rows(len(rows), terms, upper=0)
        self.model.add_rows(len(taken), [(arrays.first_way(), taken, 1)], upper=1)

    def _add_best_responses(self, turned_away_at: Floats) -> None:
        """Make a customer take the route that leaves it more, and stay away only if it must.

        Here a parcel is a want. With both sums over the customer's one or two wants, the row of
        each is: total >= sum(pays) + turned_away_at * (1 - sum(serves)). If the other direction is
        served, this one's advantage over it is added.
        """
        arrays = self._arrays
        wants = arrays.wants()
        two_way = np.flatnonzero(arrays.two_way())
        terms: list[Term] = [(wants, self._total, 1)]
        for rows, parcels in (wants, wants), (two_way, arrays.other_way[two_way]):
            terms.append((rows, self._pays[parcels], -1))
            terms.append((rows, self._serves[parcels], turned_away_at[rows]))
        # An advantage out of range is cut to one that prices in range can make up for.
        scale = self._scale
        advantage = np.clip(arrays.advantage / scale.money, -scale.top, scale.farthest - scale.top)
        terms.append((two_way, self._serves[arrays.other_way[two_way]], -advantage[two_way]))
        self.model.add_rows(len(wants), terms, lower=turned_away_at)

        # A customer takes one direction at most, and must buy if it can afford the highest prices.
        customer = arrays.first_way()
        must_buy = np.bincount(customer, _affords(arrays, arrays.highest), len(wants)) > 0
        if len(two_way) or must_buy.any():
            self.model.add_rows(len(wants), [(customer, self._serves, 1)], lower=must_buy, upper=1)

    def _add_nestings(self) -> None:
        """Add valid inequalities for routes within others, which tighten the relaxation.

        Whoever wants less of the road than a buyer, with as much to spend, buys too, and pays no
        more.
        """
        inner, outer = _nested_pairs(self._arrays)
        rows = np.arange(len(inner))
        serves_inner = self._serves[inner]
        serves_outer = self._serves[outer]
        buys_too = [(rows, serves_outer, 1), (rows, serves_inner, -1)]
        self.model.add_rows(len(rows), buys_too, upper=0)
        big_m = self._most_paid[inner]
        pays_no_more: list[Term] = [(rows, self._pays[inner], 1), (rows, self._pays[outer], -1)]
        unless_alone = [(rows, serves_outer, big_m), (rows, serves_inner, -big_m)]
        self.model.add_rows(len(rows), pays_no_more + unless_alone, upper=0)

    def bound(self, objective: float) -> float:
        """Turn a bound on the model's objective into one on the game's revenue."""
        return objective * self._scale.revenue + self._scale.left_out

    def around(self, evaluation: Evaluation) -> Model:
        """Return the model with an evaluation's winners fixed, in the largest parcels that fit."""
        units_left = units_in(self._layout, evaluation)
        served = np.zeros(len(self._serves))
        for parcel in np.argsort(-self._parcel_units, kind="stable"):
            want = self._parcel_want[parcel]
            units = self._parcel_units[parcel]
            if units <= units_left[want]:
                units_left[want] -= units
                served[parcel] = 1
        return self.model.fixed(self._serves, served)

    def offer(self, solution: Solution) -> None:
        """Offer a solution's winners at their best prices, or note why there are no such prices.

        The model's own prices are not used, since they are exact only to the solver's tolerances.
        """
        assert solution.values is not None
        arrays = self._arrays
        served = solution.values[self._serves].round()
        units = sums_by(self._parcel_want, served * self._parcel_units, len(arrays.budget))
        prices = price_winners(arrays, units, Until(self._run.stopped))
        if prices is not None:
            offer(self._run, self._layout, arrays, prices, units)
        elif arrays.envy_free and (conflict := find_conflict(arrays, units)):
            self._conflicts.append(conflict)

    def cut_conflicts(self) -> bool:
        """Forbid the conflicts that solutions have shown, and return whether there were any.

        Each gets a no-good cut: one of its winners is not served, or one of its losers is.
        """
        conflicts = self._conflicts
        self._conflicts = []
        for winners, losers in conflicts:
            either_way = np.union1d(losers, self._arrays.other_way[losers])
            terms = [(0, self._serves[winners], 1), (0, self._serves[either_way], -1)]
            self.model.add_rows(1, terms, upper=len(winners) - 1)
        return bool(conflicts)


def _route_capacities(arrays: Arrays) -> Floats:
    """Return for each want the least capacity on its route."""
    return np.minimum.reduceat(arrays.capacity[arrays.segment], arrays.start[:-1])


def _least_units(arrays: Arrays) -> Floats:
    """Return for each want the fewest units that are served, if any are."""
    return arrays.demand if arrays.prices_decide else np.ones_like(arrays.demand)


def _affords(arrays: Arrays, prices: Floats) -> Flags:
    """Return for each want whether the evaluator could let it buy at these prices."""
    return arrays.route_totals(prices) <= arrays.tie_limit * (1 + NOISE)


def _servable(arrays: Arrays) -> Flags:
    """Return for each want whether it fits on its route, and can afford the lowest prices there."""
    fits = _route_capacities(arrays) >= _least_units(arrays)
    return fits & _affords(arrays, arrays.lowest)


def _most_paid(arrays: Arrays) -> Floats:
    """Return for each want the most that one unit of it can pay."""
    limit = np.minimum(arrays.budget, arrays.route_totals(arrays.highest))
    return np.where(_servable(arrays), limit, 0.0)


def _parcels(arrays: Arrays) -> tuple[Ints, Floats]:
    """Return each parcel's want, and its units."""
    if arrays.prices_decide:
        return arrays.wants(), arrays.demand
    wants = []
    units = []
    most_units = np.clip(_route_capacities(arrays), 1, arrays.demand)
    for want, left in enumerate(most_units.tolist()):
        size = 1.0
        while left > 0:
            wants.append(want)
            units.append(min(size, left))
            left -= size
            size *= 2
    return np.array(wants), np.array(units)


def _nested_pairs(arrays: Arrays) -> tuple[Ints, Ints]:
    """Return the pairs of one-way wants where the inner lies within the outer, with no less budget.

    A pair with a third want strictly between them is left out, since it follows from the others.
    """
    # Matrices of float32 let fast matrix products count the shared segments, and the wants between.
    used, column = np.unique(arrays.segment, return_inverse=True)
    crosses = np.zeros((len(arrays.budget), len(used)), np.float32)
    crosses[arrays.want, column] = 1
    within = crosses @ crosses.T == crosses.sum(axis=1, keepdims=True)
    one_way = ~arrays.two_way()
    nested = within & np.outer(one_way, one_way) & (arrays.budget[:, None] >= arrays.budget)
    np.fill_diagonal(nested, False)
    strictly_nested = (nested & ~nested.T).astype(np.float32)
    none_between = strictly_nested @ strictly_nested == 0
    inner, outer = np.nonzero(nested & none_between)
    return inner, outer
