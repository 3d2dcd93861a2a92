"""The projection onto the rules on prices, and the search among whole ticks."""

import itertools

import numpy as np
import pytest
from scipy import optimize

from stackelberg import BundleChoice, Game, Relation
from stackelberg.plugins import PriceRegion


@pytest.mark.parametrize("money", [1e-3, 1e6])
def test_the_projection_onto_a_chain_is_the_isotonic_regression(money):
    items = "abcdef"
    chain = [Relation(low, "at most", high) for low, high in itertools.pairwise(items)]
    game = Game([BundleChoice(dict.fromkeys(items, 1))])
    region = PriceRegion(game.with_rules(relations=chain))
    rng = np.random.default_rng(0)
    levels = money * rng.uniform(1, 9, len(items))
    weights = rng.uniform(1, 5, len(items))
    projected = region.project(levels, 1 / weights)
    assert region.keeps_relations(projected)
    assert projected == pytest.approx(optimize.isotonic_regression(levels, weights=weights).x, 1e-3)


@pytest.mark.parametrize("offset", [-100, 100])
def test_the_search_among_ticks_keeps_the_rules_and_finds_the_nearest_prices(offset):
    game = Game([BundleChoice(dict.fromkeys("abc", 1))]).with_rules(
        relations=[Relation("a", "equal", "b"), Relation("c", "at most", "a")],
        ending=0.99,
        max_price=20,
    )
    region = PriceRegion(game)

    def worth(levels):
        prices = region.prices(levels)
        assert region.keeps_relations(levels)
        assert region.is_on_grid(levels)
        return offset - np.sum((prices - [5, 7, 12]) ** 2)

    start = region.best_rounding(np.array([1.4, 3.7]), worth)
    top = region.climb_ticks(start, worth, np.random.default_rng(0))
    assert region.prices(top) == pytest.approx([7.99] * 3)
