"""The textbook model of a toll network: arc flows and strong duality.

Every trip is a unit flow on the whole network, with node potentials that prove its route cheapest.
The big-M of a toll, for each trip, is the least of four toll-free ways round its arc.
"""

from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from stackelberg import Network, ShortestPath
from textbook_program import Program

Floats = NDArray[np.float64]


class Roads(NamedTuple):
    tail: NDArray[np.int64]
    head: NDArray[np.int64]
    cost: Floats
    tolled: NDArray[np.int64]
    toll_free: Floats
    """Distances between all nodes."""
    untolled: Floats


def roads_of(network: Network) -> Roads:
    graph = network.to_networkx()
    untolled = nx.floyd_warshall_numpy(graph, network.nodes, "cost")
    graph.remove_edges_from([edge[:3] for edge in graph.edges(keys=True, data="priced") if edge[3]])
    return Roads(
        np.array([network.nodes.index(link.tail) for link in network.links]),
        np.array([network.nodes.index(link.head) for link in network.links]),
        np.array([link.cost for link in network.links]),
        np.flatnonzero([link.priced for link in network.links]),
        nx.floyd_warshall_numpy(graph, network.nodes, "cost"),
        untolled,
    )


def big_m(roads: Roads, origin: int, destination: int) -> Floats:
    tail, head = roads.tail[roads.tolled], roads.head[roads.tolled]
    high, low = roads.toll_free, roads.untolled
    with np.errstate(invalid="ignore"):
        detours = [
            high[tail, head],
            high[origin, head] - low[origin, tail],
            high[tail, destination] - low[head, destination],
            high[origin, destination] - low[origin, tail] - low[head, destination],
        ]
    most: Floats = np.maximum(0.0, np.fmin.reduce(detours) - roads.cost[roads.tolled])
    return most


def build(network: Network, trips: list[ShortestPath]) -> Program:
    """The columns are the tolls, and then each trip's flows, potentials and payments."""
    roads = roads_of(network)
    nodes, arcs, tolls = len(network.nodes), len(roads.tail), len(roads.tolled)
    ends = [(network.nodes.index(x.origin), network.nodes.index(x.destination)) for x in trips]
    limits = [big_m(roads, *pair) for pair in ends]
    ceiling = np.max(limits, axis=0)
    node, one = sparse.eye_array(nodes).tocsr(), sparse.eye_array(tolls)
    leaving = (node[roads.tail] - node[roads.head]).T
    is_tolled = sparse.eye_array(arcs).tocsr()[roads.tolled]
    on_tolls = sparse.vstack(
        [sparse.csr_array((nodes, tolls)), -is_tolled.T, sparse.csr_array((1 + tolls, tolls))]
        + [one] * 2
    )
    blocks, lower, upper = [], [], []
    for (origin, destination), limit in zip(ends, limits, strict=True):
        supply = (node[[origin]] - node[[destination]]).toarray()
        rows: Any = [
            [leaving, None, None],
            [None, leaving.T, None],
            [roads.cost[None, :], -supply, np.ones((1, tolls))],
            [-sparse.diags_array(limit) @ is_tolled, None, one],
            [sparse.diags_array(ceiling) @ is_tolled, None, -one],
            [None, None, -one],
        ]
        blocks.append(sparse.block_array(rows))
        lower += [supply[0], np.full(arcs, -np.inf), [0], np.full(2 * tolls, -np.inf), [0] * tolls]
        upper += [supply[0], roads.cost, [0] * (1 + tolls), ceiling, np.full(tolls, np.inf)]
    matrix = sparse.hstack([sparse.vstack([on_tolls] * len(trips)), sparse.block_diag(blocks)])

    def columns(toll: Any, flow: Any, potential: Any, payment: Any) -> Floats:
        parts = zip((flow, potential, payment), (arcs, nodes, tolls), strict=True)
        each = np.hstack([np.broadcast_to(value, (len(trips), size)) for value, size in parts])
        return np.append(np.broadcast_to(toll, tolls), each).astype(np.float64)

    return Program(
        matrix,
        (np.concatenate(lower), np.concatenate(upper)),
        (columns(0, 0, -np.inf, 0), columns(ceiling, 1, np.inf, np.inf)),
        gains=columns(0, 0, 0, [[trip.demand] for trip in trips]),
        binary=columns(0, is_tolled.sum(axis=0), 0, 0),
        items=network.items,
    )
