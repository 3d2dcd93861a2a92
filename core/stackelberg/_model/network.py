"""The graph that shortest-path and spanning-tree followers choose from.

numpy and networkx are imported where they are used, to keep `import stackelberg` quick.
"""

import math
import operator
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self, TypeVar

import attrs

from stackelberg._base.errors import InputError, located, shown
from stackelberg._base.numbers import amount, as_cost, whole
from stackelberg._model.gates import gates_between, is_gate
from stackelberg._model.graph_attributes import EdgeAttributes, coordinates_of
from stackelberg._model.rules import check_truth

if TYPE_CHECKING:
    import networkx as nx

    from stackelberg.arrays import Flags, Floats, Ints

T = TypeVar("T")


@attrs.frozen
class Link:
    """A link of a network, such as a road or a cable.

    Attributes:
        tail: The node at which it begins.
        head: The node at which it ends.
        cost: What a follower bears for using it, besides any price.
        priced: Whether the leader sets a price on it. It is then an item of the game.
        id: The id of that item. Without one, the network names it `TAIL-HEAD`.

    Raises:
        InputError: The cost is negative or no finite number, or `priced` is not true or false.
    """

    tail: Hashable
    head: Hashable
    cost: float = attrs.field(default=0.0, converter=as_cost)
    priced: bool = attrs.field(default=False, validator=check_truth)
    id: str | None = attrs.field(default=None, converter=attrs.converters.optional(str))


@attrs.frozen
class Point:
    """Where pictures draw a node."""

    node: Hashable
    x: float
    y: float


class LinkArrays(NamedTuple):
    """One read-only entry for each link, with nodes as positions in `Network.nodes`."""

    tail: "Ints"
    head: "Ints"
    cost: "Floats"
    priced: "Flags"


def _with_ids(given: Iterable[Link]) -> tuple[Link, ...]:
    """Give each priced link an id of its own: its given one, or else one made from its ends."""
    links = list(given)
    owners: dict[str, int] = {}
    for position, link in enumerate(links):
        if link.priced and link.id is not None:
            if link.id in owners:
                raise InputError(
                    f"links[{owners[link.id]}] and links[{position}] share the id {shown(link.id)}"
                )
            owners[link.id] = position
    copies: dict[str, int] = {}  # Parallel links become "a-b", "a-b#2" and so on.
    for position, link in enumerate(links):
        if link.priced and link.id is None:
            ends = f"{link.tail}-{link.head}"
            name = ends
            while name in owners:
                copies[ends] = copies.get(ends, 1) + 1
                name = f"{ends}#{copies[ends]}"
            owners[name] = position
            links[position] = Link(link.tail, link.head, link.cost, True, name)
    return tuple(links)


def _touches_gate(link: Link) -> bool:
    return is_gate(link.tail) or is_gate(link.head)


def _as_nodes(nodes: Iterable[Hashable]) -> tuple[Hashable, ...]:
    return tuple(nodes)


def _as_points(given: Mapping[Any, Sequence[float]] | Iterable[Point]) -> tuple[Point, ...]:
    if not isinstance(given, Mapping):
        return tuple(given)
    try:
        points = tuple(Point(node, float(x), float(y)) for node, (x, y) in given.items())
    except (TypeError, ValueError):
        raise InputError("coordinates must map each node to two numbers") from None
    for point in points:
        if not math.isfinite(point.x + point.y):
            raise InputError(f"the coordinates of node {shown(point.node)} are not finite")
    return points


class _Scaling(NamedTuple):
    """A network as another one with its costs multiplied by a factor, and surcharges on top."""

    original: "Network"
    factor: float
    surcharges: tuple[float, ...] = ()
    """By link, or empty if there are none. Many copies share one tuple."""

    def costs(self) -> list[float]:
        """Return the cost of each link."""
        scaled = [cost * self.factor for cost in self.original._costs()]
        return list(map(operator.add, scaled, self.surcharges)) if self.surcharges else scaled


