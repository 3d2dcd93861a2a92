"""Search a game with capacities in rounds of simulated annealing, each finished by exact steps.

The method is our own. A round starts either afresh and hot, from the market-clearing prices, or
from the best prices so far at a random lower temperature. It cools geometrically. The first rounds
are short, so that good prices come early.

The round's best winners then get their best prices, by the LP of Lemma 2 in Grigoriev et al.,
"Optimal Pricing of Capacitated Networks", 2009. On a path, their Lemma 1 gives those prices their
best winners in turn, and the two steps alternate while they gain.

Length is counted in *sweeps*, each of as many moves as there are segments. The constants below were
set by trial.
"""

from typing import NamedTuple

import attrs
import numpy as np

from stackelberg import Run, plugins
from stackelberg.milp import Until
from stackelberg_highway._model.arrays import Arrays, shared_arrays
from stackelberg_highway._model.layout import Layout
from stackelberg_highway._model.winners import game_prices, offer, revenue_of, units_in
from stackelberg_highway._paper.best_prices_lp import price_winners
from stackelberg_highway._search.annealing import anneal
from stackelberg_highway._search.starts import Allocation, clear_market, incumbent
from stackelberg_highway._search.state import Crossings, crossings_of, new_state

_HOT = 0.3
_MILD = 0.03
_COLD = 0.01
"""Temperatures, as shares of the mean of budget times demand.

A fresh round begins hot, any other between mild and hot, and all end cold.
"""

_OPENING_ROUNDS = 4
_FRESH_SHARE = 0.2
"""The opening rounds after the very first start afresh, and so does this share of later ones."""

_FIRST_SWEEPS = 20
_EARLY_GROWTH = 4
_FULL_SWEEPS = 1_500
_ROUNDS_TO_DOUBLE = 30
"""Rounds grow geometrically from the first length to the full one, which takes only a few of them.
Then they grow linearly, by the full length in every `_ROUNDS_TO_DOUBLE`."""

_LEAST_TEMPERATURES = 20
_WORK_PER_CALL = 1_000_000
"""A call of the kernel has one temperature, and cannot be stopped. So a round takes at least this
many calls, each with at most this many moves times wants."""

_WORTH_FINISHING = 0.97
"""A round gets the exact steps only if it earns more than this share of the best revenue."""

_WORTHWHILE_GAIN = 1e-4
"""The exact steps end once a turn gains less than this share."""


def search_prices(run: Run, layout: Layout, sweeps: int | None) -> None:
    """Search for this many sweeps, or with None until the run stops."""
    arrays = shared_arrays(run)
    crossings = crossings_of(arrays)
    clearing = run.shared("highway.clearing", lambda: clear_market(run, layout, arrays))

    def new_search(pace: plugins.Pace, rng: np.random.Generator) -> _AnnealingSearch:
        return _AnnealingSearch(run, layout, arrays, crossings, clearing, pace, rng)

    plugins.search_in_rounds(run, new_search, sweeps)


class _Round(NamedTuple):
    start: Allocation
    heat: float
    """The first temperature, as a share like `_HOT`."""
    iterations: int
    """The number of sweeps."""


@attrs.define
class _AnnealingSearch:
    """The rounds of one core, for `plugins.search_in_rounds` to drive."""

    run: Run
    layout: Layout
    arrays: Arrays
    crossings: Crossings
    clearing: Allocation
    pace: plugins.Pace
    rng: np.random.Generator
    rounds_done: int = 0

    def plan(self) -> _Round:
        """Choose the next round's length, start and temperature."""
        done = self.rounds_done
        early = _FIRST_SWEEPS * _EARLY_GROWTH ** min(done, 20)  # The cap keeps the power small.
        full = _FULL_SWEEPS * (1 + done / _ROUNDS_TO_DOUBLE)
        sweeps = int(min(self.pace.iterations_left, early, full))

        # A fresh start pays only if there is time to cool at leisure.
        fresh = done > 0 and (done < _OPENING_ROUNDS or self.rng.random() < _FRESH_SHARE)
        if fresh and sweeps * self.pace.seconds_per_iteration < self.pace.seconds_left():
            return _Round(self.clearing, _HOT, sweeps)
        heat = _MILD * (_HOT / _MILD) ** self.rng.random()
        return _Round(incumbent(self.run, self.layout, self.arrays), heat, sweeps)

    def work(self, plan: _Round) -> Allocation:
        """Anneal from the plan's start, and return the best allocation that was visited."""
        arrays = self.arrays
        state = new_state(arrays, *plan.start)
        moves = plan.iterations * len(arrays.capacity)
        per_call = max(1, min(moves // _LEAST_TEMPERATURES, _WORK_PER_CALL // len(arrays.budget)))
        first_temperature = float(np.mean(np.maximum(0, arrays.budget) * arrays.demand)) * plan.heat
        for share_done in self.pace.progress(moves, per_call):
            temperature = first_temperature * (_COLD / plan.heat) ** share_done
            seed = int(self.rng.integers(2**32))
            anneal(arrays, self.crossings, state, per_call, temperature, seed)
        # Rounding can leave a price just below zero.
        return Allocation(np.maximum(0.0, state.best_prices), state.best_units)

    def collect(self, plan: _Round, found: Allocation) -> None:
        """Offer what a round found, and improve it by the exact steps if it is promising."""
        self.rounds_done += 1
        run = self.run
        layout = self.layout
        arrays = self.arrays
        prices, units = found
        revenue = revenue_of(arrays, prices, units)
        if revenue > run.best.revenue:
            offer(run, layout, arrays, prices, units)

        while revenue > _WORTH_FINISHING * run.best.revenue and not run.stopped():
            best_prices = price_winners(arrays, units, Until(run.stopped))
            if best_prices is None:
                return
            # Off a path the best winners take a MILP, and in an envy-free game there is no choice.
            if layout.shape != "path" or arrays.envy_free:
                offer(run, layout, arrays, best_prices, units)
                return
            evaluation = run.offer(
                game_prices(run.game, layout, best_prices)
            )  # It picks the winners.
            if evaluation.revenue <= revenue * (1 + _WORTHWHILE_GAIN):
                return
            revenue = evaluation.revenue
            units = units_in(layout, evaluation)
