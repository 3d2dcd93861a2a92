"""The linear program at one node of the branch-and-cut, with its basis, and how both are stored.

**The program.** The formulation is our own. Follower f has the demand w_f and a menu of options o.

    maximise    sum over f of w_f t_f

    p_i    the price of item i                          l_i <= p_i <= u_i, its floor and ceiling
    t_f    the payment of one unit of follower f        0 <= t_f <= the cost of its outside option
    x_o    the share of option o in its follower        0 <= x_o; it is 0 if o is ruled out
    s_r    the slack of cut r                           0 <= s_r

    a convexity row for each follower f:
        sum over its options of x_o = 1

    a row for each cut r, which belongs to one follower f:
        payment_sign_r t_f + price_sign_r (sum of p_i over the cut's items)
            + (sum over the options of f of a_ro x_o) + s_r = 0

    a row for each relation r between the prices of two items i and j:
        p_i - times_r p_j - plus_r + s_r = 0

Fixed costs are counted from the follower's least, so it never pays more than the cost of its
outside option, the one with no items. Under a tick, the bound of t_f is a tick above that.

Only the cuts tie payments to prices; see `cuts`. Once every x_o is 0 or 1 and no cut is broken, the
solution is a true outcome of the game.

**The columns.** With m items, n followers, and room for R rows, the variables are numbered so:

    0          .. m - 1            prices
    m          .. m + n - 1        payments, from `first_payment`
    m + n      .. m + n + R - 1    slacks, from `first_slack`: row r has the slack m + n + r
    m + n + R  ..                  shares, follower by follower, from `first_share[f]`

**The rows.** Rows 0 to n - 1 are the convexity rows. They are stored as if they were cuts, with a
`payment_sign` of 0, no items, and coefficients of 1. Their slacks are fixed at 0. The relations
follow, and then the cuts. A relation is stored as a cut on the item i, with a further term for j.
It borrows a follower, whose shares sum to 1 and so carry its constant: every a_ro is -plus_r.
No right-hand side is stored: the first values meet the rows, and every pivot keeps them met.

**The basis.** Most cuts are *loose*: their slack is basic. Such a row and its slack are left out of
the basis, and the slack's value is computed from the row when it is needed. With k *tight* rows,
this holds between pivots:

- `tight[:k]` lists the tight rows, which include all convexity rows.
- `basic[:k]` lists as many basic variables, none of them a slack, and `place` inverts that list.
- `inverse[:k, :k]` is the inverse of the square matrix of those rows and those columns.
- Every other price, payment and share, and the slack of each tight row, is at a bound.
- `value` meets the tight rows, though it may put basic variables out of their bounds.
- The basis is dual feasible: `side * reduced <= 0` for every variable, up to a tolerance.

So the inverse is dense but small, however many cuts there are.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.kernels import copy_into, kernel, subroutine
from stackelberg_generic._branch_and_cut.rules import Relations
from stackelberg_generic._menus.lookups import span
from stackelberg_generic._menus.table import MenuTable, outside_costs, owners_of
from stackelberg_generic._packed.groups import pack

# The entries of `Lp.used`.
TIGHT = 0
ROWS = 1
COEFFICIENTS = 2

# The room in a program, which was set by trial. A node that fills it drops its idle cuts.
_ROWS_PER_ITEM = 3
_ROWS_PER_FOLLOWER = 16
_COEFFICIENTS_PER_OPTION = 48
_EXTRA_CUTS_ON_LONGEST_MENU = 64

_LONGEST_IDLE = 2
"""`inherit` drops a cut that it finds loose more than this many times running. Set by trial."""


class Lp(NamedTuple):
    """A program and its basis. The arrays are as large as they may ever need to be."""

    used: Ints
    """The numbers of tight rows, of all rows, and of entries in `coefficient`."""
    first_share: Ints
    """By follower: the variable of its first share."""

    floor: Floats
    """By item: l_i. Every other lower bound is 0."""

    # By variable.
    follower: Ints
    """Whose payment, share or row it is."""
    option: Ints
    """For a share, its option in the table."""
    upper: Floats
    """For a share, 0 if its option is ruled out, and otherwise infinity."""
    value: Floats
    reduced: Floats
    """Its reduced cost. For a slack, that is minus the multiplier of its row."""
    side: Floats
    """1 at the lower bound, -1 at the upper, and 0 if the variable is basic or cannot move."""
    place: Ints
    """Its index in `basic`, or -1 if it is not listed there."""

    # By row.
    payment_sign: Floats
    """1, -1 or 0. The sign of the prices follows from it, by `price_sign`."""
    size: Ints
    items: NDArray[np.int32]
    """Row r has the items `items[r, :size[r]]`."""
    times: Floats
    """Above 0 for a relation, and 0 for any other row."""
    other: Ints
    """For a relation, its item j."""
    first_coefficient: Ints
    """Where its a_ro begin in `coefficient`: one for each share of its follower, in order."""
    idle: Ints
    """How many times running `inherit` has found it loose."""

    coefficient: Floats

    basic: Ints
    tight: Ints
    inverse: Floats
    """It has a row for each entry of `basic`, and a column for each entry of `tight`."""


def new_lp(table: MenuTable, relations: Relations) -> Lp:
    """Return room for any node. Memory that a node does not use is never touched."""
    items = len(table.ceiling)
    followers = len(table.demand)
    options = len(table.cost)
    rows = _ROWS_PER_ITEM * items + _ROWS_PER_FOLLOWER * followers + len(relations.item)
    first_share = table.first_option + (items + followers + rows)
    extra = min(items, _EXTRA_CUTS_ON_LONGEST_MENU) * np.diff(first_share).max()
    extra += len(relations.item) * np.diff(first_share).min()
    follower, option, place = np.empty((3, first_share[-1]), np.int64)
    upper, value, reduced, side = np.empty((4, first_share[-1]))
    size, other, first_coefficient, idle, basic, tight = np.empty((6, rows), np.int64)
    lp = Lp(
        used=np.zeros(3, np.int64),
        first_share=first_share,
        floor=np.empty(items),
        follower=follower,
        option=option,
        upper=upper,
        value=value,
        reduced=reduced,
        side=side,
        place=place,
        payment_sign=np.empty(rows),
        size=size,
        items=np.empty((rows, items), np.int32),
        times=np.empty(rows),
        other=other,
        first_coefficient=first_coefficient,
        idle=idle,
        coefficient=np.empty(_COEFFICIENTS_PER_OPTION * options + extra),
        basic=basic,
        tight=tight,
        inverse=np.empty((rows, rows)),
    )
    return pack(lp)


def root_lp(table: MenuTable, relations: Relations, possible: Flags) -> Lp:
    """Return the program with the `possible` options and no cut. It needs a restart for a basis."""
    lp = new_lp(table, relations)
    followers = len(table.demand)
    options = len(table.cost)
    payments = first_payment(lp)
    slacks = first_slack(lp)
    shares = lp.first_share[0]

    # The columns. Each follower owns a payment, the slack of its convexity row, and its shares.
    lp.follower[payments : slacks + followers] = np.tile(np.arange(followers), 2)
    lp.follower[shares:] = owners_of(table.first_option)
    lp.option[shares:] = np.arange(options)
    lp.floor[:] = table.floor
    lp.upper[:payments] = table.ceiling
    # With a tick to spare, a payment is stopped by a cut, which unlike this bound is on the grid.
    lp.upper[payments:slacks] = outside_costs(table) + table.tick
    lp.upper[slacks:shares] = np.inf
    lp.upper[shares:] = np.where(possible, np.inf, 0.0)

    # The convexity rows.
    lp.used[ROWS] = followers
    lp.used[COEFFICIENTS] = options
    lp.payment_sign[:] = lp.size[:] = lp.times[:] = lp.other[:] = lp.idle[:] = 0
    lp.first_coefficient[:followers] = table.first_option[:-1]
    lp.coefficient[:options] = 1.0

    # The relations, which borrow the follower with the shortest menu.
    lengths = np.diff(table.first_option)
    for item, other, times, plus in zip(*relations, strict=True):
        row = append_row(lp, 0.0, lengths.min(), 0)
        lp.follower[slacks + row] = lengths.argmin()
        lp.size[row] = 1
        lp.items[row, 0] = item
        lp.times[row] = times
        lp.other[row] = other
        lp.coefficient[lp.first_coefficient[row] : lp.used[COEFFICIENTS]] = -plus
    return lp


@subroutine
def first_payment(lp: Lp) -> int:
    """Return the variable of the first payment, which is the number of items."""
    items: int = lp.items.shape[1]
    return items


@subroutine
def first_slack(lp: Lp) -> int:
    """Return the variable of the slack of row 0."""
    return first_payment(lp) + len(lp.first_share) - 1


@subroutine
def lower_bound(lp: Lp, variable: int) -> float:
    """Return a variable's lower bound."""
    if variable < first_payment(lp):
        return float(lp.floor[variable])
    return 0.0


