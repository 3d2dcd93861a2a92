"""Climb to the nearest peak within limits on single prices, by a scaled, projected L-BFGS.

The method is that of Liu and Nocedal, "On the Limited Memory BFGS Method for Large Scale
Optimization", 1989. Steps are cut off at the limits, and shortened until they gain.

It departs from scipy's in one thing that matters here: its first guess at the curvature in a price
is that item's units over the price, anew at every step. An item that hardly sells has hardly any
slope, but its slope per unit still says where its price should go. So it comes back into the market
if that pays, where a fixed scaling leaves it on a plateau. A step costs two responses.
"""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats
from stackelberg.tolerances import NOISE, ROUNDING
from stackelberg_generic._gradient.ladder import Ladder
from stackelberg_generic._gradient.landscape import Landscape, Point

_MEMORY = 8
"""How many past steps shape the next. This is the usual size."""

_FIRST_STEP = 0.05
"""With nothing known of the curvature, a step changes prices by about this share."""

_LONGEST_STEP = 0.25
"""No step changes a price by more than this share, so that a climb stays on its own slopes."""

_MOST_STEPS = 200
"""The most steps of one climb. A smooth peak takes 10 to 60."""

_MOST_TRIALS = 6
"""The most lengths that are tried for one step. One that needs more has met a kink."""

_ENOUGH = 1e-4
"""Armijo's rule: a step must gain this share of what the gradient promises."""

_LEAST_BEND = 1e-3
"""A step shows curvature if the slope along it falls by at least this share."""

_SLOW_SHARE = 0.04
"""A climb below the best peak ends once its steps gain less than this share of the gap."""

# A point is on its way to a known peak if its revenue is within the first share of that peak's, and
# no more than the second share of it comes from other items.
_CLOSE_REVENUE = 0.007
_CLOSE_SALES = 0.1


class _Step(NamedTuple):
    """A past change of the levels, the fall of the gradient over it, and their product."""

    move: Floats
    fall: Floats
    bend: float


def climb(
    landscape: Landscape,
    ladder: Ladder,
    start: Point,
    tolerance: float,
    known: Sequence[Point] = (),
) -> Point:
    """Climb from a point that earns something, until two steps in a row gain only a small share.

    That share is `tolerance`, or more while the climb is far below the best peak so far. A climb
    that comes close to one of the `known` peaks returns that, which saves its last steps.
    """
    ceilings = np.maximum(ladder.reach, start.levels)
    history = deque[_Step](maxlen=_MEMORY)
    length = _FIRST_STEP
    point = start
    gradient = landscape.gradient(point.prices, point.quantities)
    slow_steps = 0
    for _ in range(_MOST_STEPS):
        levels = point.levels
        is_free = np.where(gradient > 0, levels < ceilings, levels > 0)
        magnitudes = ladder.magnitudes(levels)
        units = landscape.region.per_level(point.quantities)
        # The guess at each inverse curvature, up to the common factor `length`.
        ease = is_free * magnitudes / np.maximum(units, NOISE * point.revenue / magnitudes)
        if history:
            # Scale the guess so that it fits the curvature along the last step.
            last = history[-1]
            if stiffness := float((ease * last.fall) @ last.fall):
                length = last.bend / stiffness
        longest = _LONGEST_STEP * magnitudes
        direction = is_free * _direction(is_free * gradient, length * ease, history)
        direction = np.minimum(np.maximum(direction, -longest), longest)

        moved = _line_search(landscape, point, gradient, direction, ceilings)
        if moved is None:
            if not history:
                break
            history.clear()
            length = _FIRST_STEP
            continue
        for peak in known:
            if _is_close_below(moved, peak):
                return peak
        gap = landscape.best.revenue - moved.revenue
        is_slow = moved.revenue - point.revenue < max(tolerance * point.revenue, _SLOW_SHARE * gap)
        slow_steps = slow_steps + 1 if is_slow else 0
        if slow_steps == 2:
            return moved

        new_gradient = landscape.gradient(moved.prices, moved.quantities)
        move = moved.levels - levels
        fall = gradient - new_gradient
        bend = float(move @ fall)
        if bend > _LEAST_BEND * (move @ gradient):
            history.append(_Step(move, fall, bend))
        else:
            history.clear()  # The slope has not fallen, so the peak is further away.
            length *= 2
        point = moved
        gradient = new_gradient
    return point


def _is_close_below(point: Point, peak: Point) -> bool:
    """Say whether a point earns a little less than a peak, from nearly the same sales."""
    if not (1 - _CLOSE_REVENUE) * peak.revenue <= point.revenue <= peak.revenue:
        return False
    difference = np.abs(point.prices * point.quantities - peak.prices * peak.quantities).sum()
    return bool(difference <= _CLOSE_SALES * peak.revenue)


def _direction(gradient: Floats, ease: Floats, history: deque[_Step]) -> Floats:
    """Return the Newton step by the two-loop recursion, from the inverse curvatures `ease`."""
    weights = []
    for step in reversed(history):
        weights.append(step.move @ gradient / step.bend)
        gradient = gradient - weights[-1] * step.fall
    direction = ease * gradient
    for step in history:
        direction += (weights.pop() - step.fall @ direction / step.bend) * step.move
    return direction


def _line_search(
    landscape: Landscape, point: Point, gradient: Floats, direction: Floats, ceilings: Floats
) -> Point | None:
    """Return a point in this direction that gains enough, or None if none is found."""
    for _ in range(_MOST_TRIALS):
        levels = np.minimum(np.maximum(point.levels + direction, 0.0), ceilings)
        promise = float(gradient @ (levels - point.levels))
        if promise <= ROUNDING * point.revenue:
            return None
        moved = landscape.at(levels)
        gain = moved.revenue - point.revenue
        if gain >= _ENOUGH * promise:
            return moved
        # Go to the top of the parabola through both ends, but keep at least a tenth of the step.
        direction = direction * max(0.1, promise / (2 * (promise - gain)))
    return None
