"""The exact line search.

A move adds a multiple of a direction to the prices. Each option's price is then linear in the step,
each follower switches options at a few breakpoints, and revenue is linear between them. So only the
breakpoints and the two ends need scoring.
"""

import math
import random
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from stackelberg.kernels import random_below, subroutine
from stackelberg.tolerances import NOISE
from stackelberg_generic._packed import Packed
from stackelberg_generic._pool import KEEP, Pool
from stackelberg_generic._table import Floats, Ints, Table

_SAME_STEP = NOISE
"""Steps this close together are one breakpoint, in units where the largest margin is about 1."""

_LEAST_PRICE = NOISE / 100
"""A price below this is what rounding leaves of zero."""
_SAME_SLOPE = 1e-7
_NEGLIGIBLE = 12.0
"""A step that earns this many temperatures less than the best is never drawn."""


class Direction(NamedTuple):
    """Each of `items` moves by its entry of `rates` per unit of step."""

    items: Ints
    rates: Floats


@attrs.frozen(slots=False, eq=False)
class Line(Packed):
    """The working memory of line searches. A switch is one follower's change of option."""

    slope: Floats
    """For each member of the pool. Zero between moves."""
    affected: Ints
    is_affected: NDArray[np.bool_]
    rivals: Ints
    """The current follower's cheapest member for each of its different slopes."""
    step: Floats
    """For each switch, where it happens. After scoring, the same for each candidate."""
    order: Ints
    change: Floats
    """For each switch: the changes in revenue's constant and slope, and the gain on the tie."""
    tie: Ints
    """For each switch, its two options. At an end of the line, -1 and the item that blocks."""
    score: Floats


def new_line(table: Table) -> Line:
    followers, options = len(table.weight), len(table.cost)
    return Line(
        np.zeros(options),
        np.empty(followers, np.int64),
        np.zeros(followers, np.bool_),
        np.empty(options, np.int64),
        np.empty(options + 2),
        np.empty(options + 2, np.int64),
        np.empty((options + 2, 3)),
        np.empty((options + 2, 2), np.int64),
        np.empty(options + 2),
    )


@subroutine
def move(
    table: Table, prices: Floats, pool: Pool, line: Line, direction: Direction, temperature: float
) -> tuple[int, int]:
    """Take a step drawn by its revenue. Return a switch at that step, and the work done."""
    _add_ends(table, prices, line, direction)
    low, high = line.step[0], line.step[1]
    affected, work = _mark(pool, line, direction)
    switches, gradient = 2, 0.0
    for index in range(affected):
        follower = line.affected[index]
        line.is_affected[follower] = False
        work += 20 + pool.first[follower + 1] - pool.first[follower]
        rivals = _find_rivals(pool, line, follower)
        switches, slope = _add_switches(table, pool, line, follower, rivals, switches)
        gradient += table.weight[follower] * slope
    _sort(line, switches)
    drawn = _draw(line, _score(line, switches, gradient), temperature)
    _take(prices, pool, line, direction, min(high, max(low, line.step[drawn])))
    return line.order[drawn], work + 40


@subroutine
def _add_ends(table: Table, prices: Floats, line: Line, direction: Direction) -> None:
    """Make the first two switches the steps at which some price reaches its floor or ceiling."""
    line.step[0], line.step[1] = -np.inf, np.inf
    for index in range(len(direction.items)):
        item, rate = direction.items[index], direction.rates[index]
        to_floor = (table.floor[item] - prices[item]) / rate
        to_ceiling = (table.ceiling[item] - prices[item]) / rate
        if min(to_floor, to_ceiling) > line.step[0]:
            line.step[0], line.tie[0, 1] = min(to_floor, to_ceiling), item
        if max(to_floor, to_ceiling) < line.step[1]:
            line.step[1], line.tie[1, 1] = max(to_floor, to_ceiling), item
    line.step[0], line.step[1] = min(0.0, line.step[0]), max(0.0, line.step[1])
    for end in range(2):
        line.order[end], line.tie[end, 0] = end, -1
        line.change[end, 0] = line.change[end, 1] = line.change[end, 2] = 0.0


@subroutine
def _mark(pool: Pool, line: Line, direction: Direction) -> tuple[int, int]:
    """Set the members' slopes, and list the followers who have any. Return their count and work."""
    affected, work = 0, 0
    for index in range(len(direction.items)):
        item = direction.items[index]
        work += pool.first_holder[item + 1] - pool.first_holder[item]
        for holder in range(pool.first_holder[item], pool.first_holder[item + 1]):
            member = pool.holders[holder]
            line.slope[member] += direction.rates[index]
            follower = pool.owner[member]
            if not line.is_affected[follower]:
                line.is_affected[follower] = True
                line.affected[affected] = follower
                affected += 1
    return affected, work


@subroutine
def _find_rivals(pool: Pool, line: Line, follower: int) -> int:
    rivals = 0
    for member in range(pool.first[follower], pool.first[follower + 1]):
        index, slope = 0, line.slope[member]
        while index < rivals and abs(line.slope[line.rivals[index]] - slope) > _SAME_SLOPE:
            index += 1
        if index == rivals:
            line.rivals[index] = member
            rivals += 1
        else:
            rival = line.rivals[index]
            saving = pool.cost[rival] - pool.cost[member]
            cheaper = saving >= KEEP * (pool.paid[member] - pool.paid[rival])
            line.rivals[index] = member if cheaper else rival
    return rivals


