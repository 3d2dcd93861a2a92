"""The implementation of `Run`, whose class in `_model.leader` documents each method."""

import copy
import itertools
import logging
import math
import traceback
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar, cast

import attrs

from stackelberg._base import clock
from stackelberg._base.abandonment import working_for
from stackelberg._base.errors import (
    FollowerError,
    InputError,
    LeaderError,
    LeaderOutOfMemoryError,
    LeaderUnansweredError,
    UnprovenResponseError,
    one_line,
)
from stackelberg._evaluation.evaluator import checked_prices, purchases_at
from stackelberg._evaluation.ties import lowered_by_share
from stackelberg._model.leader import Leader, LeaderLike, Run
from stackelberg._model.objectives import TRAVEL_TIME
from stackelberg._model.outcome import Evaluation, Prices, Purchase, Winners, merit
from stackelberg._registry.lookup import BUILT_IN_BACKEND, resolve
from stackelberg._solving.context import SolveContext
from stackelberg._solving.objections import objection

if TYPE_CHECKING:
    import numpy as np

T = TypeVar("T")

_RETREATS = (1e-8, 1e-7, 1e-6, 1e-5)
"""The shares by which `offer` lowers a solver's prices in turn, if they earn less than expected."""


@attrs.define
class _OwnBest:
    """The best prices of leaders that are kept from seeing those of others, as in a `BestOf`."""

    evaluation: Evaluation
    outer: "_OwnBest | None"
    """The same for an enclosing group of leaders, to which these prices also belong."""

    def offer(self, evaluation: Evaluation) -> None:
        self.evaluation = max(self.evaluation, evaluation, key=merit)
        if self.outer:
            self.outer.offer(evaluation)


