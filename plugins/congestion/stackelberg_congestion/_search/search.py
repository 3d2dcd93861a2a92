"""Iterated local search for tolls, with one search for each core and one best point for all.

The scheme is that of Lourenço, Martin and Stützle, "Iterated Local Search", 2003. Each round makes
one of the `Moves`. The first rounds are chosen to give good tolls early. After them, the kinds of
move share the work evenly, except that a move which gains is charged little.
"""

import itertools
import math
import time
from collections import deque
from typing import NamedTuple

import numpy as np

from stackelberg import Run
from stackelberg.arrays import Floats
from stackelberg.plugins import Pace, PriceRegion, search_in_rounds
from stackelberg.tolerances import PRECISION
from stackelberg_congestion._assignment.solver import Solver
from stackelberg_congestion._search.first_best import first_best_levels
from stackelberg_congestion._search.landscape import Landscape, Point, UnsettledError
from stackelberg_congestion._search.moves import Move, Moves
from stackelberg_congestion._search.record import Record
from stackelberg_congestion._search.scales import Scales, scales_of
from stackelberg_congestion._search.scans import is_gain

_ROUGH_GAP = 1e-4
"""The first equilibrium only gives the scales, and routes to start from."""

_SMALL_ROUND = 20_000
"""A network is small if a round of the solver visits at most so many arcs.

Its rounds are then spent mostly in Python, so a second thread would only wait for the first.
"""

_MOST_BYTES = 300_000_000
"""Threads are added only while all their solvers take less memory than this.

Work space and the evaluator's own solver come on top, and all of it should stay under 1 GB.
"""

_LARGE_GAP = 1e-8
"""Unless the network is small, the search measures the loss to this gap at best."""

# The search ends after so many rounds in a row without gain, plus so many for each level, up to the
# last number. A game with a few tolls then ends in about a second.
_LEAST_PATIENCE = 12
_PATIENCE_PER_LEVEL = 2
_MOST_PATIENCE = 300

_CHARGE_FOR_GAIN = 0.25
"""A move that gains is charged this share of its work."""


def search_tolls(run: Run, traffic: Solver, gap: float, iterations: int | None) -> None:
    """Offer ever better tolls to a run.

    Args:
        run: The run.
        traffic: A new solver of its only follower, with the game's items.
        gap: The relative gap to which the follower settles.
        iterations: A budget of rounds, or None.
    """
    region = PriceRegion(run.game)
    if not (region.highest.any() and traffic.demand.weight.any()):
        return  # No toll can change, or nobody would notice.
    began = time.monotonic()
    if not traffic.settle(region.prices(np.zeros(region.size)), _ROUGH_GAP, run.stopped):
        return
    scales = scales_of(traffic, run.game, region)
    if traffic.round_size() > _SMALL_ROUND:
        gap = max(gap, _LARGE_GAP)
    is_travel_time = run.game.objective == "travel-time"
    landscape = Landscape(traffic, region, is_travel_time, gap, run.stopped)
    lowest = landscape.point(np.zeros(region.size))
    record = Record(run, lowest, time.monotonic() - began, is_timed=iterations is None)
    record.note(landscape.on_grid(_given_levels(run, region, scales.ceiling)))
    if is_travel_time:
        for levels in first_best_levels(run, traffic, region):
            record.note(landscape.on_grid(levels))
            record.offer_if_due(landscape)
        record.offer(landscape)
    if not run.stopped():
        threads = _thread_count(traffic, run.jobs if iterations is None else 1)
        others = [
            Landscape(traffic.copy(), region, is_travel_time, gap, run.stopped)
            for _ in range(threads - 1)
        ]
        _search_in_threads(run, [landscape, *others], scales, record, iterations)
        record.offer(landscape)


def _search_in_threads(
    run: Run, landscapes: list[Landscape], scales: Scales, record: Record, iterations: int | None
) -> None:
    """Search with one thread for each landscape. Any further cores of the run stay idle."""
    size = landscapes[0].region.size
    patience = min(_LEAST_PATIENCE + _PATIENCE_PER_LEVEL * size, _MOST_PATIENCE)
    numbers = itertools.count()

    def new_search(_: Pace, rng: np.random.Generator) -> _Search:
        number = next(numbers)
        own = landscapes[number % len(landscapes)]
        own_patience = patience if number < len(landscapes) else 0  # It then plans no round.
        return _Search(own, Moves(own, scales, record, rng), record, own_patience, number == 0)

    search_in_rounds(run, new_search, iterations)


class _Plan(NamedTuple):
    move: Move
    iterations: int = 1


class _Search:
    """The rounds of one thread, until `patience` rounds of all threads in a row gain nothing.

    The first thread also sees to early answers.
    """

    def __init__(
        self, landscape: Landscape, moves: Moves, record: Record, patience: int, is_first: bool
    ) -> None:
        self._patience = patience
        self._landscape = landscape
        self._record = record
        self._opening: deque[Move] = deque([moves.rise])
        if is_first and landscape.is_travel_time:
            self._opening.appendleft(moves.refine)
        elif is_first:
            self._opening.extendleft([moves.refine, moves.sketch])
        kinds = [moves.scan, moves.kick, moves.reheat, moves.rise, moves.restart]
        self._charged: dict[Move, float] = dict.fromkeys(kinds, 0.0)

    def plan(self) -> _Plan | None:
        if self._record.is_late() or self._record.idle_rounds >= self._patience:
            return None
        if self._opening:
            return _Plan(self._opening.popleft())
        return _Plan(min(self._charged, key=self._charged.__getitem__))

    def work(self, plan: _Plan, /) -> Point:
        before = self._record.best
        began = self._landscape.work
        try:
            point = plan.move()
        except UnsettledError:
            point = before
        if plan.move in self._charged:
            share = _CHARGE_FOR_GAIN if is_gain(point.loss, before.loss, PRECISION) else 1.0
            self._charged[plan.move] += share * (1 + self._landscape.work - began)
        return point

    def collect(self, plan: _Plan, outcome: Point, /) -> None:
        self._record.note(outcome)
        if not self._record.is_late():
            self._record.offer_if_due(self._landscape)


def _thread_count(traffic: Solver, jobs: int) -> int:
    """Return how many threads should search, each with two solvers like this one."""
    if traffic.round_size() <= _SMALL_ROUND:
        return 1
    return max(1, min(jobs, _MOST_BYTES // (2 * traffic.bytes_held())))


def _given_levels(run: Run, region: PriceRegion, ceiling: Floats) -> Floats:
    """Return the levels of the run's best prices. An item that is not offered is at its ceiling."""
    prices = [math.inf if price is None else price for price in run.best.prices.values()]
    levels = region.levels(np.array(prices, np.float64))
    return region.fit(np.where(np.isfinite(levels), levels, ceiling))
