"""Anneal prices and winners together, for games with capacities.

This is simulated annealing (Kirkpatrick, Gelatt and Vecchi, "Optimization by Simulated Annealing",
1983) with moves of our own. A move that loses the revenue d is kept with probability
exp(-d / temperature). A *want* is one route of one customer. Each move picks a want whose route
costs about its budget, and then:

1. It may put that route exactly at its budget, by changing one price, or by shifting an amount from
   one segment to another. Under relations, that pushes other prices along: see `pushing`.
2. If the want has unmet demand and can pay, one more unit is served, and winners in its way leave.
3. Winners who can no longer pay leave, and the room is filled greedily.

In an envy-free game prices alone decide who buys. That replaces steps 2 and 3, and a move is undone
if it overfills a segment. So the state keeps the rules after every move. A move scans all wants and
all segments at least once. The constants below were set by trial.
"""

import math
import random

import numpy as np

from stackelberg.kernels import copy_into, kernel, random_below, subroutine
from stackelberg.tolerances import EXCESS
from stackelberg_highway._model.arrays import Arrays
from stackelberg_highway._search.pushing import shift_related
from stackelberg_highway._search.state import (
    Crossings,
    State,
    can_pay,
    change_price,
    current_revenue,
    end_move,
    end_pushes,
    room_for,
    serve,
    unmet_demand,
)

_NONE = -1
"""In place of a segment or a want."""

_WANTS_PER_DRAW = 50
"""A move picks from up to one more random want for every this many in the game."""

_REPRICE_SHARE = 0.3
"""How often a move changes prices although its want has unmet demand and can pay already."""

_SHIFT_AT_END_BELOW = 0.45
_SHIFT_BELOW = 0.75
"""A uniform draw below the first shifts an amount across an end of the route. Otherwise, one below
the second shifts it from a route that overlaps. Any other changes one price alone."""

_GREEDY_UP_TO = 40
"""With more candidates than this, room is partly filled in a random order, which is quicker."""

_TINY = 1e-300
"""It keeps a step above zero where both a budget and a price are zero."""


@kernel
def anneal(
    arrays: Arrays, crossings: Crossings, state: State, moves: int, temperature: float, seed: int
) -> None:
    """Make some moves at one temperature, and record the best state that is visited."""
    random.seed(seed)
    revenue = current_revenue(state)
    for _ in range(moves):
        # A loss of d stays above this threshold with probability exp(-d / temperature).
        threshold = revenue + temperature * math.log(1 - random.random())
        revenue = _move(arrays, crossings, state, revenue, threshold)
        if revenue > state.best_revenue[0]:
            state.best_revenue[0] = revenue
            copy_into(state.prices, state.best_prices)
            copy_into(state.units, state.best_units)


@subroutine
def _move(
    arrays: Arrays, crossings: Crossings, state: State, revenue: float, threshold: float
) -> float:
    """Try a move, keep it if it earns at least `threshold`, and return the revenue afterwards."""
    want = _want_near_its_budget(arrays, state)
    waiting = not arrays.envy_free and unmet_demand(arrays, state, want) > 0

    # Change the prices. The step may be negative, and then `raised` in fact falls.
    raised = lowered = _NONE
    step = 0.0
    feasible = True
    if not waiting or state.totals[want] > arrays.budget[want] or random.random() < _REPRICE_SHARE:
        raised, lowered, step = _choose_price_change(arrays, crossings, state, want)
        if len(arrays.relations.item):
            feasible = shift_related(arrays, crossings, state, want, (raised, lowered), step)
            step = 0.0  # The state remembers what there is to undo.
        change_price(crossings, state, raised, step)
        change_price(crossings, state, lowered, -step)

    # Change the winners to suit.
    if arrays.envy_free:
        feasible &= _serve_all_who_can_pay(arrays, state)
    else:
        if waiting and can_pay(arrays, state, want):
            _force_in(arrays, crossings, state, want)
        _refill(arrays, state)

    # Keep the move, or undo it.
    new_revenue = current_revenue(state)
    keep = feasible and new_revenue >= threshold
    end_move(arrays, state, keep)
    end_pushes(crossings, state, keep)
    if keep:
        return new_revenue
    change_price(crossings, state, raised, -step)
    change_price(crossings, state, lowered, step)
    return revenue


