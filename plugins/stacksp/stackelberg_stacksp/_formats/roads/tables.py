"""Read a toll network whose links are a table, such as the link.csv of GMNS.

GMNS is the General Modeling Network Specification of the Zephyr Foundation.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import ClassVar, Literal

import attrs

from stackelberg import Game, InputError
from stackelberg.plugins import Shortfall, Source, Table, is_links
from stackelberg_stacksp._formats.roads.link_costs import Units
from stackelberg_stacksp._formats.roads.link_table import LinkOptions, road_map_of
from stackelberg_stacksp._formats.roads.names import as_links, as_nodes, as_trips
from stackelberg_stacksp._formats.roads.node_table import add_nodes, units_in
from stackelberg_stacksp._formats.roads.parts import Parts, names_origins, sort_into_parts
from stackelberg_stacksp._formats.roads.road_format import RoadFormat
from stackelberg_stacksp._formats.roads.road_map import RoadMap
from stackelberg_stacksp._formats.roads.uses import DEFAULT_USE

_NEEDS_TRIPS = "trips: a table `origin,destination,demand`, or a matrix of origins by destinations"


@attrs.frozen(kw_only=True)
class LinkTableFormat(RoadFormat):
    """The options and the steps of the formats whose links are rows with named columns.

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

    def _road_map(self, links: Table, parts: Parts, is_standard: bool) -> RoadMap:
        """Return the map of a table of links, with the tables that go with it."""
        if not parts.trips:
            raise InputError(f"the network also needs {_NEEDS_TRIPS}")
        config = parts.table("config")
        stated = Units() if config is None else units_in(config)
        options = LinkOptions(
            self.cost_column,
            Units(self.length_unit or stated.length, self.speed_unit or stated.speed),
            self.use,
            is_standard,
            tolls=as_links(parts.tolls.table()) if parts.tolls else None,
            groups=parts.table("groups"),
        )
        road_map = road_map_of(links, options)
        if (nodes := parts.table("nodes")) is not None:
            add_nodes(road_map, as_nodes(nodes))
        if "tntp nodes" in parts.single:
            parts.others[parts.single["tntp nodes"]] = "it holds neither links nor trips"
        if options.groups is not None and road_map.uses is None:
            parts.others[parts.single["groups"]] = "the links have no allowed_uses"
        return road_map


@attrs.frozen(kw_only=True)
class TollTables(LinkTableFormat):
    """The format of a table of links, with trips in any form. Columns in brackets are optional.

    - The links have the columns `[id],from,to,cost,priced,[two_way]`, or those of GMNS.
    - A list of trips has `[id],origin,destination,[demand],[budget],[value_of_time],[toll_factor]`.
    """

    name: ClassVar[str] = "stacksp"

    def recognises(self, sources: Sequence[Source]) -> bool:
        """Return whether the sources are one table of links and one of trips, by standard names."""
        if len(sources) != 2:
            return False
        tables = [source.table() for source in sources]
        trips = [table for table in tables if table.has("origin", "destination")]
        return any(map(is_links, tables)) and not all(map(is_links, trips))

    def picks(self, sources: Sequence[Source]) -> list[Source]:
        """Return a table of links and the files that go with it, or nothing if there is none."""
        links = _source_of_links(sources)
        if links is None:
            return []
        if _is_gmns(links.table()):
            return list(sources)
        parts = _parts_beside(links, sources)
        if not parts.trips or not (parts.tolls or as_links(links.table()).has("priced")):
            return []
        for kind, source in parts.trips:
            if kind == "pairs" and len(parts.trips) > 1 and not source.table().has("demand"):
                return []  # It may say anything about links.
        return [source for source in sources if source not in parts.others]

    def read(self, sources: Sequence[Source]) -> Game:
        """Read the game.

        Args:
            sources: The files, in any order.

        Returns:
            A game with one `ShortestPath` for each trip.

        Raises:
            InputError: A cell is faulty, a column is in doubt, or a trip has no route. The message
                names the row or the column.
        """
        links = _source_of_links(sources)
        assert links
        parts = _parts_beside(links, sources)
        table = as_links(links.table())
        if _is_gmns(table):
            table.account.holds = "links (GMNS)"
        return self._game(self._road_map(table, parts, _is_gmns(table)), parts, self.use)

    def shortfall(self, sources: Sequence[Source]) -> Shortfall | None:
        """Return what the likeliest table of links lacks, or else what the trips lack."""
        needed = ("from", "to", "cost", "priced")
        lacks = {source: as_links(source.table()).shortfall(*needed) for source in sources}
        links = max(lacks, key=lambda source: lacks[source].found)
        others = [source.table() for source in sources if source is not links]
        trips = [as_trips(table).shortfall("origin", "destination") for table in others]
        best = max(trips, default=Shortfall(0, 2, f"it also needs {_NEEDS_TRIPS}"))
        found, missing, text = lacks[links]
        if found < 2:
            return None
        if not text and not best.text:
            with suppress(InputError):
                if spare := _parts_beside(links, sources).others:
                    text = f"it has no use for {' or '.join(source.name for source in spare)}"
        return Shortfall(found + best.found, missing + best.missing, text or best.text)


def _is_gmns(links: Table) -> bool:
    return links.has("from_node_id", "to_node_id")


def _source_of_links(sources: Sequence[Source]) -> Source | None:
    """Return the one table that is most like links. Trips and tolled links may have costs too."""
    likeness = {}
    for source in sources:
        with suppress(InputError):
            table = as_links(source.table())
            if table.has("from", "to") and (table.has("cost") or table.has("priced")):
                likeness[source] = (
                    is_links(source.table()),
                    _is_gmns(table) and table.has("free_speed"),
                    table.has("cost"),
                    not names_origins(table),
                    table.has("priced"),
                    not table.has("demand"),
                )
    best = max(likeness.values(), default=None)
    equally_likely = [source for source in likeness if likeness[source] == best]
    if len(equally_likely) > 1 and not is_links(equally_likely[0].table()):
        return max(equally_likely, key=lambda source: len(source.table()))
    return equally_likely[0] if len(equally_likely) == 1 else None


def _parts_beside(links: Source, sources: Sequence[Source]) -> Parts:
    table = as_links(links.table())
    others = [source for source in sources if source is not links]
    return sort_into_parts(others, wish_for_tolls(table), _is_gmns(table))


def wish_for_tolls(links: Table) -> Literal["needed", "optional", "unwanted"]:
    """Return whether some links need a table of the tolled ones. A column `toll` may do without."""
    if not links.has("priced"):
        return "needed"
    if "toll" in links.columns and "priced" not in links.columns:
        return "optional"
    return "unwanted"
