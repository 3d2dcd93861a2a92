"""Solve the linear program for the best prices for given winners.

Source: Grigoriev et al., "Optimal Pricing of Capacitated Networks", 2009, LP (2) of Lemma 2.

With p(R) the sum of the prices on a route R:

    maximise    the sum over the winners of units * p(route)
    subject to  p(route) <= budget             for each winner

We use it on any shape, and add the game's rules:

                p(route) - p(other way round) <= the difference of their budgets
                                               for each winner who picks its own direction
                p(route) > budget              for each loser, if the game is envy-free
                lowest <= price <= highest     for each segment
                price <= times * other + plus  for each relation

The rows are over *wants*, which are routes of customers. A strict row asks for a small excess. A
tick makes this a MILP, which gets a limited search.
"""

import math
from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.milp import Model, Monitor, Term
from stackelberg.tolerances import EXCESS, NOISE
from stackelberg_highway._model.arrays import Arrays

_SIZE = 1024.0
"""About the largest value of a column or a row, so that tolerances are a tiny share of it."""

_TICK_NODES = 1_000
"""The most branch-and-bound nodes to spend on prices in whole ticks. It was set by trial."""

_TICK_SLACK = 0.01
"""A price that falls short of a whole number of ticks by this share of a tick is meant to be it."""


class Conflict(NamedTuple):
    """Wants such that no envy-free prices serve all of `winners` and none of `losers`."""

    winners: Ints
    losers: Ints


def price_winners(arrays: Arrays, units: Floats, monitor: Monitor | None = None) -> Floats | None:
    """Return the best prices, infinite where a segment is closed, or None if none keep the rules.

    Args:
        arrays: The game.
        units: The units to serve on each want.
        monitor: It can stop the solver early.
    """
    if not units.any():
        return arrays.highest.copy()
    lp = _PricingLp(arrays, units, arrays.budget, for_revenue=True)
    budget = arrays.budget[lp.losers]
    size = np.maximum(budget, _SIZE * lp.row_unit[lp.losers])
    lp.add_losers(budget + np.maximum(arrays.tick, EXCESS * size))
    lp.add_relations()
    if arrays.tick:
        lp.hold_to_ticks()

    solution = lp.model.maximise(monitor=monitor, nodes=_TICK_NODES)
    if solution.values is None:
        return None
    prices = np.maximum(0.0, solution.values[lp.column] * lp.price_unit)
    if arrays.tick:
        prices = arrays.ending + arrays.tick * np.floor(
            (prices - arrays.ending) / arrays.tick + _TICK_SLACK
        )
    return np.where(lp.used, prices, arrays.highest)


def find_conflict(arrays: Arrays, units: Floats) -> Conflict | None:
    """Return a few wants that keep these winners from being envy-free, if that can be proven.

    The LP maximises the excess by which all losers are priced out. If that is not positive, the
    rows with nonzero duals prove it by themselves.
    """
    lp = _PricingLp(arrays, units, arrays.tie_limit, for_revenue=False)
    excess = lp.model.add_columns([_SIZE], lower=-math.inf, gain=1.0)
    lp.add_losers(arrays.tie_limit[lp.losers] + arrays.tick / 2, excess)
    lp.add_relations()
    if lp.model.maximise().bound > NOISE * _SIZE:
        return None
    want_of_row = np.concatenate([lp.winners, lp.choosers, lp.losers])
    binding = want_of_row[lp.model.duals()[: len(want_of_row)] != 0]
    served = units[binding] > 0
    return Conflict(np.unique(binding[served]), binding[~served])


