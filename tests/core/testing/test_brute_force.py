"""The brute force of the conformance checks agrees with the tests' own."""

import random

import pytest

import oracle
import rationing
import tiny
from soundness import exact, games
from stackelberg import InputError, testing


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(6))
def test_the_kits_brute_force_equals_the_oracle(kind, seed):
    game = tiny.game(kind, seed)
    opaque = tiny.black_boxes(tiny.changed(game, 1e-6, rng=random.Random(0)))
    assert testing.optimum(opaque) == pytest.approx(1e-6 * oracle.optimum(game), rel=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_the_kits_brute_force_keeps_the_rules(seed):
    market = tiny.market(seed, serve_all=True)
    assert testing.optimum(market) == pytest.approx(oracle.optimum(market))
    for envy_free in False, True:
        game = rationing.game(["path", "either"][seed % 2], seed).with_rules(envy_free=envy_free)
        assert testing.optimum(game) == pytest.approx(rationing.optimum(game), rel=1e-5)


@pytest.mark.parametrize("seed", range(40))
def test_the_kits_brute_force_equals_the_exact_solver_under_business_rules(seed):
    case = games.business_case(seed)
    if case.twist != "none" or case.style == "near":
        return  # It is good for about six digits.
    expected = exact.optimum(case.game)
    if expected.status == "bounded":
        best = pytest.approx(expected.objective_value, rel=1e-5, abs=1e-6 * case.scale)
        assert testing.optimum(case.game) == best
    else:
        with pytest.raises(InputError):
            testing.optimum(case.game)


def test_the_kits_brute_force_refuses_a_large_game():
    with pytest.raises(InputError, match="at most 8 items"):
        testing.optimum(testing.sample_games()["large market"])
