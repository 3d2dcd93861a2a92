import math
import pickle
import random
import tracemalloc

import numpy as np
import pytest

from logit_formula import ITEMS, assert_same, basket, segments, total_basket
from stackelberg import Bundle, Game, InputError, LogitChoice, evaluate, plugins

SCALES = [[1e-8], [0.01], [0.1], [2.0], [1e6], [1e-8, 0.3, 5.0]]


@pytest.mark.parametrize("scales", SCALES, ids=str)
def test_one_many_and_a_pool_buy_what_the_formula_says(scales):
    for seed in range(15):
        rng = random.Random(seed)
        prices = {item: rng.choice([0, 500, math.inf, *rng.sample(range(12), 4)]) for item in ITEMS}
        followers = segments(seed, scales)
        for follower, bought in zip(followers, LogitChoice.buy_all(followers, prices), strict=True):
            expected = basket(follower.values, follower.scale, prices)
            assert_same(bought, expected)
            assert_same(follower.buy(prices), expected)
        assert_same(LogitChoice.pool(followers).buy(prices), total_basket(followers, prices))


def test_large_values_keep_their_small_differences():
    follower = LogitChoice({"a": 1e9, "b": 1e9 + 1}, scale=1)
    prices = {"a": 1e9 - 2, "b": 1e9}
    for buyer in follower, LogitChoice.pool([follower]):
        assert_same(buyer.buy(prices), basket(follower.values, 1, prices))


def test_one_who_hardly_ever_buys_keeps_its_surplus():
    follower = LogitChoice({"a": -100}, scale=2)
    for buyer in follower, LogitChoice.pool([follower]):
        assert buyer.buy({"a": 0}).cost == pytest.approx(-2 * math.exp(-50), rel=1e-9, abs=0)


@pytest.mark.parametrize("scales", [[1.0], [0.5, 1.0]], ids=str)
def test_a_sparse_table_with_rows_of_any_length_stays_sparse(scales):
    rng = random.Random(0)
    prices = {str(item): rng.uniform(0, 9) for item in range(1000)}
    items = list(prices)
    followers = []
    for length in [1000, 40, 0, *[3] * 500]:
        values = {item: rng.uniform(0, 9) for item in rng.sample(items, length)}
        followers.append(LogitChoice(values, rng.choice(scales)))
    expected = dict.fromkeys(prices, 0.0)
    for follower, bought in zip(followers, LogitChoice.buy_all(followers, prices), strict=True):
        own_prices = {item: prices[item] for item in follower.items}
        assert_same(bought, basket(follower.values, follower.scale, own_prices))
        for item, units in bought.quantities.items():
            expected[item] += units
    assert LogitChoice.pool(followers).buy(prices).quantities == pytest.approx(expected)

    tracemalloc.start()
    LogitChoice.pool(followers).buy(prices)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 8 * len(followers) * len(prices) / 4


def test_surcharges_act_like_higher_prices():
    surcharges = plugins.Surcharges({"a": 7.0, "c": 3.0}, rivals=["c"])
    for seed in range(10):
        for follower in segments(seed, [2.0]):
            cost, units = basket(follower.values, 2.0, {"a": 8.0, "b": 4.0, "c": 3.0})
            cost += 7 * units["a"] + 3 * units.pop("c")
            changed = follower.with_surcharges(surcharges)
            assert "c" not in changed.items
            assert changed.demand == follower.demand
            assert_same(changed.buy({"a": 1.0, "b": 4.0}), (cost, units))


def test_a_rivals_item_keeps_its_share():
    game = Game([LogitChoice({"ours": 5, "theirs": 3}, 1, demand=30)])
    assert evaluate(game.with_rules(rival_price={"theirs": 3}), {"ours": 5}).revenue == 50


def test_errors_move_each_value_and_nothing_else():
    follower = LogitChoice({"a": 10, "b": -10, (): 0}, 2, 7, id="ann")
    drawn = follower.with_errors(plugins.DataErrors(0.05, np.random.default_rng(0)))
    (_, a), (_, b), rival = drawn.values
    assert len({10, a, -b}) == 3
    assert (a, b) == pytest.approx((10, -10), rel=0.3)
    assert (rival, drawn.scale, drawn.demand, drawn.id) == (((), 0), 2, 7, "ann")


def test_values_come_as_a_mapping_bundles_or_pairs():
    follower = LogitChoice({"a": 3, ("a", "b"): 4}, 1)
    assert follower == LogitChoice([Bundle("a", 3), (["a", "b"], 4)], 1.0)
    assert follower == pickle.loads(pickle.dumps(follower))
    assert follower != LogitChoice(follower.values, 2)


@pytest.mark.parametrize(
    ("values", "scale", "message"),
    [
        ({"a": 1}, 0, "scale must be above zero, but is 0"),
        ({"a": 1}, -2.5, "scale must be above zero, but is -2.5"),
        ({"a": 1}, math.inf, "scale must be finite"),
        ({"a": 1}, math.nan, "scale must be a number, not NaN"),
        ({"a": 1}, "2", "scale must be a number"),
        ({"a": 1}, 1e-300, "scale must be at least"),
        ({"a": math.nan}, 1, "value must be finite"),
        ({"a": -math.inf}, 1, "value must be finite"),
        ({"a": "3"}, 1, "value must be a number"),
        ({1: 3}, 1, "id must be text"),
        ({("a", "a"): 3}, 1, "names an item twice"),
        ([3, 4], 1, "expected a Bundle, or a pair"),
        (3, 1, "values must map items to numbers"),
    ],
)
def test_a_fault_is_named(values, scale, message):
    with pytest.raises(InputError, match=message):
        LogitChoice(values, scale)