@subroutine
def price_sign(payment_sign: float) -> float:
    """Return the coefficient of the prices in a row that has this coefficient of the payment."""
    return -1.0 if payment_sign > 0 else 1.0


@subroutine
def rule_out(lp: Lp, share: int) -> None:
    """Fix a share at 0. If it is basic, it stays until the simplex method has driven it there."""
    lp.upper[share] = lp.side[share] = 0.0


@kernel
def inherit(parent: Lp, child: Lp, old_index: Ints, new_row: Ints) -> None:
    """Copy a program and its basis, without its idle cuts and the options that it has ruled out.

    Args:
        parent: The program to copy.
        child: Room from `new_lp`, which is overwritten.
        old_index: Working memory by variable, for where a share was among its follower's shares.
        new_row: Working memory by row, for where the row went.
    """
    slacks = first_slack(parent)
    followers = len(parent.first_share) - 1

    # The prices, the payments, and the shares that are allowed or still basic.
    copy_into(parent.floor, child.floor)
    for variable in range(slacks):
        _copy_variable(parent, variable, child, variable)
    share = parent.first_share[0]
    for follower in range(followers):
        for index, old in enumerate(span(parent.first_share, follower)):
            if parent.upper[old] > 0 or parent.place[old] >= 0:
                _copy_variable(parent, old, child, share)
                old_index[share] = index
                share += 1
        child.first_share[follower + 1] = share

    # The rows, with their slacks.
    child.used[ROWS] = child.used[COEFFICIENTS] = 0
    for row in range(parent.used[ROWS]):
        idle = 0
        # A pivot that was broken off can leave a slack in the basis, whose row must then stay.
        is_loose = parent.side[slacks + row] == 0 and parent.place[slacks + row] < 0
        is_cut = row >= followers and parent.times[row] == 0
        if is_cut and is_loose:
            idle = parent.idle[row] + 1
        if idle <= _LONGEST_IDLE:
            new_row[row] = _copy_row(parent, row, child, old_index, idle)

    # The basis. Only loose rows and nonbasic shares were dropped, so the inverse is the same.
    tight = child.used[TIGHT] = parent.used[TIGHT]
    for place in range(tight):
        child.tight[place] = new_row[parent.tight[place]]
        copy_into(parent.inverse[place, :tight], child.inverse[place])


