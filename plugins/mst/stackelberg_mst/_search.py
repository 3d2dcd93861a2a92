"""The search: rounds of annealing over forests, each from the best forest so far."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from stackelberg import Run
from stackelberg_mst._annealing import Incidence, anneal, incidence_of, new_walk
from stackelberg_mst._forest import Flags
from stackelberg_mst._graph import Instance, forest_of, offer, shared_row, sold_in

_HOT, _MILD, _COLD = 0.2, 0.05, 0.007
"""Temperatures, as shares of the mean price of a sold edge."""

_FIRST_SWEEPS, _FULL_SWEEPS = 1, 200
_STEPS_PER_CALL = 2_000_000
_WIDTH = 32
"""The fewest blue edges in a window."""


def search(run: Run, sweeps: int | None) -> None:
    """One sweep is as many moves as there are blue edges."""
    row = shared_row(run)
    offer(run, [(row, forest_of(row, sold_in(run.best)))])
    if run.stopped() or not row.graph.blues:
        return
    at, workers = incidence_of(row.graph), run.jobs if sweeps is None else 1
    searches = [_Search(run, row, at, rng) for rng in run.rng.spawn(workers)]
    with ThreadPoolExecutor(workers, "stackelberg-search") as threads:
        list(threads.map(lambda each: each.go(sweeps), searches))


class _Search:
    def __init__(self, run: Run, row: Instance, at: Incidence, rng: np.random.Generator) -> None:
        self._run, self._row, self._at, self._rng = run, row, at, rng
        self._edges = len(row.graph.cost)
        # Opening a window costs a pass over all edges, so a large game gets wider, longer ones.
        self._width = min(row.graph.blues, max(_WIDTH, round(0.3 * math.sqrt(self._edges))))
        self._moves = max(2 * self._width, self._edges // (10 * self._width))
        self._offer_seconds = 0.0

    def go(self, sweeps: int | None) -> None:
        run, row, left, rounds = self._run, self._row, sweeps or math.inf, 0
        timed, sweep_seconds = sweeps is None and run.remaining() < math.inf, 0.0
        while left and not run.stopped():
            full = _FULL_SWEEPS * (1 + rounds / 10)
            length = int(min(left, full, _FIRST_SWEEPS * 6 ** min(rounds, 20)))
            heat = _MILD * (_HOT / _MILD) ** self._rng.random() if rounds else _MILD
            if timed and 3 * length * sweep_seconds > run.remaining():
                length = math.ceil(run.remaining() / sweep_seconds)
                heat = math.sqrt(_MILD * _HOT) if length > 6 * _FIRST_SWEEPS else _COLD
            began = run.remaining()
            forest = self._anneal(max(1, length), heat, timed)
            ended = run.remaining()
            offer(run, [(row, forest)])
            if timed:
                self._offer_seconds = max(self._offer_seconds, ended - run.remaining())
                sweep_seconds = (began - ended) / max(1, length)
            left, rounds = left - length, rounds + 1

    def _anneal(self, sweeps: int, heat: float, timed: bool) -> Flags:
        """Cool from `heat`, and faster if time would run out."""
        run, graph = self._run, self._row.graph
        sold = sold_in(run.best)
        walk = new_walk(graph, forest_of(self._row, sold), self._width)
        unit = walk.best_revenue[0] / max(1, len(sold)) or float(graph.cost[graph.blues])
        windows = math.ceil(sweeps * graph.blues / self._moves)
        steps = self._edges + 20 * self._moves * self._width
        batch = max(1, min(windows // 20, _STEPS_PER_CALL // steps))
        began, progress, done = run.remaining(), 0.0, 0
        available = max(1e-9, 0.97 * began - 2 * self._offer_seconds)
        while progress < 1 and not run.stopped():
            temperature = unit * heat * (_COLD / heat) ** progress
            seed = int(self._rng.integers(2**32))
            anneal(graph, self._at, walk, batch, self._moves, temperature, seed)
            done += batch
            progress = max(done / windows, (began - run.remaining()) / available if timed else 0)
        return walk.best
