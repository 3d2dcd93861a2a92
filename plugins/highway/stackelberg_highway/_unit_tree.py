"""Theorem 10: unit capacities on a tree, by matchings from the leaves up.

The paper decomposes the customers' conflict graph by clique separators. This simpler program has
the same result. At each node, the routes whose highest node it is compete for the segments down to
its children: a matching. A route's weight there is its budget, less what keeping its way clear
loses further down. Budgets become whole numbers first, so that the matchings are exact.
"""

from collections import defaultdict
from collections.abc import Hashable
from fractions import Fraction

import networkx as nx

from stackelberg import Run
from stackelberg_highway._layout import Layout, Want
from stackelberg_highway._roads import Roads
from stackelberg_highway._unit_capacities import offer_disjoint

Legs = list[list[str]]
"""A route's one or two ways down from its highest node."""


class _Junction:
    """The matching at one node. Its vertices are the segments down from there."""

    def __init__(self) -> None:
        self._graph = nx.Graph()
        self._matchings: dict[frozenset[Hashable], list[tuple[int, int]]] = {}

    def add(self, legs: Legs, weight: int, route: int) -> None:
        one, other = legs[0][0], legs[1][0] if len(legs) > 1 else (legs[0][0], "alone")
        if weight > self._graph.get_edge_data(one, other, {"weight": 0})["weight"]:
            self._graph.add_edge(one, other, weight=weight, route=route)

    def loss(self, segment: str) -> int:
        """What keeping a segment clear costs the matching."""
        if segment not in self._graph:
            return 0
        part = frozenset(nx.node_connected_component(self._graph, segment))
        with_it, without = self._match(part), self._match(part - {segment})
        return sum(weight for weight, _ in with_it) - sum(weight for weight, _ in without)

    def routes(self, kept_clear: str | None) -> list[int]:
        parts = (frozenset(part) - {kept_clear} for part in nx.connected_components(self._graph))
        return [route for part in parts for _, route in self._match(part)]

    def _match(self, part: frozenset[Hashable]) -> list[tuple[int, int]]:
        if part not in self._matchings:
            graph = nx.Graph(edge for edge in self._graph.edges(data=True) if part >= {*edge[:2]})
            edges = [graph.edges[pair] for pair in nx.max_weight_matching(graph)]
            self._matchings[part] = [(edge["weight"], edge["route"]) for edge in edges]
        return self._matchings[part]


def price_unit_tree(run: Run, layout: Layout) -> None:
    roads, wants = layout.roads, layout.servable
    assert roads
    upper = {step[0]: step[1] for step in roads.above.values() if step}
    legs = [_legs(roads, upper, want) for want in wants]
    scale = max((Fraction(want.budget).denominator for want in wants), default=1)
    topped = defaultdict(list)
    for route, own in enumerate(legs):
        topped[upper[own[0][0]]].append(route)
    junctions: dict[Hashable, _Junction] = defaultdict(_Junction)
    losses: dict[str, int] = {}
    for node in reversed(roads.above):
        for route in topped[node]:
            weight = int(Fraction(wants[route].budget) * scale)
            for segment in (segment for leg in legs[route] for segment in leg[1:]):
                if segment not in losses:
                    if run.stopped():
                        return
                    losses[segment] = junctions[upper[segment]].loss(segment)
                weight -= losses[segment]
            junctions[node].add(legs[route], weight, route)
    winners, kept_clear = [], dict[Hashable, str]()
    for node in roads.above:
        for route in junctions[node].routes(kept_clear.get(node)) if node in junctions else ():
            winners.append(wants[route])
            kept_clear |= {upper[segment]: segment for leg in legs[route] for segment in leg[1:]}
    run.bound(offer_disjoint(run, layout, winners))


def _legs(roads: Roads, upper: dict[str, Hashable], want: Want) -> Legs:
    depths = [roads.depth[upper[segment]] for segment in want.route]
    top, route = depths.index(min(depths)), list(want.route)
    if depths[top + 1 : top + 2] == [depths[top]]:
        return [route[top::-1], route[top + 1 :]]
    return [route[::-1] if top else route]
