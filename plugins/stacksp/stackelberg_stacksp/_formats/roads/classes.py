"""Read each trip's value of time, toll factor and use, from its own row or from its class's."""

import math
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from stackelberg import InputError
from stackelberg.plugins import Source, Table, counted
from stackelberg_stacksp._formats.roads.names import as_classes, is_given
from stackelberg_stacksp._formats.roads.road_map import RoadMap
from stackelberg_stacksp._formats.roads.trips import Trips, words_in
from stackelberg_stacksp._formats.roads.units import SECONDS_IN, time_unit_in
from stackelberg_stacksp._formats.roads.uses import MOTORLESS_USES

_WORDS_OF_FACTORS = {"toll", "factor", "multiplier", "mult", "multiple", "axle", "ratio"}


class Traits(NamedTuple):
    """The columns that set one class of trips apart. Each is None if the table lacks it.

    Attributes:
        values_of_time: The money for one unit of the links' costs, or NaN for the default.
        toll_factors: How many times the toll is paid, or NaN for once.
        pces: How many passenger cars each counts as, or NaN for one. Only congestion needs them.
        uses: What is travelled by, or nothing for the default.
    """

    values_of_time: list[float] | None
    toll_factors: list[float] | None
    pces: list[float] | None
    uses: list[str] | None


def traits_in(table: Table, road_map: RoadMap) -> Traits:
    """Return the traits of each row of a table of trips or of classes.

    Raises:
        InputError: A cell is faulty, or a column may be a trait under another name.
    """
    values = None
    factors = None
    uses = None
    if table.has("value_of_time"):
        scale = _per_unit_of_cost(table, road_map)
        values = table.numbers("value_of_time", default=math.nan)
        if scale != 1:
            values = [value if math.isnan(value) else scale * value for value in values]
    if table.has("toll_factor"):
        factors = table.numbers("toll_factor", default=math.nan)
    if road_map.uses and table.has("use"):
        uses = table.cells("use")
    elif not MOTORLESS_USES.isdisjoint(map(str.casefold, table.sample("use", distinct=True))):
        if not is_given(table, "use"):
            reason = "has trips that may not be made by road, and so pay no toll"
            raise table.doubt("use", reason, "use", "ignore")
        factors = factors or [math.nan] * len(table)
        cells = table.cells("use")
        for row, use in enumerate(cells):
            if use.casefold() in MOTORLESS_USES:
                factors[row] = 0.0
        if road_map.is_congested:  # Unlike others who pay no toll, these are no traffic.
            uses = [use if use.casefold() in MOTORLESS_USES else "" for use in cells]
    pces = None
    if road_map.is_congested:
        if table.has("pce"):
            pces = table.numbers("pce", default=math.nan)
        _refuse_zeros(table, "pce", pces, uses)
        _refuse_zeros(table, "value_of_time", values, uses)
    _question_lookalikes(table, road_map.is_congested)
    return Traits(values, factors, pces, uses)


def _refuse_zeros(
    table: Table, column: str, numbers: Sequence[float] | None, uses: Sequence[str] | None
) -> None:
    """Raise `InputError` at the first zero in a column, unless its row is not made by road."""
    for row, number in enumerate(numbers or ()):
        if number == 0 and not (uses and uses[row].casefold() in MOTORLESS_USES):
            with table.at(row, column):
                raise InputError("with `congestion=True` this must be above zero")


def has_pces(source: Source) -> bool:
    """Return whether a file is a table with passenger-car equivalents."""
    with suppress(InputError):
        return as_classes(source.table()).has("pce")
    return False


def refuse_unread_pces(left_out: Iterable[Source]) -> None:
    """Raise `InputError` if a table with only classes and their pces is among those left out."""
    for source in filter(has_pces, left_out):
        table = as_classes(source.table())
        if table.has("class") and not table.has("value_of_time") and not table.has("toll_factor"):
            raise InputError(
                f"{table.name} has passenger-car equivalents, which count only in a table of "
                "classes; make it one with a column toll_factor or value_of_time, or remove it"
            )


def _question_lookalikes(table: Table, is_congested: bool) -> None:
    """Ask about a column of numbers that may be a missing trait. A "growth factor" is none."""
    doubts = {table.lookalike("value_of_time", ["vot"]): "value_of_time"}
    doubts[table.lookalike("toll_factor")] = "toll_factor"
    if is_congested:
        doubts[table.lookalike("pce", ["pcu", "pces", "pcus", "equivalent", "equivalents"])] = "pce"
    for position in table.unused():
        words = set(table.columns[position].split("_"))
        if words <= _WORDS_OF_FACTORS and words != {"toll"} and not table.has("toll_factor"):
            doubts[position] = "toll_factor"
    for doubted, role in doubts.items():
        if doubted is not None and table.holds_numbers(doubted) and not table.given[doubted]:
            raise table.doubt(doubted, f"may be the {role.replace('_', ' ')}", role, "ignore")


