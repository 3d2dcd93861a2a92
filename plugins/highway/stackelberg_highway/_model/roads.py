"""Find the shape of a network of segments, and the routes in it."""

import difflib
import weakref
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Literal

from stackelberg import InputError, Network

Route = tuple[str, ...]
"""The ids of some segments. On a network they are in the order of travel, one way or the other."""

Shape = Literal["path", "cycle", "tree", "graph", "bundles"]
"""A forest counts as a tree. "bundles" is the shape of a game with no network."""

_Adjacency = dict[Hashable, list[tuple[str, Hashable]]]
"""For each node, its segments, each with the node at its far end."""

_DIRECTIONS = {
    **dict.fromkeys(["clockwise", "cw", "forward"], "clockwise"),
    **dict.fromkeys(["counterclockwise", "anticlockwise", "ccw", "backward"], "counterclockwise"),
    **dict.fromkeys(["either", "any", ""], "either"),
}

_roads_by_network_id: dict[int, "Roads"] = {}


class NoRouteError(InputError):
    """An entry or an exit is not in the network, or nothing joins the two."""


class SeveralRoutesError(InputError):
    """An entry and an exit do not settle the route."""


def way_round(direction: str) -> str | None:
    """Return "clockwise", "counterclockwise" or "either", or None if the word is none of these."""
    return _DIRECTIONS.get(direction.lower().replace("-", "").replace(" ", ""))


def did_you_mean(name: Hashable, known: Iterable[Hashable]) -> str:
    """Return the end of a message that offers the known name nearest to a wrong one, if any is."""
    by_lower_case = {str(other).casefold(): other for other in known}
    nearest = difflib.get_close_matches(str(name).casefold(), by_lower_case, n=1)
    return f"; did you mean {by_lower_case[nearest[0]]!r}?" if nearest else ""


def roads_of(network: Network) -> "Roads":
    """Return the network's `Roads`, which are built once and kept as long as the network lives.

    They are looked up by identity, since comparing two networks takes a pass over their links.
    """
    key = id(network)
    if key not in _roads_by_network_id:
        _roads_by_network_id[key] = Roads(network)
        weakref.finalize(network, _roads_by_network_id.pop, key, None)
    return _roads_by_network_id[key]


