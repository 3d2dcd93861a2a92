import random
from itertools import combinations

import attrs
import numpy as np
import pytest

import oracle
import tiny
from stackelberg import BundleChoice, Game, Link, Network, ShortestPath, plugins, solve

LEADER = plugins.leader("single-price")


def best_single(game):
    candidates = {0.0}
    for follower in game.followers:
        for (one, cost), (other, more) in combinations(oracle.options(follower).items(), 2):
            if len(one) != len(other):
                candidates.add(max(0, (more - cost) / (len(one) - len(other))))
    points = np.outer(list(candidates), np.ones(len(game.items)))
    return (np.array(game.demands) @ oracle.payments(game, points)).max()


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(20))
def test_it_is_the_best_single_price_from_responses_alone(kind, seed):
    game = tiny.game(kind, seed)
    single = best_single(game)
    for money in 1, 1e-6, 1e9:
        result = solve(tiny.black_boxes(tiny.changed(game, money)), LEADER, gap=0)
        assert result.revenue == pytest.approx(single * money, rel=1e-7, abs=0)
        assert len(set(result.prices.values())) == 1


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(12))
def test_the_guarantee_holds_for_one_follower_for_equal_ones_and_for_any(kind, seed):
    weighted = tiny.game(kind, seed)
    equal = [attrs.evolve(follower, demand=2) for follower in weighted.followers]
    for game in weighted, Game(equal, tiny.ITEMS), Game(equal[:1], tiny.ITEMS):
        result, best = solve(game, LEADER, gap=0), oracle.optimum(game)
        assert best <= result.revenue * LEADER.guarantee(game) * (1 + 1e-7)
        assert best <= result.bound * (1 + 1e-9)


@pytest.mark.parametrize(
    ("demands", "factor"), [([7], 1.5), ([2, 2], 25 / 12), ([1, 1000], 4), ([1, 2], 1 + np.log(6))]
)
def test_the_stated_factors(demands, factor):
    game = Game(BundleChoice({"a": 1, "b": 2}, demand) for demand in demands)
    assert LEADER.guarantee(game) == pytest.approx(factor)


def test_a_price_below_every_cost_is_found():
    roads = Network([Link(1, 2, 0, True), Link(2, 3, 0, True), Link(1, 3, 1)])
    assert solve(Game([ShortestPath(roads, 1, 3)]), LEADER).prices == {"1-2": 0.5, "2-3": 0.5}


def test_one_item_is_proven_with_few_questions():
    rng, asked = random.Random(0), []
    values = sorted((rng.random() for _ in range(3000)), reverse=True)

    class Counted(tiny.BlackBox):
        def respond(self, prices):
            asked.append(1)
            return super().respond(prices)

    result = solve(Game([Counted(BundleChoice({"x": x})) for x in values], ["x"]), LEADER)
    assert result.status == "optimal"
    assert result.revenue == pytest.approx(max(x * (at + 1) for at, x in enumerate(values)))
    assert len(asked) < 20 * len(values)
