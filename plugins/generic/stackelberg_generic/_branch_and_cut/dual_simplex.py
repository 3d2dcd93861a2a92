"""The dual simplex method for bounded variables, on the program and the basis of `lp`.

Sources: Forrest and Goldfarb, "Steepest-Edge Simplex Algorithms for Linear Programming", 1992, for
the leaving variable. Harris, "Pivot Selection Methods of the Devex LP Code", 1973, for the entering
one. We hold the inverse explicitly, so the steepest-edge weights are computed and not updated.

The basis holds only the *tight* rows. A *loose* row, whose slack is basic, is left out with that
slack. A *place* is the index of a basic variable, and of its row of the inverse.

The program is a maximisation, and the basis is always dual feasible, even after a new cut or a
branching decision. So, but for tiny perturbations, its objective is an upper bound that no pivot
raises. The *cutoff* is the bound at which the caller can discard the node. A pivot goes:

1. Choose the *leaving* variable. A basic variable's *excess* is how far it lies out of its bounds,
   and its *edge* is its row of the inverse. Take the largest excess per Euclidean length of edge.
   If there is no excess, the program is solved. If the variable is the slack of a loose row, first
   add that row and slack to the basis.
2. Compute the *pivot row* alpha: the edge times the program's matrix. It is negated if the variable
   is above its upper bound.
3. Take a dual step theta: each reduced cost d_j becomes d_j - theta alpha_j, and the objective
   falls by theta times the leaving variable's excess. The *entering* variable is the first whose
   d_j would change sign. If the objective reaches the cutoff first, the node is cut off.
4. Move the entering variable until the leaving one is at its bound, and update the inverse. If a
   slack entered, its row is now loose, and leaves the basis with it.

With k tight rows, a pivot takes O(k^2) time, plus a pass over the cuts. The inverse is never
refactorised. If it drifts too far, the caller starts again from the first basis. No bound rests on
this arithmetic: it only proposes multipliers, which `relaxation.certify` values afresh.

Indices of items are cast to unsigned types in hot loops, so that numba does not check their signs.
"""

from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.kernels import copy_into, kernel, subroutine
from stackelberg_generic._branch_and_cut.lp import (
    ROWS,
    TIGHT,
    Lp,
    first_payment,
    first_slack,
    lower_bound,
    price_sign,
)
from stackelberg_generic._packed.groups import pack

# The outcomes of `optimise`.
SOLVED = 0
CUT_OFF = 1
PAUSED = 2
UNSTABLE = 3

# The tolerances were set by trial, for payments of at most about 1.
FEASIBLE = 1e-9
"""How far a variable may lie out of its bounds."""

_DUAL_FEASIBLE = 1e-11
"""How far the ratio test lets a reduced cost take the wrong sign, for a larger pivot."""

_LEAST_PIVOT = 1e-9
"""A variable with a smaller entry in the pivot row never enters."""

_PIVOT_ERROR = 1e-6
"""The share by which the pivot may differ between its row and its column."""

_ZERO = 1e-12
"""A smaller entry of the inverse, or of a column, is what rounding leaves of zero."""

_PERTURBATION = 1e-8
"""The size of random objective coefficients of prices and shares, which keep ties from stalling."""


class Scratch(NamedTuple):
    """The working memory of the method, which all nodes share."""

    combined: Floats
    """By variable: a weighted sum of the rows, such as the pivot row. See `combine_rows`."""
    touched: Flags
    """By follower: whether that sum has one of its rows. If not, its shares' entries are stale."""
    column: Floats
    """By place in the basis: the entering variable's column, times the inverse."""
    first_basic: Ints
    next_basic: Ints
    """These chain each follower's basic shares: by follower the first place, and by place the next.
    A chain ends in -1."""
    listed: Ints
    """Lists the candidates of the ratio test."""


def new_scratch(lp: Lp) -> Scratch:
    """Return working memory for programs of this size."""
    variables = len(lp.value)
    followers = len(lp.first_share) - 1
    rows = len(lp.tight)
    scratch = Scratch(
        combined=np.zeros(variables),
        touched=np.zeros(followers, np.bool_),
        column=np.zeros(rows),
        first_basic=np.zeros(followers, np.int64),
        next_basic=np.zeros(rows, np.int64),
        listed=np.zeros(variables, np.int64),
    )
    return pack(scratch)


