"""The branch-and-bound for paths, with no search to help it."""

import random

import pytest

import oracle
import rationing
import tiny
from stackelberg import BundleChoice, Game, plugins, solve, verify
from stackelberg_highway._exact import branching

pytestmark = pytest.mark.usefixtures("no_search")


def path(seed, segments, customers, budget, demand=lambda rng: rng.choice([0.5, 1, 1, 3])):
    rng, items = random.Random(seed), [f"s{number}" for number in range(segments)]
    routes = [items[slice(*sorted(rng.sample(range(segments + 1), 2)))] for _ in range(customers)]
    return Game([BundleChoice({tuple(x): budget(rng)}, demand(rng)) for x in routes], items)


BUDGETS = {
    "small": lambda rng: rng.randint(1, 4),
    "tens": lambda rng: 10 * rng.randint(1, 40),
    "cents": lambda rng: rng.randint(1, 999) / 100,
    "real": lambda rng: rng.expovariate(1),
}


def assert_exact(game, best):
    result = solve(game, "path-branching", gap=0)
    assert result.status == "optimal"
    assert result.revenue == pytest.approx(best, rel=1e-6, abs=0)
    assert result.bound >= best * (1 - 1e-8)
    assert verify(game, result) == []


@pytest.mark.parametrize("seed", range(15))
def test_it_equals_brute_force_on_networks(seed):
    game = rationing.game("path", seed).with_rules(capacities={})
    assert_exact(game, rationing.optimum(game))


@pytest.mark.parametrize("budgets", BUDGETS)
@pytest.mark.parametrize("seed", range(15))
def test_it_equals_brute_force_on_bundles_in_a_row(seed, budgets):
    game = path(seed, 4, 14, BUDGETS[budgets])
    assert_exact(game, oracle.optimum(game))


@pytest.mark.parametrize("budgets", BUDGETS)
@pytest.mark.parametrize("seed", range(4))
def test_it_equals_the_milp_on_larger_games(seed, budgets):
    game = path(seed, 8, 28, BUDGETS[budgets])
    assert_exact(game, solve(game, "highway-milp", gap=0).revenue)


@pytest.mark.parametrize("seed", range(20))
def test_wildly_different_sizes_never_get_a_false_bound(seed):
    game = path(seed, 4, 12, tiny.wild_size, tiny.wild_size)
    result, best = solve(game, "path-branching"), oracle.optimum(game)
    assert result.bound >= best * (1 - 1e-7)
    assert result.status == "feasible" or result.revenue >= best * (1 - 2e-4)


@pytest.mark.parametrize("seed", range(8))
def test_a_search_that_is_cut_short_has_a_true_bound(seed, monkeypatch):
    game = path(seed, 12, 70, BUDGETS["tens"])
    best = solve(game, "path-branching", gap=0).revenue
    for nodes in 1, 10, 40:
        assert solve(game, "path-branching", options={"iterations": nodes}).bound >= best - 1e-6
    for depth in 1, 3:
        monkeypatch.setattr(branching, "_MOST_STACK_ENTRIES", depth * 13**2)
        assert solve(game, "path-branching").bound >= best - 1e-6


def test_a_long_road_is_left_to_the_milp():
    game = path(0, 200, 400, BUDGETS["small"])
    assert "use highway-milp" in plugins.leader("path-branching").decline(game)
