"""The dual simplex method on an `Lp`, with steepest edges and Harris's ratio test.

No bound rests on its arithmetic: it only proposes multipliers, which `_relaxation` then values.
"""

import attrs
import numpy as np
from numba.extending import register_jitable

from stackelberg.kernels import copy_into, kernel, subroutine
from stackelberg_generic._lp import ROWS, TIGHT, Lp, first_payment, first_slack, price_sign
from stackelberg_generic._packed import Packed
from stackelberg_generic._table import Floats, Ints

SOLVED, CUT_OFF, PAUSED, UNSTABLE = range(4)

FEASIBLE = 1e-9
_DUAL_SLACK = 1e-11
_ZERO = 1e-12
_PERTURBATION = 1e-8
"""The size of the random gains that keep the many ties from stalling the method."""


@attrs.frozen(slots=False, eq=False)
class Work(Packed):
    combined: Floats
    """By variable: the sum of the rows, each times the entry of its own slack."""
    touched: Ints
    """By follower: whether its shares have entries in `combined`. They are 0 otherwise."""
    column: Floats
    head: Ints
    following: Ints
    """Together they chain the places of each follower's basic shares, ending in -1."""
    listed: Ints


def new_work(lp: Lp) -> Work:
    variables, followers, rows = len(lp.value), len(lp.first) - 1, len(lp.pay)
    return Work(
        np.zeros(variables),
        np.zeros(followers, np.int64),
        np.zeros(rows),
        np.zeros(followers, np.int64),
        np.zeros(rows, np.int64),
        np.zeros(variables, np.int64),
    )


def restart(lp: Lp, weight: Floats, rng: np.random.Generator) -> None:
    """Take the basis in which no cut is tight, and prices and payments are at their highest."""
    payments, slacks, followers = first_payment(lp), first_slack(lp), len(weight)
    end = lp.first[-1]
    lp.place[:end], lp.value[:end], lp.side[:end] = -1, 0.0, lp.upper[:end] > 0
    lp.reduced[:end] = -_PERTURBATION * rng.uniform(0.5, 1, end)
    lp.value[:slacks], lp.side[:slacks] = lp.upper[:slacks], -1.0
    lp.reduced[:payments] *= -1
    lp.reduced[payments:slacks] = weight
    lp.side[slacks : lp.first[0]] = lp.reduced[slacks : lp.first[0]] = 0.0
    basic, everyone = lp.first[:-1], np.arange(followers)
    lp.value[basic], lp.side[basic], lp.reduced[basic], lp.place[basic] = 1.0, 0.0, 0.0, everyone
    lp.count[TIGHT], lp.basic[:followers], lp.tight[:followers] = followers, basic, everyone
    lp.inverse[:followers, :followers] = np.eye(followers)


@register_jitable(_nrt=False, fastmath={"reassoc", "contract"}, forceinline=True)  # type: ignore[untyped-decorator]
def _dot(left: Floats, right: Floats) -> float:
    """Adds in any order, so that it runs on vector instructions."""
    total = 0.0
    for index in range(len(left)):
        total += left[index] * right[index]
    return total


@subroutine
def _add_multiple(target: Floats, factor: float, source: Floats) -> None:
    for index in range(len(target)):
        target[index] += factor * source[index]


@subroutine
def _clear(target: Floats) -> None:
    for index in range(len(target)):
        target[index] = 0.0


@subroutine
def objective(lp: Lp, weight: Floats) -> float:
    return float(_dot(weight, lp.value[first_payment(lp) :]))


@subroutine
def chain_shares(lp: Lp, work: Work) -> None:
    for follower in range(len(work.head)):
        work.head[follower] = -1
    for place in range(lp.count[TIGHT]):
        if lp.basic[place] >= lp.first[0]:
            follower = lp.owner[lp.basic[place]]
            work.following[place], work.head[follower] = work.head[follower], place


@subroutine
def combine(lp: Lp, work: Work) -> None:
    """Complete `work.combined`, in which the slacks' entries are given."""
    payments, slacks, combined = first_payment(lp), first_slack(lp), work.combined
    _clear(combined[:slacks])
    for follower in range(len(work.touched)):
        work.touched[follower] = False
    for row in range(lp.count[ROWS]):
        factor, follower = combined[slacks + row], lp.owner[slacks + row]
        if factor == 0:
            continue
        combined[payments + follower] += factor * lp.pay[row]
        signed = factor * price_sign(lp.pay[row])
        for index in range(lp.size[row]):
            combined[np.uint32(lp.members[row, index])] += signed
        shares = combined[lp.first[follower] : lp.first[follower + 1]]
        if not work.touched[follower]:
            work.touched[follower] = True
            _clear(shares)
        _add_multiple(shares, factor, lp.coefficient[lp.start[row] :])


