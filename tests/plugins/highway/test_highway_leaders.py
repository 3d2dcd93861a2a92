"""The highway leaders and the evaluator under capacities, against brute force."""

import math
import random
from itertools import product

import attrs
import numpy as np
import pytest

import rationing
from stackelberg import evaluate, plugins, solve, verify
from stackelberg_highway import _leaders, best_prices

shapes = pytest.mark.parametrize("shape", rationing.SHAPES)
RULES = {"free": {"capacities": {}}, "rationed": {}, "envy-free": {"envy_free": True}}


def ruled(shape, seed, rule):
    game = rationing.game(shape, seed).with_rules(**RULES[rule])
    return game if game.rules.capacities else game.with_rules(envy_free=False)


def assert_exact(game, leader, best=None):
    best = rationing.optimum(game) if best is None else best
    result = solve(game, leader, gap=1e-5, time_limit=30)
    assert result.status == "optimal"
    assert result.revenue == pytest.approx(best, rel=1e-5, abs=0)
    assert result.bound >= best * (1 - 1e-9)
    assert verify(game, result) == []


@shapes
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(12))
def test_the_milp_equals_brute_force(shape, rule, seed, monkeypatch):
    monkeypatch.setattr(_leaders.HighwaySearch, "price", lambda self, run: None)
    assert_exact(ruled(shape, seed, rule), "highway-milp")


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(6))
def test_the_scale_of_budgets_changes_nothing(rule, seed):
    best = rationing.optimum(ruled("either", seed, rule))
    for money in 1e-6, 1e9:
        game = ruled("either", seed, rule)
        scaled = [attrs.evolve(x, budget=x.budget * money) for x in game.followers]
        assert_exact(type(game)(scaled, game.items, game.rules), "auto", best * money)


@shapes
@pytest.mark.parametrize("rule", RULES)
def test_the_search_comes_close_under_a_true_bound(shape, rule):
    shares = []
    for seed in range(5):
        game = ruled(shape, seed, rule)
        best, result = (
            rationing.optimum(game),
            solve(game, "highway-search", options={"iterations": 3000}),
        )
        assert verify(game, result) == []
        assert result.revenue <= best * (1 + 1e-8) <= result.bound * (1 + 2e-8)
        shares.append(result.revenue / best if best else 1)
    assert np.mean(shares) > 0.97


@shapes
@pytest.mark.parametrize("seed", range(8))
def test_the_evaluator_picks_the_best_winners(shape, seed):
    game, rng = rationing.game(shape, seed, capacities=(1, 1, 2, 3)), random.Random(seed)
    for _ in range(3):
        point = [rng.choice([0, 0.5, 1, 1, 2]) for _ in game.items]
        evaluation = evaluate(game, dict(zip(game.items, point, strict=True)))
        assert evaluation.violation is None
        assert evaluation.revenue == rationing.best_at(game, np.array([point]))


@shapes
@pytest.mark.parametrize("rule", RULES)
def test_the_best_prices_for_given_winners(shape, rule):
    game = ruled(shape, 1, rule)
    ways = list(rationing.allocations(game))
    for served in random.Random(0).sample(ways, min(8, len(ways))):
        winners = {
            name: (units, [item for item, used in zip(game.items, row, strict=True) if used])
            for name, (units, row) in zip(game.ids, served, strict=True)
            if units
        }
        prices, best = best_prices(game, winners), rationing.best_for_winners(game, served)
        assert (prices is None) == (best is None)
        if prices is not None:
            paid = sum(units * prices[item] for units, items in winners.values() for item in items)
            assert paid == pytest.approx(best, abs=1e-4)


@pytest.mark.parametrize("seed", range(25))
def test_uniform_budgets_equal_brute_force(seed):
    assert_exact(
        rationing.game("path", seed, [None], budgets=[0, 2.5, 2.5, 2.5]), "uniform-budgets"
    )


@pytest.mark.parametrize("seed", range(30))
def test_budget_classes_keep_their_guarantee(seed):
    budgets = [[4, 5, 6], [1, 2, 3, 9, 17, 32]][seed % 2]
    game = rationing.game("path", seed, [None], budgets=budgets)
    result, best = solve(game, "budget-classes", gap=0), rationing.optimum(game)
    factor, own = (
        plugins.leader("budget-classes").guarantee(game),
        [x.budget for x in game.followers],
    )
    assert factor <= min(max(own) / min(own), max(1, 2 * math.log2(max(own))))
    assert result.revenue * factor >= best * (1 - 1e-9)
    assert result.bound >= best * (1 - 1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_the_capacity_program_equals_brute_force(seed):
    budgets = [range(7), [3, 6, 9]][seed % 2]
    assert_exact(rationing.game("path", seed, demands=[1], budgets=budgets), "capacity-dp")


@pytest.mark.parametrize("epsilon", [0.2, 0.9])
@pytest.mark.parametrize("seed", range(20))
def test_the_fptas_keeps_its_guarantee(seed, epsilon):
    budgets = [1, 37, 99.5, 250, 731, 1000]
    game = rationing.game("path", seed, (0, 1, 2, 2, 2), [1], budgets)
    result, best = (
        solve(game, "fptas", gap=0, options={"epsilon": epsilon}),
        rationing.optimum(game),
    )
    assert verify(game, result) == []
    assert result.revenue >= (1 - epsilon) * best
    assert result.bound >= best * (1 - 1e-9)


@pytest.mark.parametrize("shape", ["cycle", "either"])
@pytest.mark.parametrize("seed", range(20))
def test_the_cycle_program_finds_the_best_whole_prices_and_claims_no_more(shape, seed):
    game = rationing.game(shape, seed, (0, 1, 2, 2, 2, 3), [1], [1, 2, 3])
    whole = rationing.best_at(game, np.array(list(product(range(4), repeat=len(game.items)))))
    result = solve(game, "cycle-dp", gap=0)
    assert result.revenue == whole
    assert result.bound >= rationing.optimum(game) * (1 - 1e-9)
    assert verify(game, result) == []


@pytest.mark.parametrize(
    ("shape", "leader"),
    [
        ("path", "unit-path"),
        ("cycle", "unit-cycle"),
        ("either", "unit-cycle"),
        ("tree", "unit-tree"),
    ],
)
@pytest.mark.parametrize("seed", range(30))
def test_unit_capacities_equal_brute_force(shape, leader, seed):
    game = rationing.game(shape, seed, [1] * 9 + [0], budgets=[0.1, 0.7, 1, 2, 3, 5])
    assert_exact(game, leader)


@pytest.mark.parametrize("name", ["highway", "ring", "tree"])
@pytest.mark.parametrize("seed", range(4))
def test_unit_capacities_equal_the_milp_beyond_brute_force(name, seed):
    options = {"segments": 25, "customers": 60, "capacity": 1} | (
        {"either": 0.5} if name == "ring" else {}
    )
    game = plugins.configure(plugins.generator(name), options).generate(seed)
    leader = {"highway": "unit-path", "ring": "unit-cycle", "tree": "unit-tree"}[name]
    assert_exact(game, leader, solve(game, "highway-milp", gap=0).revenue)
