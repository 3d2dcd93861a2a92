"""Read trips from a matrix of origins by destinations, or of destinations by origins."""

import math

from stackelberg import InputError
from stackelberg.plugins import Table
from stackelberg_stacksp._formats.roads.road_map import RoadMap, plain_number
from stackelberg_stacksp._formats.roads.trips import Trips, named_by_ends, stem_of

_WORDS_FOR_ORIGINS = {"o", "od", "origin", "origins", "orig", "from"}
_WORDS_FOR_DESTINATIONS = {"d", "destination", "destinations", "dest", "to"}
_WORDS_OF_CORNERS = {"", "zone", "zones", "taz", *_WORDS_FOR_ORIGINS, *_WORDS_FOR_DESTINATIONS}
"""The corner of a matrix is empty, or begins with one of these words, as "O/D" does."""

_NO_TRIPS = ("-", "x", "X")
_NAMES_OF_SUMS = {"total", "totals", "grand total", "sum", "all"}


def corner_of(table: Table) -> int:
    """Return the position of the column that has the labels of a matrix's rows."""
    for name in "origin", "destination":
        if name in table.columns:
            return table.columns.index(name)
    first_headed = next((at for at, header in enumerate(table.headers) if header), 0)
    if first_headed and table.columns[first_headed].partition("_")[0] not in _WORDS_OF_CORNERS - {
        ""
    }:
        return first_headed - 1
    return first_headed


def is_square_matrix(table: Table) -> bool:
    """Return whether a table has numbers, and mostly the same labels down and across."""
    others = _beside_corner(table)
    if not others or {"origin", "destination"}.issubset(table.columns):
        return False
    try:
        down = {plain_number(label) for label in table.sample(corner_of(table))}
    except InputError:  # A row is faulty.
        return False
    across = {plain_number(table.headers[position]) for position in others}
    if len(down & across) < max(2, min(len(down), len(across)) / 2):
        return False
    return any(_may_hold_trips(table, position) for position in others)


def has_corner_of_matrix(table: Table) -> bool:
    """Return whether a table is headed as a matrix of trips is, and has mostly numbers."""
    others = _beside_corner(table)
    if not others or any(table.known[position] for position in others):
        return False
    if table.columns[corner_of(table)].partition("_")[0] not in _WORDS_OF_CORNERS:
        return False
    try:
        numeric = [position for position in others if _may_hold_trips(table, position)]
    except InputError:  # Reading it will report the faulty row.
        return True
    return len(numeric) > len(others) / 2


def _beside_corner(table: Table) -> list[int]:
    corner = corner_of(table)
    return [at for at, header in enumerate(table.headers) if header and at != corner]


def _may_hold_trips(table: Table, position: int) -> bool:
    cells = table.with_empty(*_NO_TRIPS)
    return cells.holds_numbers(position) or not cells.sample(position)


def trips_in_matrix(table: Table, road_map: RoadMap) -> Trips:
    """Return the trips of a matrix, except those with no demand.

    Raises:
        InputError: A cell is faulty, or an origin or a destination appears twice.
    """
    table.account.holds = "matrix of trips"
    table.require_rows()
    corner = corner_of(table)
    is_transposed = _has_destinations_down(table, corner, road_map)
    down, across = ("destination", "origin") if is_transposed else ("origin", "destination")
    table.assign(corner, down)
    row_of = table.index(corner)
    positions = [
        position
        for position in _beside_corner(table)
        if road_map.has_place(table.headers[position]) or _may_hold_trips(table, position)
    ]
    labels = table.header_labels(positions, across)
    if len(set(labels)) < len(labels):
        repeated = next(label for label in labels if labels.count(label) > 1)
        raise InputError(f"{table.name} has the {across} {repeated!r} twice")
    sums = {
        label
        for label in (*row_of, *labels)
        if label.casefold() in _NAMES_OF_SUMS and not road_map.has_place(label)
    }
    if sums:
        table.account.note(f"{' and '.join(map(repr, sorted(sums)))} is a sum, and is left out")

    cells = table.with_empty(*_NO_TRIPS)
    columns = {
        label: cells.numbers(position, default=math.nan)
        for label, position in zip(labels, positions, strict=True)
        if label not in sums
    }
    row_labels = []
    column_labels = []
    demands = []
    for row_label, row in row_of.items():
        if row_label in sums:
            continue
        for column_label, column in columns.items():
            if column[row] > 0:
                row_labels.append(row_label)
                column_labels.append(column_label)
                demands.append(column[row])

    def place(trip: int) -> str:
        return f"{table.place(row_of[row_labels[trip]])}, column {column_labels[trip]!r}"

    origins = column_labels if is_transposed else row_labels
    destinations = row_labels if is_transposed else column_labels
    ids = named_by_ends(origins, destinations)
    trips = Trips(stem_of(table.name), table.account, place, origins, destinations, demands, ids)
    trips.header = table.headers[corner]
    return trips


def _has_destinations_down(table: Table, corner: int, road_map: RoadMap) -> bool:
    """Return whether the rows are the destinations, as the first word for them says."""
    word = table.columns[corner].partition("_")[0]
    # Where both axes have names, a spreadsheet puts that of the rows below that of the columns.
    below = "".join(table.sample(corner)[:1])
    if not table.given[corner] and below.casefold() in _WORDS_OF_CORNERS:
        word = word if road_map.has_place(below) else below.casefold()
    return word in _WORDS_FOR_DESTINATIONS