def restart(lp: Lp, demand: Floats, rng: np.random.Generator) -> None:
    """Take the first basis: no cut is tight, and each follower's first share is 1.

    All multipliers are then zero, so each reduced cost is the variable's objective coefficient.
    With prices and payments at their highest, that is dual feasible.
    """
    followers = len(demand)
    payments = first_payment(lp)
    slacks = first_slack(lp)
    shares = lp.first_share[0]
    end = lp.first_share[-1]

    # Set every variable as a share needs it: at 0, with a tiny negative coefficient.
    lp.place[:end] = -1
    lp.value[:end] = 0.0
    lp.side[:end] = lp.upper[:end] > 0
    lp.reduced[:end] = -_PERTURBATION * rng.uniform(0.5, 1, end)

    # Then correct the others. A price's coefficient is tiny and positive, a payment's its demand.
    lp.value[:slacks] = lp.upper[:slacks]
    lp.side[:slacks] = -1.0
    lp.reduced[:payments] *= -1
    lp.reduced[payments:slacks] = demand
    lp.side[slacks:shares] = lp.reduced[slacks:shares] = 0.0

    basic = lp.first_share[:-1]
    lp.value[basic] = 1.0
    lp.side[basic] = lp.reduced[basic] = 0.0
    lp.place[basic] = lp.tight[:followers] = np.arange(followers)
    lp.basic[:followers] = basic
    lp.inverse[:followers, :followers] = np.eye(followers)
    lp.used[TIGHT] = followers


@kernel
def optimise(lp: Lp, scratch: Scratch, demand: Floats, cutoff: float, pivots_left: Ints) -> int:
    """Pivot, and return why that ended.

    - `SOLVED`: the solution is optimal.
    - `CUT_OFF`: the multipliers show that the objective is at most `cutoff`. An infeasible program
      ends this way too.
    - `PAUSED`: `pivots_left[0]`, which is counted down, has reached 0.
    - `UNSTABLE`: the inverse is no longer accurate.

    `CUT_OFF` and `UNSTABLE` can come in the middle of a pivot. The values may then not fit the
    reduced costs, and a slack may be left in the basis.
    """
    while True:
        above_cutoff = objective(lp, demand) - cutoff
        if not above_cutoff > 0:
            return CUT_OFF

        # Step 1. The leaving variable will end at the bound `goal`, on the side `side`.
        leaving = _choose_leaving(lp, scratch)
        if leaving < 0:
            return SOLVED
        if pivots_left[0] <= 0:
            return PAUSED
        pivots_left[0] -= 1
        if lp.place[leaving] < 0:
            _add_to_basis(lp, scratch, leaving)
        place = lp.place[leaving]
        lower = lower_bound(lp, leaving)
        if lp.value[leaving] < lower:
            side = 1.0
            goal = lower
        else:
            side = -1.0
            goal = lp.upper[leaving]
        excess = lp.value[leaving] - goal  # Negative below the lower bound.

        # Steps 2 and 3. The longest step that is needed takes the objective to the cutoff.
        _load_pivot_row(lp, scratch, place, side)
        entering = _take_dual_step(lp, scratch, above_cutoff / abs(excess))
        if entering < 0:
            return CUT_OFF

        # Step 4. The row and the column must agree on the pivot. NaN fails this test too.
        load_column(lp, scratch, entering)
        pivot = scratch.column[place]
        if not abs(side * pivot - scratch.combined[entering]) < _PIVOT_ERROR * abs(pivot):
            return UNSTABLE
        move_variable(lp, scratch, entering, excess / pivot)
        _exchange(lp, scratch, place, entering)
        lp.value[leaving] = goal
        lp.side[leaving] = side if lp.upper[leaving] > lower else 0.0
        if first_slack(lp) <= entering < lp.first_share[0]:
            _remove_from_basis(lp, entering)


@subroutine
def objective(lp: Lp, demand: Floats) -> float:
    """Return the revenue of the current values."""
    revenue: float = _dot(demand, lp.value[first_payment(lp) :])
    return revenue


# Step 1: the leaving variable.


