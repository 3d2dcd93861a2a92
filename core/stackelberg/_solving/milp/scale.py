"""Keep a MILP's numbers clear of its solver's tolerances, so that its bound is true.

Solvers work to absolute tolerances, so a model is only exact to about 10^-8 of its largest payment.
Three things follow. The bound allows for that error. A follower who pays far less than the richest
is counted at its most, and not modelled. And if a solve shows that the richest cannot be made to
pay, as under `serve_all`, the model is built again on the scale of what can be paid.
"""

import math
from collections.abc import Iterator

import numpy as np

from stackelberg._model.leader import Run
from stackelberg._solving.run import context_of
from stackelberg.arrays import Floats
from stackelberg.tolerances import SOLVER, highest_price

# In the model's units. They put payments well above the tolerance and well below 1 / tolerance,
# and the objective's coefficients far above the dual tolerance.
_TOP_PAYMENT = 128.0
_TOP_REVENUE = 2.0**17

_FARTHEST = 1_000
"""A big-M of this many times the largest payment still leaves its binary variable decisive."""

_ROOM = 1.01
"""A bound is exact only to a tolerance, so a limit that follows from it gets this much room."""


class Scale:
    """The units of money and revenue for a MILP.

    Args:
        most_paid: For each follower, the most that one unit of it pays. Some must be above zero.
        demands: For each follower, the most units that can pay.

    Attributes:
        money: The game's money in one unit of the model's. It is a power of two, which converts
            without rounding.
        top: The largest payment, in the model's units.
        farthest: The highest that a price or a cost should be, in the model's units.
        least_payment: The smallest payment to model, in the model's units. It is hundreds of times
            the solver's tolerance, for that applies to every row and integer on the way to it.
        counted: For each follower, whether the objective counts its payments.
        revenue: The game's revenue in one unit of the objective.
        gains: For each follower, the objective's coefficient of what one unit of it pays.
        left_out: The most revenue from the followers who are not counted.
        doubt: The revenue that the solver may overlook, if each payment is off by its tolerance.
    """

    least_payment = 500 * SOLVER

    def __init__(self, most_paid: Floats, demands: Floats) -> None:
        largest = float(most_paid.max())
        _, exponent = math.frexp(largest)  # Two to this power is the next above the largest.
        self.money = math.ldexp(1.0, exponent) / _TOP_PAYMENT
        self.top = largest / self.money
        self.farthest = _FARTHEST * self.top
        self.counted = most_paid >= self.least_payment * self.money
        totals = most_paid * demands
        self.revenue = float(totals[self.counted].max()) / _TOP_REVENUE
        self.gains = np.where(self.counted, demands * (self.money / self.revenue), 0.0)
        self.left_out = math.fsum(totals[~self.counted])
        self.doubt = SOLVER * self.money * math.fsum(demands[self.counted])


def payment_limits(run: Run, most_paid: Floats, least_units: Floats) -> Iterator[Floats]:
    """Yield ever tighter limits on what followers pay. Solve a model on each in turn.

    No follower pays more than the run's bound. So once a solve has lowered that by enough, there
    are new limits on a finer scale. The iteration ends when there are none, or the run stops.

    Args:
        run: The leader's run. It is given a bound of zero if nobody can pay anything.
        most_paid: For each follower, a limit that is known already.
        least_units: For each follower, the fewest units that buy if any do.

    Yields:
        For each follower, the most that one unit of it pays, to pass to `Scale`.
    """
    # Under endings, a payment is no whole number of ticks.
    tick = None if run.game.rules.ending else run.game.rules.tick
    # A follower with no units gets a limit of zero from the division below.
    units = np.where(least_units > 0, least_units, np.inf)
    previous = np.full(len(most_paid), np.inf)
    while not run.stopped():
        _, bound = context_of(run).incumbent.read()
        own_limits = np.minimum(most_paid, _ROOM * bound / units)
        if tick:
            own_limits = np.array([highest_price(limit, tick) for limit in own_limits.tolist()])
        if not own_limits.any():
            run.bound(0.0)
            return
        # All share the largest of these limits, with room so that it binds nobody. A follower with
        # a huge demand has a tiny limit of its own, which would drop it out of the objective.
        limits = np.where(own_limits > 0, np.minimum(_ROOM * own_limits.max(), most_paid), 0.0)
        if not (limits < previous / 2).any():  # The unit is a power of two, and would not change.
            return
        yield limits
        previous = limits
