"""The search under capacities: rounds of annealing, each finished by exact steps."""

import math
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from stackelberg import Run
from stackelberg.milp import Model, Term, Until
from stackelberg_highway._annealing import AFFORDABLE, Crossings, anneal, crossings_of, new_state
from stackelberg_highway._arrays import (
    Arrays,
    Floats,
    allowed,
    ceilings,
    offer,
    revenue_of,
    shared_arrays,
    top_budget,
    units_in,
)
from stackelberg_highway._layout import Layout
from stackelberg_highway._pricing import price_winners

_HOT, _MILD, _COLD = 0.3, 0.03, 0.01
"""Temperatures, as shares of a mean budget."""

_FRESH_SHARE = 0.2
_FIRST_SWEEPS, _FULL_SWEEPS = 20, 1_500
_WORK_PER_CALL = 1_000_000

_ABOVE_CLEARING = 1e-5
"""The first prices lie this share above the LP's duals, so that indifferent customers leave."""

_WORTHWHILE_GAIN = 1e-4
"""Choosing winners and prices in turn stops once a turn gains less than this share."""


def search(run: Run, layout: Layout, sweeps: int | None) -> None:
    """One sweep is as many moves as there are segments."""
    arrays = shared_arrays(run, layout)
    start = run.shared("highway.clearing", lambda: _clear_market(run, layout, arrays))
    crossings, workers = crossings_of(arrays), run.jobs if sweeps is None else 1
    searches = [_Search(run, layout, arrays, crossings, rng) for rng in run.rng.spawn(workers)]
    with ThreadPoolExecutor(workers, "stackelberg-search") as threads:
        list(threads.map(lambda each: each.go(start, sweeps), searches))


def _clear_market(run: Run, layout: Layout, arrays: Arrays) -> tuple[Floats, Floats]:
    """Bound revenue by the largest total budget that fits, and start from that LP's dual prices.

    Just above those prices everyone who can pay fits, except perhaps where directions are free.
    """
    model, wants, money = Model(), np.arange(len(arrays.budget)), top_budget(arrays) / 1024
    units = model.add_columns(arrays.demand, gain=arrays.budget / money)
    # A row is the change in load from one segment to the next, so a stretch takes two entries.
    load, rows = model.add_columns(arrays.capacity), np.arange(len(arrays.capacity))
    crossing = units[arrays.want]
    changes: list[Term] = [(arrays.segment, crossing, 1), (arrays.segment + 1, crossing, -1)]
    model.add_rows(
        len(rows) + 1, [*changes, (rows, load, -1), (rows + 1, load, 1)], lower=0, upper=0
    )
    if (arrays.other != wants).any():
        model.add_rows(
            len(wants), [(np.minimum(wants, arrays.other), units, 1)], upper=arrays.demand
        )
    opening = _incumbent(run, layout, arrays)
    if model.maximise(run.remaining() / 3, Until(run.stopped)).bound == math.inf:
        return opening
    worth = -np.diff(model.duals()[: len(rows) + 1])
    tolls = np.where(arrays.capacity < math.inf, np.maximum(0, worth), 0) * money
    totals = np.bincount(arrays.want, tolls[arrays.segment])
    cheaper = np.lexsort((wants, totals)).argsort()
    takes = cheaper <= cheaper[arrays.other]
    surplus = np.maximum(0, arrays.budget - totals) * takes
    # Weak duality holds for any tolls, so this bound does not rest on HiGHS's tolerances.
    run.bound(float(tolls[tolls > 0] @ arrays.capacity[tolls > 0] + surplus @ arrays.demand))
    prices = allowed(arrays, tolls + _ABOVE_CLEARING * (tolls + money))
    served = arrays.demand * (
        takes & (np.bincount(arrays.want, prices[arrays.segment]) <= arrays.budget * AFFORDABLE)
    )
    return opening if offer(run, layout, arrays, prices, served).violation else (prices, served)


