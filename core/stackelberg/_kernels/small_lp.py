"""A dense dual simplex for LPs of few columns, whose rows turn up one at a time.

It maximises `gains @ x` over `lower <= x <= upper` and `rows @ x <= limits`, with positive gains.
That is the LP for the best prices at which followers keep their choices. A search solves very many
of those, and drops most after a few pivots, so a general solver would spend its time on setting up.

The basis is a vertex: as many tight rows or bounds as there are columns. It starts at the upper
bounds. Each pivot makes a broken row tight, and lets go of the one that keeps the duals from going
negative. So the objective only falls, and is an upper bound after every pivot. A pivot takes time
in the square of the columns.
"""

from typing import NamedTuple

import numpy as np

from stackelberg._kernels.compilation import kernel, subroutine
from stackelberg.arrays import Floats, Ints

_LEAST_PIVOT = 1e-9
"""A smaller pivot is taken for zero. Rows are meant to have coefficients of about 1."""

_PERTURBATION = 1e-11
"""The gains are raised by distinct shares below this, so that equal ratios cannot cause a cycle."""

_GOLDEN = 0.6180339887498949
"""The fractional parts of its multiples are those distinct shares."""

_PIVOTS_PER_COLUMN = 200
"""One call gives up after this many pivots for each column, far more than it was seen to need."""

_CLEAR_EXCESS = 1_000
"""A row proves the LP infeasible only if it is broken by this many times the tolerance."""


class SmallLP(NamedTuple):
    """The state of such an LP, for `reset_lp` and `solve_lp`. `small_lp` makes one.

    Attributes:
        point: The value of each column at the present vertex. Entries past the columns are unused.
        columns: One entry, the number of columns in use.
        vectors: The gains, the bounds, the duals and scratch space.
        edges: For each tight row, the step that raises it by 1 and keeps the others tight.
    """

    point: Floats
    columns: Ints
    vectors: Floats
    edges: Floats


# The rows of `SmallLP.vectors`. A call of a kernel is the slower the more arrays it is passed.
_GAINS = 0
_LOWER = 1
_UPPER = 2
_DUALS = 3
_RATES = 4


def small_lp(most_columns: int) -> SmallLP:
    """Make room for LPs of up to `most_columns` columns. One thread at a time may use it."""
    return SmallLP(
        point=np.zeros(most_columns),
        columns=np.zeros(1, np.int64),
        vectors=np.zeros((_RATES + 1, most_columns)),
        edges=np.zeros((most_columns, most_columns)),
    )


@kernel
def reset_lp(lp: SmallLP, gains: Floats, lower: Floats, upper: Floats) -> None:
    """Begin an LP with no rows, whose best point is at the upper bounds.

    Args:
        lp: Its room.
        gains: Each column's coefficient in the objective, above zero.
        lower: Each column's lower bound.
        upper: Each column's upper bound, which is finite.
    """
    columns = len(gains)
    lp.columns[0] = columns
    for column in range(columns):
        lp.point[column] = upper[column]
        lp.vectors[_GAINS, column] = gains[column]
        lp.vectors[_LOWER, column] = lower[column]
        lp.vectors[_UPPER, column] = upper[column]
        perturbed = 1 + _PERTURBATION * ((column + 1) * _GOLDEN % 1)
        lp.vectors[_DUALS, column] = gains[column] * perturbed
        for other in range(columns):
            lp.edges[column, other] = 0.0
        lp.edges[column, column] = 1.0


