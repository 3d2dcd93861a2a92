"""Enumerate one follower's options from its responses, a question at a time.

The enumeration is by partitioning, as in Lawler, "A Procedure for Computing the K Best Solutions to
Discrete Optimization Problems and Its Application to the Shortest Path Problem", 1972. A *question*
asks for the response when some items are closed and the others are free. Any other undominated
option lacks some item of that response. So each branch closes one of those items, and *keeps* the
ones before it: it never closes them. No two branches then close the same set.

The tree can be exponential in the size of an option. So a few random *probes* first descend it, as
in Knuth, "Estimating the Efficiency of Backtrack Programs", 1975: a node that a probe reaches with
probability p stands for 1 / p nodes. We take the median of the probes and not their mean, since one
unlucky probe must not cost a proof. Their answers are kept for the enumeration.
"""

import random
import statistics
from collections import deque
from typing import NamedTuple

import attrs

from stackelberg import Option, Run, UnprovenResponseError

_PROBES = 5
"""With five, the median is within a small factor on knapsacks, for about 50 questions."""

_MOST_ITEMS_TO_BRANCH_ON = 24
"""Listing gives up on a follower who takes more items than this at once. Set by trial."""


class _Branch(NamedTuple):
    """A node of the tree: the items that it closes, and those that nothing below it may close."""

    closed: tuple[str, ...] = ()
    kept: tuple[str, ...] = ()

    def children(self, answer: Option | None) -> list["_Branch"]:
        """Return the branches below this one. Each keeps one item more than the one before."""
        children = []
        kept = self.kept
        for item in answer.items if answer else ():
            if item not in kept:
                children.append(_Branch((*self.closed, item), kept))
                kept = (*kept, item)
        return children


@attrs.define
class _Probe:
    """A random descent, with the `width` of the tree at its depth and its `size` down to there."""

    branch: _Branch = attrs.Factory(_Branch)
    width: float = 1.0
    size: float = 1.0


class ResponseTree:
    """The enumeration of one follower's options, which can be left and taken up again.

    What it asks, and whether it gives up, does not depend on the time or on the solve's seed.

    Args:
        position: The follower's position in the game.
        free: A price of zero for every item.
        most_questions: It gives up on a tree that has, or is estimated to have, more nodes.
        cap: It gives up on a follower that shows more options.

    Attributes:
        options: None until it has ended. Then a list with every undominated option, or an empty one
            if it gave up.
    """

    def __init__(
        self, position: int, free: dict[str, float], most_questions: int, cap: int
    ) -> None:
        self.position = position
        self.options: list[Option] | None = None
        self._free = free
        self._most_questions = most_questions
        self._cap = cap
        self._item_sets: int = 1 << len(free)
        """Each node closes a different set of items, so the tree is no larger than this."""
        self._pending = [_Branch()]
        self._visited = 0
        self._found: dict[Option, None] = {}  # A set that keeps its order.
        self._probes = [_Probe() for _ in range(_PROBES)]
        self._descending = deque(self._probes)
        self._probed: dict[_Branch, Option | None] = {}
        """The answers to the probes, until the enumeration reaches their branches."""

    @property
    def probing(self) -> bool:
        """Whether some probe has yet to reach a leaf."""
        return self.options is None and bool(self._descending)

    def questions_left(self) -> float:
        """Estimate the questions that are still to ask. While it is `probing`, that only grows."""
        if self.options is not None:
            return 0.0
        return max(self._estimated_size() - self._visited, len(self._pending))

    def step(self, run: Run, rng: random.Random) -> bool:
        """Advance a probe, or else the enumeration, by one node. Say whether that took a question.

        Args:
            run: The run through which to ask.
            rng: Draws the probes' branches.
        """
        probing = self.probing
        branch = self._descending[0].branch if probing else self._pending[-1]
        is_new = branch not in self._probed
        try:
            answer = self._ask(run, branch) if is_new else self._probed.pop(branch)
        except UnprovenResponseError:
            self._end([])  # Any option could hide behind the missing answer.
            return True
        if answer and len(answer.items) > _MOST_ITEMS_TO_BRANCH_ON:
            self._end([])
        elif probing:
            self._probed[branch] = answer
            self._descend(branch.children(answer), rng)
        else:
            self._visit(answer)
        return is_new

    def _ask(self, run: Run, branch: _Branch) -> Option | None:
        (answer,) = run.ask(self._free | dict.fromkeys(branch.closed), [self.position])
        return None if answer.cost is None else Option(answer.cost, answer.items)

    def _descend(self, children: list[_Branch], rng: random.Random) -> None:
        """Move the probe whose turn it is to one of its children, if there are any."""
        probe = self._descending.popleft()
        if not children:
            return
        # Each item that is kept about halves a subtree. These odds make the estimate exact for a
        # follower who takes each item regardless of the others.
        odds = [0.5**index for index in range(len(children))]
        (index,) = rng.choices(range(len(children)), odds)
        probe.branch = children[index]
        probe.size += probe.width * len(children)
        probe.width *= sum(odds) / odds[index]
        self._descending.append(probe)
        if self._estimated_size() > self._most_questions:
            self._end([])

    def _visit(self, answer: Option | None) -> None:
        """Replace the last pending branch, to which this is the answer, by its children."""
        self._pending += self._pending.pop().children(answer)
        self._visited += 1
        if answer:
            self._found[answer] = None
        too_many_nodes = self._visited + len(self._pending) > self._most_questions
        if too_many_nodes or len(self._found) > self._cap:
            self._end([])
        elif not self._pending:
            self._end(list(self._found))

    def _estimated_size(self) -> float:
        size = statistics.median(probe.size for probe in self._probes)
        return min(size, self._item_sets)

    def _end(self, options: list[Option]) -> None:
        self.options = options
        self._pending.clear()
        self._found.clear()
        self._probed.clear()
