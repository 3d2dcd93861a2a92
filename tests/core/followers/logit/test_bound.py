import math
import random

import numpy as np
import pytest
from scipy.special import lambertw, softmax

from logit_formula import ITEMS, segments
from stackelberg import Game, LogitChoice, LogitPanel, solve

FREE = dict.fromkeys(ITEMS, 0.0)
UNLIMITED = dict.fromkeys(ITEMS, math.inf)


def best_on_grid(followers, lowest, highest, points):
    """Return the best revenue on a grid of prices for the items of `lowest`."""
    axes = [np.linspace(lowest[item], min(highest[item], 30), points) for item in lowest]
    grid = dict(zip(lowest, np.meshgrid(*axes), strict=True))
    zero = np.zeros([points] * len(axes))
    revenue = zero
    for follower in followers:
        offers = [((), 0.0), *follower.values]
        prices = np.array([sum((grid[item] for item in items), zero) for items, _ in offers])
        surpluses = np.array([value + zero for _, value in offers]) - prices
        shares = softmax(surpluses / follower.scale, axis=0)
        revenue = revenue + follower.demand * (shares * prices).sum(axis=0)
    return revenue.max()


def limits(rng, items):
    lowest = {item: rng.choice([0, rng.uniform(0, 10)]) for item in items}
    widths = [math.inf, 0, rng.uniform(0, 3), rng.uniform(0, 10)]
    return lowest, {item: price + rng.choice(widths) for item, price in lowest.items()}


@pytest.mark.parametrize("scales", [[1e-8], [0.05, 0.5], [3.0], [1e3]], ids=str)
def test_no_prices_on_a_grid_beat_the_bound_of_a_mixture(scales):
    for seed in range(12):
        followers = segments(seed, scales, count=1 + seed % 3)
        lowest, highest = limits(random.Random(seed), ITEMS)
        bound = LogitChoice.pool(followers).most_paid(lowest, highest)
        assert best_on_grid(followers, lowest, highest, 20) <= bound
        each = [x.demand * x.most_paid(lowest, highest) for x in followers]
        assert bound == pytest.approx(sum(each))


def test_the_bound_of_one_segment_of_single_items_is_reached_under_limits():
    for seed in range(20):
        rng = random.Random(seed)
        values = {"a": rng.uniform(-2, 12), "b": rng.uniform(-2, 12), (): rng.uniform(-5, 5)}
        follower = LogitChoice(values, rng.uniform(1, 2))
        lowest, highest = limits(rng, "ab")
        best = best_on_grid([follower], lowest, highest, 200)
        assert best <= follower.most_paid(lowest, highest) <= best * 1.002


@pytest.mark.parametrize("scale", [1e-30, 1e-9, 1e-4])
def test_with_a_tiny_scale_the_bound_is_what_a_sure_buyer_pays(scale):
    follower = LogitChoice({"a": 10, "b": 7, (): 1}, scale)
    assert follower.most_paid(FREE, UNLIMITED) == pytest.approx(9, rel=1e-3)
    # At its cap, "a" leaves a surplus of 8, so the buyer cannot be moved on to "b".
    assert follower.most_paid(FREE, UNLIMITED | {"a": 2}) == pytest.approx(2, rel=1e-3)
    assert follower.most_paid(FREE | {"a": 20}, UNLIMITED) == pytest.approx(6, rel=1e-3)
    assert follower.most_paid(FREE, FREE) == 0


def test_a_panel_has_the_bound_of_its_respondents():
    panel = LogitPanel([[3, 9], [None, 4], [None, None]], ["a", "b"], [1, 2, 1], weights=[2, 5, 1])
    followers = [LogitChoice({"a": 3, "b": 9}, 1, 2), LogitChoice({"b": 4}, 2, 5)]
    highest = UNLIMITED | {"b": 5}
    expected = LogitChoice.pool(followers).most_paid(FREE, highest)
    assert panel.demand * panel.most_paid(FREE, highest) == pytest.approx(expected)


@pytest.mark.parametrize("scale", [0.1, 2.0, 500.0])
@pytest.mark.parametrize("as_panel", [False, True])
def test_one_segment_is_solved_with_the_equal_markups_of_the_closed_form(scale, as_panel):
    values = {"a": 12.0, "b": 15.0, "c": 9.0}
    costs = {"a": 2.0, "b": 5.0, "c": 0.0}
    follower = LogitChoice(values, scale, demand=100)
    if as_panel:
        follower = LogitPanel([list(values.values())], values, scale, weights=[100])
    odds = sum(math.exp((values[item] - costs[item]) / scale - 1) for item in values)
    profit = scale * lambertw(odds).real

    result = solve(Game([follower]).with_rules(unit_cost=costs), gap=1e-6, time_limit=30)
    assert result.status == "optimal"
    assert result.profit == pytest.approx(100 * profit, rel=1e-6)
    assert result.bound == pytest.approx(100 * profit, rel=1e-6)
    for item in "ab":  # With the smallest scale, too few buy the third for its price to matter.
        assert result.prices[item] - costs[item] == pytest.approx(profit + scale, rel=1e-2)
