"""Run a leader on a game, under a time limit that does not depend on the leader's good will.

The leader works in a thread of its own. The caller's thread watches the clock and the incumbent,
and builds the result from whatever the incumbent holds at the end.
"""

import logging
import threading
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import attrs

from stackelberg._base import clock
from stackelberg._base.errors import (
    InputError,
    LeaderOutOfMemoryError,
    LeaderUnansweredError,
    UnprovenResponseError,
)
from stackelberg._base.garbage_collection import without_collections
from stackelberg._base.numbers import without_dust
from stackelberg._evaluation.evaluator import evaluate
from stackelberg._evaluation.payment_bounds import Unsolvable
from stackelberg._evaluation.translation import in_users_terms, translated
from stackelberg._model.game import Game
from stackelberg._model.leader import Leader
from stackelberg._model.objectives import TRAVEL_TIME, meets, relative_gap
from stackelberg._model.outcome import Evaluation, Prices
from stackelberg._model.result import Result, Step, Stop
from stackelberg._registry.hooks import Backend
from stackelberg._solving.context import SolveContext
from stackelberg._solving.dust import Cleaner
from stackelberg._solving.incumbent import Incumbent
from stackelberg._solving.late_threads import WatchedThread
from stackelberg._solving.objections import objection, refuse_unsolvable
from stackelberg._solving.run import LeaderRun, run_leader
from stackelberg.tolerances import NOISE

POLL_SECONDS = 0.05
"""How often the caller's thread looks for a reason to stop."""

GRACE_SECONDS = 0.3
"""How long a leader gets, once told to stop, to hand in what it has."""

# Cleaning the prices of dust may overrun the time limit by these seconds plus this share of it.
_CLEANING_SECONDS = 0.2
_CLEANING_SHARE = 0.03


