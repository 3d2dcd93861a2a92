"""The MILP under endings and relations, against brute force and with no search."""

import pytest

import tiny
from price_lists import assert_proves, with_random_rules
from soundness import exact
from stackelberg import BundleChoice, Game, Relation, solve
from stackelberg_generic._milp.leaders import Milp


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(4))
def test_it_equals_brute_force(kind, seed, no_search):
    game = with_random_rules(tiny.game(kind, seed), f"{kind} {seed}")
    optimum = exact.optimum(game).objective_value
    assert_proves(game, Milp(), optimum)
    assert_proves(game, Milp(longest_list=0), optimum)


SHOP = Game([BundleChoice({"a": 5, "b": 7}, 3), BundleChoice({"a": 2.5}, 2)])


@pytest.mark.parametrize(
    ("rules", "optimum"),
    [
        ({"relations": [Relation("b", "at least", "a", plus=1e7)]}, 15),
        ({"relations": [Relation("b", "equal", "a", times=1e6)]}, 15),
        ({"relations": [Relation("b", "equal", "a", plus=1e7)], "ending": 0.5}, 13.5),
        ({"tick": 1e6, "ending": {"a": 0.5, "b": 6.5}}, 19.5),
    ],
    ids=["far above", "many times", "far on a grid", "huge tick"],
)
def test_prices_too_large_for_the_solver_leave_the_bound_true(rules, optimum, no_search):
    result = solve(SHOP.with_rules(**rules), "milp")
    assert result.bound >= optimum * (1 - 1e-6)


def test_an_item_that_nobody_buys_still_passes_its_relations_on(no_search):
    game = Game(SHOP.followers, ["a", "b", "unsold"]).with_rules(
        relations=[
            Relation("unsold", "at least", "b", plus=50),
            Relation("unsold", "equal", "a", plus=49),
        ]
    )
    assert_proves(game, "milp", 21.0)