@subroutine
def _choose_leaving(lp: Lp, scratch: Scratch) -> int:
    """Return the variable with the largest excess for the length of its edge, or else -1.

    This also brings the slacks of the loose rows up to date.
    """
    tight = lp.used[TIGHT]
    chosen = -1
    best = 0.0
    for place in range(tight):
        variable = lp.basic[place]
        value = lp.value[variable]
        excess = max(lower_bound(lp, variable) - value, value - lp.upper[variable])
        if excess > FEASIBLE:
            edge = lp.inverse[place, :tight]
            score = excess * excess / _dot(edge, edge)
            if score > best:
                chosen = variable
                best = score

    # The slacks of the loose rows are basic too. Those follow one convexity row per follower.
    chain_basic_shares(lp, scratch)
    for row in range(len(scratch.first_basic), lp.used[ROWS]):
        slack = first_slack(lp) + row
        if lp.side[slack] == 0:  # The row is loose.
            value = lp.value[slack] = _slack_of(lp, scratch, row)
            squared = value * value
            # A slack's edge is its border and a 1, so `squared` bounds the score from above.
            if value < -FEASIBLE and squared > best:
                _write_border(lp, scratch, row)
                edge = lp.inverse[tight, :tight]
                score = squared / (1 + _dot(edge, edge))
                if score > best:
                    chosen = slack
                    best = score
    return chosen


@subroutine
def chain_basic_shares(lp: Lp, scratch: Scratch) -> None:
    """Fill in `first_basic` and `next_basic`. Other shares are 0, so a sum needs only these."""
    _fill(scratch.first_basic, -1)
    for place in range(lp.used[TIGHT]):
        variable = lp.basic[place]
        if variable >= lp.first_share[0]:
            follower = lp.follower[variable]
            scratch.next_basic[place] = scratch.first_basic[follower]
            scratch.first_basic[follower] = place


@subroutine
def _slack_of(lp: Lp, scratch: Scratch, row: int) -> float:
    """Return the slack of a cut or a relation at the current values. The shares must be chained."""
    follower = lp.follower[first_slack(lp) + row]
    sign = lp.payment_sign[row]
    prices = 0.0
    for index in range(lp.size[row]):
        prices += lp.value[np.uint32(lp.items[row, index])]
    total: float = sign * lp.value[first_payment(lp) + follower] + price_sign(sign) * prices
    if lp.times[row]:
        total -= lp.times[row] * lp.value[lp.other[row]]
    place = scratch.first_basic[follower]
    while place >= 0:
        share = lp.basic[place]
        total += _share_entry(lp, row, follower, share) * lp.value[share]
        place = scratch.next_basic[place]
    return -total


@subroutine
def _write_border(lp: Lp, scratch: Scratch, row: int) -> None:
    """Write a loose row's *border*, -a inv(B), just below the inverse. The shares must be chained.

    Here a has the row's entries in the basic columns. If the row and its slack join the basis B:

        | B  0 |                      |  inv(B)    0 |
        | a  1 |   has the inverse    | -a inv(B)  1 |
    """
    tight = lp.used[TIGHT]
    follower = lp.follower[first_slack(lp) + row]
    sign = lp.payment_sign[row]
    border = lp.inverse[tight, :tight]
    _fill(border, 0.0)
    place = lp.place[first_payment(lp) + follower]
    if place >= 0:
        _add_multiple(border, -sign, lp.inverse[place])
    for index in range(lp.size[row]):
        place = lp.place[lp.items[row, index]]
        if place >= 0:
            _add_multiple(border, -price_sign(sign), lp.inverse[place])
    if lp.times[row]:
        place = lp.place[lp.other[row]]
        if place >= 0:
            _add_multiple(border, lp.times[row], lp.inverse[place])
    place = scratch.first_basic[follower]
    while place >= 0:
        _add_multiple(border, -_share_entry(lp, row, follower, lp.basic[place]), lp.inverse[place])
        place = scratch.next_basic[place]


@subroutine
def _add_to_basis(lp: Lp, scratch: Scratch, slack: int) -> None:
    """Extend the basis by a loose row and its slack."""
    last = lp.used[TIGHT]
    row = slack - first_slack(lp)
    _write_border(lp, scratch, row)
    for place in range(last):
        lp.inverse[place, last] = 0.0
    lp.inverse[last, last] = 1.0
    lp.tight[last] = row
    _make_basic(lp, slack, last)
    lp.used[TIGHT] += 1


