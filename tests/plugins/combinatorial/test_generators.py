"""The generators repeat, follow their options, and make games in which nobody is captive."""

from statistics import mean

import pytest

from stackelberg import InputError, describe
from tiny import generate

KINDS = {"knapsack": "knapsack", "set-cover": "set cover", "stable-set": "stable set"}


def priced_over_others(follower, worth):
    """Return the ratio of the mean worth of the priced names to that of the others."""
    others = worth.keys() - set(follower.priced)
    return mean(worth[x] for x in follower.priced) / mean(worth[x] for x in others)


@pytest.mark.parametrize("name", KINDS)
def test_a_seed_repeats(name):
    assert generate(name, 1) == generate(name, 1) != generate(name, 2)
    assert describe(generate(name, 1)).startswith(f"{KINDS[name]}; ")


@pytest.mark.parametrize("name", KINDS)
def test_buyers_differ_over_the_same_items(name):
    game = generate(name, 0, buyers=4)
    assert len(game.followers) == 4
    assert all(follower.items == game.items for follower in game.followers)
    assert all(game.followers.count(follower) == 1 for follower in game.followers)


def test_knapsacks():
    [buyer] = generate("knapsack", 0, goods=200, priced=0.6, capacity=0.25).followers
    assert (len(buyer.values), len(buyer.priced)) == (200, 120)
    assert buyer.capacity == pytest.approx(sum(buyer.weights.values()) / 4, abs=1)
    per_weight = {good: value / buyer.weights[good] for good, value in buyer.values.items()}
    assert priced_over_others(buyer, per_weight) == pytest.approx(2, rel=0.1)
    first, second = generate("knapsack", 0, buyers=2).followers
    assert first.weights == second.weights
    assert first.values != second.values
    assert first.capacity != second.capacity


def test_set_covers():
    [buyer] = generate("set-cover", 0, sets=100, elements=50, density=0.3).followers
    assert (len(buyer.sets), len(buyer.priced)) == (100, 28)
    assert mean(map(len, buyer.sets.values())) == pytest.approx(15, rel=0.1)
    per_element = {name: cost / len(buyer.sets[name]) for name, cost in buyer.costs.items()}
    assert priced_over_others(buyer, per_element) == pytest.approx(0.44, rel=0.1)


@pytest.mark.parametrize("priced", [0, 0.5, 1])
@pytest.mark.parametrize("density", [0, 0.1])
def test_the_unpriced_sets_are_a_cover(priced, density):
    [buyer] = generate("set-cover", 3, sets=5, elements=9, priced=priced, density=density).followers
    covered = {x for name, held in buyer.sets.items() if name not in buyer.priced for x in held}
    assert len(covered) == 9
    assert buyer.priced


def test_stable_sets():
    [buyer] = generate("stable-set", 0, vertices=200, density=0.1).followers
    assert (len(buyer.values), len(buyer.priced)) == (200, 80)
    assert len(buyer.edges) == pytest.approx(1990, rel=0.1)
    assert priced_over_others(buyer, buyer.values) == pytest.approx(1.3, rel=0.1)


@pytest.mark.parametrize(
    ("name", "size"), [("knapsack", "goods"), ("set-cover", "sets"), ("stable-set", "vertices")]
)
def test_a_game_that_is_too_large_is_refused(name, size):
    with pytest.raises(InputError, match="would not fit in memory; lower `buyers`"):
        generate(name, 0, buyers=100_000, **{size: 5_000})
