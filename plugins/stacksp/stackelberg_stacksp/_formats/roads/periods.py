"""Make sure that the capacities and the trips are for the same period, where headers state one."""

import re
from collections.abc import Sequence

from stackelberg import InputError
from stackelberg_stacksp._formats.roads.trips import Trips

_MINUTES_IN = {
    **dict.fromkeys(["s", "sec", "second"], 1 / 60),
    **dict.fromkeys(["min", "minute"], 1),
    **dict.fromkeys(["h", "hr", "hour"], 60),
    **dict.fromkeys(["d", "day", "weekday"], 24 * 60),
    "week": 7 * 24 * 60,
    "month": 30 * 24 * 60,
    **dict.fromkeys(["yr", "year", "annum"], 365 * 24 * 60),
}

_RATE = re.compile(rf"(?<!\bo )(?:\bper|/) (?:([0-9]+) )?({'|'.join(_MINUTES_IN)})s?\b")
"""A unit such as "veh/h" or "per 15 min", but not "O/D". A bare "8h" may be a time of day."""

_OTHER_PHRASES = {
    "hour": re.compile(r"\b(hourly|vph|vphpl|pcph|pcphpl|(veh|pcu|peak) (h|hr|hour))\b"),
    "day": re.compile(r"\b(daily|vpd|aadt|adt|awdt|24 (h|hr|hour)s?|\( day \))(?!\w)"),
    "week": re.compile(r"\bweekly\b"),
    "month": re.compile(r"\bmonthly\b"),
    "year": re.compile(r"\b(yearly|annual)\b"),
}
"""The first that fits counts, since "annual average daily traffic" is that of a day."""


def check_periods(capacity_header: str, all_trips: Sequence[Trips]) -> None:
    """Refuse headers that state different periods, and warn where the periods only may differ.

    Capacities that state no period are usually for an hour. So are the trips that go with them.

    Raises:
        InputError: The headers of the capacities and of some trips state different periods.
    """
    of_capacity = _minutes_in(capacity_header)
    remedy = "scale one of them to the other's period, and name it so"
    for trips in all_trips:
        in_header = _minutes_in(trips.header)
        of_trips = in_header or _minutes_in(trips.name)
        hour = _MINUTES_IN["hour"]
        if (of_capacity or hour) == (of_trips or hour):
            continue
        name = trips.name if of_trips and not in_header else trips.header or trips.name
        both = f"the trips {name!r} and the capacities {capacity_header!r}"
        if of_capacity and in_header:
            raise InputError(
                f"{trips.account.name}: {both} are for different periods, and nothing converts "
                f"them; {remedy}"
            )
        trips.account.warn(f"{both} may be for different periods; if so, {remedy}")


def _minutes_in(header: str) -> float | None:
    """Return the length of the period that a header states, if it states one."""
    words = " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[0-9]+|[/()]", header)).lower()
    if rate := _RATE.search(words):
        return int(rate[1] or 1) * _MINUTES_IN[rate[2]]
    for unit, phrase in _OTHER_PHRASES.items():
        if phrase.search(words):
            return _MINUTES_IN[unit]
    return None
