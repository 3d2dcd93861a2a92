"""Relations between prices: their checks, the prices that keep them, and the clashes among them."""

import itertools
import math
import random

import pytest

from stackelberg import BundleChoice, Game, InputError, Relation, Rules, evaluate, plugins

SHOP = Game([BundleChoice({"a": 9, "b": 9, "c": 9})])


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        (("a", "above", "b"), "unknown relation 'above'"),
        (("a", "equal", "a"), "related to itself"),
        (("a", "equal", "b", 0), "times must be above zero"),
        (("a", "equal", "b", -1), "times must not be negative"),
        (("a", "equal", "b", 1, math.nan), "plus must be a number"),
        (("a", "equal", "b", 1, "5"), "plus must be a number"),
        ((1, "equal", "b"), "must be text"),
    ],
)
def test_a_faulty_relation_is_refused(fields, cause):
    with pytest.raises(InputError, match=cause):
        Relation(*fields)


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"relations": [Relation("a", "equal", "bb")]}, "relations: unknown item 'bb'"),
        ({"relations": [("a", "equal", "b")]}, "expected a Relation"),
        ({"rival_price": {"d": 1}}, "rival_price: unknown item 'd'"),
        ({"rival_price": {"a": 1}, "unit_cost": {"a": 1}}, "'a' has a rival_price, so unit_cost"),
        ({"ending": 99}, "must be below the tick"),
        ({"max_change": 0.1}, "needs today's prices"),
        ({"max_change": 10, "current_price": 1}, "for 10% give 0.1"),
        ({"objective": "profit"}, "needs costs"),
        ({"objective": "margin"}, "unknown objective"),
    ],
)
def test_rules_that_make_no_sense_are_refused(rules, cause):
    with pytest.raises(InputError, match=cause):
        SHOP.with_rules(**rules)


def clash(**rules):
    with pytest.raises(InputError, match="no prices") as caught:
        SHOP.with_rules(**rules)
    return str(caught.value).split(": ", 1)[1].split("; ")


def test_a_clash_names_only_the_rules_that_make_it():
    ladder = [Relation("b", "at least", "a", plus=5), Relation("c", "at least", "b", plus=5)]
    named = clash(relations=ladder, unit_cost=2, current_price={"b": 6}, max_change=0.1)
    assert named == [
        "b at least a + 5",
        "b within 10% of today's 6 (max_change)",
        "a at least 2 (unit_cost)",
    ]


def test_the_shorter_of_two_clashing_cycles_is_named():
    long = [Relation(x, "at least", y, plus=1) for x, y in ("ab", "bc", "ca")]
    short = Relation("b", "at least", "a", plus=1)
    for relations in itertools.permutations([*long, short]):
        assert sorted(clash(relations=relations)) == ["a at least b + 1", "b at least a + 1"]


def test_a_clash_of_two_rules_is_named_before_one_that_needs_the_tick():
    named = clash(min_price={"a": 0.2}, max_price={"a": 0.8, "b": 1}, unit_cost={"b": 2}, tick=1)
    assert named == ["b at least 2 (unit_cost)", "b at most 1 (max_price)"]


def test_an_equality_that_misses_every_ending_is_refused():
    with pytest.raises(InputError, match=r"a equal to 2 times b; each price .* plus 0\.99"):
        SHOP.with_rules(relations=[Relation("a", "equal", "b", times=2)], ending=0.99)


def test_a_cycle_with_a_factor_limits_prices_that_have_no_limit_of_their_own():
    cycle = [Relation("a", "at most", "b", times=0.999), Relation("b", "at most", "a", plus=1)]
    rules = Rules(relations=cycle)
    assert (rules.highest("a"), rules.highest("b")) == pytest.approx((999, 1000))


def test_a_long_ladder_in_any_order_is_fitted():
    items = [str(number) for number in range(200)]
    steps = [Relation(high, "at least", low, plus=1) for low, high in itertools.pairwise(items)]
    random.Random(0).shuffle(steps)
    game = Game([], items).with_rules(relations=steps, max_price=500)
    assert list(game.fit({}).values()) == list(range(301, 501))


@pytest.mark.parametrize("seed", range(40))
def test_fitting_gives_the_nearest_allowed_list_below_or_above(seed):
    rng = random.Random(seed)
    relations = [
        Relation(item, rng.choice(["at least", "at most", "equal"]), other, times, plus)
        for item, other in rng.sample(list(itertools.permutations("abc", 2)), 2)
        for times, plus in [(rng.choice([1, 1, 2, 0.5]), rng.randint(-2, 2))]
    ]
    ending = rng.choice([0.0, 0.5])
    signs = {"at least": (0, 1), "at most": (-1, 0), "equal": (0,)}

    def keeps(prices):
        excess = [prices[x.item] - x.times * prices[x.other] - x.plus for x in relations]
        return all(
            (e > 0) - (e < 0) in signs[x.relation] for e, x in zip(excess, relations, strict=True)
        )

    grid = itertools.product([whole + ending for whole in range(7)], repeat=3)
    allowed = [point for point in grid if keeps(dict(zip("abc", point, strict=True)))]
    if not allowed:
        assert clash(relations=relations, ending=ending, max_price=6.5)
        return
    game = SHOP.with_rules(relations=relations, ending=ending, max_price=6.5)
    lowest, highest = min(allowed), max(allowed)
    wanted = [rng.uniform(low, high) for low, high in zip(lowest, highest, strict=True)]
    below = [x for x in allowed if all(map(float.__le__, x, wanted))]
    above = [x for x in allowed if all(map(float.__ge__, x, wanted))]
    prices = dict(zip("abc", wanted, strict=True))
    assert tuple(game.fit(prices).values()) == max(below)
    assert tuple(game.fit(prices, upward=True).values()) == min(above)
    assert evaluate(game, game.fit(prices)).violation is None


def test_an_upper_and_a_lower_limit_that_meet_tie_a_group():
    both = [Relation("a", "at most", "c", times=1 / 3), Relation("c", "at most", "a", times=3)]
    rules = plugins.price_rules(SHOP.with_rules(relations=both, tick=0.01))
    assert (rules.group.tolist(), rules.rate.tolist()) == ([0, 1, 0], [1, 1, 3])


def test_prices_that_are_meant_to_be_equal_are_made_so():
    game = SHOP.with_rules(relations=[Relation("a", "equal", "b")])
    prices = game.fit({"a": 4.0000000002, "b": 3.9999999998})
    assert prices["a"] == prices["b"]
