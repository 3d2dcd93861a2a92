"""Read units of length, speed and time, from a header or from a word that the user has given."""

import re
from typing import Literal, NamedTuple

TimeUnit = Literal["second", "minute", "hour"]

SECONDS_IN = {"second": 1, "minute": 60, "hour": 3600}

METRES_IN = {
    **dict.fromkeys(["m", "meter", "metre"], 1.0),
    **dict.fromkeys(["km", "kilometer", "kilometre"], 1000.0),
    **dict.fromkeys(["mi", "mile"], 1609.344),
    **dict.fromkeys(["ft", "foot", "feet"], 0.3048),
}
METRES_AN_HOUR_IN = {
    **dict.fromkeys(["kph", "kmh", "kmph", "km/h", "km/hr"], 1000.0),
    **dict.fromkeys(["mph", "mi/h", "mi/hr"], 1609.344),
    **dict.fromkeys(["mps", "m/s"], 3600.0),
}

_TIME_UNITS: dict[str, TimeUnit] = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], "second"),
    **dict.fromkeys(["min", "mins", "minute", "minutes"], "minute"),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours", "hourly"], "hour"),
}


class Units(NamedTuple):
    """The units of lengths and of speeds. Each is empty if it is unknown."""

    length: str = ""
    speed: str = ""


def time_unit_in(header: str) -> TimeUnit | None:
    """Return the last unit of time that a header names, as in "Time (min)" or "EUR/h"."""
    words = re.findall(r"[a-z$']+", header.casefold())  # The s of "S$" or "Joe's" is no unit.
    units = [_TIME_UNITS[word] for word in words if word in _TIME_UNITS]
    return units[-1] if units else None


def unit_in(text: str, known: dict[str, float]) -> str:
    """Return the first of the `known` units that a text names, or nothing."""
    text = re.sub(r"(\w+) per (h)\w*", r"\1/\2", text.casefold())
    text = re.sub(r"kilomet\w+/", "km/", re.sub(r"miles?/", "mi/", text))
    for word in re.findall(r"[a-z/]+", text):
        for form in word, word.removesuffix("s"):
            if form in known:
                return str(form)
    return ""


def likely_units(stated: Units, in_metres: bool) -> Units:
    """Return units that go together, in place of those that are unknown.

    Args:
        stated: The units that are known.
        in_metres: Whether the lengths are too large to be kilometres or miles.
    """
    length, speed = stated
    if not speed:
        is_imperial = length in ("mi", "mile", "ft", "foot", "feet")
        speed = "mph" if is_imperial else "kph"
    if length:
        return Units(length, speed)
    if in_metres or speed in ("mps", "m/s"):
        return Units("m", speed)
    return Units("km" if speed.startswith("k") else "mile", speed)
