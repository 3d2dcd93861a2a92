"""Hold a road network as a format has read it, with the names by which trips refer to places."""

import re
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import attrs

from stackelberg import InputError, Link, Network
from stackelberg.plugins import Account, Table
from stackelberg_stacksp._formats.roads.delay_curves import DelayCurves
from stackelberg_stacksp._formats.roads.units import TimeUnit
from stackelberg_stacksp._formats.roads.uses import AllowedUses

_WHOLE_NUMBER = re.compile(r"0*([0-9]+)([.,]0{0,2})?")
_WITH_EXPONENT = re.compile(r"[0-9](\.[0-9]+)?[eE]\+[0-9]{2}")


def plain_number(label: str) -> str:
    """Return a node's number without what a program may add: 7.0, 007 and 7e+00 are 7."""
    if _WITH_EXPONENT.fullmatch(label) and (number := Decimal(label)) == int(number):
        return str(int(number))
    whole = _WHOLE_NUMBER.fullmatch(label)
    return whole[1] if whole else label


@attrs.frozen
class Places:
    """The nodes at which trips begin and end, by the labels that trips give them.

    The two differ for a zone that no route may pass through.
    """

    departure: dict[str, Hashable]
    arrival: dict[str, Hashable]

    @classmethod
    def of_nodes(cls, nodes: Iterable[Hashable]) -> "Places":
        """Return the places at which every node stands for itself."""
        by_label = {str(node): node for node in nodes}
        return cls(by_label, dict(by_label))

    def label_for(self, label: str) -> str | None:
        """Return the label under which a place is known here, or None if there is no such place."""
        if label in self.departure:
            return label
        return self._labels_by_number.get(plain_number(label))

    @cached_property
    def _labels_by_number(self) -> dict[str, str]:
        by_number = {plain_number(label): label for label in self.departure}
        return by_number | {label: label for label in self.departure}


class WholeZones(NamedTuple):
    """A map's links for a follower that itself keeps routes from passing through zones.

    Attributes:
        links: The links. Those of the file have the positions that they have in the map.
        zone_of_arrival: For each node at which the map lets trips arrive, the zone itself.
    """

    links: list[Link]
    zone_of_arrival: dict[Hashable, Hashable]


@attrs.define
class RoadMap:
    """A road network before any trips are put on it.

    Attributes:
        links: The links. Every priced one has its id.
        nodes: The nodes, as trips may name them.
        account: The account of the file that holds the links.
        zones: The zones, if a table of nodes has any.
        two_way: The positions of the links that can be travelled both ways.
        closed: The positions of the links that nobody can travel.
        faults: For each link whose cost is unknown, the error to raise if it is open to a trip.
        uses: Who may travel each link, if not everybody.
        coordinates: Where pictures draw the nodes.
        time_unit: The unit of the links' costs, if they are times and that is known.
        table: The table that the links were read from, if there is one.
        drops_stranded: Whether trips with no route are left out, and not refused.
        stated_zones: How many zones a TNTP network says that it has.
        is_congested: Whether the game is one in which traffic slows the links.
        curves: How it slows them, if that is known.
    """

    links: list[Link]
    nodes: Places
    account: Account
    zones: Places | None = None
    two_way: set[int] = attrs.Factory(set)
    closed: set[int] = attrs.Factory(set)
    faults: dict[int, str] = attrs.Factory(dict)
    uses: AllowedUses | None = None
    coordinates: dict[Hashable, tuple[float, float]] = attrs.Factory(dict)
    time_unit: TimeUnit | None = None
    table: Table | None = None
    drops_stranded: bool = False
    stated_zones: float | None = None
    is_congested: bool = False
    curves: DelayCurves | None = None
    _before_barring: WholeZones | None = attrs.field(default=None, init=False)

    def arcs(self) -> list[tuple[Hashable, Hashable]]:
        """Return the two nodes of each way that a link can be travelled."""
        forward = [(link.tail, link.head) for link in self.links]
        return forward + [forward[position][::-1] for position in sorted(self.two_way)]

    def has_place(self, label: str) -> bool:
        """Return whether a label names a node or a zone."""
        return any(places.label_for(label) for places in (self.nodes, self.zones) if places)

    def bar_through_routes(self, nodes: Iterable[Hashable]) -> None:
        """Let routes begin and end at these nodes, but not pass through them.

        Each is split in two: links leave from node 5, say, and arrive at a dead end "zone 5".
        """
        arrival_of = {node: self.new_node(f"zone {node}") for node in nodes}
        zone_of_arrival: dict[Hashable, Hashable] = {
            arrival: node for node, arrival in arrival_of.items()
        }
        self._before_barring = WholeZones(list(self.links), zone_of_arrival)
        for position in sorted(self.two_way):
            link = self.links[position]
            if link.tail in arrival_of or link.head in arrival_of:
                self._reroute_two_way(position, arrival_of)
        for position, link in enumerate(self.links):
            if link.head in arrival_of:
                self.links[position] = attrs.evolve(link, head=arrival_of[link.head])
        for node, arrival in arrival_of.items():
            self.nodes.arrival[str(node)] = arrival
            if node in self.coordinates:
                self.coordinates[arrival] = self.coordinates[node]

    def _reroute_two_way(self, position: int, barred: Mapping[Hashable, Hashable]) -> None:
        """Make a two-way link stop just short of a barred node, and join the two by one-way links.

        The link itself must stay whole, since it has one toll for both ways.
        """
        link = self.links[position]
        ends: list[Hashable] = []
        for end in link.tail, link.head:
            if end in barred:
                stop = self.new_node(f"{end} by link {position + 1}")
                self.links += [Link(end, stop), Link(stop, end)]
                if end in self.coordinates:
                    self.coordinates[stop] = self.coordinates[end]
                ends.append(stop)
            else:
                ends.append(end)
        self.links[position] = attrs.evolve(link, tail=ends[0], head=ends[1])

    def connect_zone(self, start: Hashable, end: Hashable, label: str) -> None:
        """Add links of no cost from a zone's start to one of its nodes, and on to its end."""
        departure = self.nodes.departure[label]
        arrival = self.nodes.arrival[label]
        connectors = [Link(start, departure), Link(arrival, end)]
        self.links += connectors
        if departure != arrival:  # The zone's own trips must pass through this barred node.
            self._before_barring = None
        elif self._before_barring is not None:
            self._before_barring.links.extend(connectors)

    def with_zones_whole(self) -> WholeZones:
        """Return the links from before any node was split, unless routes need the split ones."""
        return self._before_barring or WholeZones(self.links, {})

    def new_node(self, name: str) -> str:
        """Return a label for a node that we add: `name`, unless the file has such a node."""
        while name in self.nodes.departure:
            name += "'"
        return name

    def closed_to(self, use: str) -> set[int]:
        """Return the positions of the links that are closed to one use, such as "auto"."""
        closed = set(self.closed)
        if self.uses:
            closed |= self.uses.closed_to(use)
        return closed

    def network_for(self, use: str) -> Network:
        """Return the network of the links that are open to one use."""
        closed = self.closed_to(use)
        for position, fault in self.faults.items():
            if position not in closed:
                raise InputError(fault)
        kept = [position for position in range(len(self.links)) if position not in closed]
        network = Network([self.links[position] for position in kept], coordinates=self.coordinates)
        return network.with_two_way(new for new, old in enumerate(kept) if old in self.two_way)
