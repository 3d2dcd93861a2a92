"""Linear and integer programs of up to four variables, in exact integer arithmetic.

A program is `gain`, a tuple of integers that are not negative, and `rows`, a dict that maps a tuple
of coefficients to the integer that their sum may not exceed. It needs a row that bounds each
variable from above, since the dual simplex method starts from those.
"""

import math
from fractions import Fraction
from functools import cache
from operator import mul

# Hadamard's largest determinants for matrices with entries from -1 to 1, by size.
_LARGEST_DETERMINANT = {1: 1, 2: 2, 3: 4, 4: 16}


def unit(size, position, sign=1):
    """The row that bounds one variable from above, or with a sign of -1 from below."""
    return tuple(sign * (at == position) for at in range(size))


def tightened(rows, more):
    """The rows with further pairs of a row and its limit."""
    rows = dict(rows)
    for row, limit in more:
        rows[row] = min(limit, rows.get(row, limit))
    return rows


def maximise(gain, rows):
    """Return the optimum and its point, or None. This is the dual simplex with Bland's rule."""
    size = len(gain)
    basis = [unit(size, at) for at in range(size)]
    order = sorted(rows)
    while True:
        inverse, columns, divisor = _inverse(tuple(basis))
        limits = [rows[row] for row in basis]
        point = [_dot(line, limits) for line in inverse]
        broken = next((row for row in order if _dot(row, point) > rows[row] * divisor), None)
        if broken is None:
            return Fraction(_dot(gain, point), divisor), [Fraction(x, divisor) for x in point]
        ratios = [
            (Fraction(_dot(gain, column), rate), basis[at], at)
            for at, column in enumerate(columns)
            if (rate := _dot(broken, column)) > 0
        ]
        if not ratios:
            return None
        basis[min(ratios)[2]] = broken


def maximise_whole(gain, rows):
    """Return the optimum over whole numbers and its point, or None, by branch-and-bound.

    If there is an optimum, one lies within the size times the largest determinant of the LP's:
    Cook, Gerards, Schrijver and Tardos, "Sensitivity Theorems in Integer Linear Programming".
    """
    relaxed = maximise(gain, rows)
    if relaxed is None:
        return None
    size = len(gain)
    heights = sorted(max(map(abs, row)) for row in rows)
    reach = size * _LARGEST_DETERMINANT[size] * math.prod(heights[-size:])
    for at, value in enumerate(relaxed[1]):
        above = unit(size, at), math.floor(value) + reach
        below = unit(size, at, -1), reach - math.ceil(value)
        rows = tightened(rows, [above, below])
    best = None
    waiting = [(rows, relaxed)]
    while waiting:
        rows, (value, point) = waiting.pop()
        if best is not None and value < best[0] + math.gcd(*gain, 0 if any(gain) else 1):
            continue
        at = next((at for at, x in enumerate(point) if x.denominator > 1), None)
        if at is None:
            best = value, point
            continue
        for cut in (unit(size, at, -1), -math.ceil(point[at])), (unit(size, at), point[at] // 1):
            child = tightened(rows, [cut])
            if solved := maximise(gain, child):
                waiting.append((child, solved))
    return best


def _dot(one, other):
    return sum(map(mul, one, other))


@cache
def _inverse(matrix):
    """The inverse as rows and as columns of integers, and their positive common divisor."""
    size = len(matrix)
    table = [[*map(Fraction, row), *unit(size, at)] for at, row in enumerate(matrix)]
    for at in range(size):
        found = next(other for other in range(at, size) if table[other][at])
        table[at], table[found] = table[found], table[at]
        table[at] = [x / table[at][at] for x in table[at]]
        for other in set(range(size)) - {at}:
            factor = table[other][at]
            table[other] = [x - factor * y for x, y in zip(table[other], table[at], strict=True)]
    divisor = math.lcm(*(x.denominator for line in table for x in line))
    inverse = [[int(x * divisor) for x in line[size:]] for line in table]
    return inverse, list(zip(*inverse, strict=True)), divisor