@subroutine
def _want_near_its_budget(arrays: Arrays, state: State) -> int:
    """Return the one of a few random wants whose price is nearest to its budget.

    A large game needs small steps, so it draws more wants. Their number is log-uniform.
    """
    wants = len(state.totals)
    nearest = 0
    least_distance = np.inf
    for _ in range(1 + int((2 + wants / _WANTS_PER_DRAW) ** random.random())):
        want = random_below(wants)
        distance = abs(arrays.budget[want] - state.totals[want])
        if distance < least_distance:
            nearest = want
            least_distance = distance
    return nearest


@subroutine
def _choose_price_change(
    arrays: Arrays, crossings: Crossings, state: State, want: int
) -> tuple[int, int, float]:
    """Return a segment of a want to raise, one to lower by as much or `_NONE`, and that step."""
    budget = arrays.budget[want]
    total = state.totals[want]
    step = budget - total
    kind = random.random()
    if arrays.envy_free and random.random() < 0.5:
        # Aim just above the budget, since only the price can turn this want away.
        step += arrays.tick or 2 * EXCESS * (budget + total + _TINY)

    raised = _random_segment_of(arrays, want)
    lowered = _NONE
    if kind < _SHIFT_AT_END_BELOW:
        raised, lowered = _across_an_end(arrays, want)
    elif kind < _SHIFT_BELOW:
        first = crossings.first[raised]
        overlapping = crossings.want[first + random_below(crossings.first[raised + 1] - first)]
        lowered = _random_segment_of(arrays, overlapping)
    if lowered == raised:
        lowered = _NONE

    if lowered != _NONE:
        step = -_within_range(arrays, state, lowered, -step)
    return raised, lowered, _within_range(arrays, state, raised, step)


@subroutine
def _random_segment_of(arrays: Arrays, want: int) -> int:
    first = arrays.start[want]
    segment: int = arrays.segment[first + random_below(arrays.start[want + 1] - first)]
    return segment


@subroutine
def _end_segments(arrays: Arrays, want: int) -> tuple[int, int]:
    return arrays.segment[arrays.start[want]], arrays.segment[arrays.start[want + 1] - 1]


@subroutine
def _across_an_end(arrays: Arrays, want: int) -> tuple[int, int]:
    """Return a random end segment of a route, and its neighbour beyond that end.

    On a path or a cycle, a shift between those two changes the price of few other routes.
    """
    first, last = _end_segments(arrays, want)
    inside = first if random.random() < 0.5 else last
    size = len(arrays.capacity)
    following = (inside + 1) % size
    for entry in range(arrays.start[want], arrays.start[want + 1]):
        if arrays.segment[entry] == following:
            return inside, (inside - 1) % size
    return inside, following


@subroutine
def _within_range(arrays: Arrays, state: State, segment: int, change: float) -> float:
    """Return as much of a change as keeps a segment's price within the rules."""
    price = state.prices[segment]
    capped = min(arrays.highest[segment] - price, change)
    allowed: float = max(arrays.lowest[segment] - price, capped)
    return allowed


@subroutine
def _force_in(arrays: Arrays, crossings: Crossings, state: State, want: int) -> None:
    """Serve one more unit of a want, turning away one unit from each full segment on its way."""
    entries = range(arrays.start[want], arrays.start[want + 1])
    for entry in entries:
        if arrays.capacity[arrays.segment[entry]] == 0:
            return
    other_way = arrays.other_way[want]
    if other_way != want:
        serve(arrays, state, other_way, 0.0)
    for entry in entries:
        segment = arrays.segment[entry]
        if state.load[segment] >= arrays.capacity[segment]:
            loser = _similar_winner(arrays, crossings, state, want, segment)
            if loser == _NONE:
                return
            serve(arrays, state, loser, state.units[loser] - 1)
    serve(arrays, state, want, state.units[want] + 1)


