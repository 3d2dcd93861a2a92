"""Work out what each link of a table costs: from a column of costs, or from length and speed."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from stackelberg import InputError
from stackelberg.plugins import Table
from stackelberg_stacksp._formats.roads.free_flow_times import (
    free_flow_column,
    names_congested_time,
)
from stackelberg_stacksp._formats.roads.names import (
    LENGTHS,
    TIMES,
    is_given,
    is_nonzero,
    name_of,
)
from stackelberg_stacksp._formats.roads.units import (
    METRES_AN_HOUR_IN,
    METRES_IN,
    TimeUnit,
    Units,
    likely_units,
    time_unit_in,
    unit_in,
)

_LENGTH_NAMES = ("length", "distance", *LENGTHS)
_TIME_NAMES = ("travel_time", "time", *TIMES)
_SPEED_WORDS = ("speed", "maxspeed", "kph", "mph", "kmh")

# Where no units are stated, lengths are taken to be metres if some link is longer than this, and
# would otherwise take longer than this. No road between two junctions takes a working day.
_LONGEST_IN_KILOMETRES = 200
_MOST_HOURS = 8


class Costs(NamedTuple):
    """What the links cost.

    Attributes:
        values: Each row's cost, with NaN where it is unknown. None means that the column `cost`
            is to be read as in any table of links.
        time_unit: Their unit, if they are times and that is known.
        why_unknown: The cause to report for a NaN, if its link turns out to be travelled.
        position: The column that has them, unless they were worked out from lengths and speeds.
    """

    values: list[float] | None
    time_unit: TimeUnit | None
    why_unknown: str = ""
    position: int | None = None


def link_costs(
    table: Table, cost_column: str | None, units: Units, is_standard: bool, is_congested: bool
) -> Costs:
    """Return the costs of a table's links, from the first of these that the table has.

    1. The column that the user has named, or has given the role "cost". Under congestion that
       may also be the role "free_flow_time".
    2. In a standard table: a time; a length over a speed; or a length, if `cost` is only zeros.
       A speed that the user has given its role also makes any table's length into a time.
    3. The column `cost`, under any of its names. If that is a length, then a time or a speed
       beside it is asked about, but one named `free_speed` is used.

    Args:
        table: The links.
        cost_column: The header of the column of costs, if the user has named one.
        units: The stated units of length and speed.
        is_standard: Whether the table follows GMNS or OSMnx.
        is_congested: Whether traffic is to lengthen the costs. A column that is named as the
            free-flow time then comes before any other time, and before a length.

    Raises:
        InputError: There is no cost, or it is in doubt, or a cell is faulty.
    """
    if cost_column is not None:
        return _from_column(table, _position_of(table, cost_column))
    roles = list(zip(table.columns, table.given, strict=True))
    if ("cost", True) in roles:
        return _as_it_is(table)
    if is_congested and ("free_flow_time", True) in roles:
        return _from_column(table, roles.index(("free_flow_time", True)))

    length = _first_filled(table, _LENGTH_NAMES)
    time = _first_filled(table, _TIME_NAMES)
    has_speed = bool(table.sample("free_speed"))
    if length is not None and is_given(table, "free_speed"):
        return _from_speed(table, length, units)
    free_flow = free_flow_column(table) if is_congested else None
    if free_flow is not None and (is_standard or "cost" not in table.columns):
        return _from_time(table, free_flow, length if has_speed else None, units)
    if is_standard and time is not None:
        return _from_time(table, time, length if has_speed else None, units)
    if is_standard and length is not None:
        if has_speed:
            return _from_speed(table, length, units)
        if not is_nonzero(table, "cost"):
            return _from_column(table, length)

    if not table.has("cost"):
        for position in table.unused():
            if is_congested and names_congested_time(table.headers[position]):
                return _from_column(table, position)  # `check_times` says why it will not do.
        raise InputError(table.shortfall("from", "to", "cost").text)
    if length is None or name_of(table, "cost") not in _LENGTH_NAMES:
        return _as_it_is(table)
    if time is not None and _sample(table, time) != _sample(table, length):
        reason = f"may be the cost, in place of {table.headers[length]!r}"
        raise table.doubt(time, reason, "cost", "ignore")
    if has_speed:
        return _from_speed(table, length, units)
    speed = table.lookalike("free_speed", _SPEED_WORDS)
    if speed is not None and table.holds_numbers(speed) and len(_sample(table, speed)) > 1:
        reason = f"may turn {table.headers[length]!r} into a time, to be the cost"
        raise table.doubt(speed, reason, "free_speed", "ignore")
    return _as_it_is(table)


def _as_it_is(table: Table) -> Costs:
    position = table.position("cost")
    assert position is not None
    return Costs(None, time_unit_in(table.headers[position]), position=position)


def _position_of(table: Table, header: str) -> int:
    for position, names in enumerate(zip(table.headers, table.columns, strict=True)):
        if header.casefold() in map(str.casefold, names):
            return position
    where = table.name or "the table of links"
    raise InputError(f"{where} has no column {header!r}, only {', '.join(table.headers)}")


def _sample(table: Table, column: str | int) -> list[str]:
    """Return a column's distinct cells. A network often begins with many connectors, all alike."""
    return table.sample(column, distinct=True)


