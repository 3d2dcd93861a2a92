"""The exact line search: score every breakpoint of the revenue along a line, and draw one.

The method is our own. A move changes the prices p to p + t d, for a direction d and a step t. It is
exact over the *members* of the `pool`: the options that are near enough to the cheapest to matter.

**One follower.** Let option k have the fixed cost c_k, the price P_k at t = 0, and the *slope* s_k,
which is the sum of d over its items. It costs the follower c_k + P_k + t s_k. The follower takes
the lower envelope of these lines, so as t rises it moves to options of ever smaller slope. It
*switches* from option a to option b at the breakpoint

    t = ((c_b - c_a) + (P_b - P_a)) / (s_a - s_b).

**All followers.** A follower of demand w who takes option k pays w (P_k + t s_k). So between two
breakpoints the revenue is linear, `constant + gradient * t`, and a switch from a to b adds

    w (P_b - P_a) to the constant,    w (s_b - s_a) to the gradient.

So the revenue jumps by w (c_a - c_b). On the breakpoint itself the tie goes to the leader. Tied
options cost the follower the same, so the one with the least fixed cost c pays the most. That is a
*tie gain* of w max(0, c_a - c) over staying with a. A breakpoint thus earns at least as much as
both of its sides, and the best step is a breakpoint or an end of the line. The *ends* are the first
steps, backwards and forwards, at which some price reaches its floor or its ceiling.

**The search** lists the switches of each follower that has a moving item, sorts them by step, and
passes over them once. The *candidates* are the breakpoints and the two ends. It draws one with a
chance proportional to exp(revenue / temperature). Only differences in revenue matter for that, so
the constant starts at 0. A follower with m members and r different slopes takes O(m r) time, and
the sort comes on top. The effort is reported as *work*: about the number of array entries visited.

**Rules.** Where all must be served, the outside option, which has no items, earns minus
`table.penalty`. Under a tick, each switch moves to a step of whole ticks. The prices then stay on
ticks, because the caller gives only directions whose rates are whole, and without relations are 1
or -1. A line also ends where a row of the `relations` runs out of slack. The caller's direction
keeps the equalities.
"""

import math
import random
from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.kernels import random_below, subroutine
from stackelberg.tolerances import NOISE
from stackelberg_generic._annealing.pool import PRICE_WEIGHT, Pool
from stackelberg_generic._annealing.relations import Relations, slack
from stackelberg_generic._menus.lookups import span
from stackelberg_generic._menus.table import MenuTable
from stackelberg_generic._packed.groups import pack

# These tolerances are absolute, in units where the largest payment is about 1.
_SAME_STEP = NOISE
_SAME_SLOPE = 1e-7
_ON_A_TICK = 100 * NOISE
_LEAST_PRICE = NOISE / 100
"""A price below this is what rounding leaves of zero."""

_NEGLIGIBLE = 12.0
"""A step this many temperatures below the best is never drawn. Its weight would be under 1e-5."""

# The overheads that count as work, beside the entries that are visited. Set by trial.
_WORK_PER_FOLLOWER = 20
_WORK_PER_SEARCH = 40

# The two ends of the line are listed as the first two switches, which change nothing.
_LOW_END = 0
_HIGH_END = 1

# What `Line.before` holds at an end: whether an item's own range sets it, or a relation.
AT_LIMIT = -1
AT_RELATION = -2


class Direction(NamedTuple):
    """A sparse direction: each of `items` moves by its entry of `rates` per unit of step."""

    items: Ints
    rates: Floats


class Line(NamedTuple):
    """The working memory of line searches."""

    slope: Floats
    """By member of the pool. Zero between moves."""
    item_rate: Floats
    """By item: its rate in the direction. Zero between moves."""
    affected: Ints
    """Lists the followers who have a moving item."""
    is_affected: Flags
    """By follower. False between moves."""
    rivals: Ints
    """Lists the current follower's cheapest member for each of its different slopes."""

    # By switch.
    before: Ints
    after: Ints
    """The options a and b. At an end, `AT_LIMIT` and an item, or `AT_RELATION` and a row."""
    constant_change: Floats
    gradient_change: Floats
    tie_gain: Floats

    # These two are filled in by switch. `_sort_by_step` then reorders them, and `_score_candidates`
    # compacts them to one entry for each candidate.
    step: Floats
    switch: Ints
    """Which switch happens at that step."""

    score: Floats
    """By candidate: its revenue, up to a constant. The draw overwrites it."""


