"""Drive a walker on each core, and hand its best prices to the run.

Handing in prices asks every follower, which costs as much as a step. So a round has some steps at
least, and ends early enough for its prices to be evaluated in time.

Threads run side by side only while the followers release the GIL, as compiled code and solvers do.
"""

import math
import random
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from stackelberg import Run, UnprovenResponseError, plugins
from stackelberg_generic._responses.questions import Questions
from stackelberg_generic._responses.walker import Walker

_ROUND_SECONDS = 0.1
"""A round of a timed search lasts this long, once it has its fewest steps."""

_FEWEST_STEPS = 6

_STEPS_IN_RESERVE = 2.5
"""A round ends this many steps before the deadline: its last may be slow, and an offer follows."""


def search_by_responses(
    run: Run, iterations: int | None = None, until: Callable[[], bool] | None = None
) -> None:
    """Offer ever better prices to the run. A later call goes on where this one has ended.

    Args:
        run: The leader's run.
        iterations: A budget of sweeps, each of one step for each item. By default there is none.
        until: The search also ends once this is true.
    """
    team = run.shared("generic.walkers", lambda: _Team(run))
    if not team.questions.buyers:
        return
    borrowed = []

    def new_search(pace: plugins.Pace, rng: np.random.Generator) -> _Rounds:
        # A budget must give the same prices every time, whatever other threads have done.
        walker = team.borrow(run, rng, fresh=not pace.timed)
        borrowed.append(walker)
        return _Rounds(run, walker, pace, len(team.questions.buyers), until or (lambda: False))

    try:
        plugins.search_in_rounds(run, new_search, iterations)
    finally:
        if iterations is None:
            team.give_back(borrowed)


class _Team:
    """The walkers of one solve. Those that no thread is using wait here."""

    def __init__(self, run: Run) -> None:
        self.questions = Questions(run)
        self._idle: list[Walker] = []
        self._made = 0
        self._lock = threading.Lock()

    def borrow(self, run: Run, rng: np.random.Generator, fresh: bool) -> Walker:
        with self._lock:
            if self._idle and not fresh:
                return self._idle.pop(0)
            self._made += not fresh
            is_first = fresh or self._made == 1
        return Walker(self.questions, random.Random(int(rng.integers(2**63))), run.best, is_first)

    def give_back(self, walkers: list[Walker]) -> None:
        with self._lock:
            self._idle += walkers


class _Round(NamedTuple):
    iterations: int


class _Rounds:
    """A `plugins.RoundSearch` that steps one walker."""

    def __init__(
        self, run: Run, walker: Walker, pace: plugins.Pace, items: int, until: Callable[[], bool]
    ) -> None:
        self._run = run
        self._walker = walker
        self._pace = pace
        self._steps_per_sweep = items
        self._until = until
        self._seconds_per_step = 0.0
        self._offered = 0.0

    def plan(self) -> _Round | None:
        """Tell the walker how things stand, and return the next round unless the search is over."""
        pace = self._pace
        if self._until():
            return None
        if pace.timed:
            self._walker.incumbent = self._run.best
            if self._seconds_per_step:
                self._walker.steps_left = self._run.remaining() / self._seconds_per_step
        else:
            self._walker.steps_left = pace.iterations_left * self._steps_per_sweep
        return _Round(iterations=1)

    def work(self, _: _Round) -> None:
        """Take the steps of one sweep or, in a timed search, those of a short while."""
        run = self._run
        began = time.monotonic()
        fewest = _FEWEST_STEPS if self._pace.timed else self._steps_per_sweep
        end = began + _ROUND_SECONDS if self._pace.timed else -math.inf
        steps = 0
        while not run.stopped():
            self._walker.step()
            steps += 1
            now = time.monotonic()
            if steps >= fewest and now > end:
                break
            if self._pace.timed and run.remaining() < _STEPS_IN_RESERVE * (now - began) / steps:
                break
        self._seconds_per_step = (time.monotonic() - began) / max(1, steps)

    def collect(self, _: _Round, __: None) -> None:
        """Offer the walker's best prices, if they are new and promise more than the incumbent."""
        best = self._walker.best
        if best and best.revenue > max(self._offered, self._run.best.revenue):
            self._offered = best.revenue
            with suppress(UnprovenResponseError):
                self._run.offer(self._run.game.fit(best.prices), best.revenue)
