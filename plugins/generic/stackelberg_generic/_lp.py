"""The linear program at one node of the branch-and-cut, with its basis.

The variables are, in this order: a price per item, a payment per follower, a slack per row, and a
share per option. Row `f` says that the shares of follower `f` add up to 1. Every other row is a
cut for one follower, and reads

    pay * payment + price_sign * (the prices of its members) + coefficients @ shares <= 0.

Only tight rows are part of the basis, which keeps its dense inverse small.
"""

import attrs
import numpy as np
from numpy.typing import NDArray

from stackelberg.kernels import copy_into, kernel, subroutine
from stackelberg_generic._packed import Packed
from stackelberg_generic._table import Floats, Ints, Table, owners_of

TIGHT, ROWS, COEFFICIENTS = 0, 1, 2
"""What the entries of `Lp.count` count."""

_ROWS_PER_ITEM, _ROWS_PER_FOLLOWER, _COEFFICIENTS_PER_OPTION = 3, 16, 48
_LONGEST_IDLE = 2
"""A cut is dropped once it has been loose for more generations of nodes than this."""


@attrs.frozen(slots=False, eq=False)
class Lp(Packed):
    count: Ints
    first: Ints
    """Follower `f` has the shares `first[f]` up to `first[f + 1]`."""

    # By variable. Every lower bound is 0.
    owner: Ints
    option: Ints
    upper: Floats
    """0 for the share of an option that is ruled out, and else infinite for a share."""
    value: Floats
    reduced: Floats
    side: Floats
    """1 at the lower bound, -1 at the upper, and 0 if the variable is basic or cannot move."""
    place: Ints
    """A basic variable's index in `basic`, and else -1."""

    # By row.
    pay: Floats
    size: Ints
    members: NDArray[np.int32]
    start: Ints
    """Where its entries of `coefficient` begin: one for each share of its follower."""
    idle: Ints
    coefficient: Floats

    basic: Ints
    tight: Ints
    inverse: Floats
    """It has a row for each entry of `basic`, and a column for each entry of `tight`."""


def new_lp(table: Table) -> Lp:
    """Room for any node. Memory that a node does not use is never touched."""
    items, followers, options = len(table.ceiling), len(table.weight), len(table.cost)
    rows = _ROWS_PER_ITEM * items + _ROWS_PER_FOLLOWER * followers
    variables = items + followers + rows + options
    longest = int(np.diff(table.first).max())
    owner, option, place = np.empty((3, variables), np.int64)
    upper, value, reduced, side = np.empty((4, variables))
    size, start, idle, basic, tight = np.empty((5, rows), np.int64)
    return Lp(
        count=np.zeros(3, np.int64),
        first=table.first + items + followers + rows,
        owner=owner,
        option=option,
        upper=upper,
        value=value,
        reduced=reduced,
        side=side,
        place=place,
        pay=np.empty(rows),
        size=size,
        members=np.empty((rows, items), np.int32),
        start=start,
        idle=idle,
        coefficient=np.empty(_COEFFICIENTS_PER_OPTION * options + min(items, 64) * longest),
        basic=basic,
        tight=tight,
        inverse=np.empty((rows, rows)),
    )


def root_lp(table: Table) -> Lp:
    """Every option is allowed, and there is no cut yet. It has no basis until it is restarted."""
    lp, items, followers = new_lp(table), len(table.ceiling), len(table.weight)
    shares, everyone = lp.first[0], np.arange(followers)
    lp.count[:] = 0, followers, len(table.cost)
    lp.owner[items : items + 2 * followers] = np.tile(everyone, 2)
    lp.owner[shares:] = owners_of(table.first)
    lp.option[shares:] = np.arange(len(table.cost))
    lp.upper[:] = np.inf
    lp.upper[: items + followers] = np.append(table.ceiling, table.cost[table.first[:-1]])
    lp.pay[:], lp.size[:], lp.idle[:] = 0, 0, 0
    lp.start[:followers], lp.coefficient[: len(table.cost)] = table.first[:-1], 1.0
    return lp


@subroutine
def first_payment(lp: Lp) -> int:
    return int(lp.members.shape[1])


@subroutine
def first_slack(lp: Lp) -> int:
    return int(lp.members.shape[1] + len(lp.first) - 1)


@subroutine
def price_sign(pay: float) -> float:
    return -1.0 if pay > 0 else 1.0


@subroutine
def rule_out(lp: Lp, share: int) -> None:
    """A basic share stays in the program until the simplex method has driven it to 0."""
    lp.upper[share] = lp.side[share] = 0.0


@subroutine
def _copy_variable(parent: Lp, old: int, child: Lp, new: int) -> None:
    child.owner[new], child.option[new] = parent.owner[old], parent.option[old]
    child.upper[new], child.value[new] = parent.upper[old], parent.value[old]
    child.reduced[new], child.side[new] = parent.reduced[old], parent.side[old]
    place = child.place[new] = parent.place[old]
    if place >= 0:
        child.basic[place] = new


@kernel
def inherit(parent: Lp, child: Lp, kept: Ints, renumbered: Ints) -> None:
    """Copy a program without its idle cuts and the options that it has ruled out.

    `kept` and `renumbered` are working memory, by variable and by row.
    """
    slacks, followers, share = first_slack(parent), len(parent.first) - 1, parent.first[0]
    for variable in range(slacks):
        _copy_variable(parent, variable, child, variable)
    for follower in range(followers):
        for old in range(parent.first[follower], parent.first[follower + 1]):
            if parent.upper[old] > 0 or parent.place[old] >= 0:
                _copy_variable(parent, old, child, share)
                kept[share] = old - parent.first[follower]
                share += 1
        child.first[follower + 1] = share
    rows = used = 0
    for row in range(parent.count[ROWS]):
        idle = 0 if row < followers or parent.side[slacks + row] else parent.idle[row] + 1
        if idle > _LONGEST_IDLE:
            continue
        _copy_variable(parent, slacks + row, child, slacks + rows)
        child.pay[rows], child.size[rows] = parent.pay[row], parent.size[row]
        child.start[rows], child.idle[rows], renumbered[row] = used, idle, rows
        copy_into(parent.members[row, : parent.size[row]], child.members[rows])
        follower, source = parent.owner[slacks + row], parent.coefficient[parent.start[row] :]
        own, target = (
            kept[child.first[follower] : child.first[follower + 1]],
            child.coefficient[used:],
        )
        for index in range(len(own)):
            target[index] = source[np.uint64(own[index])]
        rows, used = rows + 1, used + len(own)
    tight = parent.count[TIGHT]
    for place in range(tight):
        child.tight[place] = renumbered[parent.tight[place]]
        copy_into(parent.inverse[place, :tight], child.inverse[place])
    child.count[TIGHT], child.count[ROWS], child.count[COEFFICIENTS] = tight, rows, used
