"""A network of segments: its shape, and the routes in it."""

import weakref
from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Literal

from stackelberg import InputError, Network

Route = tuple[str, ...]
Shape = Literal["path", "cycle", "tree", "graph", "bundles"]

_DIRECTIONS = {
    **dict.fromkeys(["clockwise", "cw", "forward"], (True,)),
    **dict.fromkeys(["counterclockwise", "anticlockwise", "ccw", "backward"], (False,)),
    **dict.fromkeys(["either", "any", ""], (True, False)),
}

_known: dict[int, "Roads"] = {}


def roads_of(network: Network) -> "Roads":
    """Kept by identity, since comparing two networks takes a pass over their links."""
    if id(network) not in _known:
        _known[id(network)] = Roads(network)
        weakref.finalize(network, _known.pop, id(network), None)
    return _known[id(network)]


class Roads:
    """Every link is a segment that can be travelled either way. A forest counts as a tree."""

    def __init__(self, network: Network) -> None:
        if network.directed or len(network.items) < len(network.links):
            raise InputError("a highway's network must be undirected, with every link priced")
        self.ends = {str(link.id): (link.tail, link.head) for link in network.links}
        self._around: dict[Hashable, list[tuple[str, Hashable]]] = {x: [] for x in network.nodes}
        for segment, (tail, head) in self.ends.items():
            self._around[tail].append((segment, head))
            self._around[head].append((segment, tail))
        self.above: dict[Hashable, tuple[str, Hashable] | None] = {}
        """A spanning forest: each node's segment to its parent. Parents come first."""
        self.depth: dict[Hashable, int] = {}
        self._grow_forest()
        self.shape = self._shape()
        self.order: Route = ()
        """On a path or a cycle, the segments in order. Clockwise is the first link's direction."""
        self._stop: dict[Hashable, int] = {}
        if self.shape in ("path", "cycle"):
            self._walk()
        self._between: dict[tuple[Hashable, Hashable, str], tuple[Route, ...]] = {}
        self._valid: dict[int, Route] = {}

    def _grow_forest(self) -> None:
        """The busiest junction is the root, where the algorithm for trees has the least to do."""
        for root in sorted(self._around, key=lambda node: -len(self._around[node])):
            if root not in self.above:
                self.above[root], self.depth[root], queue = None, 0, [root]
                for node in queue:
                    for segment, other in self._around[node]:
                        if other not in self.above:
                            self.above[other], self.depth[other] = (
                                (segment, node),
                                self.depth[node] + 1,
                            )
                            queue.append(other)

    def _shape(self) -> Shape:
        degrees = [len(around) for around in self._around.values() if around]
        spare = len(self.ends) - sum(parent is not None for parent in self.above.values())
        one_line = (
            bool(degrees) and max(degrees) <= 2 and len(self.ends) - spare == len(degrees) - 1
        )
        if one_line:
            return "cycle" if spare else "path"
        return "graph" if spare else "tree"

    def _walk(self) -> None:
        first, (node, _) = next(iter(self.ends.items()))
        ends = [node for node, around in self._around.items() if len(around) == 1]
        node = ends[0] if ends else node
        segment, order = self._around[node][0][0] if ends else first, []
        for position in range(len(self.ends)):
            self._stop[node] = position
            order.append(segment)
            node = next(other for known, other in self._around[node] if known == segment)
            segment = next((known for known, _ in self._around[node] if known != segment), segment)
        self._stop.setdefault(node, len(order))
        self.order = tuple(order)

    def between(self, entry: Hashable, exit: Hashable, direction: str = "") -> tuple[Route, ...]:
        """The one route between two nodes; or on a cycle, both if no direction is named."""
        key = entry, exit, direction
        if key not in self._between:
            self._between[key] = routes = self._find(entry, exit, direction)
            self._valid.update((id(route), route) for route in routes)
        return self._between[key]

    def _find(self, entry: Hashable, exit: Hashable, direction: str) -> tuple[Route, ...]:
        for name, node in ("entry", entry), ("exit", exit):
            if not self._around.get(node):
                raise InputError(f"{name} {node!r} is not an end of any segment")
        if entry == exit:
            raise InputError(f"entry and exit are both {entry!r}, so the route is empty")
        ways = _DIRECTIONS.get(direction.lower().replace("-", "").replace(" ", ""))
        if ways is None:
            raise InputError(
                f"direction must be clockwise, counterclockwise or either, not {direction!r}"
            )
        if self.shape == "cycle":
            start, end = self._stop[entry], self._stop[exit]
            return tuple(self._arc(start, end) if way else self._arc(end, start) for way in ways)
        if len(ways) == 1:
            raise InputError(f"a direction needs a cycle, but the network is a {self.shape}")
        if self.shape == "path":
            return (self._arc(*sorted((self._stop[entry], self._stop[exit]))),)
        route = self._in_forest(entry, exit)
        if self.shape == "graph" and not self._bridges.issuperset(route):
            raise InputError(
                f"entry {entry!r} and exit {exit!r} are ambiguous, as several routes join them; "
                "list the route's segments as its items"
            )
        return (route,)

    def _arc(self, start: int, end: int) -> Route:
        return self.order[start:end] if start < end else self.order[start:] + self.order[:end]

    def _in_forest(self, entry: Hashable, exit: Hashable) -> Route:
        nodes = [entry, exit]
        halves: tuple[list[str], list[str]] = [], []
        while nodes[0] != nodes[1]:
            side = int(self.depth[nodes[1]] > self.depth[nodes[0]])
            step = self.above[nodes[side]]
            if step is None:
                raise InputError(f"no route joins entry {entry!r} to exit {exit!r}")
            halves[side].append(step[0])
            nodes[side] = step[1]
        return (*halves[0], *reversed(halves[1]))

    @cached_property
    def _bridges(self) -> set[str]:
        import networkx as nx

        pairs = set(map(frozenset, nx.bridges(nx.MultiGraph(list(self.ends.values())))))
        return {segment for segment, ends in self.ends.items() if frozenset(ends) in pairs}

    def as_path(self, segments: Sequence[str]) -> Route:
        """Return the segments in the order of travel, or raise an error if they are no path."""
        if id(segments) in self._valid:
            return self._valid[id(segments)]
        around: dict[Hashable, list[str]] = {}
        for segment in segments:
            if segment not in self.ends:
                raise InputError(f"unknown segment {segment!r}")
            for node in self.ends[segment]:
                around.setdefault(node, []).append(segment)
        route: list[str] = []
        degrees = Counter(map(len, around.values()))
        if degrees[1] == 2 and max(degrees) <= 2:
            node = next(node for node, own in around.items() if len(own) == 1)
            while onward := [segment for segment in around[node] if [segment] != route[-1:]]:
                route.append(onward[0])
                node = next(end for end in self.ends[onward[0]] if end != node)
        if len(route) < len(segments) or not route:
            raise InputError(f"the route {' '.join(segments)[:80]!r} is no path of the network")
        ordered = tuple(segments) if route[::-1] == list(segments) else tuple(route)
        self._valid[id(ordered)] = ordered
        return ordered
