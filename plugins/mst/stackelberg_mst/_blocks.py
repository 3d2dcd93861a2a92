"""A dynamic program over blocks: exact on small graphs, and a bound on any.

Take a red cost c, and the next higher one c'. An *atom* is a part that red edges up to c connect. A
*block* is a union of atoms that is also connected by the edges sold at up to c. Within a block,
such edges can be sold freely, and edges between blocks can be sold at c' or more. So merging atoms
into a block may sell more cheap edges, but each merger gives up one edge at c'. Blocks do not
affect each other, and the best ones are a packing of the few sets that gain more than any split of
them.

Level by level, the program lists these sets, in time exponential in the atoms and not in the edges.
If it starts above the lowest cost, with Proposition 3's bound for all that lies below, its value is
an upper bound.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from stackelberg_mst._forest import Flags, Floats, Graph, Ints, kruskal
from stackelberg_mst._graph import gaps_of
from stackelberg_mst._packing import Level, Packings, advance, earnings, fill_table, new_packings

MOST_ATOMS = 62

_MOST_IN_A_TABLE = 25
_MOST_PACKINGS = 1_000_000
_WORK_PER_CALL = 30_000_000
_MOST_CALLS, _MOST_CALLS_WITHOUT_TABLE = 3_000, 100


class Outcome(NamedTuple):
    bound: float
    forest: Flags | None
    """A forest that earns the bound, if the program was exact."""


class _Stage(NamedTuple):
    atom: Ints
    """For each node."""
    found: Packings


def solve_blocks(row: Graph, most_atoms: int, stopped: Callable[[], bool]) -> Outcome | None:
    """Start at the lowest cost that leaves at most `most_atoms`. Return None on giving up."""
    gaps = gaps_of(row)
    costs = np.unique(gaps)
    prices = costs[costs >= np.sort(gaps)[max(0, len(gaps) - most_atoms)]].tolist()
    stages: list[_Stage] = []
    own = np.zeros(row.nodes)  # What each atom earns alone, kept at its first node.
    for price, next_price in zip(prices, [*prices[1:], np.inf], strict=True):
        atom = np.append(0, np.cumsum(gaps > price))
        level = _level(row, atom, price, next_price, stages[-1] if stages else None, own)
        own[np.unique(atom, return_index=True)[1]] += level.alone
        if next_price < np.inf:
            if (found := _pack(level, stopped)) is None:
                return None
            stages.append(_Stage(atom, found))
    return Outcome(float(own.sum()), _forest(row, stages) if len(prices) == len(costs) else None)


def _level(
    row: Graph, atom: Ints, price: float, next_price: float, lower: _Stage | None, own: Floats
) -> Level:
    count, blues = int(atom[-1]) + 1, row.blues
    edges = blues + int(np.searchsorted(row.cost[blues:], price, "right"))
    tail, head, costs = row.tail[:edges], row.head[:edges], row.cost[blues:edges]
    # Above the first level, what replaces a cheaper red edge has been counted already.
    worth = costs if lower is None else np.where(costs == price, price, 0.0)
    needs, below = 1 << atom[tail] | 1 << atom[head], _lifted(lower, atom)
    alone, hope, full_hope = np.zeros((3, count))
    link = np.zeros(row.nodes, np.int64)
    level = Level(
        price,
        next_price,
        tail,
        head,
        needs,
        blues,
        price - worth,
        link,
        below,
        alone,
        hope,
        full_hope,
    )
    alone[:] = [earnings(level, 1 << each) for each in range(count)]
    least = alone + (next_price - price)
    hope[:] = np.bincount(atom[tail[blues:]], worth, count) - least
    full_hope[:] = np.bincount(atom[tail[blues:]], costs, count) - np.bincount(atom, own) - least
    return level


def _lifted(lower: _Stage | None, atom: Ints) -> Packings:
    """The lower level's packings, each as the set of this level's atoms that it touches."""
    count, size = int(atom[-1]) + 1, 0 if lower is None else len(lower.found.mask)
    lifted = new_packings(size, count if size and count <= _MOST_IN_A_TABLE else None)
    if lower and size:
        lifted.size[0], lifted.gain[:] = size, lower.found.gain
        for small, first in enumerate(np.unique(lower.atom, return_index=True)[1]):
            lifted.mask[:] |= (lower.found.mask >> small & 1) << atom[first]
        if len(lifted.table):
            fill_table(lifted)
    return lifted


def _pack(level: Level, stopped: Callable[[], bool]) -> Packings | None:
    count, atoms = len(level.alone), 1
    tabled = count <= _MOST_IN_A_TABLE
    found = new_packings(min(1 << 2 * count, _MOST_PACKINGS), count if tabled else None)
    for _ in range(_MOST_CALLS if tabled else _MOST_CALLS_WITHOUT_TABLE):
        atoms = advance(level, found, atoms, _WORK_PER_CALL)
        if atoms < 0 or stopped():
            break
        if atoms >= 1 << count:
            kept = np.arange(found.size[0])
            parts = found.mask[kept], found.gain[kept], found.single[kept]
            return Packings(found.size, *parts, np.empty(0))
    return None


def _forest(row: Graph, stages: list[_Stage]) -> Flags:
    """Find the blocks from the top down, and at each level sell a forest between them."""
    tail, head, nodes = row.tail[: row.blues], row.head[: row.blues], np.arange(row.nodes)
    chosen, outer = np.zeros(row.blues, bool), np.zeros(row.nodes, np.int64)
    for stage in [*reversed(stages), None]:
        inner = nodes if stage is None else _split(stage, outer)
        within = np.flatnonzero(outer[tail] == outer[head])
        chosen[within] |= kruskal(row.nodes, inner[tail[within]], inner[head[within]])
        outer = inner
    return chosen


def _split(stage: _Stage, outer: Ints) -> Ints:
    """Each node's block in the best packing of each outer block, named by one of its atoms."""
    name = np.arange(stage.atom[-1] + 1)
    for block in np.unique(outer):
        atoms = int(np.bitwise_or.reduce(1 << stage.atom[outer == block]))
        for merged in _blocks_within(stage.found, atoms):
            name[merged >> np.arange(len(name)) & 1 == 1] = merged.bit_length() - 1
    return name[stage.atom]


def _blocks_within(found: Packings, atoms: int) -> Iterator[int]:
    masks, gains, single = found.mask, found.gain, found.single
    while (within := masks & ~atoms == 0).any():
        atoms = int(masks[within][gains[within].argmax()])
        within = masks & ~atoms == 0
        masks, gains, single = masks[within], gains[within], single[within]
        blocks = np.flatnonzero(single)
        totals = [gains[at] + gains[masks & masks[at] == 0].max(initial=0) for at in blocks]
        block = int(masks[blocks[np.argmax(totals)]])
        yield block
        atoms &= ~block