# Steps 2 and 3: the pivot row and the ratio test.


@subroutine
def _load_pivot_row(lp: Lp, scratch: Scratch, place: int, side: float) -> None:
    """Set `combined` to `side` times a row of the inverse, times the matrix."""
    slacks = first_slack(lp)
    weights = scratch.combined[slacks : slacks + lp.used[ROWS]]
    _fill(weights, 0.0)
    for index in range(lp.used[TIGHT]):
        entry = lp.inverse[place, index]
        if abs(entry) > _ZERO:
            weights[lp.tight[index]] = side * entry
    combine_rows(lp, scratch)


@subroutine
def combine_rows(lp: Lp, scratch: Scratch) -> None:
    """Make `combined` a weighted sum of the rows. The weights are given as its slacks' entries.

    Most weights are zero, so only the shares of the followers marked in `touched` are written.
    """
    slacks = first_slack(lp)
    combined = scratch.combined
    _fill(combined[:slacks], 0.0)
    _fill(scratch.touched, False)
    for row in range(lp.used[ROWS]):
        weight = combined[slacks + row]
        if weight == 0:
            continue
        follower = lp.follower[slacks + row]
        sign = lp.payment_sign[row]
        combined[first_payment(lp) + follower] += weight * sign
        price_weight = weight * price_sign(sign)
        for index in range(lp.size[row]):
            combined[np.uint32(lp.items[row, index])] += price_weight
        if lp.times[row]:
            combined[lp.other[row]] -= weight * lp.times[row]
        shares = combined[lp.first_share[follower] : lp.first_share[follower + 1]]
        if not scratch.touched[follower]:
            scratch.touched[follower] = True
            _fill(shares, 0.0)
        _add_multiple(shares, weight, lp.coefficient[lp.first_coefficient[row] :])


@subroutine
def _take_dual_step(lp: Lp, scratch: Scratch, step: float) -> int:
    """Step along the pivot row by at most `step`. Return the variable that blocks it, or -1."""
    entering = _choose_entering(lp, scratch, step)
    if entering >= 0:
        step = max(0.0, lp.reduced[entering] / scratch.combined[entering])
    for section in range(-1, len(scratch.touched)):
        low, high = _section(lp, scratch, section)
        _add_multiple(lp.reduced[low:high], -step, scratch.combined[low:high])
    return entering


@subroutine
def _section(lp: Lp, scratch: Scratch, section: int) -> tuple[int, int]:
    """Return a range of variables in which the pivot row may be other than zero.

    Section -1 has the prices, payments and slacks. Section f has follower f's shares, if touched.
    """
    if section < 0:
        return 0, first_slack(lp) + lp.used[ROWS]
    if scratch.touched[section]:
        return lp.first_share[section], lp.first_share[section + 1]
    return 0, 0


@subroutine
def _choose_entering(lp: Lp, scratch: Scratch, step: float) -> int:
    """Return the entering variable by Harris's ratio test, or -1 if none blocks this step.

    A variable *blocks* a step that would give its reduced cost the wrong sign for its side.
    """
    # First pass: shorten the step until no reduced cost has the wrong sign by over the tolerance.
    listed = 0
    for section in range(-1, len(scratch.touched)):
        low, high = _section(lp, scratch, section)
        sides = lp.side[low:high]
        reduced = lp.reduced[low:high]
        rates = scratch.combined[low:high]
        for index in range(len(sides)):
            side = sides[index]
            rate = rates[index]
            overshoot = side * (reduced[index] - step * rate)
            if overshoot > 0 and side * rate < -_LEAST_PIVOT:
                scratch.listed[listed] = low + index
                listed += 1
                if overshoot > _DUAL_FEASIBLE:
                    step = max(0.0, (reduced[index] - side * _DUAL_FEASIBLE) / rate)

    # Second pass: of the variables that block that step, take the one with the largest pivot.
    chosen = -1
    largest = 0.0
    for variable in scratch.listed[:listed]:
        pivot = scratch.combined[variable]
        if abs(pivot) > largest and lp.reduced[variable] / pivot <= step:
            chosen = variable
            largest = abs(pivot)
    return chosen


