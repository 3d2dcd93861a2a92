"""Read trips from a list, which has a row for each."""

import math
from collections.abc import Collection, Sequence
from typing import Literal

from stackelberg.plugins import Table, counted
from stackelberg_stacksp._formats.roads.classes import class_column, traits_in
from stackelberg_stacksp._formats.roads.names import is_given, name_of
from stackelberg_stacksp._formats.roads.road_map import RoadMap
from stackelberg_stacksp._formats.roads.trips import Trips, stem_of

_WORDS_FOR_NO_DEMAND = {
    *("id", "no", "nr", "index", "row", "unnamed", "key", "year", "month", "day", "date", "hour"),
    *("period", "time", "minutes", "distance", "dist", "length", "km", "miles", "x", "y", "lat"),
    *("lon", "class", "type", "purpose", "priority", "zone", "note", "notes", "code", "ref"),
    *("", "pair", "respondent", "person", "age", "income", "week", "scenario", "fare", "version"),
    *("price", "cost", "speed", "lanes", "capacity", "score", "rating", "height", "width", "rank"),
}
"""A column of numbers with one of these in its header does not count travellers, unless it also has
one of the next."""

_WORDS_FOR_DEMAND = {
    *("trips", "cars", "trucks", "vehicles", "veh", "travellers", "travelers", "passengers", "pax"),
    *("people", "persons", "journeys", "demand", "volume", "flow", "count", "traffic", "peak"),
}


def trips_in_list(table: Table, road_map: RoadMap, class_names: Collection[str]) -> list[Trips]:
    """Return the trips of a table `[id],origin,destination,[demand],[budget]`.

    Args:
        table: The table. It may also have the columns that `classes` reads.
        road_map: The map, whose links say whether a trip's use matters.
        class_names: The classes of the game, in lower case. A column with such a name holds the
            demand of that class.

    Returns:
        The trips of each column of demand.

    Raises:
        InputError: A cell is faulty, or it is in doubt which column holds the demand.
    """
    table.require_rows()
    table.account.holds = "trips"
    origins = table.labels("origin")
    destinations = table.labels("destination")
    traits = traits_in(table, road_map)
    classes = None
    if (position := class_column(table, class_names)) is not None:
        table.assign(position, "class")
        classes = table.labels(position)
    elif road_map.is_congested and table.has("class"):
        classes = table.cells("class")
    elif any(traits) and (position := table.position("class")) is not None:
        table.pass_over(position)  # It only names what the traits say.
    ids = _ids(table)
    _question_value(table)
    budgets = None
    if table.has("budget"):
        budgets = table.numbers("budget", default=math.inf)
    elif (position := _misspelt_budget(table)) is not None:
        raise table.doubt(position, "may be the most that a trip would bear", "budget", "ignore")

    all_trips = []
    for name, (header, demands) in _demands(table, class_names).items():
        trips = Trips(name, table.account, table.place, origins, destinations, demands, ids)
        trips.header = header
        trips.is_list = True
        trips.ends_are = _kind_of_ends(table)
        trips.budgets = budgets
        trips.classes = classes
        trips.values_of_time, trips.toll_factors, trips.pces, trips.uses = traits
        all_trips.append(trips)
    return all_trips


def _ids(table: Table) -> Sequence[str] | None:
    """Return each trip's id from the column `id` or `client`, or None if there is neither."""
    for column in "id", "client":
        if table.has(column) and table.position(column) in table.unused():
            ids = table.labels(column)
            if len(set(ids)) < len(ids):
                table.index(column)  # It raises an error that names the rows of a repeated id.
            return ids
    return None


def _misspelt_budget(table: Table) -> int | None:
    position = table.lookalike("budget")
    if position is None or not table.holds_numbers(position):
        return None
    return position if _WORDS_FOR_NO_DEMAND.isdisjoint(table.columns[position].split("_")) else None


def _kind_of_ends(table: Table) -> Literal["zones", "nodes"] | None:
    words = name_of(table, "origin").split("_")
    if "zone" in words:
        return "zones"
    return "nodes" if "node" in words else None


def _question_value(table: Table) -> None:
    """Ask about a column `value`, which is a budget elsewhere, but here often counts the trips."""
    if name_of(table, "budget") != "value" or is_given(table, "budget"):
        return
    if not table.has("demand") and not table.has("client"):  # A client's value is its budget.
        raise table.doubt("budget", "may count the trips, or be their budget", "demand", "budget")
    table.account.note("the column 'value' is the most that a trip would bear")


def _demands(table: Table, class_names: Collection[str]) -> dict[str, tuple[str, list[float]]]:
    """Return each column of demand with its header, by the name of its class or table."""
    positions = [
        position
        for position, header in enumerate(table.headers)
        if (table.given[position] and table.columns[position] == "demand")
        or (not table.given[position] and header.casefold() in class_names)
    ]
    for position in positions:
        table.assign(position, "demand")
    if positions or not table.has("demand"):
        _question_other_numbers(table, has_demand=bool(positions))
    if len(positions) > 1 or (positions and not table.has("demand")):
        table.account.note(f"its {counted(len(positions), 'column')} of demand are added up")
        headers = table.headers
        return {headers[at]: (headers[at], table.numbers(at, default=0.0)) for at in positions}
    only = table.position("demand")
    if only is None:
        table.account.note("it has no column of demand, so each row is one trip")
    header = "" if only is None else table.headers[only]
    return {stem_of(table.name): (header, table.numbers("demand", default=1.0))}


def _question_other_numbers(table: Table, has_demand: bool) -> None:
    """Ask about a column of numbers that may be the demand, or a further part of it."""
    for position in table.unused():
        words = table.columns[position].split("_")
        names_travellers = not _WORDS_FOR_DEMAND.isdisjoint(words) and "time" not in words
        is_unexplained = not has_demand and _WORDS_FOR_NO_DEMAND.isdisjoint(words)
        is_open = not table.given[position] and table.holds_numbers(position)
        if is_open and (names_travellers or is_unexplained):
            reason = "may count more trips" if has_demand else "may count the trips"
            raise table.doubt(position, reason, "demand", "ignore")
