"""Minimise the potential over the swaps, each within its limits.

Two methods take turns. A sweep of Gauss-Seidel gives each swap a Newton step of its own, which
quickly finds those that belong at a limit. Then `newton` moves all the others together.
"""

from collections.abc import Callable

from stackelberg.kernels import kernel, subroutine
from stackelberg_congestion._assignment.curves import Curves, Traffic, set_flow
from stackelberg_congestion._assignment.newton import OVERSHOOT, new_model, newton_step
from stackelberg_congestion._assignment.swaps import (
    Swaps,
    excess_of,
    saving_of,
    slope_of,
    source_of,
    target_of,
)

_MOST_HALVINGS = 200
"""Enough for a step onto an empty arc, whose slope of zero hides however steep a rise."""

_SWEEPS = 2
"""The sweeps before each joint step. Many more were slower on jammed networks."""

_PASSES_PER_SWEEP = 3
"""A sweep takes about as long as this many passes of a joint step."""

_FIRST_PASSES = 50
"""The passes of the first joint step. A step that uses them all doubles those of the next."""

_ARCS_PER_STEP = 10_000_000
"""A joint step visits at most about this many arcs, which takes some 30 ms."""

_LEAST_PASSES = 10


def balance(
    curves: Curves,
    traffic: Traffic,
    swaps: Swaps,
    goal: float,
    passes: int,
    stopped: Callable[[], bool],
) -> None:
    """Move the swaps, and the traffic with them, until their excess cost is at most `goal`.

    Args:
        curves: The delay curves.
        traffic: The traffic.
        swaps: The swaps.
        goal: An excess cost that is small enough.
        passes: It gives up after about this many passes over the swaps.
        stopped: It is asked between kernels whether to give up.
    """
    model = new_model(len(swaps.moved), len(traffic.flow))
    size = len(traffic.flow) + int(swaps.start[len(swaps.moved)])
    allowed = _FIRST_PASSES
    while passes > 0 and _sweep(curves, traffic, swaps) > goal and not stopped():
        allowed = min(allowed, _LEAST_PASSES + _ARCS_PER_STEP // size)
        made = newton_step(curves, traffic, swaps, model, goal / 2, allowed)
        passes -= made + _SWEEPS * _PASSES_PER_SWEEP
        if made >= allowed:
            allowed *= 2


@kernel
def _sweep(curves: Curves, traffic: Traffic, swaps: Swaps) -> float:
    """Sweep over the swaps a few times, and return the excess cost that is left."""
    for _ in range(_SWEEPS):
        for swap in range(len(swaps.moved)):
            _shift(curves, traffic, swaps, swap)
    excess = 0.0
    for swap in range(len(swaps.moved)):
        excess += excess_of(swaps, swap, swaps.moved[swap], saving_of(swaps, swap, traffic.time))
    return excess


@subroutine
def _shift(curves: Curves, traffic: Traffic, swaps: Swaps, swap: int) -> None:
    """Move travellers to the cheaper side of one swap, by Newton's method."""
    saving = saving_of(swaps, swap, traffic.time)
    before = swaps.moved[swap]
    limit = swaps.most[swap] if saving > 0.0 else swaps.least[swap]
    if saving == 0.0 or limit == before:
        return
    slope = slope_of(swaps, swap, traffic.slope)
    after = limit
    if abs(saving) < slope * abs(limit - before):
        after = before + saving / slope
    for _ in range(_MOST_HALVINGS):
        _move_to(curves, traffic, swaps, swap, after)
        if saving_of(swaps, swap, traffic.time) / saving >= -OVERSHOOT:
            break
        after = (before + after) / 2


@subroutine
def _move_to(curves: Curves, traffic: Traffic, swaps: Swaps, swap: int, moved: float) -> None:
    """Set how many travellers a swap has moved, and change the traffic to match."""
    moved = min(max(moved, swaps.least[swap]), swaps.most[swap])
    step = moved - swaps.moved[swap]
    swaps.moved[swap] = moved
    for place in source_of(swaps, swap):
        arc = swaps.arcs[place]
        set_flow(curves, traffic, arc, traffic.flow[arc] - step)
    for place in target_of(swaps, swap):
        arc = swaps.arcs[place]
        set_flow(curves, traffic, arc, traffic.flow[arc] + step)
