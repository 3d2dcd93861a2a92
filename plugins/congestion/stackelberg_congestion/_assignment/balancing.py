"""Minimise the potential over the swaps, each within its limits."""

from stackelberg.kernels import kernel, subroutine
from stackelberg_congestion._assignment.curves import Curves, Traffic, set_flow
from stackelberg_congestion._assignment.swaps import Swaps, saving_of, source_of, target_of

_OVERSHOOT = 0.5
"""A step is halved while going back would save more than this share of what going on did."""

_MOST_HALVINGS = 200


@kernel
def balance(curves: Curves, traffic: Traffic, swaps: Swaps, goal: float, sweeps: int) -> float:
    """Sweep over the swaps until their excess cost is at most `goal`, and return that excess."""
    excess = 0.0
    for _ in range(sweeps):
        excess = 0.0
        for swap in range(len(swaps.moved)):
            excess += _newton_step(curves, traffic, swaps, swap)
        if excess <= goal:
            break
    return excess


@subroutine
def _newton_step(curves: Curves, traffic: Traffic, swaps: Swaps, swap: int) -> float:
    """Move travellers to the cheaper side of a swap. Return the excess cost that it had."""
    saving = saving_of(swaps, swap, traffic.time)
    before = swaps.moved[swap]
    limit = swaps.most[swap] if saving > 0.0 else swaps.least[swap]
    if saving == 0.0 or limit == before:
        return 0.0
    slope = 0.0
    for arc in swaps.arcs[swaps.start[swap] : swaps.start[swap + 1]]:
        slope += traffic.slope[arc]
    excess: float = saving * (limit - before)
    after = limit
    if abs(saving) < slope * abs(limit - before):
        after = before + saving / slope
    for _ in range(_MOST_HALVINGS):
        _move_to(curves, traffic, swaps, swap, after)
        if saving_of(swaps, swap, traffic.time) / saving >= -_OVERSHOOT:
            break
        after = (before + after) / 2
    return excess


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
