"""Gates: how a directed network holds a two-way link that has one price for both ways.

A priced link between u and v becomes one priced link from an entry gate to an exit gate. Free links
of no cost, the ramps, lead from u and v to the entry, and from the exit to u and v:

    u --+                      +--> u
        +--> entry ==> exit ---+
    v --+                      +--> v

So no algorithm needs to know of two-way links. Only what shows links to users looks through gates.
"""

from collections.abc import Container, Hashable
from typing import cast

_MARK = "two-way"


def gates_between(
    tail: Hashable, head: Hashable, item: str, taken: Container[Hashable]
) -> tuple[Hashable, Hashable]:
    """Return labels for the entry and the exit of an item's link, neither of which is taken.

    A label is a tuple, which a game file keeps, and it names the ends of the link.
    """
    while True:
        entry = (_MARK, "entry", item, tail, head)
        exit = (_MARK, "exit", item, tail, head)
        if entry not in taken and exit not in taken:
            return entry, exit
        item += "'"


def node_behind(node: Hashable) -> Hashable:
    """Return the end of its link that a gate stands for. Any other node stands for itself."""
    if not is_gate(node):
        return node
    _, side, _, tail, head = cast("tuple[Hashable, ...]", node)
    return tail if side == "entry" else head


def is_gate(node: Hashable) -> bool:
    """Say whether a node is the entry or the exit of a two-way link."""
    match node:
        case (mark, "entry" | "exit", _, _, _):
            return bool(mark == _MARK)
    return False
