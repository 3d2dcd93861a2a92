"""Find the best prices at which a knapsack buyer takes a given set of priced goods.

The other priced goods are not offered. The set leaves some *room* for the rivals' goods. If the
buyer gave up a part of the set that weighs w, it could pack more of those, and so win their
*forgone* value g(w). So every part U must leave it that much surplus:

    price(U) <= value(U) - g(weight(U)).

The LP maximises the sum of the prices under these rows. It starts with the rows of single goods,
and adds broken ones as it finds them: first among pairs, and then by a dynamic program over the
weight of U. Light parts are tried first, since they are quicker to search and more often broken.
"""

from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats, Ints
from stackelberg.kernels import SmallLP, kernel, reset_lp, small_lp, solve_lp, subroutine

_ROWS_PER_GOOD = 100
"""The room for rows. An LP that fills it ends there, with a bound that is true but not met."""

_FIRST_REACH = 2
"""The first parts to be searched weigh up to this many times the heaviest good."""

_REACH_GROWTH = 2
"""The factor by which that limit grows, once no such part is broken."""


class Pricer(NamedTuple):
    """The goods of one set, with room for its LP.

    Attributes:
        weights: The weight of each good of the set. The caller fills this.
        values: Likewise its value.
        lp: After `best_revenue`, its point has the goods' prices.
        tolerance: How far a row may be broken, in money.
        bounds: The LP's gains, lower bounds and upper bounds.
        rows: The LP's rows so far.
        limits: The most that the prices in each row may add up to.
        least_surplus: By count and weight, the least surplus of a part of that weight among that
            many of the first goods.
    """

    weights: Ints
    values: Floats
    lp: SmallLP
    tolerance: float
    bounds: Floats
    rows: Floats
    limits: Floats
    least_surplus: Floats


def new_pricer(goods: int, capacity: int, tolerance: float) -> Pricer:
    """Make room for sets of up to this many goods, which weigh up to `capacity` together."""
    bounds = np.zeros((3, goods))
    bounds[0] = 1.0
    return Pricer(
        weights=np.zeros(goods, np.int64),
        values=np.zeros(goods),
        lp=small_lp(goods),
        tolerance=tolerance,
        bounds=bounds,
        rows=np.zeros((_ROWS_PER_GOOD * goods, goods)),
        limits=np.zeros(_ROWS_PER_GOOD * goods),
        least_surplus=np.zeros((goods + 1, capacity + 1)),
    )


@kernel
def best_revenue(pricer: Pricer, size: int, forgone: Floats, cutoff: float, exact: bool) -> float:
    """Return the most that a set can earn, or any upper bound on it that is at most `cutoff`.

    Args:
        pricer: It holds the set.
        size: The number of goods in the set.
        forgone: The function g, by weight.
        cutoff: A revenue that is of no interest.
        exact: If false, only the rows of pairs are added, which gives a quick upper bound.
    """
    weight = 0
    reach = 1
    for good in range(size):
        pricer.bounds[2, good] = pricer.values[good] - forgone[pricer.weights[good]]
        weight += pricer.weights[good]
        reach = max(reach, _FIRST_REACH * pricer.weights[good])
    reset_lp(pricer.lp, pricer.bounds[0, :size], pricer.bounds[1, :size], pricer.bounds[2, :size])

    rows = 0
    while True:
        revenue = solve_lp(pricer.lp, pricer.rows, pricer.limits[:rows], cutoff, pricer.tolerance)
        if revenue <= cutoff or rows == len(pricer.limits):
            return revenue
        if not _find_pair(pricer, size, forgone, rows):
            if not exact:
                return revenue
            while not _find_part(pricer, size, forgone[: min(reach, weight) + 1], rows):
                if reach >= weight:
                    return revenue
                reach *= _REACH_GROWTH
        rows += 1


@subroutine
def _find_pair(pricer: Pricer, size: int, forgone: Floats, row: int) -> bool:
    """Write the most broken row of two goods into `row`, and say whether there is one."""
    most = pricer.tolerance
    first = -1
    second = -1
    for one in range(size):
        own_surplus = pricer.values[one] - pricer.lp.point[one]
        for other in range(one):
            surplus = own_surplus + pricer.values[other] - pricer.lp.point[other]
            lack = forgone[pricer.weights[one] + pricer.weights[other]] - surplus
            if lack > most:
                most = lack
                first = one
                second = other
    if first < 0:
        return False
    for good in range(size):
        pricer.rows[row, good] = good in (first, second)
    value = pricer.values[first] + pricer.values[second]
    pricer.limits[row] = value - forgone[pricer.weights[first] + pricer.weights[second]]
    return True


@subroutine
def _find_part(pricer: Pricer, size: int, forgone: Floats, row: int) -> bool:
    """Do as `_find_pair` for parts of any size, whose weights are within `forgone`."""
    table = pricer.least_surplus
    end = len(forgone)
    for weight in range(end):
        table[0, weight] = np.inf
    table[0, 0] = 0.0
    for good in range(size):
        own_weight = min(end, pricer.weights[good])
        surplus = pricer.values[good] - pricer.lp.point[good]
        before = table[good]
        after = table[good + 1]
        for weight in range(own_weight):
            after[weight] = before[weight]
        without = before[own_weight:end]
        either = after[own_weight:end]
        for rest in range(end - own_weight):
            either[rest] = min(without[rest], before[rest] + surplus)

    most = pricer.tolerance
    broken = -1
    for weight in range(end):
        if forgone[weight] - table[size, weight] > most:
            most = forgone[weight] - table[size, weight]
            broken = weight
    if broken < 0:
        return False
    pricer.limits[row] = -forgone[broken]
    for good in range(size - 1, -1, -1):
        is_in_part = table[good + 1, broken] < table[good, broken]
        pricer.rows[row, good] = is_in_part
        if is_in_part:
            pricer.limits[row] += pricer.values[good]
            broken -= pricer.weights[good]
    return True
