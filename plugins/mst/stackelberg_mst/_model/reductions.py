"""Shrink a game without changing its optimum. Both reductions are our own.

Blue edges are the leader's, and red ones are the rivals'.

*The red path.* All that matters of the red edges is the cost at which they first connect two ends
of blue edges. List those ends so that every component that Kruskal's algorithm forms on the red
edges is a stretch of the list. Join neighbours in the list by a red edge, of the cost at which they
became connected. This path connects any two ends at the same cost as the red tree did.

*Biconnected parts.* The worth of an edge depends only on the cycles through it, and no cycle leaves
a biconnected component. So each of those is a game of its own, and their revenues add up.
"""

import numpy as np

from stackelberg import Run
from stackelberg.arrays import Floats, Ints
from stackelberg.kernels import kernel
from stackelberg_mst._model.disjoint_sets import find
from stackelberg_mst._model.graph import Graph, Instance, new_instance, shared_instance

_NO_NODE = -1


def shared_red_path(run: Run) -> Instance:
    """Return a run's game on a red path, which is built once for all leaders of the solve."""
    return run.shared("mst.red_path", lambda: on_red_path(shared_instance(run)))


def on_red_path(instance: Instance, keep_all: bool = False) -> Instance:
    """Return the same game with its red edges as a path, and its nodes numbered along that path.

    Red edges of cost zero are contracted. Blue loops are dropped, and of parallel blue edges only
    the cheapest stays, unless `keep_all` is set for rules that tell them apart.
    """
    graph = instance.graph
    place, path_costs = _line_up(graph)
    tail_place = place[graph.tail[: graph.blue_count]]
    head_place = place[graph.head[: graph.blue_count]]
    left = np.minimum(tail_place, head_place)
    right = np.maximum(tail_place, head_place)

    if keep_all:
        blue = np.arange(graph.blue_count)
    else:
        # Blue edges go by rising cost, so the first between two places is the cheapest.
        _, first_of_pair = np.unique(left * graph.node_count + right, return_index=True)
        blue = np.sort(first_of_pair)
        blue = blue[left[blue] != right[blue]]

    red = np.argsort(path_costs, kind="stable")
    tail = np.append(left[blue], red)
    head = np.append(right[blue], red + 1)
    cost = np.append(graph.cost[blue], path_costs[red])
    return new_instance(len(path_costs) + 1, tail, head, cost, instance.items[blue])


def costs_along_path(graph: Graph) -> Floats:
    """Return the cost of the red edge from each node to the next, in a graph on a red path."""
    path_costs = np.empty(graph.node_count - 1)
    path_costs[graph.tail[graph.blue_count :]] = graph.cost[graph.blue_count :]
    return path_costs


@kernel
def _line_up(graph: Graph) -> tuple[Ints, Floats]:
    """Return the place on the red path of each end of a blue edge, and the costs along the path."""
    # Each red component keeps its ends of blue edges in a linked list, from `first` to `last`.
    components = np.arange(graph.node_count)
    first = np.full(graph.node_count, _NO_NODE)
    last = np.full(graph.node_count, _NO_NODE)
    successor = np.full(graph.node_count, _NO_NODE)
    cost_to_successor = np.zeros(graph.node_count)
    for blue in range(graph.blue_count):
        for node in graph.tail[blue], graph.head[blue]:
            first[node] = last[node] = node

    # Each red edge, cheapest first, joins two components and appends one list to the other.
    for red in range(graph.blue_count, len(graph.cost)):
        front = find(components, graph.tail[red])
        back = find(components, graph.head[red])
        if first[front] == _NO_NODE:
            front, back = back, front
        if first[back] != _NO_NODE:
            seam = last[front]
            successor[seam] = first[back]
            cost_to_successor[seam] = graph.cost[red]
            last[front] = last[back]
        components[back] = front

    # Number the one list that is left. Neighbours at a cost of zero share a place.
    place = np.full(graph.node_count, _NO_NODE)
    path_costs = np.zeros(graph.node_count)
    length = 0
    node = first[find(components, 0)]
    while node != _NO_NODE:
        place[node] = length
        if cost_to_successor[node] > 0:
            path_costs[length] = cost_to_successor[node]
            length += 1
        node = successor[node]
    return place, path_costs[:length]


def biconnected_parts(instance: Instance) -> list[Instance]:
    """Return the biconnected components that have a blue edge to sell, each on a red path."""
    import networkx as nx  # Imported late, to save start-up time in the search.

    graph = instance.graph
    edges_between: dict[tuple[int, int], list[int]] = {}
    for edge, ends in enumerate(zip(graph.tail.tolist(), graph.head.tolist(), strict=True)):
        tail, head = ends
        if tail != head:
            edges_between.setdefault((min(ends), max(ends)), []).append(edge)

    parts = []
    for pairs in nx.biconnected_component_edges(nx.Graph(list(edges_between))):
        edges = np.sort([edge for ends in pairs for edge in edges_between[min(ends), max(ends)]])
        blue = edges[edges < graph.blue_count]
        if not len(blue):
            continue
        old_ends = np.append(graph.tail[edges], graph.head[edges])
        nodes, new_ends = np.unique(old_ends, return_inverse=True)
        tails, heads = new_ends.reshape(2, len(edges))
        part = new_instance(len(nodes), tails, heads, graph.cost[edges], instance.items[blue])
        parts.append(on_red_path(part))
    return [part for part in parts if part.graph.blue_count]
