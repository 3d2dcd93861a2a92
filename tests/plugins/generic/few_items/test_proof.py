"""The branch-and-bound over choices, with neither a search nor the MILP to help it."""

import random

import pytest

import oracle
import tiny
from stackelberg import BundleChoice, Game, plugins, solve


def market(seed, items, clients, value, demand=lambda rng: rng.choice([0.5, 1, 1, 3])):
    rng, names = random.Random(seed), [f"i{number}" for number in range(items)]
    liked = [rng.sample(names, rng.randint(2, items)) for _ in range(clients)]
    return Game([BundleChoice({x: value(rng) for x in own}, demand(rng)) for own in liked], names)


VALUES = {"ties": lambda rng: rng.randint(1, 4), "tenths": lambda rng: rng.randint(1, 40) / 10}


def assert_exact(game, best):
    result = solve(game, "few-items", gap=0)
    assert (result.status, result.revenue) == ("optimal", pytest.approx(best, rel=1e-6, abs=0))
    assert result.bound >= best * (1 - 1e-8)


@pytest.mark.parametrize("values", VALUES)
@pytest.mark.parametrize("seed", range(25))
def test_it_equals_brute_force(seed, values, unaided):
    game = market(seed, *[(4, 5), (3, 14)][seed % 2], VALUES[values])
    best = oracle.optimum(game)
    assert_exact(game, best)
    assert_exact(tiny.black_boxes(tiny.changed(game, 1e-6, 1e7)), best * 10)


@pytest.mark.parametrize("values", VALUES)
@pytest.mark.parametrize("seed", range(4))
def test_it_equals_the_milp_on_larger_games(seed, values, request):
    game = market(seed, 7, 14, VALUES[values])
    best = solve(game, "river-milp", gap=0).revenue
    request.getfixturevalue("unaided")
    assert_exact(game, best)
    for nodes in 1, 5, 25:
        assert solve(game, "few-items", options={"iterations": nodes}).bound >= best * (1 - 1e-8)


@pytest.mark.parametrize("seed", range(20))
def test_wildly_different_sizes_never_get_a_false_bound(seed, unaided):
    game = market(seed, 3, 8, tiny.wild_size, tiny.wild_size)
    result, best = solve(game, "few-items"), oracle.optimum(game)
    assert result.bound >= best * (1 - 1e-7)
    assert result.status == "feasible" or result.revenue >= best * (1 - 2e-4)


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(3))
def test_opaque_followers_who_take_several_items_go_to_the_milp(kind, seed):
    game = tiny.game(kind, seed)
    assert_exact(tiny.black_boxes(game), oracle.optimum(game))


def test_it_declines_what_the_milp_does_better():
    decline = plugins.leader("few-items").decline
    assert "several items" in decline(Game([BundleChoice({("a", "b"): 1})]))
    assert "under 30% of the items" in decline(Game(BundleChoice({x: 1}) for x in "abcd"))
    assert "up to 16 items" in decline(market(0, 17, 3, VALUES["ties"]))
