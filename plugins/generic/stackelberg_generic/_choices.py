"""Branch-and-bound over who buys what, where each follower takes at most one of a few items.

Item 0 is buying nothing, at a price of zero. A choice limits differences of prices, so a node is a
matrix with the most that each price can exceed each other. Its highest prices fit together, and
leave each follower some least surplus. So a follower pays at most its highest value among the
choices that it has left, less that surplus. Each choice is tried against this bound before any is
branched on. Values are scaled to at most 1, so `NOISE` serves as an absolute tolerance.
"""

from typing import NamedTuple

import numpy as np

from stackelberg.kernels import kernel, subroutine
from stackelberg.tolerances import NOISE
from stackelberg_generic._table import Floats, Ints

_WORTH_TRYING = 0.15
"""A follower's choices are tried if the doubt about it is this share of the largest."""


class Tree(NamedTuple):
    value: Floats
    """For each item and follower. It is negative where the follower never buys the item."""
    demand: Floats
    size: Ints
    """One entry: the number of open nodes."""
    most: Floats
    """For each open node, the most that price b can exceed price a, at `[a, b]`."""
    left: Ints
    """For each open node and follower, the set of its remaining choices, as bits."""
    revenue: Floats
    """One entry: the best revenue known."""
    prices: Floats
    """The prices that earn it, if this search found them."""
    surplus: Floats
    top: Floats
    """For each follower at the current node: its least surplus, and its highest remaining value."""
    scratch: Floats


@kernel
def branch(tree: Tree, target: float, nodes: int) -> int:
    """Visit up to this many nodes, dropping those that cannot beat `target`. Return the count."""
    for visited in range(nodes):
        node = tree.size[0] - 1
        if node < 0:
            return visited
        tree.size[0] = node
        follower = _follower_to_decide(tree, tree.most[node], tree.left[node], target)
        choices = tree.left[node, follower] if follower >= 0 else 0
        for item in range(len(tree.value)):
            if choices >> item & 1:
                _push(tree, node, follower, item)
    return nodes


@subroutine
def _push(tree: Tree, parent: int, follower: int, item: int) -> None:
    child = tree.size[0]
    for one in range(len(tree.value)):
        for other in range(len(tree.value)):
            tree.most[child, one, other] = tree.most[parent, one, other]
    for each in range(len(tree.demand)):
        tree.left[child, each] = tree.left[parent, each]
    tree.left[child, follower] = 1 << item
    tree.size[0] += 1


@subroutine
def _follower_to_decide(tree: Tree, most: Floats, left: Ints, target: float) -> int:
    """Drop choices until none fails its trial. Return the follower whose choices fare worst."""
    while _settle(tree, most, left):
        bound, worst = _take_stock(tree, most, left)
        slack = bound - max(target, tree.revenue[0])
        chosen, least, dropped = -1, np.inf, False
        for follower in range(len(left) if slack > 0 else 0):
            if _unsure(tree, most, follower) > _WORTH_TRYING * worst:
                before, score = (
                    left[follower],
                    _try_choices(tree, most, left, follower, bound, slack),
                )
                if not left[follower]:
                    return -1
                dropped = dropped or left[follower] != before
                if score < least:
                    chosen, least = follower, score
        if not dropped:
            return chosen
    return -1


@subroutine
def _settle(tree: Tree, most: Floats, left: Ints) -> bool:
    """Drop the choices that no prices allow, and enforce any last one. Return whether any fit."""
    value, items, changed = tree.value, len(most), True
    while changed:
        changed = False
        for follower in range(len(left)):
            choices, last = left[follower], -1
            for item in range(items if choices & choices - 1 else 0):
                for other in range(items if choices >> item & 1 else 0):
                    if value[item, follower] - value[other, follower] + most[item, other] < -NOISE:
                        choices ^= 1 << item
                        break
            left[follower] = choices
            if choices & choices - 1 == 0:
                while choices >> last + 1:
                    last += 1
                if last < 0:
                    return False
                changed |= _enforce(tree, most, follower, last)
                if most[last, last] < -NOISE:
                    return False
    return True


@subroutine
def _enforce(tree: Tree, most: Floats, follower: int, item: int) -> bool:
    """Make `item` as good as any other for the follower. Return whether that narrowed anything."""
    value, narrowed = tree.value, False
    for other in range(len(most)):
        limit = value[item, follower] - value[other, follower]
        if limit < most[other, item] - NOISE:
            narrowed = True
            if limit + most[item, other] < -NOISE:
                most[item, item] = -1.0
                break
            for one in range(len(most)):
                leg = most[one, other] + limit
                for end in range(len(most) if one != item else 0):
                    most[one, end] = min(most[one, end], leg + most[item, end])
    return narrowed


@subroutine
def _take_stock(tree: Tree, most: Floats, left: Ints) -> tuple[float, float]:
    """Note what the highest prices earn. Return the bound, and the largest doubt."""
    value, bound, doubt, worst = tree.value, 0.0, 0.0, 0.0
    for follower in range(len(left)):
        surplus = top = 0.0
        for item in range(len(most)):
            surplus = max(surplus, value[item, follower] - most[0, item])
            top = max(top, value[item, follower] * (left[follower] >> item & 1))
        tree.surplus[follower], tree.top[follower] = surplus, top
        bound += tree.demand[follower] * max(0.0, top - surplus)
        unsure = _unsure(tree, most, follower)
        doubt, worst = doubt + unsure, max(worst, unsure)
    if bound - doubt > tree.revenue[0]:
        tree.revenue[0] = bound - doubt
        for item in range(len(most)):
            tree.prices[item] = most[0, item]
    return bound, worst


@subroutine
def _unsure(tree: Tree, most: Floats, follower: int) -> float:
    """By how much the follower's part of the bound exceeds what it pays at the highest prices."""
    surplus, paid = tree.surplus[follower], 0.0
    for item in range(len(most)):
        if tree.value[item, follower] - most[0, item] >= surplus - 100 * NOISE:
            paid = max(paid, tree.value[item, follower] - surplus)
    return float(tree.demand[follower] * max(0.0, tree.top[follower] - surplus - paid))


@subroutine
def _try_choices(
    tree: Tree, most: Floats, left: Ints, follower: int, bound: float, slack: float
) -> float:
    """Drop the choices that use up the slack. Return a guess at the work that the rest leave."""
    top, work = tree.top[follower], 0.0
    for item in range(len(most)):
        if left[follower] >> item & 1:
            tree.top[follower] = tree.value[item, follower]
            price = tree.value[item, follower] - tree.surplus[follower]
            share = 1 - (bound - _bound_with(tree, most, item, price)) / slack
            if share > 0:
                work += share**3
            else:
                left[follower] ^= 1 << item
    tree.top[follower] = top
    return work


@subroutine
def _bound_with(tree: Tree, most: Floats, item: int, price: float) -> float:
    """The bound if the item costs at most this price."""
    surplus, bound = tree.scratch, 0.0
    for follower in range(len(surplus)):
        surplus[follower] = tree.surplus[follower]
    for other in range(len(most)):
        lowered, value = price + most[item, other], tree.value[other]
        for follower in range(len(surplus) if lowered < most[0, other] else 0):
            surplus[follower] = max(surplus[follower], value[follower] - lowered)
    for follower in range(len(surplus)):
        bound += tree.demand[follower] * max(0.0, tree.top[follower] - surplus[follower])
    return bound
