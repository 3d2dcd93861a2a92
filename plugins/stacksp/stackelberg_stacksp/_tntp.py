"""A road network from TNTP files and a table of its tolled links."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import ClassVar, Literal

import attrs

from stackelberg import Game, InputError, Link, Network, ShortestPath
from stackelberg.plugins import Source, Table, ranged
from stackelberg_stacksp._tntp_files import File, Road, coordinates_in, demands_in, roads_in

_WANTED = {
    "network": "a network file (*_net.tntp)",
    "trips": "a trip file (*_trips.tntp)",
    "tolls": "a table `from,to` of the tolled links",
}


@attrs.frozen(kw_only=True)
class Tntp:
    """Other files of a published folder, such as flows and notes, are ignored."""

    name: ClassVar[str] = "tntp"

    cost_column: Literal["free_flow_time", "length", "toll"] = attrs.field(
        default="free_flow_time", metadata={"help": "what a link costs"}
    )
    value_of_time: float = ranged(1.0, 1e-12, 1e12, "money for one unit of that column")

    def recognises(self, sources: Sequence[Source]) -> bool:
        return any(_role(source) in ("network", "trips") for source in sources)

    def read(self, sources: Sequence[Source]) -> Game:
        found = _by_role(sources)
        file, trip_file = File(found["network"]), File(found["trips"])
        roads, demands = roads_in(file, self.cost_column), demands_in(trip_file)
        zones = file.tag("NUMBER OF ZONES")
        if zones is not None and trip_file.tag("NUMBER OF ZONES") not in (None, zones):
            raise trip_file.disagrees("NUMBER OF ZONES", f"the network has {zones:.0f}")
        first_through = file.tag("FIRST THRU NODE") or 0

        def arrival(node: int) -> Hashable:
            """Links into a zone end at a node of their own, so that no route passes through."""
            return f"zone {node}" if node < first_through else node

        ids = _tolled(found["tolls"].table(), roads)
        links = [
            Link(x.tail, arrival(x.head), x.cost * self.value_of_time, at in ids, ids.get(at))
            for at, x in enumerate(roads)
        ]
        points = coordinates_in(File(found["nodes"])) if "nodes" in found else {}
        drawn = points | {arrival(node): point for node, point in points.items()}
        network, trips = Network(links, coordinates=drawn), []
        for origin, destination, volume, line in demands:
            try:
                name = f"{origin}-{destination}"
                trips.append(ShortestPath(network, origin, arrival(destination), volume, id=name))
            except InputError as error:
                raise trip_file.error(line, str(error)) from None
        return Game(trips, network.items)


def _role(source: Source) -> str | None:
    with suppress(InputError):
        start = "\n".join(source.text()[:10_000].splitlines())
        tags = " ".join(re.findall(r"^\s*<([^>\n]*)>", start, re.MULTILINE)).upper()
        if "NUMBER OF" in tags and re.match(r"(\s*~.*)*\s*<", start):
            if "TOTAL OD FLOW" in tags or re.search(r"(?im)^\s*origin\s", start):
                return "trips"
            if "LINKS" in tags or "NODES" in tags:
                return "flows" if "flow" in source.path.name.lower() else "network"
        if re.match(r"(?i)\s*(~.*\s*)*node\w*\s+x\w*\s+y", start):
            return "nodes"
        table = source.table()
        if table.has("from", "to") and not table.has("demand"):
            return "tolls"
    return None


def _by_role(sources: Sequence[Source]) -> dict[str, Source]:
    found: dict[str, Source] = {}
    for source in sources:
        if (role := _role(source)) not in (None, "flows"):
            if (first := found.setdefault(str(role), source)) is not source:
                raise InputError(
                    f"{first.name} and {source.name} both hold the {role}; name the files to use"
                )
        elif role is None and source.path.suffix.lower() == ".tntp" and len(source.text()) < 200:
            file = File(source)
            raise file.error(file.last, "the file is cut off, or is not in the TNTP format")
    for role, wanted in _WANTED.items():
        if role not in found:
            for source in sources:
                if source.path.suffix.lower() in (".csv", ".tsv"):
                    source.text()  # Says why, if the file cannot be read.
            raise InputError(f"a TNTP network also needs {wanted}")
    return found


def _node(cell: str) -> str:
    """Nodes are numbers here, so 7.0 and 007 are node 7."""
    whole = re.fullmatch(r"0*([0-9]+)([.,]0{0,2})?", cell)
    return whole[1] if whole else cell


def _tolled(table: Table, roads: list[Road]) -> dict[int, str]:
    """The id of each tolled road, by its position. Parallel roads are all tolled."""
    positions = defaultdict(list)
    for position, road in enumerate(roads):
        positions[str(road.tail), str(road.head)].append(position)
    table.require_rows()
    tolled = table.truths("priced") if table.has("priced") else [True] * len(table)
    ids, names, rows = dict[int, str](), table.cells("id"), dict[Hashable, int]()
    for row, written in enumerate(zip(table.labels("from"), table.labels("to"), strict=True)):
        ends = _node(written[0]), _node(written[1])
        name = names[row] or "-".join(ends)
        if ends not in positions:
            raise InputError(
                f"{table.place(row)}: the network has no link from {' to '.join(ends)}"
            )
        for key in ends, name:
            if rows.setdefault(key, row) != row:
                raise InputError(f"{table.place(rows[key], row)}: link {name!r} appears twice")
        for copy, position in enumerate(positions[ends] if tolled[row] else ()):
            ids[position] = f"{name}#{copy + 1}" if copy else name
    return ids