class _PricingLp:
    """The LP with the rows of the winners, and then of the choosers. Its methods add the rest.

    Each price has a unit of money of its own, and so has each row. That holds a poor winner's
    prices as exactly as a rich one's. A segment that no winner uses has no column: it is at its
    highest price, or closed, as that keeps the most customers away. A related one has a column all
    the same, since its price limits others.

    Args:
        arrays: The game.
        units: The units to serve on each want.
        most_paid: For each want, the most that its route may cost if it wins.
        for_revenue: Whether revenue is the objective. If not, the caller adds one.

    Attributes:
        used: For each segment, whether it has a column.
        column: For each used segment, the column of its price.
        price_unit: For each segment, the money in one unit of its column, or 0 if it has none.
        row_unit: For each want, the money in one unit of its row.
        winners: The wants that are served.
        choosers: The winners who must not find the other way round cheaper.
        losers: The wants that must be priced out, and that no closed segment keeps out already.
    """

    def __init__(self, arrays: Arrays, units: Floats, most_paid: Floats, for_revenue: bool) -> None:
        self._arrays = arrays
        load = arrays.loads(units)
        self.used = (load > 0) | arrays.relations.related()
        self._fixed_price = arrays.route_totals(np.where(self.used, 0.0, arrays.highest))
        """For each want, the price of those of its segments that have no column."""

        served = units > 0
        is_open = self._fixed_price < math.inf
        has_choice = arrays.prices_decide & arrays.two_way() & is_open[arrays.other_way]
        self.winners = np.flatnonzero(served)
        self.choosers = np.flatnonzero(served & has_choice)
        stays_away = ~(served | served[arrays.other_way])
        self.losers = np.flatnonzero(arrays.envy_free & stays_away & is_open)

        self.price_unit = np.where(self.used, self._price_sizes(served) / _SIZE, 0.0)
        self.row_unit = np.zeros(len(units))
        np.maximum.at(self.row_unit, arrays.want, self.price_unit[arrays.segment])

        self.model = Model()
        self.column = np.zeros(len(load), np.int64)
        unit = self.price_unit[self.used]
        gains = np.zeros(len(unit))
        if for_revenue and load.any():
            gains = load[self.used] * unit
            gains *= _SIZE / gains.max()
        # Prices have no ceiling but the rules', so that a conflict rests on those and its rows.
        self.column[self.used] = self.model.add_columns(
            arrays.highest[self.used] / unit, lower=arrays.lowest[self.used] / unit, gain=gains
        )
        self._add_winners(most_paid)
        self._add_choosers()

    def _price_sizes(self, served: Flags) -> Floats:
        """Return a power of two for each segment, near the most that its winners let it cost."""
        arrays = self._arrays
        ceiling = arrays.highest.copy()
        most_paid = np.where(served, arrays.budget, np.inf)
        # A chooser pays no more than the other way costs, which may in turn limit other choosers.
        for _ in range(len(self.choosers) + 1):
            np.minimum.at(ceiling, arrays.segment, most_paid[arrays.want])
            other_way = arrays.route_totals(ceiling)[arrays.other_way[self.choosers]]
            other_way = np.maximum(0.0, other_way + arrays.advantage[self.choosers])
            much_cheaper = other_way < most_paid[self.choosers] / 2
            if not much_cheaper.any():
                break
            most_paid[self.choosers[much_cheaper]] = other_way[much_cheaper]
        least_positive = ceiling[ceiling > 0].min(initial=arrays.money_scale())
        _, exponents = np.frexp(np.maximum(ceiling, least_positive))
        sizes: Floats = np.ldexp(1.0, exponents)
        return sizes

    def _add_winners(self, most_paid: Floats) -> None:
        winners = self.winners
        unit = self.row_unit[winners]
        terms = [self._route_prices(winners, unit)]
        self.model.add_rows(len(winners), terms, upper=most_paid[winners] / unit)

    def _add_choosers(self) -> None:
        choosers = self.choosers
        others = self._arrays.other_way[choosers]
        unit = np.maximum(self.row_unit[choosers], self.row_unit[others])
        difference = [self._route_prices(choosers, unit), self._route_prices(others, -unit)]
        room = self._fixed_price[others] + self._arrays.advantage[choosers]
        self.model.add_rows(len(choosers), difference, upper=room / unit)

    def add_losers(self, least: Floats, excess: Ints | None = None) -> None:
        """Make each loser's route cost at least `least`, plus the column `excess` if given."""
        losers = self.losers
        # A route with no column has no unit of its own, and takes one from its right-hand side.
        unit = self.row_unit[losers]
        unit = np.where(unit > 0, unit, np.maximum(least, np.finfo(float).tiny) / _SIZE)
        terms: list[Term] = [self._route_prices(losers, unit)]
        if excess is not None:
            terms.append((np.arange(len(losers)), excess, -1))
        # If the fixed prices are far above `least`, the row is slack. Keep its number in range.
        shortfall = np.maximum(least - self._fixed_price[losers], -_SIZE * unit)
        self.model.add_rows(len(losers), terms, lower=shortfall / unit)

    def add_relations(self) -> None:
        """Add a row for each relation, in the larger of its two sides' units."""
        relations = self._arrays.relations
        rows = np.arange(len(relations.item))
        if not len(rows):
            return
        item_unit = self.price_unit[relations.item]
        other_unit = relations.times * self.price_unit[relations.other]
        unit = np.maximum(item_unit, other_unit)
        terms: list[Term] = [
            (rows, self.column[relations.item], item_unit / unit),
            (rows, self.column[relations.other], -other_unit / unit),
        ]
        self.model.add_rows(len(rows), terms, upper=relations.plus / unit)

    def hold_to_ticks(self) -> None:
        """Keep each price to whole ticks and its ending."""
        arrays = self._arrays
        for unit in np.unique(self.price_unit[self.used]):
            alike = self.price_unit == unit
            endings = arrays.ending[alike] / unit
            self.model.hold_to_multiples(self.column[alike], arrays.tick / unit, endings)

    def _route_prices(self, wants: Ints, unit: Floats) -> Term:
        """Return the terms that give row `i` the price of `wants[i]`, divided by `unit[i]`."""
        arrays = self._arrays
        row_of_want = np.full(len(arrays.budget), -1)
        row_of_want[wants] = np.arange(len(wants))
        row_of_entry = row_of_want[arrays.want]
        kept = (row_of_entry >= 0) & self.used[arrays.segment]
        rows = row_of_entry[kept]
        segments = arrays.segment[kept]
        return rows, self.column[segments], self.price_unit[segments] / unit[rows]
