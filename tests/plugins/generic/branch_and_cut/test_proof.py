"""The branch-and-cut, with neither a search nor the MILP to help it."""

import random

import pytest

import oracle
import tiny
from stackelberg import BundleChoice, Game, plugins, solve
from stackelberg_generic._branch_and_cut import lp, nodes


def grid(seed, trips=10):
    settings = {"trips": trips, "rows": 4, "columns": 6, "tolled": 0.3}
    return plugins.configure(plugins.generator("grid"), settings).generate(seed)


def bundles(seed, items, clients, value, demand=lambda rng: rng.choice([0.5, 1, 1, 3])):
    rng, names = random.Random(seed), [f"i{number}" for number in range(items)]

    def client():
        wanted = {tuple(sorted(rng.sample(names, rng.randint(1, 3)))) for _ in range(3)}
        return BundleChoice({bundle: value(rng) for bundle in sorted(wanted)}, demand(rng))

    return Game([client() for _ in range(clients)], names)


def assert_exact(game, best):
    result = solve(game, "branch-and-cut", gap=0)
    assert (result.status, result.revenue) == ("optimal", pytest.approx(best, rel=1e-6, abs=0))
    assert result.bound >= best * (1 - 1e-9)


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(25))
def test_it_equals_brute_force(kind, seed, unaided):
    game = tiny.game(kind, seed)
    best = oracle.optimum(game)
    assert_exact(game, best)
    assert_exact(tiny.black_boxes(tiny.changed(game, 1e-6, 1e7)), best * 10)


@pytest.mark.parametrize("seed", range(15))
def test_it_equals_brute_force_amid_ties(seed, unaided):
    game = bundles(seed, 4, 5, lambda rng: rng.randint(1, 4))
    assert_exact(game, oracle.optimum(game))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("make", [grid, lambda x: bundles(x, 6, 12, lambda rng: rng.randint(1, 9))])
def test_it_equals_the_milp_on_larger_games_however_it_is_hindered(
    make, seed, request, monkeypatch
):
    game = make(seed)
    best = solve(game, "milp", gap=0).revenue
    request.getfixturevalue("unaided")
    assert_exact(game, best)
    for budget in 1, 5, 25:
        cut_short = solve(game, "branch-and-cut", options={"iterations": budget})
        assert cut_short.bound >= best * (1 - 1e-9)
    monkeypatch.setattr(nodes, "_PIVOTS_PER_CALL", 3)
    assert_exact(game, best)
    monkeypatch.setattr(nodes, "_MOST_CALLS", 2)
    monkeypatch.setattr(lp, "_ROWS_PER_FOLLOWER", 2)
    hindered = solve(game, "branch-and-cut", options={"iterations": 200})
    assert hindered.bound >= best * (1 - 1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_wildly_different_sizes_never_get_a_false_bound(seed, unaided):
    game = bundles(seed, 3, 5, tiny.wild_size, tiny.wild_size)
    result, best = solve(game, "branch-and-cut"), oracle.optimum(game)
    assert result.bound >= best * (1 - 1e-8)
    assert result.status == "feasible" or result.revenue >= best * (1 - 2e-4)


@pytest.mark.parametrize("seed", range(3))
def test_the_milp_takes_over_where_a_menu_is_too_long(seed):
    game = tiny.game("trips", seed)
    result = solve(game, "branch-and-cut", options={"menu_cap": 1})
    assert result.status == "optimal"
    assert result.revenue == pytest.approx(oracle.optimum(game), rel=1e-4)
