"""Copy a follower's own constraints into the master, where its numbers are fit for a solver.

The copy only makes the proof faster, since the cost rows of `answers` alone describe a follower
exactly in the end. So a program whose numbers could mislead the solver is left out.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array

from stackelberg import Option
from stackelberg.arrays import Floats, Ints
from stackelberg.milp import Model, Program
from stackelberg_combinatorial._model.formulation import Formulation

# The sizes that a number may have in the master. The least is a hundred times the solver's
# tolerance, and a sum of numbers up to the largest is rounded far below that tolerance.
_LEAST = 1e-4
_LARGEST = 1e6


class Copy(NamedTuple):
    """A program's columns in the master. Its cost is `costs @ columns + offset`."""

    columns: Ints
    costs: Floats
    offset: float


def menu_formulation(
    options: Sequence[Option], cheapest: float, payment_limit: float
) -> Formulation:
    """Return the program of a follower who takes one of some listed options.

    It has a binary for each item, and then a share for each option. The shares need not be binary,
    since whole binaries leave only options with the same items.

    Args:
        options: The options.
        cheapest: The least of their costs.
        payment_limit: The most that the follower's cost and payment together ever lie above that.
    """
    limits: dict[str, float] = {}
    for cost, items in options:
        for item in items:
            limits[item] = max(limits.get(item, 0.0), payment_limit - (cost - cheapest))
    columns = {item: column for column, item in enumerate(limits)}
    count = len(columns)

    # Each binary equals the shares of the options with its item. The last row adds up all shares.
    entries = [(column, column, -1.0) for column in range(count)]
    for share, option in enumerate(options, count):
        entries += [(columns[item], share, 1.0) for item in option.items]
        entries.append((count, share, 1.0))
    rows, places, values = zip(*entries, strict=True)
    width = count + len(options)
    sums = np.append(np.zeros(count), 1.0)
    program = Program(
        gain=np.append(np.zeros(count), [cheapest - option.cost for option in options]),
        lower=np.zeros(width),
        upper=np.ones(width),
        integer=np.arange(width) < count,
        matrix=csr_array((values, (rows, places)), (count + 1, width)),
        row_lower=sums,
        row_upper=sums,
    )
    return Formulation(program, columns, cheapest, limits)


def copy_into(model: Model, formulation: Formulation, cheapest: float, money: float) -> Copy | None:
    """Add a follower's columns and rows to the master.

    Args:
        model: The master.
        formulation: The follower's program.
        cheapest: Its least cost, which the master counts as zero.
        money: The game's money in one unit of the master's.

    Returns:
        The copy, or None if the program is left out.
    """
    program = _with_balanced_rows(formulation.program)
    costs = -program.gain / money
    offset = (formulation.constant - cheapest) / money
    # The solver would drop a tiny cost. It is counted at its least instead, which is a relaxation.
    tiny = (costs != 0) & (np.abs(costs) < _LEAST**2)
    least_at = np.where(costs > 0, program.lower, program.upper)
    offset += float(costs[tiny] @ least_at[tiny])
    costs[tiny] = 0.0
    if not (_is_well_scaled(program) and np.abs(np.append(costs, offset)).max() <= _LARGEST):
        return None

    columns = np.empty(len(costs), np.int64)
    for integer in (True, False):
        kind = program.integer == integer
        columns[kind] = model.add_columns(
            program.upper[kind], lower=program.lower[kind], integer=integer
        )
    matrix = program.matrix.tocoo()
    entries = (matrix.row, columns[matrix.col], matrix.data)
    model.add_rows(matrix.shape[0], [entries], lower=program.row_lower, upper=program.row_upper)
    return Copy(columns, costs, offset)


def _with_balanced_rows(program: Program) -> Program:
    """Scale each row by a power of two, so that 1 lies midway between its extreme coefficients."""
    matrix = program.matrix.tocoo()
    present = matrix.data != 0
    rows = matrix.row[present]
    exponents = np.log2(np.abs(matrix.data[present]))
    largest = np.zeros(matrix.shape[0])
    largest[rows] = exponents
    least = largest.copy()
    np.maximum.at(largest, rows, exponents)
    np.minimum.at(least, rows, exponents)
    factors = np.exp2(-np.round((largest + least) / 2))
    return program._replace(
        matrix=diags_array(factors) @ program.matrix,
        row_lower=program.row_lower * factors,
        row_upper=program.row_upper * factors,
    )


def _is_well_scaled(program: Program) -> bool:
    """Say whether all coefficients, limits and ranges of columns are of a size to be trusted."""
    sizes = np.abs(np.append(program.matrix.data, program.upper - program.lower))
    limits = np.concatenate([program.lower, program.upper, program.row_lower, program.row_upper])
    finite = np.abs(limits[np.isfinite(limits)])
    return bool((sizes[sizes > 0] >= _LEAST).all() and (finite <= _LARGEST).all())
