"""Branch-and-bound over who buys what, where each follower takes at most one of a few items.

The method is our own. Item 0 stands for buying nothing, at a price of zero. A follower with the
values v takes an item with the largest *surplus* v_i - p_i.

**A node** has the choices that each follower has left. To choose item b means, for every item a,

    p_b - p_a <= v_b - v_a.

These are difference constraints. The node holds them, and the rules on prices, in a matrix `gap`,
which the module `gaps` explains. Its row 0 has the highest prices, and those meet all the
constraints and rules at once.

**The bound.** No prices of the node leave a follower less surplus than the highest ones do. So it
pays at most its *top* value, among the choices that it has left, less that least surplus. Its
*doubt* is by how much that exceeds what it pays at the highest prices. With no doubt, those prices
are the node's best.

**Probing.** Before branching, each choice of the most doubtful followers is tried. It caps one
price and, through `gap`, the others. If the bound then falls to the target, the choice is dropped.
The follower whose remaining choices promise the least work is branched on.

With m items and n followers, one probe takes O(m n) time. Values are scaled to at most 1, so
`NOISE` serves as an absolute tolerance.
"""

from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats, Ints
from stackelberg.kernels import copy_into, kernel, subroutine
from stackelberg.tolerances import NOISE
from stackelberg_generic._few_items.gaps import (
    GapRules,
    first_gaps,
    is_empty,
    keep_relations,
    narrow,
)

NEVER = -2.0
"""The value of an item that a follower never buys. It is too low to constrain any price."""

SAME_SURPLUS = 100 * NOISE
"""Surpluses are a tie if they differ by no more than this and the tolerance of the rules."""

_WORTH_PROBING = 0.15
"""A follower is probed if its doubt is over this share of the largest. Set by trial."""


class NodeStack(NamedTuple):
    """A game, and the open nodes of a depth-first search on it."""

    value: Floats
    """By item and follower."""
    demand: Floats
    rules: GapRules

    size: Ints
    """One entry: the number of open nodes."""
    gap: Floats
    """By open node, and then as in `gaps`."""
    choices: Ints
    """By open node and follower: the items that it may still choose, with bit i for item i."""

    best_revenue: Floats
    """One entry: the best revenue known."""
    best_prices: Floats
    """The prices that earn it, if this search found them."""

    # By follower, at the current node.
    surplus: Floats
    top: Floats
    probed_surplus: Floats


def new_stack(value: Floats, demand: Floats, rules: GapRules) -> NodeStack:
    """Return an empty stack, with room for all siblings along the deepest path."""
    items, followers = value.shape
    room = items * followers + 1
    surplus, top, probed_surplus = np.zeros((3, followers))
    return NodeStack(
        value=value,
        demand=demand,
        rules=rules,
        size=np.zeros(1, np.int64),
        gap=np.zeros((room, items, items)),
        choices=np.zeros((room, followers), np.int64),
        best_revenue=np.zeros(1),
        best_prices=np.zeros(items),
        surplus=surplus,
        top=top,
        probed_surplus=probed_surplus,
    )


def restart(stack: NodeStack) -> None:
    """Make the root the only open node."""
    stack.gap[0] = first_gaps(stack.rules)
    bits = 2 ** np.arange(len(stack.value))
    stack.choices[0] = bits @ (stack.value >= 0)
    stack.size[0] = 1


@kernel
def branch(stack: NodeStack, target: float, nodes: int) -> int:
    """Visit up to this many nodes, dropping those that cannot beat `target`. Return the count."""
    for visited in range(nodes):
        node = stack.size[0] - 1
        if node < 0:
            return visited
        stack.size[0] = node
        follower = _follower_to_branch_on(stack, stack.gap[node], stack.choices[node], target)
        if follower >= 0:
            choices = stack.choices[node, follower]
            for item in range(len(stack.value)):
                if _has(choices, item):
                    _push_child(stack, node, follower, item)
    return nodes


@subroutine
def _has(choices: int, item: int) -> bool:
    return (choices >> item) & 1 != 0


@subroutine
def _has_several(choices: int) -> bool:
    return choices & (choices - 1) != 0  # This clears the lowest bit.


@subroutine
def _push_child(stack: NodeStack, parent: int, follower: int, item: int) -> None:
    """Open a child in which the follower chooses the item.

    The first child takes the parent's own slot. It differs only in this follower's choices, so its
    siblings can still be copied from there.
    """
    child = stack.size[0]
    for row in range(len(stack.value)):
        copy_into(stack.gap[parent, row], stack.gap[child, row])
    copy_into(stack.choices[parent], stack.choices[child])
    stack.choices[child, follower] = 1 << item
    stack.size[0] += 1


