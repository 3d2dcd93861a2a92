"""The network, trip and node files of TNTP, the format of Transportation Networks for Research."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from stackelberg import InputError
from stackelberg.plugins import Source

COLUMNS = (
    *("init_node", "term_node", "capacity", "length", "free_flow_time"),
    *("b", "power", "speed", "toll", "link_type"),
)

_TAG = re.compile(r"\s*<([^>]*)>(.*)")
_ORIGIN = re.compile(r"\s*origin\b(.*)", re.IGNORECASE)


class Road(NamedTuple):
    tail: int
    head: int
    cost: float


class Demand(NamedTuple):
    origin: int
    destination: int
    volume: float
    line: int


class File:
    """Tags such as `<NUMBER OF LINKS> 76`, and then rows. A comment begins with `~`."""

    def __init__(self, source: Source) -> None:
        self._name = source.name
        self._tags: dict[str, tuple[int, str]] = {}
        self.rows: list[tuple[int, str]] = []
        self.last = 0
        for self.last, line in enumerate(source.text().splitlines(), start=1):
            if tag := not self.rows and _TAG.match(line):
                self._tags[" ".join(tag[1].upper().split())] = self.last, tag[2].partition("~")[0]
            elif row := line.partition("~")[0].strip():
                self.rows.append((self.last, row))

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self._name}{', ' * bool(self._name)}line {line}: {cause}")

    def tag(self, name: str) -> float | None:
        if name not in self._tags:
            return None
        return self.number(*self._tags[name], f"<{name}>")

    def disagrees(self, name: str, found: str) -> InputError:
        line, stated = self._tags[name]
        return self.error(line, f"<{name}> is {stated.strip()}, but {found}")

    def number(self, line: int, text: str, what: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not 0 <= value <= 1e100:
            raise self.error(line, f"{what} must be a number from 0 up, not {text.strip()[:40]!r}")
        return value

    def node(self, line: int, text: str, what: str, most: float | None) -> int:
        number = self.number(line, text, what)
        if not number.is_integer() or number > (math.inf if most is None else most):
            limit = "" if most is None else f" up to {most:.0f}, as the header says"
            raise self.error(line, f"{what} must be a whole number{limit}, not {text.strip()!r}")
        return int(number)

    def check_end(self) -> None:
        """Rows end with a semicolon, unless none does."""
        if "END OF METADATA" not in self._tags and self._tags and not self.rows[1:]:
            raise self.error(self.last, "the file is cut off before <END OF METADATA>")
        if any(";" in row for _, row in self.rows[:3]):
            line, row = self.rows[-1]
            if not row.endswith(";") and not _ORIGIN.match(row):
                raise self.error(line, "the file is cut off: its last row has no semicolon")


def roads_in(file: File, column: str) -> list[Road]:
    file.check_end()
    nodes, position, roads = file.tag("NUMBER OF NODES"), COLUMNS.index(column), []
    for line, row in file.rows:
        cells = row.rstrip(";").split()
        if len(cells) <= position:
            raise file.error(line, f"the row has {len(cells)} numbers, and ends before {column}")
        tail, head = (file.node(line, cell, "a node", nodes) for cell in cells[:2])
        roads.append(Road(tail, head, file.number(line, cells[position], column)))
    if file.tag("NUMBER OF LINKS") not in (None, len(roads)):
        found = f"the file has {len(roads)}, and ends at line {file.last}"
        raise file.disagrees("NUMBER OF LINKS", found)
    if not roads:
        raise file.error(file.last, "the file is cut off before its links")
    return roads


def demands_in(file: File) -> list[Demand]:
    """Those with any volume. A zone's trips to itself count towards the total, and are left out."""
    file.check_end()
    demands, total = [], 0.0
    for demand in _entries(file):
        total += demand.volume
        if demand.volume and demand.origin != demand.destination:
            demands.append(demand)
    stated = file.tag("TOTAL OD FLOW")
    # Published totals were often taken before the volumes were rounded.
    if stated is not None and abs(stated - total) > 1e-5 * stated + min(1.0, 1e-3 * stated):
        found = f"the trips up to line {file.last} add up to {total:.10g}; the file may be cut off"
        raise file.disagrees("TOTAL OD FLOW", found)
    return demands


def _entries(file: File) -> Iterator[Demand]:
    zones, origin, seen = file.tag("NUMBER OF ZONES"), None, dict[int, dict[int, int]]()
    known: dict[str, int] = {}
    for line, row in file.rows:
        if heading := _ORIGIN.match(row):
            origin = file.node(line, heading[1], "the origin", zones)
            continue
        if origin is None:
            raise file.error(line, f"expected a line such as 'Origin 1', not {row[:40]!r}")
        lines = seen.setdefault(origin, {})
        for entry in filter(str.strip, row.split(";")):
            end, colon, volume = entry.partition(":")
            if not colon:
                raise file.error(
                    line, f"expected 'destination : volume', not {entry.strip()[:40]!r}"
                )
            if end not in known:
                known[end] = file.node(line, end, "the destination", zones)
            if known[end] in lines:
                cause = f"the trip from {origin} to {known[end]} is on line {lines[known[end]]} too"
                raise file.error(line, cause)
            lines[known[end]] = line
            yield Demand(origin, known[end], file.number(line, volume, "the volume"), line)


def coordinates_in(file: File) -> dict[int, tuple[float, float]]:
    file.check_end()
    points = {}
    for line, row in file.rows[not file.rows[0][1][0].isdigit() :]:
        try:
            node, x, y = map(float, row.rstrip(";").split()[:3])
            points[int(node)] = x, y
            if not math.isfinite(x + y):
                raise ValueError
        except (ValueError, OverflowError):
            raise file.error(line, f"expected 'node x y', not {row[:40]!r}") from None
    return points
