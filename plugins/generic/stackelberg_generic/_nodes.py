"""Make and solve the nodes of the branch-and-cut, in calls short enough to be stopped between."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from stackelberg_generic._cuts import new_usage
from stackelberg_generic._lp import Lp, inherit, new_lp, root_lp
from stackelberg_generic._relaxation import (
    CROWDED,
    certify,
    cut_and_solve,
    decide,
    split_pairs,
)
from stackelberg_generic._simplex import CUT_OFF, PAUSED, UNSTABLE, new_work, restart
from stackelberg_generic._table import Floats, Ints, Table
from stackelberg_generic._trie import trie_of

_TAIL, _WORTH = 0.01, 0.005
"""The least gain of a round of cuts, and of one cut, as shares of the way down to the target."""

_OVERSHOOT = 1e-6
"""The simplex method goes this far below a target, so that the certified bound is below it too."""

_PIVOTS_PER_CALL = 200
_MOST_CALLS, _MOST_RESTARTS = 500, 2
"""A node that needs more is branched on as it is."""


class Node(NamedTuple):
    lp: Lp
    bound: float


class Nodes:
    """A node's bound covers those of its prices that earn more than the target it was made for."""

    def __init__(
        self, table: Table, limit: Floats, rng: np.random.Generator, stopped: Callable[[], bool]
    ) -> None:
        self._table, self._limit, self._rng, self._stopped = table, limit, rng, stopped
        self._trie, self._usage = trie_of(table, 1), new_usage(len(table.ceiling))
        self._spare = [new_lp(table)]
        self._work = new_work(self._spare[0])
        room = len(table.weight) * len(table.ceiling)
        self._pairs, self._shares = np.zeros(room, np.int64), np.zeros(room)
        self._budget = np.zeros(1, np.int64)

    def root(self, target: float) -> Node:
        lp = root_lp(self._table)
        restart(lp, self._table.weight, self._rng)
        return self._solve(Node(lp, np.inf), target, 0.1)

    def child(self, parent: Node, pair: int, buys: bool, target: float) -> Node:
        """`pair` is follower * items + item."""
        lp = self._copy(parent.lp)
        decide(self._table, self._limit, lp, self._work, pair, buys)
        return self._solve(Node(lp, parent.bound), target, 1.0)

    def again(self, node: Node, target: float, every_cut: bool = False) -> Node:
        """A copy of a node, solved for another target or with more care."""
        return self._solve(Node(self._copy(node.lp), node.bound), target, float(not every_cut))

    def splits(self, node: Node) -> tuple[Ints, Floats]:
        """The pairs on which the node's solution is undecided, and the share of each."""
        found = self._usage, self._pairs, self._shares
        count = split_pairs(self._table, self._limit, node.lp, self._work, *found)
        return self._pairs[:count].copy(), self._shares[:count].copy()

    def prices(self, node: Node) -> Floats:
        """The node's prices. Those of items that it does not sell are infinite."""
        lp, table = node.lp, self._table
        shares = slice(lp.first[0], lp.first[-1])
        prices = np.full(len(table.ceiling), np.inf)
        for option in lp.option[shares][lp.value[shares] > 0.5]:
            sold = table.item[table.start[option] : table.start[option + 1]]
            prices[sold] = lp.value[sold]
        return prices

    def release(self, *nodes: Node) -> None:
        """Hand back the memory of nodes that are not needed again."""
        self._spare += [node.lp for node in nodes]

    def _copy(self, lp: Lp) -> Lp:
        copy = self._spare.pop() if self._spare else new_lp(self._table)
        inherit(lp, copy, self._work.listed, self._work.following)
        return copy

    def _solve(self, node: Node, target: float, haste: float) -> Node:
        (lp, bound), table, restarts = node, self._table, 0
        aims = target * (1 - _OVERSHOOT), haste * _TAIL, haste * _WORTH
        for _ in range(_MOST_CALLS):
            self._budget[0] = _PIVOTS_PER_CALL
            state = lp, self._work, self._usage
            outcome = cut_and_solve(table, self._limit, self._trie, *state, *aims, self._budget)
            bound = min(bound, certify(lp, self._work, table.weight, target))
            if bound <= target or self._stopped():
                break
            if outcome == CROWDED:
                crowded, lp = lp, self._copy(lp)
                self._spare.append(crowded)
            elif outcome in (UNSTABLE, CUT_OFF) and restarts < _MOST_RESTARTS:
                restart(lp, table.weight, self._rng)
                restarts += 1
            elif outcome != PAUSED:
                break
        return Node(lp, bound)
