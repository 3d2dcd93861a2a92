"""A Newton step for all swaps at once, by conjugate gradients within their limits.

Moving one swap at a time is slow where swaps undo each other: two classes that would trade routes,
or two detours around the same jam. This finds their joint move. It minimises the quadratic model of
the potential over the swaps that are strictly within their limits. A swap that meets a limit stays
there, as with Polyak (The conjugate gradient method in extremal problems, 1969). Unlike there, the
iteration restarts only if the limits cost a step much of its gain.

A pass takes time linear in the arcs of those swaps and of the network.
"""

from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats
from stackelberg.kernels import kernel, subroutine
from stackelberg_congestion._assignment.arrays import Indices
from stackelberg_congestion._assignment.curves import Curves, Traffic, set_flow
from stackelberg_congestion._assignment.swaps import (
    Swaps,
    excess_of,
    saving_of,
    slope_of,
    source_of,
    target_of,
)

OVERSHOOT = 0.5
"""A step is halved while going back would save more than this share of what going on did."""

_MOST_HALVINGS = 60

_LEAST_EFFICIENCY = 0.5
"""The iteration restarts after a step that keeps less than this share of its gain. Restarting at
every limit took over three times as long on jammed networks."""

_MOST_TRIALS = 4
"""So many steps beyond the first limit are tried, each shorter by `_SHRINKAGE`."""

_SHRINKAGE = 4.0


class Model(NamedTuple):
    """The work space of a step.

    Attributes:
        free: The swaps that may still move.
        moved: By swap, what it has moved at the model's present point.
        saving: By swap, what one traveller saves by it there.
        scale: By swap, the inverse of its slope, which is the preconditioner.
        direction: By swap, the direction of search.
        step: By swap, a move that is being tried.
        change: By arc, what that adds to its flow, or once it is taken to its time.
        flow: By arc, the flow before the step.
    """

    free: Indices
    moved: Floats
    saving: Floats
    scale: Floats
    direction: Floats
    step: Floats
    change: Floats
    flow: Floats


def new_model(swaps: int, arcs: int) -> Model:
    """Return a work space for so many swaps and arcs."""
    return Model(np.empty(swaps, np.uint32), *np.empty((5, swaps)), *np.empty((2, arcs)))


@kernel
def newton_step(
    curves: Curves, traffic: Traffic, swaps: Swaps, model: Model, goal: float, most_passes: int
) -> int:
    """Move the swaps towards the minimum of the model, as far as the true potential falls.

    Args:
        curves: The delay curves.
        traffic: The traffic, which changes with the swaps.
        swaps: The swaps.
        model: A work space.
        goal: An excess cost that is small enough for the model.
        most_passes: It stops after about this many passes over the swaps.

    Returns:
        The number of passes that it made.
    """
    count = _start(traffic, swaps, model)
    passes = 0
    last_norm = np.inf  # So the next direction owes nothing to the last.
    while passes < most_passes:
        norm, excess = _residuals(swaps, model, count)
        if excess <= goal or not norm > 0.0:
            break
        for swap in model.free[:count]:
            kept = norm / last_norm * model.direction[swap]
            model.direction[swap] = model.scale[swap] * model.saving[swap] + kept
        length, efficiency, trials = _search(traffic, swaps, model, count, norm)
        if not length < np.inf:
            break
        passes += trials
        count = _advance(traffic, swaps, model, count, length)
        last_norm = norm if efficiency > _LEAST_EFFICIENCY else np.inf
    _follow(curves, traffic, swaps, model)
    return passes


@subroutine
def _start(traffic: Traffic, swaps: Swaps, model: Model) -> int:
    """Set the model at the present traffic, and return the number of free swaps."""
    count = 0
    for swap in range(len(swaps.moved)):
        model.moved[swap] = swaps.moved[swap]
        if swaps.least[swap] < swaps.moved[swap] < swaps.most[swap]:
            model.scale[swap] = 1.0 / slope_of(swaps, swap, traffic.slope)
            model.saving[swap] = saving_of(swaps, swap, traffic.time)
            model.direction[swap] = 0.0
            if model.scale[swap] < np.inf:
                model.free[count] = swap
                count += 1
    return count


@subroutine
def _residuals(swaps: Swaps, model: Model, count: int) -> tuple[float, float]:
    """Return the preconditioned square norm of the free swaps' savings, and their excess cost."""
    norm = 0.0
    excess = 0.0
    for swap in model.free[:count]:
        saving = model.saving[swap]
        norm += model.scale[swap] * saving * saving
        excess += excess_of(swaps, swap, model.moved[swap], saving)
    return norm, excess


