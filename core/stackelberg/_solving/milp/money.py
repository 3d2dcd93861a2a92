"""Restate a leader's MILP in the game's money, as far as the solvers' tolerances allow.

The model keeps its own well-scaled columns and rows. Each item gets one more column for its price
in money, tied to the model's column by an equation.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stackelberg._lp.interface import Program
from stackelberg._solving.milp.proof import Exportable
from stackelberg.arrays import Floats, Ints

# Both ranges come from solving 58 games with CBC, GLPK, Gurobi, HiGHS and SCIP at each power of
# ten. Each end lies at least a factor of about ten inside the first wrong answer.
_PRICE_FACTORS = (1e-5, 1e5)
"""For the factor between the two columns of a price, by which a presolver may rescale rows."""

_LARGEST_GAINS = (1e-3, 1e12)
"""For the largest coefficient of the objective. Solvers compare objectives in absolute terms."""


class InMoney(NamedTuple):
    """A program that maximises revenue, and the money in one unit of its prices and objective."""

    program: Program
    prices: Ints
    """The new columns, in the order of the formulation's items."""
    price_unit: float
    revenue_unit: float


def in_money(formulation: Exportable, costs: Sequence[float]) -> InMoney:
    """Add the columns of prices in money, and make the objective the revenue.

    The model's own columns are markups over `costs`, which has one entry for each of its items.
    """
    program = formulation.model.program()
    _, scaled_prices, money = formulation.prices
    # `bound` is linear, so its values at 0 and 1 give its constant and its slope.
    constant = formulation.bound(0.0)
    gain = program.gain * (formulation.bound(1.0) - constant)
    price_unit = _unit(money, *_PRICE_FACTORS)
    revenue_unit = _unit(float(np.abs(gain).max()), *_LARGEST_GAINS)

    prices = len(gain) + np.arange(len(scaled_prices))
    program = program._replace(gain=gain / revenue_unit)
    program = _with_multiples(
        program, scaled_prices, money / price_unit, np.array(costs) / price_unit
    )
    if constant:
        # Readers disagree on how to write a constant, so it is the gain of a column fixed at 1.
        program = _with_columns(program, np.array([constant / revenue_unit]), 1.0, 1.0)
    return InMoney(program, prices, price_unit, revenue_unit)


def _unit(size: float, least: float, most: float) -> float:
    """Return 1 if `size` is within the range, and otherwise the power of ten just below it."""
    if size == 0 or least <= size <= most:
        return 1.0
    return float(f"1e{math.floor(math.log10(size))}")


def _with_multiples(program: Program, columns: Ints, factor: float, plus: Floats) -> Program:
    """Append a free column that equals `factor` times each of `columns`, and its `plus`."""
    from scipy.sparse import eye_array, vstack  # It is slow to load, and only an export needs it.

    zeros = np.zeros(len(columns))
    wider = _with_columns(program, zeros, -math.inf, math.inf)
    identity = eye_array(len(wider.gain), format="csr")
    equations = identity[len(program.gain) :] - factor * identity[columns]
    return wider._replace(
        matrix=vstack([wider.matrix, equations], format="csr"),
        row_lower=np.append(program.row_lower, plus),
        row_upper=np.append(program.row_upper, plus),
    )


def _with_columns(program: Program, gain: Floats, lower: float, upper: float) -> Program:
    """Append continuous columns that are in no row."""
    count = len(gain)
    matrix = program.matrix.copy()
    matrix.resize(len(program.row_lower), len(program.gain) + count)
    return program._replace(
        gain=np.append(program.gain, gain),
        lower=np.append(program.lower, np.full(count, lower)),
        upper=np.append(program.upper, np.full(count, upper)),
        integer=np.append(program.integer, np.zeros(count, bool)),
        matrix=matrix,
    )