def new_line(table: MenuTable) -> Line:
    """Return working memory with room for any line on this table."""
    followers = len(table.demand)
    most_switches = len(table.cost) + 2
    rivals, before, after, switch = np.empty((4, most_switches), np.int64)
    constant_change, gradient_change, tie_gain, step, score = np.empty((5, most_switches))
    line = Line(
        slope=np.zeros(len(table.cost)),
        item_rate=np.zeros(len(table.ceiling)),
        affected=np.empty(followers, np.int64),
        is_affected=np.zeros(followers, np.bool_),
        rivals=rivals,
        before=before,
        after=after,
        constant_change=constant_change,
        gradient_change=gradient_change,
        tie_gain=tie_gain,
        step=step,
        switch=switch,
        score=score,
    )
    return pack(line)


@subroutine
def line_search(
    table: MenuTable,
    relations: Relations,
    prices: Floats,
    pool: Pool,
    line: Line,
    direction: Direction,
    temperature: float,
) -> tuple[int, int]:
    """Move `prices` by a step drawn by its revenue. Return a switch at that step, and the work.

    The switch is an index into `line.before` and `line.after`, which name the options now tied.
    """
    _add_ends(table, prices, line, direction)
    if len(relations.item):
        _shorten_to_relations(relations, prices, line, direction, table.tick)
    low = line.step[_LOW_END]
    high = line.step[_HIGH_END]
    affected, work = _set_slopes(pool, line, direction)

    switches = 2  # The two ends.
    gradient = 0.0  # Of the revenue, before the first switch.
    for index in range(affected):
        follower = line.affected[index]
        line.is_affected[follower] = False
        work += _WORK_PER_FOLLOWER + pool.first_member[follower + 1] - pool.first_member[follower]
        rivals = _find_rivals(pool, line, follower)
        switches, first_slope = _add_switches(table, pool, line, follower, rivals, switches)
        gradient += table.demand[follower] * first_slope

    _sort_by_step(line, switches)
    candidates = _score_candidates(line, switches, gradient)
    drawn = _draw(line.score, candidates, temperature)
    _take_step(prices, pool, line, direction, min(high, max(low, line.step[drawn])))
    return line.switch[drawn], work + _WORK_PER_SEARCH


@subroutine
def _add_ends(table: MenuTable, prices: Floats, line: Line, direction: Direction) -> None:
    """List the two ends of the line as the first switches, as floors and ceilings set them."""
    low = -np.inf
    high = np.inf
    for index in range(len(direction.items)):
        item = direction.items[index]
        rate = direction.rates[index]
        to_floor = (table.floor[item] - prices[item]) / rate
        to_ceiling = (table.ceiling[item] - prices[item]) / rate
        backwards = min(to_floor, to_ceiling)
        forwards = max(to_floor, to_ceiling)
        if backwards > low:
            low = backwards
            line.after[_LOW_END] = item
        if forwards < high:
            high = forwards
            line.after[_HIGH_END] = item

    # Rounding may have left a price just outside its range, but a step of 0 is always allowed.
    line.step[_LOW_END] = min(0.0, low)
    line.step[_HIGH_END] = max(0.0, high)
    for end in range(2):
        line.switch[end] = end
        line.before[end] = AT_LIMIT
        line.constant_change[end] = line.gradient_change[end] = line.tie_gain[end] = 0.0


