"""Decide which of several files that are laid out as trips really are more trips.

A folder may also hold travel times, traffic counts, last year's trips or a copy in another form. So
files are added up unless something speaks against one. That one is left out, with a warning that
says how to add it.
"""

import re
from collections.abc import Collection, Mapping

from stackelberg.plugins import Source
from stackelberg_stacksp._formats.roads.classes import class_in_name
from stackelberg_stacksp._formats.roads.file_kinds import Kind, both_hold
from stackelberg_stacksp._formats.roads.names import as_trips
from stackelberg_stacksp._formats.roads.trip_matrix import corner_of
from stackelberg_stacksp._formats.roads.trips import stem_of, words_in

MATRICES = ("matrix", "oblong", "omx")

_WORDS_OF_SKIMS = {
    *("skim", "time", "traveltime", "tt", "minute", "duration", "impedance", "los", "speed"),
    *("dist", "distance", "length", "km", "mile", "cost", "fare", "price", "toll", "budget", "wtp"),
}
_WORDS_OF_COPIES = {"old", "backup", "bak", "copy", "previous", "original", "draft"}
_YEAR = re.compile(r"(?<!\d)(19|20)\d\d(?!\d)")

_WORDS_OF_TRIPS = {"trip", "demand", "od", "frame"}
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


def reasons_to_leave_out(
    kinds: Mapping[Source, Kind], class_names: Collection[str]
) -> dict[Source, str]:
    """Return why some of the files that look like trips are left out. Some file always stays.

    Args:
        kinds: Those files, with their kinds.
        class_names: The names in the table of classes, in lower case.

    Raises:
        InputError: Two TNTP trip files are not named as parts of the traffic.
    """
    open_kinds = {
        source: kind for source, kind in kinds.items() if not is_meant(source, kind, class_names)
    }
    trip_files = [source for source in kinds if kinds[source] == "tntp trips"]
    if len(trip_files) > 1 and not open_kinds.keys().isdisjoint(trip_files):
        content = "trips, and are not both named after a class, such as cars"
        raise both_hold(trip_files[0], trip_files[1], content)

    reasons = {}
    for source, kind in open_kinds.items():
        if kind == "tntp trips":
            continue
        if trip_files:  # A published folder often has its trips in several forms.
            reasons[source] = f"the trips are those of {trip_files[0].name}"
        elif reason := _what_speaks_against(source, kind):
            reasons[source] = reason
    if len(reasons) == len(kinds):
        reasons = {source: reasons[source] for source in kinds if is_named_as_skim(source)}
    if len(reasons) == len(kinds):
        return {}
    return {
        source: reason + _how_to_add(source, kinds[source]) for source, reason in reasons.items()
    }


def is_meant(source: Source, kind: Kind, class_names: Collection[str]) -> bool:
    """Return whether a file holds a class of trips, or the user has given its columns a role."""
    if kind not in ("omx", "tntp trips"):
        table = as_trips(source.table())
        if any(table.given) or table.has("value_of_time") or table.has("toll_factor"):
            return True
    name = stem_of(source.name)
    names_class = class_in_name(name, class_names) or _WORDS_OF_CLASSES & words_in(name)
    return bool(names_class) and not is_named_as_skim(source)


def is_named_as_skim(source: Source) -> bool:
    """Return whether a file's name suggests times, distances or the like."""
    words = words_in(stem_of(source.name))
    return not _WORDS_OF_SKIMS.isdisjoint(words) and words.isdisjoint(("trip", "demand"))


def is_named_as_trips(source: Source) -> bool:
    """Return whether a file's name says that it holds trips. A data frame is passed on purpose."""
    return not _WORDS_OF_TRIPS.isdisjoint(words_in(stem_of(source.name)))


def _what_speaks_against(source: Source, kind: Kind) -> str | None:
    name = stem_of(source.name)
    if is_named_as_skim(source):
        return "its name suggests costs, and not trips"
    if not _WORDS_OF_COPIES.isdisjoint(words_in(name)) or _YEAR.search(name):
        return "its name suggests another version of the trips"
    if is_named_as_trips(source) or _has_sure_layout(source, kind):
        return None
    return "nothing shows that it holds trips"


def _has_sure_layout(source: Source, kind: Kind) -> bool:
    if kind == "omx":
        return source.path.suffix.lower() == ".omx"
    if kind in MATRICES:
        return kind == "matrix"
    table = source.table()
    if kind == "pairs":  # With other names for its ends it is more likely about links.
        return table.has("from", "to", "demand")
    if table.has("demand") or table.has("budget"):
        return True
    unknown = [position for position, is_known in enumerate(table.known) if not is_known]
    ends = {as_trips(table).position(end) for end in ("origin", "destination")}
    return len(table.columns) == 2 or any(table.holds_numbers(at) for at in set(unknown) - ends)


def _how_to_add(source: Source, kind: Kind) -> str:
    if kind == "omx":
        return "; to add these, name the file after a class, such as trucks"
    table = as_trips(source.table())
    position = corner_of(table) if kind in MATRICES else table.position("origin")
    if position is None:
        return ""
    header = table.headers[position] or f"#{position + 1}"
    role = "destination" if table.columns[position] in ("destination", "to") else "origin"
    return f"; to add these, pass `columns={ {f'{stem_of(source.name)}:{header}': role}!r}`"
