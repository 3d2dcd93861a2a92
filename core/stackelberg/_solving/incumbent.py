"""The incumbent and the best bound of one solve, which all of its leaders share.

The incumbent is the best evaluated price list. Invariant: its value is no better than the best
bound, up to rounding. Whatever breaks that is a false bound, which ends the solve with an error.
"""

import math
import threading

from stackelberg._base import clock
from stackelberg._base.errors import FollowerError, LeaderError, StackelbergError
from stackelberg._evaluation.payment_bounds import PaymentBounds
from stackelberg._model.objectives import TRAVEL_TIME, better_of, direction, meets
from stackelberg._model.outcome import Evaluation
from stackelberg._model.result import Step
from stackelberg.tolerances import PRECISION, ROUNDING

_HISTORY_RESOLUTION = 50
"""Steps of the history are merged if they span less than one part in this many of the time so far.
"""


class Incumbent:
    """Keeps the best prices and the tightest bound. Any thread may use it.

    Args:
        gap_limit: As below.
        objective: The game's, which says whether more or less is better.

    Attributes:
        gap_limit: The gap at which the prices count as optimal.
        fault: The error that ends the solve, once a bound or a follower has proved false.
        history: The value and the bound at ever wider intervals, with times on the `clock`.
    """

    def __init__(self, gap_limit: float, objective: str = "revenue") -> None:
        self.gap_limit = gap_limit
        self._objective = objective
        self._direction = direction(objective)
        self.fault: StackelbergError | None = None
        self.history: list[Step] = []
        self._best: Evaluation | None = None
        self._bound = self._direction * math.inf
        self._bound_by: str | None = None
        self._negligible = 0.0
        self._doubt = 0.0
        self._lock = threading.Lock()

    def start_from(self, bounds: PaymentBounds) -> None:
        """Take the first bound, which follows from the followers' own answers."""
        self._negligible = bounds.negligible
        self._doubt = bounds.doubt
        self._tighten_bound_to(bounds.bound, None)

    def read(self) -> tuple[Evaluation | None, float]:
        """Return the best evaluation, and a bound that its value does not beat."""
        with self._lock:
            return self._best, self._bound_shown()

    def proven(self) -> bool:
        """Say whether the gap is closed."""
        best, bound = self.read()
        if best is None or math.isinf(bound):
            return False
        return meets(best.objective_value, bound, self.gap_limit, self._objective)

    def offer(self, evaluation: Evaluation) -> None:
        """Keep an evaluation if it keeps the rules, and beats the best so far."""
        with self._lock:
            better = self._best is None or self._beats(evaluation.objective_value, self._value())
            if better and not evaluation.violation:
                self._best = evaluation
                self._record_step()
                self._check_invariant()

    def offer_bound(self, bound: float, leader: str) -> None:
        """Keep the named leader's bound if it is tighter, with an allowance for rounding errors."""
        # `PaymentBounds` explains both amounts.
        if abs(bound) <= self._negligible:
            bound = 0.0
        self._tighten_bound_to(self._doubt + bound, leader)

    def _tighten_bound_to(self, bound: float, leader: str | None) -> None:
        with self._lock:
            if self._beats(self._bound, bound):
                self._bound = bound
                self._bound_by = leader
                self._record_step()
                self._check_invariant()

    def _beats(self, one: float, other: float) -> bool:
        return self._direction * one > self._direction * other

    def _value(self) -> float:
        """Return the incumbent's value, or without one the worst that there can be."""
        if self._best:
            return self._best.objective_value
        return math.inf if self._objective == TRAVEL_TIME else 0.0

    def _bound_shown(self) -> float:
        return better_of(self._bound, self._value(), self._objective)

    def _record_step(self) -> None:
        """Add the present state to the history, in place of the last step if that is too close."""
        history = self.history
        now = clock.now()
        if len(history) > 2:
            resolution = (now - history[0].seconds) / _HISTORY_RESOLUTION
            if now - history[-2].seconds < resolution:
                history.pop()
        if math.isfinite(self._value()):
            history.append(Step(now, self._value(), self._bound_shown()))

    def _check_invariant(self) -> None:
        """Raise an error that names the culprit, if the value clearly beats the bound."""
        value = self._value()
        excess = self._direction * (value - self._bound * (1 + self._direction * PRECISION))
        if excess <= 0 or (self._best and excess <= _rounding_in(self._best)):
            return
        place = "below the evaluated revenue"
        if self._objective == TRAVEL_TIME:
            place = "above the evaluated travel time"
        clash = f"the bound {self._bound:.10g} is {place} {value:.10g}"
        if self._bound_by is None:
            cause = "does not take its cheapest option"
            if self._best and self._best.travel_time is not None:
                cause = "states a false bound"
            self.fault = FollowerError(f"some follower {cause}: {clash}")
        else:
            self.fault = LeaderError(f"leader {self._bound_by!r} is wrong: {clash}")
        raise self.fault


def _rounding_in(evaluation: Evaluation) -> float:
    """Return the revenue that followers may pay only because their costs are rounded."""
    paying = (purchase for purchase in evaluation.followers if purchase.paid)
    return ROUNDING * math.fsum(purchase.served * abs(purchase.cost or 0.0) for purchase in paying)