class Progress(NamedTuple):
    """The state of a solve that is still running.

    Attributes:
        seconds: The time so far, without the compiling of kernels.
        revenue: What the best prices so far earn. It is their profit or their travel time, if that
            is the objective.
        bound: The best bound so far.
        gap: The distance between those two, as a share of the larger.
    """

    seconds: float
    revenue: float
    bound: float
    gap: float


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve.

    Attributes:
        result: The result with the best prices so far.
    """

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


class Request(NamedTuple):
    """The checked arguments of `solve`. The two times are on the `clock`."""

    game: Game
    reading: str
    leader: Leader
    start: Prices | None
    gap_limit: float
    seed: int
    jobs: int
    backend: Backend | None
    began: float
    deadline: float


def solve_as_given(
    request: Request, progress: Callable[[Progress], None] | None, cancel: threading.Event
) -> Result:
    """Let the request's leader price the game's data as it stands. `solve` has the details."""
    thread = _LeaderThread(request)
    try:
        thread.start()
        return thread.finish(thread.watch(progress, cancel), cancel)
    except KeyboardInterrupt:
        raise Interrupted(thread.finish("interrupted", cancel)) from None
    finally:
        thread.abandon()


class _LeaderThread(WatchedThread):
    """The thread in which the leader runs. `watch` and `finish` are for the caller's thread."""

    def __init__(self, request: Request) -> None:
        super().__init__("stackelberg")
        self._failures: list[str] = []
        self._request = request
        self._incumbent = Incumbent(request.gap_limit, request.game.objective)
        # The thread sets these as far as it gets.
        self._start: Evaluation | None = None
        self._today: Evaluation | None = None
        self._untolled: Evaluation | None = None
        self._unsolvable: Unsolvable | None = None
        self._solve_context: SolveContext | None = None

    def work(self) -> None:
        if context := self._prepare():
            self._run_leader(context)

    def _prepare(self) -> SolveContext | None:
        """Give the incumbent its first bound and prices. Return None if there is no optimum."""
        request = self._request
        game = request.game
        refuse_unsolvable(game)
        if reason := objection(request.leader, game):
            raise InputError(f"leader {request.leader.name!r} declines this game: {reason}")
        self._start = self._evaluated(request.start, "the start is not used")
        self._today = self._evaluated(
            game.rules.current_price or None, "today's prices are left out"
        )
        with without_collections(len(game.followers)):
            translation = translated(game)
        if isinstance(translation, Unsolvable):
            self._unsolvable = translation
            return None
        incumbent = self._incumbent
        self._solve_context = SolveContext(
            translation, incumbent, self.halt, request.backend, self.returned, self._failures
        )
        incumbent.start_from(translation.bounds)
        if self._start and self._start.violation:
            message = "the start is not used: %s"
            logging.getLogger("stackelberg").warning(message, self._start.violation)
        for given in self._usable_starts():
            incumbent.offer(translation.as_start(given))
        incumbent.offer(translation.bounds.feasible)
        if game.objective == TRAVEL_TIME:
            untolled = dict.fromkeys(game.items, 0.0)
            self._untolled = self._evaluated(untolled, "the travel time without tolls is not known")
        return self._solve_context

    def _evaluated(self, prices: Prices | None, consequence: str) -> Evaluation | None:
        """Evaluate the user's prices. Return None if there are none, or a follower gives up."""
        if prices is None:
            return None
        try:
            return evaluate(self._request.game, prices)
        except UnprovenResponseError as error:
            failure = f"{consequence}: {error}"
            self._failures.append(failure)
            logging.getLogger("stackelberg").warning("%s", failure)
            return None

    def _usable_starts(self) -> list[Evaluation]:
        """Return those of the start and today's prices that keep the rules."""
        return [given for given in (self._start, self._today) if given and not given.violation]

    def _run_leader(self, context: SolveContext) -> None:
        """Let the leader work. A shortage of memory is an error only if nothing was earned."""
        request = self._request
        leader = request.leader
        run = LeaderRun(context, leader.name, (request.seed,), request.jobs, request.deadline)
        try:
            run_leader(leader, run)
        except LeaderUnansweredError as error:
            run.report_failure(error)
        except LeaderOutOfMemoryError as error:
            if not run.best.revenue:
                raise
            run.report_failure(error)
        if context.shortages and not run.best.revenue:  # It struck a leader that was delegated to.
            raise context.shortages[0]

    def watch(self, progress: Callable[[Progress], None] | None, cancel: threading.Event) -> Stop:
        """Report progress until there is a reason to stop, and return that reason."""
        request = self._request
        incumbent = self._incumbent
        while True:
            seconds_left = max(0.001, request.deadline - clock.now())
            done = self.done.wait(min(POLL_SECONDS, seconds_left))
            best, bound = incumbent.read()
            if progress and best:
                value = best.objective_value
                gap = relative_gap(value, bound, best.objective)
                progress(Progress(clock.now() - request.began, value, bound, gap))
            if cancel.is_set():
                return "interrupted"
            if clock.now() >= request.deadline:
                return "time-limit"
            if done or incumbent.fault or incumbent.proven():
                return "finished"

    def finish(self, stopped: Stop, cancel: threading.Event) -> Result:
        """Stop the leader, and report what stands, even if the leader is slow to return."""
        incumbent = self._incumbent
        self.halt.set()
        self.done.wait(GRACE_SECONDS)
        has_start = self._request.start is not None or self._request.game.rules.current_price
        if stopped == "time-limit" and has_start:
            # The result may not fall below the start, so wait until that has been evaluated.
            while incumbent.read()[0] is None and not self.done.is_set():
                self.done.wait(POLL_SECONDS)
        best, _ = incumbent.read()
        if self._solve_context and best:
            # By now the followers have shown more options. What looked like a leader's false bound
            # may be the fault of one of them.
            response_check = self._solve_context.bounds.response_check
            response_check.check(best, everyone=incumbent.fault is not None)
        if error := incumbent.fault or self.error:
            raise error
        found, bound = incumbent.read()
        history = incumbent.history.copy()  # A leader that is late may still add steps.
        if found is None:
            return self._result(stopped, None, bound, history)
        if self._request.game._traffic_positions:  # Each guess at clean prices costs too much.
            return self._result(stopped, in_users_terms(found), bound, history)
        best = self._without_dust(in_users_terms(found), bound, stopped, cancel)
        if bound <= found.revenue * (1 + NOISE):
            bound = best.objective_value
        history = [_restated(step, found.revenue, best.objective_value) for step in history]
        return self._result(stopped, best, bound, history)

    def _without_dust(
        self, found: Evaluation, bound: float, stopped: Stop, cancel: threading.Event
    ) -> Evaluation:
        """Return the best prices cleaned of dust, or as they were found if time is too short."""
        request = self._request
        context = self._solve_context
        assert context is not None  # It is set before any prices are offered.
        soonest = clock.now() + _CLEANING_SECONDS
        deadline = soonest
        if stopped != "interrupted":
            overrun = _CLEANING_SECONDS + _CLEANING_SHARE * (request.deadline - request.began)
            deadline = max(soonest, request.deadline + overrun)
        if clock.now() + context.evaluation_seconds > deadline:
            return found
        start_value = max((given.objective_value for given in self._usable_starts()), default=0.0)
        cleaner = Cleaner(context, found, least_value=start_value * (1 - NOISE))
        cleaner.start()
        while not cleaner.done.wait(POLL_SECONDS) and clock.now() < deadline:
            if cancel.is_set():
                deadline = soonest
        best = cleaner.best
        was_proven = meets(found.objective_value, bound, request.gap_limit)
        if was_proven and not meets(best.objective_value, bound, request.gap_limit):
            return found
        return best

    def _result(
        self, stopped: Stop, best: Evaluation | None, bound: float, history: list[Step]
    ) -> Result:
        request = self._request
        seconds = clock.now() - request.began
        result = partial(
            Result,
            request.leader.name,
            request.seed,
            seconds,
            rules=request.game.rules.names,
            reading=request.reading,
            objective=request.game.objective,
            unit_costs=request.game.rules.unit_cost,
        )
        if self._unsolvable:
            return result(self._unsolvable.status, "finished", message=self._unsolvable.message)
        if best is None or self._solve_context is None:
            message = "stopped before any prices were evaluated"
            if stopped == "time-limit":
                message += "; the followers' first responses need a longer time limit"
            return result("unknown", stopped, message=message)
        unpriced = result(
            "unknown",
            stopped,
            gap_limit=request.gap_limit,
            history=tuple(step._replace(seconds=step.seconds - request.began) for step in history),
            failures=tuple(self._solve_context.failures),
        )
        priced = unpriced._with_prices(best, bound)
        if start := self._start:
            priced = attrs.evolve(
                priced,
                start_revenue=start.revenue,
                start_profit=start.profit,
                start_travel_time=start.travel_time,
            )
        if untolled := self._untolled:
            priced = attrs.evolve(priced, untolled_travel_time=untolled.travel_time)
        if today := self._today:
            priced = attrs.evolve(
                priced,
                current_prices=request.game.rules.current_price,
                current_revenue=today.revenue,
                current_profit=today.profit,
                current_travel_time=today.travel_time,
                current_violation=today.violation,
            )
        if priced.status == "optimal" and stopped != "interrupted":
            return attrs.evolve(priced, stopped="proof")
        return priced


def _restated(step: Step, found: float, cleaned: float) -> Step:
    """Return a step of the history with no value above that of the cleaned prices."""
    revenue = cleaned if step.revenue >= min(found, cleaned) else step.revenue
    return Step(step.seconds, revenue, max(revenue, without_dust(step.bound)))