@subroutine
def _slack(lp: Lp, work: Work, row: int) -> float:
    follower, prices = lp.owner[first_slack(lp) + row], 0.0
    for index in range(lp.size[row]):
        prices += lp.value[np.uint32(lp.members[row, index])]
    total = lp.pay[row] * lp.value[first_payment(lp) + follower] + price_sign(lp.pay[row]) * prices
    place, offset = work.head[follower], lp.start[row] - lp.first[follower]
    while place >= 0:
        total += lp.coefficient[offset + lp.basic[place]] * lp.value[lp.basic[place]]
        place = work.following[place]
    return float(-total)


@subroutine
def _border(lp: Lp, work: Work, row: int) -> None:
    """Below the inverse, write the row that it would gain with this loose row's slack."""
    tight, follower = lp.count[TIGHT], lp.owner[first_slack(lp) + row]
    border, sign = lp.inverse[tight, :tight], price_sign(lp.pay[row])
    _clear(border)
    place = lp.place[first_payment(lp) + follower]
    if place >= 0:
        _add_multiple(border, -lp.pay[row], lp.inverse[place])
    for index in range(lp.size[row]):
        place = lp.place[lp.members[row, index]]
        if place >= 0:
            _add_multiple(border, -sign, lp.inverse[place])
    place, offset = work.head[follower], lp.start[row] - lp.first[follower]
    while place >= 0:
        _add_multiple(border, -lp.coefficient[offset + lp.basic[place]], lp.inverse[place])
        place = work.following[place]


@subroutine
def _leaving(lp: Lp, work: Work) -> int:
    """The variable that is farthest out of bounds for the length of its edge, or -1."""
    tight, slacks, chosen, best = lp.count[TIGHT], first_slack(lp), -1, 0.0
    for place in range(tight):
        variable = lp.basic[place]
        excess = max(-lp.value[variable], lp.value[variable] - lp.upper[variable])
        if excess > FEASIBLE:
            score = excess * excess / _dot(lp.inverse[place, :tight], lp.inverse[place])
            if score > best:
                chosen, best = variable, score
    chain_shares(lp, work)
    for row in range(len(work.head), lp.count[ROWS]):
        if lp.side[slacks + row] == 0:
            slack = lp.value[slacks + row] = _slack(lp, work, row)
            if slack < -FEASIBLE and slack * slack > best:
                _border(lp, work, row)
                score = slack * slack / (1 + _dot(lp.inverse[tight, :tight], lp.inverse[tight]))
                if score > best:
                    chosen, best = slacks + row, score
    return int(chosen)


@subroutine
def _take_in(lp: Lp, work: Work, slack: int) -> None:
    """Extend the basis by a loose row and its slack."""
    last, row = lp.count[TIGHT], slack - first_slack(lp)
    _border(lp, work, row)
    for place in range(last):
        lp.inverse[place, last] = 0.0
    lp.inverse[last, last], lp.basic[last], lp.tight[last], lp.place[slack] = 1.0, slack, row, last
    lp.count[TIGHT] += 1


@subroutine
def _let_go(lp: Lp, slack: int) -> None:
    """Remove a row whose slack has become basic."""
    last, place, column = lp.count[TIGHT] - 1, lp.place[slack], 0
    while lp.tight[column] != slack - first_slack(lp):
        column += 1
    copy_into(lp.inverse[last, : last + 1], lp.inverse[place])
    lp.basic[place], lp.tight[column] = lp.basic[last], lp.tight[last]
    lp.place[lp.basic[place]] = place
    lp.place[slack], lp.count[TIGHT] = -1, last
    for other in range(last):
        lp.inverse[other, column] = lp.inverse[other, last]


@subroutine
def _block(lp: Lp, work: Work, block: int) -> tuple[int, int]:
    """The range of a follower's shares, if they are touched, or for -1 of all other variables."""
    if block < 0:
        return 0, first_slack(lp) + lp.count[ROWS]
    return lp.first[block], lp.first[block + work.touched[block]]


