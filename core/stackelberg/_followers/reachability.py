"""Say whether one node of a network leads to another, in nearly constant time for each pair.

The network is condensed to its strongly connected components by Kosaraju's algorithm. A road
network leaves one large component, with a source and a dead end for each zone.

Some components are *hubs*. Each component has two sets of bits: the hubs that it leads to, and the
hubs that lead to it. If the origin's first set meets the destination's second, there is a route.
Any other route avoids all hubs, so a short search settles the matter. Up to about 11,000
components, every one is a hub.

Building takes time in proportion to the links, times the machine words in one set.
"""

import random
from collections.abc import Collection, Hashable, Iterable, Sequence

from stackelberg._followers.arcs import Arcs, forward_star
from stackelberg._model.network import Network

_MOST_BITS = 2**27
"""The most components times hubs. All sets of bits then take about 32 MB."""


class Reachability:
    """The components of a network, and which of them lead to which.

    Attributes:
        component_of: The number of each node's component. No link leads to a lower number.
    """

    def __init__(self, network: Network) -> None:
        arcs = network._derived(forward_star)
        component = _strong_components(arcs)
        self.component_of: dict[Hashable, int] = dict(zip(network.nodes, component, strict=True))

        count = 1 + max(component, default=-1)
        successors: list[list[int]] = [[] for _ in range(count)]
        predecessors: list[list[int]] = [[] for _ in range(count)]
        ends = zip(arcs.tail, arcs.head, strict=True)
        for tail, head in {(component[tail], component[head]) for tail, head in ends}:
            if tail != head:
                successors[tail].append(head)
                predecessors[head].append(tail)

        hubs = _choose_hubs(successors, predecessors)
        self._hubs_after = _hub_sets(hubs, successors, reversed(range(count)))
        self._hubs_before = _hub_sets(hubs, predecessors, range(count))
        for hub in hubs:
            successors[hub] = []  # The search need not go on from a hub.
        self._successors = successors

    def joins(self, origin: int, destination: int) -> bool:
        """Say whether some route leads from one component to the other."""
        if origin == destination or self._hubs_after[origin] & self._hubs_before[destination]:
            return True
        seen = {origin}
        stack = [origin]
        while stack:
            for component in self._successors[stack.pop()]:
                if component == destination:
                    return True
                if component < destination and component not in seen:
                    seen.add(component)
                    stack.append(component)
        return False


def reachability_of(network: Network) -> Reachability:
    """Return a network's reachability, which it shares with its copies at other costs."""
    return network._shape()._derived(Reachability)


def _strong_components(arcs: Arcs) -> list[int]:
    """Return each node's strongly connected component, numbered in topological order."""
    nodes = len(arcs.first) - 1
    predecessors: list[list[int]] = [[] for _ in range(nodes)]
    for tail, head in zip(arcs.tail, arcs.head, strict=True):
        predecessors[head].append(tail)

    component = [-1] * nodes
    count = 0
    for root in reversed(_postorder(arcs)):
        if component[root] >= 0:
            continue
        component[root] = count
        stack = [root]
        while stack:
            for node in predecessors[stack.pop()]:
                if component[node] < 0:
                    component[node] = count
                    stack.append(node)
        count += 1
    return component


def _postorder(arcs: Arcs) -> list[int]:
    """Return all nodes in the order in which a depth-first search is done with them."""
    first = arcs.first
    nodes = len(first) - 1
    seen = [False] * nodes
    order = []
    stack = [(-1, iter(range(nodes)))]  # The search starts at a root that leads to every node.
    while stack:
        for node in stack[-1][1]:
            if not seen[node]:
                seen[node] = True
                stack.append((node, iter(arcs.head[first[node] : first[node + 1]])))
                break
        else:
            order.append(stack.pop()[0])
    return order[:-1]


def _choose_hubs(successors: list[list[int]], predecessors: list[list[int]]) -> list[int]:
    """Return the components with the most ways through them. Ties are spread by a fixed draw."""
    components = list(range(len(successors)))
    random.Random(0).shuffle(components)
    components.sort(key=lambda hub: -(1 + len(successors[hub])) * (1 + len(predecessors[hub])))
    return components[: _MOST_BITS // max(1, len(components))]


def _hub_sets(
    hubs: Iterable[int], neighbours: Sequence[Collection[int]], order: Iterable[int]
) -> list[int]:
    """Return, as bits, the hubs that each component finds by way of `neighbours`.

    In `order`, each component comes after its neighbours.
    """
    sets = [0] * len(neighbours)
    for bit, hub in enumerate(hubs):
        sets[hub] = 1 << bit
    for component in order:
        for neighbour in neighbours[component]:
            sets[component] |= sets[neighbour]
    return sets
