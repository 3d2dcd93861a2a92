"""Read a TNTP trip file: entries such as `2 : 1800;` under headings such as `Origin 1`."""

from collections import defaultdict
from collections.abc import Iterator

from stackelberg.plugins import Source, figure
from stackelberg_stacksp._formats.roads.road_map import RoadMap
from stackelberg_stacksp._formats.roads.tntp_files import ORIGIN_HEADING, TntpFile
from stackelberg_stacksp._formats.roads.trips import Trips, named_by_ends, stem_of


def trips_in_tntp(source: Source, road_map: RoadMap) -> Trips:
    """Return the trips of a file, except those with no volume or within one zone.

    Raises:
        InputError: An entry is malformed or repeated, or the file disagrees with its tags or with
            those of the network.
    """
    file = TntpFile(source)
    file.check_not_cut_off()
    source.account.holds = "trips"
    zones = file.tag("NUMBER OF ZONES")
    if road_map.stated_zones is not None and zones not in (None, road_map.stated_zones):
        raise file.tag_error("NUMBER OF ZONES", f"the network has {road_map.stated_zones:.0f}")

    origins = []
    destinations = []
    volumes = []
    lines = []
    within_zones = 0.0
    for origin, destination, volume, line in _entries(file, _Zones(file, road_map)):
        if origin == destination:
            within_zones += volume
        elif volume:
            origins.append(origin)
            destinations.append(destination)
            volumes.append(volume)
            lines.append(line)
    _check_total(file, sum(volumes) + within_zones)
    if within_zones:
        source.account.note(f"a demand of {figure(within_zones)} within zones is left out")

    def place(trip: int) -> str:
        return file.place(lines[trip])

    ids = named_by_ends(origins, destinations)
    return Trips(stem_of(source.name), source.account, place, origins, destinations, volumes, ids)


class _Zones(dict[str, str]):
    """The label of the zone that each spelling stands for. Every origin repeats the same ones."""

    def __init__(self, file: TntpFile, road_map: RoadMap) -> None:
        self._file = file
        self._stated = file.tag("NUMBER OF ZONES")
        # Where the nodes are numbered from 1, the zones are the first of them.
        labels = road_map.nodes.departure
        self._come_first = all(str(number) in labels for number in range(1, len(labels) + 1))

    def add(self, spelling: str, line: int, what: str) -> str:
        """Parse a spelling and return its label, or raise `InputError` about `what` it is."""
        zone = self._file.node(line, spelling, what)
        if self._stated and self._come_first and isinstance(zone, int) and zone > self._stated:
            cause = f"{what} must be a whole number up to {self._stated:.0f}, as the header says"
            raise self._file.error(line, f"{cause}, not {spelling.strip()!r}")
        self[spelling] = str(zone)
        return self[spelling]


def _entries(file: TntpFile, zones: _Zones) -> Iterator[tuple[str, str, float, int]]:
    """Yield the origin, destination, volume and line of every entry."""
    origin = None
    lines_by_origin = defaultdict[str, dict[str, int]](dict)
    for line, row in file.rows:
        if heading := ORIGIN_HEADING.match(row):
            origin = zones.add(heading[1], line, "the origin")
            continue
        if origin is None:
            raise file.error(line, f"expected a line such as 'Origin 1', not {row[:40]!r}")

        line_of = lines_by_origin[origin]
        for entry in filter(str.strip, row.split(";")):
            spelling, colon, volume = entry.partition(":")
            if not colon:
                cause = f"expected 'destination : volume', not {entry.strip()[:40]!r}"
                raise file.error(line, cause)
            destination = zones.get(spelling) or zones.add(spelling, line, "the destination")
            if destination in line_of:
                trip = f"the trip from {origin} to {destination}"
                raise file.error(line, f"{trip} is on line {line_of[destination]} too")
            line_of[destination] = line
            yield origin, destination, file.number(line, volume, "the volume"), line


def _check_total(file: TntpFile, total: float) -> None:
    stated = file.tag("TOTAL OD FLOW")
    if stated is None:
        return
    # Published totals were often taken before the volumes were rounded. Allow 0.001%, and one
    # traveller more, or 0.1% more where that is less.
    tolerance = 1e-5 * stated + min(1.0, 1e-3 * stated)
    if abs(stated - total) > tolerance:
        found = f"the trips up to line {file.last_line} add up to {total:.10g}"
        raise file.tag_error("TOTAL OD FLOW", f"{found}; the file may be cut off")