@subroutine
def _entering(lp: Lp, work: Work, step: float) -> int:
    """Of the variables that first block a dual step, the one with the largest pivot, or -1."""
    listed = 0
    for block in range(-1, len(work.touched)):
        low, high = _block(lp, work, block)
        side, reduced, rate = lp.side[low:high], lp.reduced[low:high], work.combined[low:high]
        for index in range(len(side)):
            beyond = side[index] * (reduced[index] - step * rate[index])
            if beyond > 0 and side[index] * rate[index] < -1e-9:
                work.listed[listed] = low + index
                listed += 1
                if beyond > _DUAL_SLACK:
                    step = max(0.0, (reduced[index] - side[index] * _DUAL_SLACK) / rate[index])
    chosen, largest = -1, 0.0
    for variable in work.listed[:listed]:
        pivot = work.combined[variable]
        if abs(pivot) > largest and lp.reduced[variable] / pivot <= step:
            chosen, largest = variable, abs(pivot)
    return int(chosen)


@subroutine
def _entry(lp: Lp, row: int, variable: int) -> float:
    slacks, entry = first_slack(lp), 0.0
    if variable < first_payment(lp):
        for index in range(lp.size[row]):
            if lp.members[row, index] == variable:
                entry = price_sign(lp.pay[row])
    elif lp.owner[variable] == lp.owner[slacks + row]:
        if variable < slacks:
            entry = lp.pay[row]
        elif variable >= lp.first[0]:
            entry = lp.coefficient[lp.start[row] + variable - lp.first[lp.owner[variable]]]
        elif variable == slacks + row:
            entry = 1.0
    return entry


@subroutine
def load_column(lp: Lp, work: Work, variable: int) -> None:
    """Set `work.column` to how fast each basic variable falls as this one rises."""
    column = work.column[: lp.count[TIGHT]]
    _clear(column)
    for index in range(len(column)):
        entry = _entry(lp, lp.tight[index], variable)
        if entry:
            for place in range(len(column)):
                column[place] += entry * lp.inverse[place, index]


@subroutine
def move(lp: Lp, work: Work, variable: int, change: float) -> None:
    """Change the variable whose column is loaded."""
    lp.value[variable] += change
    for place in range(lp.count[TIGHT]):
        lp.value[lp.basic[place]] -= change * work.column[place]


@subroutine
def _exchange(lp: Lp, work: Work, place: int, entering: int) -> None:
    tight, leaving = lp.count[TIGHT], lp.basic[place]
    row, scale = lp.inverse[place, :tight], 1 / work.column[place]
    for index in range(tight):
        row[index] = row[index] * scale if abs(row[index]) > _ZERO else 0.0
    for other in range(tight):
        if other != place and abs(work.column[other]) > _ZERO:
            _add_multiple(lp.inverse[other, :tight], -work.column[other], row)
    lp.basic[place], lp.place[entering], lp.place[leaving] = entering, place, -1
    lp.side[entering] = lp.reduced[entering] = 0.0


@kernel
def optimise(lp: Lp, work: Work, weight: Floats, cutoff: float, budget: Ints) -> int:
    """Pivot until the objective is optimal or below `cutoff`, or `budget[0]` pivots are spent."""
    slacks = first_slack(lp)
    while objective(lp, weight) > cutoff:
        leaving = _leaving(lp, work)
        if leaving < 0:
            return SOLVED
        if budget[0] <= 0:
            return PAUSED
        budget[0] -= 1
        if lp.place[leaving] < 0:
            _take_in(lp, work, leaving)
        place, side = lp.place[leaving], 1.0 if lp.value[leaving] < 0 else -1.0
        goal = 0.0 if side > 0 else lp.upper[leaving]
        _clear(work.combined[slacks : slacks + lp.count[ROWS]])
        for index in range(lp.count[TIGHT]):
            if abs(lp.inverse[place, index]) > _ZERO:
                work.combined[slacks + lp.tight[index]] = side * lp.inverse[place, index]
        combine(lp, work)
        excess = lp.value[leaving] - goal
        step = (objective(lp, weight) - cutoff) / abs(excess)
        entering = _entering(lp, work, step)
        if entering >= 0:
            step = max(0.0, lp.reduced[entering] / work.combined[entering])
        for block in range(-1, len(work.touched)):
            low, high = _block(lp, work, block)
            _add_multiple(lp.reduced[low:high], -step, work.combined[low:high])
        if entering < 0:
            break
        load_column(lp, work, entering)
        pivot = work.column[place]
        if not abs(side * pivot - work.combined[entering]) < 1e-6 * abs(pivot):
            return UNSTABLE
        move(lp, work, entering, excess / pivot)
        _exchange(lp, work, place, entering)
        lp.value[leaving] = goal
        lp.side[leaving] = side if lp.upper[leaving] > 0 else 0.0
        if slacks <= entering < lp.first[0]:
            _let_go(lp, entering)
    return CUT_OFF
