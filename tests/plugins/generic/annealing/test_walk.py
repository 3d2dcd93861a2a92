import itertools

import numpy as np
import pytest

import tiny
from stackelberg import evaluate
from stackelberg_generic._annealing.pool import LONG_MENU
from stackelberg_generic._annealing.relations import relations_of
from stackelberg_generic._annealing.walk import Plan, anneal
from stackelberg_generic._menus.trie import build_trie


@pytest.mark.parametrize("seed", range(3))
def test_the_kernels_revenue_on_long_menus_is_the_evaluators(seed, tabulated):
    game = tiny.generate("grid", seed, tolled=0.35)
    units, table = tabulated(game)
    assert np.diff(table.first_option).max() > 10 * LONG_MENU
    plan = Plan(table.ceiling / 4, 30, 0.05, 0.001, seed)
    found = anneal(table, relations_of(units), build_trie(table, LONG_MENU), plan)
    earned = evaluate(game, units.price_list(found.prices)).revenue
    assert found.revenue * units.revenue == pytest.approx(earned, rel=1e-9)


def test_a_round_that_is_short_of_time_still_cools(tabulated):
    units, table = tabulated(tiny.generate("market", clients=200, items=30, valuations=5))
    trie = build_trie(table, LONG_MENU)
    relations = relations_of(units)
    endless = Plan(table.ceiling / 4, 10**9, hot=2.0, cold=0.01, seed=0)
    hurried = anneal(table, relations, trie, endless, time_shares=np.arange(0, 1, 0.04).tolist())
    cut_off = anneal(table, relations, trie, endless, time_shares=itertools.repeat(0.0, 25))
    assert hurried.revenue > 1.02 * cut_off.revenue