@attrs.frozen(slots=False, eq=False, repr=False)
class Network:
    """Links between nodes with any hashable labels. Loops and parallel links are allowed.

    Attributes:
        links: The links. Each priced one has an id here, even if it was given none.
        directed: If false, a link can be travelled either way, at one price.
        isolated: Nodes that belong to the network though no link touches them.
        coordinates: Where pictures draw the nodes. Give a mapping from nodes to their x and y.

    Raises:
        InputError: Two priced links share an id, or coordinates are not two finite numbers.

    Examples:
        >>> Network([Link("a", "b", 1, priced=True), Link("a", "b", 2, priced=True)]).items
        ('a-b', 'a-b#2')
    """

    links: tuple[Link, ...] = attrs.field(converter=_with_ids)
    directed: bool = attrs.field(default=True, kw_only=True)
    isolated: tuple[Hashable, ...] = attrs.field(default=(), converter=_as_nodes, kw_only=True)
    coordinates: tuple[Point, ...] = attrs.field(default=(), converter=_as_points, kw_only=True)

    _scaling: ClassVar[_Scaling | None] = None
    """How `scaled` made this network. Each such copy has a value of its own."""

    _template: ClassVar["Network | None"] = None
    """The network from which `_with_costs` made this one. It differs only in its costs."""

    @classmethod
    def from_networkx(
        cls,
        graph: "nx.Graph[Any]",
        *,
        cost: str | None = "cost",
        priced: str | None = "priced",
        id: str | None = "id",
    ) -> Self:
        """Copy a networkx graph.

        Numbers and truth values may be text, such as "12.5" or "False". NaN means missing. A name
        of None stands for no attribute.

        Args:
            graph: A graph of any of networkx's four classes. The nodes' attribute `pos`, or else
                `x` and `y`, gives their coordinates.
            cost: The edge attribute with the cost. An edge that is not priced must have it.
            priced: The edge attribute that says whether the leader prices the edge. If no edge has
                the default one, there is a warning.
            id: The edge attribute with the item's id.

        Returns:
            The network, which is directed if the graph is.

        Raises:
            InputError: No edge has an attribute that is named in place of a default, or an edge
                lacks its cost or has a value that is not valid.
        """
        attributes = EdgeAttributes(graph, cost, priced, id)
        links = []
        for tail, head, data in attributes.edges():
            with located(f"edge ({tail!r}, {head!r})"):
                links.append(Link(tail, head, *attributes.fields(data)))
        attributes.warn_if_nothing_says_priced()
        attributes.warn_of_rules()
        isolated = [node for node, degree in graph.degree if degree == 0]
        coordinates = coordinates_of(graph)
        return cls(links, directed=graph.is_directed(), isolated=isolated, coordinates=coordinates)

    def to_networkx(self) -> "nx.MultiGraph[Any]":
        """Return a multigraph whose edges have the attributes `cost`, `priced` and `id`."""
        import networkx as nx

        graph: nx.MultiGraph[Any] = nx.MultiDiGraph() if self.directed else nx.MultiGraph()
        graph.add_nodes_from(self.nodes)
        for link in self.links:
            graph.add_edge(link.tail, link.head, cost=link.cost, priced=link.priced, id=link.id)
        return graph

    def with_two_way(self, positions: Iterable[int]) -> "Network":
        """Return a network in which some of these links can be travelled both ways.

        A priced link stays one item, with one price for both ways. If all links are two-way, the
        result is undirected. Otherwise links are added after the given ones: a free link gets a
        reversed twin, and a priced link is moved between two new nodes, which free links of no
        cost join to both its ends. Price lists and pictures still know it by its own ends.
        The result is for trips: a spanning tree ignores directions, and needs no such change.

        Args:
            positions: The positions in `links` of the two-way links.

        Returns:
            A network with the same `items`, in the same order.

        Raises:
            InputError: There is no link at one of the positions.

        Examples:
            >>> from stackelberg import ShortestPath
            >>> roads = Network([Link("a", "b", 2, priced=True), Link("b", "a", 7)])
            >>> ShortestPath(roads.with_two_way([0]), "b", "a").respond({"a-b": 4.0})
            Option(cost=2.0, items=('a-b',))
        """
        chosen = set(positions)
        for position in chosen:
            if whole(position, "a link's position", 0) >= len(self.links):
                raise InputError(f"there is no link {shown(position)}; they are counted from 0")
        # What an earlier call has made is two-way already, and a way back would skip its price.
        chosen = {position for position in chosen if not _touches_gate(self.links[position])}
        if not chosen or not self.directed:
            return self
        if len(chosen) == len(self.links):
            return attrs.evolve(self, directed=False)

        links = list(self.links)
        points = list(self.coordinates)
        point_of = {point.node: point for point in points}
        taken = set(self.nodes)
        for position, link in enumerate(self.links):
            if position not in chosen or link.tail == link.head:
                continue
            if not link.priced:
                links.append(Link(link.head, link.tail, link.cost))
            else:
                entry, exit = gates_between(link.tail, link.head, str(link.id), taken)
                taken.update([entry, exit])
                links[position] = attrs.evolve(link, tail=entry, head=exit)
                for end, gate in (link.tail, entry), (link.head, exit):
                    links += [Link(end, entry), Link(exit, end)]
                    if end in point_of:
                        points.append(attrs.evolve(point_of[end], node=gate))
        return attrs.evolve(self, links=links, coordinates=points)

    def scaled(self, factor: float) -> "Network":
        """Return a copy in which every link costs `factor` times as much.

        Trips that put another value on their time travel on such a copy. It has the same items,
        and so the same prices. It shares all but its costs with this network, so thousands of
        copies take little time or memory.

        Args:
            factor: A finite number, zero or more.

        Raises:
            InputError: The factor is negative or no finite number, or it makes a cost too large.

        Examples:
            >>> Network([Link("a", "b", 2)]).scaled(1.5).links[0].cost
            3.0
        """
        factor = amount(factor, "the factor")
        if factor == 1:
            return self
        as_cost(self._highest_cost * factor)
        return self._copy(factor)

    def _copy(self, factor: float, surcharges: tuple[float, ...] = ()) -> "Network":
        """Return a scaled copy, with any surcharges on top of its costs."""
        copy = self._without_links()
        vars(copy)["_scaling"] = _Scaling(self, factor, surcharges)
        return copy

    def _with_costs(self, costs: "Floats") -> "Network":
        """Return a copy with these costs by link. It takes the array over, and checks nothing."""
        costs.flags.writeable = False
        copy = self._without_links()
        vars(copy)["_template"] = self._shape()
        vars(copy)["_own_arrays"] = self.arrays._replace(cost=costs)
        return copy

    def _without_links(self) -> "Network":
        """Return the beginning of a copy, which gets no `links` until they are asked for."""
        copy = object.__new__(Network)
        for shared in "directed", "isolated", "coordinates", "nodes", "items", "_position":
            vars(copy)[shared] = getattr(self, shared)
        return copy

    @cached_property
    def nodes(self) -> tuple[Hashable, ...]:
        """Every node, in order of first appearance."""
        ends = (node for link in self.links for node in (link.tail, link.head))
        return tuple(dict.fromkeys([*ends, *self.isolated]))

    @cached_property
    def items(self) -> tuple[str, ...]:
        """The ids of the priced links, in order."""
        return tuple(str(link.id) for link in self.links if link.priced)

    @property
    def arrays(self) -> LinkArrays:
        """The links as read-only numpy arrays: `tail`, `head`, `cost` and `priced`.

        The ends are positions in `nodes`.
        """
        if self._scaling is None:
            return self._own_arrays
        original, factor, surcharges = self._scaling
        cost = original._own_arrays.cost * factor  # Not kept, as there may be very many copies.
        if surcharges:
            cost += surcharges
        cost.flags.writeable = False
        return original._own_arrays._replace(cost=cost)

    @cached_property
    def _own_arrays(self) -> LinkArrays:
        import numpy as np

        position = self._position
        arrays = LinkArrays(
            np.array([position[link.tail] for link in self.links], np.int64),
            np.array([position[link.head] for link in self.links], np.int64),
            np.array([link.cost for link in self.links], np.float64),
            np.array([link.priced for link in self.links], np.bool_),
        )
        for array in arrays:
            array.flags.writeable = False
        return arrays

    def __repr__(self) -> str:
        links = self._shape().links
        return f"<Network: {len(self.nodes)} nodes, {len(links)} links, {len(self.items)} priced>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Network):
            return NotImplemented
        mine = self._unscaled()
        theirs = other._unscaled()
        if mine.original is theirs.original and mine[1:] == theirs[1:]:
            return True
        if hash(self) != hash(other):
            return False
        return attrs.astuple(self, recurse=False) == attrs.astuple(other, recurse=False)

    def __hash__(self) -> int:
        return self._hash

    def __getstate__(self) -> dict[str, Any]:
        """Leave the hashes out of a pickle, since those of texts differ between processes."""
        hashes = ("_hash", "_hash_of_ends")
        return {name: value for name, value in vars(self).items() if name not in hashes}

    def _unscaled(self) -> _Scaling:
        """Return the network that this is a scaled copy of, or else itself with a factor of 1."""
        return self._scaling or _Scaling(self, 1.0)

    def _shape(self) -> "Network":
        """Return the network from which this has all but its costs. That is itself, if no copy."""
        if self._scaling is not None:
            return self._scaling.original._shape()
        return self._template or self

    def _costs(self) -> list[float]:
        """Return the cost of each link, without making the links of a copy."""
        if self._scaling is not None:
            return self._scaling.costs()
        if self._template is not None:
            costs: list[float] = self._own_arrays.cost.tolist()
            return costs
        return [link.cost for link in self.links]

    @cached_property
    def _hash(self) -> int:
        """A hash that a copy finds without its links, and shares with any equal network."""
        return hash((self._shape()._hash_of_ends, *self._costs()))

    @cached_property
    def _hash_of_ends(self) -> int:
        return hash((self.directed, *[(link.tail, link.head, link.id) for link in self.links]))

    @cached_property
    def _highest_cost(self) -> float:
        return max(self._costs(), default=0.0)

    @cached_property
    def _position(self) -> dict[Hashable, int]:
        """Each node's position in `nodes`."""
        return {node: position for position, node in enumerate(self.nodes)}

    @cached_property
    def _derived_by_builder(self) -> dict[object, Any]:
        return {}

    def _derived(self, build: Callable[["Network"], T]) -> T:
        """Return `build(self)`, which is built only once for all followers on this network."""
        built: T | None = self._derived_by_builder.get(build)
        if built is None:
            built = self._derived_by_builder[build] = build(self)
        return built


def _copied_links(copy: Network) -> tuple[Link, ...]:
    """Make the links of a copy with other costs."""
    return tuple(
        Link(link.tail, link.head, cost, link.priced, link.id)
        for link, cost in zip(copy._shape().links, copy._costs(), strict=True)
    )


# A network's own `links` hide this property, so only a copy comes to it. It cannot stand in the
# class, where the field has the same name.
_links_on_demand = cached_property(_copied_links)
_links_on_demand.__set_name__(Network, "links")
Network.links = _links_on_demand  # type: ignore[assignment]


def check_network(_: object, field: "attrs.Attribute[Network]", value: object) -> None:
    """Refuse anything but a `Network` as the value of an attrs field."""
    if not isinstance(value, Network):
        raise InputError(f"{field.name} must be a Network; Network.from_networkx converts a graph")
