"""A network as a forward star, which lists the arcs out of each node."""

from typing import NamedTuple

from stackelberg._model.network import Network


class Arcs(NamedTuple):
    """Each way that a link can be travelled, sorted by tail, with nodes as positions."""

    first: list[int]
    """The arcs out of node `n` are `first[n]` up to `first[n + 1]`."""
    tail: list[int]
    head: list[int]
    cost: list[float]
    item: list[int]
    """The position in `Network.items`, or -1 for an arc that is not priced."""
    link: list[int]
    """The position in `Network.links`."""


def forward_star(network: Network) -> Arcs:
    """Return the arcs of a network. An undirected link gives two."""
    shape = network._shape()
    if shape is not network:
        shared = shape._derived(forward_star)
        costs = network._costs()
        return shared._replace(cost=[costs[link] for link in shared.link])

    item_positions = {item: position for position, item in enumerate(network.items)}
    leaving: list[list[tuple[int, float, int, int]]] = [[] for _ in network.nodes]
    for position, link in enumerate(network.links):
        tail = network._position[link.tail]
        head = network._position[link.head]
        item = item_positions[str(link.id)] if link.priced else -1
        leaving[tail].append((head, link.cost, item, position))
        if not network.directed:
            leaving[head].append((tail, link.cost, item, position))
    arcs = Arcs([0], [], [], [], [], [])
    for tail, arcs_out in enumerate(leaving):
        for head, cost, item, position in arcs_out:
            arcs.tail.append(tail)
            arcs.head.append(head)
            arcs.cost.append(cost)
            arcs.item.append(item)
            arcs.link.append(position)
        arcs.first.append(len(arcs.head))
    return arcs