@kernel
def solve_lp(lp: SmallLP, rows: Floats, limits: Floats, cutoff: float, tolerance: float) -> float:
    """Move `lp.point` to the best one that keeps some rows, by the dual simplex method.

    It goes on from the last vertex, so pass the rows of the last call again, with the new ones.

    Args:
        lp: An LP that has been reset.
        rows: A matrix with the coefficients of each row. Entries past the columns are unused.
        limits: The most that each row may come to.
        cutoff: Return as soon as the objective is no more than this.
        tolerance: How far a row or a bound may be broken.

    Returns:
        An upper bound on the optimum, which is minus infinity if the rows cannot be kept. One above
        `cutoff` is the optimum, unless rounding errors have left some row broken.
    """
    columns = lp.columns[0]
    for _ in range(_PIVOTS_PER_COLUMN * (columns + 1)):
        if _objective(lp) <= cutoff:
            break
        excess = _take_broken_bound(lp, tolerance)
        if excess == 0:
            excess = _take_broken_row(lp, rows, limits, tolerance)
        if excess == 0:
            break
        leaving = _ratio_test(lp)
        if leaving < 0:
            if excess > _CLEAR_EXCESS * tolerance:
                return -np.inf
            break
        _pivot(lp, leaving, excess)
    return _objective(lp)


@subroutine
def _objective(lp: SmallLP) -> float:
    total = 0.0
    for column in range(lp.columns[0]):
        total += lp.vectors[_GAINS, column] * lp.point[column]
    return total


@subroutine
def _take_broken_bound(lp: SmallLP, tolerance: float) -> float:
    """Return the excess over the most broken bound, or 0. Note its rate along each edge."""
    most = tolerance
    broken = -1
    sign = 1.0
    for column in range(lp.columns[0]):
        above = lp.point[column] - lp.vectors[_UPPER, column]
        below = lp.vectors[_LOWER, column] - lp.point[column]
        if max(above, below) > most:
            most = max(above, below)
            broken = column
            sign = 1.0 if above > below else -1.0
    if broken < 0:
        return 0.0
    for edge in range(lp.columns[0]):
        lp.vectors[_RATES, edge] = sign * lp.edges[edge, broken]
    return most


@subroutine
def _take_broken_row(lp: SmallLP, rows: Floats, limits: Floats, tolerance: float) -> float:
    """Return the excess over the most broken row, or 0. Note its rate along each edge."""
    columns = lp.columns[0]
    most = tolerance
    broken = -1
    for row in range(len(limits)):
        excess = -limits[row]
        for column in range(columns):
            excess += rows[row, column] * lp.point[column]
        if excess > most:
            most = excess
            broken = row
    if broken < 0:
        return 0.0
    for edge in range(columns):
        lp.vectors[_RATES, edge] = 0.0
    for column in range(columns):
        if rows[broken, column] != 0:
            for edge in range(columns):
                lp.vectors[_RATES, edge] += rows[broken, column] * lp.edges[edge, column]
    return most


@subroutine
def _ratio_test(lp: SmallLP) -> int:
    """Return the edge along which the broken row is mended at the least loss, or -1 if none is."""
    leaving = -1
    least = np.inf
    for edge in range(lp.columns[0]):
        rate = lp.vectors[_RATES, edge]
        if rate > _LEAST_PIVOT and lp.vectors[_DUALS, edge] < least * rate:
            least = lp.vectors[_DUALS, edge] / rate
            leaving = edge
    return leaving


@subroutine
def _pivot(lp: SmallLP, leaving: int, excess: float) -> None:
    """Step back along an edge until the broken row is tight, and put that row in the basis."""
    columns = lp.columns[0]
    pivot = lp.vectors[_RATES, leaving]
    dual = lp.vectors[_DUALS, leaving] / pivot
    for column in range(columns):
        lp.edges[leaving, column] /= pivot
        lp.point[column] -= excess * lp.edges[leaving, column]
    for edge in range(columns):
        rate = lp.vectors[_RATES, edge]
        if edge != leaving and rate != 0:
            lp.vectors[_DUALS, edge] = max(0.0, lp.vectors[_DUALS, edge] - dual * rate)
            for column in range(columns):
                lp.edges[edge, column] -= rate * lp.edges[leaving, column]
    lp.vectors[_DUALS, leaving] = dual