def _first_filled(table: Table, names: Sequence[str]) -> int | None:
    """Return the position of the first of these columns that has numbers other than zero."""
    position_of = {name.replace("_", ""): at for at, name in enumerate(table.columns)}
    for name in names:
        position = position_of.get(name.replace("_", ""))
        if position is not None and is_nonzero(table, position):
            return position
    return None


def _from_column(table: Table, position: int) -> Costs:
    table.assign(position, "cost")
    header = table.headers[position]
    values = table.numbers(position, default=math.nan)
    return Costs(values, time_unit_in(header), f"its {header!r} is empty", position)


def _from_time(table: Table, time: int, length: int | None, units: Units) -> Costs:
    """Return the times in a column. Path4GMNS leaves some to be found from length and speed."""
    stated = _from_column(table, time)
    if table.columns[time] == "travel_time" and "osmid" in table.columns and not stated.time_unit:
        table.account.note("a link's cost is its travel_time, which OSMnx gives in seconds")
        return stated._replace(time_unit="second")
    if not table.columns[time].startswith("vdf"):
        return stated
    assert stated.values is not None
    if length is None or not any(map(math.isnan, stated.values)):
        return stated._replace(time_unit="minute")
    found = _from_speed(table, length, units)
    assert found.values is not None
    pairs = zip(stated.values, found.values, strict=True)
    return found._replace(values=[other if math.isnan(own) else own for own, other in pairs])


def _from_speed(table: Table, length: int, units: Units) -> Costs:
    """Return each link's length over its speed, in minutes."""
    table.assign(length, "length")
    lengths = table.numbers(length, default=math.nan)
    speeds = table.numbers("free_speed", default=math.nan)
    units = _units_to_use(table, _stated_units(table, length, units), lengths, speeds)
    factor = 60 * METRES_IN[units.length] / METRES_AN_HOUR_IN[units.speed]
    minutes = []
    for distance, speed in zip(lengths, speeds, strict=True):
        if distance == 0:
            minutes.append(0.0)
        elif speed > 0:
            # Dividing last keeps round times round: 7 km at 60 km/h take 7 minutes exactly.
            minutes.append(distance * factor / speed)
        else:
            minutes.append(math.nan)
    return Costs(minutes, "minute", "it needs a length, and a speed above zero")


def _stated_units(table: Table, length: int, units: Units) -> Units:
    """Return the units as the user, the config table or the headers state them."""
    speed = table.position("free_speed")
    assert speed is not None
    length_unit = unit_in(units.length or table.headers[length], METRES_IN)
    speed_unit = unit_in(units.speed or table.headers[speed], METRES_AN_HOUR_IN)
    if units.length and not length_unit:
        raise InputError(f"the unit {units.length!r} is not one of m, km, mile or ft")
    if units.speed and not speed_unit:
        raise InputError(f"the unit {units.speed!r} is not one of kph, mph or m/s")
    if "osm_way_id" in table.columns or "osmid" in table.columns:  # osm2gmns and OSMnx write so.
        return Units(length_unit or "m", speed_unit or "kph")
    return Units(length_unit, speed_unit)


def _units_to_use(
    table: Table, stated: Units, lengths: Sequence[float], speeds: Sequence[float]
) -> Units:
    """Return the stated units or else the likely ones, and tell the user which they are."""
    message = "a link's cost is its time in minutes, from its length and its speed"
    if stated.length and stated.speed:
        table.account.note(f"{message} in {stated.length} and {stated.speed}")
        return stated
    in_metres = any(
        length > _LONGEST_IN_KILOMETRES and length > _MOST_HOURS * speed > 0
        for length, speed in zip(lengths, speeds, strict=True)
    )
    units = likely_units(stated, in_metres)
    table.account.warn(
        f"{message}, which are taken to be in {units.length} and {units.speed}; to state them, "
        f"pass `options={ {'length_unit': units.length}!r}` "
        f"and `options={ {'speed_unit': units.speed}!r}`"
    )
    return units
