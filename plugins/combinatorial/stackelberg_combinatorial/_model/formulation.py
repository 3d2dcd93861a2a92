"""A follower's own mixed-integer program, in the form that leaders read."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from stackelberg.milp import Program


class Formulation(NamedTuple):
    """A follower's options as the solutions of a program.

    The solution x is an option with the cost `constant - program.gain @ x`. Its items are those
    whose columns are 1.

    Attributes:
        program: The program at prices of zero. It maximises, so its gains are negated costs.
        columns: For each of the follower's items, its binary column.
        constant: The part of the cost that no column decides.
        limits: For some items, a price from which on the follower loses nothing by avoiding it.
    """

    program: "Program"
    columns: Mapping[str, int]
    constant: float
    limits: Mapping[str, float]
