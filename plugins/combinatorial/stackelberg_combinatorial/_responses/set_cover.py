"""Find cheap set covers, by branch-and-bound on bitsets with a dual bound.

Each node takes the uncovered element that the fewest sets can cover, and tries each of those sets
in turn, ruling it out for the later branches.

The bound is a feasible solution of the dual LP. Spread each set's cost evenly over the uncovered
elements in it, and charge each element the least of its shares. No cover costs less than the sum of
those charges. A set is ruled out if its reduced cost would take that sum to the cutoff.

It yields every minimal cover below the cutoff. The time is exponential at worst.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.kernels import copy_into, kernel, subroutine
from stackelberg_combinatorial._responses.bitsets import (
    ONE,
    Bits,
    bit_of,
    bit_rows,
    count_common,
    lowest_bit,
)
from stackelberg_combinatorial._responses.tree_search import (
    EXHAUSTED,
    FOUND,
    NODES_PER_PAUSE,
    PAUSED,
    Tree,
    TreeSolver,
)


class SetCoverSolver(TreeSolver):
    """Solves the covering problem of one family of sets, whose elements are numbered from 0."""

    def __init__(self, sets: int, holders: Sequence[Sequence[int]]) -> None:
        members: list[list[int]] = [[] for _ in range(sets)]
        for element, own_holders in enumerate(holders):
            for index in own_holders:
                members[index].append(element)
        self._members = bit_rows(members, len(holders))
        self._holders = bit_rows(holders, sets)
        self._everything = bit_rows([range(len(holders))], len(holders))

    def tree(self, costs: Floats) -> Tree:
        """Begin a search at these costs."""
        return _SetCoverTree(self._members, self._holders, self._everything, costs)


class _State(NamedTuple):
    """The problem, and the path from the root. Level 0 is the root."""

    costs: Floats
    members: Bits
    """By set: its elements."""
    holders: Bits
    """By element: the sets that hold it."""
    depth: Ints
    """One entry: the present level, or -1 at the end."""
    cost: Floats
    """By level: the cost of the sets that are taken."""
    taken: Ints
    """By level: the set that leads to the next level."""
    uncovered: Bits
    """By level: the elements still to cover."""
    allowed: Bits
    """By level: the sets that may still be taken."""
    branches: Bits
    """By level: the sets still to branch on."""
    entered: Flags
    """By level: whether it has just been entered, and has no branches yet."""
    share: Floats
    """By level and set: its cost for each uncovered element."""
    charge: Floats
    """Scratch: what each element is charged."""


class _SetCoverTree(Tree):
    def __init__(self, members: Bits, holders: Bits, everything: Bits, costs: Floats) -> None:
        sets = len(members)
        levels = min(sets, len(holders)) + 1
        self._state = _State(
            costs=costs,
            members=members,
            holders=holders,
            depth=np.zeros(1, np.int64),
            cost=np.zeros(levels),
            taken=np.zeros(levels, np.int64),
            uncovered=everything.repeat(levels, axis=0),
            allowed=bit_rows([np.flatnonzero(costs < np.inf)], sets).repeat(levels, axis=0),
            branches=np.zeros((levels, holders.shape[1]), np.uint64),
            entered=np.ones(levels, np.bool_),
            share=np.empty((levels, sets)),
            charge=np.empty(len(holders)),
        )

    def advance(self, cutoff: float) -> int:
        return _advance(self._state, cutoff)

    def solution(self) -> tuple[float, Ints]:
        state = self._state
        size = state.depth[0] + 1  # The search has already stepped back from the leaf.
        return float(state.cost[size]), state.taken[:size].copy()


@kernel
def _advance(state: _State, cutoff: float) -> int:
    """Search on for a cover that costs less than `cutoff`."""
    for _ in range(NODES_PER_PAUSE):
        level = state.depth[0]
        if level < 0:
            return EXHAUSTED
        budget = cutoff - state.cost[level]
        if state.entered[level]:
            state.entered[level] = False
            if count_common(state.uncovered[level], state.uncovered[level]) == 0:
                state.depth[0] = level - 1
                if budget > 0:
                    return FOUND
                continue
            if not _find_branches(state, level, budget):
                state.depth[0] = level - 1
                continue

        chosen = _least_share(state.branches[level], state.share[level])
        if chosen < 0:
            state.depth[0] = level - 1
            continue
        state.branches[level, chosen >> 6] &= ~bit_of(chosen)
        state.allowed[level, chosen >> 6] &= ~bit_of(chosen)
        state.taken[level] = chosen
        copy_into(state.allowed[level], state.allowed[level + 1])
        for word in range(state.uncovered.shape[1]):
            outside = ~state.members[chosen, word]
            state.uncovered[level + 1, word] = state.uncovered[level, word] & outside
        state.cost[level + 1] = state.cost[level] + state.costs[chosen]
        state.entered[level + 1] = True
        state.depth[0] = level + 1
    return PAUSED


@subroutine
def _least_share(sets: Bits, share: Floats) -> int:
    """Return the one of these sets with the least share, or -1 if there is none."""
    best = -1
    least = np.inf
    for word in range(len(sets)):
        bits = sets[word]
        while bits:
            index = 64 * word + lowest_bit(bits)
            bits &= bits - ONE
            if share[index] < least:
                least = share[index]
                best = index
    return best


@subroutine
def _find_branches(state: _State, level: int, budget: float) -> bool:
    """Bound a node and choose its branches. Return false if it has no cover within the budget."""
    least_share = _spread_costs(state, level, budget)
    bound = _charge_elements(state, level, least_share, budget)
    if bound >= budget:
        return False
    _rule_out_sets(state, level, budget - bound)
    rarest = _rarest_element(state, level)
    for word in range(state.allowed.shape[1]):
        state.branches[level, word] = state.allowed[level, word] & state.holders[rarest, word]
    return True


@subroutine
def _spread_costs(state: _State, level: int, budget: float) -> float:
    """Work out each set's share, and return the least. Rule out sets that are of no use."""
    allowed = state.allowed[level]
    least = np.inf
    for word in range(len(allowed)):
        bits = allowed[word]
        while bits:
            index = 64 * word + lowest_bit(bits)
            bits &= bits - ONE
            covered = count_common(state.uncovered[level], state.members[index])
            if covered == 0 or state.costs[index] >= budget:
                allowed[word] &= ~bit_of(index)
            else:
                state.share[level, index] = state.costs[index] / covered
                least = min(least, state.share[level, index])
    return least


