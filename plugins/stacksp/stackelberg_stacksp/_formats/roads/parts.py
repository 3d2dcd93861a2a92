"""Tell which of the files beside a road network hold its trips, its tolled links and the rest."""

import re
from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

import attrs

from stackelberg import InputError
from stackelberg.plugins import Source, Table
from stackelberg_stacksp._formats.roads import tntp_files
from stackelberg_stacksp._formats.roads.names import (
    as_classes,
    as_links,
    as_nodes,
    as_trips,
    is_given,
)
from stackelberg_stacksp._formats.roads.omx import is_omx
from stackelberg_stacksp._formats.roads.trip_tables import has_corner_of_matrix, is_square_matrix
from stackelberg_stacksp._formats.roads.trips import stem_of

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
"""What a file is by its own content. A "list" has origins and destinations under those or like
names, so it holds trips. "pairs" are headed `from,to` or the like, and may be trips or links. An
"oblong" is headed like a matrix, but has other labels down than across."""

TollsWanted = Literal["needed", "if named so", "never"]
"""Whether a network needs a table of its tolled links, or takes one with "toll" in its name."""

_TRIPS: tuple[Kind, ...] = ("tntp trips", "omx", "matrix", "list")

_NO_USE = "the network has no use for it"

_WORDS_OF_ORIGINS = {"origin", "orig", "o", "zone", "entry"}
_WORDS_OF_SKIMS = {
    *("skim", "time", "traveltime", "minute", "dist", "distance", "length", "km", "mile"),
    *("cost", "fare", "price", "toll", "speed", "impedance"),
}
"""A matrix with one of these words in its name holds what trips cost, and not how many they are."""

_GMNS_FILES_NOT_READ = {
    *("agent", "curb_seg", "geometry", "lane", "link_performance", "link_tod", "location"),
    *("measurement", "movement", "od_performance", "poi", "route_assignment", "segment", "zone"),
}
"""Tables of GMNS, and results of its tools, that could pass for trips or for tolled links."""


@attrs.define
class Parts:
    """The files beside a network, by what they hold.

    Attributes:
        trips: Each file of trips, with its kind.
        tolls: The table of tolled links.
        single: The one file of each further kind, such as "nodes".
        others: The files that are no part of the game, each with the reason.
    """

    trips: list[tuple[Kind, Source]] = attrs.Factory(list)
    tolls: Source | None = None
    single: dict[Kind, Source] = attrs.Factory(dict)
    others: dict[Source, str] = attrs.Factory(dict)

    def table(self, kind: Kind) -> Table | None:
        """Return the table of a further kind, if there is one."""
        return self.single[kind].table() if kind in self.single else None


def sort_into_parts(
    sources: Sequence[Source],
    tolls: TollsWanted,
    unwanted: Collection[Kind] = (),
    is_standard: bool = False,
) -> Parts:
    """Return what each of the files beside a network holds.

    Args:
        sources: The files, without the network's own.
        tolls: Whether one of them is to list the tolled links.
        unwanted: The kinds of file for which this network has no use.
        is_standard: Whether the names that GMNS gives to files have their meaning.

    Raises:
        InputError: Two files hold what only one may.
    """
    parts = Parts()
    kinds: dict[Source, Kind] = {}
    for source in sources:
        if is_standard and stem_of(source.name).lower() in _GMNS_FILES_NOT_READ:
            parts.others[source] = "this table of GMNS is not read"
            continue
        if is_standard and source.path.suffix.lower() == ".csv":
            source.table()  # It may be a table that matters, so its fault must be reported.
        kind = _kind_of(source)
        if kind is None or kind in unwanted:
            parts.others[source] = _NO_USE
        else:
            kinds[source] = kind
    if tolls != "never":
        parts.tolls = _table_of_tolls(kinds, is_needed=tolls == "needed")

    candidates = []
    for source, kind in kinds.items():
        if source is parts.tolls:
            continue
        if kind == "ids":
            parts.others[source] = _NO_USE
        elif kind in ("pairs", "oblong") or kind in _TRIPS:
            candidates.append((kind, source))
        elif parts.single.setdefault(kind, source) is not source:
            raise both_hold(parts.single[kind], source, kind.removeprefix("tntp "))
    for kind, source in candidates:
        if reason := _why_no_trips(kind, source, candidates, "classes" in parts.single):
            parts.others[source] = reason
        else:
            parts.trips.append((kind, source))
    return parts


