"""Decide which of several files that are laid out as trips really are more trips.

A folder may also hold travel times, traffic counts, last year's trips or a copy in another form,
and a matrix does not say what it holds. So one file is always read, and another is added only on
some evidence. A file that is left out gets a warning, which says how to add it.
"""

from collections.abc import Collection, Mapping
from enum import IntEnum, auto

from stackelberg.plugins import Source
from stackelberg_stacksp._formats.roads.file_kinds import Kind, both_hold, words_in_name
from stackelberg_stacksp._formats.roads.names import as_trips
from stackelberg_stacksp._formats.roads.trip_matrix import corner_of
from stackelberg_stacksp._formats.roads.trips import stem_of

_WORDS_OF_SKIMS = {
    *("skim", "time", "traveltime", "tt", "minute", "duration", "impedance", "los", "speed"),
    *("dist", "distance", "length", "km", "mile", "cost", "fare", "price", "toll", "budget", "wtp"),
}
_WORDS_OF_TRIPS = {"trip", "demand", "od"}
_WORDS_OF_CLASSES = {
    *(
        "car",
        "auto",
        "truck",
        "lorry",
        "lorries",
        "van",
        "bus",
        "buses",
        "hgv",
        "lgv",
        "sov",
        "hov",
    ),
    *("freight", "commuter", "business", "leisure", "work", "light", "heavy"),
    *("am", "pm", "morning", "evening", "midday", "night", "peak", "offpeak"),
}
"""These words name one part of the traffic."""

_MATRICES = ("matrix", "oblong", "omx")


class _Evidence(IntEnum):
    """How sure it is that a file holds trips, from least to most. The surest ones are read."""

    NAMED_AS_SKIM = auto()
    SHAPE_ALONE = auto()
    SAME_PLACES_DOWN_AND_ACROSS = auto()
    NAMED_AS_TRIPS = auto()
    STANDARD_ENDS = auto()
    STANDARD_ENDS_AND_DEMAND = auto()
    TNTP_TRIP_FILE = auto()


def reasons_to_leave_out(
    kinds: Mapping[Source, Kind], class_names: Collection[str]
) -> dict[Source, str]:
    """Return why some of the files that look like trips are left out.

    Args:
        kinds: Those files, with their kinds.
        class_names: The names in the table of classes, in lower case.

    Raises:
        InputError: Two TNTP trip files are not named as parts of the traffic.
    """
    if len(kinds) < 2:
        return {}
    reasons = {}
    evidence = {source: _evidence(source, kind) for source, kind in kinds.items()}
    main = [source for source in kinds if evidence[source] == max(evidence.values())]
    is_meant = {source: _is_meant(source, kind, class_names) for source, kind in kinds.items()}
    if kinds[main[0]] == "tntp trips" and len(main) > 1 and not all(map(is_meant.get, main)):
        raise both_hold(main[0], main[1], "trips")
    for source, kind in kinds.items():
        if source not in main and not is_meant[source]:
            reasons[source] = f"the trips are those of {main[0].name}{_how_to_add(source, kind)}"
    return reasons


def is_named_as_skim(source: Source) -> bool:
    """Return whether the name of a matrix suggests times, distances or the like."""
    words = words_in_name(source)
    return not _WORDS_OF_SKIMS.isdisjoint(words) and words.isdisjoint(("trip", "demand"))


def _evidence(source: Source, kind: Kind) -> _Evidence:
    if kind == "tntp trips":
        return _Evidence.TNTP_TRIP_FILE
    if kind in _MATRICES:
        if is_named_as_skim(source):
            return _Evidence.NAMED_AS_SKIM
        if not words_in_name(source).isdisjoint(_WORDS_OF_TRIPS | _WORDS_OF_CLASSES):
            return _Evidence.NAMED_AS_TRIPS
        if kind == "oblong":
            return _Evidence.SHAPE_ALONE
        return _Evidence.SAME_PLACES_DOWN_AND_ACROSS

    table = source.table()
    has_standard_ends = table.has("origin", "destination")  # These every table accepts.
    if has_standard_ends and (table.has("demand") or table.has("budget")):
        return _Evidence.STANDARD_ENDS_AND_DEMAND
    if is_named_as_skim(source):
        return _Evidence.NAMED_AS_SKIM
    if kind == "pairs":
        return _Evidence.SHAPE_ALONE
    if has_standard_ends:
        return _Evidence.STANDARD_ENDS
    return _Evidence.NAMED_AS_TRIPS if table.has("demand") else _Evidence.SHAPE_ALONE


def _is_meant(source: Source, kind: Kind, class_names: Collection[str]) -> bool:
    """Return whether a file holds a class of trips, or the user has given its columns a role."""
    if stem_of(source.name).casefold() in class_names:
        return True
    if kind not in ("omx", "tntp trips"):
        table = as_trips(source.table())
        if any(table.given) or table.has("value_of_time") or table.has("toll_factor"):
            return True
    names_class = not _WORDS_OF_CLASSES.isdisjoint(words_in_name(source))
    return names_class and not is_named_as_skim(source)


def _how_to_add(source: Source, kind: Kind) -> str:
    if kind in ("omx", "tntp trips"):
        return "; to add these, name the file after a class, such as trucks"
    table = as_trips(source.table())
    position = corner_of(table) if kind in _MATRICES else table.position("origin")
    if position is None:
        return ""
    header = table.headers[position] or f"#{position + 1}"
    return f"; to add these, pass `columns={ {f'{stem_of(source.name)}:{header}': 'origin'}!r}`"
