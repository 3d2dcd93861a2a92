"""Work out what each link of a table costs: from a column of costs, or from length and speed."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from stackelberg import InputError
from stackelberg.plugins import Table
from stackelberg_stacksp._formats.roads.names import LENGTHS, TIMES, is_given, name_of
from stackelberg_stacksp._formats.roads.road_map import TimeUnit

_METRES_IN = {
    **dict.fromkeys(["m", "meter", "metre"], 1.0),
    **dict.fromkeys(["km", "kilometer", "kilometre"], 1000.0),
    **dict.fromkeys(["mi", "mile"], 1609.344),
    **dict.fromkeys(["ft", "foot", "feet"], 0.3048),
}
_METRES_AN_HOUR_IN = {
    **dict.fromkeys(["kph", "kmh", "kmph", "km/h", "km/hr"], 1000.0),
    **dict.fromkeys(["mph", "mi/h", "mi/hr"], 1609.344),
    **dict.fromkeys(["mps", "m/s"], 3600.0),
}
_TIME_UNITS: dict[str, TimeUnit] = {
    **dict.fromkeys(["s", "sec", "second"], "second"),
    **dict.fromkeys(["min", "minute"], "minute"),
    **dict.fromkeys(["h", "hr", "hour"], "hour"),
}

_LENGTH_NAMES = ("length", "distance", *LENGTHS)
_TIME_NAMES = ("travel_time", "time", *TIMES)
_SPEED_WORDS = ("speed", "maxspeed", "kph", "mph", "kmh")

# Where no units are stated, lengths are taken to be metres if some link is longer than this, and
# would otherwise take longer than this. No road between two junctions takes a working day.
_LONGEST_IN_KILOMETRES = 200
_MOST_HOURS = 8


class Units(NamedTuple):
    """The units that a config table or the user has stated. Each is empty if it is unknown."""

    length: str = ""
    speed: str = ""


class Costs(NamedTuple):
    """What the links cost.

    Attributes:
        values: Each row's cost, or None if the column `cost` is to be read as it is.
        time_unit: Their unit, if they are times and that is known.
    """

    values: list[float] | None
    time_unit: TimeUnit | None


def time_unit_in(text: str) -> TimeUnit | None:
    """Return the last unit of time that a header names, as in "Time (min)" or "EUR/h"."""
    words = [word.removesuffix("s") or word for word in re.findall(r"[a-z]+", text.casefold())]
    units = [_TIME_UNITS[word] for word in words if word in _TIME_UNITS]
    return units[-1] if units else None


def link_costs(
    table: Table, cost_column: str | None, units: Units, needed: Sequence[bool], is_standard: bool
) -> Costs:
    """Return the costs of a table's links.

    Args:
        table: The links.
        cost_column: The header of the column of costs, if the user has named one.
        units: The stated units of length and speed.
        needed: For each row, whether its cost must be known. Others may be empty, for zero.
        is_standard: Whether the table follows GMNS or OSMnx, in which a time wins over a length
            or a money cost. In other tables two such columns leave the cost in doubt.

    Raises:
        InputError: There is no cost, or it is in doubt, or a cell that is needed is empty.
    """
    if cost_column is not None:
        return _from_column(table, _position_of(table, cost_column), needed)
    if any(table.given[at] and table.columns[at] == "cost" for at in range(len(table.columns))):
        return _as_it_is(table)
    length = _first_filled(table, _LENGTH_NAMES)
    time = _first_filled(table, _TIME_NAMES)
    has_speed = length is not None and bool(table.sample("free_speed"))
    if is_standard or is_given(table, "free_speed"):
        if time is not None and not is_given(table, "free_speed"):
            return _from_time(table, time, length if has_speed else None, units, needed)
        if length is not None and has_speed:
            return Costs(_minutes(table, length, units, needed), "minute")
        if length is not None and not _is_nonzero(table, "cost"):
            return _from_column(table, length, needed)
    if not table.has("cost"):
        raise InputError(table.shortfall("from", "to", "cost").text)

    if length is not None and name_of(table, "cost") in _LENGTH_NAMES:
        if time is not None and _sample(table, time) != _sample(table, length):
            reason = f"may be the cost, in place of {table.headers[length]!r}"
            raise table.doubt(time, reason, "cost", "ignore")
        if has_speed:
            return Costs(_minutes(table, length, units, needed), "minute")
        speed = table.lookalike("free_speed", _SPEED_WORDS)
        if speed is not None and len(_sample(table, speed)) > 1:
            reason = f"may turn {table.headers[length]!r} into a time, to be the cost"
            raise table.doubt(speed, reason, "free_speed", "ignore")
    return _as_it_is(table)


def _as_it_is(table: Table) -> Costs:
    position = table.position("cost")
    assert position is not None
    return Costs(None, time_unit_in(table.headers[position]))


def _position_of(table: Table, header: str) -> int:
    for position, names in enumerate(zip(table.headers, table.columns, strict=True)):
        if header.casefold() in map(str.casefold, names):
            return position
    where = table.name or "the table of links"
    raise InputError(f"{where} has no column {header!r}, only {', '.join(table.headers)}")


def _sample(table: Table, column: str | int) -> list[str]:
    """Return a column's distinct cells. A network often begins with many connectors, all alike."""
    return table.sample(column, distinct=True)


