"""Change prices under relations, so that they keep every relation after each move.

A price that rises *pushes* up those that must be at least as high, and one that falls pushes down
those that must be no higher, each only as far as it must. Prices that an equality ties thus move
together. Pushing never leaves the ranges, since the list of all highest prices keeps the relations,
and so does that of all lowest ones.
"""

import math
import random

from stackelberg.kernels import subroutine
from stackelberg.tolerances import SOLVER, TIE
from stackelberg_highway._model.arrays import Arrays
from stackelberg_highway._search.state import Crossings, State, end_pushes, set_price

_MOST_PASSES = 20
"""A move is given up after this many passes. Only a cycle of relations needs more than two."""

_SLACK = TIE / 10
"""A relation counts as kept within this share of its terms, which the evaluator accepts too."""

_ROUND_UP_SHARE = 0.25
"""How often a step is rounded up to ticks. That turns its want away, so it is the rarer choice."""


@subroutine
def shift_related(
    arrays: Arrays,
    crossings: Crossings,
    state: State,
    want: int,
    segments: tuple[int, int],
    step: float,
) -> bool:
    """Raise a want's price by about `step`, through one segment, and lower another as much.

    A negative second segment stands for none. Return whether the relations hold afterwards.
    """
    raised, lowered = segments
    total_before = state.totals[want]
    settled = _push(arrays, crossings, state, raised, step)
    change = state.totals[want] - total_before
    if abs(change) > abs(step) * (1 + SOLVER):
        # More of the route was pushed along. Begin again with a step that allows for that.
        end_pushes(crossings, state, False)
        step *= step / change
        settled = _push(arrays, crossings, state, raised, step)
    if settled and lowered >= 0:
        settled = _push(arrays, crossings, state, lowered, -step)
    return settled


@subroutine
def _push(arrays: Arrays, crossings: Crossings, state: State, segment: int, step: float) -> bool:
    """Add about `step` to a price, and push others along. Return whether they came to rest."""
    relations = arrays.relations
    if arrays.tick:
        stride = relations.rate[segment] * arrays.tick
        step = stride * _rounded(step / stride, random.random() < _ROUND_UP_SHARE)
    upward = step > 0
    _set_within_range(arrays, crossings, state, segment, state.prices[segment] + step)

    for _ in range(_MOST_PASSES):
        at_rest = True
        index = 0
        while index < state.pushed_count[0]:  # The list grows during a pass.
            pushed = state.pushed[index]
            for row in relations.rows[relations.first[pushed] : relations.first[pushed + 1]]:
                if _is_broken(arrays, state, row):
                    _mend(arrays, crossings, state, row, upward)
                    at_rest = False
            index += 1
        if at_rest:
            return True
    return False


@subroutine
def _is_broken(arrays: Arrays, state: State, row: int) -> bool:
    relations = arrays.relations
    price = state.prices[relations.item[row]]
    scaled = relations.times[row] * state.prices[relations.other[row]]
    broken: bool = price - scaled - relations.plus[row] > _SLACK * max(price, scaled)
    return broken


@subroutine
def _mend(arrays: Arrays, crossings: Crossings, state: State, row: int, upward: bool) -> None:
    """Make a row hold, by raising its other price or else by lowering its item's."""
    relations = arrays.relations
    item = relations.item[row]
    other = relations.other[row]
    if upward:
        segment = other
        price = (state.prices[item] - relations.plus[row]) / relations.times[row]
    else:
        segment = item
        price = relations.times[row] * state.prices[other] + relations.plus[row]
    if arrays.tick:
        lowest = arrays.lowest[segment]
        stride = relations.rate[segment] * arrays.tick
        price = lowest + stride * _rounded((price - lowest) / stride, upward)
    _set_within_range(arrays, crossings, state, segment, price)


@subroutine
def _rounded(ticks: float, upward: bool) -> int:
    """Round to a whole number. One that is whole but for a rounding error stays."""
    if upward:
        return math.ceil(ticks - SOLVER)
    return math.floor(ticks + SOLVER)


@subroutine
def _set_within_range(
    arrays: Arrays, crossings: Crossings, state: State, segment: int, price: float
) -> None:
    allowed = max(arrays.lowest[segment], min(arrays.highest[segment], price))
    set_price(crossings, state, segment, allowed)