@subroutine
def _copy_variable(parent: Lp, old: int, child: Lp, new: int) -> None:
    child.follower[new] = parent.follower[old]
    child.option[new] = parent.option[old]
    child.upper[new] = parent.upper[old]
    child.value[new] = parent.value[old]
    child.reduced[new] = parent.reduced[old]
    child.side[new] = parent.side[old]
    place = child.place[new] = parent.place[old]
    if place >= 0:
        child.basic[place] = new


@subroutine
def _copy_row(parent: Lp, old: int, child: Lp, old_index: Ints, idle: int) -> int:
    """Append a row to the child, with the coefficients of the shares it kept. Return its number."""
    slacks = first_slack(parent)
    follower = parent.follower[slacks + old]
    kept = old_index[child.first_share[follower] : child.first_share[follower + 1]]
    new = append_row(child, parent.payment_sign[old], len(kept), idle)
    _copy_variable(parent, slacks + old, child, slacks + new)
    size = child.size[new] = parent.size[old]
    copy_into(parent.items[old, :size], child.items[new])
    child.times[new] = parent.times[old]
    child.other[new] = parent.other[old]
    source = parent.coefficient[parent.first_coefficient[old] :]
    target = child.coefficient[child.first_coefficient[new] :]
    for index in range(len(kept)):
        target[index] = source[np.uint64(kept[index])]  # Unsigned: numba then checks no sign.
    return new


@subroutine
def append_row(lp: Lp, payment_sign: float, shares: int, idle: int) -> int:
    """Claim the next row and return it. The caller sets its items, coefficients and slack."""
    row: int = lp.used[ROWS]
    lp.payment_sign[row] = payment_sign
    lp.times[row] = 0.0
    lp.first_coefficient[row] = lp.used[COEFFICIENTS]
    lp.idle[row] = idle
    lp.used[ROWS] += 1
    lp.used[COEFFICIENTS] += shares
    return row
