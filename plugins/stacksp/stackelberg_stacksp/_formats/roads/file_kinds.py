"""Tell what one file beside a road network is, by its own content and its name."""

from typing import Literal

from stackelberg import InputError
from stackelberg.plugins import Source, Table
from stackelberg_stacksp._formats.roads import tntp_files
from stackelberg_stacksp._formats.roads.names import as_classes, as_links, as_trips
from stackelberg_stacksp._formats.roads.omx import is_omx
from stackelberg_stacksp._formats.roads.trip_matrix import has_corner_of_matrix, is_square_matrix

Kind = Literal[
    "tntp trips",
    "tntp nodes",
    "omx",
    "matrix",
    "oblong",
    "list",
    "pairs",
    "ids",
    "nodes",
    "config",
    "groups",
    "classes",
]
"""What a file is. These need a word:

- An "oblong" is headed like a matrix, but has other labels down than across.
- A "list" has origins and destinations under those or like names, so it holds trips.
- "pairs" are headed `from,to` or the like, and may be trips or links.
- "ids" have no ends, but ids that may be those of links.
"""

_WORDS_OF_ORIGINS = {"origin", "orig", "o", "zone", "entry"}


def kind_of(source: Source) -> Kind | None:
    """Return what a file is, or None if a network has no use for such a file."""
    if is_omx(source):
        return "omx"
    try:
        tntp_kind = tntp_files.kind_of(source)
        table = source.table()
    except InputError:  # A published folder also holds files that are not text.
        return None
    if tntp_kind == "trips":
        return "tntp trips"
    if tntp_kind == "nodes" and not table.has("node_id", "x_coord"):
        return "tntp nodes"
    if tntp_kind in ("network", "flows"):
        return None

    trips = as_trips(table)
    if is_square_matrix(trips):
        return "matrix"
    if trips.has("origin", "destination") or as_links(table).has("from", "to"):
        return "list" if names_origins(table) else "pairs"
    if table.has("node_id") and (table.has("x_coord") or table.has("zone_id")):
        return "nodes"
    if table.has("long_length"):
        return "config"
    if table.has("use_group", "uses"):
        return "groups"
    classes = as_classes(table)
    if classes.has("value_of_time") or classes.has("toll_factor"):
        return "classes"
    if has_corner_of_matrix(trips):
        return "oblong"
    if table.has("id") and not table.has("item") and not table.has("price", "demand"):
        return "ids"
    return None


def names_origins(table: Table) -> bool:
    """Return whether some header of a table speaks of origins or zones, as one of trips would."""
    return any(not _WORDS_OF_ORIGINS.isdisjoint(name.split("_")) for name in table.columns)


def both_hold(one: Source, other: Source, content: str) -> InputError:
    """Return the error for two files that hold what only one may."""
    return InputError(f"{one.name} and {other.name} both hold the {content}; name the files to use")
