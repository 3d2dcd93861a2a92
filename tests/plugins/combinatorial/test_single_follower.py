"""The proofs for one follower, against an LP for every set of items that it might buy."""

import random
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import linprog

import tiny
from soundness import programs
from stackelberg import Game, plugins, read, solve
from stackelberg_combinatorial import Knapsack, SetCover, StableSet
from stackelberg_combinatorial._exact.knapsack import proof as knapsack_proof
from stackelberg_combinatorial._exact.knapsack.whole_weights import whole_weights
from stackelberg_combinatorial._exact.value_function.leaders import ValueFunction

LEADERS = {
    Knapsack: "knapsack-exact",
    SetCover: "option-enumeration",
    StableSet: "option-enumeration",
}


@pytest.fixture
def alone(monkeypatch):
    """Leave a gap open, which the MILP would otherwise close."""
    monkeypatch.setattr(ValueFunction, "price", lambda self, run: None)


def optimum(follower):
    """Try each set, from the one that saves most, with a row for every option within it."""
    costs = {items: float(cost) for items, cost in programs.options(follower).items()}
    best = 0.0
    for items in sorted(costs, key=costs.get):
        if costs[frozenset()] - costs[items] <= best:
            break
        rivals = [rival for rival in costs if rival <= items]
        rows = [[item not in rival for item in items] for rival in rivals]
        found = linprog(-np.ones(len(items)), rows, [costs[x] - costs[items] for x in rivals])
        if found.success:
            best = max(best, -found.fun)
    return best * follower.demand


def knapsack(rng):
    unit = rng.choice([1, 1, 0.1, 2.5])
    sizes = {name: rng.randint(0, 20) for name in range(11)}
    values = {
        x: size * rng.choice([1, 1.5 if x < 6 else 1]) + rng.randint(0, 6)
        for x, size in sizes.items()
    }
    weights = {name: round(size * unit, 1) for name, size in sizes.items()}
    return Knapsack(values, weights, rng.randint(10, 80) * unit, range(6), rng.choice([1, 0.3, 7]))


def set_cover(rng):
    sets = {name: rng.sample(range(9), rng.randint(2, 4)) for name in range(8)}
    sets |= {8 + third: range(3 * third, 3 * third + 3) for third in range(3)}
    costs = {
        x: len(held) * rng.randint(0, 4) if x < 6 else rng.randint(10, 30)
        for x, held in sets.items()
    }
    return SetCover(sets, costs, range(6), rng.choice([1, 0.3, 7]))


def stable_set(rng):
    values = {name: rng.randint(0, 20) + 5 * (name < 6) for name in range(11)}
    edges = [edge for edge in combinations(values, 2) if rng.random() < 0.3]
    return StableSet(values, edges, range(6), rng.choice([1, 0.3, 7]))


@pytest.mark.parametrize("build", [knapsack, set_cover, stable_set])
def test_the_proof_finds_the_optimum_by_itself(build, alone):
    for seed in range(30):
        follower = build(random.Random(seed))
        result = solve(Game([follower]), LEADERS[type(follower)], gap=0)
        assert (result.status, result.revenue) == ("optimal", pytest.approx(optimum(follower))), (
            seed
        )


def test_the_rounds_find_it_without_the_brief_searches(alone, monkeypatch):
    monkeypatch.setattr(knapsack_proof, "_BRIEF_PAUSES", 0)
    for seed in range(30, 50):
        follower = knapsack(random.Random(seed))
        result = solve(Game([follower]), "knapsack-exact", gap=0)
        assert (result.status, result.revenue) == ("optimal", pytest.approx(optimum(follower))), (
            seed
        )


@pytest.mark.parametrize(
    ("name", "options", "leader"),
    [
        ("knapsack", {"goods": 56, "priced": 0.6}, "knapsack-exact"),
        ("set-cover", {}, "option-enumeration"),
    ],
)
def test_a_budget_ends_with_a_true_bound(name, options, leader):
    still_open = 0
    for seed in range(3):
        game = tiny.generate(name, seed, **options)
        best = solve(game, leader).revenue
        brief = solve(game, leader, options={"iterations": 1})
        assert brief.revenue <= best * (1 + 1e-4)
        assert brief.bound >= best
        still_open += brief.status != "optimal"
    assert still_open


def test_the_bound_without_rules_holds_under_them_and_is_whole_ticks(alone):
    game = tiny.generate("knapsack", 1)
    free = solve(game, "knapsack-exact", gap=0).revenue
    result = solve(game.with_rules(tick=5, min_price=10), "knapsack-exact")
    assert result.bound == pytest.approx(5 * (free // 5))
    assert 0 < result.revenue <= result.bound


def test_weights_become_the_smallest_whole_numbers():
    weights = {"a": 0.3, "b": 0.45, "heavy": 7.001, "worthless": 0.07}
    values = {"a": 1, "b": 1, "heavy": 1, "worthless": 0}
    assert whole_weights(Knapsack(values, weights, 0.7, ["a"])) == ({"a": 2, "b": 3}, 4)


def test_weights_of_many_digits_go_to_the_milp():
    follower = Knapsack({"a": 5, "b": 3}, {"a": 1 / 3, "b": 0.5}, 0.6, ["a"])
    reason = plugins.objection(plugins.leader("knapsack-exact"), Game([follower]))
    assert "too many digits" in reason
    result = solve(Game([follower]))
    assert (result.status, result.revenue) == ("optimal", pytest.approx(2))


@pytest.mark.parametrize(
    ("name", "published"),
    [
        ("kpp4-n40-r55-02", 1048.001),
        ("mcp4-n070-r14-01", 2391.667),
        ("mssp7-n120-d20-01", 1154.133),
    ],
)
def test_published_optima(public_data, name, published):
    result = solve(read(public_data / "combinatorial" / f"{name}.json"))
    assert (result.status, result.revenue) == ("optimal", pytest.approx(published, rel=2e-4))
