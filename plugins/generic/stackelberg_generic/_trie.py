"""Long menus as tries, so that a scan can skip all options that begin with dear items."""

import attrs
import numpy as np

from stackelberg.kernels import kernel, subroutine
from stackelberg_generic._packed import Packed
from stackelberg_generic._table import Floats, Ints, Table


@attrs.frozen(slots=False, eq=False)
class Trie(Packed):
    """Nodes in depth-first order. Options that are neighbours in a menu share their first items."""

    first: Ints
    """Follower `f` has the nodes `first[f]` up to `first[f + 1]`."""
    item: Ints
    depth: Ints
    option: Ints
    """The option that ends here, or -1."""
    skip: Ints
    """The first node after this one's descendants."""
    least_cost: Floats
    """Of the options that end here or below."""


def trie_of(table: Table, shortest: int) -> Trie:
    """Followers with fewer than `shortest` options get no nodes."""
    long = np.diff(table.first) >= shortest
    room = int(np.diff(table.start[table.first])[long].sum())
    first = np.zeros(len(table.first), np.int64)
    item, depth, option, skip = (np.empty(room, np.int64) for _ in range(4))
    trie = Trie(first, item, depth, option, skip, np.empty(room))
    if room:
        _grow(table, trie, shortest, np.empty(len(table.ceiling) + 1, np.int64))
    return trie


@kernel
def _grow(table: Table, trie: Trie, shortest: int, path: Ints) -> None:
    nodes = 0
    for follower in range(len(table.weight)):
        low, high, length = table.first[follower], table.first[follower + 1], 0
        for option in range(low + 1, high if high - low >= shortest else low):
            start, size = table.start[option], table.start[option + 1] - table.start[option]
            shared = 0
            while shared < min(length, size - 1) and (
                trie.item[path[shared]] == table.item[start + shared]
            ):
                shared += 1
            for depth in range(shared, size):
                trie.item[nodes], trie.depth[nodes] = table.item[start + depth], depth
                trie.option[nodes], trie.least_cost[nodes] = -1, np.inf
                path[depth] = nodes
                nodes += 1
            trie.option[nodes - 1], length = option, size
            _cover(trie, path, length, table.cost[option])
        trie.first[follower + 1] = nodes


@subroutine
def _cover(trie: Trie, path: Ints, length: int, cost: float) -> None:
    for depth in range(length):
        node = path[depth]
        trie.skip[node] = path[length - 1] + 1
        trie.least_cost[node] = min(trie.least_cost[node], cost)
