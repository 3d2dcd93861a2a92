"""Place a network's nodes in the plane, so that distances follow the numbers of links between them.

The method is pivot MDS (Brandes and Pich, "Eigensolver methods for progressive multidimensional
scaling of large data", 2006): classical multidimensional scaling on the distances from a few pivot
nodes only, at the cost of one graph search for each. In a small network every node is a pivot, and
the result is then relaxed with the springs of Kamada and Kawai ("An algorithm for drawing general
undirected graphs", 1989), whose every step looks at all pairs of nodes.

numpy, scipy and networkx are imported late, to save start-up time.
"""

from typing import TYPE_CHECKING

from stackelberg._model.network import Network

if TYPE_CHECKING:
    from stackelberg.arrays import Floats

_MOST_NODES_TO_RELAX = 200
"""A network of up to this size counts as small, and gets the slower, better layout."""

_PIVOTS = 30
"""About how many pivots a larger network gets."""

_JITTER = 0.1
"""The deviation, in links, of the seeded noise that parts nodes which start at the same place."""

_LEAST_DISTANCE = 0.06
"""Named nodes lie this share of the map's size apart, so that a link shows between two names."""

_PUSHES = 20


def node_places(network: Network) -> "Floats":
    """Return a row of x and y for each node. If all have coordinates of their own, those count."""
    import numpy as np

    given = {point.node: (point.x, point.y) for point in network.coordinates}
    if all(node in given for node in network.nodes):
        return np.array([given[node] for node in network.nodes]).reshape(-1, 2)
    size = len(network.nodes)
    if size > _MOST_NODES_TO_RELAX:
        return _embedded(_hops_from_pivots(network, stride=size // _PIVOTS))
    hops = _hops_from_pivots(network, stride=1)
    places = _embedded(hops)
    return _relaxed(places, hops) if size > 2 else places


def pushed_apart(places: "Floats") -> "Floats":
    """Return the places, with nodes moved apart where they are too close for their names."""
    import numpy as np

    if len(places) < 2:
        return places
    least = _LEAST_DISTANCE * np.ptp(places, axis=0).max()
    for _ in range(_PUSHES):
        apart = places[:, None] - places
        distances = np.linalg.norm(apart, axis=2, keepdims=True)
        directions = apart / np.where(distances > 0, distances, 1)
        places = places + (directions * np.maximum(least - distances, 0) / 2).sum(axis=1)
    return places


def _hops_from_pivots(network: Network, stride: int) -> "Floats":
    """Return the fewest links from every `stride`-th node (rows) to each node (columns)."""
    import numpy as np
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import dijkstra

    size = len(network.nodes)
    tails = network.arrays.tail.astype(np.int32)
    heads = network.arrays.head.astype(np.int32)
    graph = coo_array((np.ones(len(tails)), (tails, heads)), (size, size)).tocsr()
    pivots = np.arange(0, size, stride)
    hops: Floats = dijkstra(graph, directed=False, indices=pivots, unweighted=True)
    # Parts that no link joins lie just beyond the longest distance.
    hops[hops == np.inf] = hops[hops < np.inf].max() + 1
    return hops


def _embedded(hops: "Floats") -> "Floats":
    """Return places along the two leading singular vectors of the centred squared distances."""
    import numpy as np

    squares = hops**2
    centred = squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean()
    _, weights, directions = np.linalg.svd(centred, full_matrices=False)
    places = directions[:2].T * np.sqrt(weights[:2])
    missing = 2 - places.shape[1]  # A single node has only one direction.
    return np.pad(places, ((0, 0), (0, missing)))


def _relaxed(places: "Floats", hops: "Floats") -> "Floats":
    """Return the places once springs of these lengths between all pairs have come to rest."""
    import networkx as nx
    import numpy as np

    size = len(places)
    start = places + np.random.default_rng(0).normal(0, _JITTER, places.shape)
    lengths = {node: dict(enumerate(row)) for node, row in enumerate(hops.tolist())}
    relaxed = nx.kamada_kawai_layout(nx.empty_graph(size), lengths, dict(enumerate(start)))
    return np.array([relaxed[node] for node in range(size)])
