"""Dijkstra's algorithm with a binary heap, for the evaluator's shortest paths.

Source: Dijkstra, "A Note on Two Problems in Connexion with Graphs", 1959. It takes O(m log n) for
each origin. Here a node's label is a pair, the fixed cost and the tolls paid, and labels are
compared by the sum of the two differences. A small toll then still settles a tie between large
costs, where it would vanish in one rounded total.

numpy and numba are imported only for large jobs, since loading them takes longer than a small one.
"""

import heapq
import math
import sys
from collections.abc import Callable, Collection, Iterator
from functools import cache
from typing import Any

from stackelberg._followers.arcs import Arcs

_INTERPRETED_WORK = 300_000
"""Scanning this many arcs in the interpreter is quicker than loading numba."""

_CHEAPER_ONCE_LOADED = 100
"""Once numba is loaded, only the arrays are left to copy, and that limit falls by this factor."""


def shortest_path_trees(
    arcs: Arcs,
    surcharges: list[float],
    item_prices: list[float],
    origins: Collection[tuple[int, float]],
) -> Iterator[list[int]]:
    """Yield the tree of each origin: the arc by which each node is best reached, or -1.

    Each origin comes with a factor, by which it multiplies all costs. The `surcharges`, by arc,
    come on top of those. Of two routes that are equally cheap, the one with more toll wins. A small
    job runs in the interpreter and a large one compiled, with the same trees.
    """
    tolls = [item_prices[item] if item >= 0 else 0.0 for item in arcs.item]
    most_interpreted = _INTERPRETED_WORK
    if "numba" in sys.modules:
        most_interpreted //= _CHEAPER_ONCE_LOADED
    if len(tolls) * len(origins) < most_interpreted:
        return (_dijkstra(arcs, surcharges, tolls, *origin) for origin in origins)
    import numpy as np

    compiled = _compiled_dijkstra()
    arc_arrays = tuple(map(np.array, arcs))
    toll_array = np.array(tolls)
    surcharge_array = np.array(surcharges)
    return (compiled(arc_arrays, surcharge_array, toll_array, *origin) for origin in origins)


@cache
def _compiled_dijkstra() -> Callable[[Any, Any, Any, int, float], list[int]]:
    from stackelberg._kernels.compilation import kernel

    return kernel(_dijkstra)


def _dijkstra(arcs: Any, surcharges: Any, tolls: Any, origin: int, factor: float) -> list[int]:
    """Return one origin's tree. `arcs` has the fields of `Arcs`, as lists or as arrays."""
    first, _, heads, costs, _, _ = arcs
    nodes = len(first) - 1
    fixed = [math.inf] * nodes
    paid = [0.0] * nodes
    arc_into = [-1] * nodes
    settled = [False] * nodes
    fixed[origin] = 0.0
    heap = [(0.0, 0.0, origin)]  # The total, minus the tolls paid, and the node.
    while len(heap):
        node = heapq.heappop(heap)[2]
        if settled[node]:
            continue
        settled[node] = True
        for arc in range(first[node], first[node + 1]):
            head = heads[arc]
            if settled[head] or tolls[arc] == math.inf:
                continue
            new_fixed = fixed[node] + (costs[arc] * factor + surcharges[arc])
            new_paid = paid[node] + tolls[arc]
            change = (new_fixed - fixed[head]) + (new_paid - paid[head])
            if change < 0 or (change == 0 and new_paid > paid[head]):
                fixed[head] = new_fixed
                paid[head] = new_paid
                arc_into[head] = arc
                heapq.heappush(heap, (new_fixed + new_paid, -new_paid, head))
    return arc_into
