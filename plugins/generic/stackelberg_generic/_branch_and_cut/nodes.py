"""Make and solve the nodes of the branch-and-cut, in calls short enough to be stopped between.

Each node owns a whole program with its basis, so a child starts from its parent's solution. The
memory of a node is used again once it is released. The numbers here were set by trial.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats, Ints
from stackelberg_generic._branch_and_cut.cuts import new_separator
from stackelberg_generic._branch_and_cut.dual_simplex import (
    CUT_OFF,
    FEASIBLE,
    PAUSED,
    UNSTABLE,
    new_scratch,
    restart,
)
from stackelberg_generic._branch_and_cut.lp import Lp, inherit, new_lp, root_lp
from stackelberg_generic._branch_and_cut.relaxation import (
    CROWDED,
    certify,
    cut_and_solve,
    decide,
    list_undecided,
    narrow,
)
from stackelberg_generic._branch_and_cut.rules import Relations, possible_options
from stackelberg_generic._menus.table import MenuTable, close_unsold, items_in, nearest_allowed
from stackelberg_generic._packed.groups import pack

_ROUND_GAIN = 0.01
_CUT_GAIN = 0.005
"""The least gain of a round of cuts, and of one cut, as fractions of the bound less the target."""

_ROOT_HASTE = 0.1
"""At the root those two are scaled by this, as every other node gains from its cuts."""

_OVERSHOOT = 1e-6
"""The simplex method goes this far below a target, so that the certified bound is below it too."""

_PIVOTS_PER_CALL = 200

_MOST_CALLS = 500
_MOST_RESTARTS = 2
"""A node that needs more calls or restarts than these is branched on as it is."""

_OFF_GRID = 10 * FEASIBLE
"""A price that is nearer than this to its grid is on it, as the simplex method is no more exact."""


class Node(NamedTuple):
    """A solved node. Its bound covers only the prices that earn more than its target."""

    lp: Lp
    bound: float


class NodeSolver:
    """Makes solved nodes for one table, given the limit of each of its entries, and the relations.

    A *target* is a revenue, in the table's units, that prices must exceed to be of interest. The
    work on a node ends once its bound is down to that.
    """

    def __init__(
        self,
        table: MenuTable,
        limit: Floats,
        relations: Relations,
        rng: np.random.Generator,
        stopped: Callable[[], bool],
    ) -> None:
        self._table = pack(table)
        self._relations = relations
        self._possible = possible_options(table, limit)
        self._rng = rng
        self._stopped = stopped
        self._separator = new_separator(self._table, limit)
        self._spare = [new_lp(table, relations)]
        self._scratch = new_scratch(self._spare[0])
        pairs = len(table.demand) * len(table.ceiling)
        self._pairs = np.zeros(pairs, np.int64)
        self._shares = np.zeros(pairs)

    def root(self, target: float) -> Node:
        """Return the node in which nothing is decided."""
        lp = root_lp(self._table, self._relations, self._possible)
        restart(lp, self._table.demand, self._rng)
        return self._solve(lp, np.inf, target, _ROOT_HASTE)

    def child(self, parent: Node, pair: int, buys: bool, target: float) -> Node:
        """Return a node in which the pair's follower does, or does not, buy the pair's item."""
        lp = self._copy(parent.lp)
        decide(self._separator, lp, self._scratch, pair, buys)
        return self._solve(lp, parent.bound, target)

    def split(self, parent: Node, item: int, step: float, target: float) -> list[Node]:
        """Return a node for an item's allowed prices below its value, and one for any above."""
        floor = parent.lp.floor[item]
        ceiling = parent.lp.upper[item]
        below = floor + (_prices(parent.lp)[item] - floor) // step * step
        ranges = [(floor, below)]
        if below + step < ceiling + _OFF_GRID:
            ranges.append((min(below + step, ceiling), ceiling))
        children = []
        for lowest, highest in ranges:
            lp = self._copy(parent.lp)
            narrow(lp, self._scratch, item, lowest, highest)
            children.append(self._solve(lp, parent.bound, target))
        return children

    def again(self, node: Node, target: float, haste: float = 1.0) -> Node:
        """Return a copy of a node, solved anew. With a `haste` of 0, it gets every broken cut."""
        return self._solve(self._copy(node.lp), node.bound, target, haste)

    def undecided(self, node: Node) -> tuple[Ints, Floats]:
        """Return the pairs on which the node's solution is undecided, and the share of each."""
        count = list_undecided(self._separator, node.lp, self._scratch, self._pairs, self._shares)
        return self._pairs[:count].copy(), self._shares[:count].copy()

    def off_grid(self, node: Node, steps: Floats) -> int | None:
        """Return a decided node's item whose price is not whole steps above its floor, if any.

        Related items come first, as they draw others off the grid. Then the farthest off is taken.
        An item that is neither related nor sold can be withdrawn, so its price does not matter.
        """
        if not self._table.tick:
            return None
        lp = node.lp
        above_floor = _prices(lp) - lp.floor
        distance = abs(above_floor - np.rint(above_floor / steps) * steps)
        related = np.append(self._relations.item, self._relations.other)
        for items in related, items_in(self._table, _choices(lp)):
            if distance[items].max(initial=0.0) > _OFF_GRID:
                return int(items[distance[items].argmax()])
        return None

    def prices(self, node: Node) -> Floats:
        """Return the prices of a decided node, on the grid. Those of unsold items are infinite."""
        lp = node.lp
        prices = nearest_allowed(self._table, _prices(lp))
        return close_unsold(self._table, prices, _choices(lp))

    def release(self, *nodes: Node) -> None:
        """Hand back the memory of nodes that are not needed again."""
        self._spare += [node.lp for node in nodes]

    def _copy(self, lp: Lp) -> Lp:
        copy = self._spare.pop() if self._spare else new_lp(self._table, self._relations)
        inherit(lp, copy, self._scratch.listed, self._scratch.next_basic)  # Both are free now.
        return copy

    def _solve(self, lp: Lp, bound: float, target: float, haste: float = 1.0) -> Node:
        """Lower a known bound of `lp`. `haste` scales the gains that cuts must bring."""
        demand = self._table.demand
        cutoff = target * (1 - _OVERSHOOT)
        round_gain = haste * _ROUND_GAIN
        cut_gain = haste * _CUT_GAIN
        restarts = 0
        for _ in range(_MOST_CALLS):
            pivots_left = np.array([_PIVOTS_PER_CALL])
            outcome = cut_and_solve(
                self._separator, lp, self._scratch, cutoff, round_gain, cut_gain, pivots_left
            )
            bound = min(bound, certify(self._table, lp, self._scratch, target))
            if bound <= target or self._stopped():
                break
            if outcome == CROWDED:
                # A copy leaves out the idle cuts.
                crowded = lp
                lp = self._copy(crowded)
                self._spare.append(crowded)
            elif outcome in (UNSTABLE, CUT_OFF) and restarts < _MOST_RESTARTS:
                # A cutoff that the safe bound does not confirm is a sign of a bad inverse too.
                restart(lp, demand, self._rng)
                restarts += 1
            elif outcome != PAUSED:
                break
        return Node(lp, bound)


def _prices(lp: Lp) -> Floats:
    """Return the prices of a solution, moved within their bounds if it was left unfinished."""
    items = len(lp.floor)
    return lp.value[:items].clip(lp.floor, lp.upper[:items])


def _choices(lp: Lp) -> Ints:
    """Return the options that the followers take in a solution with whole shares."""
    shares = slice(lp.first_share[0], lp.first_share[-1])
    return lp.option[shares][lp.value[shares] > 0.5]
