"""The search: which round of annealing to run next, and what to do with its outcome."""

import math
import time
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from stackelberg import Run
from stackelberg.tolerances import NOISE
from stackelberg_generic._annealing import Plan, Pricing, anneal
from stackelberg_generic._market import Market, sold_only
from stackelberg_generic._menus import menus_of
from stackelberg_generic._population import SIZE, Population, is_sparse
from stackelberg_generic._table import Floats, Table, allowed

_HOT, _WARM, _MILD, _COLD = 0.3, 0.17, 0.03, 0.007
"""Temperatures, as multiples of about what one follower pays."""

_FRESH_SHARE, _SPARSE_FRESH_SHARE = 0.15, 0.4
"""In a sparse game the elites have more to take from rounds that owe nothing to them."""

_FIRST_SWEEPS, _FULL_SWEEPS, _LOCAL_SWEEPS = 8, 120, 10
_ROUNDS_TO_DOUBLE = 100

_FEWEST_ROUNDS = 5
"""If there is no time for this many more rounds, one long one does better."""

_ROUNDS_AT_ONCE = 4
"""Under an iteration budget, so that the outcome does not depend on the number of cores."""


class _Round(NamedTuple):
    table: Table
    plan: Plan
    local: bool
    """Whether the table confines prices to a box around the best ones."""
    began: float


def search(run: Run, menu_cap: int, sweeps: int | None) -> None:
    """Search until the run stops, or for `sweeps` sweeps. Rounds are collected in order."""
    menus = menus_of(run, menu_cap)
    if menus is None:
        return
    market = Market(run, menus)
    planner = _Planner(run, market, sweeps)
    width = run.jobs if sweeps is None else _ROUNDS_AT_ONCE
    running: deque[tuple[_Round, Future[Pricing]]] = deque()
    with ThreadPoolExecutor(min(width, run.jobs), "stackelberg-search") as workers:
        while True:
            while len(running) < width and not run.stopped() and (new := planner.plan()):
                work = new.table, market.trie, new.plan, run.stopped, planner.remaining
                running.append((new, workers.submit(anneal, *work)))
            if not running:
                return
            oldest, future = running.popleft()
            pricing, going = future.result(), not run.stopped()
            planner.collect(oldest, pricing)
            if going and run.stopped() and sweeps is not None:
                return  # The other rounds were cut short at a point that would not repeat.


