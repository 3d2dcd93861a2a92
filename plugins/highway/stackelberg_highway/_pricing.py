"""Lemma 2: the best prices for given winners are a linear program."""

import math
from typing import NamedTuple

import numpy as np

from stackelberg.milp import Model, Monitor
from stackelberg.tolerances import EXCESS, NOISE
from stackelberg_highway._arrays import Arrays, Floats, Ints, route_totals, top_budget

_SIZE = 1024.0
"""About the largest value of a column or a row, so that tolerances are a tiny share of it."""

_TICK_NODES = 1_000


class Conflict(NamedTuple):
    """No envy-free prices serve all of `winners` and none of `losers`."""

    winners: Ints
    losers: Ints


class _Program:
    """The LP in which the winners can afford their routes, and prefer them to the other way round.

    Each price has a unit of its own, and so has each row. That holds a poor winner's prices as
    exactly as a rich one's. A segment that no winner uses has no column: it is at its highest
    price, or closed, as that keeps the most customers away.
    """

    def __init__(self, arrays: Arrays, units: Floats, budget: Floats, for_revenue: bool) -> None:
        self._arrays = arrays
        self.model = Model()
        load = np.bincount(arrays.segment, units[arrays.want], len(arrays.capacity))
        self.sold = load > 0
        self.winners = np.flatnonzero(units)
        self._fixed = route_totals(arrays, np.where(self.sold, 0.0, arrays.highest))
        """For each want, the price of the segments that have no column."""
        is_open = self._fixed < math.inf
        has_choice = arrays.by_choice & (arrays.other != np.arange(len(units)))
        self.choosers = np.flatnonzero((units > 0) & has_choice & is_open[arrays.other])
        unserved = units + units[arrays.other] == 0
        self.losers = np.flatnonzero(arrays.envy_free & unserved & is_open)
        self.money = np.where(self.sold, self._price_sizes(units) / _SIZE, 0.0)
        """For each segment, the money in one unit of its column."""

        money = self.money[self.sold]
        gains = load[self.sold] * money
        # Prices have no ceiling but the rules', so that a conflict rests on those and its rows.
        self.column = np.zeros(len(load), np.int64)
        self.column[self.sold] = self.model.add_columns(
            arrays.highest[self.sold] / money,
            lower=arrays.lowest[self.sold] / money,
            gain=gains * (_SIZE / gains.max()) if for_revenue and len(gains) else 0.0,
        )
        self.row_money = np.zeros(len(units))
        """For each want, the money in one unit of its row."""
        np.maximum.at(self.row_money, arrays.want, self.money[arrays.segment])
        self._add_winners(budget)

    def _price_sizes(self, units: Floats) -> Floats:
        """Return a power of two for each segment, near the most that its winners let it cost."""
        arrays = self._arrays
        most = arrays.highest.copy()
        affordable = np.where(units > 0, arrays.budget, np.inf)
        # A winner with a choice pays no more than the other way costs, which limits further ones.
        for _ in range(len(self.choosers) + 1):
            np.minimum.at(most, arrays.segment, affordable[arrays.want])
            other_way = route_totals(arrays, most)[arrays.other[self.choosers]]
            cheaper = other_way < affordable[self.choosers] / 2
            if not cheaper.any():
                break
            affordable[self.choosers[cheaper]] = other_way[cheaper]
        least = most[most > 0].min(initial=top_budget(arrays))
        sizes: Floats = np.ldexp(1.0, np.frexp(np.maximum(most, least))[1])
        return sizes

    def _add_winners(self, budget: Floats) -> None:
        model = self.model
        winners = self.winners
        choosers = self.choosers
        size = self.row_money[winners]
        model.add_rows(len(winners), [self._totals(winners, size)], upper=budget[winners] / size)
        others = self._arrays.other[choosers]
        size = np.maximum(self.row_money[choosers], self.row_money[others])
        cheaper = [self._totals(choosers, size), self._totals(others, -size)]
        model.add_rows(len(choosers), cheaper, upper=self._fixed[others] / size)

    def add_losers(self, least: Floats, excess: Ints | None = None) -> None:
        """Make each loser's route cost at least `least`, plus the column `excess` if given."""
        losers = self.losers
        short = least - self._fixed[losers]
        size = self.row_money[losers]
        size = np.where(size > 0, size, np.maximum(least, np.finfo(float).tiny) / _SIZE)
        terms = [self._totals(losers, size)]
        if excess is not None:
            rows = np.arange(len(losers))
            terms.append((rows, np.repeat(excess, len(rows)), np.full(len(rows), -1.0)))
        self.model.add_rows(len(losers), terms, lower=np.maximum(short, -_SIZE * size) / size)

    def _totals(self, wants: Ints, size: Floats) -> tuple[Ints, Ints, Floats]:
        """Return the terms for the price of each of these wants, divided by its `size`."""
        arrays = self._arrays
        row = np.full(len(arrays.budget), -1)
        row[wants] = np.arange(len(wants))
        entries = (row[arrays.want] >= 0) & self.sold[arrays.segment]
        rows = row[arrays.want[entries]]
        segments = arrays.segment[entries]
        return rows, self.column[segments], self.money[segments] / size[rows]


def price_winners(arrays: Arrays, units: Floats, monitor: Monitor | None = None) -> Floats | None:
    """Return prices, infinite where a segment is closed, or None if no prices keep the rules."""
    prices = arrays.highest.copy()
    if not units.any():
        return prices
    program = _Program(arrays, units, arrays.budget, for_revenue=True)
    budget = arrays.budget[program.losers]
    size = np.maximum(budget, _SIZE * program.row_money[program.losers])
    program.add_losers(budget + np.maximum(arrays.tick, EXCESS * size))
    for money in np.unique(program.money[program.sold]) if arrays.tick else ():
        program.model.hold_to_multiples(program.column[program.money == money], arrays.tick / money)
    solution = program.model.maximise(monitor=monitor, nodes=_TICK_NODES)
    if solution.values is None:
        return None
    found = np.maximum(0.0, solution.values[program.column] * program.money)
    if arrays.tick:
        found = np.floor(found / arrays.tick + 0.01) * arrays.tick
    return np.where(program.sold, found, prices)


def conflict_in(arrays: Arrays, units: Floats) -> Conflict | None:
    """Find a few customers who keep these winners from being envy-free, if that can be proven.

    The LP finds by how much all losers can be priced out. If by nothing, its duals name them.
    """
    program = _Program(arrays, units, arrays.reach, for_revenue=False)
    model = program.model
    losers = program.losers
    excess = model.add_columns([_SIZE], lower=-math.inf, gain=1.0)
    program.add_losers(arrays.reach[losers] + arrays.tick / 2, excess)
    if model.maximise().bound > NOISE * _SIZE:
        return None
    rows = np.concatenate([program.winners, program.choosers, losers])
    binding = model.duals() != 0
    won = np.arange(len(rows)) < len(rows) - len(losers)
    return Conflict(np.unique(rows[binding & won]), rows[binding & ~won])