class Roads:
    """A network in which every link is a priced segment that can be travelled either way.

    Attributes:
        ends: The two nodes of each segment.
        parent: A spanning forest. For each node, the segment up to its parent and that parent, or
            None for a root. Parents come before their children.
        depth: For each node, the number of segments up to its root.
        shape: "path", "cycle", "tree" or "graph".
        order: On a path or a cycle, the segments in order. Otherwise it is empty. On a cycle the
            order is clockwise, which is the direction of the first link.
        stops: On a path or a cycle, each node's position. Segment `i` begins at position `i`.
    """

    def __init__(self, network: Network) -> None:
        if network.directed or len(network.items) < len(network.links):
            raise InputError("a highway's network must be undirected, with every link priced")
        self.ends = {str(link.id): (link.tail, link.head) for link in network.links}
        self._adjacent = self._adjacency(self.ends)
        self.parent: dict[Hashable, tuple[str, Hashable] | None] = {}
        self.depth: dict[Hashable, int] = {}
        self._grow_forest()
        self.shape = self._find_shape()
        self.order: Route = ()
        self.stops: dict[Hashable, int] = {}
        if self.shape in ("path", "cycle"):
            self.order, self.stops = _walk(self._adjacent)

        # Customers between the same nodes share one tuple for their route. It is then stored once,
        # checked once, and priced once in each evaluation.
        self._routes_between: dict[tuple[Hashable, Hashable, str], tuple[Route, ...]] = {}
        self._checked_by_id: dict[int, Route] = {}

    def _adjacency(self, segments: Iterable[str]) -> _Adjacency:
        adjacent: _Adjacency = {}
        for segment in segments:
            if segment not in self.ends:
                raise InputError(f"unknown segment {segment!r}{did_you_mean(segment, self.ends)}")
            tail, head = self.ends[segment]
            adjacent.setdefault(tail, []).append((segment, head))
            adjacent.setdefault(head, []).append((segment, tail))
        return adjacent

    def _grow_forest(self) -> None:
        """Fill `parent` and `depth` by breadth-first search.

        Each tree's root is its busiest node, since the algorithm for trees does least at the root.
        """
        for root in sorted(self._adjacent, key=lambda node: -len(self._adjacent[node])):
            if root in self.parent:
                continue
            self.parent[root] = None
            self.depth[root] = 0
            queue = [root]
            for node in queue:
                for segment, neighbour in self._adjacent[node]:
                    if neighbour not in self.parent:
                        self.parent[neighbour] = (segment, node)
                        self.depth[neighbour] = self.depth[node] + 1
                        queue.append(neighbour)

    def _find_shape(self) -> Shape:
        components = list(self.parent.values()).count(None)
        has_cycle = len(self.ends) > len(self.parent) - components
        if components == 1 and max(map(len, self._adjacent.values())) <= 2:
            return "cycle" if has_cycle else "path"
        return "graph" if has_cycle else "tree"

    def between(self, entry: Hashable, exit: Hashable, direction: str = "") -> tuple[Route, ...]:
        """Return the one route between two nodes; or on a cycle, both if no direction is named."""
        key = (entry, exit, direction)
        if key not in self._routes_between:
            routes = self._find_routes(entry, exit, direction)
            self._routes_between[key] = routes
            self._checked_by_id.update((id(route), route) for route in routes)
        return self._routes_between[key]

    def _find_routes(self, entry: Hashable, exit: Hashable, direction: str) -> tuple[Route, ...]:
        for name, node in ("entry", entry), ("exit", exit):
            if node not in self._adjacent:
                hint = did_you_mean(node, self._adjacent)
                raise NoRouteError(f"{name} {node!r} is not an end of any segment{hint}")
        if entry == exit:
            raise InputError(f"entry and exit are both {entry!r}, so the route is empty")
        way = way_round(direction)
        if way is None:
            raise InputError(
                f"direction must be clockwise, counterclockwise or either, not {direction!r}"
            )

        if self.shape == "cycle":
            if way == "clockwise":
                return (self._arc(entry, exit),)
            if way == "counterclockwise":
                return (self._arc(exit, entry),)
            return self._arc(entry, exit), self._arc(exit, entry)
        if way != "either":
            raise InputError(f"a direction needs a cycle, but the network is a {self.shape}")
        if self.shape == "path":
            return (self._arc(*sorted((entry, exit), key=self.stops.__getitem__)),)
        route = self._route_in_forest(entry, exit)
        if self.shape == "graph" and not self._bridges.issuperset(route):
            raise SeveralRoutesError(
                f"entry {entry!r} and exit {exit!r} are ambiguous, as several routes join them; "
                "list the route's segments as its items"
            )
        return (route,)

    def _arc(self, entry: Hashable, exit: Hashable) -> Route:
        """Return the segments from one node to another, going forwards in `order`."""
        start = self.stops[entry]
        end = self.stops[exit]
        if start < end:
            return self.order[start:end]
        return self.order[start:] + self.order[:end]

    def _route_in_forest(self, entry: Hashable, exit: Hashable) -> Route:
        """Climb from both nodes, the deeper one first, until they meet."""
        nodes = [entry, exit]
        climbed: tuple[list[str], list[str]] = ([], [])
        while nodes[0] != nodes[1]:
            deeper = 1 if self.depth[nodes[1]] > self.depth[nodes[0]] else 0
            step = self.parent[nodes[deeper]]
            if step is None:
                raise NoRouteError(f"no route joins entry {entry!r} to exit {exit!r}")
            segment, nodes[deeper] = step
            climbed[deeper].append(segment)
        from_entry, from_exit = climbed
        return (*from_entry, *reversed(from_exit))

    @cached_property
    def _bridges(self) -> set[str]:
        """The segments on no cycle. A route of only these is the only one between its ends."""
        import networkx as nx  # Late, to save start-up time.

        pairs = set(map(frozenset, nx.bridges(nx.MultiGraph(list(self.ends.values())))))
        return {segment for segment, ends in self.ends.items() if frozenset(ends) in pairs}

    def termini(self, route: Route) -> tuple[Hashable, Hashable]:
        """Return the node at which a route begins as it is listed, and the one at which it ends."""
        if len(route) == 1:
            return self.ends[route[0]]
        [start] = set(self.ends[route[0]]).difference(self.ends[route[1]])
        [end] = set(self.ends[route[-1]]).difference(self.ends[route[-2]])
        return start, end

    def steps(self, route: Route, start: Hashable) -> Iterator[tuple[str, bool]]:
        """Yield a route's segments from one of its termini, each with whether it is met backwards.

        A segment is met backwards if it is travelled from its head to its tail.
        """
        if start not in self.ends[route[0]]:
            route = route[::-1]
        node = start
        for segment in route:
            tail, head = self.ends[segment]
            backwards = node != tail
            yield segment, backwards
            node = tail if backwards else head

    def as_path(self, segments: Sequence[str]) -> Route:
        """Return the segments in the order of travel, or raise `InputError` if they are no path."""
        if id(segments) in self._checked_by_id:
            return self._checked_by_id[id(segments)]
        adjacent = self._adjacency(segments)
        nodes_of_degree = Counter(map(len, adjacent.values()))
        route: Route = ()
        if nodes_of_degree[1] == 2 and max(nodes_of_degree) <= 2:
            route, _ = _walk(adjacent)
        if not route or len(route) < len(segments):
            raise InputError(f"the route {' '.join(segments)[:80]!r} is no path of the network")
        if route[::-1] == tuple(segments):  # They were in order already, from the other end.
            route = tuple(segments)
        self._checked_by_id[id(route)] = route
        return route


def _walk(adjacent: _Adjacency) -> tuple[Route, dict[Hashable, int]]:
    """Return the segments of a path or a cycle in order, and the position of each node.

    The walk begins at the first dead end, or on a cycle at the first node.
    """
    node = min(adjacent, key=lambda node: len(adjacent[node]))
    segment = None
    route = []
    stops = {}
    for position in range(len(adjacent)):
        stops[node] = position
        onward = [step for step in adjacent[node] if step[0] != segment]
        if not onward:
            break
        segment, node = onward[0]
        route.append(segment)
    return tuple(route), stops