def _kind_of(source: Source) -> Kind | None:
    if is_omx(source):
        return "omx"
    try:
        tntp_kind = tntp_files.kind_of(source)
        table = source.table()
    except InputError:  # A published folder also holds files that are not text.
        return None
    if tntp_kind == "trips":
        return "tntp trips"
    if tntp_kind == "nodes" and not as_nodes(table).has("node_id", "x_coord"):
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


class _Unlikeness(NamedTuple):
    """The signs that a table does not list the tolled links, strongest first."""

    has_demand: bool
    names_origins: bool
    has_prices: bool
    is_not_named_so: bool
    lacks_ends: bool


def _table_of_tolls(kinds: dict[Source, Kind], is_needed: bool) -> Source | None:
    """Return the likeliest table of tolled links, by its columns and then by its name."""
    unlikeness = {}
    for source, kind in kinds.items():
        if kind in ("ids", "pairs", "list"):
            others = {kinds[other] for other in kinds if other is not source}
            if _may_list_tolls(source, kind, others, is_needed):
                table = source.table()
                unlikeness[source] = _Unlikeness(
                    has_demand=table.has("demand"),
                    names_origins=kind == "list",
                    has_prices="price" in table.columns,
                    is_not_named_so=not _is_named_for_tolls(source),
                    lacks_ends=kind == "ids",
                )
    if not unlikeness:
        return None
    best, *rest = sorted(unlikeness, key=unlikeness.__getitem__)
    if rest and unlikeness[rest[0]] == unlikeness[best]:
        raise both_hold(best, rest[0], "tolls")
    return best


def _may_list_tolls(source: Source, kind: Kind, others: set[Kind], is_needed: bool) -> bool:
    """Return whether a table could list the tolled links, given the kinds of the other files."""
    table = source.table()
    leaves_sure_trips = not others.isdisjoint(_TRIPS)
    if _is_named_for_tolls(source) and (leaves_sure_trips or others & {"pairs", "oblong"}):
        return True
    if not is_needed:
        return False
    if kind == "ids":  # With more columns it may as well describe nodes, or all links.
        return sum(map(bool, table.headers)) == 1 or table.has("priced")
    if table.has("demand"):  # That may be the traffic on each tolled link.
        return leaves_sure_trips and kind == "pairs"
    return leaves_sure_trips or kind == "pairs"


def _is_named_for_tolls(source: Source) -> bool:
    name = stem_of(source.name).lower()
    return "toll" in name or "priced" in name


def _why_no_trips(
    kind: Kind, source: Source, candidates: Sequence[tuple[Kind, Source]], has_classes: bool
) -> str | None:
    """Return why a file that is laid out as trips are is left out, or None if it holds trips.

    Raises:
        InputError: There are two TNTP trip files.
    """
    trip_files = [other for its_kind, other in candidates if its_kind == "tntp trips"]
    if len(trip_files) > 1:
        raise both_hold(trip_files[0], trip_files[1], "trips")
    is_alone = len(candidates) == 1
    if kind == "pairs" and not source.table().has("demand"):
        # Beside other trips it may say anything about links.
        beside_trips = any(other in _TRIPS for other, _ in candidates)
        if beside_trips or source.table().has("price"):
            return _NO_USE
    if kind == "oblong" and any(other != "oblong" for other, _ in candidates):
        return _NO_USE
    if kind in ("matrix", "oblong", "omx") and is_named_as_skim(source) and not is_alone:
        return "its name suggests costs, and not trips"
    if trip_files and kind != "tntp trips" and not _is_meant_to_add(kind, source, has_classes):
        # A published folder often has its trips in several forms.
        return f"the trips are those of {trip_files[0].name}"
    return None


def is_named_as_skim(source: Source) -> bool:
    """Return whether the name of a matrix suggests times, distances or the like."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+", stem_of(source.name))
    words = [word.lower().removesuffix("s") for word in words]
    return not _WORDS_OF_SKIMS.isdisjoint(words) and not {"trip", "demand"}.intersection(words)


def _is_meant_to_add(kind: Kind, source: Source, has_classes: bool) -> bool:
    """Return whether trips beside a TNTP trip file are of another class, or the user says so."""
    if has_classes:
        return kind != "pairs"
    if kind not in ("list", "pairs"):
        return False
    table = as_trips(source.table())
    return table.has("value_of_time") or table.has("toll_factor") or is_given(table, "demand")


def both_hold(one: Source, other: Source, content: str) -> InputError:
    """Return the error for two files that hold what only one may."""
    return InputError(f"{one.name} and {other.name} both hold the {content}; name the files to use")
