"""Trips, a tree, bundles and a follower of one's own, all over the same items."""

import random
from itertools import combinations

import pytest

import oracle
import tiny
from stackelberg import Bundle, BundleChoice, Game, Option, solve, testing, verify


class Stocker:
    """Needs two units. It can get each elsewhere, or one from each of our items."""

    def __init__(self, rng):
        self.elsewhere, self.demand = rng.randint(3, 9), rng.randint(1, 3)
        self.fetch = {item: rng.randint(0, 4) for item in rng.sample(tiny.ITEMS, 3)}
        baskets = [x for size in (1, 2) for x in combinations(self.fetch, size)]
        savings = [sum(self.elsewhere - self.fetch[item] for item in x) for x in baskets]
        pairs = zip(baskets, savings, strict=True)
        self.hidden = BundleChoice([Bundle(x, saving) for x, saving in pairs if saving > 0])

    def respond(self, prices):
        total = {item: cost + prices[item] for item, cost in self.fetch.items()}
        ours = tuple(x for x in sorted(total, key=total.get)[:2] if total[x] <= self.elsewhere)
        return Option(sum(map(self.fetch.get, ours)) + (2 - len(ours)) * self.elsewhere, ours)


@pytest.mark.parametrize("seed", range(15))
def test_four_kinds_of_follower_equal_brute_force(seed):
    game = Game([*tiny.game("mixed", seed).followers, Stocker(random.Random(seed))], tiny.ITEMS)
    best = pytest.approx(oracle.optimum(game), rel=1e-6)
    for leader in "auto", "milp":
        result = solve(game, leader, gap=0)
        assert (result.status, result.revenue, verify(game, result)) == ("optimal", best, [])
    assert solve(game, "search", gap=0, options={"iterations": 1000}).revenue == best
    assert testing.optimum(game) == best
