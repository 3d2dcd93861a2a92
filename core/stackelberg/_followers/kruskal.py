"""Minimum spanning trees of one network at many prices, by scipy's Kruskal algorithm.

Source: Kruskal, "On the Shortest Spanning Subtree of a Graph and the Traveling Salesman Problem",
1956. It takes O(m log m) for each price list.

scipy takes neither parallel links nor zero weights. But the tree depends only on the order of the
links. So each link gets its rank in that order, from 1, and each pair of nodes gets the least rank
of its links as its weight. The weights of scipy's tree then name the links.
"""

import copy
import math
from collections.abc import Mapping

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

from stackelberg._model.follower import Option
from stackelberg._model.network import Network
from stackelberg.arrays import Floats


class Kruskal:
    """A network's pairs of joined nodes as a sparse matrix, ready to take any weights."""

    def __init__(self, network: Network) -> None:
        tail, head, self._cost, self._priced = network.arrays
        nodes = len(network.nodes)
        self._shape = (nodes, nodes)
        self._items = network.items
        self._item_array = np.array(network.items, object)
        self._item_of_link = np.cumsum(self._priced) - 1
        # A pair's key is its place in the upper triangle of the matrix, row by row.
        keys = np.minimum(tail, head) * nodes + np.maximum(tail, head)
        pairs, self._pair_of_link = np.unique(keys, return_inverse=True)
        self._columns = (pairs % max(1, nodes)).astype(np.int32)
        self._row_starts = np.searchsorted(pairs, np.arange(nodes + 1) * nodes).astype(np.int32)

    def with_costs(self, costs: Floats) -> "Kruskal":
        """Return the same links at other costs."""
        changed = copy.copy(self)
        changed._cost = costs
        return changed

    def components(self) -> list[int]:
        """Return the first node of each connected component."""
        matrix = self._matrix(np.ones(len(self._columns)))
        _, component = connected_components(matrix, directed=False)
        _, first_nodes = np.unique(component, return_index=True)
        return sorted(first_nodes.tolist())

    def cheapest_tree(self, prices: Mapping[str, float]) -> Option | None:
        """Return the cheapest tree of a connected network, or None if the offered links have none.

        Of two links that cost the same in all, the one with the higher price wins.
        """
        price = self._link_prices(prices)
        ranked_links = np.lexsort((-price, self._cost + price))
        least_rank = np.full(len(self._columns), np.inf)
        ranks = np.arange(1.0, len(ranked_links) + 1)
        np.minimum.at(least_rank, self._pair_of_link[ranked_links], ranks)
        tree_ranks = np.sort(minimum_spanning_tree(self._matrix(least_rank)).data)
        tree = ranked_links[tree_ranks.astype(np.int64) - 1]
        if np.isinf(price[tree]).any():
            return None
        priced_links = tree[self._priced[tree]]
        items = self._item_array[self._item_of_link[priced_links]]
        return Option(math.fsum(self._cost[tree].tolist()), tuple(items.tolist()))

    def _link_prices(self, prices: Mapping[str, float]) -> Floats:
        """Return the price of each link, which is 0 for one that is not priced."""
        # Prices mostly come in the network's own order, which saves a look-up for each item.
        in_order = len(prices) == len(self._items) and tuple(prices) == self._items
        listed = prices.values() if in_order else map(prices.__getitem__, self._items)
        price = np.zeros(len(self._cost))
        price[self._priced] = np.fromiter(listed, np.float64, len(self._items))
        return price

    def _matrix(self, pair_weights: Floats) -> csr_array:
        return csr_array((pair_weights, self._columns, self._row_starts), self._shape)


def kruskal_of(network: Network) -> Kruskal:
    """Return a network's matrix, which it shares with its copies at other costs."""
    return network._shape()._derived(Kruskal).with_costs(network.arrays.cost)


def components_of(network: Network) -> list[int]:
    """Return the first node of each of a network's connected components."""
    return network._derived(kruskal_of).components()