@subroutine
def _search(
    traffic: Traffic, swaps: Swaps, model: Model, count: int, norm: float
) -> tuple[float, float, int]:
    """Choose how far to go along the direction, and leave that step in `step` and `change`.

    The safe step ends at the first limit. But that is often the limit of a tiny swap, so longer
    steps are tried, in which each swap stops at its own limit.

    Returns:
        The length, the share of the gain without limits that it keeps, and the passes it took.
    """
    for swap in model.free[:count]:
        model.step[swap] = model.direction[swap]
    curvature = _spread(traffic, swaps, model, count)
    best = norm / curvature
    safe = _longest(swaps, model, count)
    if best <= safe:
        for arc in range(len(model.change)):
            model.change[arc] *= best
        return best, 1.0, 1
    safe_gain = safe * (norm - safe * curvature / 2)
    length = best
    trials = 0
    while True:
        trials += 1
        if trials > _MOST_TRIALS or length == np.inf:
            length = safe
        gain = _try_step(traffic, swaps, model, count, length)
        if length == safe or gain > safe_gain:
            return length, gain / (best * norm / 2), 1 + trials
        length = max(safe, length / _SHRINKAGE)


@subroutine
def _try_step(traffic: Traffic, swaps: Swaps, model: Model, count: int, length: float) -> float:
    """Write a step in which each swap stops at its limit, and return what the model gains by it."""
    gain = 0.0
    for swap in model.free[:count]:
        step = min(length * model.direction[swap], swaps.most[swap] - model.moved[swap])
        model.step[swap] = max(step, swaps.least[swap] - model.moved[swap])
        gain += model.step[swap] * model.saving[swap]
    return gain - _spread(traffic, swaps, model, count) / 2


@subroutine
def _spread(traffic: Traffic, swaps: Swaps, model: Model, count: int) -> float:
    """Write what the free swaps' step adds to each arc's flow, and return its curvature."""
    for arc in range(len(model.change)):
        model.change[arc] = 0.0
    for swap in model.free[:count]:
        step = model.step[swap]
        for place in source_of(swaps, swap):
            model.change[swaps.arcs[place]] -= step
        for place in target_of(swaps, swap):
            model.change[swaps.arcs[place]] += step
    curvature = 0.0
    for arc in range(len(model.change)):
        curvature += traffic.slope[arc] * model.change[arc] * model.change[arc]
    return curvature


@subroutine
def _reach(swaps: Swaps, model: Model, swap: int) -> float:
    """Return the length of the step at which a swap meets its limit."""
    direction = model.direction[swap]
    limit = swaps.most[swap] if direction > 0.0 else swaps.least[swap]
    reach: float = abs(limit - model.moved[swap]) / abs(direction)
    return reach


@subroutine
def _longest(swaps: Swaps, model: Model, count: int) -> float:
    """Return the length of the longest step that keeps every swap within its limits."""
    longest = np.inf
    for swap in model.free[:count]:
        longest = min(longest, _reach(swaps, model, swap))
    return longest


@subroutine
def _advance(traffic: Traffic, swaps: Swaps, model: Model, count: int, length: float) -> int:
    """Take the step that `_search` chose, in the model. Return how many swaps stay free."""
    for arc in range(len(model.change)):
        model.change[arc] *= traffic.slope[arc]
    still_free = 0
    for swap in model.free[:count]:
        if not _reach(swaps, model, swap) > length:
            is_forward = model.direction[swap] > 0.0
            model.moved[swap] = swaps.most[swap] if is_forward else swaps.least[swap]
            continue
        model.moved[swap] += length * model.direction[swap]
        gained = 0.0
        for place in source_of(swaps, swap):
            gained += model.change[swaps.arcs[place]]
        for place in target_of(swaps, swap):
            gained -= model.change[swaps.arcs[place]]
        model.saving[swap] += gained
        model.free[still_free] = swap
        still_free += 1
    return still_free


@subroutine
def _follow(curves: Curves, traffic: Traffic, swaps: Swaps, model: Model) -> None:
    """Move the swaps to the model's point, or else the half, quarter or less that does good."""
    count = 0
    for swap in range(len(swaps.moved)):
        model.step[swap] = model.moved[swap] - swaps.moved[swap]
        if model.step[swap] != 0.0:
            model.free[count] = swap
            count += 1
    _spread(traffic, swaps, model, count)
    for arc in range(len(model.flow)):
        model.flow[arc] = traffic.flow[arc]
    at_start = _descent(traffic, swaps, model, count)
    if not at_start > 0.0:
        return
    share = 1.0
    for halvings in range(_MOST_HALVINGS + 1):
        share = 0.5**halvings if halvings < _MOST_HALVINGS else 0.0
        for arc in range(len(model.flow)):
            if model.change[arc] != 0.0:
                set_flow(curves, traffic, arc, model.flow[arc] + share * model.change[arc])
        if _descent(traffic, swaps, model, count) >= -OVERSHOOT * at_start:
            break
    for swap in model.free[:count]:
        moved = model.moved[swap] - (1.0 - share) * model.step[swap]
        swaps.moved[swap] = min(max(moved, swaps.least[swap]), swaps.most[swap])


@subroutine
def _descent(traffic: Traffic, swaps: Swaps, model: Model, count: int) -> float:
    """Return how fast the true potential falls along the step."""
    total = 0.0
    for swap in model.free[:count]:
        total += model.step[swap] * saving_of(swaps, swap, traffic.time)
    return total
