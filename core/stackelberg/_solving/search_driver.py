"""The driver of worker threads and deadlines for anytime searches.

A search works in rounds. It plans a round, works through it, and collects the outcome. The driver
runs those steps on the cores of the run, counts the iterations, and measures how long they take.

Under a budget of iterations, nothing that a search sees depends on the time or on the number of
cores. One seed then gives the same prices on every machine.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TYPE_CHECKING, Any, Protocol

from stackelberg._base import clock
from stackelberg._base.abandonment import work_for
from stackelberg._model.leader import Run
from stackelberg._solving.run import context_of

if TYPE_CHECKING:
    from numpy.random import Generator

_ROUNDS_AT_ONCE = 4
"""On a budget, a `shared` search has this many rounds under way, however many cores there are."""

_RESERVE = 1.5
"""A round leaves this many times the usual seconds of `collect`, so that its prices are in time."""

_DECAY = 0.8
"""The usual seconds of `collect` are their maximum, which fades by this factor in each round."""

_USABLE_SHARE = 0.97
"""A hurried round aims to end at this share of the time left, since its last step may be long."""


class Pace:
    """The iterations and the time that a search has left. `search_in_rounds` creates it.

    Attributes:
        iterations_left: The budget that no round has claimed yet. It is infinite without a budget.
        timed: Whether the search runs until it is stopped, and not on a budget of iterations.
        seconds_per_iteration: The speed of the latest round, or 0 before the first has ended.
    """

    def __init__(self, run: Run, iterations: int | None) -> None:
        self.iterations_left: float = math.inf if iterations is None else iterations
        self.timed = iterations is None
        self.seconds_per_iteration = 0.0
        self._run = run
        self._seconds_to_collect = 0.0

    def seconds_left(self) -> float:
        """Return the time that a round may take and still have its outcome collected.

        It is infinite on a budget of iterations, and in a solve with no time limit.
        """
        if not self.timed:
            return math.inf
        return max(0.0, self._run.remaining() - _RESERVE * self._seconds_to_collect)

    def progress(self, steps: int, stride: int = 1) -> Iterator[float]:
        """Yield the share of a round that is done, from 0 to below 1, before each stride.

        A cooling schedule takes its temperature from this share. The share rises faster than the
        steps if the time would run out first, so that a hurried round still ends cold. The
        iteration ends early once the run stops.

        Args:
            steps: The length of the round, in any unit.
            stride: The steps that the caller takes for each share that is yielded. With 0, the
                shares measure only the time, and the caller ends the round by its own count.
        """
        began = clock.now()
        seconds = max(1e-9, _USABLE_SHARE * self.seconds_left())  # Never zero, as it divides.
        steps_done = 0
        share = 0.0
        while share < 1 and not self._run.stopped():
            yield share
            steps_done += stride
            share = max(steps_done / steps, (clock.now() - began) / seconds)


class RoundSearch(Protocol):
    """A search that `search_in_rounds` can drive."""

    def plan(self) -> Any:
        """Return the plan of the next round, or None to end the search.

        A plan is any object with an attribute `iterations`: the share of the budget that it uses.
        """

    def work(self, plan: Any, /) -> Any:
        """Carry out a plan, and return the outcome. It should release the GIL, as kernels do."""

    def collect(self, plan: Any, outcome: Any, /) -> None:
        """Take in the outcome of a plan, and offer its prices to the run if they are good."""


def search_in_rounds(
    run: Run,
    new_search: Callable[[Pace, "Generator"], RoundSearch],
    iterations: int | None,
    *,
    shared: bool = False,
) -> None:
    """Drive a search on the run's cores, until the run stops or the iterations are used up.

    Args:
        run: The leader's run.
        new_search: Makes a search from its pace and its random generator.
        iterations: The budget, or None to search until the run stops.
        shared: If false, each core gets a search of its own, and they meet only in `run.best`. On
            a budget there is then a single search. If true, one search plans and collects all
            rounds in order, in the calling thread, and only its method `work` runs in parallel.

    Raises:
        Exception: Whatever a search raised, once every worker thread has ended.
    """
    if shared:
        pace = Pace(run, iterations)
        rounds_at_once = run.jobs if pace.timed else _ROUNDS_AT_ONCE
        _drive(run, new_search(pace, run.rng), pace, rounds_at_once)
        return
    generators = run.rng.spawn(run.jobs if iterations is None else 1)
    with _threads_for(run, len(generators), "stackelberg-search") as threads:
        drivers = []
        for generator in generators:
            pace = Pace(run, iterations)
            drivers.append(threads.submit(_drive, run, new_search(pace, generator), pace, 1))
        for driver in drivers:
            driver.result()


def _threads_for(run: Run, count: int, name: str) -> ThreadPoolExecutor:
    """Return a pool of threads in which `abandoned` follows the run's solve."""
    return ThreadPoolExecutor(count, name, work_for, (context_of(run).returned,))


def _drive(run: Run, search: RoundSearch, pace: Pace, rounds_at_once: int) -> None:
    """Keep some rounds of one search under way, and collect them in the order of their plans."""
    # Each entry has a round's plan, when it began, and its outcome to come.
    under_way: deque[tuple[Any, float, Future[Any]]] = deque()
    with _threads_for(run, min(rounds_at_once, run.jobs), "stackelberg-round") as workers:
        while True:
            while len(under_way) < rounds_at_once and pace.iterations_left > 0:
                plan = None if run.stopped() else search.plan()
                if plan is None:
                    break
                pace.iterations_left -= plan.iterations
                under_way.append((plan, clock.now(), workers.submit(search.work, plan)))
            if not under_way:
                return

            plan, began, future = under_way.popleft()
            outcome = future.result()
            ended = clock.now()
            pace.seconds_per_iteration = (ended - began) / max(1, plan.iterations)

            was_stopped = run.stopped()
            search.collect(plan, outcome)
            seconds = clock.now() - ended
            pace._seconds_to_collect = max(_DECAY * pace._seconds_to_collect, seconds)
            if not pace.timed and run.stopped() and not was_stopped:
                return  # The other rounds were cut short at a point that would not repeat.
