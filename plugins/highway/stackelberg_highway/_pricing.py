"""Lemma 2: the best prices for given winners are a linear program."""

import math
from typing import NamedTuple

import numpy as np

from stackelberg.milp import Model, Monitor, Term
from stackelberg_highway._arrays import Arrays, Floats, Ints, top_budget

EXCESS = 1e-7
"""In an envy-free game, a loser's price exceeds its budget by at least this share."""

_TIE = 2e-9
_SCALE = 1024.0
_TICK_NODES = 1_000


class Conflict(NamedTuple):
    """No envy-free prices serve all of `winners` and none of `losers`."""

    winners: Ints
    losers: Ints


class _Program:
    """Each row is in units of its customer's budget, so that small budgets are held as exactly."""

    def __init__(self, arrays: Arrays, units: Floats, for_revenue: bool) -> None:
        self._arrays, self.model = arrays, Model()
        self.money = top_budget(arrays) / _SCALE
        load = np.bincount(arrays.segment, units[arrays.want], len(arrays.capacity))
        gains = for_revenue * _SCALE * load / max(1e-300, load.max(initial=0))
        # Prices have no ceiling but the rules', so that a conflict rests on those and its rows.
        lowest, highest = arrays.lowest / self.money, arrays.highest / self.money
        self.price = self.model.add_columns(highest, lower=lowest, gain=gains)
        self.closed = (load == 0) & (highest == np.inf)
        self.winners = np.flatnonzero(units)
        self.losers = np.empty(0, np.int64)
        if arrays.envy_free:
            # A segment that no winner uses is closed, which turns away whoever crosses it.
            is_open = np.bincount(arrays.want, self.closed[arrays.segment], len(units)) == 0
            self.losers = np.flatnonzero(is_open & (units + units[arrays.other] == 0))
        model, winners = self.model, self.winners
        model.add_rows(len(winners), [self.totals(winners)], upper=self.budgets(winners))
        self.choosers = winners[arrays.by_choice & (arrays.other[winners] != winners)]
        cheaper = [self.totals(self.choosers), self.totals(arrays.other[self.choosers], -1)]
        # The other way round may be closed, and is then dearer whatever its columns hold.
        shut = np.bincount(arrays.want, self.closed[arrays.segment], len(units)) > 0
        upper = np.where(shut[arrays.other[self.choosers]], math.inf, 0.0)
        model.add_rows(len(self.choosers), cheaper, upper=upper)

    def _sizes(self, wants: Ints) -> Floats:
        shares = self._arrays.budget[wants] / self.money / _SCALE
        return np.where(shares > 0, np.maximum(shares, 1e-6), 1.0)

    def budgets(self, wants: Ints) -> Floats:
        return self._arrays.budget[wants] / self.money / self._sizes(wants)

    def above_budgets(self, wants: Ints) -> Floats:
        tick = self._arrays.tick / self.money / self._sizes(wants)
        return self.budgets(wants) + np.maximum(tick, EXCESS * _SCALE)

    def totals(self, wants: Ints, sign: int = 1) -> Term:
        arrays, row = self._arrays, np.full(len(self._arrays.budget), -1)
        row[wants] = np.arange(len(wants))
        entries = row[arrays.want] >= 0
        rows = row[arrays.want[entries]]
        return rows, self.price[arrays.segment[entries]], sign / self._sizes(wants)[rows]


def price_winners(arrays: Arrays, units: Floats, monitor: Monitor | None = None) -> Floats | None:
    """Return prices, infinite where nobody is served, or None if no prices keep the rules."""
    if not units.any():
        return np.full(len(arrays.capacity), np.inf)
    program = _Program(arrays, units, for_revenue=True)
    model, losers = program.model, program.losers
    model.add_rows(len(losers), [program.totals(losers)], lower=program.above_budgets(losers))
    model.hold_to_multiples(program.price, arrays.tick / program.money)
    solution = model.maximise(monitor=monitor, nodes=_TICK_NODES)
    if solution.values is None:
        return None
    prices = np.maximum(0.0, solution.values[program.price]) * program.money
    if arrays.tick:
        prices = np.floor(prices / arrays.tick + 0.01) * arrays.tick
    return np.where(program.closed, np.inf, prices)


def conflict_in(arrays: Arrays, units: Floats) -> Conflict | None:
    """Find a few customers who keep these winners from being envy-free, if that can be proven."""
    program = _Program(arrays, units, for_revenue=False)
    model, losers = program.model, program.losers
    excess = model.add_columns([_SCALE], lower=-_SCALE, gain=1.0)
    terms = [program.totals(losers), (np.arange(len(losers)), excess, -1)]
    model.add_rows(len(losers), terms, lower=program.budgets(losers))
    if model.maximise().bound > _TIE * _SCALE:
        return None
    rows = np.concatenate([program.winners, program.choosers, losers])
    binding = np.abs(model.duals()) > 1e-9
    won = np.arange(len(rows)) < len(rows) - len(losers)
    return Conflict(np.unique(rows[binding & won]), rows[binding & ~won])
