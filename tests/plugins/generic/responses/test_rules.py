"""The search by responses under endings and relations."""

import pytest

import tiny
from price_lists import with_random_rules
from soundness import exact
from stackelberg import BundleChoice, Game, Relation, evaluate, solve


def searched(game, sweeps):
    return solve(game, "response-search", options={"iterations": sweeps})


@pytest.mark.parametrize("kind", tiny.KINDS)
def test_it_finds_the_optimum_of_tiny_games(kind):
    game = with_random_rules(tiny.game(kind, 1), f"{kind} 1")
    optimum = exact.optimum(game).objective_value
    assert searched(game, 200).objective_value == pytest.approx(optimum)


def test_prices_that_press_on_each_other_move_together():
    # No price can move alone, and there are too many followers for an LP.
    followers = [BundleChoice({"abc"[number % 3]: 10 + number % 40}) for number in range(240)]
    ring = [Relation(one, "at most", other) for one, other in ("ab", "bc", "ca")]
    game = Game(followers).with_rules(relations=ring)
    best = max(evaluate(game, dict.fromkeys("abc", price)).revenue for price in range(50))
    assert searched(game, 20).revenue == pytest.approx(best)
