"""Prove a game by branching on whether a follower buys an item, over `_nodes`."""

import math
from collections.abc import Mapping

import numpy as np

from stackelberg import Run, plugins
from stackelberg.menus import Menu
from stackelberg.tolerances import PRECISION
from stackelberg_generic._nodes import Node, Nodes
from stackelberg_generic._splitting import Splitter
from stackelberg_generic._table import Units, tabulate

_CLOSE = 0.3 * PRECISION
"""Nodes this close to the best revenue are closed: their bounds are no more exact than that."""

_MOST_OPTIONS = 1_000_000
_HEAVIEST = 1e4
"""A follower's demand times the largest margin, over the most that any follower can pay."""


def prove_by_cuts(run: Run, menus: Mapping[int, Menu], nodes: int | None) -> bool:
    """Return False at once if a menu is missing, or the game is too large or too uneven."""
    sizes = [len(menu.costs) for menu in menus.values()]
    stakes = [run.margins[at] * run.game.demands[at] for at in menus]
    heaviest = max(run.game.demands[at] for at in menus) * max(run.margins) / max(stakes)
    if not all(sizes) or sum(sizes) > _MOST_OPTIONS or heaviest > _HEAVIEST:
        return False
    _Proof(run, menus, max(stakes), nodes or math.inf).prove()
    return True


class _Proof:
    def __init__(self, run: Run, menus: Mapping[int, Menu], stake: float, nodes: float) -> None:
        self._run, self._nodes_left = run, nodes
        money = Units.of(run.game, run.margins).money
        self._units = Units(run.game, money, stake / money)
        demands = [run.game.demands[at] for at in menus]
        table = tabulate(list(menus.values()), demands, self._units)
        limit = np.concatenate([menu.limits for menu in menus.values()]) / money
        self._nodes = Nodes(table, limit, run.rng, run.stopped)
        self._splitter = Splitter(table, self._nodes)
        self._root = self._nodes.root(self._target(0.0))

    def prove(self) -> None:
        bound = max(self._root.bound, self._target(0.0)) * self._units.revenue
        self._run.bound(bound * (1 + _CLOSE / 10))
        plugins.prove_in_rounds(self._run, bound, self._refute)

    def _target(self, revenue: float) -> float:
        return max(revenue, self._run.best.revenue * (1 + _CLOSE)) / self._units.revenue

    def _refute(self, revenue: float) -> int | None:
        visited, unclosed = 0, 0.0
        waiting = [self._nodes.again(self._root, self._target(revenue))]
        while waiting:
            if self._run.stopped() or not self._nodes_left:
                return None
            node, target = waiting.pop(), self._target(revenue)
            if node.bound > target:
                visited, self._nodes_left = visited + 1, self._nodes_left - 1
                node, children = self._expand(node, target)
                # Taking the smaller subtree first keeps few nodes waiting.
                waiting += sorted(children, key=lambda child: -child.bound)
                unclosed = unclosed if children else max(unclosed, node.bound)
            self._nodes.release(node)
        bound = max(self._target(revenue), unclosed) * self._units.revenue
        self._run.bound(bound * (1 + _CLOSE / 10))
        return visited

    def _expand(self, node: Node, target: float) -> tuple[Node, list[Node]]:
        """Return the node as it now stands, and its children. A leaf's prices are offered."""
        pairs, shares = self._nodes.splits(node)
        if not len(pairs):
            hasty, node = node, self._nodes.again(node, target, every_cut=True)
            self._nodes.release(hasty)
            if node.bound <= target:
                return node, []
            pairs, shares = self._nodes.splits(node)
        if len(pairs):
            return node, self._splitter.split(node, pairs, shares, target)
        promised = node.bound * (1 - _CLOSE) * self._units.revenue
        self._run.offer(self._units.price_list(self._nodes.prices(node)), promised)
        return node, []
