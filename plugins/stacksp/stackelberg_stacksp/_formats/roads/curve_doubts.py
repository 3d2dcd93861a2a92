"""Ask about the columns of a table of links that may mean other curves than the ones read."""

import re
from collections.abc import Mapping

from stackelberg.plugins import Table
from stackelberg_stacksp._formats.roads.delay_curves import DelayCurves
from stackelberg_stacksp._formats.roads.free_flow_times import names_time
from stackelberg_stacksp._formats.roads.names import is_nonzero, words_of_header

_WORDS_OF_DIRECTIONS = {
    *("ab", "ba", "reverse", "rev", "back", "backward", "backwards", "bwd", "return", "opposite"),
    *("forward", "forwards", "fwd", "inbound", "outbound"),
}
_WORDS_OF_CURVES = {"capacity", "cap", "alpha", "beta", "b", "power"}
_OTHER_FUNCTIONS = {"conical", "conic", "spiess", "akcelik", "davidson"}

_KIND_OF_FUNCTION = re.compile(
    r"(vdf|(volume_?)?delay_?(function|curve)|(cost|link|vdf)_?function|curve|function)"
    r"(_?(type|name|form|id|code|no))?1?"
)
_OTHER_TRAFFIC = re.compile(
    r"pre_?load|background|(base|fixed|existing|initial|additional)_?(flow|volume|traffic|load)"
)

_LEAST_DOUBTFUL_B = 10
"""A link with this b takes 11 times as long at its capacity. It is more often a percentage."""

_MOST_B_UNLIKE_POWER = 2
"""With no column of powers, a b above this is as likely to be the power."""


def question_unread_columns(table: Table, columns: Mapping[str, int]) -> None:
    """Ask about a column that says something of the delays, which the curves cannot hold.

    Args:
        table: The links, once their curves have been read.
        columns: The position of each column of the curves, by its field.
    """
    words_of_curves = _WORDS_OF_CURVES | ({"lanes"} & columns.keys())
    for position in table.unused():
        if table.given[position]:
            continue
        header = table.headers[position]
        words = words_of_header(header)
        is_of_curve = names_time(header) or not words.isdisjoint(words_of_curves)
        if is_of_curve and not words.isdisjoint(_WORDS_OF_DIRECTIONS):
            reason = "may be for one direction, and then each direction needs a row of its own"
        elif _OTHER_TRAFFIC.search(table.columns[position]) and is_nonzero(table, position):
            reason = "may be traffic that is there already, and then that must be among the trips"
        elif _names_other_function(table, position):
            reason = (
                "may choose another delay function than the BPR curve, which is the only one, and "
                "then b and power must be fitted to it"
            )
        else:
            continue
        raise table.doubt(position, reason, "ignore")


def _names_other_function(table: Table, position: int) -> bool:
    cells = table.sample(position, distinct=True)
    if _KIND_OF_FUNCTION.fullmatch(table.columns[position]):
        return not all("bpr" in cell.casefold() for cell in cells)
    in_header = words_of_header(table.headers[position])
    return not _OTHER_FUNCTIONS.isdisjoint([*in_header, *map(str.casefold, cells)])


def question_b(table: Table, columns: Mapping[str, int], curves: DelayCurves) -> None:
    """Ask about the column that was taken for b, if its neighbours or its numbers cast doubt."""
    position = columns.get("b")
    if position is None or table.given[position]:
        return
    is_bare = table.columns[position] == "b"
    if is_bare and "a" in table.columns:
        other = table.headers[table.columns.index("a")]
        reason = f"may be a node like {other!r}, or the b of each link"
        raise table.doubt(position, reason, "ignore", "b")
    highest = max((curve.b for curve in curves.of_link.values()), default=0.0)
    if highest >= _LEAST_DOUBTFUL_B:
        reason = f"goes up to {highest:g}, but a b is usually near 0.15, and is no percentage"
        raise table.doubt(position, reason, "ignore", "b")
    if is_bare and highest > _MOST_B_UNLIKE_POWER and "power" not in columns:
        reason = f"goes up to {highest:g}, and so may be the power of each link"
        raise table.doubt(position, reason, "power", "b")
