"""The search: rounds of annealing that start from random prices or from a blend of good ones."""

import math
import time
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from stackelberg import Run
from stackelberg_generic._annealing import Plan, Pricing, anneal
from stackelberg_generic._market import Market, sold_only
from stackelberg_generic._menus import menus_of
from stackelberg_generic._table import Floats, Table

_ELITES = 6
_ALIKE = 0.08
"""Two elites are alike if at most this share of the followers choose differently."""

_FRESH_SHARE = 0.15
_BLEND_SHARE = 0.7
_HOT, _WARM, _MILD, _COLD = 0.35, 0.2, 0.03, 0.007
"""Temperatures, as multiples of about what one follower pays."""

_FIRST_SWEEPS = 8
_FEWEST_SWEEPS = 120
"""A full round has at least this many sweeps, and one for each item."""

_ROUNDS_TO_DOUBLE = 100

_ROUNDS_AT_ONCE = 4
"""Under an iteration budget, so that the outcome does not depend on the number of cores."""


class _Elite(NamedTuple):
    revenue: float
    prices: Floats
    costs: Floats
    """The cost of each follower's choice, which tells the choices of two elites apart."""


def evolve(run: Run, menu_cap: int, sweeps: int | None) -> None:
    """Search until the run stops, or for `sweeps` sweeps. Rounds are collected in order."""
    menus = menus_of(run, menu_cap)
    if menus is None:
        return
    search = _Search(run, Market(run, menus), sweeps)
    width = run.jobs if sweeps is None else _ROUNDS_AT_ONCE
    running: deque[tuple[Table, Future[Pricing]]] = deque()
    with ThreadPoolExecutor(min(width, run.jobs), "stackelberg-search") as workers:
        while True:
            while len(running) < width and not run.stopped() and (plan := search.plan()):
                table, trie = search.market.table, search.market.trie
                future = workers.submit(anneal, table, trie, plan, run.stopped, search.remaining)
                running.append((table, future))
            if not running:
                return
            table, future = running.popleft()
            pricing, going = future.result(), not run.stopped()
            search.collect(table, pricing)
            if going and run.stopped() and sweeps is not None:
                return  # The other rounds were cut short at a point that would not repeat.


class _Search:
    def __init__(self, run: Run, market: Market, sweeps: int | None) -> None:
        self.market = market
        self._run = run
        self._timed = sweeps is None
        self._sweeps_left = math.inf if sweeps is None else sweeps
        self._rounds = 0
        self._elites: list[_Elite] = []
        self._repairs: list[Floats] = []
        self._known = 0.0
        """The best evaluated revenue that this search found or has started from."""
        self._offer_seconds = 0.0

    def remaining(self) -> float:
        """The time that a round may take, leaving enough to evaluate its prices."""
        if not self._timed:
            return math.inf
        return max(0.0, self._run.remaining() - 2 * self._offer_seconds)

    def plan(self) -> Plan | None:
        if self._sweeps_left == 0 or self.remaining() == 0:
            return None
        table, rng = self.market.table, self._run.rng
        prices, heat, share = self._start()
        full = max(_FEWEST_SWEEPS, len(table.ceiling)) * (1 + self._rounds / _ROUNDS_TO_DOUBLE)
        # The first rounds are short, so that good prices come early.
        length = min(full, _FIRST_SWEEPS * 3.0 ** min(self._rounds, 20))
        sweeps = math.ceil(min(share * length, self._sweeps_left))
        self._sweeps_left -= sweeps
        self._rounds += 1
        unit, seed = self._temperature_unit(), int(rng.integers(2**32))
        return Plan(np.minimum(prices, table.ceiling), sweeps, heat * unit, _COLD * unit, seed)

    def _start(self) -> tuple[Floats, float, float]:
        """Choose a round's first prices, its first temperature and its share of the full length."""
        market, rng, best = self.market, self._run.rng, self._run.best
        if best.revenue > self._known and (self._timed or not self._rounds):
            self._known = best.revenue
            market.learn(best.prices)
            return market.units.vector(best.prices, market.table.ceiling), _MILD, 0.3
        if self._repairs:
            return self._repairs.pop(), _MILD, 0.1
        if self._rounds <= _ELITES or len(self._elites) < 2 or rng.random() < _FRESH_SHARE:
            return rng.uniform(0, 0.6, len(market.units.items)) * market.table.ceiling, _HOT, 1.0
        heat = _MILD * (_WARM / _MILD) ** rng.random()
        better, worse = sorted(rng.choice(len(self._elites), 2, replace=False))
        prices = self._elites[better].prices
        if rng.random() < _BLEND_SHARE:
            # Halfway between, every follower on which the two agree keeps its choice.
            prices = (prices + self._elites[worse].prices) / 2
        return prices, heat, 0.35

    def _temperature_unit(self) -> float:
        """About what one follower pays; more where many followers share each item."""
        table, units = self.market.table, self.market.units
        followers, items = len(table.weight), int(np.count_nonzero(table.ceiling))
        margins = float(table.weight @ table.cost[table.first[:-1]])
        revenue = max(self._known / units.revenue, 0.01 * margins)
        return revenue / math.sqrt(followers * max(1, min(followers, items)))

    def collect(self, table: Table, pricing: Pricing) -> None:
        if pricing.revenue < 0:
            return
        market, units = self.market, self.market.units
        revenue = pricing.revenue * units.revenue
        if not market.complete or revenue > self._known * (1 + 1e-12):
            began, prices = time.monotonic(), units.price_list(sold_only(table, pricing))
            earned = self._run.offer(prices, revenue if market.complete else 0.0).revenue
            self._known = max(self._known, earned)
            self._offer_seconds = time.monotonic() - began
            raw = units.price_list(pricing.prices)
            if not self._run.stopped() and market.learn(prices, raw) and revenue > self._known:
                self._repairs.append(pricing.prices)  # They promised more than they earn.
            revenue = earned
        self._admit(_Elite(revenue, pricing.prices, table.cost[pricing.choices]))

    def _admit(self, new: _Elite) -> None:
        """An elite competes with those that are like it, and then for a place among the rest."""
        alike = [np.mean(old.costs != new.costs) <= _ALIKE for old in self._elites]
        pairs = list(zip(self._elites, alike, strict=True))
        if all(new.revenue >= old.revenue for old, is_alike in pairs if is_alike):
            elites = [new, *(old for old, is_alike in pairs if not is_alike)]
            self._elites = sorted(elites, key=lambda elite: -elite.revenue)[:_ELITES]