@subroutine
def _add_switches(
    table: Table, pool: Pool, line: Line, follower: int, rivals: int, switches: int
) -> tuple[int, float]:
    """Walk the follower's lower envelope. Return the count of switches, and its first slope."""
    here, weight, nothing = line.rivals[0], table.weight[follower], pool.first[follower]
    for index in range(1, rivals):
        if line.slope[line.rivals[index]] > line.slope[here]:
            here = line.rivals[index]
    opening = line.slope[here]
    while True:
        step, after, least_cost = _next_switch(pool, line, rivals, here)
        if step > line.step[1] + _SAME_STEP:
            return switches, opening
        if step < line.step[0] - _SAME_STEP:
            opening = line.slope[after]
        else:
            line.step[switches], line.order[switches] = step, switches
            line.tie[switches, 0], line.tie[switches, 1] = pool.option[here], pool.option[after]
            line.change[switches, 0] = weight * (pool.paid[after] - pool.paid[here])
            line.change[switches, 1] = weight * (line.slope[after] - line.slope[here])
            # Of options that tie, the one with the least fixed cost pays the most.
            line.change[switches, 2] = weight * max(0.0, pool.cost[here] - least_cost)
            if here == nothing:
                line.change[switches, 0] += table.penalty
                line.change[switches, 2] += table.penalty
            elif after == nothing:
                line.change[switches, 0] -= table.penalty
            if table.tick:
                _move_to_a_tick(line, switches, table.tick)
            switches += 1
        here = after


@subroutine
def _move_to_a_tick(line: Line, switch: int, tick: float) -> None:
    """A switch between two ticks counts at the one on the side where the follower pays more."""
    step, constant, slope = line.step[switch], line.change[switch, 0], line.change[switch, 1]
    line.step[switch] = np.rint(step / tick) * tick
    if abs(line.step[switch] - step) > 100 * _SAME_STEP:
        gains = constant + slope * step > 0
        line.step[switch] = (np.floor(step / tick) + gains) * tick
        line.change[switch, 2] = (constant + slope * line.step[switch]) * gains


@subroutine
def _next_switch(pool: Pool, line: Line, rivals: int, here: int) -> tuple[float, int, float]:
    """Where `here` stops being cheapest, the member after it, and the least cost on that tie."""
    step, after, least_cost = np.inf, here, 0.0
    for index in range(rivals):
        rival = line.rivals[index]
        if line.slope[rival] < line.slope[here]:
            extra = (pool.cost[rival] - pool.cost[here]) + (pool.paid[rival] - pool.paid[here])
            crossing = extra / (line.slope[here] - line.slope[rival])
            if crossing < step - _SAME_STEP:
                step, after, least_cost = crossing, rival, pool.cost[rival]
            elif crossing <= step + _SAME_STEP:
                least_cost = min(least_cost, pool.cost[rival])
                after = rival if line.slope[rival] < line.slope[after] else after
    return step, after, least_cost


@subroutine
def _sort(line: Line, count: int) -> None:
    """Shell's sort of `step` and `order` together. numba's own sorts would allocate."""
    gap = 1
    while 8 * gap < count:
        gap = 3 * gap + 1
    while gap:
        for index in range(gap, count):
            step, switch, at = line.step[index], line.order[index], index
            while at >= gap and line.step[at - gap] > step:
                line.step[at], line.order[at] = line.step[at - gap], line.order[at - gap]
                at -= gap
            line.step[at], line.order[at] = step, switch
        gap //= 3


@subroutine
def _score(line: Line, switches: int, gradient: float) -> int:
    """Merge switches that coincide into candidates, scored up to a constant. Return their count."""
    candidates, constant, index = 0, 0.0, 0
    while index < switches:
        first, step = index, line.step[index]
        score = constant + gradient * step
        while index < switches and line.step[index] <= step + _SAME_STEP:
            switch = line.order[index]
            constant += line.change[switch, 0]
            gradient += line.change[switch, 1]
            score += line.change[switch, 2]
            index += 1
        if index > first + 1:
            first += random_below(index - first)
        line.step[candidates], line.order[candidates] = step, line.order[first]
        line.score[candidates] = score
        candidates += 1
    return candidates


@subroutine
def _draw(line: Line, candidates: int, temperature: float) -> int:
    """Draw a candidate with a chance proportional to exp(revenue / temperature)."""
    best, total = -np.inf, 0.0
    for index in range(candidates):
        best = max(best, line.score[index])
    for index in range(candidates):
        loss = best - line.score[index]
        if loss <= _NEGLIGIBLE * temperature:
            total += math.exp(-loss / temperature)
        line.score[index] = total
    drawn, index = random.random() * total, 0
    while index < candidates - 1 and line.score[index] <= drawn:
        index += 1
    return index


@subroutine
def _take(prices: Floats, pool: Pool, line: Line, direction: Direction, step: float) -> None:
    for index in range(len(direction.items)):
        item, change = direction.items[index], direction.rates[index] * step
        prices[item] = prices[item] + change if prices[item] + change > _LEAST_PRICE else 0.0
        for holder in range(pool.first_holder[item], pool.first_holder[item + 1]):
            member = pool.holders[holder]
            pool.paid[member] += change
            line.slope[member] = 0.0