class _Planner:
    def __init__(self, run: Run, market: Market, sweeps: int | None) -> None:
        self._run, self._market = run, market
        self._timed = sweeps is None
        self._sweeps_left = math.inf if sweeps is None else sweeps
        self._rounds = self._starts = 0
        self._population = Population()
        self._known = 0.0
        """The best evaluated revenue that this search found or has started from."""
        self._sweep_seconds = self._collect_seconds = 0.0
        self._repairs: list[Floats] = []
        self._reach = 0.1
        """The half-width of a local round's box, as a share of a typical price."""
        self._trust = 0.5
        """How well whole rounds have kept their promises on incomplete menus, from 0 to 1."""

    def remaining(self) -> float:
        """The time that a round may take, leaving enough to evaluate its prices."""
        if not self._timed:
            return math.inf
        return max(0.0, self._run.remaining() - 1.5 * self._collect_seconds)

    def _out_of_time(self) -> bool:
        return self._run.stopped() or self.remaining() == 0

    def plan(self) -> _Round | None:
        if self._sweeps_left == 0 or self.remaining() == 0:
            return None
        market, rng = self._market, self._run.rng
        local = not market.complete and self._rounds > 0 and rng.random() > self._trust
        if local:
            table, prices = market.around(self._run.best, self._reach)
            heat, length = _MILD * self._reach, float(_LOCAL_SWEEPS)
        else:
            prices, heat, length = self._whole_round()
            table = market.table
        sweeps = math.ceil(min(length, self._sweeps_left))
        self._sweeps_left -= sweeps
        self._rounds += not local
        unit, seed = self._temperature_unit(), int(rng.integers(2**32))
        hot, cold = heat * unit, min(_COLD, heat / 4) * unit
        plan = Plan(allowed(table, prices), sweeps, hot, cold, seed)
        return _Round(table, plan, local, time.monotonic())

    def _whole_round(self) -> tuple[Floats, float, float]:
        """Choose the first prices, the first temperature and the number of sweeps."""
        market, rng, best = self._market, self._run.rng, self._run.best
        # The first rounds are short, so that good prices come early.
        full = _FULL_SWEEPS * (1 + self._rounds / _ROUNDS_TO_DOUBLE)
        length = min(full, _FIRST_SWEEPS * 3.0 ** min(self._rounds, 20))
        if best.revenue > self._known and (self._timed or not self._rounds):
            self._known = best.revenue
            market.learn(best)
            return market.units.vector(best.prices, market.table.ceiling), _MILD, 0.3 * length
        ceiling = market.table.ceiling
        if self._repairs:
            return self._repairs.pop(), _MILD, 0.1 * length
        if market.complete and self.remaining() < _FEWEST_ROUNDS * full * self._sweep_seconds:
            affordable = self.remaining() / self._sweep_seconds
            # A price that many followers depend on stays near its start, so try several starts.
            if self._starts < SIZE and affordable > 2 * full:
                return self._fresh_prices(), _HOT, 2 * _FIRST_SWEEPS
            if affordable > length or self._rounds > 2:
                heat = _WARM if affordable > _FIRST_SWEEPS else _COLD
                return market.units.vector(best.prices, ceiling), heat, affordable + 1
        if self._rounds <= SIZE or not self._population:
            return self._fresh_prices(), _HOT, length
        sparse = market.complete and is_sparse(market.table)
        if rng.random() < (_SPARSE_FRESH_SHARE if sparse else _FRESH_SHARE):
            return self._fresh_prices(), _HOT, 2 * length if sparse else length
        heat = _MILD * (_WARM / _MILD) ** rng.random()
        return self._population.draw(ceiling, rng), heat, 0.35 * length

    def _fresh_prices(self) -> Floats:
        self._starts += 1
        ceiling = self._market.table.ceiling
        return self._run.rng.uniform(0, 0.6, len(ceiling)) * ceiling

    def _temperature_unit(self) -> float:
        """About what one follower pays; more where many followers share each item."""
        table, units = self._market.table, self._market.units
        followers, items = len(table.weight), int(np.count_nonzero(table.ceiling))
        margins = float(table.weight @ table.cost[table.first[:-1]])
        revenue = max(self._known / units.revenue, 0.01 * margins)
        return revenue / math.sqrt(followers * max(1, min(followers, items)))

    def collect(self, done: _Round, pricing: Pricing) -> None:
        if pricing.revenue < 0:
            return
        ended = time.monotonic()
        if self._rounds > 2:  # The first rounds also load the kernels.
            self._sweep_seconds = (ended - done.began) / done.plan.sweeps
        if self._market.complete:
            self._take_exact(done, pricing)
        else:
            self._take_promise(done, pricing)
        self._collect_seconds = max(0.8 * self._collect_seconds, time.monotonic() - ended)

    def _take_exact(self, done: _Round, pricing: Pricing) -> None:
        table, units = done.table, self._market.units
        pricing = self._population.improved(table, pricing, done.plan, self._out_of_time)
        revenue = pricing.revenue * units.revenue
        if revenue > self._known * (1 + NOISE):
            earned = self._run.offer(units.price_list(sold_only(table, pricing)), revenue)
            self._known = max(self._known, 0.0 if earned.violation else earned.revenue)
        self._population.admit(table, pricing, revenue)

    def _take_promise(self, done: _Round, pricing: Pricing) -> None:
        """On incomplete menus a round's revenue is only a promise, as options may be missing."""
        market, before = self._market, self._known
        promised = pricing.revenue * market.units.revenue
        prices = pricing.prices if done.local else sold_only(done.table, pricing)
        earned = self._run.offer(market.units.price_list(prices))
        self._known = max(before, earned.revenue)
        grown = market.learn(earned)
        if done.local:
            failed = grown and earned.revenue <= before
            self._reach = min(1.0, max(0.005, self._reach * (0.9 if failed else 1.15)))
            self._trust = min(0.9, self._trust + (0.001 if grown else 0.05))
            return
        self._trust = 0.9 if earned.revenue > 0.9 * self._known else max(0.02, self._trust / 4)
        if grown and promised > self._known:
            self._repairs = [pricing.prices]
        self._population.admit(done.table, pricing, earned.revenue)
