"""Answer a follower's questions with a branch-and-bound that yields solutions one at a time.

The tree search stops at each solution that is cheaper than a cutoff. Lowering the cutoff to each
one in turn ends at the cheapest. Leaving it where it is lists them all, as a proof needs.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator

from stackelberg import UnprovenResponseError
from stackelberg.arrays import Floats, Ints

# Why a kernel has returned.
FOUND = 0
PAUSED = 1
EXHAUSTED = 2

NODES_PER_PAUSE = 20_000
"""A kernel returns after this many nodes, some tens of milliseconds, so that it can be stopped."""

Stopped = Callable[[], bool]
"""Asked at each pause. If it is true, the search ends with an `UnprovenResponseError`."""


class Tree(ABC):
    """One branch-and-bound search at fixed costs.

    Attributes:
        pauses: How often it has paused so far, as a measure of its work.
    """

    pauses = 0

    @abstractmethod
    def advance(self, cutoff: float) -> int:
        """Search on for a solution that costs less than `cutoff`, and say why the search ended."""

    @abstractmethod
    def solution(self) -> tuple[float, Ints]:
        """Return the cost and the members of the solution that has just been found."""

    def solutions(
        self, cutoff: Callable[[], float], stopped: Stopped
    ) -> Iterator[tuple[float, Ints]]:
        """Yield the solutions that cost less than `cutoff()`, which may fall but never rise."""
        while (status := self.advance(cutoff())) != EXHAUSTED:
            if status == FOUND:
                yield self.solution()
                continue
            self.pauses += 1
            if stopped():
                raise UnprovenResponseError("no response was proven best: its search was stopped")


class TreeSolver(ABC):
    """Solves one follower's problem at any costs. An infinite cost rules a member out."""

    @abstractmethod
    def tree(self, costs: Floats) -> Tree:
        """Begin a search at these costs."""

    def cheapest(self, costs: Floats, cutoff: float, stopped: Stopped) -> Ints | None:
        """Return the cheapest solution if it costs less than `cutoff`, and otherwise None."""
        found = self._descent(costs, cutoff, stopped, to_the_end=True)
        return found[-1] if found else None

    def any_below(self, costs: Floats, cutoff: float, stopped: Stopped) -> Ints | None:
        """Return some solution that costs less than `cutoff`, or None if there is none."""
        found = self.improving(costs, cutoff, stopped)
        return found[-1] if found else None

    def improving(self, costs: Floats, cutoff: float, stopped: Stopped) -> list[Ints]:
        """Return ever cheaper solutions below `cutoff`, up to the first pause after one is found.

        The list is empty only if there is none.
        """
        return self._descent(costs, cutoff, stopped, to_the_end=False)

    def _descent(
        self, costs: Floats, cutoff: float, stopped: Stopped, to_the_end: bool
    ) -> list[Ints]:
        found: list[Ints] = []

        def present_cutoff() -> float:
            return cutoff

        def has_enough() -> bool:
            return bool(found) and not to_the_end

        try:
            tree = self.tree(costs)
            for cost, members in tree.solutions(present_cutoff, lambda: has_enough() or stopped()):
                cutoff = cost
                found.append(members)
        except UnprovenResponseError:
            if not has_enough():
                raise
        return found
