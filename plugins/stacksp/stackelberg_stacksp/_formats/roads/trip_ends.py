"""Find the nodes at which a table's trips begin and end, and explain a trip that has no route."""

import difflib
from collections.abc import Hashable, Sequence

from stackelberg import InputError
from stackelberg.plugins import check_dead_ends
from stackelberg_stacksp._formats.roads.road_map import Places, RoadMap
from stackelberg_stacksp._formats.roads.trips import Trips


class TripEnds:
    """The ends of one table's trips on a map, by the labels that the table gives them.

    Attributes:
        trips: The trips.
        are_zones: Whether the labels refer to the map's zones, and not to its nodes.
        starts: For each origin, its node, or None if the map has no such place.
        stops: The same for each destination.
        known_as: For each label, the map's own spelling of it, or None.
    """

    def __init__(self, trips: Trips, road_map: RoadMap) -> None:
        origins = set(trips.origins)
        destinations = set(trips.destinations)
        self.trips = trips
        self._road_map = road_map
        self._places = _places_for(trips, origins | destinations, road_map)
        self.are_zones = self._places is road_map.zones
        self.known_as = {label: self._places.label_for(label) for label in origins | destinations}
        self.starts = self._nodes(origins, self._places.departure)
        self.stops = self._nodes(destinations, self._places.arrival)

    def _nodes(self, labels: set[str], node_of: dict[str, Hashable]) -> dict[str, Hashable]:
        return {label: node_of.get(self.known_as[label] or "") for label in labels}

    def may_drop(self, origin: str, destination: str) -> bool:
        """Return whether a trip with no route may be left out. One to an unknown place may not."""
        are_known = None not in (self.known_as[origin], self.known_as[destination])
        return are_known and self._road_map.drops_stranded

    def why_no_route(self, origin: str, destination: str) -> str:
        """Say why no route joins two places, in the labels of the user's own file."""
        for end, label in ("origin", origin), ("destination", destination):
            if self.known_as[label] is None:
                return f"{end} {self._why_unknown(label)}"
        cause = f"destination {destination!r} cannot be reached from origin {origin!r}"
        road_map = self._road_map
        if road_map.closed or road_map.uses:
            cause += " on the links that are open to it"
        elif road_map.table is not None and not road_map.two_way:
            cause += ", as each link runs one way unless a column two_way says otherwise"
        return f"{cause}; to leave such trips out, pass `options={{'drop_unreachable': True}}`"

    def _why_unknown(self, label: str) -> str:
        cause = f"{label!r} is not a {'zone' if self.are_zones else 'node'} of the network"
        if self.trips.ends_are == "zones" and not self.are_zones:
            return f"{cause}, which has no zones; add a table node_id,zone_id"
        nearest = difflib.get_close_matches(label, self._places.departure, n=1)
        if nearest and not label.isdigit():
            return f"{cause}; did you mean {nearest[0]!r}?"
        return cause


def ends_on(road_map: RoadMap, all_trips: Sequence[Trips]) -> list[TripEnds]:
    """Return the ends of each table's trips. Raise `InputError` if a misspelt node cuts a road."""
    all_ends = [TripEnds(trips, road_map) for trips in all_trips]
    if road_map.table is not None:
        origins = {node for ends in all_ends for node in ends.starts.values()}
        destinations = {node for ends in all_ends for node in ends.stops.values()}
        check_dead_ends(road_map.table, road_map.arcs(), origins, destinations)
    return all_ends


def _places_for(trips: Trips, labels: set[str], road_map: RoadMap) -> Places:
    """Return the zones of the map or its nodes, whichever the trips' labels refer to."""
    zones = road_map.zones
    nodes = road_map.nodes
    if zones is None:
        if trips.ends_are == "zones" and road_map.table is not None:
            trips.account.warn("no node has a zone_id, so each zone is the node of its number")
        return nodes
    if trips.ends_are is not None:
        return zones if trips.ends_are == "zones" else nodes

    as_zones = {label: known for label in labels if (known := zones.label_for(label))}
    as_nodes = {label: known for label in labels if (known := nodes.label_for(label))}
    ambiguous = sorted(
        label
        for label in as_zones.keys() & as_nodes.keys()
        if zones.departure[as_zones[label]] != nodes.departure[as_nodes[label]]
    )
    as_nodes_instead = "if they are nodes, pass `columns={'zone_id': 'ignore'}`"
    if len(as_nodes) > len(as_zones):
        if 2 * len(ambiguous) >= len(labels):
            stray = min(labels - as_zones.keys())
            raise InputError(
                f"{trips.account.name}: most origins and destinations are zones, but {stray!r} is "
                f"not; {as_nodes_instead}"
            )
        tell = trips.account.warn if ambiguous else trips.account.note
        tell("origins and destinations are read as nodes, since not all of them are zones")
        return nodes
    if len(as_nodes) < len(labels):
        trips.account.note("origins and destinations are zones")
        return zones
    if not ambiguous:
        return nodes  # Each zone is the node of its own name.
    trips.account.warn(f"origins and destinations are read as zones; {as_nodes_instead}")
    return zones