# Step 4: the change of basis.


@subroutine
def load_column(lp: Lp, scratch: Scratch, variable: int) -> None:
    """Set `column` to how fast each basic variable falls as this nonbasic one rises."""
    tight = lp.used[TIGHT]
    column = scratch.column[:tight]
    _fill(column, 0.0)
    for index in range(tight):
        entry = _entry(lp, lp.tight[index], variable)
        if entry:
            for place in range(len(column)):
                column[place] += entry * lp.inverse[place, index]


@subroutine
def _entry(lp: Lp, row: int, variable: int) -> float:
    """Return one entry of the program's matrix."""
    slack = first_slack(lp) + row
    follower = lp.follower[slack]
    entry = 0.0
    if variable < first_payment(lp):
        for index in range(lp.size[row]):
            if lp.items[row, index] == variable:
                entry = price_sign(lp.payment_sign[row])
        if lp.times[row] and lp.other[row] == variable:
            entry -= lp.times[row]
    elif variable == first_payment(lp) + follower:
        entry = lp.payment_sign[row]
    elif variable == slack:
        entry = 1.0
    elif variable >= lp.first_share[0] and lp.follower[variable] == follower:
        entry = _share_entry(lp, row, follower, variable)
    return entry


@subroutine
def _share_entry(lp: Lp, row: int, follower: int, share: int) -> float:
    """Return the matrix's entry a_ro, for a row and a share that both belong to `follower`."""
    entry: float = lp.coefficient[lp.first_coefficient[row] - lp.first_share[follower] + share]
    return entry


@subroutine
def move_variable(lp: Lp, scratch: Scratch, variable: int, change: float) -> None:
    """Change the variable whose column is loaded, and the basic ones so that tight rows hold."""
    lp.value[variable] += change
    for place in range(lp.used[TIGHT]):
        lp.value[lp.basic[place]] -= change * scratch.column[place]


@subroutine
def _exchange(lp: Lp, scratch: Scratch, place: int, entering: int) -> None:
    """Put the variable whose column is loaded at `place`, by a Gauss-Jordan step on the inverse."""
    tight = lp.used[TIGHT]
    pivot_row = lp.inverse[place, :tight]
    scale = 1 / scratch.column[place]
    for index in range(tight):
        entry = pivot_row[index]
        pivot_row[index] = entry * scale if abs(entry) > _ZERO else 0.0
    for other in range(tight):
        factor = scratch.column[other]
        if other != place and abs(factor) > _ZERO:
            _add_multiple(lp.inverse[other, :tight], -factor, pivot_row)
    lp.place[lp.basic[place]] = -1
    _make_basic(lp, entering, place)
    lp.side[entering] = lp.reduced[entering] = 0.0


@subroutine
def _remove_from_basis(lp: Lp, slack: int) -> None:
    """Remove a slack that has become basic, and its row. The last of each fills the gap."""
    last = lp.used[TIGHT] - 1
    place = lp.place[slack]
    copy_into(lp.inverse[last, : last + 1], lp.inverse[place])
    _make_basic(lp, lp.basic[last], place)
    lp.place[slack] = -1

    column = 0
    while lp.tight[column] != slack - first_slack(lp):
        column += 1
    lp.tight[column] = lp.tight[last]
    for other in range(last):
        lp.inverse[other, column] = lp.inverse[other, last]
    lp.used[TIGHT] = last


@subroutine
def _make_basic(lp: Lp, variable: int, place: int) -> None:
    lp.basic[place] = variable
    lp.place[variable] = place


# Operations on vectors. Each runs over the length of its first argument.


@register_jitable(_nrt=False, fastmath={"reassoc", "contract"}, forceinline=True)  # type: ignore[untyped-decorator]
def _dot(left: Floats, right: Floats) -> float:
    """Return the dot product. This subroutine may add in any order, to use vector instructions."""
    total = 0.0
    for index in range(len(left)):
        total += left[index] * right[index]
    return total


@subroutine
def _add_multiple(target: Floats, factor: float, source: Floats) -> None:
    for index in range(len(target)):
        target[index] += factor * source[index]


@subroutine
def _fill(target: Floats | Ints | Flags, value: float) -> None:
    for index in range(len(target)):
        target[index] = value
