"""Prove a game in which no follower takes two items, by running `branching` in rounds.

A depth-first search has no useful bound until it ends. So each round shows that no prices earn more
than some target, and the targets fall. See `plugins.prove_in_rounds`.
"""

import math
from collections.abc import Mapping

import numpy as np

from stackelberg import Run, plugins
from stackelberg.arrays import Floats
from stackelberg.menus import Menu
from stackelberg.tolerances import NOISE, TIE
from stackelberg_generic._few_items.branching import (
    NEVER,
    SAME_SURPLUS,
    NodeStack,
    branch,
    new_stack,
    restart,
)
from stackelberg_generic._few_items.gaps import GapRules
from stackelberg_generic._menus.units import Units

_VALUES_PER_CALL = 100_000
"""Nodes times values in one call of the kernel. It keeps calls short, so that the run can stop."""

_OUT_OF_REACH = 2.0
"""A price in `Units` at which nobody buys, since no value is much above 1."""

_FARTHEST = 100.0
"""The highest price in `Units` whose rounding errors stay well below `NOISE`."""


def prove_by_choices(run: Run, menus: Mapping[int, Menu], nodes: int | None) -> None:
    """Hand bounds and prices to the run, until it stops or `nodes` nodes have been visited.

    It does nothing if relations or a huge tick ask for prices far above all values.
    """
    units = Units.of(run.game, run.margins)
    # Row 0 is buying nothing. An item's value is what its option saves over the outside one.
    value = np.full((len(run.game.items) + 1, len(menus)), NEVER)
    value[0] = 0.0
    for follower, menu in enumerate(menus.values()):
        value[menu.items + 1, follower] = (menu.costs[0] - menu.costs[1:]) / units.money
    rules = _gap_rules(units, value[1:].max(axis=1).clip(0))
    if rules.ceiling.max() > _FARTHEST:
        return
    demand = np.array(run.game.demands)[list(menus)] / units.demand
    proof = _ChoiceProof(run, units, new_stack(value, demand, rules), nodes or math.inf)
    bound = math.fsum(run.margins[position] * run.game.demands[position] for position in menus)
    plugins.prove_in_rounds(run, bound, proof.refute)


def _gap_rules(units: Units, highest_values: Floats) -> GapRules:
    """Return the game's rules on prices, given the most that each item is worth to anyone."""
    rules = plugins.price_rules(units.game)
    floor, ceiling = units.price_range(highest_values)
    ending = rules.ending / units.money
    # An item that nobody can afford, and that no relation names, may as well have a smaller price.
    is_unsold = floor > _OUT_OF_REACH
    is_unsold[rules.item] = is_unsold[rules.other] = False
    floor, ceiling, ending = (
        np.where(is_unsold, _OUT_OF_REACH, x) for x in (floor, ceiling, ending)
    )
    # Under rules, a tie can decide a sale. A path of constraints has at most one for each item.
    tolerance = TIE * (len(floor) + 1) if units.game.rules.limits_prices else NOISE
    return GapRules(
        floor=np.append(0.0, floor),
        ceiling=np.append(0.0, ceiling),
        tick=units.tick,
        ending=np.append(0.0, ending),
        item=rules.item + 1,
        other=rules.other + 1,
        times=rules.times,
        plus=rules.plus / units.money,
        tolerance=tolerance,
    )


class _ChoiceProof:
    """The state that lasts across rounds: the best revenue and the budget."""

    def __init__(self, run: Run, units: Units, stack: NodeStack, nodes: float) -> None:
        self._run = run
        self._nodes_left = nodes
        self._units = units
        self._stack = stack
        # A tie is settled to within a tolerance, which each follower may turn into revenue.
        self._tie_error = (SAME_SURPLUS + 2 * stack.rules.tolerance) * float(stack.demand.sum())

    def refute(self, target: float) -> int | None:
        """Search the prices able to beat `target`. Return the node count, or None if cut short."""
        run = self._run
        stack = self._stack
        unit = self._units.revenue
        nodes_per_call = 1 + _VALUES_PER_CALL // stack.value.size
        visited = 0
        restart(stack)
        while stack.size[0]:
            if run.stopped() or not self._nodes_left:
                return None
            stack.best_revenue[0] = max(stack.best_revenue[0], run.best.revenue / unit)
            to_beat = stack.best_revenue[0] * (1 + TIE)
            budget = int(min(self._nodes_left, nodes_per_call))
            nodes = branch(stack, max(target / unit, to_beat), budget)
            visited += nodes
            self._nodes_left -= nodes
            found = stack.best_revenue[0]
            if found > to_beat:
                run.offer(self._units.price_list(stack.best_prices[1:]), found * unit)
        run.bound(max(target, stack.best_revenue[0] * (1 + TIE) * unit) + self._tie_error * unit)
        return visited
