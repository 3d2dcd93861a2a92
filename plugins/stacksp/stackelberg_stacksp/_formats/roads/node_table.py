"""Read the tables that GMNS keeps beside its links: the nodes with their zones, and the units."""

import math
from collections import defaultdict
from collections.abc import Hashable
from statistics import fmean

from stackelberg import InputError
from stackelberg.plugins import Table, counted
from stackelberg_stacksp._formats.roads.names import note_as_unneeded
from stackelberg_stacksp._formats.roads.road_map import Places, RoadMap, plain_number
from stackelberg_stacksp._formats.roads.units import Units


def units_in(config: Table) -> Units:
    """Return the units of length and speed in a table `long_length,speed` with one row."""
    config.account.holds = "units"
    if len(config) != 1:
        raise InputError(f"{config.name} must have one row, but has {len(config)}")
    units = Units(config.cells("long_length")[0], config.cells("speed")[0])
    config.pass_over(*config.unused())
    return units


def add_nodes(road_map: RoadMap, table: Table) -> None:
    """Give a map the coordinates and the zones of a table `node_id,[x_coord,y_coord],[zone_id]`.

    No route passes through a node whose `node_type` is "centroid".

    Raises:
        InputError: A node appears twice, or a cell is faulty.
    """
    table.account.holds = "nodes"
    xs = table.numbers("x_coord", default=math.nan, signed=True)
    ys = table.numbers("y_coord", default=math.nan, signed=True)
    zones = table.cells("zone_id")
    types = table.cells("node_type")
    nodes_in_zone: dict[str, list[str]] = defaultdict(list)
    centroids = []
    for label, row in table.index("node_id").items():
        known_as = road_map.nodes.label_for(label)
        if zones[row]:
            nodes_in_zone[plain_number(zones[row])] += [known_as] if known_as else []
        if known_as is None:  # No link touches it.
            continue
        node = road_map.nodes.departure[known_as]
        if not math.isnan(xs[row] + ys[row]):
            road_map.coordinates[node] = xs[row], ys[row]
        if types[row].casefold() == "centroid":
            centroids.append(node)
    if centroids:
        table.account.note(f"no route passes through the {counted(len(centroids), 'centroid')}")
        road_map.bar_through_routes(centroids)
    if nodes_in_zone:
        road_map.zones = _zones(road_map, nodes_in_zone)
    if shared := sum(1 for nodes in nodes_in_zone.values() if len(nodes) > 1):
        table.account.note(
            f"{counted(shared, 'zone')} with several nodes: a trip begins and ends at whichever "
            "of them suits it best"
        )
    note_as_unneeded(table, table.unused())


def _zones(road_map: RoadMap, nodes_in_zone: dict[str, list[str]]) -> Places:
    """Return where each zone's trips begin and end, and join a zone of several nodes to them."""
    zones = Places({}, {})
    for zone, nodes in nodes_in_zone.items():
        start: Hashable
        end: Hashable
        if len(nodes) == 1:
            start = road_map.nodes.departure[nodes[0]]
            end = road_map.nodes.arrival[nodes[0]]
        else:
            # The start and the end are apart, or else routes would cut across the zone for free.
            start = road_map.new_node(f"from zone {zone}")
            end = road_map.new_node(f"to zone {zone}")
            for node in nodes:
                road_map.connect_zone(start, end, node)
            points = [road_map.coordinates[node] for node in nodes if node in road_map.coordinates]
            if points:
                centre = fmean(x for x, _ in points), fmean(y for _, y in points)
                road_map.coordinates |= {start: centre, end: centre}
        zones.departure[zone] = start
        zones.arrival[zone] = end
    return zones