@subroutine
def _follower_to_branch_on(stack: NodeStack, gap: Floats, choices: Ints, target: float) -> int:
    """Drop choices until all survive probing. Return a follower, or -1 if the node is closed."""
    while _propagate(stack, gap, choices):
        bound, largest_doubt = _bound_node(stack, gap, choices)
        slack = bound - max(target, stack.best_revenue[0])
        if slack <= 0:
            break
        chosen = -1
        least_work = np.inf
        dropped = False
        for follower in range(len(choices)):
            if _doubt(stack, gap, follower) > _WORTH_PROBING * largest_doubt:
                left, work = _probe(stack, gap, follower, choices[follower], bound, slack)
                if not left:
                    return -1
                if left != choices[follower]:
                    choices[follower] = left
                    dropped = True
                if work < least_work:
                    chosen = follower
                    least_work = work
        if not dropped:
            return chosen
    return -1


@subroutine
def _propagate(stack: NodeStack, gap: Floats, choices: Ints) -> bool:
    """Drop the choices that no prices allow, and enforce any last one. Say if prices remain."""
    narrowed = True
    while narrowed:
        narrowed = keep_relations(stack.rules, gap)
        for follower in range(len(choices)):
            left = choices[follower]
            if _has_several(left):
                left = choices[follower] = _possible_choices(stack, gap, follower, left)
            if not left:
                return False
            if not _has_several(left):
                item = 0
                while not _has(left, item):
                    item += 1
                narrowed |= _enforce(stack, gap, follower, item)
            if is_empty(gap):
                return False
    return True


@subroutine
def _possible_choices(stack: NodeStack, gap: Floats, follower: int, choices: int) -> int:
    """Return the choices less those that another item beats even at its dearest."""
    value = stack.value
    for item in range(len(gap)):
        if _has(choices, item):
            for other in range(len(gap)):
                lead = value[item, follower] - value[other, follower] + gap[item, other]
                if lead < -stack.rules.tolerance:
                    choices ^= 1 << item
                    break
    return choices


@subroutine
def _enforce(stack: NodeStack, gap: Floats, follower: int, item: int) -> bool:
    """Make `item` as good as any other for the follower. Return whether that narrowed any gap."""
    narrowed = False
    for other in range(len(gap)):
        limit = stack.value[item, follower] - stack.value[other, follower]
        narrowed |= narrow(stack.rules, gap, other, item, limit)
    return narrowed


@subroutine
def _bound_node(stack: NodeStack, gap: Floats, choices: Ints) -> tuple[float, float]:
    """Return the bound and the largest doubt, and keep the highest prices if they are a record."""
    bound = 0.0
    total_doubt = 0.0
    largest_doubt = 0.0
    for follower in range(len(choices)):
        surplus = 0.0
        top = 0.0
        for item in range(len(gap)):
            value = stack.value[item, follower]
            surplus = max(surplus, value - gap[0, item])
            if _has(choices[follower], item):
                top = max(top, value)
        stack.surplus[follower] = surplus
        stack.top[follower] = top
        bound += stack.demand[follower] * max(0.0, top - surplus)
        doubt = _doubt(stack, gap, follower)
        total_doubt += doubt
        largest_doubt = max(largest_doubt, doubt)

    revenue = bound - total_doubt
    if revenue > stack.best_revenue[0]:
        stack.best_revenue[0] = revenue
        copy_into(gap[0], stack.best_prices)
    return bound, largest_doubt


@subroutine
def _doubt(stack: NodeStack, gap: Floats, follower: int) -> float:
    """Return by how much a follower's part of the bound exceeds its bill at the highest prices."""
    surplus = stack.surplus[follower]
    paid = 0.0
    for item in range(len(gap)):
        value = stack.value[item, follower]
        if value - gap[0, item] >= surplus - SAME_SURPLUS - stack.rules.tolerance:
            paid = max(paid, value - surplus)
    doubt: float = stack.demand[follower] * max(0.0, stack.top[follower] - surplus - paid)
    return doubt


@subroutine
def _probe(
    stack: NodeStack, gap: Floats, follower: int, choices: int, bound: float, slack: float
) -> tuple[int, float]:
    """Return the choices that lower the bound by less than `slack`, and a guess at their work.

    `slack` is the bound less the target. A choice caps its item's price at its value less the
    follower's least surplus. The more slack it leaves, the larger its subtree is taken to be.
    """
    top = stack.top[follower]
    work = 0.0
    for item in range(len(gap)):
        if _has(choices, item):
            value = stack.top[follower] = stack.value[item, follower]
            fall = bound - _bound_with_cap(stack, gap, item, value - stack.surplus[follower])
            slack_left = 1 - fall / slack
            if slack_left > 0:
                work += slack_left**3  # The power was set by trial.
            else:
                choices ^= 1 << item
    stack.top[follower] = top
    return choices, work


@subroutine
def _bound_with_cap(stack: NodeStack, gap: Floats, item: int, price: float) -> float:
    """Return the bound if the item costs at most this price."""
    surplus = stack.probed_surplus
    copy_into(stack.surplus, surplus)
    for other in range(len(gap)):
        lowered = price + gap[item, other]
        if lowered < gap[0, other]:
            values = stack.value[other]
            for follower in range(len(surplus)):
                surplus[follower] = max(surplus[follower], values[follower] - lowered)
    bound = 0.0
    for follower in range(len(surplus)):
        bound += stack.demand[follower] * max(0.0, stack.top[follower] - surplus[follower])
    return bound
