"""The search by responses under endings and relations."""

import random

import pytest

import tiny
from price_lists import with_random_rules
from soundness import exact
from stackelberg import BundleChoice, Game, Relation, evaluate, solve
from stackelberg_generic._responses.position import position_at
from stackelberg_generic._responses.questions import Questions
from stackelberg_generic._responses.sweeps import Sweeps


def searched(game, sweeps):
    return solve(game, "response-search", options={"iterations": sweeps})


@pytest.mark.parametrize("kind", tiny.KINDS)
def test_it_finds_the_optimum_of_tiny_games(kind):
    game = with_random_rules(tiny.game(kind, 1), f"{kind} 1")
    optimum = exact.optimum(game).objective_value
    assert searched(game, 200).objective_value == pytest.approx(optimum)


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(2))
def test_a_sweep_keeps_the_rules_and_knows_each_followers_answer(kind, seed):
    class Sweeper:
        name = "sweeper"
        honours = ("min_price", "max_price", "tick", "ending", "relations")

        def price(self, run):
            questions = Questions(run)
            sweeps = Sweeps(questions, random.Random(0), position_at(questions, questions.lowest))
            for _ in range(10):
                for _ in sweeps.sweep(heat=2.0):
                    prices, choices, revenue = sweeps.position
                    evaluation = evaluate(run.game, prices)
                    assert evaluation.violation is None
                    assert revenue <= evaluation.revenue + 1e-9  # A tie may fall against it.
                    for number, choice in enumerate(choices):
                        assert questions.rival(number, prices, choice) is None

    solve(with_random_rules(tiny.game(kind, seed), f"{kind} {seed}"), Sweeper(), gap=0)


def test_prices_that_press_on_each_other_move_together():
    # No price can move alone, and there are too many followers for an LP.
    followers = [BundleChoice({"abc"[number % 3]: 10 + number % 40}) for number in range(240)]
    ring = [Relation(one, "at most", other) for one, other in ("ab", "bc", "ca")]
    game = Game(followers).with_rules(relations=ring)
    best = max(evaluate(game, dict.fromkeys("abc", price)).revenue for price in range(50))
    assert searched(game, 20).revenue == pytest.approx(best)