@subroutine
def _shorten_to_relations(
    relations: Relations, prices: Floats, line: Line, direction: Direction, tick: float
) -> None:
    """Draw in the ends of the line to where every row still holds, and then to whole ticks."""
    for index in range(len(direction.items)):
        line.item_rate[direction.items[index]] = direction.rates[index]
    for item in direction.items:
        for index in span(relations.first_row, item):
            row = relations.rows[index]
            rise = line.item_rate[relations.item[row]]
            closing = rise - relations.times[row] * line.item_rate[relations.other[row]]
            if abs(closing) > NOISE * abs(rise):  # Otherwise the direction runs along the row.
                step = slack(relations, prices, row) / closing
                end = _HIGH_END if closing > 0 else _LOW_END
                if abs(step) < abs(line.step[end]):
                    line.step[end] = step
                    line.before[end] = AT_RELATION
                    line.after[end] = row
    for item in direction.items:
        line.item_rate[item] = 0.0

    if tick:
        line.step[_LOW_END] = np.ceil((line.step[_LOW_END] - _ON_A_TICK) / tick) * tick
        line.step[_HIGH_END] = np.floor((line.step[_HIGH_END] + _ON_A_TICK) / tick) * tick


@subroutine
def _set_slopes(pool: Pool, line: Line, direction: Direction) -> tuple[int, int]:
    """Set the members' slopes, and list the affected followers. Return their count and the work."""
    affected = 0
    work = 0
    for index in range(len(direction.items)):
        for holder in span(pool.first_holder, direction.items[index]):
            member = pool.holders[holder]
            line.slope[member] += direction.rates[index]
            work += 1
            follower = pool.follower[member]
            if not line.is_affected[follower]:
                line.is_affected[follower] = True
                line.affected[affected] = follower
                affected += 1
    return affected, work


@subroutine
def _find_rivals(pool: Pool, line: Line, follower: int) -> int:
    """List the follower's cheapest member of each slope, and return their count.

    Of parallel lines only the lowest can be on the envelope.
    """
    rivals = 0
    for member in span(pool.first_member, follower):
        slope = line.slope[member]
        index = 0
        while index < rivals and abs(line.slope[line.rivals[index]] - slope) > _SAME_SLOPE:
            index += 1
        if index == rivals:
            line.rivals[index] = member
            rivals += 1
        else:
            rival = line.rivals[index]
            # Prices weigh slightly less than costs, so that a tie goes to the one that pays more.
            saving = pool.cost[rival] - pool.cost[member]
            is_cheaper = saving >= PRICE_WEIGHT * (pool.paid[member] - pool.paid[rival])
            # The outcome is unpredictable, so a store either way is quicker than a branch.
            line.rivals[index] = member if is_cheaper else rival
    return rivals


@subroutine
def _add_switches(
    table: MenuTable, pool: Pool, line: Line, follower: int, rivals: int, switches: int
) -> tuple[int, float]:
    """Walk along the follower's lower envelope, and list its switches between the two ends.

    Return the new count of switches, and the slope of its option before the first of them.
    """
    demand = table.demand[follower]
    outside = pool.first_member[follower]

    # Far to the left, the line with the largest slope is the lowest.
    here = line.rivals[0]
    for index in range(1, rivals):
        rival = line.rivals[index]
        if line.slope[rival] > line.slope[here]:
            here = rival
    first_slope = line.slope[here]

    while True:
        step, after, least_cost = _next_switch(pool, line, rivals, here)
        if step > line.step[_HIGH_END] + _SAME_STEP:
            return switches, first_slope
        if step < line.step[_LOW_END] - _SAME_STEP:
            first_slope = line.slope[after]
        else:
            constant_change = demand * (pool.paid[after] - pool.paid[here])
            gradient_change = demand * (line.slope[after] - line.slope[here])
            tie_gain = demand * max(0.0, pool.cost[here] - least_cost)
            if here == outside:
                constant_change += table.penalty
                tie_gain += table.penalty
            elif after == outside:
                constant_change -= table.penalty
            if table.tick:
                step, tie_gain = _on_tick(
                    step, constant_change, gradient_change, tie_gain, table.tick
                )
            line.step[switches] = step
            line.switch[switches] = switches
            line.before[switches] = pool.option[here]
            line.after[switches] = pool.option[after]
            line.constant_change[switches] = constant_change
            line.gradient_change[switches] = gradient_change
            line.tie_gain[switches] = tie_gain
            switches += 1
        here = after


