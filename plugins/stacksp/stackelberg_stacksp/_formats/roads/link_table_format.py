"""Hold the options and the steps that tables of links and GraphML files share."""

from collections.abc import Sequence
from typing import Literal

import attrs

from stackelberg import InputError
from stackelberg.plugins import Source, Table
from stackelberg_stacksp._formats.roads.file_kinds import Kind
from stackelberg_stacksp._formats.roads.link_table import LinkOptions, marks_any_link, road_map_of
from stackelberg_stacksp._formats.roads.names import as_links, as_nodes, takes_toll_for_priced
from stackelberg_stacksp._formats.roads.node_table import add_nodes, units_in
from stackelberg_stacksp._formats.roads.parts import Parts, TollsWanted, sort_into_parts
from stackelberg_stacksp._formats.roads.road_format import RoadFormat
from stackelberg_stacksp._formats.roads.road_map import RoadMap
from stackelberg_stacksp._formats.roads.units import Units
from stackelberg_stacksp._formats.roads.uses import DEFAULT_USE

NEEDS_TRIPS = "trips: a table `origin,destination,demand`, or a matrix of origins by destinations"


@attrs.frozen(kw_only=True)
class LinkTableFormat(RoadFormat):
    """A format whose links are rows with named columns.

    Attributes:
        cost_column: The column that says what a link costs.
        use: What trips travel by, where links have `allowed_uses`.
        length_unit: The unit of the links' lengths, where times come from length and speed.
        speed_unit: The unit of their speeds.
    """

    cost_column: str | None = attrs.field(default=None, metadata={"help": "what a link costs"})
    use: str = attrs.field(
        default=DEFAULT_USE, metadata={"help": "what trips travel by, among allowed_uses"}
    )
    length_unit: Literal["m", "km", "mile", "ft"] | None = attrs.field(
        default=None, metadata={"help": "the unit of lengths"}
    )
    speed_unit: Literal["kph", "mph", "m/s"] | None = attrs.field(
        default=None, metadata={"help": "the unit of speeds"}
    )

    def _road_map(
        self, links: Table, parts: Parts, is_standard: bool, is_undirected: bool = False
    ) -> RoadMap:
        """Return the map of a table of links, with the tables that go with it."""
        if not parts.trips:
            raise InputError(f"the network also needs {NEEDS_TRIPS}")
        config = parts.table("config")
        stated = Units() if config is None else units_in(config)
        options = LinkOptions(
            self.cost_column,
            Units(self.length_unit or stated.length, self.speed_unit or stated.speed),
            is_standard,
            is_undirected,
            is_congested=self.congestion,
            tolls=as_links(parts.tolls.table()) if parts.tolls else None,
            groups=parts.table("groups"),
        )
        road_map = road_map_of(links, options)
        if (nodes := parts.table("nodes")) is not None:
            add_nodes(road_map, as_nodes(nodes))
        return road_map


def parts_beside(links: Table, others: Sequence[Source], is_standard: bool) -> Parts:
    """Return what the other files hold, given a table of links that may follow GMNS or OSMnx."""
    unwanted: list[Kind] = ["tntp nodes"]
    if not links.has("allowed_uses"):
        unwanted.append("groups")
    return sort_into_parts(others, _tolls_wanted(links, is_standard), unwanted, is_standard)


def _tolls_wanted(links: Table, is_standard: bool) -> TollsWanted:
    """Return whether links need a table of the tolled ones. One may overrule a column `toll`."""
    if not marks_any_link(links):
        return "needed" if is_standard or not links.has("priced") else "if named so"
    if takes_toll_for_priced(links):
        return "if plain" if is_standard else "if named so"
    return "never"
