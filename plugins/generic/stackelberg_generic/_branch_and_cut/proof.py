"""Prove a game by branch-and-cut: search the tree of decisions on who buys which item.

The search is depth first, so that few nodes are held at once. Such a search would have no better
bound than the root's until it ends. So it runs in rounds with falling targets, each of which shows
that no prices earn more than its target, or finds some that do. See `plugins.prove_in_rounds`.

Under a tick, a node whose followers have all decided may still have a price off its grid. It is
then split on that price. With a fine tick that can take many nodes and gain next to nothing. So a
node that is nearly closed is at first left as a leaf, and split only if the gap asks for it.
"""

import math
from collections.abc import Mapping

from stackelberg import Run, plugins
from stackelberg.menus import Menu
from stackelberg.tolerances import DEFAULT_GAP, PRECISION
from stackelberg_generic._branch_and_cut.nodes import Node, NodeSolver
from stackelberg_generic._branch_and_cut.reliability_branching import ReliabilityBranching
from stackelberg_generic._branch_and_cut.rules import least_revenue, price_steps, relations_of
from stackelberg_generic._menus.table import joined_limits, tabulate
from stackelberg_generic._menus.units import Units

_CLOSE = 0.3 * PRECISION
"""Nodes within this share of the best revenue are closed, as their bounds are no more exact.

With `_ALLOWANCE` on top it is still below `PRECISION`, so the gap that is left counts as closed.
"""

_ALLOWANCE = _CLOSE / 10
"""The share by which a bound is raised, for rounding and ties, before the run gets it."""

_LEAST_TARGET = 1e-5
"""In units of the largest stake. Rules can leave nothing to earn, but no safe bound reaches 0."""

_NEARLY_CLOSED = DEFAULT_GAP / 2
"""At first, a node within this share of its target is not split on a price."""

_MOST_OPTIONS = 1_000_000
"""Every open node holds several numbers for each option, so this bounds memory."""

_LARGEST_GAIN = 1e4
"""The largest coefficient of the objective, in units of the largest stake, that stays accurate."""


def fits(run: Run, menus: Mapping[int, Menu]) -> bool:
    """Say whether every menu is listed, and the game is neither too large nor too uneven."""
    lengths = [len(menu.costs) for menu in menus.values()]
    largest_demand = max(run.game.demands[position] for position in menus)
    largest_gain = largest_demand * max(run.margins) / _largest_stake(run)
    return all(lengths) and sum(lengths) <= _MOST_OPTIONS and largest_gain <= _LARGEST_GAIN


def _largest_stake(run: Run) -> float:
    """Return the largest *stake*: the most that a follower can pay, with all of its demand."""
    return max(most * demand for most, demand in zip(run.margins, run.game.demands, strict=True))


def prove_by_cuts(run: Run, menus: Mapping[int, Menu], nodes: int | None) -> None:
    """Hand bounds and prices to the run, until it stops or `nodes` nodes have been branched on."""
    _CutProof(run, menus, nodes or math.inf).prove()


class _CutProof:
    """The state that lasts across rounds: the solved root, the pseudocosts and the budget."""

    def __init__(self, run: Run, menus: Mapping[int, Menu], nodes: float) -> None:
        self._run = run
        self._nodes_left = nodes
        # The unit of revenue is the largest stake, so that the objective is of the order of 1.
        money = Units.of(run.game, run.margins).money
        self._units = Units(run.game, money, _largest_stake(run) / money)
        listed = list(menus.values())
        demands = [run.game.demands[position] for position in menus]
        table = tabulate(listed, demands, self._units, run.game.rules.serve_all)
        limit = joined_limits(listed) / money
        self._solver = NodeSolver(table, limit, relations_of(self._units), run.rng, run.stopped)
        self._steps = price_steps(table, self._units)
        self._least_revenue = least_revenue(table) * self._units.revenue
        self._nearly_closed = _NEARLY_CLOSED
        self._left_unsplit = False
        self._branching = ReliabilityBranching(table, self._solver)
        self._root = self._solver.root(self._target(0.0))

    def prove(self) -> None:
        """State the root's bound, and lower it round by round."""
        bound = self._state_bound(self._root.bound, 0.0)
        plugins.prove_in_rounds(self._run, bound, self._refute)
        if self._left_unsplit and not self._run.stopped():
            self._nearly_closed = 0.0
            self._refute(self._run.best.revenue)

    def _target(self, revenue: float) -> float:
        """Return what a node must exceed, in the table's units: `revenue`, and the best so far."""
        revenue = max(revenue, self._run.best.revenue * (1 + _CLOSE))
        return max(revenue / self._units.revenue, _LEAST_TARGET)

    def _state_bound(self, open_bound: float, revenue: float) -> float:
        """Give the run the bound over nodes still open and those closed at `revenue`. Return it."""
        bound = max(open_bound, self._target(revenue)) * self._units.revenue
        allowed = bound * (1 + _ALLOWANCE)
        self._run.bound(allowed if allowed >= self._least_revenue else 0.0)
        return bound

    def _refute(self, revenue: float) -> int | None:
        """Search the prices able to beat `revenue`. Return the node count, or None if cut short."""
        visited = 0
        leaf_bound = 0.0
        stack = [self._solver.again(self._root, self._target(revenue))]
        while stack:
            if self._run.stopped() or not self._nodes_left:
                return None
            node = stack.pop()
            target = self._target(revenue)
            if node.bound > target:
                visited += 1
                self._nodes_left -= 1
                node, children = self._expand(node, target)
                # The child with the lower bound goes first. Its subtree is likely to be smaller,
                # which keeps few nodes waiting.
                stack += sorted(children, key=lambda child: -child.bound)
                if not children:
                    leaf_bound = max(leaf_bound, node.bound)
            self._solver.release(node)
        self._state_bound(leaf_bound, revenue)
        return visited

    def _expand(self, node: Node, target: float) -> tuple[Node, list[Node]]:
        """Return the node as it now stands, and its children. A leaf's prices are offered."""
        solver = self._solver
        pairs, shares = solver.undecided(node)
        if not len(pairs):
            # Whole shares are a true outcome only if no cut at all is broken.
            hasty = node
            node = solver.again(hasty, target, haste=0.0)
            solver.release(hasty)
            if node.bound <= target:
                return node, []
            pairs, shares = solver.undecided(node)
        if len(pairs):
            return node, self._branching.branch(node, pairs, shares, target)

        item = solver.off_grid(node, self._steps)
        if item is None:
            promised = node.bound * (1 - _CLOSE) * self._units.revenue
            self._run.offer(self._units.price_list(solver.prices(node)), promised)
        elif node.bound > target * (1 + self._nearly_closed):
            return node, solver.split(node, item, self._steps[item], target)
        else:
            self._left_unsplit = True
        return node, []
