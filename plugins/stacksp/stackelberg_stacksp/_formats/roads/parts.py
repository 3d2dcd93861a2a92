"""Tell which of the files beside a road network hold its trips, its tolled links and the rest."""

from collections.abc import Collection, Mapping, Sequence
from typing import Literal, NamedTuple

import attrs

from stackelberg.plugins import Source, Table
from stackelberg_stacksp._formats.roads.classes import (
    class_column,
    class_in_name,
    class_names,
    has_pces,
)
from stackelberg_stacksp._formats.roads.file_kinds import Kind, both_hold, kind_of
from stackelberg_stacksp._formats.roads.names import as_classes, as_trips
from stackelberg_stacksp._formats.roads.trip_choice import reasons_to_leave_out
from stackelberg_stacksp._formats.roads.trips import stem_of

TollsWanted = Literal["needed", "if plain", "if named so", "never"]
"""Whether a network needs a table of its tolled links. If not, it may still take one that only
lists links, or one with "toll" in its name."""

_TRIPS: tuple[Kind, ...] = ("tntp trips", "omx", "matrix", "list")
_PERHAPS_TRIPS: tuple[Kind, ...] = ("pairs", "oblong")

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
        foreign: The files that have nothing to do with such a network.
        left_out: The other files that are no part of the game, each with the reason.
    """

    trips: list[tuple[Kind, Source]] = attrs.Factory(list)
    tolls: Source | None = None
    single: dict[Kind, Source] = attrs.Factory(dict)
    foreign: list[Source] = attrs.Factory(list)
    left_out: dict[Source, str] = attrs.Factory(dict)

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
            parts.left_out[source] = "this table of GMNS is not read"
            continue
        if is_standard and source.path.suffix.lower() == ".csv":
            source.table()  # It may be a table that matters, so its fault must be reported.
        kind = kind_of(source)
        if kind is None and has_pces(source):  # GMNS has them in its table of uses.
            parts.left_out[source] = "a pce counts only beside a value_of_time or a toll_factor"
        elif kind is None or kind in unwanted:
            parts.foreign.append(source)
        else:
            kinds[source] = kind
    if tolls != "never":
        parts.tolls = _table_of_tolls(kinds, tolls)

    like_trips = {
        source: kind
        for source, kind in kinds.items()
        if kind in (*_TRIPS, *_PERHAPS_TRIPS) and source is not parts.tolls
    }
    for source, kind in kinds.items():
        if source is parts.tolls or source in like_trips:
            continue
        is_of_use = _is_of_use(source, kind, like_trips, is_standard)
        if kind == "classes" and not is_of_use:
            parts.left_out[source] = "no trip is of its classes; give the trips a column `class`"
        elif not is_of_use:
            parts.foreign.append(source)
        elif parts.single.setdefault(kind, source) is not source:
            raise both_hold(parts.single[kind], source, kind.removeprefix("tntp "))
    classes = parts.table("classes")
    names = set() if classes is None else class_names(as_classes(classes))
    parts.left_out |= reasons_to_leave_out(like_trips, names)
    parts.trips = [
        (kind, source) for source, kind in like_trips.items() if source not in parts.left_out
    ]
    return parts


def _is_of_use(source: Source, kind: Kind, trips: Mapping[Source, Kind], is_standard: bool) -> bool:
    """Return whether a file of nodes, classes or the like belongs to these trips."""
    if kind == "ids":
        return False
    lists = [as_trips(other.table()) for other in trips if trips[other] in ("list", "pairs")]
    table = source.table()
    if kind == "nodes" and not is_standard:
        # Without signs of GMNS it may only say which district each node is in.
        speak_of_zones = any("zone" in name for each in lists for name in each.columns)
        is_like_gmns = table.has("x_coord") or stem_of(source.name).lower() == "node"
        return table.has("zone_id") and (speak_of_zones or is_like_gmns)
    if kind == "classes":
        names = class_names(as_classes(table))
        headers = {header.casefold() for each in lists for header in each.headers}
        is_in_a_name = any(class_in_name(stem_of(other.name), names) for other in trips)
        has_column = any(class_column(each, names) is not None for each in lists)
        return (
            has_column or "omx" in trips.values() or is_in_a_name or not names.isdisjoint(headers)
        )
    return True


class _Unlikeness(NamedTuple):
    """The signs that a table does not list the tolled links, strongest first."""

    has_demand: bool
    names_origins: bool
    has_prices: bool
    is_not_named_so: bool
    lacks_standard_ends: bool


def _table_of_tolls(kinds: dict[Source, Kind], wanted: TollsWanted) -> Source | None:
    """Return the likeliest table of tolled links, by its columns and then by its name."""
    unlikeness = {}
    for source, kind in kinds.items():
        if kind in ("ids", "pairs", "list"):
            others = {kinds[other] for other in kinds if other is not source}
            if _may_list_tolls(source, kind, others, wanted):
                table = source.table()
                unlikeness[source] = _Unlikeness(
                    has_demand=table.has("demand"),
                    names_origins=kind == "list",
                    has_prices="price" in table.columns,
                    is_not_named_so=not _is_named_for_tolls(source),
                    lacks_standard_ends=not table.has("from", "to"),
                )
    if not unlikeness:
        return None
    best, *rest = sorted(unlikeness, key=unlikeness.__getitem__)
    if rest and unlikeness[rest[0]] == unlikeness[best]:
        raise both_hold(best, rest[0], "tolls")
    return best


def _may_list_tolls(source: Source, kind: Kind, others: set[Kind], wanted: TollsWanted) -> bool:
    """Return whether a table could list the tolled links, given the kinds of the other files."""
    table = source.table()
    leaves_sure_trips = not others.isdisjoint(_TRIPS)
    if _is_named_for_tolls(source) and (leaves_sure_trips or not others.isdisjoint(_PERHAPS_TRIPS)):
        return True
    if wanted == "if named so":
        return False
    headers = sum(map(bool, table.headers))
    only_lists_links = headers == (1 if kind == "ids" else 2) or "priced" in table.columns
    if wanted == "if plain":
        return only_lists_links and kind != "list" and bool(others)
    if kind == "ids":  # With more columns, a mere `id` may as well be that of nodes.
        return only_lists_links or "link_id" in table.columns
    if table.has("demand"):  # That may be the traffic on each tolled link.
        return leaves_sure_trips and kind == "pairs"
    return leaves_sure_trips or kind == "pairs"


def _is_named_for_tolls(source: Source) -> bool:
    name = stem_of(source.name).lower()
    return "toll" in name or "priced" in name