@subroutine
def _next_switch(pool: Pool, line: Line, rivals: int, here: int) -> tuple[float, int, float]:
    """Find where the member `here` stops being the cheapest.

    Return that step, which is infinite if it never does; the member of least slope that ties with
    it there; and the least fixed cost of all that do.
    """
    step = np.inf
    after = here
    least_cost = 0.0
    for index in range(rivals):
        rival = line.rivals[index]
        slope = line.slope[rival]
        if slope < line.slope[here]:
            cost = pool.cost[rival]
            extra = (cost - pool.cost[here]) + (pool.paid[rival] - pool.paid[here])
            crossing = extra / (line.slope[here] - slope)
            if crossing < step - _SAME_STEP:
                step = crossing
                after = rival
                least_cost = cost
            elif crossing <= step + _SAME_STEP:
                least_cost = min(least_cost, cost)
                if slope < line.slope[after]:
                    after = rival
    return step, after, least_cost


@subroutine
def _on_tick(
    step: float, constant_change: float, gradient_change: float, tie_gain: float, tick: float
) -> tuple[float, float]:
    """Move a switch to a whole tick, and return its new step and tie gain.

    A switch between two ticks counts at the one on the side where the follower pays more.
    """
    ticks = step / tick
    nearest = np.rint(ticks) * tick
    if abs(nearest - step) <= _ON_A_TICK:
        return nearest, tie_gain
    if constant_change + gradient_change * step > 0:
        # At the tick above the follower has already switched, so all of the change counts there.
        above = (np.floor(ticks) + 1) * tick
        return above, constant_change + gradient_change * above
    return np.floor(ticks) * tick, 0.0


@subroutine
def _sort_by_step(line: Line, count: int) -> None:
    """Sort `step` and `switch` together by Shell's method. numba's own sorts would allocate."""
    # The gaps are 1, 4, 13, 40 and so on, up to the first that is at least an eighth of the count.
    gap = 1
    while 8 * gap < count:
        gap = 3 * gap + 1
    while gap:
        for index in range(gap, count):
            step = line.step[index]
            switch = line.switch[index]
            hole = index
            while hole >= gap and line.step[hole - gap] > step:
                line.step[hole] = line.step[hole - gap]
                line.switch[hole] = line.switch[hole - gap]
                hole -= gap
            line.step[hole] = step
            line.switch[hole] = switch
        gap //= 3


@subroutine
def _score_candidates(line: Line, switches: int, gradient: float) -> int:
    """Merge the sorted switches at each step into one scored candidate, and return their count."""
    candidates = 0
    constant = 0.0
    index = 0
    while index < switches:
        first = index
        step = line.step[index]
        score = constant + gradient * step
        while index < switches and line.step[index] <= step + _SAME_STEP:
            switch = line.switch[index]
            constant += line.constant_change[switch]
            gradient += line.gradient_change[switch]
            score += line.tie_gain[switch]
            index += 1

        # `directions.keep_tie` takes only one of the switches at this step, so pick one at random.
        kept = first
        if index - first > 1:
            kept += random_below(index - first)
        line.step[candidates] = step
        line.switch[candidates] = line.switch[kept]
        line.score[candidates] = score
        candidates += 1
    return candidates


@subroutine
def _draw(score: Floats, candidates: int, temperature: float) -> int:
    """Draw a candidate with a chance proportional to exp(score / temperature)."""
    best = -np.inf
    for index in range(candidates):
        best = max(best, score[index])

    # Replace each score by the sum of the weights up to it.
    total = 0.0
    for index in range(candidates):
        loss = best - score[index]
        if loss <= _NEGLIGIBLE * temperature:
            total += math.exp(-loss / temperature)
        score[index] = total

    threshold = random.random() * total
    drawn = 0
    while drawn < candidates - 1 and score[drawn] <= threshold:
        drawn += 1
    return drawn


@subroutine
def _take_step(prices: Floats, pool: Pool, line: Line, direction: Direction, step: float) -> None:
    """Move the prices of the items and of the members, and set the slopes back to zero."""
    for index in range(len(direction.items)):
        item = direction.items[index]
        change = direction.rates[index] * step
        price = prices[item] + change
        prices[item] = price if price > _LEAST_PRICE else 0.0
        for holder in span(pool.first_holder, item):
            member = pool.holders[holder]
            pool.paid[member] += change
            line.slope[member] = 0.0
