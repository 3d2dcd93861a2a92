"""Make sure that the costs of a table's links are times, which traffic can lengthen."""

import math
import re

from stackelberg import InputError
from stackelberg.plugins import Table
from stackelberg_stacksp._formats.roads.delay_curves import DelayCurves
from stackelberg_stacksp._formats.roads.names import is_nonzero, words_of_header
from stackelberg_stacksp._formats.roads.units import time_unit_in

_WORDS_OF_TIMES = {"time", "times", "fftt", "fft", "tt", "t", "duration", "traveltime", "ttime"}
_WORDS_OF_LENGTHS = {
    *("length", "len", "distance", "dist", "km", "m", "mi", "mile", "miles", "ft", "feet"),
    *("meters", "metres"),
}
_WORDS_OF_MONEY = {"toll", "tolls", "fare", "price", "fuel", "money", "cents", "eur", "usd", "gbp"}
_WORDS_OF_MIXED_COSTS = {"generalized", "generalised", "gen"}
_CURRENCY_SIGN = re.compile("[$€£¥]")
_WORDS_OF_TRAFFIC = {
    *("congested", "congestion", "cong", "loaded", "observed", "measured", "actual", "peak"),
    *("assigned", "equilibrium", "delay", "delayed", "traffic"),
}

_FREE = "(freeflow|ff|uncongested|unloaded)"
_TIME = "((travel)?time|tt?)"
_UNIT = "((in)?(s|secs?|seconds|mins?|minutes|h|hrs?|hours))"
_ANY_TIME = f"({_TIME}{_UNIT}?|{_UNIT})"
_FREE_FLOW_TIME = re.compile(
    f"{_FREE}{_ANY_TIME}|{_ANY_TIME}{_FREE}{_UNIT}?|(vdffftt1?|{_TIME}0){_UNIT}?"
)
"""The letters and digits of a header that says "free-flow time" and nothing else."""


def free_flow_column(table: Table) -> int | None:
    """Return the position of the column that is named as the free-flow time, if one is.

    Raises:
        InputError: Two such columns differ.
    """
    found = [
        position
        for position in table.unused()
        if not table.given[position]
        and _names_free_flow_time(table.headers[position])
        and is_nonzero(table, position)
    ]
    for other in found[1:]:
        if table.sample(other, distinct=True) != table.sample(found[0], distinct=True):
            reason = f"and the column {table.headers[other]!r} may both be the free-flow time"
            raise table.doubt(found[0], reason, "free_flow_time", "ignore")
    return found[0] if found else None


def check_times(table: Table, position: int, is_chosen: bool, curves: DelayCurves) -> None:
    """Refuse a column of costs that is no time, and warn of one that does not say what it is.

    Args:
        table: The links.
        position: The column from which their costs were read.
        is_chosen: Whether the user has picked that column, so that no other is asked about.
        curves: Their curves. A link that slows but has no time gets a fault there.

    Raises:
        InputError: The column holds lengths, money or times in traffic, or another one may hold the
            free-flow times.
    """
    header = table.headers[position]
    if not (table.given[position] and table.columns[position] == "free_flow_time"):
        _check_meaning(table, position, is_chosen)
    for row, time in enumerate(table.numbers(position, default=math.nan)):
        if math.isnan(time) and row in curves.of_link:
            cause = "a link that traffic slows needs its free-flow time"
            curves.faults[row] = f"{table.place(row)}, column {header!r}: {cause}"


def _check_meaning(table: Table, position: int, is_chosen: bool) -> None:
    header = table.headers[position]
    words = words_of_header(header)
    has_currency = any(map(_CURRENCY_SIGN.search, [header, *table.sample(position)]))
    if has_currency or not words.isdisjoint(_WORDS_OF_MONEY | _WORDS_OF_MIXED_COSTS):
        content = "money"
    elif names_congested_time(header):
        content = "times that include delay"
    elif _names_free_flow_time(header):
        return
    elif names_time(header):
        content = ""
    elif not words.isdisjoint(_WORDS_OF_LENGTHS):
        content = "lengths"
    else:
        content = ""

    why = "`congestion=True` needs each link's free-flow time"
    for other in table.unused():
        is_open = not is_chosen and not table.given[other] and table.holds_numbers(other)
        if is_open and _may_name_free_flow_time(table.headers[other]):
            reason = f"may be the time, in place of {header!r}, and {why}"
            raise table.doubt(other, reason, "free_flow_time", "ignore")
    if content:
        raise InputError(
            f"{table.name or 'the links'}: the column {header!r} seems to hold {content}, but "
            f"{why}; use a column of such times, or if this is one, pass "
            f"`columns={ {header: 'free_flow_time'}!r}`"
        )
    if not names_time(header):
        table.account.warn(
            f"the column {header!r} is taken for the free-flow time, so traffic multiplies all of "
            "it; if it is only a time, name it so, as 'minutes' does"
        )


def _names_free_flow_time(header: str) -> bool:
    return bool(_FREE_FLOW_TIME.fullmatch(_letters(header)))


def _may_name_free_flow_time(header: str) -> bool:
    if re.fullmatch(_FREE, _letters(header)):
        return True
    return names_time(header) and not names_congested_time(header)


def names_congested_time(header: str) -> bool:
    """Return whether a header is that of times which have the delay of some traffic in them."""
    words = words_of_header(header)
    is_denied = not words.isdisjoint({"off", "no", "without", "free", "ff"})
    return names_time(header) and not is_denied and not words.isdisjoint(_WORDS_OF_TRAFFIC)


def names_time(header: str) -> bool:
    """Return whether a header is that of times of any kind."""
    if _names_free_flow_time(header):
        return True
    words = words_of_header(header)
    if not words.isdisjoint({"speed", "capacity", "cap", "veh", "per"}) or "/" in header:
        return False
    is_joined = any(word.endswith(("time", "fftt")) for word in words)
    return is_joined or bool(time_unit_in(header)) or not words.isdisjoint(_WORDS_OF_TIMES)


def _letters(header: str) -> str:
    return re.sub("[^a-z0-9]", "", header.casefold())
