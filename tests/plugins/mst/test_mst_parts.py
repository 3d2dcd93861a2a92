"""The parts of the exact solver and of the search, each alone."""

import random

import numpy as np
import pytest

import spanning
from stackelberg_mst import _blocks
from stackelberg_mst._branching import branch, new_branches
from stackelberg_mst._forest import new_tree, revenue_of, span
from stackelberg_mst._graph import in_a_row, parts_of, whole
from stackelberg_mst._window import window_on


def instance(game):
    return whole(game.followers[0].network)


def branched(graph):
    state = new_branches(graph)
    branch(graph, state, 10**9)
    return state.best_revenue[0]


def larger(seed):
    return spanning.game(seed, nodes=(6, 14), priced=(8, 22), costs=(2, 7))


@pytest.fixture(params=[25, 4, 0], ids=["table", "both", "list"])
def storage(request, monkeypatch):
    monkeypatch.setattr(_blocks, "_MOST_IN_A_TABLE", request.param)


def assert_blocks_earn(row, best):
    if not row.blues:
        assert best == 0
        return
    exact = _blocks.solve_blocks(row, 62, lambda: False)
    assert exact.bound == pytest.approx(best)
    assert revenue_of(row, exact.forest) == pytest.approx(best)
    for atoms in range(1, row.nodes):
        assert _blocks.solve_blocks(row, atoms, lambda: False).bound >= best * (1 - 1e-9)


@pytest.mark.parametrize("first", range(0, 80, 20))
def test_blocks_equal_brute_force(first, storage):
    for game in map(spanning.game, range(first, first + 20)):
        best = spanning.optimum(game) / game.demands[0]
        assert_blocks_earn(in_a_row(instance(game)).graph, best)


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_blocks_equal_branch_and_bound_on_the_unreduced_graph(first, storage):
    for game in map(larger, range(first, first + 50)):
        assert_blocks_earn(in_a_row(instance(game)).graph, branched(instance(game).graph))


@pytest.mark.parametrize("seed", range(30))
def test_parts_add_up_to_the_whole(seed):
    game = instance(spanning.game(seed, (15, 30), (6, 14), (2, 6), own_costs=seed % 2))
    assert sum(branched(part.graph) for part in parts_of(game)) == pytest.approx(
        branched(game.graph)
    )


@pytest.mark.parametrize("seed", range(30))
def test_a_window_sees_revenue_change_as_the_whole_game_does(seed):
    rng = random.Random(seed)
    graph = in_a_row(instance(spanning.game(seed, (20, 30), (30, 40), (3, 7), seed % 2))).graph
    free = np.array(rng.sample(range(graph.blues), 6))
    chosen = np.array([rng.random() < 0.3 for _ in range(graph.blues)])
    chosen[free], tree = False, new_tree(graph)
    span(graph, chosen, tree)
    chosen &= tree.inside[: graph.blues]
    fixed = span(graph, chosen, tree)
    window, compared = window_on(graph, tree, free), 0
    for mask in range(64):
        chosen[free] = picked = mask >> np.arange(6) & 1 == 1
        revenue = span(graph, chosen, tree)
        if (tree.inside[: graph.blues] == chosen).all():
            assert fixed + revenue_of(window, picked) == pytest.approx(revenue)
            compared += 1
    assert compared