class LeaderRun(Run):
    """The run of one leader, with a seed, cores and a deadline of its own.

    Args:
        context: What it shares with the other runs of the solve.
        name: The leader's name, for errors.
        seed: The solve's seed, and then the number of each delegation that led here.
        jobs: The cores that the leader may use.
        deadline: A time on the `clock`.
    """

    def __init__(
        self, context: SolveContext, name: str, seed: tuple[int, ...], jobs: int, deadline: float
    ) -> None:
        self.game = context.game
        self.jobs = jobs
        self.backend = context.backend.name if context.backend else BUILT_IN_BACKEND
        self.margins = context.bounds.most_paid
        self._context = context
        self._name = name
        self._seed = seed
        self._deadline = deadline
        self._delegations = itertools.count(1)
        self._own_best: _OwnBest | None = None

    @cached_property
    def rng(self) -> "np.random.Generator":
        import numpy as np  # It is slow to load, and some leaders never need it.

        return np.random.default_rng(self._seed)

    @property
    def best(self) -> Evaluation:
        if self._own_best:
            return self._own_best.evaluation
        best, _ = self._context.incumbent.read()
        assert best is not None  # Some prices are offered before any leader starts.
        return best

    def remaining(self) -> float:
        return max(0.0, self._deadline - clock.now())

    def stopped(self) -> bool:
        context = self._context
        return (
            context.halt.is_set()
            or context.incumbent.fault is not None
            or context.incumbent.proven()
            or self.remaining() == 0
        )

    def offer(
        self, prices: Prices, expected: float = 0.0, winners: Winners | None = None
    ) -> Evaluation:
        offered = self._evaluate_and_keep(prices, winners)
        if not expected or self.game.objective == TRAVEL_TIME:
            return offered
        best = offered
        highest = max((price or 0.0 for price in offered.prices.values()), default=0.0)
        for share in _RETREATS:
            if merit(best) >= expected * (1 - share) or self._context.incumbent.proven():
                break
            if highest * share < (self.game.rules.tick or 0.0):
                continue  # Every price would fall by a whole tick, which is more than this share.
            lowered = lowered_by_share(self.game, offered.prices, share)
            try:
                retreat = self._evaluate_and_keep(lowered, winners)
            except UnprovenResponseError:
                break  # The leader's own prices were evaluated, so it has its answer.
            best = max(best, retreat, key=merit)
        return best

    def ask(self, prices: Prices, positions: Sequence[int]) -> tuple[Purchase, ...]:
        with self._asking_followers("asked about"):
            checked = checked_prices(self.game, prices)
            answers = purchases_at(self.game, checked, positions)
            by_position = zip(positions, answers, strict=True)
            self._context.bounds.response_check.spot_check(checked, by_position)
        return answers

    def bound(self, revenue: float) -> None:
        if math.isnan(revenue):
            raise LeaderError(f"leader {self._name!r} gave NaN as a bound")
        self._context.incumbent.offer_bound(float(revenue), self._name)

    def delegate(
        self, leader: LeaderLike, *, jobs: int | None = None, seconds: float = math.inf
    ) -> None:
        chosen = resolve(leader)
        seed = (*self._seed, next(self._delegations))
        if self.stopped():
            return
        if reason := objection(chosen, self.game):
            raise LeaderError(
                f"leader {self._name!r} delegated to {chosen.name!r}, which declines: {reason}"
            )
        deadline = min(self._deadline, clock.now() + seconds)
        run = LeaderRun(self._context, chosen.name, seed, jobs or self.jobs, deadline)
        run._own_best = self._own_best
        run_leader(chosen, run)

    def report_failure(self, error: LeaderError) -> None:
        context = self._context
        if context.returned.is_set():
            return  # The result is out, and this may only be a follower that saw it was abandoned.
        if isinstance(error, MemoryError):
            context.shortages.append(error)
        if context.incumbent.fault is None and str(error) not in context.failures:
            context.failures.append(str(error))
            logging.getLogger("stackelberg").warning("%s; going on without it", error)

    def shared(self, key: Hashable, build: Callable[[], T]) -> T:
        with self._context.shared_lock:
            if key not in self._context.shared:
                self._context.shared[key] = build()
            value: T = self._context.shared[key]
            return value

    def _evaluate_and_keep(self, prices: Prices, winners: Winners | None) -> Evaluation:
        with self._asking_followers("offered"):
            began = clock.now()
            evaluation = self._context.translation.evaluate(prices, winners)
            self._context.evaluation_seconds = clock.now() - began
            self._context.bounds.response_check.check(evaluation)
        self._context.incumbent.offer(evaluation)
        if self._own_best:
            self._own_best.offer(evaluation)
        return evaluation

    @contextmanager
    def _asking_followers(self, verb: str) -> Iterator[None]:
        """Ask followers on behalf of this solve, in whichever thread, and assign any blame.

        The leader is blamed for invalid prices. A follower's fault ends the whole solve.
        """
        try:
            with working_for(self._context.returned):
                yield
        except UnprovenResponseError:
            raise  # The follower has said nothing false, so all that is known still holds.
        except InputError as error:
            raise LeaderError(f"leader {self._name!r} {verb} invalid prices: {error}") from None
        except FollowerError as error:
            self._context.incumbent.fault = error  # It then holds even if the leader catches it.
            raise


def context_of(run: Run) -> SolveContext:
    """Return the context behind a run that a leader has passed back to the core."""
    return cast(LeaderRun, run)._context


def isolated(run: Run, start: Evaluation) -> Run:
    """Return a view of a run whose best prices are only `start` and what is offered through it."""
    view = copy.copy(cast(LeaderRun, run))
    view._own_best = _OwnBest(start, view._own_best)
    return view


def run_leader(leader: Leader, run: Run) -> None:
    """Let a leader work, and turn any crash into a `LeaderError` with its name.

    So is a response that a follower gave up on. Whoever delegated to the leader then learns that it
    did not reach its end, and states no bound that would rest on that.
    """
    try:
        if not run.stopped():
            with working_for(context_of(run).returned):
                leader.price(run)
    except LeaderError:
        raise
    except UnprovenResponseError as error:
        raise LeaderUnansweredError(f"leader {leader.name!r} ended early: {error}") from error
    except FollowerError:
        raise
    except MemoryError as error:
        traceback.clear_frames(error.__traceback__)  # They hold on to what filled the memory.
        size = f"{len(run.game.followers):,} followers and {len(run.game.items):,} items"
        raise LeaderOutOfMemoryError(
            f"memory ran out for this game of {size}, while leader {leader.name!r} was running"
        ) from error
    except (Exception, SystemExit) as error:
        raise LeaderError(f"leader {leader.name!r} failed: {one_line(error)}") from error
