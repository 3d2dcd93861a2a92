"""Random toll networks in the style of the netpricing benchmark.

Every road runs both ways at one cost, from 5 to 35, and a fifth of the roads cost 35. Two thirds of
the tolled roads are the busiest ones and the rest are random. A tolled road has its cost halved and
a toll of its own in each direction. The toll-free roads connect all nodes, so every game is
bounded.
"""

from collections import Counter
from collections.abc import Callable
from itertools import islice, pairwise
from typing import TypeAlias

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay, Voronoi

from stackelberg import Game, InputError, Link, Network, ShortestPath

Layout: TypeAlias = "nx.Graph[int]"
Road = tuple[int, int]


def grid(rows: int, columns: int) -> Layout:
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns))


def delaunay(nodes: int, rng: np.random.Generator) -> Layout:
    layout: Layout = nx.Graph()
    for triangle in Delaunay(rng.random((nodes, 2))).simplices.tolist():
        nx.add_cycle(layout, triangle)
    return layout


def voronoi(nodes: int, rng: np.random.Generator) -> Layout:
    """Grow a diagram with enough corners, and keep a connected set of them from its middle."""
    sites = nodes // 2 + 3
    while len((diagram := Voronoi(rng.random((sites, 2)))).vertices) < nodes:
        sites += max(2, sites // 20)
    layout: Layout = nx.Graph([(a, b) for a, b in diagram.ridge_vertices if min(a, b) >= 0])
    middle = int(np.argmin(np.linalg.norm(diagram.vertices - 0.5, axis=1)))
    return nx.Graph(layout.subgraph(islice(nx.bfs_tree(layout, middle), nodes)))


def toll_game(
    lay_out: Callable[[np.random.Generator], Layout], trips: int, tolled: float, seed: int
) -> Game:
    rng = np.random.default_rng(seed)
    layout = nx.convert_node_labels_to_integers(lay_out(rng), first_label=1, ordering="sorted")
    roads = sorted(_road(*edge) for edge in layout.edges)
    costs = np.where(rng.random(len(roads)) < 0.2, 35.0, rng.uniform(5, 35, len(roads)).round(2))
    cost = dict(zip(roads, costs.tolist(), strict=True))
    nx.set_edge_attributes(layout, cost, "cost")
    pairs = _pairs(len(layout), trips, rng)
    priced = _tolled_roads(layout, roads, pairs, round(tolled * len(roads)), rng)
    network = Network(
        Link(tail, head, cost[road] / 2 if road in priced else cost[road], road in priced)
        for road in roads
        for tail, head in (road, road[::-1])
    )
    demands = rng.integers(1, 101, trips).tolist()
    followers = (ShortestPath(network, *pair, n) for pair, n in zip(pairs, demands, strict=True))
    return Game(followers)


def _road(one: int, other: int) -> Road:
    return min(one, other), max(one, other)


def _pairs(nodes: int, trips: int, rng: np.random.Generator) -> list[tuple[int, int]]:
    if trips > (most := nodes * (nodes - 1)):
        raise InputError(f"{nodes} nodes allow at most {most} different trips, not {trips}")
    origins, offsets = np.divmod(rng.choice(most, trips, replace=False), nodes - 1)
    destinations = (origins + offsets + 1) % nodes
    return list(zip((origins + 1).tolist(), (destinations + 1).tolist(), strict=True))


def _tolled_roads(
    layout: Layout,
    roads: list[Road],
    pairs: list[tuple[int, int]],
    wanted: int,
    rng: np.random.Generator,
) -> set[Road]:
    """Toll `wanted` roads, or as many as leave the others connected."""
    traffic = Counter(
        _road(*edge)
        for pair in pairs[:1000]
        for edge in pairwise(nx.shortest_path(layout, *pair, weight="cost"))
    )
    ranked = sorted(roads, key=lambda road: -traffic[road])
    busiest, rest = ranked[: wanted * 2 // 3], ranked[wanted * 2 // 3 :]
    ranked = busiest + [rest[index] for index in rng.permutation(len(rest))]
    nx.set_edge_attributes(layout, {road: rank for rank, road in enumerate(ranked)}, "rank")
    spared = {_road(*edge) for edge in nx.maximum_spanning_tree(layout, weight="rank").edges}
    return set(islice((road for road in ranked if road not in spared), wanted))
