"""Directions that keep ties: the edges of the simplex method, held sparse.

Good prices leave many followers on ties, and moving one price alone breaks several of them. So the
search keeps as many directions as there are items. When a move ends on a tie, a multiple of its
direction is added to every other, so that they keep that tie. Each direction then gives up one tie
and keeps the rest. One that would grow too wide is left as it was, which only makes it less useful.
"""

import attrs
import numpy as np

from stackelberg.kernels import subroutine
from stackelberg_generic._line import Direction
from stackelberg_generic._packed import Packed
from stackelberg_generic._table import Floats, Ints, Table

_WIDTH = 24
"""The most items that a direction moves."""

_ZERO = 1e-7
_LARGEST_FACTOR = 16.0


@attrs.frozen(slots=False, eq=False)
class Basis(Packed):
    """Direction `d` has `size[d]` cells from `d * _WIDTH` on. Each item links its cells in a ring.

    The ring of item `i` starts at a cell of its own, `len(item) + i`.
    """

    size: Ints
    item: Ints
    rate: Floats
    after: Ints
    before: Ints
    drift: Floats
    """For each direction, how fast it leaves the new tie. Zero between pivots."""
    drifting: Ints
    sum: Floats
    """A direction under construction, by item. Zero between pivots."""
    summed: Ints


def new_basis(items: int) -> Basis:
    """It is empty until `reset`."""
    cells = items * _WIDTH
    return Basis(
        np.empty(items, np.int64),
        np.empty(cells, np.int64),
        np.empty(cells),
        np.empty(cells + items, np.int64),
        np.empty(cells + items, np.int64),
        np.zeros(items),
        np.empty(2 * cells, np.int64),
        np.zeros(items),
        np.empty(2 * _WIDTH, np.int64),
    )


@subroutine
def reset(basis: Basis) -> None:
    """Let each direction move one item."""
    for item in range(len(basis.size)):
        ring = len(basis.item) + item
        basis.after[ring] = basis.before[ring] = ring
        basis.size[item] = 0
        _append(basis, item, item, 1.0)


@subroutine
def direction_of(basis: Basis, index: int) -> Direction:
    first = index * _WIDTH
    last = first + basis.size[index]
    return Direction(basis.item[first:last], basis.rate[first:last])


@subroutine
def pivot(table: Table, basis: Basis, taken: int, one: int, other: int) -> int:
    """Make all directions but `taken` keep the options `one` and `other` tied. Return the work.

    If `one` is -1, then `other` is an item, and they keep its price.
    """
    if one < 0:
        drifting = _add_drift(basis, other, 1.0, 0)
    else:
        drifting = 0
        for entry in range(table.start[one], table.start[one + 1]):
            drifting = _add_drift(basis, table.item[entry], 1.0, drifting)
        for entry in range(table.start[other], table.start[other + 1]):
            drifting = _add_drift(basis, table.item[entry], -1.0, drifting)
    own, work = basis.drift[taken], drifting
    for index in range(drifting):
        direction = basis.drifting[index]
        factor, basis.drift[direction] = -basis.drift[direction] / own, 0.0
        if direction != taken and 1 / _LARGEST_FACTOR < abs(factor) < _LARGEST_FACTOR:
            work += _combine(basis, direction, taken, factor)
    return work


@subroutine
def _add_drift(basis: Basis, item: int, sign: float, drifting: int) -> int:
    """List each direction that moves `item`, perhaps again, and return the list's new length."""
    cell = basis.after[len(basis.item) + item]
    while cell < len(basis.item):
        basis.drift[cell // _WIDTH] += sign * basis.rate[cell]
        basis.drifting[drifting] = cell // _WIDTH
        drifting += 1
        cell = basis.after[cell]
    return drifting


@subroutine
def _combine(basis: Basis, target: int, source: int, factor: float) -> int:
    """Add `factor` times `source` to `target`, scaled to a top rate of 1, if the sum fits."""
    summed = _add_to_sum(basis, source, factor, _add_to_sum(basis, target, 1.0, 0))
    size, top = 0, 0.0
    for index in range(summed):
        rate = abs(basis.sum[basis.summed[index]])
        size, top = size + (rate > _ZERO), max(top, rate)
    fits = 0 < size <= _WIDTH
    if fits:
        for cell in range(target * _WIDTH, target * _WIDTH + basis.size[target]):
            basis.after[basis.before[cell]] = basis.after[cell]
            basis.before[basis.after[cell]] = basis.before[cell]
        basis.size[target] = 0
    for index in range(summed):
        item = basis.summed[index]
        if fits and abs(basis.sum[item]) > _ZERO:
            _append(basis, target, item, basis.sum[item] / top)
        basis.sum[item] = 0.0
    return 2 * summed


@subroutine
def _add_to_sum(basis: Basis, direction: int, factor: float, summed: int) -> int:
    for cell in range(direction * _WIDTH, direction * _WIDTH + basis.size[direction]):
        item = basis.item[cell]
        if basis.sum[item] == 0:
            basis.summed[summed] = item
            summed += 1
        basis.sum[item] += factor * basis.rate[cell]
    return summed


@subroutine
def _append(basis: Basis, direction: int, item: int, rate: float) -> None:
    cell, ring = direction * _WIDTH + basis.size[direction], len(basis.item) + item
    basis.size[direction] += 1
    basis.item[cell], basis.rate[cell] = item, rate
    basis.before[cell], basis.after[cell] = ring, basis.after[ring]
    basis.before[basis.after[ring]] = cell
    basis.after[ring] = cell
