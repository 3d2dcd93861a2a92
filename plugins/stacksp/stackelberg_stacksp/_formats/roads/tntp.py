"""Read a road network from a TNTP network file, with its trips and a table of its tolled links.

Trips start and end in *zones*, which are usually the nodes with the lowest numbers. No route may
pass through a node below the tag `<FIRST THRU NODE>`.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import ClassVar, Literal

import attrs

from stackelberg import Game, InputError, Link
from stackelberg.plugins import Account, Source, Table, counted
from stackelberg_stacksp._formats.roads.delay_curves import DelayCurves
from stackelberg_stacksp._formats.roads.file_kinds import both_hold
from stackelberg_stacksp._formats.roads.graphml import is_graphml
from stackelberg_stacksp._formats.roads.names import as_links
from stackelberg_stacksp._formats.roads.parts import Parts, sort_into_parts
from stackelberg_stacksp._formats.roads.road_format import RoadFormat
from stackelberg_stacksp._formats.roads.road_map import Places, RoadMap
from stackelberg_stacksp._formats.roads.tntp_curves import curves_in
from stackelberg_stacksp._formats.roads.tntp_files import TntpFile, coordinates_in, kind_of
from stackelberg_stacksp._formats.roads.tntp_links import (
    Layout,
    LinkRow,
    links_in,
    warn_of_zero_capacities,
)
from stackelberg_stacksp._formats.roads.tolled_links import LinkEnds, tolled_ids

_STUB_CHARACTERS = 200
"""A .tntp file of no known kind is taken to be cut off if it is shorter than this."""


@attrs.frozen(kw_only=True)
class Tntp(RoadFormat):
    """The format of the collection Transportation Networks for Research, with tolled links added.

    It takes a network file, a table `[id],from,to,[priced]` of the tolled links, and a trip file or
    trips in any other form. A node file adds coordinates for pictures. Other files of a published
    folder, such as flows and notes, are left out.

    Attributes:
        cost_column: The column of the network file that says what a link costs.
    """

    name: ClassVar[str] = "tntp"

    cost_column: Literal["free_flow_time", "length", "toll"] = attrs.field(
        default="free_flow_time", metadata={"help": "what a link costs"}
    )

    def recognises(self, sources: Sequence[Source]) -> bool:
        """Return whether there is a TNTP network file, or a trip file without a table of links."""
        kinds = list(map(_kind, sources))
        if "network" in kinds:
            return True
        return "trips" in kinds and not any(map(_has_links, sources))

    def read(self, sources: Sequence[Source]) -> Game:
        """Read the game.

        Args:
            sources: The files, in any order.

        Returns:
            The game. The trips of a trip file are named `ORIGIN-DESTINATION`. Those with no volume,
            or within one zone, are left out.

        Raises:
            InputError: A file is missing, given twice, malformed or cut off, or disagrees with its
                tags. Or a tolled link is unknown, or a trip has no route.
        """
        networks = [source for source in sources if _kind(source) == "network"]
        if len(networks) > 1:
            raise both_hold(networks[0], networks[1], "network")
        others = [source for source in sources if source not in networks]
        parts = sort_into_parts(others, "needed", unwanted=["config", "groups", "ids", "nodes"])
        _check_complete(networks, parts)
        assert parts.tolls
        road_map = self._road_map(networks[0], as_links(parts.tolls.table()), parts)
        return self._game(road_map, parts)

    def _road_map(self, source: Source, tolls: Table, parts: Parts) -> RoadMap:
        file = TntpFile(source)
        account = source.account
        account.holds = "links"
        rows, layout = links_in(file, self.cost_column, account)
        curves = self._curves(file, layout, rows, account)
        if account.unused_columns:
            account.note(f"these columns are not used: {', '.join(account.unused_columns)}")
        ids = tolled_ids(tolls, [LinkEnds(str(row.tail), str(row.head)) for row in rows])
        links = []
        closed = set()
        for position, (tail, head, cost, *_) in enumerate(rows):
            if cost == math.inf:
                closed.add(position)
                cost = 0.0
            links.append(Link(tail, head, cost, position in ids, ids.get(position)))
        if closed:
            message = f"an infinite {self.cost_column} closes {counted(len(closed), 'link')}"
            account.warn(message, file.place(rows[min(closed)].line))
        if not any(link.cost for link in links):
            account.warn(f"every link has a {self.cost_column} of zero; see `cost_column`")

        nodes = dict.fromkeys(node for row in rows for node in (row.tail, row.head))
        road_map = RoadMap(links, Places.of_nodes(nodes), account, closed=closed)
        road_map.time_unit = layout.time_unit_of(self.cost_column)
        road_map.is_congested = self.congestion
        road_map.curves = curves
        road_map.drops_stranded = bool(closed)  # The file itself says that they cannot be made.
        road_map.stated_zones = file.tag("NUMBER OF ZONES")
        if "tntp nodes" in parts.single:
            road_map.coordinates = coordinates_in(parts.single["tntp nodes"])
        first_through = file.tag("FIRST THRU NODE") or 0
        every_node = dict.fromkeys([*road_map.coordinates, *nodes])
        road_map.bar_through_routes(
            node for node in every_node if isinstance(node, int) and node < first_through
        )
        return road_map

    def _curves(
        self, file: TntpFile, layout: Layout, rows: Sequence[LinkRow], account: Account
    ) -> DelayCurves | None:
        """Return the delay curves. Without congestion they are only looked at, and may be None."""
        if not self.congestion:
            warn_of_zero_capacities(file, layout, rows, account)
            with suppress(InputError):
                return curves_in(file, layout, rows, account=None)
            return None
        if self.cost_column != "free_flow_time":
            raise InputError(
                f"with `congestion=True` a link's cost is the time that traffic lengthens, so it "
                f"cannot be its {self.cost_column}; leave out `cost_column`"
            )
        return curves_in(file, layout, rows, account)


def _kind(source: Source) -> str | None:
    with suppress(InputError):  # A published folder also holds files that are not text.
        return kind_of(source)
    return None


def _has_links(source: Source) -> bool:
    """Return whether a source is a network in another form, for which a trip file will also do."""
    with suppress(InputError):
        return as_links(source.table()).has("from", "to", "cost") or is_graphml(source)
    return False


def _check_complete(networks: Sequence[Source], parts: Parts) -> None:
    """Raise `InputError` if a file is cut off so early that it has no kind, or one is missing."""
    for source in parts.foreign:
        is_unknown = source.path.suffix.lower() == ".tntp" and _kind(source) is None
        if is_unknown and len(source.text()) < _STUB_CHARACTERS:
            file = TntpFile(source)
            raise file.error(file.last_line, "the file is cut off, or is not in the TNTP format")
    found = {
        "a network file (*_net.tntp)": networks,
        "a trip file (*_trips.tntp), or a table or matrix of trips": parts.trips,
        "a table `from,to` of the tolled links": parts.tolls,
    }
    for description, is_there in found.items():
        if not is_there:
            for source in parts.foreign:
                if source.path.suffix.lower() in (".csv", ".tsv"):
                    source.text()  # If a table cannot be read, this raises the more useful error.
            raise InputError(f"a TNTP network also needs {description}")