def _per_unit_of_cost(table: Table, road_map: RoadMap) -> float:
    """Return what turns the values of time into money for one unit of the links' costs.

    A value "per hour" on links in minutes would otherwise be sixty times too high.
    """
    position = table.position("value_of_time")
    assert position is not None
    unit = time_unit_in(table.headers[position])
    if unit is None or unit == road_map.time_unit:
        return 1.0
    if road_map.time_unit is not None:
        table.account.note(
            f"values of time per {unit} are turned into ones per {road_map.time_unit}"
        )
        return SECONDS_IN[road_map.time_unit] / SECONDS_IN[unit]
    if is_given(table, "value_of_time"):
        table.account.warn(f"the values of time are per {unit}, so costs are taken to be {unit}s")
        return 1.0
    raise table.doubt(
        position,
        f"is per {unit}, but the links' costs state no unit; put theirs in their header, as in "
        f"'time (min)', unless they too are in {unit}s",
        "value_of_time",
    )


def _names_column(classes: Table) -> int:
    """Return the position of the names in a table of classes: its column `class`, or its first."""
    return classes.position("class") or 0


def class_names(classes: Table | None) -> set[str]:
    """Return the names in a table of classes, in lower case."""
    if classes is None:
        return set()
    return {name.casefold() for name in classes.sample(_names_column(classes), distinct=True)}


def class_in_name(name: str, names: Collection[str]) -> str | None:
    """Return the class that a file or the like is named after, as "trips_cars" is after "car"."""
    if name.casefold() in names:
        return name.casefold()
    words = words_in(name)
    found = [known for known in names if known in words or known.removesuffix("s") in words]
    return found[0] if len(found) == 1 else None


def class_column(trips: Table, names: Collection[str]) -> int | None:
    """Return the position of the column that has the trips' classes, by its header or its cells."""
    if not names:
        return None
    if trips.has("class"):
        return trips.position("class")
    for position, is_known in enumerate(trips.known):
        if is_known and trips.columns[position] != "segment":
            continue
        cells = {cell.casefold() for cell in trips.sample(position)}
        if cells and cells.issubset(names) and not trips.holds_numbers(position):
            return position
    return None


def apply_classes(classes: Table, all_trips: Sequence[Trips], road_map: RoadMap) -> None:
    """Give trips the traits of their class, where their own rows leave those open.

    A trip's class is in its column `class`, or else it is the name of its matrix, column or file.

    Raises:
        InputError: A trip's class is not in the table.
    """
    classes.account.holds = "classes of trips"
    classes.assign(_names_column(classes), "class")
    name_in_row = list(classes.index(_names_column(classes)))
    row_of = {name.casefold(): row for row, name in enumerate(name_in_row)}
    traits = traits_in(classes, road_map)
    unused = set(row_of.values())
    for trips in all_trips:
        own_name = class_in_name(trips.name, row_of) or trips.name
        names = trips.classes or [own_name] * len(trips.demands)
        row_by_name = {name: row_of.get(name.casefold(), -1) for name in set(names)}
        rows = [row_by_name[name] for name in names]
        if -1 in rows:
            trip = rows.index(-1)
            message = f"{classes.name} has no class {names[trip]!r}, only {list(row_of)}"
            if trips.classes is None:
                message += "; give these trips a column `class`, or name their file after one"
            raise InputError(f"{trips.place(trip)}: {message}")
        unused -= set(row_by_name.values())
        if road_map.is_congested:  # Each class is to go by one name, however its trips spell it.
            trips.classes = [name_in_row[row] for row in rows]
        trips.values_of_time = _filled(trips.values_of_time, traits.values_of_time, rows)
        trips.toll_factors = _filled(trips.toll_factors, traits.toll_factors, rows)
        trips.pces = _filled(trips.pces, traits.pces, rows)
        if traits.uses:
            own_uses = trips.uses or [""] * len(rows)
            trips.uses = [own or traits.uses[row] for own, row in zip(own_uses, rows, strict=True)]
    if unused:
        message = f"no trip is of this class ({counted(len(unused), 'such row')})"
        classes.account.warn(message, classes.place(min(unused)))


def _filled(
    own: Sequence[float] | None, of_class: Sequence[float] | None, rows: Sequence[int]
) -> Sequence[float] | None:
    """Return each trip's own number, or where that is NaN the number in its class's row."""
    if of_class is None:
        return own
    if own is None:
        return [of_class[row] for row in rows]
    return [
        of_class[row] if math.isnan(mine) else mine for mine, row in zip(own, rows, strict=True)
    ]
