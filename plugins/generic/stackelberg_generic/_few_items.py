"""Prove a game by `_choices`, if its menus show that no follower takes two items."""

import math
from collections.abc import Mapping

import numpy as np

from stackelberg import Run, plugins
from stackelberg.menus import Menu
from stackelberg.tolerances import NOISE, TIE
from stackelberg_generic._choices import Tree, branch
from stackelberg_generic._table import Units

_STEPS_PER_CALL = 100_000


def prove_choices(run: Run, menus: Mapping[int, Menu], nodes: int | None) -> None:
    bound = math.fsum(run.margins[at] * run.game.demands[at] for at in menus)
    plugins.prove_in_rounds(run, bound, _Proof(run, menus, nodes or math.inf).refute)


class _Proof:
    def __init__(self, run: Run, menus: Mapping[int, Menu], nodes: float) -> None:
        self._run, self._nodes_left = run, nodes
        units = self._units = Units.of(run.game, run.margins)
        items, followers = len(run.game.items) + 1, len(menus)
        value = np.full((items, followers), -2.0)
        value[0] = 0.0
        for follower, menu in enumerate(menus.values()):
            value[menu.items + 1, follower] = (menu.costs[0] - menu.costs[1:]) / units.money
        demand, room = np.array(run.game.demands)[list(menus)] / units.demand, items * followers + 1
        self._tree = Tree(
            value,
            demand,
            np.zeros(1, np.int64),
            np.zeros((room, items, items)),
            np.zeros((room, followers), np.int64),
            np.zeros(1),
            np.zeros(items),
            *np.zeros((3, followers)),
        )
        # A tie is settled to within a tolerance, which each follower may turn into revenue.
        self._doubt = 100 * NOISE * float(demand.sum())

    def refute(self, target: float) -> int | None:
        run, tree, unit, visited = self._run, self._tree, self._units.revenue, 0
        tree.most[0] = tree.value.max(axis=1).clip(0) * (1 - np.eye(len(tree.value)))
        tree.left[0], tree.size[0] = 2 ** np.arange(len(tree.value)) @ (tree.value >= 0), 1
        while tree.size[0]:
            if run.stopped() or not self._nodes_left:
                return None
            known = tree.revenue[0] = max(tree.revenue[0], run.best.revenue / unit)
            nodes = int(min(self._nodes_left, 1 + _STEPS_PER_CALL // tree.value.size))
            nodes = branch(tree, max(target / unit, known * (1 + TIE)), nodes)
            visited, self._nodes_left = visited + nodes, self._nodes_left - nodes
            if tree.revenue[0] > known * (1 + TIE):
                run.offer(self._units.price_list(tree.prices[1:]), tree.revenue[0] * unit)
        run.bound(max(target, tree.revenue[0] * (1 + TIE) * unit) + self._doubt * unit)
        return visited
