"""Proposition 2: find the rows (4) and (5) that a point of the paper's program violates.

Both work on one level, where `tail` and `head` are the blue edges' ends once every cheaper red edge
is contracted, and `x` says how far each edge is sold at that level or above.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import breadth_first_order, dijkstra, maximum_flow

from stackelberg_mst._forest import Floats, Ints

_VIOLATION = 1e-6
_FLOW_RANGE = 2**30


def crowded_sets(tail: Ints, head: Ints, x: Floats) -> Iterator[tuple[Ints, int]]:
    """Row (4): the edges within a set of nodes, and the most that a forest can have of them.

    The set with the least of (nodes - weight within), among those whose lowest node is a given one,
    is one side of a minimum cut.
    """
    used = (x > 0) & (tail != head)
    size = int(max(tail.max(), head.max())) + 1
    source, sink, nodes = size, size + 1, np.arange(size)
    ends, halves = np.append(tail[used], head[used]), np.tile(x[used], 2) / 2
    spare = 1 - np.bincount(ends, halves, size)
    firm = 2 + halves.sum() + size  # More than any cut that matters.
    tails = np.concatenate([ends, np.full(size, source), nodes])
    heads = np.concatenate([head[used], tail[used], nodes, np.full(size, sink)])
    for lowest in np.unique(np.minimum(tail, head)[used]):
        supply = np.where(nodes == lowest, firm, np.maximum(0, -spare))
        drain = np.where(nodes < lowest, firm, np.maximum(0, spare))
        whole = np.rint(np.concatenate([halves, supply, drain]) * (_FLOW_RANGE / (2 * firm)))
        arcs = tails.astype(np.int32), heads.astype(np.int32)
        network = csr_array((whole.astype(np.int32), arcs), (size + 2, size + 2))
        slack = (network - maximum_flow(network, source, sink).flow) > 0
        inside = np.zeros(size + 2, bool)
        inside[breadth_first_order(slack, source, return_predecessors=False)] = True
        edges, most = np.flatnonzero(inside[tail] & inside[head]), int(inside[:size].sum()) - 1
        if x[edges].sum() > most + _VIOLATION:
            yield edges, most


def ways_round(tail: Ints, head: Ints, x: Floats, sold: Floats) -> Iterator[tuple[int, list[int]]]:
    """Row (5): an edge, and the blue edges of a path between its ends that is too nearly sold."""
    size, edges = int(max(tail.max(), head.max())) + 1, np.arange(len(x))
    # Each edge is a node between its ends, so that parallel edges stay apart.
    arcs = np.tile(size + edges, 2).astype(np.int32), np.append(tail, head).astype(np.int32)
    lengths = np.tile(np.maximum(0, 1 - sold) / 2 + 1e-12, 2)
    graph = coo_array((lengths, arcs), (size + len(x), size + len(x))).tocsr()
    for edge in np.flatnonzero(x > _VIOLATION).tolist():
        own = graph.data[graph.indptr[size + edge] : graph.indptr[size + edge + 1]]
        length, own[:] = own.copy(), 2.0
        distance, before = dijkstra(graph, False, tail[edge], True, limit=x[edge])
        own[:] = length
        if distance[head[edge]] < x[edge] - _VIOLATION:
            path, node = [], head[edge]
            while node != tail[edge]:
                path.append(int(before[node]) - size)
                node = before[before[node]]
            yield edge, path
