"""Unit costs, rivals, endings and relations for followers who solve a program."""

import random

import attrs
import pytest

from price_lists import assert_proves, with_random_rules
from rows_alone import RowsAlone
from soundness import exact, programs
from stackelberg import Game, plugins
from stackelberg_combinatorial import IntegerProgram, Knapsack, SetCover, StableSet

ITEMS = list("abc")
NAMES = [*ITEMS, "x", "y", "z"]


def knapsack(rng):
    values = {name: rng.randint(1, 12) for name in NAMES}
    return Knapsack(values, {name: rng.randint(1, 5) for name in NAMES}, 8, ITEMS, 2, id="buyer")


def stable_set(rng):
    edges = [rng.sample(NAMES, 2) for _ in range(5)]
    return StableSet({name: rng.randint(1, 12) for name in NAMES}, edges, ITEMS, 2, id="buyer")


def cover(rng):
    sets = {item: rng.sample("xyz", 2) for item in ITEMS} | {name: [name] for name in "xyz"}
    costs = {name: rng.randint(0, 2) if name in ITEMS else rng.randint(2, 7) for name in NAMES}
    return SetCover(sets, costs, ITEMS, 2, id="buyer")


def program(rng):
    sign = rng.choice([1, -1])
    return IntegerProgram(
        [sign * rng.randint(1, 12) for _ in NAMES],
        [[rng.randint(1, 5) for _ in NAMES]],
        dict(zip(["x0", "x1", "x2"], ITEMS, strict=True)),
        2,
        row_upper=8,
        upper=1,
        maximise=sign > 0,
        id="buyer",
    )


BUILDERS = [knapsack, stable_set, cover, program]


def undominated(costs):
    """The options that no option with only some of their items beats."""
    return {
        items: cost
        for items, cost in costs.items()
        if not any(fewer < items and other < cost for fewer, other in costs.items())
    }


@pytest.mark.parametrize("build", BUILDERS)
@pytest.mark.parametrize("seed", range(5))
def test_surcharges_change_the_cost_of_every_option(build, seed):
    rng = random.Random(seed)
    follower = build(rng)
    # "x" is another follower's item, which this one gets without the leader.
    amounts = {name: rng.choice([0, 2, 5, 20]) for name in [*ITEMS, "x"]}
    changed = follower.with_surcharges(plugins.Surcharges(amounts, ["c"]))
    expected = {}
    for items, cost in programs.options(follower).items():
        total = cost + sum(amounts[item] for item in items)
        expected[items - {"c"}] = min(total, expected.get(items - {"c"}, total))
    assert (type(changed), changed.id, changed.demand) == (type(follower), "buyer", 2)
    assert undominated(programs.options(changed)) == undominated(expected)


@pytest.mark.parametrize(
    ("build", "leader"),
    [
        (knapsack, "knapsack-exact"),
        (stable_set, "option-enumeration"),
        (cover, "option-enumeration"),
    ],
)
@pytest.mark.parametrize("seed", range(5))
def test_the_proofs_for_one_follower_take_costs_and_rivals(build, leader, seed, no_search):
    rng = random.Random(seed)
    costs = {item: rng.choice([0.3, 2, 20]) for item in "ab"}
    game = Game([build(rng)]).with_rules(unit_cost=costs, rival_price={"c": rng.choice([1.5, 20])})
    assert_proves(game, leader, exact.optimum(game).objective_value)


def test_a_follower_may_be_left_with_nothing_worth_buying():
    buyers = [Knapsack({"a": 1}, {"a": 1}, 1, ["a"]), StableSet({"a": 1}, [], ["a"])]
    game = Game([*buyers, StableSet({"a": 5}, [], ["a"])]).with_rules(unit_cost=2)
    assert_proves(game, "auto", 3)


@pytest.mark.parametrize("seed", range(10))
def test_the_value_function_proves_endings_and_relations(seed):
    rng = random.Random(seed)
    followers = [BUILDERS[seed % 4](rng)]
    if seed % 4 < 2:
        followers.append(attrs.evolve(knapsack(rng), id="other"))
    game = with_random_rules(Game(followers), seed)
    assert_proves(game, RowsAlone(), exact.optimum(game).objective_value)
