"""List the headers that tables of roads may have, and answer questions about a table's columns.

They come on top of the names that every table accepts.
In each list the best name comes first. Underscores and letter case do not matter.
"""

import re
from collections.abc import Sequence

from stackelberg.plugins import Table

_FROM_NODE = ("from_node_id", "from_id", "a_node", "node_a", "start_node", "tail_node")
_TO_NODE = ("to_node_id", "to_id", "b_node", "node_b", "end_node", "head_node")

_FROM_ZONE = ("o_zone_id", "o_zone", "origin_zone", "origin_zone_id", "from_zone", "from_zone_id")
_TO_ZONE = (
    "d_zone_id",
    "d_zone",
    "destination_zone",
    "destination_zone_id",
    "to_zone",
    "to_zone_id",
)

TIMES = (
    "free_flow_time",
    "fftt",
    "vdf_fftt1",
    "vdf_fftt",
    "minutes",
    "mins",
    "time_min",
    "time_minutes",
    "travel_time_min",
    "travel_time_minutes",
    "duration",
    "hours",
    "seconds",
)
LENGTHS = ("length_km", "length_m", "length_miles", "km", "miles", "meters", "metres")

_OF_LINKS = {
    "from": (*_FROM_NODE, "u", "a"),
    "to": (*_TO_NODE, "v", "b"),
    "cost": TIMES + LENGTHS,
    "priced": ("toll_road", "has_toll", "tollable"),
    "free_speed": ("free_flow_speed", "speed_kph"),
    "two_way": ("is_two_way", "both_ways", "2_way", "bidirectional", "bidir", "undirected"),
    "directed": ("is_directed", "one_way", "is_one_way"),
    "allowed_uses": ("allowed_use",),
    "closed": ("is_closed", "status"),
}

_OF_CLASSES = {
    "class": ("user_class", "vehicle_class", "trip_class", "agent_type", "vehicle_type", "vehicle"),
    "value_of_time": ("vot", "time_value", "vtts"),
    "toll_factor": ("toll_multiplier",),
    "use": ("mode",),
    "pce": ("pcu", "passenger_car_equivalent", "passenger_car_equivalents", "passenger_car_units"),
}

_OF_TRIPS = {
    "origin": (*_FROM_ZONE, "o_node_id", "origin_id", "origin_node", "o", *_FROM_NODE),
    "destination": (
        *_TO_ZONE,
        "d_node_id",
        "destination_id",
        "destination_node",
        "d",
        *_TO_NODE,
    ),
    **_OF_CLASSES,
}

_GMNS_MISSING = "NaN"


def as_links(table: Table) -> Table:
    """Return the view of a table that knows the headers of links."""
    links = table.with_names(_OF_LINKS)
    roles = {column for column, given in zip(table.columns, table.given, strict=True) if given}
    if "b" in roles and "a" not in roles:  # The user means the b of a delay curve, and no end.
        links = links.with_names({"to": (*_TO_NODE, "v")})
    return links.with_empty(_GMNS_MISSING) if is_gmns(links) else links


def is_gmns(links: Table) -> bool:
    """Return whether a table of links has its ends under the names of GMNS, and under no others."""
    return links.has("from_node_id", "to_node_id") and "from" not in links.columns


def as_trips(table: Table) -> Table:
    """Return the view of a table that knows the headers of trips."""
    return table.with_names(_OF_TRIPS)


def as_classes(table: Table) -> Table:
    """Return the view of a table that knows the headers of classes of trips."""
    return table.with_names(_OF_CLASSES)


def as_nodes(table: Table) -> Table:
    """Return the view of a table of nodes, which has only the headers of GMNS."""
    return table.with_empty(_GMNS_MISSING)


def name_of(table: Table, column: str) -> str:
    """Return the normalised header under which a table has a column, or nothing if it lacks it."""
    position = table.position(column)
    return "" if position is None else table.columns[position]


def words_of_header(header: str) -> set[str]:
    """Return a header's words in lower case, with any in brackets. "FFTime" has two."""
    return {word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", header)}


def is_given(table: Table, column: str) -> bool:
    """Return whether the user has said which column this is."""
    position = table.position(column)
    return position is not None and table.given[position]


def is_nonzero(table: Table, column: str | int) -> bool:
    """Return whether a column is there, and is not just a placeholder of zeros."""
    return any(cell.strip("0.,") for cell in table.sample(column, distinct=True))


def takes_toll_for_priced(table: Table) -> bool:
    """Return whether a column `toll` stands in for `priced`, without the user having said so."""
    return name_of(table, "priced") == "toll" and not is_given(table, "priced")


def holds_todays_tolls(table: Table) -> bool:
    """Return whether the column that would say which links are priced has amounts of money."""
    if not takes_toll_for_priced(table):
        return False
    return table.holds_numbers("priced") or not table.sample("priced")


def note_as_unneeded(table: Table, positions: Sequence[int]) -> None:
    """Leave out some columns of a standard with a note, in place of the usual warning."""
    table.pass_over(*positions)
    if positions:
        headers = ", ".join(table.headers[position] for position in positions)
        table.account.note(f"these columns are not needed: {headers}")
