"""Load trips on their quickest routes, as if nobody slowed anybody: all-or-nothing assignment.

See Sheffi, "Urban Transportation Networks" (1985). It takes one shortest-path tree for each origin.
The demand below each node of a tree is summed by pointer doubling, for many trees at once, so the
cost is that of Dijkstra's algorithm, and one pass over the trees for each doubling of their depth.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from stackelberg.arrays import Floats, Ints

_MOST_CELLS = 500_000
"""Origins are taken in blocks of this many origins times nodes, which keeps to about 30 MB."""


def free_flow_loads(
    arcs: Sequence[tuple[int, int, float]],
    origins: Sequence[int],
    destinations: Sequence[int],
    demands: Sequence[float],
    *,
    node_count: int,
    most_origins: int,
) -> list[float]:
    """Return the flow on each arc. Of parallel arcs, the quickest takes it all.

    Args:
        arcs: The tail, the head and the time of each arc. Nodes are numbered from 0.
        origins: The node at which each trip begins.
        destinations: The node at which it ends. A trip that has no route loads nothing.
        demands: How many make each trip.
        node_count: The number of nodes.
        most_origins: Only the trips of this many origins are loaded, the busiest ones.
    """
    tails, heads, times = map(np.array, zip(*arcs, strict=True))
    by_time = np.argsort(times, kind="stable")
    pairs, first = np.unique((tails * node_count + heads)[by_time], return_index=True)
    quickest = by_time[first]
    shape = node_count, node_count
    graph = csr_array((times[quickest], (tails[quickest], heads[quickest])), shape=shape)
    matrix = csr_array((np.array(demands), (np.array(origins), np.array(destinations))), shape)

    departures = matrix.sum(axis=1)
    busiest = np.argsort(-departures, kind="stable")[:most_origins]
    busiest = busiest[departures[busiest] > 0]
    flows = np.zeros(len(arcs))
    block_size = max(1, _MOST_CELLS // node_count)
    for start in range(0, len(busiest), block_size):
        block = busiest[start : start + block_size]
        _, parents = dijkstra(graph, indices=block, return_predecessors=True)
        loads = _sums_below(parents.astype(np.int64), matrix[block].toarray())
        tree, node = np.nonzero((parents >= 0) & (loads > 0))
        pair = np.searchsorted(pairs, parents[tree, node].astype(np.int64) * node_count + node)
        flows += np.bincount(quickest[pair], loads[tree, node], minlength=len(arcs))
    return list(map(float, flows))


def _sums_below(parents: Ints, demands: Floats) -> Floats:
    """Return the demand at or below each node of each tree. A root has a negative parent."""
    trees, nodes = parents.shape
    offsets = nodes * np.arange(trees)[:, None]
    ancestors = np.where(parents >= 0, parents + offsets, -1).ravel()
    sums = demands.ravel().copy()
    climbing = np.flatnonzero(ancestors >= 0)
    while len(climbing):
        above = ancestors[climbing]
        sums += np.bincount(above, sums[climbing], minlength=len(sums))
        ancestors[climbing] = ancestors[above]
        climbing = climbing[ancestors[climbing] >= 0]
    return sums.reshape(trees, nodes)
