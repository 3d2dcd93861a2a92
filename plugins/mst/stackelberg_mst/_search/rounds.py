"""Plan the rounds of the search. Each anneals from the best forest so far, and ends cold.

A round's length is counted in *sweeps*: as many moves as there are blue edges, which are those that
the leader prices. The first rounds are short, so that good prices come early. Later ones get ever
longer, and start at random temperatures, since no one temperature suits every game.

The schedule is our own, and all of its numbers were set by trial.
"""

import math
from typing import NamedTuple

import numpy as np

from stackelberg import Run
from stackelberg.arrays import Flags
from stackelberg.plugins import Pace, search_in_rounds
from stackelberg_mst._model.graph import Instance
from stackelberg_mst._model.incumbent import forest_of, offer_forests, sold_items
from stackelberg_mst._model.reductions import shared_red_path
from stackelberg_mst._search.annealing import Incidence, anneal, incidence_of, new_walk

# Temperatures, as shares of the mean price of a sold edge. A round cools from between the first
# two down to the last.
_HOT = 0.2
_MILD = 0.05
_COLD = 0.007

# The first round has one sweep, and each has `_GROWTH` times as many as the last, up to the full
# length. That begins at `_FULL_SWEEPS`, and rises by as much in every `_ROUNDS_TO_DOUBLE` rounds.
_GROWTH = 6
_FULL_SWEEPS = 200
_ROUNDS_TO_DOUBLE = 10

_LAST_ROUND_STRETCH = 3
"""A round takes all of the time that is left, once that is less than this many times its own."""

# Moves come in batches, each within a *window* of nearby blue edges, whose number is its width.
# Opening a window costs a pass over all edges. So a large game gets wider windows, and makes enough
# moves in each to outweigh that pass.
_LEAST_WIDTH = 32
_WIDTH_PER_ROOT = 0.3  # The width, as a share of the square root of the number of edges.
_LEAST_MOVES_PER_WIDTH = 2
_EDGES_PER_RATING = 10  # A window's moves rate one free edge for every so many edges of the game.

LEAST_TEMPERATURES = 20
"""A round with enough windows cools in at least this many stages."""

WORK_PER_CALL = 2_000_000
"""The most work between two looks at the clock, in visits to an edge."""

_WORK_PER_FREE_EDGE = 20
"""An estimate of the work of one move, for each blue edge in its window."""


def search_forests(run: Run, sweeps: int | None) -> None:
    """Improve the run's best prices for this many sweeps, or with None until the run stops."""
    instance = shared_red_path(run)
    # The edges that are sold already may earn more at their best prices.
    offer_forests(run, [(instance, forest_of(instance, sold_items(run.best)))])
    if run.stopped() or not instance.graph.blue_count:
        return
    incidence = incidence_of(instance.graph)
    search_in_rounds(
        run, lambda pace, rng: _AnnealingSearch(run, instance, incidence, pace, rng), sweeps
    )


class Round(NamedTuple):
    """A round of `iterations` sweeps, which starts at the relative temperature `heat`."""

    iterations: int
    heat: float

    def temperature(self, share_done: float) -> float:
        """Return the relative temperature after a share of the round."""
        cooled: float = self.heat * (_COLD / self.heat) ** share_done
        return cooled


class Schedule:
    """Chooses how long and how hot the rounds of one core are."""

    def __init__(self, pace: Pace, rng: np.random.Generator) -> None:
        self._pace = pace
        self._rng = rng
        self._rounds_planned = 0

    def next_round(self) -> Round:
        """Return the length and the starting temperature of the next round."""
        number = self._rounds_planned
        self._rounds_planned += 1
        growing_length = _GROWTH ** min(number, 20)  # The cap only keeps the power small.
        full_length = _FULL_SWEEPS * (1 + number / _ROUNDS_TO_DOUBLE)
        sweeps = int(min(self._pace.iterations_left, growing_length, full_length))
        heat = _MILD
        if number > 0:
            heat *= (_HOT / _MILD) ** self._rng.random()

        seconds_left = self._pace.seconds_left()
        seconds_per_sweep = self._pace.seconds_per_iteration
        if _LAST_ROUND_STRETCH * sweeps * seconds_per_sweep > seconds_left:
            sweeps = max(1, math.ceil(seconds_left / seconds_per_sweep))
            # A round no longer than the second could not recover from heat, so it only polishes.
            heat = math.sqrt(_MILD * _HOT) if sweeps > _GROWTH else _COLD
        return Round(sweeps, heat)


class _AnnealingSearch:
    """The search of one core, as a `plugins.RoundSearch`."""

    def __init__(
        self,
        run: Run,
        instance: Instance,
        incidence: Incidence,
        pace: Pace,
        rng: np.random.Generator,
    ) -> None:
        self._run = run
        self._instance = instance
        self._incidence = incidence
        self._pace = pace
        self._rng = rng
        self._schedule = Schedule(pace, rng)

        edge_count = len(instance.graph.cost)
        width = max(_LEAST_WIDTH, round(_WIDTH_PER_ROOT * math.sqrt(edge_count)))
        self._width = min(instance.graph.blue_count, width)
        self._moves_per_window = max(
            _LEAST_MOVES_PER_WIDTH * self._width, edge_count // (_EDGES_PER_RATING * self._width)
        )
        work_per_window = edge_count + _WORK_PER_FREE_EDGE * self._moves_per_window * self._width
        self._most_windows_per_call = WORK_PER_CALL // work_per_window

    def plan(self) -> Round:
        """Return the length and the starting temperature of the next round."""
        return self._schedule.next_round()

    def work(self, plan: Round) -> Flags:
        """Cool geometrically from the run's best forest, and return the best forest on the way."""
        graph = self._instance.graph
        sold = sold_items(self._run.best)
        walk = new_walk(graph, forest_of(self._instance, sold), self._width)
        mean_price = walk.best_revenue[0] / max(1, len(sold))
        if mean_price == 0:
            mean_price = float(graph.cost[graph.blue_count])  # The cheapest edge of the rivals.

        moves = self._moves_per_window
        windows = math.ceil(plan.iterations * graph.blue_count / moves)
        windows_per_call = max(1, min(windows // LEAST_TEMPERATURES, self._most_windows_per_call))
        for share_done in self._pace.progress(windows, windows_per_call):
            temperature = mean_price * plan.temperature(share_done)
            seed = int(self._rng.integers(2**32))
            anneal(graph, self._incidence, walk, windows_per_call, moves, temperature, seed)
        return walk.best_forest

    def collect(self, plan: Round, forest: Flags) -> None:
        """Offer the best forest of a round."""
        offer_forests(self._run, [(self._instance, forest)])
