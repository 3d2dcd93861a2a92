"""Drive a walker on each core, and hand its best prices to the run.

Handing in prices asks every follower, which costs as much as a step. So a round has some steps at
least, and ends early enough for its prices to be evaluated in time.

Threads run side by side only while the followers release the GIL, as compiled code and solvers do.
Otherwise a second walker only slows the first. So all but the first rest for most of the time, if
they find that they have no core to themselves. Every number here was set by trial.
"""

import math
import random
import threading
import time
from collections.abc import Callable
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

_QUICKEST_SHARED_ANSWER = 3e-4
"""In seconds. If answers are quicker, passing the GIL back and forth costs more than it gains."""

_CONTENDED_CPU_SHARES = (0.15, 0.7)
"""A thread that is busy for less of its time waits for its follower, and for more has a core."""

_REST_FACTOR = 15
"""A walker rests for this many times the length of its last round, and then tries again."""

_POLL_SECONDS = 0.02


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
        return _Rounds(run, team, walker, pace, until or (lambda: False))

    try:
        plugins.search_in_rounds(run, new_search, iterations)
    finally:
        team.give_back(borrowed)


class _Team:
    """The walkers of one solve, each of which one thread at a time may borrow."""

    def __init__(self, run: Run) -> None:
        self.questions = Questions(run)
        self._walkers: list[Walker] = []
        self._busy: set[Walker] = set()
        self._lock = threading.Lock()
        self._error: Exception | None = None

    def borrow(self, run: Run, rng: np.random.Generator, fresh: bool) -> Walker:
        """Return the oldest idle walker, or a new one. A `fresh` one is not kept."""
        own_rng = random.Random(int(rng.integers(2**63)))
        if fresh:
            return Walker(self.questions, own_rng, run.best, is_first=True)
        with self._lock:
            if len(self._busy) == len(self._walkers):
                self._walkers.append(Walker(self.questions, own_rng, run.best, not self._walkers))
            walker = next(walker for walker in self._walkers if walker not in self._busy)
            self._busy.add(walker)
            return walker

    def give_back(self, walkers: list[Walker]) -> None:
        """Let other threads borrow these walkers."""
        with self._lock:
            self._busy.difference_update(walkers)

    def step(self, walker: Walker) -> None:
        """Let a walker take a step. Once one has failed, all do, so that the solve ends at once."""
        if self._error:
            raise self._error
        try:
            walker.step()
        except Exception as error:
            self._error = error
            raise

    def is_led_by(self, walker: Walker) -> bool:
        """Say whether no older walker is in use."""
        with self._lock:
            return next((busy for busy in self._walkers if busy in self._busy), walker) is walker


class _Round(NamedTuple):
    iterations: int


class _Rounds:
    """A `plugins.RoundSearch` that steps one walker."""

    def __init__(
        self, run: Run, team: _Team, walker: Walker, pace: plugins.Pace, until: Callable[[], bool]
    ) -> None:
        self._run = run
        self._team = team
        self._walker = walker
        self._pace = pace
        self._steps_per_sweep = len(team.questions.buyers)
        self._until = until
        self._seconds_per_step = 0.0
        self._offered = 0.0

    def plan(self) -> _Round | None:
        """Tell the walker how things stand, and return the next round unless the search is over."""
        pace = self._pace
        if pace.timed:
            self._rest()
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
        cpu_before = time.thread_time()
        fewest = _FEWEST_STEPS if self._pace.timed else self._steps_per_sweep
        end = began + _ROUND_SECONDS if self._pace.timed else -math.inf
        steps = 0
        while not run.stopped():
            self._team.step(self._walker)
            steps += 1
            now = time.monotonic()
            if steps >= fewest and now > end:
                break
            if self._pace.timed and run.remaining() < _STEPS_IN_RESERVE * (now - began) / steps:
                break
        seconds = time.monotonic() - began
        self._seconds_per_step = seconds / max(1, steps)

        least, most = _CONTENDED_CPU_SHARES
        is_contended = least * seconds < time.thread_time() - cpu_before < most * seconds
        followers = len(self._team.questions.demands)
        if is_contended or self._seconds_per_step < _QUICKEST_SHARED_ANSWER * followers:
            self._walker.rests_until = time.monotonic() + _REST_FACTOR * seconds

    def collect(self, _: _Round, __: None) -> None:
        """Offer the walker's best prices, if they are new and promise more than the incumbent."""
        best = self._walker.best
        if best and best.revenue > max(self._offered, self._run.best.revenue):
            self._offered = best.revenue
            try:
                self._run.offer(self._run.game.fit(best.prices), best.revenue)
            except UnprovenResponseError as error:
                self._team.questions.report_giving_up(error)

    def _rest(self) -> None:
        """Wait while this walker would only slow down an older one."""
        while time.monotonic() < self._walker.rests_until and not self._team.is_led_by(
            self._walker
        ):
            if self._run.stopped() or self._until():
                return
            time.sleep(_POLL_SECONDS)
