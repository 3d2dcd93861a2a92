"""One round of simulated annealing on a table of menus.

Source: Kirkpatrick, Gelatt and Vecchi, "Optimization by Simulated Annealing", 1983. Our moves
differ from theirs. None is proposed and then rejected: a move picks a direction, and draws a point
on that whole line by its revenue (`line_search`). Most directions keep ties (`directions`).
Under `relations`, a move that would change one price alone changes a whole group, or is a push.

The temperature falls geometrically from `hot` to `cold`. The round then ends with a quench, in
which only the best steps are taken.

Moves see only the options in the `pool`. So the revenue is counted, and the best prices are kept,
only when the pool has just been refreshed from the full menus.

Effort is counted as *work*: about the number of array entries visited. Unlike time, it repeats
exactly with the seed. The numbers in this module were set by trial.
"""

import itertools
import random
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats, Ints
from stackelberg.kernels import copy_into, kernel, random_below, subroutine
from stackelberg_generic._annealing.directions import (
    Directions,
    direction_of,
    keep_tie,
    new_directions,
    reset,
)
from stackelberg_generic._annealing.line_search import Direction, Line, line_search, new_line
from stackelberg_generic._annealing.pool import Pool, Scan, new_pool, new_scan, refresh
from stackelberg_generic._annealing.related_moves import Steering, new_steering, push, spread
from stackelberg_generic._annealing.relations import Relations, group_count
from stackelberg_generic._menus.lookups import option_price
from stackelberg_generic._menus.table import MenuTable
from stackelberg_generic._menus.trie import Trie
from stackelberg_generic._packed.groups import pack

_WORK_PER_CALL = 3_000_000
"""The kernel returns after this much work, some hundredths of a second, so that it can stop."""

_ALONE_SHARE = 0.25
"""The share of moves that change one price alone."""

_SCATTER_SHARE = 0.3
"""The chance that such a move gives a random price to an item that is not in the pool."""

_PUSH_SHARE = 0.8
"""The chance that such a move pushes any prices that relations put in its way."""

_IDLE_WORK = 5
"""The work of a move that needs no line search."""

_SWEEPS_PER_RESET = 8
"""Directions grow wide and stale, so they start afresh this often."""

_MOVE_WORK_PER_REFRESH = 3
"""Between two refreshes of the pool, moves get this many times the work of a refresh."""

_PROGRESS_PER_TEMPERATURE = 0.002
"""The share of a round for which the temperature stays the same."""

_QUENCH_PROGRESS = 0.95
_QUENCH_TEMPERATURE = 1e-3
"""From that share of a round on, the temperature is this share of `cold`."""

_UNHURRIED = itertools.repeat(0.0)


class Plan(NamedTuple):
    """The settings of one round."""

    prices: Floats
    """Where it starts. The table and the relations must allow these prices."""
    sweeps: int
    """Its length. A sweep is one move for each movable group."""
    hot: float
    cold: float
    """Its first temperature and its last before the quench, in the table's units of revenue."""
    seed: int
    movable: int | None = None
    """Only this many groups move, the first ones. By default all do."""


class Pricing(NamedTuple):
    """Prices, with what they earn on a table and the option that each follower takes there."""

    revenue: float
    prices: Floats
    choices: Ints


class _Walk(NamedTuple):
    """What lasts from one call of the kernel to the next. A number is an array of one entry."""

    prices: Floats
    best_prices: Floats
    best_choices: Ints
    best_revenue: Floats
    work_until_refresh: Ints
    moves_until_reset: Ints
    lone_group: Ints
    lone_rate: Floats
    """Together, the direction in which one group moves alone."""
    pool: Pool
    scan: Scan
    line: Line
    directions: Directions
    steering: Steering


def anneal(
    table: MenuTable,
    relations: Relations,
    trie: Trie,
    plan: Plan,
    stopped: Callable[[], bool] = lambda: False,
    time_shares: Iterable[float] = _UNHURRIED,
) -> Pricing:
    """Return the best prices that the round meets. Their revenue is -1 if it meets no valid ones.

    Args:
        table: The menus, packed.
        relations: The relations between the table's items, packed.
        trie: The tries of the menus that have at least `LONG_MENU` options.
        plan: The settings of the round.
        stopped: Ends the round early.
        time_shares: Yields the share of its time that the round has used, before each call of the
            kernel. Lagging cooling skips ahead to that share. The round ends if the shares run out.
    """
    groups = group_count(relations)
    walk = pack(
        _Walk(
            prices=plan.prices.copy(),
            best_prices=plan.prices.copy(),
            best_choices=table.first_option[:-1].copy(),
            best_revenue=np.full(1, -1.0),
            work_until_refresh=np.zeros(1, np.int64),
            moves_until_reset=np.zeros(1, np.int64),
            lone_group=np.zeros(1, np.int64),
            lone_rate=np.ones(1),
            pool=new_pool(table),
            scan=new_scan(table),
            line=new_line(table),
            directions=new_directions(groups),
            steering=new_steering(len(table.ceiling)),
        )
    )
    movable = plan.movable or groups
    schedule = (plan.hot, plan.cold, 1 / (plan.sweeps * movable))
    seeds = random.Random(plan.seed)
    progress = 0.0
    for time_share in time_shares:
        if progress >= 1 or stopped():
            break
        progress = max(progress, time_share)
        seed = seeds.getrandbits(32)
        progress = _advance(table, relations, trie, walk, movable, schedule, progress, seed)
    return Pricing(float(walk.best_revenue[0]), walk.best_prices, walk.best_choices)


