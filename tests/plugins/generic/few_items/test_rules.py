"""The branch-and-bound over choices under rules on prices, with no search and no MILP to help."""

import random

import pytest

import plans
from price_lists import assert_proves, with_random_rules
from soundness import exact
from stackelberg import BundleChoice, Game, Relation, solve


def market(seed, items, clients):
    """Even seeds have whole values, and so many ties. Odd ones have values in cents."""
    rng = random.Random(seed)
    digits = 2 * (seed % 2)
    return Game(
        BundleChoice({x: round(rng.uniform(1, 12), digits) for x in items}, rng.choice([0.5, 1, 3]))
        for _ in range(clients)
    )


@pytest.mark.parametrize("seed", range(24))
def test_it_equals_brute_force(seed, unaided):
    game = with_random_rules(market(seed, "abc", 4), seed)
    assert_proves(game, "few-items", exact.optimum(game).objective_value)


@pytest.mark.parametrize("seed", range(4))
def test_it_equals_the_milp_on_larger_games(seed, request):
    game = with_random_rules(market(seed, "abcde", 10), seed)
    best = solve(game, "milp", gap=0).objective_value
    request.getfixturevalue("unaided")
    assert_proves(game, "few-items", best)
    assert solve(game, "few-items", options={"iterations": 3}).bound >= best * (1 - 1e-8)


@pytest.mark.parametrize("size", plans.SIZES.values())
def test_it_proves_five_plans_in_few_nodes(size, unaided):
    result = solve(plans.survey(0, size), "few-items", options={"iterations": 100_000})
    assert result.status == "optimal"


def test_an_item_that_nobody_can_afford_costs_no_precision(unaided):
    game = market(1, "abc", 4).with_rules(min_price={"c": 1e9}, ending=0.99)
    assert_proves(game, "few-items", exact.optimum(game).objective_value)


def test_relations_that_narrow_each_other_slowly_leave_the_bound_true(unaided):
    # If the first client takes b, then b <= a <= 0.999 b, which only prices of zero meet.
    clients = [BundleChoice({"a": 9, "b": 9}), BundleChoice({"a": 4, "b": 6}, 2)]
    game = Game(clients).with_rules(relations=[Relation("a", "at most", "b", times=0.999)])
    assert solve(game, "few-items").bound >= 0.999 * 6 + 2 * 6


def test_a_related_price_far_above_all_values_goes_to_the_milp(no_search):
    game = market(1, "abc", 4).with_rules(relations=[Relation("c", "at least", "a", plus=5_000)])
    assert_proves(game, "few-items", exact.optimum(game).objective_value)
