"""Read trips from a list with a row for each, or from a matrix of origins by destinations."""

import math
from collections.abc import Collection, Sequence
from typing import Literal

from stackelberg import InputError
from stackelberg.plugins import Table, counted
from stackelberg_stacksp._formats.roads.classes import traits_in
from stackelberg_stacksp._formats.roads.names import is_given, name_of
from stackelberg_stacksp._formats.roads.road_map import RoadMap, plain_number
from stackelberg_stacksp._formats.roads.trips import Trips, named_by_ends, stem_of

_WORDS_OF_CORNERS = {"", "o", "d", "od", "origin", "origins", "from", "zone", "zones", "taz"}
"""The corner of a matrix is empty, or begins with one of these words, as "O/D" does."""

_NO_TRIPS = "-"

_NAMES_OF_SUMS = {"total", "totals", "grand total", "sum", "all"}

_WORDS_FOR_NO_DEMAND = {
    *("id", "no", "nr", "index", "row", "unnamed", "key", "year", "month", "day", "date", "hour"),
    *("period", "time", "minutes", "distance", "dist", "length", "km", "miles", "x", "y", "lat"),
    *("lon", "class", "type", "purpose", "priority", "zone", "note", "notes", "code", "ref"),
}
"""A column of numbers with one of these in its header does not count travellers, unless it also has
one of the next."""

_WORDS_FOR_DEMAND = {
    *("trips", "cars", "trucks", "vehicles", "veh", "travellers", "travelers", "passengers", "pax"),
    *("people", "persons", "journeys", "demand", "volume", "flow", "count", "traffic", "peak"),
}


def is_square_matrix(table: Table) -> bool:
    """Return whether a table has numbers, and mostly the same labels down and across."""
    others = _beside_corner(table)
    if not others:
        return False
    try:
        down = {plain_number(label) for label in table.sample(_corner_of(table))}
    except InputError:  # A row is faulty.
        return False
    across = {plain_number(table.headers[position]) for position in others}
    if len(down & across) < max(2, min(len(down), len(across)) / 2):
        return False
    return any(_may_hold_trips(table, position) for position in others)


def has_corner_of_matrix(table: Table) -> bool:
    """Return whether a table is headed as a matrix of trips is, and has mostly numbers."""
    others = _beside_corner(table)
    if not others or any(table.known[at] for at in others) or table.has("destination"):
        return False
    if table.columns[_corner_of(table)].partition("_")[0] not in _WORDS_OF_CORNERS:
        return False
    try:
        numeric = [position for position in others if _may_hold_trips(table, position)]
    except InputError:  # Reading it will report the faulty row.
        return True
    return len(numeric) > len(others) / 2


def _beside_corner(table: Table) -> list[int]:
    corner = _corner_of(table)
    return [
        position for position, header in enumerate(table.headers) if header and position != corner
    ]


def _corner_of(table: Table) -> int:
    """Return the position of the origins of a matrix."""
    return table.columns.index("origin") if "origin" in table.columns else 0


def _may_hold_trips(table: Table, position: int) -> bool:
    cells = table.with_empty(_NO_TRIPS)
    return cells.holds_numbers(position) or not cells.sample(position)


