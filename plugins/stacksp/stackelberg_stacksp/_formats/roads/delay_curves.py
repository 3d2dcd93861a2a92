"""Hold how traffic slows each link, and refuse numbers that make no such curve.

The curves are those of the Bureau of Public Roads (BPR): a link with some flow takes its free-flow
time * (1 + b * (flow / capacity) ** power).
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import attrs

from stackelberg.plugins import Account

USUAL = {"b": 0.15, "power": 4.0}
"""The original values of the BPR, which stand for the columns that a file lacks."""

WORDS_FOR_NO_LIMIT = ("inf", "infinity", "unlimited", "∞")
"""A capacity that is one of these, in any letter case, says that its link never slows."""

_HOW_NEVER_TO_SLOW = "for a link that never slows, write inf as its capacity"


class Curve(NamedTuple):
    """The curve of one link."""

    capacity: float
    b: float = USUAL["b"]
    power: float = USUAL["power"]


NEVER_SLOWS = Curve(math.inf)


@attrs.define
class DelayCurves:
    """The curves of a map's links, by their positions.

    Attributes:
        of_link: The curve of each link that slows.
        faults: For each link whose curve is unknown, the error to raise if traffic may use it.
        capacity_header: The header of the capacities, which may state their period.
    """

    of_link: dict[int, Curve] = attrs.Factory(dict)
    faults: dict[int, str] = attrs.Factory(dict)
    capacity_header: str = "capacity"


def note_usual_values(missing: Iterable[str], account: Account) -> None:
    """Say what stands for those of the columns b and power that a file lacks, or leaves empty."""
    if values := [f"{field} is {USUAL[field]:g}" for field in missing]:
        account.note(f"every link's {' and its '.join(values)}, as the file gives no other")


def fault_in(field: str, number: float) -> str | None:
    """Return what is wrong with a number for a field of a `Curve`, or for "lanes", if anything.

    The number is not negative. NaN stands for an empty cell.
    """
    if math.isnan(number):
        return f"the {field} is missing; {_HOW_NEVER_TO_SLOW}"
    if field in ("capacity", "lanes") and number == 0:
        return f"the {field} must be above zero; delete a closed link, and {_HOW_NEVER_TO_SLOW}"
    if field == "power" and 0 < number < 1:
        return f"the power must be at least 1, or 0 for a constant time, not {number:g}"
    return None
