"""Read a table of links as a road map: which are tolled or two-way, and who may use them."""

import math
from contextlib import suppress
from typing import NamedTuple

import attrs

from stackelberg import InputError
from stackelberg.plugins import Table, counted, read_links
from stackelberg_stacksp._formats.roads import two_way
from stackelberg_stacksp._formats.roads.delay_curves import DelayCurves
from stackelberg_stacksp._formats.roads.free_flow_times import check_times
from stackelberg_stacksp._formats.roads.link_costs import Costs, link_costs
from stackelberg_stacksp._formats.roads.link_curves import has_capacities, link_curves
from stackelberg_stacksp._formats.roads.names import (
    holds_todays_tolls,
    is_given,
    is_nonzero,
    name_of,
    note_as_unneeded,
)
from stackelberg_stacksp._formats.roads.road_map import Places, RoadMap
from stackelberg_stacksp._formats.roads.tolled_links import LinkEnds, tolled_ids
from stackelberg_stacksp._formats.roads.units import Units
from stackelberg_stacksp._formats.roads.uses import AllowedUses

_TRUTHS = {"yes", "no", "y", "n", "true", "false", "1", "0", "x"}

_DESCRIPTIVE_COLUMNS = {
    *("name", "geometry", "geometry_id", "parent_link_id", "dir_flag", "grade", "facility_type"),
    *("capacity", "lanes", "bike_facility", "ped_facility", "parking", "jurisdiction", "row_width"),
    *("link_type", "link_type_name", "osm_way_id", "osmid", "highway", "ref", "reversed", "width"),
    *(
        "key",
        "length",
        "speed_kph",
        "maxspeed",
        "free_speed",
        "bridge",
        "tunnel",
        "junction",
        "service",
    ),
}
"""The columns of GMNS and of OpenStreetMap that are left out without a warning."""


class LinkOptions(NamedTuple):
    """What the user or other files say about a table of links.

    Attributes:
        cost_column: The header of the costs, if the user has named one.
        units: The units of length and speed.
        is_standard: Whether the table follows GMNS or OSMnx.
        is_undirected: Whether every link is two-way, whatever its columns say.
        is_congested: Whether traffic is to slow the links.
        tolls: A table of the tolled links, if there is one.
        groups: A table of groups of uses, if there is one.
    """

    cost_column: str | None
    units: Units
    is_standard: bool
    is_undirected: bool
    is_congested: bool
    tolls: Table | None
    groups: Table | None


def road_map_of(table: Table, options: LinkOptions) -> RoadMap:
    """Return the map that a table of links describes.

    Raises:
        InputError: A cell is faulty, a column is in doubt, or nothing says which links are tolled.
    """
    table.require_rows()
    table.account.holds = table.account.holds or "links"
    rows = range(len(table))
    ends = list(zip(table.labels("from"), table.labels("to"), strict=True))
    both_ways = set(rows) if options.is_undirected else two_way.marked_rows(table)

    names = {}
    if options.tolls is None:
        priced = _priced_rows(table, options.is_standard)
    else:
        ids = table.cells("id")
        keys = table.cells("key")
        listed = [LinkEnds(*ends[row], ids[row], row in both_ways, keys[row]) for row in rows]
        names = tolled_ids(options.tolls, listed)
        priced = [row in names for row in rows]

    costs = link_costs(
        table, options.cost_column, options.units, options.is_standard, options.is_congested
    )
    faults = {}
    for row, cost in enumerate(costs.values or ()):
        if math.isnan(cost):
            assert costs.values is not None
            costs.values[row] = 0.0
            # As in any table of links, a priced one may leave a column of plain costs empty.
            if options.cost_column is None or not priced[row]:
                faults[row] = f"{table.place(row)}: {costs.why_unknown}"
    network = read_links(table, directed=True, costs=costs.values, priced=priced)
    links = list(network.links)
    for row, name in names.items():
        links[row] = attrs.evolve(links[row], id=name)

    road_map = RoadMap(links, Places.of_nodes(network.nodes), table.account, table=table)
    road_map.faults = faults
    road_map.time_unit = costs.time_unit
    road_map.closed = _closed_rows(table)
    road_map.two_way = both_ways
    if not options.is_undirected:
        road_map.two_way = two_way.without_twins(table, links, both_ways, options.tolls is None)
    if table.sample("allowed_uses"):
        road_map.uses = AllowedUses(table, options.groups)
    road_map.is_congested = options.is_congested
    road_map.curves = _curves(table, costs, options)
    if options.is_standard:
        unused = table.unused()
        note_as_unneeded(table, [at for at in unused if table.columns[at] in _DESCRIPTIVE_COLUMNS])
    _question_limits(table)
    return road_map


def _curves(table: Table, costs: Costs, options: LinkOptions) -> DelayCurves | None:
    """Return the delay curves. Without congestion they are only looked at, and may be None."""
    if options.is_congested:
        curves = link_curves(table)
        if costs.position is not None:
            is_chosen = options.cost_column is not None or table.given[costs.position]
            check_times(table, costs.position, is_chosen, curves)
        return curves
    if has_capacities(table):
        with suppress(InputError):
            return link_curves(table.unrecorded(), asks=False)
    return None


def _closed_rows(table: Table) -> set[int]:
    """Return the rows that are marked as closed. A column of other words is not read."""
    words = {cell.casefold() for cell in table.sample("closed", distinct=True)}
    if "closed" in words:
        closed = [cell.casefold() == "closed" for cell in table.cells("closed")]
    elif is_given(table, "closed") or (name_of(table, "closed") != "status" and words <= _TRUTHS):
        closed = table.truths("closed")
    else:
        return set()
    if any(closed):
        table.account.note(f"{counted(sum(closed), 'link')} closed to every trip")
    return {row for row, is_closed in enumerate(closed) if is_closed}


def _question_limits(table: Table) -> None:
    """Ask about a column such as "max toll", since the tolls could break it."""
    for position in table.unused():
        words = table.columns[position].split("_")
        if "toll" in words and not {"max", "maximum", "min", "minimum", "cap"}.isdisjoint(words):
            role = "max_price" if {"min", "minimum"}.isdisjoint(words) else "min_price"
            raise table.doubt(position, "may limit the tolls", role, "ignore")


def _priced_rows(table: Table, is_standard: bool) -> list[bool]:
    """Return whether each link is priced, by a column of truth values or of today's tolls."""
    if not table.has("priced") or (is_standard and not marks_any_link(table)):
        raise InputError(
            f"nothing says which links are tolled: give {table.name or 'the links'} a column "
            "`priced`, or add a table `from,to` or `link_id` of the tolled links"
        )
    if not holds_todays_tolls(table):
        return table.truths("priced")
    tolls = table.numbers("priced", default=0.0)
    priced = [toll > 0 for toll in tolls]
    if not set(tolls) <= {0, 1}:
        table.account.warn(
            f"the {counted(sum(priced), 'link')} with a toll above zero are priced afresh, and no "
            "others; to choose them yourself, add a column `priced`"
        )
    return priced


def marks_any_link(table: Table) -> bool:
    """Return whether a table says which links are priced. A column of tolls of zero does not."""
    if not holds_todays_tolls(table):
        return table.has("priced")
    return is_nonzero(table, "priced")
