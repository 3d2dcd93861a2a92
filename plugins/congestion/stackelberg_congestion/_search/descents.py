"""Follow the gradient of the smoothed loss, while the smoothing shrinks.

`anneal` is Adam (Kingma and Ba, "Adam: A Method for Stochastic Optimization", 2015), projected on
the rules. It moves the traffic by only one round for each step, so tolls and flows settle together.
`polish` is L-BFGS-B (Byrd, Lu, Nocedal and Zhu, "A Limited Memory Algorithm for Bound Constrained
Optimization", 1995), with two whole equilibria for each step.
"""

from collections.abc import Callable, Iterable

import numpy as np
from scipy import optimize

from stackelberg.arrays import Floats
from stackelberg.tolerances import NOISE
from stackelberg_congestion._search.landscape import Landscape
from stackelberg_congestion._search.scales import Scales

# The numbers below were tuned on seven road networks with 100 to 500 tolls.

_COLD = 0.01
"""The smoothing at which annealing ends. With less, one round leaves too rough a gradient."""

_FIRST_STRIDE = 0.2
_LAST_STRIDE = 0.01
"""Annealing moves each level by at most about these shares of its unit."""

_MOMENTUM = 0.8
_MEMORY = 0.95
"""The shares of the mean gradient, and of its mean square, that outlast a step."""

_FIRST_POLISH_STRIDE = 0.1
"""The first step of polishing moves no level by more than this share of its unit."""

_POLISH_OPTIONS = {"maxfun": 40, "maxls": 8, "maxcor": 20, "ftol": 1e-9, "gtol": 0.0}
"""Few evaluations, since at a kink a longer search along a line finds nothing."""


def anneal(
    landscape: Landscape,
    scales: Scales,
    levels: Floats,
    smoothing: float,
    drift: float,
    shares: Iterable[float],
) -> Floats:
    """Return the levels on which Adam ends, while its smoothing and its steps shrink.

    Args:
        landscape: The loss.
        scales: The scales of the levels.
        levels: The start.
        smoothing: The first smoothing.
        drift: The share of a whole step by which a toll with no slope rises. It may be negative.
            Such a toll has emptied its link, or moves nobody.
        shares: For each step, the share of the whole descent that lies before it.

    Raises:
        UnsettledError: The run has stopped, or the times are too large to compute.
    """
    mean = np.zeros(len(levels))
    mean_square = np.zeros(len(levels))
    landscape.smoothed(levels, smoothing)  # One round is enough only for flows that keep up.
    for count, share in enumerate(shares, start=1):
        gradient = landscape.rough_gradient(levels, smoothing * (_COLD / smoothing) ** share)
        mean += (1 - _MOMENTUM) * (gradient - mean)
        mean_square += (1 - _MEMORY) * (gradient**2 - mean_square)
        size = np.sqrt(mean_square / (1 - _MEMORY**count))
        size += NOISE * (size.max() or 1.0)  # It is a divisor.
        direction = mean / (1 - _MOMENTUM**count) / size
        direction[gradient == 0] = -drift
        stride = _FIRST_STRIDE * (_LAST_STRIDE / _FIRST_STRIDE) ** share
        steps = stride * scales.steps(levels)
        wanted = np.minimum(levels - steps * direction, scales.ceiling)
        levels = landscape.region.project(wanted, steps / size)
    return levels


def polish(
    landscape: Landscape,
    scales: Scales,
    levels: Floats,
    smoothing: float,
    should_end: Callable[[], bool],
) -> Floats:
    """Return levels at or towards the nearest minimum of the smoothed loss.

    It knows only the limits of single levels, so the region must have no rows.

    Args:
        landscape: The loss.
        scales: The scales of the levels.
        levels: The start.
        smoothing: The smoothing.
        should_end: Says whether to end at this step.

    Raises:
        UnsettledError: The traffic did not settle.
    """
    units = _FIRST_POLISH_STRIDE * np.sqrt(scales.steps(levels) * scales.usual)
    first_gradient = landscape.smoothed(levels, smoothing)[1]
    # Within limits, the first step of L-BFGS-B is the gradient itself. This gives it a size of 1.
    loss_unit = float(np.max(np.abs(first_gradient * units)))
    if loss_unit == 0:
        return levels

    def scaled_loss(scaled: Floats) -> tuple[float, Floats]:
        loss, gradient = landscape.smoothed(scaled * units, smoothing)
        return loss / loss_unit, gradient * units / loss_unit

    def end_if_asked(_: Floats) -> None:
        if should_end():
            raise StopIteration

    found = optimize.minimize(
        scaled_loss,
        levels / units,
        jac=True,
        method="L-BFGS-B",
        bounds=optimize.Bounds(0.0, np.maximum(scales.ceiling, levels) / units),
        callback=end_if_asked,
        options=_POLISH_OPTIONS,
    )
    return landscape.region.fit(found.x * units)
