"""Decide what one core of the search does next, and keep the best position that it meets.

A walker first climbs from the best prices so far, which pays at every step, however slow the
followers are. Then it goes through *cycles* that grow longer. Each anneals from the best prices,
and ends with the LP of the choices that it has reached. With a single follower, most of each cycle
goes to hops instead.

Every number in this module was set by trial.
"""

import math
import random
from collections.abc import Iterator
from contextlib import suppress

from stackelberg import Evaluation, UnprovenResponseError
from stackelberg.tolerances import NOISE
from stackelberg_generic._responses.hops import Hops
from stackelberg_generic._responses.position import (
    Position,
    Steps,
    position_at,
    with_unsold_closed,
)
from stackelberg_generic._responses.pricing import MOST_COLUMNS, PricingLP
from stackelberg_generic._responses.questions import Questions
from stackelberg_generic._responses.sweeps import Sweeps

# The heat at both ends of a cycle, as multiples of the mean revenue from one unit that is sold.
_HOT = 0.25
_COLD = 0.02

_FIRST_SWEEPS = 3
_GROWTH = 1.6
"""Each cycle has this many times the sweeps of the one before, until that would take too long."""

_MOST_SWEEPS = 1_000

# The last cycle takes this share of the steps that are left, less this many sweeps for its climb.
_USABLE_SHARE = 0.9
_SWEEPS_TO_CLIMB = 3

_EPISODES_PER_SWEEP = 0.3
"""With a single follower, a cycle has this many episodes of hops for each of its sweeps."""

_MOST_FOLLOWERS_FOR_LP = 200
"""With more followers the LP takes many sweeps' time, and gains little."""

_LEAST_REVENUE_SHARE = 0.01
"""This share of the most that one follower pays stands in for a revenue not yet found."""


class Walker:
    """One core's search. One thread at a time may use it.

    Args:
        questions: The followers.
        rng: Its own source of randomness.
        start: The best prices so far.
        is_first: Whether it is the solve's first walker. Each climbs from the best prices and from
            prices of zero, and the others do the latter first.

    Attributes:
        best: The best position that it has met, or None at first.
        incumbent: The best prices of the whole solve, as far as its driver has told it.
        steps_left: About how many steps there is time or budget for, as its driver has told it.
        rests_until: A time on the monotonic clock, before which its driver may let it rest.
    """

    def __init__(
        self, questions: Questions, rng: random.Random, start: Evaluation, is_first: bool
    ) -> None:
        self.best: Position | None = None
        self.incumbent = start
        self.steps_left = math.inf
        self.rests_until = 0.0
        self._questions = questions
        self._rng = rng
        self._hops = Hops(questions, rng)
        self._steps = self._walk(is_first)

    def step(self) -> None:
        """Take one step, in which each follower is asked at most about once."""
        next(self._steps)

    def _walk(self, is_first: bool) -> Iterator[None]:
        openings = [self._climb_from_best(), self._climb_from_zero()]
        for opening in openings if is_first else reversed(openings):
            with suppress(UnprovenResponseError):
                yield from opening
        items = len(self._questions.buyers)
        sweeps = float(_FIRST_SWEEPS)
        while True:
            yield
            with suppress(UnprovenResponseError):
                yield from self._hop(math.ceil(_EPISODES_PER_SWEEP * sweeps))
            with suppress(UnprovenResponseError):
                affordable = _USABLE_SHARE * self.steps_left / items - _SWEEPS_TO_CLIMB
                yield from self._anneal(math.ceil(min(sweeps, max(1.0, affordable))))
            sweeps = min(_MOST_SWEEPS, _GROWTH * sweeps)

    def _climb_from_best(self) -> Steps[None]:
        start = yield from self._best_known()
        yield from self._climb(Sweeps(self._questions, self._rng, start))

    def _climb_from_zero(self) -> Steps[None]:
        """Climb from the followers' favourite options, which leave the most to be taken."""
        start = position_at(self._questions, self._questions.lowest)
        yield
        yield from self._climb(Sweeps(self._questions, self._rng, start))

    def _anneal(self, count: int) -> Steps[None]:
        start = yield from self._best_known()
        sweeps = Sweeps(self._questions, self._rng, start)
        unit = self._revenue_per_sale(start)
        for done in range(count):
            yield from sweeps.sweep(unit * _HOT * (_COLD / _HOT) ** ((done + 0.5) / count))
            self._keep(sweeps.position)
        yield from self._climb(sweeps)

    def _climb(self, sweeps: Sweeps) -> Steps[None]:
        """Raise the price of each sold item greedily, and then find the best for those choices."""
        yield from self._raise_sold(sweeps)
        position = sweeps.position
        if len(position.choices) > _MOST_FOLLOWERS_FOR_LP:
            return
        lp = PricingLP(self._questions, position.choices)
        for number, rivals in enumerate(sweeps.rivals):
            for rival in dict.fromkeys(rivals):
                lp.add_rival(number, rival)
        assert self.best is not None
        priced = yield from lp.solve(self.best.revenue)
        if priced:
            yield from self._keep_fitted(priced)

    def _raise_sold(self, sweeps: Sweeps) -> Steps[None]:
        sweeps.position = with_unsold_closed(self._questions, sweeps.position)
        self._keep(sweeps.position)
        sold = dict.fromkeys(item for choice in sweeps.position.choices for item in choice.items)
        for _ in sweeps.sweep(0.0, list(sold)):
            self._keep(sweeps.position)
            yield

    def _hop(self, episodes: int) -> Steps[None]:
        """Run some episodes, if there is a single follower whose sets the LP can price."""
        for _ in range(episodes if len(self._questions.demands) == 1 else 0):
            start = yield from self._best_known()
            if len(start.choices[0].items) > MOST_COLUMNS:
                return
            record = start.revenue
            for position in self._hops.episode(start):
                if position is None:
                    yield
                elif position.revenue > record * (1 + NOISE):
                    record = position.revenue
                    yield from self._keep_fitted(position)

    def _best_known(self) -> Steps[Position]:
        """Return the best position, which is that of the incumbent if others have done better."""
        if self.best is None or self.incumbent.revenue > self.best.revenue * (1 + NOISE):
            self._keep(position_at(self._questions, self.incumbent.prices))
            yield
        assert self.best is not None
        return self.best

    def _keep_fitted(self, position: Position) -> Steps[None]:
        """Keep an LP's position. Under a tick or relations, fit its prices and raise them again."""
        if not (self._questions.game.rules.tick or self._questions.relations):
            self._keep(position)
            return
        rounded = position_at(self._questions, position.prices)
        yield
        yield from self._raise_sold(Sweeps(self._questions, self._rng, rounded))

    def _keep(self, position: Position) -> None:
        if self.best is None or position.revenue > self.best.revenue * (1 + NOISE):
            closed = with_unsold_closed(self._questions, position)
            self.best = closed._replace(choices=position.choices.copy())

    def _revenue_per_sale(self, position: Position) -> float:
        """Return about what one follower pays for one item; more where many share each item."""
        questions = self._questions
        least = _LEAST_REVENUE_SHARE * questions.most_paid * min(questions.demands)
        sales = sum(len(choice.items) for choice in position.choices)
        sold = len({item for choice in position.choices for item in choice.items})
        return max(least, position.revenue) / math.sqrt(max(1, sales * sold))
