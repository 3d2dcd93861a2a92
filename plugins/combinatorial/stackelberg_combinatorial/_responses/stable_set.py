"""Find stable sets of large value, by branch-and-bound with a weighted clique cover.

This is the usual bound by weighted colouring for cliques of the complement graph. A stable set has
at most one vertex of any clique. So split the candidates' values over cliques, each of which takes
the same amount from all of its vertices: the amounts add up to a bound. The cliques are built
greedily on bitsets. The vertices that are used up before the sum reaches the value that is still
needed cannot supply that value alone, so the search branches only on the rest.

It yields every maximal stable set above the cutoff. The time is exponential at worst.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats, Ints
from stackelberg.kernels import kernel, subroutine
from stackelberg_combinatorial._responses.bitsets import Bits, bit_of, lowest_bit, words_for
from stackelberg_combinatorial._responses.tree_search import (
    EXHAUSTED,
    FOUND,
    NODES_PER_PAUSE,
    PAUSED,
    Tree,
    TreeSolver,
)


class StableSetSolver(TreeSolver):
    """Solves the stable-set problem of one graph. A vertex's cost is its value, negated."""

    def __init__(self, edges: Sequence[tuple[int, int]]) -> None:
        self._edges = np.array(edges, np.int64).reshape(-1, 2)

    def tree(self, costs: Floats) -> Tree:
        """Begin a search at these costs."""
        return _StableSetTree(self._edges, -costs)


class _State(NamedTuple):
    """The graph in the search's own order, and the path from the root. Level 0 is the root."""

    values: Floats
    neighbours: Bits
    depth: Ints
    """One entry: the present level, or -1 at the end."""
    value: Floats
    """By level: the value of the vertices that are taken."""
    taken: Ints
    """By level: the vertex that leads to the next level."""
    candidates: Bits
    """By level: the vertices that may still be added."""
    branches: Ints
    """By level: the vertices to branch on, last first."""
    bounds: Floats
    """For each of those, the most that it and the candidates before it can add."""
    branches_left: Ints
    """By level: how many of those remain, or -1 if the level has just been entered."""
    residual: Floats
    """Scratch: the part of each vertex's value that no clique has taken yet."""
    clique: Ints
    """Scratch: the members of a clique."""
    scratch: Bits
    """Scratch: the vertices that are not used up, and those that may join the clique."""


class _StableSetTree(Tree):
    def __init__(self, edges: Ints, values: Floats) -> None:
        self._order, neighbours = _ordered_graph(edges, values)
        size = len(self._order)
        words = words_for(size)
        self._state = _State(
            values=values[self._order],
            neighbours=neighbours[:size],
            depth=np.zeros(1, np.int64),
            value=np.zeros(size + 1),
            taken=np.zeros(size + 1, np.int64),
            candidates=np.zeros((size + 1, words), np.uint64),
            branches=np.empty((size + 1, size), np.int64),
            bounds=np.empty((size + 1, size)),
            branches_left=np.full(size + 1, -1),
            residual=np.empty(size),
            clique=np.empty(size, np.int64),
            scratch=np.empty((2, words), np.uint64),
        )
        self._state.candidates[0] = neighbours[size]

    def advance(self, cutoff: float) -> int:
        return _advance(self._state, -cutoff)

    def solution(self) -> tuple[float, Ints]:
        state = self._state
        size = state.depth[0] + 1  # The search has already stepped back from the leaf.
        return -float(state.value[size]), self._order[state.taken[:size]]


