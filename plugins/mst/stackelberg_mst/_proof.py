"""The exact solver: each biconnected part by branch-and-bound, or by the program over blocks."""

import logging
import math

from stackelberg import Evaluation, Run
from stackelberg.tolerances import TIE
from stackelberg_mst._blocks import MOST_ATOMS, solve_blocks
from stackelberg_mst._branching import branch, new_branches
from stackelberg_mst._forest import Flags, kruskal, revenue_of
from stackelberg_mst._graph import (
    Instance,
    forest_of,
    offer,
    parts_of,
    shared_row,
    shared_whole,
    sold_in,
)

_MOST_TO_SPLIT = 200_000
_MOST_TO_BRANCH = 400
_STEPS_PER_CALL = 2_000_000
_STEPS_FOR_A_QUICK_BOUND, _STEPS_FOR_A_BOUND = 2**24, 2**31


class _Part:
    def __init__(self, row: Instance) -> None:
        self.row, self.branches, graph = row, new_branches(row.graph), row.graph
        self.own_costs = bool(graph.cost[: graph.blues].any())
        by_cost = graph.cost.argsort(kind="stable")
        bought = by_cost[kruskal(graph.nodes, graph.tail[by_cost], graph.head[by_cost])]
        self._bound = math.fsum([*graph.cost[graph.blues :], *-graph.cost[bought]])

    @property
    def bound(self) -> float:
        state = self.branches
        return float(max(state.best_revenue[0], min(self._bound, state.bound[0])))

    @property
    def open(self) -> bool:
        return bool(self.bound > self.branches.best_revenue[0] * (1 + TIE))

    def take(self, forest: Flags) -> None:
        revenue = revenue_of(self.row.graph, forest)
        if revenue > self.branches.best_revenue[0]:
            self.branches.best[:], self.branches.best_revenue[0] = forest, revenue

    def merge_blocks(self, run: Run, most_atoms: int) -> None:
        if outcome := solve_blocks(self.row.graph, most_atoms, run.stopped):
            self._bound = min(self._bound, outcome.bound)
            if outcome.forest is not None:
                self.take(outcome.forest)


class _Proof:
    def __init__(self, run: Run, nodes: int | None) -> None:
        whole = shared_whole(run)
        rows = parts_of(whole) if len(whole.graph.cost) <= _MOST_TO_SPLIT else [shared_row(run)]
        self._run, self._nodes_left = run, nodes or math.inf
        self._parts = [_Part(row) for row in sorted(rows, key=lambda row: row.graph.blues)]
        self._seen: Evaluation | None = None
        self._offered = 0.0

    def exchange(self) -> None:
        """Take the best forest of each part from the run, and hand back their sum and its bound."""
        run, parts = self._run, self._parts
        if (best := run.best) is not self._seen:
            self._seen, sold = best, sold_in(best)
            for part in parts:
                part.take(forest_of(part.row, sold))
        revenue = math.fsum(part.branches.best_revenue[0] for part in parts)
        if revenue > self._offered:
            self._offered = revenue
            offer(run, [(part.row, part.branches.best) for part in parts])
        run.bound(math.fsum(part.bound for part in parts) * sum(run.game.demands))

    def branch(self) -> bool:
        """Give each open part a short turn, and return whether there was one."""
        parts = [x for x in self._parts if x.open and x.row.graph.blues <= _MOST_TO_BRANCH]
        for part in parts:
            if self._run.stopped() or not self._nodes_left:
                break
            graph = part.row.graph
            nodes = int(min(self._nodes_left, _STEPS_PER_CALL // len(graph.cost) // 4))
            branch(graph, part.branches, nodes)
            self._nodes_left -= nodes * part.open
        self.exchange()
        return bool(parts and self._nodes_left) and not self._run.stopped()

    def merge_blocks(self, steps: int | None) -> None:
        """Bound each open part in about this many steps, or with None try to solve it."""
        for part in self._parts:
            graph = part.row.graph
            if part.open and not part.own_costs and not self._run.stopped():
                if steps:
                    part.merge_blocks(
                        self._run, max(1, (steps // len(graph.cost)).bit_length() - 1)
                    )
                elif graph.nodes <= MOST_ATOMS:
                    part.merge_blocks(self._run, MOST_ATOMS)
        self.exchange()


def prove_forests(run: Run, blocks: bool, nodes: int | None) -> None:
    proof = _Proof(run, nodes)
    proof.exchange()
    proof.branch()
    for steps in (_STEPS_FOR_A_QUICK_BOUND, None, _STEPS_FOR_A_BOUND) if blocks else ():
        proof.merge_blocks(steps)
    while proof.branch():
        pass
    if nodes is None and not run.stopped():
        logging.getLogger("stackelberg").info(
            "The gap stays open: the graph is too large to prove."
        )