def _incumbent(run: Run, layout: Layout, arrays: Arrays) -> tuple[Floats, Floats]:
    """The best prices and units so far. A closed segment gets a price that nobody can pay."""
    best, closed = run.best, allowed(arrays, 2 * ceilings(arrays) + top_budget(arrays) / 1024)
    listed = [best.prices[item] for item in layout.order]
    prices = np.array([math.inf if price is None else price for price in listed])
    return np.minimum(prices, closed), units_in(layout, best)


class _Search:
    def __init__(
        self,
        run: Run,
        layout: Layout,
        arrays: Arrays,
        crossings: Crossings,
        rng: np.random.Generator,
    ) -> None:
        self._run, self._layout, self._arrays, self._crossings = run, layout, arrays, crossings
        self._rng, self._finish_seconds = rng, 0.0

    def go(self, start: tuple[Floats, Floats], sweeps: int | None) -> None:
        run, rng, left, rounds = self._run, self._rng, sweeps or math.inf, 0
        sweep_seconds = 0.0
        while left and not run.stopped():
            length = int(
                min(left, _FULL_SWEEPS * (1 + rounds / 30), _FIRST_SWEEPS * 4 ** min(rounds, 20))
            )
            in_time = sweeps is not None or length * sweep_seconds < run.remaining()
            if (rounds < 4 or rng.random() < _FRESH_SHARE) and rounds and in_time:
                first, heat = start, _HOT
            else:
                first = _incumbent(run, self._layout, self._arrays)
                heat = _MILD * (_HOT / _MILD) ** rng.random()
            began = time.monotonic()
            found = self._anneal(*first, length, heat, timed=sweeps is None)
            ended = time.monotonic()
            self._finish(*found)
            self._finish_seconds = time.monotonic() - ended
            sweep_seconds = max(sweep_seconds, (ended - began) / length) if rounds else 0.0
            left, rounds = left - length, rounds + 1

    def _anneal(
        self, prices: Floats, units: Floats, sweeps: int, heat: float, timed: bool
    ) -> tuple[Floats, Floats]:
        """Cool from `heat`, in units of a mean budget, and faster if time would run out."""
        arrays, run = self._arrays, self._run
        state, moves = new_state(arrays, prices, units), sweeps * len(prices)
        batch = max(1, min(moves // 20, _WORK_PER_CALL // len(units)))
        unit = float(np.mean(arrays.budget * arrays.demand))
        available, progress, done = run.remaining() - 1.5 * self._finish_seconds, 0.0, 0
        began = run.remaining()
        while progress < 1 and not run.stopped():
            temperature = unit * heat * (_COLD / heat) ** progress
            anneal(
                arrays, self._crossings, state, batch, temperature, int(self._rng.integers(2**32))
            )
            done += batch
            progress = done / moves
            if timed and began < math.inf:
                progress = max(progress, (began - run.remaining()) / max(1e-9, 0.95 * available))
        return np.maximum(0.0, state.best_prices), state.best_units

    def _finish(self, prices: Floats, units: Floats) -> None:
        """Reprice the winners by Lemma 2, and on a path choose winners anew by Lemma 1, in turn."""
        run, layout, arrays = self._run, self._layout, self._arrays
        revenue = revenue_of(arrays, prices, units)
        if revenue > run.best.revenue:
            offer(run, layout, arrays, prices, units)
        while revenue > 0.97 * run.best.revenue and not run.stopped():
            exact = price_winners(arrays, units, Until(run.stopped))
            if exact is None:
                return
            if layout.shape != "path" or arrays.envy_free:
                offer(run, layout, arrays, exact, units)
                return
            evaluation = run.offer(layout.price_list(exact.tolist()))
            if evaluation.revenue <= revenue * (1 + _WORTHWHILE_GAIN):
                return
            revenue, units = evaluation.revenue, units_in(layout, evaluation)