def trips_in_matrix(table: Table, road_map: RoadMap) -> Trips:
    """Return the trips of a matrix, except those with no demand.

    Raises:
        InputError: A cell is faulty, or an origin or a destination appears twice.
    """
    table.account.holds = "matrix of trips"
    table.require_rows()
    corner = _corner_of(table)
    table.assign(corner, "origin")
    row_of = table.index(corner)
    positions = []
    for position, header in enumerate(table.headers):
        is_place = road_map.has_place(header)
        if header and position != corner and (is_place or _may_hold_trips(table, position)):
            positions.append(position)
    labels = table.header_labels(positions, "destination")
    if len(set(labels)) < len(labels):
        repeated = next(label for label in labels if labels.count(label) > 1)
        raise InputError(f"{table.name} has the destination {repeated!r} twice")
    sums = {
        label
        for label in (*row_of, *labels)
        if label.casefold() in _NAMES_OF_SUMS and not road_map.has_place(label)
    }
    if sums:
        table.account.note(f"{' and '.join(map(repr, sorted(sums)))} is a sum, and is left out")

    cells = table.with_empty(_NO_TRIPS)
    columns = {
        label: cells.numbers(position, default=math.nan)
        for label, position in zip(labels, positions, strict=True)
        if label not in sums
    }
    origins = []
    destinations = []
    demands = []
    for origin, row in row_of.items():
        if origin in sums:
            continue
        for destination, column in columns.items():
            if column[row] > 0:
                origins.append(origin)
                destinations.append(destination)
                demands.append(column[row])

    def place(trip: int) -> str:
        return f"{table.place(row_of[origins[trip]])}, column {destinations[trip]!r}"

    ids = named_by_ends(origins, destinations)
    return Trips(stem_of(table.name), table.account, place, origins, destinations, demands, ids)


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
    ids = _ids(table)
    traits = traits_in(table, road_map)
    classes = None
    if class_names and table.has("class"):
        classes = table.labels("class")
    elif any(traits) and (position := table.position("class")) is not None:
        table.pass_over(position)  # It only names what the traits say.
    _question_value(table)
    budgets = None
    if table.has("budget"):
        budgets = table.numbers("budget", default=math.inf)
    elif (position := table.lookalike("budget")) is not None and table.holds_numbers(position):
        raise table.doubt(position, "may be the most that a trip would bear", "budget", "ignore")

    all_trips = []
    for name, demands in _demands(table, class_names).items():
        trips = Trips(name, table.account, table.place, origins, destinations, demands, ids)
        trips.is_list = True
        trips.ends_are = _kind_of_ends(table)
        trips.budgets = budgets
        trips.classes = classes
        trips.values_of_time, trips.toll_factors, trips.uses = traits
        all_trips.append(trips)
    return all_trips


def _ids(table: Table) -> Sequence[str] | None:
    """Return each trip's id from the column `id` or `client`, or None if there is neither."""
    for column in "id", "client":
        if table.has(column):
            return list(table.index(column))
    return None


def _kind_of_ends(table: Table) -> Literal["zones", "nodes"] | None:
    words = name_of(table, "origin").split("_")
    if "zone" in words:
        return "zones"
    return "nodes" if "node" in words else None


def _question_value(table: Table) -> None:
    """Ask about a column `value`, which is a budget elsewhere, but here often counts the trips."""
    if name_of(table, "budget") != "value" or is_given(table, "budget"):
        return
    if not table.has("demand"):
        raise table.doubt("budget", "may count the trips, or be their budget", "demand", "budget")
    table.account.note("the column 'value' is the most that a trip would bear")


def _demands(table: Table, class_names: Collection[str]) -> dict[str, list[float]]:
    """Return each column of demand, by the name of its class or else of the table."""
    positions = [
        position
        for position, header in enumerate(table.headers)
        if (table.given[position] and table.columns[position] == "demand")
        or (not table.given[position] and header.casefold() in class_names)
    ]
    if len(positions) > 1 or (positions and not table.has("demand")):
        table.account.note(f"its {counted(len(positions), 'column')} of demand are added up")
        for position in positions:
            table.assign(position, "demand")
        return {table.headers[at]: table.numbers(at, default=0.0) for at in positions}

    if not table.has("demand"):
        for position in table.unused():
            words = table.columns[position].split("_")
            is_harmless = _WORDS_FOR_DEMAND.isdisjoint(words) and (
                not table.headers[position] or not _WORDS_FOR_NO_DEMAND.isdisjoint(words)
            )
            if not is_harmless and table.holds_numbers(position) and not table.given[position]:
                raise table.doubt(position, "may count the trips", "demand", "ignore")
        table.account.note("it has no column of demand, so each row is one trip")
    return {stem_of(table.name): table.numbers("demand", default=1.0)}
