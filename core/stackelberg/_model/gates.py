"""Gates: how a directed network holds a two-way link that has one price for both ways.

A priced link between u and v becomes one priced link from an entry gate to an exit gate. Free links
of no cost, the ramps, lead from u and v to the entry, and from the exit to u and v:

    u --+                      +--> u
        +--> entry ==> exit ---+
    v --+                      +--> v

So no algorithm needs to know of two-way links. Only what shows links to users looks through gates.
"""

from collections.abc import Container, Hashable

Ends = tuple[Hashable, Hashable]

_MARK = "two-way"


def gates_between(tail: Hashable, head: Hashable, item: str, taken: Container[Hashable]) -> Ends:
    """Return labels for the entry and the exit of an item's link, neither of which is taken.

    A label is a tuple, which a game file keeps, and it names the ends of the link.
    """
    while True:
        entry = (_MARK, "entry", item, tail, head)
        exit = (_MARK, "exit", item, tail, head)
        if entry not in taken and exit not in taken:
            return entry, exit
        item += "'"


def ends_behind(tail: Hashable, head: Hashable) -> Ends | None:
    """Return the ends of the two-way link, if these nodes are its entry and its exit."""
    match tail:
        case (mark, "entry", item, start, end) if mark == _MARK:
            if head == (_MARK, "exit", item, start, end):
                return start, end
    return None