@subroutine
def _charge_elements(state: _State, level: int, least_share: float, budget: float) -> float:
    """Charge each uncovered element, and return the sum. Give up once it must reach the budget."""
    uncovered = state.uncovered[level]
    allowed = state.allowed[level]
    uncharged = count_common(uncovered, uncovered)
    total = 0.0
    for word in range(len(uncovered)):
        bits = uncovered[word]
        while bits:
            if total + least_share * uncharged >= budget:
                return np.inf
            element = 64 * word + lowest_bit(bits)
            bits &= bits - ONE
            charge = np.inf
            for part in range(len(allowed)):
                sets = allowed[part] & state.holders[element, part]
                while sets:
                    charge = min(charge, state.share[level, 64 * part + lowest_bit(sets)])
                    sets &= sets - ONE
            state.charge[element] = charge
            total += charge
            uncharged -= 1
    return total


@subroutine
def _rule_out_sets(state: _State, level: int, spare: float) -> None:
    """Rule out each set whose cost exceeds its elements' charges by `spare` or more."""
    uncovered = state.uncovered[level]
    allowed = state.allowed[level]
    for word in range(len(allowed)):
        bits = allowed[word]
        while bits:
            index = 64 * word + lowest_bit(bits)
            bits &= bits - ONE
            reduced_cost = state.costs[index]
            for part in range(len(uncovered)):
                elements = uncovered[part] & state.members[index, part]
                while elements:
                    reduced_cost -= state.charge[64 * part + lowest_bit(elements)]
                    elements &= elements - ONE
            if reduced_cost >= spare:
                allowed[word] &= ~bit_of(index)


@subroutine
def _rarest_element(state: _State, level: int) -> int:
    """Return the uncovered element that the fewest allowed sets hold."""
    uncovered = state.uncovered[level]
    rarest = -1
    fewest = len(state.costs) + 1
    for word in range(len(uncovered)):
        bits = uncovered[word]
        while bits:
            element = 64 * word + lowest_bit(bits)
            bits &= bits - ONE
            holders = count_common(state.allowed[level], state.holders[element])
            if holders < fewest:
                fewest = holders
                rarest = element
    return rarest
