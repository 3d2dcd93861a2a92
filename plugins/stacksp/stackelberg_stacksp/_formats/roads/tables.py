"""Read a toll network whose links are a table, such as the link.csv of GMNS.

GMNS is the General Modeling Network Specification of the Zephyr Foundation.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import ClassVar, NamedTuple

import attrs

from stackelberg import Game, InputError
from stackelberg.plugins import Shortfall, Source, Table, is_links
from stackelberg_stacksp._formats.roads.file_kinds import names_origins
from stackelberg_stacksp._formats.roads.link_table_format import (
    NEEDS_TRIPS,
    LinkTableFormat,
    parts_beside,
)
from stackelberg_stacksp._formats.roads.names import as_links, as_trips, is_gmns
from stackelberg_stacksp._formats.roads.parts import Parts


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
        if is_gmns(links.table()):
            return list(sources)
        parts = _parts_beside(links, sources)
        if not parts.trips or not (parts.tolls or as_links(links.table()).has("priced")):
            return []
        return [source for source in sources if source not in parts.foreign]

    def read(self, sources: Sequence[Source]) -> Game:
        """Read the game.

        Args:
            sources: The files, in any order.

        Returns:
            A game with one `ShortestPath` for each trip, or under congestion one follower for all.

        Raises:
            InputError: A cell is faulty, a column is in doubt, or a trip has no route. The message
                names the row or the column.
        """
        links = _source_of_links(sources)
        assert links
        parts = _parts_beside(links, sources)
        table = as_links(links.table())
        if is_gmns(table):
            table.account.holds = "links (GMNS)"
        return self._game(self._road_map(table, parts, _is_standard(table)), parts, self.use)

    def shortfall(self, sources: Sequence[Source]) -> Shortfall | None:
        """Return what the likeliest table of links lacks, or else what the trips lack."""
        needed = ("from", "to", "cost", "priced")
        lacks = {source: as_links(source.table()).shortfall(*needed) for source in sources}
        links = max(lacks, key=lambda source: lacks[source].found)
        others = [source.table() for source in sources if source is not links]
        trips = [as_trips(table).shortfall("origin", "destination") for table in others]
        best = max(trips, default=Shortfall(0, 2, f"it also needs {NEEDS_TRIPS}"))
        found, missing, text = lacks[links]
        if found < 2:
            return None
        if not text and not best.text:
            with suppress(InputError):
                if spare := _parts_beside(links, sources).foreign:
                    text = f"it has no use for {' or '.join(source.name for source in spare)}"
        return Shortfall(found + best.found, missing + best.missing, text or best.text)


def _is_standard(links: Table) -> bool:
    """Return whether a table follows GMNS, or holds the edges of a graph from OSMnx."""
    return is_gmns(links) or links.has("u", "v", "osmid")


class _Likeness(NamedTuple):
    """The signs that a table holds links, strongest first. Trips and tolls may have costs too."""

    has_standard_columns: bool
    has_speeds_of_gmns: bool
    has_cost: bool
    lacks_origins: bool
    has_priced: bool
    lacks_demand: bool


def _source_of_links(sources: Sequence[Source]) -> Source | None:
    """Return the table that is most like links, or None if there is none or two are complete."""
    likeness = {}
    for source in sources:
        with suppress(InputError):
            table = as_links(source.table())
            if table.has("from", "to") and (table.has("cost") or table.has("priced")):
                likeness[source] = _Likeness(
                    has_standard_columns=is_links(source.table()),
                    has_speeds_of_gmns=is_gmns(table) and table.has("free_speed"),
                    has_cost=table.has("cost"),
                    lacks_origins=not names_origins(table),
                    has_priced=table.has("priced"),
                    lacks_demand=not table.has("demand"),
                )
    if not likeness:
        return None
    best = max(likeness.values())
    equally_likely = [source for source in likeness if likeness[source] == best]
    if len(equally_likely) == 1:
        return equally_likely[0]
    if best.has_standard_columns:
        return None
    return max(equally_likely, key=lambda source: len(source.table()))  # Few links are tolled.


def _parts_beside(links: Source, sources: Sequence[Source]) -> Parts:
    table = as_links(links.table())
    others = [source for source in sources if source is not links]
    return parts_beside(table, others, _is_standard(table))