@kernel
def _advance(
    table: MenuTable,
    relations: Relations,
    trie: Trie,
    walk: _Walk,
    movable: int,
    schedule: tuple[float, float, float],
    progress: float,
    seed: int,
) -> float:
    """Anneal for a short while from `progress`, which runs from 0 to 1. Return how far it got."""
    random.seed(seed)
    hot, cold, progress_per_move = schedule
    work = 0
    temperature = 0.0
    next_cooling = progress
    while True:
        if walk.work_until_refresh[0] <= 0 or progress >= 1:
            refresh_work = refresh(table, trie, walk.prices, walk.pool, walk.scan)
            walk.work_until_refresh[0] = _MOVE_WORK_PER_REFRESH * refresh_work
            work += refresh_work
            _keep_if_best(table, walk)
        if progress >= 1 or work > _WORK_PER_CALL:
            return progress

        if progress >= next_cooling:
            next_cooling = progress + _PROGRESS_PER_TEMPERATURE
            if progress < _QUENCH_PROGRESS:
                temperature = hot * (cold / hot) ** (progress / _QUENCH_PROGRESS)
            else:
                temperature = _QUENCH_TEMPERATURE * cold

        move_work = _move(table, relations, walk, movable, temperature)
        walk.work_until_refresh[0] -= move_work
        work += move_work
        progress += progress_per_move


@subroutine
def _keep_if_best(table: MenuTable, walk: _Walk) -> None:
    """Count the revenue of the choices in a fresh pool, and keep the prices if it is a record."""
    choices = walk.pool.choice
    revenue = 0.0
    for follower, choice in enumerate(choices):
        revenue += table.demand[follower] * option_price(table, walk.prices, choice)
        if choice == table.first_option[follower]:
            revenue -= table.penalty
    if revenue > walk.best_revenue[0]:
        walk.best_revenue[0] = revenue
        copy_into(walk.prices, walk.best_prices)
        copy_into(choices, walk.best_choices)


@subroutine
def _move(
    table: MenuTable, relations: Relations, walk: _Walk, movable: int, temperature: float
) -> int:
    """Move along a random direction, or now and then move one price alone. Return the work."""
    pool = walk.pool
    line = walk.line
    if walk.moves_until_reset[0] <= 0:
        reset(walk.directions)
        walk.moves_until_reset[0] = _SWEEPS_PER_RESET * movable
    walk.moves_until_reset[0] -= 1

    index = random_below(movable)  # Of a group if it moves alone, and otherwise of a direction.
    alone = random.random() < _ALONE_SHARE
    if alone and _is_idle(relations, pool, index):
        # Nobody is near to buying this item, so any price will do, and may make others sell.
        if random.random() < _SCATTER_SHARE:
            _scatter(table, walk.prices, relations.grouped[relations.first_in_group[index]])
        return _IDLE_WORK

    has_relations = len(relations.item) > 0
    direction = direction_of(walk.directions, index)
    if table.tick and not has_relations:
        for rate in direction.rates:
            if abs(rate) != 1:
                alone = True  # Whole ticks along it would not be whole ticks of every price.
    if alone:
        walk.lone_group[0] = index
        direction = Direction(walk.lone_group, walk.lone_rate)
    if has_relations:  # Otherwise each group is the item of its own number.
        if alone and random.random() < _PUSH_SHARE:
            direction = push(relations, walk.prices, table.tick, walk.steering, index, movable)
        direction = spread(relations, table.tick, walk.steering, direction)

    switch, work = line_search(table, relations, walk.prices, pool, line, direction, temperature)
    if not alone:
        before = line.before[switch]
        work += keep_tie(table, relations, walk.directions, index, before, line.after[switch])
    return work


@subroutine
def _is_idle(relations: Relations, pool: Pool, group: int) -> bool:
    """Say whether a group is one item that is in no relation, and in no member of the pool."""
    item = relations.grouped[relations.first_in_group[group]]
    return pool.first_holder[item] == pool.first_holder[item + 1] and not relations.is_related[item]


@subroutine
def _scatter(table: MenuTable, prices: Floats, item: int) -> None:
    """Give an item a random allowed price."""
    floor = table.floor[item]
    price = random.uniform(floor, table.ceiling[item])
    if table.tick:
        price = floor + np.rint((price - floor) / table.tick) * table.tick
    prices[item] = price
