"""Make sure that the costs of a table's links are times, which traffic can lengthen."""

import math
import re

from stackelberg import InputError
from stackelberg.plugins import Table
from stackelberg_stacksp._formats.roads.delay_curves import DelayCurves
from stackelberg_stacksp._formats.roads.units import time_unit_in

_WORDS_OF_TIMES = {"time", "times", "fftt", "fft", "tt", "t", "duration", "traveltime", "ttime"}
_WORDS_OF_LENGTHS = {
    *("length", "len", "distance", "dist", "km", "m", "mi", "mile", "miles", "ft", "feet"),
    *("meters", "metres"),
}
_WORDS_OF_MONEY = {"toll", "tolls", "fare", "price", "fuel", "money", "cents", "eur", "usd", "gbp"}
_WORDS_OF_MIXED_COSTS = {"generalized", "generalised", "gen"}
_CURRENCY_SIGN = re.compile("[$€£¥]")


def check_times(table: Table, position: int, is_chosen: bool, curves: DelayCurves) -> None:
    """Refuse a column of costs that is no time, and warn of one that does not say what it is.

    Args:
        table: The links.
        position: The column from which their costs were read.
        is_chosen: Whether the user has picked that column, so that no other is asked about.
        curves: Their curves. A link that slows but has no time gets a fault there.

    Raises:
        InputError: The column holds lengths or money, or another one may hold the times.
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
    words = _words_in(header)
    has_currency = any(map(_CURRENCY_SIGN.search, [header, *table.sample(position)]))
    if has_currency or not words.isdisjoint(_WORDS_OF_MONEY | _WORDS_OF_MIXED_COSTS):
        content = "money"
    elif _names_time(header):
        return
    elif not words.isdisjoint(_WORDS_OF_LENGTHS):
        content = "lengths"
    else:
        content = ""

    why = "`congestion=True` needs each link's free-flow time"
    for other in table.unused():
        is_open = not is_chosen and not table.given[other] and table.holds_numbers(other)
        if is_open and _names_time(table.headers[other]):
            reason = f"may be the time, in place of {header!r}, and {why}"
            raise table.doubt(other, reason, "free_flow_time", "ignore")
    if content:
        raise InputError(
            f"{table.name or 'the links'}: the column {header!r} seems to hold {content}, but "
            f"{why}; use a column of times, or if this is one, pass "
            f"`columns={ {header: 'free_flow_time'}!r}`"
        )
    table.account.warn(
        f"the column {header!r} is taken for the free-flow time, so traffic multiplies all of it; "
        "if it is only a time, name it so, as 'minutes' does"
    )


def _names_time(header: str) -> bool:
    words = _words_in(header)
    if not words.isdisjoint({"speed", "capacity", "cap", "veh", "per"}) or "/" in header:
        return False
    is_joined = any(word.endswith(("time", "fftt")) for word in words)
    return is_joined or bool(time_unit_in(header)) or not words.isdisjoint(_WORDS_OF_TIMES)


def _words_in(header: str) -> set[str]:
    return set(re.findall("[a-z]+", header.casefold()))
