"""List the options of a tiny knapsack, cover, stable set or integer program, in exact arithmetic.

Each function tries every solution. It reads the follower's public fields, and calls no method.
"""

import math
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, product

from stackelberg_combinatorial import IntegerProgram, Knapsack, SetCover, StableSet

# Weights may pass the capacity by this share, so that 0.1 and 0.2 fit into 0.3.
_ALLOWANCE = Fraction(1, 10**12)


@lru_cache(maxsize=16)
def options(follower):
    """The least cost, as a fraction, of each set of items that the follower can take."""
    cheapest = {}
    for cost, items in LISTERS[type(follower)](follower):
        cheapest[frozenset(items)] = min(cost, cheapest.get(frozenset(items), math.inf))
    return cheapest


def _selections(follower, amounts, sign, is_feasible):
    for size in range(len(amounts) + 1):
        for chosen in map(set, combinations(amounts, size)):
            if is_feasible(chosen):
                yield sign * sum(Fraction(amounts[x]) for x in chosen), chosen & {*follower.priced}


def _packings(buyer):
    room = Fraction(buyer.capacity) * (1 + _ALLOWANCE)

    def fits(goods):
        return sum(Fraction(buyer.weights[good]) for good in goods) <= room

    return _selections(buyer, buyer.values, -1, fits)


def _covers(buyer):
    needed = set().union(*buyer.sets.values()) if buyer.elements is None else set(buyer.elements)

    def covers(names):
        return needed <= set().union(*(buyer.sets[name] for name in names))

    return _selections(buyer, buyer.costs, 1, covers)


def _stable_sets(buyer):
    def is_stable(vertices):
        return not any(vertices >= set(edge) for edge in buyer.edges)

    return _selections(buyer, buyer.values, -1, is_stable)


def _solutions(program):
    """All bounds are finite. Only the last variable may be continuous; it is best at an end."""
    sign = -1 if program.maximise else 1
    costs = [sign * Fraction(cost) for cost in program.objective]
    *others, _ = zip(program.lower, program.upper, strict=True)
    for point in product(*(range(int(least), int(most) + 1) for least, most in others)):
        for last in _ends(program, point):
            values = (*point, last)
            cost = sum(x * y for x, y in zip(costs, values, strict=True))
            taken = [name for name, value in zip(program.names, values, strict=True) if value]
            items = [program.priced[name] for name in taken if name in program.priced]
            yield cost + sign * Fraction(program.constant), items


def _ends(program, point):
    """The least and the most of the last variable, given all others; or nothing if it has none."""
    least = Fraction(program.lower[-1])
    most = Fraction(program.upper[-1])
    for row, lower, upper in zip(program.matrix, program.row_lower, program.row_upper, strict=True):
        entries = dict(zip(row.columns, map(Fraction, row.values), strict=True))
        rate = entries.pop(len(point), 0)
        rest = sum(value * point[column] for column, value in entries.items())
        for sign, limit in (1, upper), (-1, lower):
            if limit is None:
                continue
            room = Fraction(limit) - rest
            if sign * rate > 0:
                most = min(most, room / rate)
            elif rate:
                least = max(least, room / rate)
            elif sign * room < 0:
                return []
    if program.types[-1] != "continuous":
        least = math.ceil(least)
        most = math.floor(most)
    return [least, most] if least <= most else []


LISTERS = {
    Knapsack: _packings,
    SetCover: _covers,
    StableSet: _stable_sets,
    IntegerProgram: _solutions,
}