@subroutine
def _similar_winner(
    arrays: Arrays, crossings: Crossings, state: State, want: int, segment: int
) -> int:
    """Return another winner on a segment, or `_NONE`.

    The choice is random, but favours routes that begin and end near the want's, since they free
    just the room that it needs.
    """
    first, last = _end_segments(arrays, want)
    chosen = _NONE
    least_score = np.inf
    for rival in crossings.want[crossings.first[segment] : crossings.first[segment + 1]]:
        if state.units[rival] > 0 and rival != want:
            rival_first, rival_last = _end_segments(arrays, rival)
            score = (1 + abs(first - rival_first) + abs(last - rival_last)) * random.random()
            if score < least_score:
                chosen = rival
                least_score = score
    return chosen


@subroutine
def _refill(arrays: Arrays, state: State) -> None:
    """Drop the winners who cannot pay, and give the room to those who pay most."""
    wants = len(state.units)
    for want in range(wants):
        if state.units[want] > 0 and not can_pay(arrays, state, want):
            serve(arrays, state, want, 0.0)

    # List those who can pay and have unmet demand. Each want is written, and the count moves on
    # only for a candidate: a branch here would be hard for the processor to predict.
    count = 0
    for want in range(wants):
        state.candidates[count] = want
        count += can_pay(arrays, state, want) & (unmet_demand(arrays, state, want) > 0)

    while count:
        count, dearest = _keep_candidates_with_room(arrays, state, count)
        if count:
            _serve_what_fits(arrays, state, dearest)
        if count > _GREEDY_UP_TO:
            for _ in range(count // 2):
                _serve_what_fits(arrays, state, state.candidates[random_below(count)])


@subroutine
def _keep_candidates_with_room(arrays: Arrays, state: State, count: int) -> tuple[int, int]:
    """Shorten the list of candidates. Return its new length, and the one with the dearest route."""
    kept = 0
    dearest = _NONE
    for want in state.candidates[:count]:
        if room_for(arrays, state, want) > 0:
            state.candidates[kept] = want
            kept += 1
            # With `== _NONE` in place of this test of the sign, the whole search is 10% slower.
            if dearest < 0 or state.totals[want] > state.totals[dearest]:
                dearest = want
    return kept, dearest


@subroutine
def _serve_what_fits(arrays: Arrays, state: State, want: int) -> None:
    serve(arrays, state, want, state.units[want] + room_for(arrays, state, want))


@subroutine
def _serve_all_who_can_pay(arrays: Arrays, state: State) -> bool:
    """Serve whoever can pay, in the better direction. Return whether that keeps the rules."""
    feasible = True
    for want in range(len(state.units)):
        other_way = arrays.other_way[want]
        total = state.totals[want]
        dearer_by = total - state.totals[other_way] - arrays.advantage[want]
        # Between equal directions, a customer keeps the one that it has.
        wins_tie = dearer_by == 0 and (want == other_way or state.units[other_way] == 0)
        buys = can_pay(arrays, state, want) and (dearer_by < 0 or wins_tie)
        if buys != (state.units[want] > 0):
            serve(arrays, state, want, arrays.demand[want] if buys else 0.0)
        # A customer who stays away must be clearly priced out, or the evaluator may see a tie.
        feasible &= (
            buys
            or dearer_by > 0
            or total > arrays.budget[want] * (1 + EXCESS)
            or state.units[other_way] > 0
        )
    for segment in range(len(state.load)):
        feasible &= state.load[segment] <= arrays.capacity[segment]
    return feasible
