"""Solve a cover or a stable set by the compiled branch-and-bound, or by HiGHS where that is faster.

The branch-and-bound is many times faster on dense problems, whose LP bound is weak. On large sparse
ones it would never end, while HiGHS needs moments. Size and density do not tell the two apart well
enough. So if one has not answered after a while, the other gets a turn, and the turns grow longer.
The one that answered goes first the next time.
"""

import math
import time
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from stackelberg import UnprovenResponseError, plugins
from stackelberg.arrays import Floats, Ints
from stackelberg_combinatorial._responses.tree_search import TreeSolver

if TYPE_CHECKING:
    from stackelberg.milp import Program
    from stackelberg_combinatorial._responses.highs import Responder

_MOST_MEMBERS = 1_500
"""The branch-and-bound takes memory in the square of the members. More are left to HiGHS."""

# These were set by trial.
_FIRST_SECONDS = 0.6
"""The length of the first turn."""
_OTHER_SHARE = 0.25
"""The turns of the method that goes second, as a share of those of the first."""
_GROWTH = 4
"""Turns grow by this factor. Later answers begin with the length that was last reached."""


class Portfolio:
    """Solves one follower's problem at any costs. An infinite cost rules a member out.

    Args:
        members: The number of sets or vertices.
        tree_solver: Returns the branch-and-bound.
        program: Returns the same problem as a program, with a column for each member.

    Attributes:
        tree_solver: The branch-and-bound, or None if the problem is too large for it.
        prefers_highs: Whether HiGHS gave the latest answer.
    """

    def __init__(
        self, members: int, tree_solver: Callable[[], TreeSolver], program: Callable[[], "Program"]
    ) -> None:
        self.tree_solver = tree_solver() if members <= _MOST_MEMBERS else None
        self.prefers_highs = self.tree_solver is None
        self._seconds = _FIRST_SECONDS
        self._program = program

    def cheapest(self, costs: Floats, cutoff: float) -> Ints | None:
        """Return the cheapest solution if it costs less than `cutoff`, and otherwise None."""
        return self._solve(costs, cutoff, first=False)

    def any_below(self, costs: Floats, cutoff: float) -> Ints | None:
        """Return some solution that costs less than `cutoff`, or None if there is none."""
        return self._solve(costs, cutoff, first=True)

    def _solve(self, costs: Floats, cutoff: float, first: bool) -> Ints | None:
        if self.tree_solver is None:
            return self._by_highs(costs, cutoff, first, math.inf)
        turns = [(self.prefers_highs, 1.0), (not self.prefers_highs, _OTHER_SHARE)]
        seconds = self._seconds
        while True:
            for is_highs, share in turns:
                method = self._by_highs if is_highs else self._by_tree
                try:
                    chosen = method(costs, cutoff, first, share * seconds)
                except UnprovenResponseError:
                    if plugins.abandoned():
                        raise
                    continue
                self.prefers_highs = is_highs
                self._seconds = seconds
                return chosen
            seconds *= _GROWTH

    def _by_tree(self, costs: Floats, cutoff: float, first: bool, seconds: float) -> Ints | None:
        deadline = math.inf

        def stopped() -> bool:
            nonlocal deadline  # It is set at the first pause, so that compiling does not count.
            deadline = min(deadline, time.monotonic() + seconds)
            return time.monotonic() > deadline or plugins.abandoned()

        assert self.tree_solver is not None
        solve = self.tree_solver.any_below if first else self.tree_solver.cheapest
        return solve(costs, cutoff, stopped)

    def _by_highs(self, costs: Floats, cutoff: float, first: bool, seconds: float) -> Ints | None:
        responder, base_costs = self._highs
        prices = {str(member): price for member, price in enumerate((costs - base_costs).tolist())}
        option = responder.respond(prices, cutoff, first=first, seconds=seconds)
        return None if option is None else np.array(list(map(int, option.items)), np.int64)

    @cached_property
    def _highs(self) -> tuple["Responder", Floats]:
        """The responder of the program, and each member's cost in that program."""
        from stackelberg_combinatorial._responses.highs import Responder

        # Every member is made an item, so that an option names them all.
        program = self._program()
        columns = {str(member): member for member in range(len(program.gain))}
        return Responder(program, columns, 0.0), -program.gain