@kernel
def _ordered_graph(edges: Ints, values: Floats) -> tuple[Ints, Bits]:
    """Order the vertices of positive value, and return their neighbours in that numbering.

    The vertex with the highest score goes last, where it is branched on first, and so on for the
    graph without it. The score is the value that it rules out, times the root of its own, which
    did best in trials. A last row of the matrix has all vertices.
    """
    count = len(values)
    adjacent = np.zeros((count, count), np.bool_)
    pressure = np.zeros(count)
    for edge in range(len(edges)):
        one = edges[edge, 0]
        other = edges[edge, 1]
        if values[one] > 0 and values[other] > 0 and not adjacent[one, other]:
            adjacent[one, other] = adjacent[other, one] = True
            pressure[one] += values[other]
            pressure[other] += values[one]
    waiting = values > 0
    size = waiting.sum()
    order = np.empty(size, np.int64)
    for place in range(size - 1, -1, -1):
        last = -1
        most = -np.inf
        for vertex in range(count):
            score = pressure[vertex] * np.sqrt(max(0.0, values[vertex]))
            if waiting[vertex] and score > most:
                last = vertex
                most = score
        order[place] = last
        waiting[last] = False
        for vertex in range(count):
            if adjacent[last, vertex]:
                pressure[vertex] -= values[last]

    neighbours = np.zeros((size + 1, words_for(size)), np.uint64)
    for one in range(size):
        neighbours[size, one >> 6] |= bit_of(one)
        for other in range(size):
            if adjacent[order[one], order[other]]:
                neighbours[one, other >> 6] |= bit_of(other)
    return order, neighbours


@kernel
def _advance(state: _State, least_value: float) -> int:
    """Search on for a stable set that is worth more than `least_value`."""
    words = state.candidates.shape[1]
    for _ in range(NODES_PER_PAUSE):
        level = state.depth[0]
        if level < 0:
            return EXHAUSTED
        needed = least_value - state.value[level]
        if state.branches_left[level] < 0:
            _cover_by_cliques(state, level, needed)
            if state.branches_left[level] == 0 and needed < 0:  # No candidate is left.
                state.depth[0] = level - 1
                return FOUND

        branch = state.branches_left[level] - 1
        if branch < 0 or state.bounds[level, branch] <= needed:
            state.depth[0] = level - 1
            continue
        vertex = state.branches[level, branch]
        state.branches_left[level] = branch
        state.taken[level] = vertex
        state.candidates[level, vertex >> 6] &= ~bit_of(vertex)
        for word in range(words):
            compatible = ~state.neighbours[vertex, word]
            state.candidates[level + 1, word] = state.candidates[level, word] & compatible
        state.value[level + 1] = state.value[level] + state.values[vertex]
        state.branches_left[level + 1] = -1
        state.depth[0] = level + 1
    return PAUSED


@subroutine
def _cover_by_cliques(state: _State, level: int, needed: float) -> None:
    """Cover a level's candidates, and list those that are used up above `needed` as branches."""
    words = state.candidates.shape[1]
    residual = state.residual
    uncovered = state.scratch[0]
    for word in range(words):
        bits = state.candidates[level, word]
        uncovered[word] = bits
        while bits:
            vertex = 64 * word + lowest_bit(bits)
            residual[vertex] = state.values[vertex]
            bits &= bits - np.uint64(1)

    bound = 0.0
    branches = 0
    while True:
        size = _greedy_clique(state)
        if size == 0:
            break
        amount = np.inf
        for member in range(size):
            amount = min(amount, residual[state.clique[member]])
        bound += amount
        for member in range(size):
            vertex = state.clique[member]
            residual[vertex] -= amount
            if residual[vertex] <= 0:
                uncovered[vertex >> 6] &= ~bit_of(vertex)
                if bound > needed:
                    state.branches[level, branches] = vertex
                    state.bounds[level, branches] = bound
                    branches += 1
    state.branches_left[level] = branches


@subroutine
def _greedy_clique(state: _State) -> int:
    """Fill `state.clique` from the uncovered vertices in order, and return its size."""
    words = state.candidates.shape[1]
    joinable = state.scratch[1]
    for word in range(words):
        joinable[word] = state.scratch[0, word]
    size = 0
    for word in range(words):
        while joinable[word]:
            vertex = 64 * word + lowest_bit(joinable[word])
            state.clique[size] = vertex
            size += 1
            for later in range(word, words):
                joinable[later] &= state.neighbours[vertex, later]
    return size
