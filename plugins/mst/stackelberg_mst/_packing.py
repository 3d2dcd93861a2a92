"""One level of the program over blocks: which atoms are worth merging. See `_blocks`.

A set of atoms is a bit mask. Sets are visited in rising order, so each comes after its subsets.
"""

from typing import NamedTuple

import numpy as np

from stackelberg.kernels import kernel, subroutine
from stackelberg.tolerances import NOISE
from stackelberg_mst._forest import Flags, Floats, Ints, join, separate


class Packings(NamedTuple):
    """Sets of atoms, each with the gain from merging it into one block or into several."""

    size: Ints
    """One entry: how many there are."""
    mask: Ints
    gain: Floats
    single: Flags
    """Whether the set is one block."""
    table: Floats
    """For every set, the best gain of a packing within it. It is empty if there are too many."""


class Level(NamedTuple):
    """What a block earns from prices up to `price`, and what it costs to make one."""

    price: float
    next_price: float
    """Each merger gives up one edge at this price."""
    tail: Ints
    head: Ints
    """The blue edges, and then the red ones within atoms, by rising cost."""
    needs: Ints
    """For each edge, the set of its ends' atoms."""
    blues: int
    discount: Floats
    """For each red edge, by how much less than `price` an edge earns that replaces it."""
    link: Ints
    below: Packings
    """The level below, in this level's atoms."""
    alone: Floats
    """For each atom, `earnings` of it alone."""
    hope: Floats
    """For each atom, at most what it adds to a gain, besides the packing of the level below."""
    full_hope: Floats
    """The same, with that packing."""


@subroutine
def best_within(packings: Packings, atoms: int) -> float:
    if len(packings.table):
        return float(packings.table[atoms])
    best = 0.0
    for index in range(packings.size[0]):
        if packings.mask[index] & ~atoms == 0:
            best = max(best, packings.gain[index])
    return best


@kernel
def fill_table(packings: Packings) -> None:
    table, bit = packings.table, 1
    for index in range(packings.size[0]):
        table[packings.mask[index]] = max(table[packings.mask[index]], packings.gain[index])
    while bit < len(table):
        for start in range(0, len(table), 2 * bit):
            for atoms in range(start, start + bit):
                table[atoms + bit] = max(table[atoms + bit], table[atoms])
        bit *= 2


@kernel
def earnings(level: Level, atoms: int) -> float:
    """What one block of these atoms earns, beyond what each atom of the level below earns alone."""
    link, total = level.link, best_within(level.below, atoms)
    separate(link)
    for edge in range(len(level.needs)):
        if level.needs[edge] & ~atoms == 0:
            joined = join(link, level.tail[edge], level.head[edge])
            if edge < level.blues:
                total += level.price * joined
            elif not joined:
                total -= level.discount[edge - level.blues]
    return total


@kernel
def advance(level: Level, found: Packings, atoms: int, work: int) -> int:
    """Visit sets from `atoms` on, for about this much work. Return the next, or -1 if full."""
    count, step = len(level.alone), level.next_price - level.price
    while atoms < 1 << count and work > 0:
        work -= 2 * count
        if not len(found.table):
            if _hopeless(level, atoms):
                atoms += atoms & -atoms
                continue
            work -= found.size[0] + level.below.size[0]
        hope, apart, without = step + best_within(level.below, atoms), -level.next_price, 0.0
        for atom in range(count):
            if atoms >> atom & 1:
                hope, apart = hope + level.hope[atom], apart + level.alone[atom] + level.next_price
                if len(found.table):
                    without = max(without, found.table[atoms ^ 1 << atom])
        best, noise = max(without, best_within(found, atoms)), 10 * NOISE * level.next_price
        gain = earnings(level, atoms) - apart if hope > best + noise else 0.0
        work -= 4 * len(level.needs) * (hope > best + noise)
        single = gain > best + noise
        if len(found.table):
            found.table[atoms] = max(gain, best)
        if single:
            work -= found.size[0]
            if not _add_block(found, atoms, gain):
                return -1
        elif len(found.table) and best > without + noise and not _add(found, atoms, best, False):
            return -1
        atoms += 1
    return atoms


@subroutine
def _hopeless(level: Level, atoms: int) -> bool:
    """Whether the set gains nothing, whichever atoms below its lowest one are added."""
    hope = level.next_price - level.price
    for atom in range(len(level.alone)):
        if atoms >> atom & 1:
            hope += level.full_hope[atom]
        elif 1 << atom < atoms & -atoms:
            hope += max(0.0, level.full_hope[atom])
    return hope <= 0


@subroutine
def _add_block(found: Packings, atoms: int, gain: float) -> bool:
    """Record a new block, and each packing that it extends."""
    for index in range(found.size[0]):
        if found.mask[index] & atoms == 0:
            both, total = found.mask[index] | atoms, found.gain[index] + gain
            if len(found.table):
                found.table[both] = max(found.table[both], total)
            elif not _add(found, both, total, False):
                return False
    return _add(found, atoms, gain, True)


@subroutine
def _add(found: Packings, atoms: int, gain: float, single: bool) -> bool:
    at = found.size[0]
    if at == len(found.mask):
        return False
    found.mask[at], found.gain[at], found.single[at], found.size[0] = atoms, gain, single, at + 1
    return True


def new_packings(room: int, table_atoms: int | None) -> Packings:
    table = np.zeros(0 if table_atoms is None else 1 << table_atoms)
    masks = np.zeros(room, np.int64)
    return Packings(np.zeros(1, np.int64), masks, np.zeros(room), np.zeros(room, bool), table)