def _is_nonzero(table: Table, column: str | int) -> bool:
    """Return whether a column is there, and is not just a placeholder of zeros."""
    return any(cell.strip("0.,") for cell in _sample(table, column))


def _first_filled(table: Table, names: Sequence[str]) -> int | None:
    """Return the position of the first of these columns that has numbers other than zero."""
    for name in names:
        if name in table.columns and _is_nonzero(table, table.columns.index(name)):
            return table.columns.index(name)
    return None


def _from_column(table: Table, position: int, needed: Sequence[bool]) -> Costs:
    table.assign(position, "cost")
    costs = table.numbers(position, default=math.nan)
    for row, cost in enumerate(costs):
        if math.isnan(cost):
            _refuse_if_needed(table, row, position, needed, "the cell is empty")
            costs[row] = 0.0
    return Costs(costs, time_unit_in(table.headers[position]))


def _from_time(
    table: Table, time: int, length: int | None, units: Units, needed: Sequence[bool]
) -> Costs:
    """Return the times in a column. Path4GMNS leaves some to be found from length and speed."""
    if length is None or not table.columns[time].startswith("vdf"):
        return _from_column(table, time, needed)
    table.assign(time, "cost")
    minutes = table.numbers(time, default=math.nan)
    is_empty = list(map(math.isnan, minutes))
    if any(is_empty):
        to_find = [empty and need for empty, need in zip(is_empty, needed, strict=True)]
        found = _minutes(table, length, units, to_find)
        minutes = [found[row] if empty else minutes[row] for row, empty in enumerate(is_empty)]
    return Costs(minutes, "minute")


def _minutes(table: Table, length: int, units: Units, needed: Sequence[bool]) -> list[float]:
    """Return each link's length over its speed, in minutes, and say which units were taken."""
    table.assign(length, "length")
    lengths = table.numbers(length, default=math.nan)
    speeds = table.numbers("free_speed", default=math.nan)
    ratios = []
    for row, (distance, speed) in enumerate(zip(lengths, speeds, strict=True)):
        if distance == 0:
            ratios.append(0.0)
        elif distance > 0 and speed > 0:
            ratios.append(distance / speed)
        else:
            if distance > 0:
                _refuse_if_needed(table, row, "free_speed", needed, "it needs a speed above zero")
            else:
                _refuse_if_needed(table, row, length, needed, "the cell is empty")
            ratios.append(0.0)

    length_unit, speed_unit = _stated_units(table, length, units)
    message = "a link's cost is its time in minutes, from its length and its speed"
    if length_unit and speed_unit:
        table.account.note(f"{message} in {length_unit} and {speed_unit}")
    else:
        longest = max((distance for distance in lengths if distance > 0), default=0)
        in_metres = longest > _LONGEST_IN_KILOMETRES and max(ratios) > _MOST_HOURS
        length_unit, speed_unit = _likely_units(length_unit, speed_unit, in_metres)
        table.account.warn(
            f"{message}, which are taken to be in {length_unit} and {speed_unit}; to state them, "
            f"pass `options={ {'length_unit': length_unit}!r}` "
            f"and `options={ {'speed_unit': speed_unit}!r}`"
        )
    factor = 60 * _METRES_IN[length_unit] / _METRES_AN_HOUR_IN[speed_unit]
    # Dividing last keeps round times round: 7 km at 60 km/h take 7 minutes exactly.
    return [ratio and lengths[row] * factor / speeds[row] for row, ratio in enumerate(ratios)]


def _stated_units(table: Table, length: int, units: Units) -> Units:
    """Return the units as the user, the config table or the headers state them."""
    speed = table.position("free_speed")
    assert speed is not None
    length_unit = _unit_in(units.length or table.headers[length], _METRES_IN)
    speed_unit = _unit_in(units.speed or table.headers[speed], _METRES_AN_HOUR_IN)
    for stated, unit, known in (
        (units.length, length_unit, "m, km, mile or ft"),
        (units.speed, speed_unit, "kph, mph or m/s"),
    ):
        if stated and not unit:
            raise InputError(f"the unit {stated!r} is not one of {known}")
    if "osm_way_id" in table.columns or "osmid" in table.columns:  # osm2gmns and OSMnx write so.
        return Units(length_unit or "m", speed_unit or "kph")
    return Units(length_unit, speed_unit)


def _unit_in(text: str, known: dict[str, float]) -> str:
    text = re.sub(r"(\w+) per (h)\w*", r"\1/\2", text.casefold())
    text = re.sub(r"kilomet\w+/", "km/", re.sub(r"miles?/", "mi/", text))
    for word in re.findall(r"[a-z/]+", text):
        for form in word, word.removesuffix("s"):
            if form in known:
                return str(form)
    return ""


def _likely_units(length_unit: str, speed_unit: str, in_metres: bool) -> Units:
    """Return units that go together, in place of those that are unknown."""
    if not speed_unit:
        is_imperial = length_unit in ("mi", "mile", "ft", "foot", "feet")
        speed_unit = "mph" if is_imperial else "kph"
    if not length_unit:
        if in_metres or speed_unit in ("mps", "m/s"):
            length_unit = "m"
        else:
            length_unit = "km" if speed_unit.startswith("k") else "mile"
    return Units(length_unit, speed_unit)


def _refuse_if_needed(
    table: Table, row: int, column: str | int, needed: Sequence[bool], cause: str
) -> None:
    if needed[row]:
        with table.at(row, column):
            raise InputError(cause)
