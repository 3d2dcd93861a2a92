"""Tell which of the files beside a road network hold its trips, its tolled links and the rest."""

from collections.abc import Sequence
from typing import Literal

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
from stackelberg_stacksp._formats.roads.trip_tables import is_matrix
from stackelberg_stacksp._formats.roads.trips import stem_of

Kind = Literal[
    "tntp trips",
    "tntp nodes",
    "omx",
    "matrix",
    "list",
    "pairs",
    "ids",
    "nodes",
    "config",
    "groups",
    "classes",
]
"""What a file is by its own content. A "list" has origins and destinations under those or like
names, so it holds trips. "pairs" are headed `from,to` or the like, and may be trips or links."""

_TRIPS: tuple[Kind, ...] = ("tntp trips", "omx", "matrix", "list")

_WORDS_OF_ORIGINS = {"origin", "orig", "o", "zone", "entry"}
_WORDS_OF_SKIMS = ("skim", "time", "dist", "cost", "length")
"""A matrix with one of these in its name, beside other trips, holds what trips cost."""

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
    tolls: Literal["needed", "optional", "unwanted"],
    is_gmns: bool = False,
) -> Parts:
    """Return what each of the files beside a network holds.

    Args:
        sources: The files, without the network's own.
        tolls: Whether the network needs a table of its tolled links, may have one, or marks them.
        is_gmns: Whether the names that GMNS gives to files have their meaning.

    Raises:
        InputError: Two files hold what only one may.
    """
    parts = Parts()
    kinds: dict[Source, Kind] = {}
    for source in sources:
        if is_gmns and stem_of(source.name).lower() in _GMNS_FILES_NOT_READ:
            parts.others[source] = "this table of GMNS is not read"
        elif kind := _kind_of(source):
            kinds[source] = kind
        else:
            if is_gmns and source.path.suffix.lower() == ".csv":
                source.table()  # It may be a table that matters, so its fault must be reported.
            parts.others[source] = "it holds neither links nor trips"
    if tolls != "unwanted":
        parts.tolls = _table_of_tolls(kinds, is_needed=tolls == "needed")

    for source, kind in kinds.items():
        if source is parts.tolls:
            continue
        if kind == "ids" or (kind == "pairs" and _lists_prices(source.table())):
            parts.others[source] = "it holds neither links nor trips"
        elif kind == "pairs" or kind in _TRIPS:
            parts.trips.append((kind, source))
        elif parts.single.setdefault(kind, source) is not source:
            raise _both_hold(parts.single[kind], source, kind.removeprefix("tntp "))
    _set_aside_other_demand(parts)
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
    if is_matrix(trips):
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
    if table.has("id") and not table.has("item") and not table.has("price", "demand"):
        return "ids"
    return None


def names_origins(table: Table) -> bool:
    """Return whether some header of a table speaks of origins or zones, as one of trips would."""
    return any(not _WORDS_OF_ORIGINS.isdisjoint(name.split("_")) for name in table.columns)


def _lists_prices(table: Table) -> bool:
    return table.has("price") and not table.has("demand")


def _table_of_tolls(kinds: dict[Source, Kind], is_needed: bool) -> Source | None:
    """Return the likeliest table of tolled links, by its columns and then by its name."""
    ranks = {}
    for source, kind in kinds.items():
        if kind not in ("ids", "pairs", "list"):
            continue
        table = source.table()
        others = {kinds[other] for other in kinds if other is not source}
        is_named_so = "toll" in source.name.rpartition("/")[2].lower()
        leaves_trips = not others.isdisjoint(_TRIPS)
        if table.has("demand"):  # It may be the traffic on each tolled link.
            fits = is_needed and (leaves_trips or "pairs" in others)
            fits = fits and (is_named_so or (leaves_trips and kind == "pairs"))
        elif kind == "list":
            fits = is_needed and leaves_trips
        else:
            fits = is_needed or leaves_trips or "pairs" in others
        if fits:
            is_price_list = "price" in table.columns
            ranks[source] = (table.has("demand"), kind == "list", is_price_list, not is_named_so)
    if not ranks:
        return None
    best, *rest = sorted(ranks, key=ranks.__getitem__)
    if rest and ranks[rest[0]] == ranks[best]:
        raise _both_hold(best, rest[0], "tolls")
    return best


def _set_aside_other_demand(parts: Parts) -> None:
    """Leave out what only looks like more trips: times, distances, and copies in other forms."""
    tntp_trips = [source for kind, source in parts.trips if kind == "tntp trips"]
    if len(tntp_trips) > 1:
        raise _both_hold(tntp_trips[0], tntp_trips[1], "trips")
    kept = []
    for kind, source in parts.trips:
        name = stem_of(source.name).lower()
        is_skim = kind in ("matrix", "omx") and any(word in name for word in _WORDS_OF_SKIMS)
        if is_skim and len(parts.trips) > 1:
            parts.others[source] = "its name suggests costs, and not trips"
        elif tntp_trips and kind != "tntp trips" and not _is_meant_to_add(kind, source, parts):
            # A published folder often has its trips in several forms.
            parts.others[source] = f"the trips are those of {tntp_trips[0].name}"
        else:
            kept.append((kind, source))
    parts.trips = kept


def _is_meant_to_add(kind: Kind, source: Source, parts: Parts) -> bool:
    """Return whether trips beside a TNTP trip file are of another class, or the user says so."""
    if "classes" in parts.single:
        return kind != "pairs"
    if kind not in ("list", "pairs"):
        return False
    table = as_trips(source.table())
    return table.has("value_of_time") or table.has("toll_factor") or is_given(table, "demand")


def _both_hold(one: Source, other: Source, content: str) -> InputError:
    return InputError(f"{one.name} and {other.name} both hold the {content}; name the files to use")
