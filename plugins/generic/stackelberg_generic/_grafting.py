"""Try another price list's choices in a sparse game, one group of followers at a time.

Fusion needs parts that do not affect each other, and small drifts in prices often join them all.
A group is much smaller: the followers whose choices differ, linked by the items that they change
between. Its items take the donor's prices, and a short search mends the prices around them.
"""

from collections.abc import Callable, Iterator

import attrs
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from stackelberg.tolerances import TIE
from stackelberg_generic._annealing import Plan, Pricing, anneal
from stackelberg_generic._fusion import parts_of
from stackelberg_generic._pool import LONG_MENU
from stackelberg_generic._table import Floats, Ints, Table, allowed, entries_of, owners_of, paid_for
from stackelberg_generic._trie import trie_of

_SWEEPS = 20
_RINGS = 3
"""How many ties away from a group a price may be mended."""

_EFFORT = 0.5
"""The most moves, as a share of those of the round."""


def graft(
    table: Table, host: Pricing, donor: Pricing, round_: Plan, stopped: Callable[[], bool]
) -> Pricing:
    """Return `host` with each graft that gains. `round_` sets the effort, the heat and the seed."""
    rng = np.random.default_rng(round_.seed)
    prices, donated = allowed(table, host.prices), allowed(table, donor.prices)
    choices, moves = host.choices.copy(), _EFFORT * round_.sweeps * len(prices)
    holders = _holders(table, np.ones(len(table.cost), np.bool_))
    tied = _holders(table, _ties(table, prices, choices) | _ties(table, donated, donor.choices))
    tied_items, gained = tied.T.tocsr(), False
    for group in _groups(table, host.choices, donor.choices, rng):
        if moves <= 0 or stopped():
            break
        patch = group
        for _ in range(_RINGS):
            patch = np.append(patch, np.setdiff1d(_reach(tied_items, _reach(tied, patch)), patch))
        followers = _reach(holders, patch)
        part, items = _cut_out(table, followers, patch)
        shift = table.first[followers] - part.first[:-1]
        before = part.weight @ paid_for(part, prices[items])[choices[followers] - shift]
        trial = np.append(donated[group], prices[items[len(group) :]])
        seed = int(rng.integers(2**32))
        plan = Plan(trial, _SWEEPS, round_.cold / 2, round_.cold / 8, seed, len(patch))
        found = anneal(part, trie_of(part, LONG_MENU), plan, stopped)
        moves -= _SWEEPS * len(patch)
        if found.revenue > before * (1 + TIE):
            prices[items], choices[followers], gained = found.prices, found.choices + shift, True
    if not gained:
        return host
    # An item that was closed is now at its ceiling, where it may win a tie. So count afresh.
    recount = Plan(prices, 1, round_.cold / 8, round_.cold / 8, round_.seed)
    return anneal(table, trie_of(table, LONG_MENU), recount)


def _groups(table: Table, one: Ints, other: Ints, rng: np.random.Generator) -> Iterator[Ints]:
    """The items of each group, in random order. A group of most items is the donor itself."""
    moved = np.flatnonzero(one != other)
    entries, owners = entries_of(table.start, np.append(one[moved], other[moved]))
    _, part = parts_of(table, np.tile(moved, 2)[owners], table.item[entries])
    for label in rng.permutation(np.unique(part[table.item[entries]])):
        group = np.flatnonzero(part == label)
        if 2 * len(group) < len(part):
            yield group


def _ties(table: Table, prices: Floats, choices: Ints) -> NDArray[np.bool_]:
    """Whether each option is as cheap as its follower's choice."""
    total = table.cost + paid_for(table, prices)
    return total <= total[choices][owners_of(table.first)] + TIE


def _holders(table: Table, counted: NDArray[np.bool_]) -> csr_array:
    """For each item, the followers who have it in an option that is counted."""
    option = owners_of(table.start)
    kept = counted[option]
    ends = table.item[kept], owners_of(table.first)[option[kept]]
    return csr_array((kept[kept], ends), (len(table.ceiling), len(table.weight)))


def _reach(links: csr_array, rows: Ints) -> Ints:
    return np.unique(links.indices[entries_of(links.indptr, rows)[0]]).astype(np.int64)


def _cut_out(table: Table, followers: Ints, patch: Ints) -> tuple[Table, Ints]:
    """The table of these followers, and its items: the patch, and then the others that they see."""
    options = entries_of(table.first, followers)[0]
    seen = table.item[entries_of(table.start, options)[0]]
    items = np.append(patch, np.setdiff1d(seen, patch))
    position = np.empty(len(table.ceiling), np.int32)
    position[items] = np.arange(len(items))
    part = attrs.evolve(
        table,
        first=np.append(0, np.cumsum(table.first[followers + 1] - table.first[followers])),
        cost=table.cost[options],
        start=np.append(0, np.cumsum(table.start[options + 1] - table.start[options])),
        item=position[seen],
        weight=table.weight[followers],
        floor=table.floor[items],
        ceiling=table.ceiling[items],
    )
    return part, items
