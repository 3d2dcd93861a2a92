"""One round of simulated annealing, whose moves are exact line searches along tie-keeping edges."""

import math
import random
from collections.abc import Callable
from typing import NamedTuple

import attrs
import numpy as np

from stackelberg.kernels import kernel, random_below, subroutine
from stackelberg_generic._basis import Basis, direction_of, new_basis, pivot, reset
from stackelberg_generic._line import Direction, Line, move, new_line
from stackelberg_generic._packed import Packed
from stackelberg_generic._pool import Pool, Scan, new_pool, price_of, refresh
from stackelberg_generic._table import Floats, Ints, Table
from stackelberg_generic._trie import Trie

_CALL_WORK = 3_000_000
"""The work of one call to the kernel: some hundredths of a second."""

_ALONE_SHARE = 0.25
_SCATTER_SHARE = 0.3
_SWEEPS_PER_BASIS = 8
"""Directions grow wide and stale, so the basis starts afresh this often."""

_MOVES_PER_REFRESH = 3
"""As a ratio of work."""

_STAY = 20
"""Refreshes for which an option stays in the pool once it is no longer wanted."""

_QUENCH = 0.95
"""From this progress on, only the best steps are taken."""


class Plan(NamedTuple):
    """What to anneal, for how many sweeps of one move per item, and between which temperatures."""

    prices: Floats
    sweeps: int
    hot: float
    cold: float
    seed: int
    movable: int | None = None
    """Only this many items move, the first ones."""


class Pricing(NamedTuple):
    """Prices, with what they earn on a table and the option that each follower takes there."""

    revenue: float
    prices: Floats
    choices: Ints


@attrs.frozen(slots=False, eq=False)
class _Walk(Packed):
    prices: Floats
    best_prices: Floats
    best_choices: Ints
    best_revenue: Floats
    """One entry."""
    due: Ints
    """The work left until the next refresh, and the moves left until the basis is reset."""
    single: Ints
    one: Floats
    """The item and the rate of a direction in which one price moves alone."""
    movable: float
    """The count of items that move."""


@attrs.frozen(slots=False, eq=False)
class _Memory(Packed):
    pool: Pool
    scan: Scan
    line: Line
    basis: Basis


def anneal(
    table: Table,
    trie: Trie,
    plan: Plan,
    stopped: Callable[[], bool] = lambda: False,
    remaining: Callable[[], float] = lambda: math.inf,
) -> Pricing:
    """Return the best prices met. The cooling speeds up if it would outlast `remaining()`."""
    items = plan.movable or len(table.ceiling)
    memory = _Memory(*new_pool(table), new_line(table), new_basis(len(table.ceiling)))
    walk = _Walk(
        plan.prices.copy(),
        plan.prices.copy(),
        table.first[:-1].copy(),
        np.full(1, -1.0),
        np.zeros(2, np.int64),
        np.zeros(1, np.int64),
        np.ones(1),
        float(items),
    )
    seeds, moves, progress = random.Random(plan.seed), plan.sweeps * items, 0.0
    pace = 1 / moves
    while progress < 1 and not stopped():
        left, seed = remaining(), seeds.getrandbits(32)
        reached = _advance(table, trie, memory, walk, (plan.hot, plan.cold, progress, pace), seed)
        seconds_per_move = (left - remaining()) * pace / max(pace, reached - progress)
        progress = reached
        if left < math.inf:
            pace = max(1 / moves, (1 - progress) * seconds_per_move / (0.9 * remaining() + 1e-9))
    return Pricing(float(walk.best_revenue[0]), walk.best_prices, walk.best_choices)


@kernel
def _advance(
    table: Table,
    trie: Trie,
    memory: _Memory,
    walk: _Walk,
    cooling: tuple[float, float, float, float],
    seed: int,
) -> float:
    """Anneal for a short while. Progress runs from 0 to 1, by `pace` a move; return how far."""
    random.seed(seed)
    hot, cold, progress, pace = cooling
    work, temperature, until = 0, 0.0, progress
    while True:
        if walk.due[0] <= 0 or progress >= 1:
            work += _take_stock(table, trie, memory, walk)
        if progress >= 1 or work > _CALL_WORK:
            return progress
        if progress >= until:
            cooled = hot * (cold / hot) ** (progress / _QUENCH)
            temperature, until = cooled if progress < _QUENCH else 1e-3 * cold, progress + 0.002
        spent = _step(table, memory, walk, temperature)
        work, progress = work + spent, progress + pace
        walk.due[0] -= spent


@subroutine
def _take_stock(table: Table, trie: Trie, memory: _Memory, walk: _Walk) -> int:
    """Refresh the pool, and keep the prices if their true revenue is the best so far."""
    pool = memory.pool
    work = refresh(table, trie, walk.prices, pool, memory.scan, _STAY)
    walk.due[0] = _MOVES_PER_REFRESH * work
    revenue = 0.0
    for follower in range(len(table.weight)):
        revenue += table.weight[follower] * price_of(table, walk.prices, pool.choice[follower])
        revenue -= table.penalty * (pool.choice[follower] == table.first[follower])
    if revenue > walk.best_revenue[0]:
        walk.best_revenue[0] = revenue
        for item in range(len(walk.prices)):
            walk.best_prices[item] = walk.prices[item]
        for follower in range(len(table.weight)):
            walk.best_choices[follower] = pool.choice[follower]
    return work


@subroutine
def _step(table: Table, memory: _Memory, walk: _Walk, temperature: float) -> int:
    """Move along one direction of the basis, or now and then move one price alone."""
    pool, line, basis, items = memory.pool, memory.line, memory.basis, int(walk.movable)
    if walk.due[1] <= 0:
        reset(basis)
        walk.due[1] = _SWEEPS_PER_BASIS * items
    walk.due[1] -= 1
    index, alone = random_below(items), random.random() < _ALONE_SHARE
    if alone and pool.first_holder[index] == pool.first_holder[index + 1]:
        # Nobody is near to buying this item, so any price will do, and may make others sell.
        if random.random() < _SCATTER_SHARE:
            price = random.uniform(table.floor[index], table.ceiling[index])
            walk.prices[index] = np.rint(price / table.tick) * table.tick if table.tick else price
        return 5
    for rate in direction_of(basis, index).rates[: basis.size[index] if table.tick else 0]:
        alone |= abs(rate) != 1  # Whole ticks along it would not be whole ticks of every price.
    walk.single[0] = index
    direction = Direction(walk.single, walk.one) if alone else direction_of(basis, index)
    switch, work = move(table, walk.prices, pool, line, direction, temperature)
    if not alone:
        work += pivot(table, basis, index, line.tie[switch, 0], line.tie[switch, 1])
    return work
