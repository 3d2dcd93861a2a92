"""Projected stochastic gradient ascent on the expected objective.

Each step takes its gradient from one new scenario. That is smoothed over a range of markups, which
starts wide and narrows. A step is divided by the recent size of its slopes, as in RMSProp, and the
later prices are averaged (Polyak and Juditsky, "Acceleration of Stochastic Approximation by
Averaging", 1992). It finds a peak near its start, which need not be the highest.

The steps and widths were tuned on four toll networks and four markets with errors of 5%. Halving
any one of them changed the mean outcome by less than 0.1%.
"""

import math
from collections.abc import Iterator

import numpy as np

from stackelberg._forecasting.job import Job
from stackelberg._forecasting.uncertainty.allowance import Allowance
from stackelberg._forecasting.uncertainty.gradient import units_and_gradient
from stackelberg._forecasting.uncertainty.moves import Moves
from stackelberg._forecasting.uncertainty.scenarios import Scenarios
from stackelberg._forecasting.uncertainty.withdrawn import with_all_offered
from stackelberg.arrays import Floats
from stackelberg.tolerances import PRECISION, ROUNDING

_STEPS = 2_500
"""The most steps. Gains are slight by then, and a tiny game is done in about a second."""

_FIRST_STEP = 0.2
"""The first step, as a share of the uncertainty times a price. Steps shrink evenly to nothing."""

_SMALLEST_SCALE = 0.3
"""A price that falls towards zero still steps as if it were this share of what it was at first."""

_FIRST_WIDTH = 2.0
"""The share by which markups are raised and lowered at first, in units of the spread."""

_LAST_WIDTH = 0.15
"""The same at the end. A narrower difference has less bias, but more noise."""

_WIDEST_SPREAD = 0.25
"""A wider spread counts as this, so that the lowered markups stay well above zero."""

_MEMORY = 0.995
"""The weight that earlier slopes keep at each step, in their mean square."""

_AVERAGED_FROM = 0.5
"""The prices are averaged from this share of the climb on."""

_AUCTION_SHARE = 0.05
"""The share of the time for offering withdrawn items again.

If that takes longer, there is time for too few steps to settle their prices, and they stay out.
"""

_HEAD_START = 0.1
"""The clock sets the pace only after this share of the time, so that a hiccup changes no result."""


def climbed(job: Job, scenarios: Scenarios, start: Floats, share: float) -> Floats:
    """Return prices near a peak of the expected objective. They are not yet fitted to the rules.

    Args:
        job: The job, for its time.
        scenarios: The source of scenarios.
        start: Prices that keep the rules. That of a withdrawn item is infinite.
        share: The share of the job's remaining time to use at most.
    """
    allowance = Allowance(job, share)
    typical = _typical_markup(job, scenarios, start)
    first = with_all_offered(scenarios, start, typical, Allowance(job, share * _AUCTION_SHARE))
    has_own_scale = np.isfinite(first) & (first > PRECISION * typical)
    smallest_scale = _SMALLEST_SCALE * np.where(has_own_scale, first, typical)

    moves = Moves(job.game, first)
    move = np.zeros(moves.groups)
    slope_sizes = _RootMeanSquare(moves.groups)
    late_moves = np.zeros(moves.groups)
    late_units = np.zeros(len(first))
    late_steps = 0
    for progress in _progress(allowance):
        prices = moves.prices(move)
        width = _width(scenarios.spread, progress)
        units, gradient = units_and_gradient(scenarios.draw(), prices, scenarios.costs, width)
        slopes = moves.slopes(gradient)
        scale = np.maximum(smallest_scale, np.nan_to_num(prices, posinf=0.0))
        step = _FIRST_STEP * (1 - progress) * scenarios.uncertainty * moves.least_by_group(scale)
        ease = step / slope_sizes.including(slopes)
        move = moves.allowed(move + ease * slopes, ease)
        if progress >= _AVERAGED_FROM:
            late_moves += move
            late_units += units
            late_steps += 1

    prices = moves.prices(late_moves / late_steps if late_steps else move)
    prices[np.isinf(start) & (late_units == 0)] = np.inf  # Offering these again did nothing.
    return prices


def _progress(allowance: Allowance) -> Iterator[float]:
    """Yield how far the climb is at each step, from 0 to below 1: by steps, or else by time."""
    for step in range(_STEPS):
        by_time = (allowance.used() - _HEAD_START) / (1 - _HEAD_START)
        if by_time >= 1:
            return
        yield max(step / _STEPS, by_time)


def _width(spread: float, progress: float) -> float:
    """Return the share by which to raise and lower the markups at this point of the climb."""
    first = _FIRST_WIDTH * min(spread, _WIDEST_SPREAD)
    return first * math.pow(_LAST_WIDTH / _FIRST_WIDTH, progress)


def _typical_markup(job: Job, scenarios: Scenarios, prices: Floats) -> float:
    """Return an amount of money that gives a scale to items without a markup of their own."""
    markups = prices - scenarios.costs
    earning = markups[np.isfinite(markups) & (markups > 0)]
    if len(earning):
        return float(np.median(earning))
    # Nothing can be earned on the data as given, so only the errors leave room for a markup.
    borne = [abs(purchase.cost or 0.0) for purchase in job.exact.followers]
    return scenarios.uncertainty * max([*borne, *scenarios.costs.tolist()]) or 1.0


class _RootMeanSquare:
    """The typical size of each entry of a series of arrays, with more weight on the latest."""

    def __init__(self, length: int) -> None:
        self._squares = np.zeros(length)
        self._weight = 0.0

    def including(self, values: Floats) -> Floats:
        """Add an array to the series, and return the sizes. None is zero, so they can divide."""
        self._squares = _MEMORY * self._squares + values**2
        self._weight = _MEMORY * self._weight + 1
        sizes = np.sqrt(self._squares / self._weight)
        return np.maximum(sizes, ROUNDING * float(sizes.max()) or 1.0)
