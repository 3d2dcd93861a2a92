"""Lowest and highest prices, and ticks, in every family."""

import random
import threading
from itertools import product

import numpy as np
import pytest

import oracle
import rationing
import spanning
import tiny
from stackelberg import (
    BundleChoice,
    Game,
    InputError,
    Link,
    Network,
    Rules,
    ShortestPath,
    SpanningTree,
    drop_captive,
    dumps,
    evaluate,
    read,
    solve,
    testing,
    verify,
)

SHOP = Game([BundleChoice({"tea": 3}), BundleChoice({"cake": 5})])


def limited(game, seed, tick=None, uniform=False):
    rng = random.Random(seed)
    lowest = {item: rng.choice([0, 0, 0.75, 2]) for item in game.items}
    highest = {item: 2 + rng.choice([1, 2.5, 6]) for item in game.items if rng.random() < 0.6}
    return game.with_rules(min_price=0.75 if uniform else lowest, max_price=highest, tick=tick)


def on_the_grid(game, top):
    """The best of every allowed price list, where no follower pays more than `top`."""
    rules, steps = game.rules, np.arange(0, top + 2 * game.rules.tick, game.rules.tick)
    axes = [
        [x for x in steps if rules.min_price.get(item, 0) <= x <= rules.max_price.get(item, 1e9)]
        for item in game.items
    ]
    points = np.array(list(product(*axes)))
    if rules.serve_all:
        points = points[oracle.serves_all(game, points)]
    return (np.array(game.demands) @ oracle.payments(game, points)).max() if len(points) else None


def assert_optimal(game, best, leader="auto", **options):
    result = solve(game, leader, gap=1e-5, time_limit=60, options=options)
    assert (result.status, result.revenue) == ("optimal", pytest.approx(best, rel=2e-5))
    assert result.bound >= best * (1 - 1e-6)
    assert verify(game, result) == []


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(8))
def test_the_milp_under_limits_equals_brute_force(kind, seed, no_search):
    game = limited(tiny.game(kind, seed), seed)
    assert_optimal(game, testing.optimum(game), "milp")
    ticked = limited(game, seed, tick=1.5)
    assert_optimal(ticked, on_the_grid(ticked, 27), "milp")


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(8))
@pytest.mark.parametrize("cap", [1, 1000])
def test_the_search_under_limits_reaches_the_best_ticks(kind, seed, cap):
    game = limited(tiny.game(kind, seed), seed, tick=1.5)
    best = on_the_grid(game, 27) * (1 - 1e-9)
    reached = threading.Event()  # The rest of the budget could then change nothing.
    result = solve(
        game,
        "search",
        gap=0,
        options={"iterations": 1500, "menu_cap": cap},
        cancel=reached,
        progress=lambda now: (now.revenue or 0) >= best and reached.set(),
    )
    assert result.revenue >= best * (0.8 if cap == 1 else 1)
    assert verify(game, result) == []


@pytest.mark.parametrize("seed", range(12))
def test_serving_everyone_under_limits(seed):
    game = limited(tiny.market(seed, serve_all=True), seed, tick=1.5)
    if (best := on_the_grid(game, 13)) is None:
        assert "at its lowest" in solve(game).message
    else:
        assert_optimal(game, best)
        assert testing.optimum(game) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("tick", [None, 0.7])
def test_highest_prices_bound_captive_followers(seed, tick):
    rng = random.Random(seed)
    ring = [Link(node, (node + 1) % 4, rng.randint(0, 3), node < 2) for node in range(4)]
    more = [Link(*rng.sample(range(4), 2), rng.randint(0, 9), priced) for priced in (1, 0)]
    roads = Network(ring + more, directed=seed % 2 == 0)
    trips = [ShortestPath(roads, *rng.sample(range(4), 2), rng.randint(1, 4)) for _ in range(4)]
    game = Game(trips).with_rules(max_price=rng.choice([1, 4.2]), tick=tick)
    best = testing.optimum(game)
    assert not tick or best == pytest.approx(
        on_the_grid(game.with_rules(max_price=max(game.rules.max_price.values()) + 1e-9), 5)
    )
    assert_optimal(game, best)
    assert_optimal(game, best, "milp", longest_list=0)
    assert_optimal(game, best, "milp", menu_cap=1)
    assert_optimal(Game(map(tiny.BlackBox, trips), game.items, game.rules), best)


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("tick", [None, 1.5])
def test_trees_under_limits(seed, tick, no_search):
    game = limited(spanning.game(seed, (2, 5), (1, 5)), seed, tick, uniform=True)
    assert_optimal(game, testing.optimum(game), "mst-exact")
    costly = limited(spanning.game(seed, (2, 5), (1, 5), own_costs=True), seed, tick)
    assert_optimal(costly, testing.optimum(costly))
    capped = costly.with_rules(min_price=0, tick=None)
    assert_optimal(capped, testing.optimum(capped), "mst-exact")


def test_a_tree_that_needs_a_capped_edge():
    network = Network([Link(1, 2, 5), Link(1, 2, 0, True), Link(2, 3, 1, True)])
    assert_optimal(Game([SpanningTree(network)]).with_rules(max_price=7), 12)


@pytest.mark.parametrize("shape", ["path", "cycle", "tree", "bundles"])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("tick", [None, 0.75])
@pytest.mark.parametrize("envy_free", [False, True])
def test_capacities_under_limits(shape, seed, tick, envy_free, request):
    game = rationing.game(shape, seed, demands=(1, 1, 2)).with_rules(envy_free=envy_free)
    game = limited(game, seed, tick)
    if len(game.items) > 8:
        game = limited(rationing.game("either", seed, demands=(1,)), seed, tick)
    try:
        best = testing.optimum(game)
    except InputError:
        assert "at its highest" in solve(game).message
        return
    found = solve(game, "highway-search", options={"iterations": 300})
    assert verify(game, found) == []
    assert 0.7 * best <= found.revenue <= best * (1 + 1e-5) <= found.bound * (1 + 2e-5)
    request.getfixturevalue("no_search")
    assert_optimal(game, best, "highway-milp")


@pytest.mark.parametrize(
    ("prices", "violation"),
    [
        ({"tea": 0.15, "cake": 1}, None),
        ({"tea": 0.05 * 3, "cake": 4}, None),
        ({"cake": 4}, None),
        ({"tea": 0.1, "cake": 1}, "'tea' is 0.1, which is below its lowest, 0.15"),
        ({"tea": 1, "cake": 4.05}, "'cake' is 4.05, which is above its highest, 4"),
        ({"tea": 1.01, "cake": 1}, "'tea' is 1.01, which is not a whole number of ticks of 0.05"),
        ({"tea": 1}, "'cake' has a highest price, so it must be offered"),
    ],
)
def test_the_evaluator_checks_limits(prices, violation):
    game = SHOP.with_rules(min_price={"tea": 0.15}, max_price={"cake": 4}, tick=0.05)
    found = evaluate(game, prices).violation
    assert found is None if violation is None else violation in found


def test_fitted_prices_are_round_numbers():
    game = SHOP.with_rules(min_price={"tea": 0.11}, max_price={"cake": 4.04}, tick=0.05)
    assert game.fit({"tea": 0}) == {"tea": 0.15, "cake": 4.0}
    assert game.fit({"tea": 0.34999999999, "cake": 0.349}) == {"tea": 0.35, "cake": 0.3}


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"min_price": 3, "max_price": 2}, "'tea' has no price from 3 to 2"),
        ({"min_price": 1.1, "max_price": 1.9, "tick": 1}, "from 1.1 to 1.9 in steps of 1"),
        ({"tick": 0}, "above zero"),
        ({"max_price": -1}, "must not be negative"),
        ({"min_price": {"tae": 1}}, "min_price: unknown item 'tae'; did you mean 'tea'"),
    ],
)
def test_bad_limits(rules, message):
    with pytest.raises(InputError, match=message):
        SHOP.with_rules(**rules)


def test_a_leader_that_cannot_honour_a_limit_declines():
    with pytest.raises(InputError, match="cannot honour the rule tick"):
        solve(SHOP.with_rules(tick=1), "one-arc")
    with pytest.raises(InputError, match="with_rules also takes one number"):
        Rules(max_price=3)


def test_limits_and_the_names_of_remaining_followers_are_saved(tmp_path):
    roads = Network([Link("a", "b", 1, True), Link("a", "b", 5), Link("b", "c", 0, True)])
    game = Game([ShortestPath(roads, "a", "c"), ShortestPath(roads, "a", "b")])
    assert "`drop_captive`, give them a budget, or cap prices" in solve(game).message
    kept = drop_captive(game).with_rules(min_price=1, max_price={"a-b": 3}, tick=0.5)
    (tmp_path / "game.json").write_text(dumps(kept))
    again = read(tmp_path / "game.json")
    assert (again.ids, again.rules, solve(again).revenue) == (("2",), kept.rules, 3)


def test_a_bound_that_is_only_rounding_proves_zero():
    red = [Link(0, 1, 0.2), Link(1, 2, 0.55), Link(2, 3, 0.05)]
    blue = [Link(3, 0, 0, True, "a"), Link(1, 3, 0, True, "b"), Link(2, 3, 0, True, "c")]
    rules = {"min_price": {"b": 0.6}, "max_price": {"a": 0, "c": 0.5}, "tick": 0.1}
    assert_optimal(spanning.game_of(red + blue).with_rules(**rules), 0)


@pytest.mark.parametrize("value", [False, np.False_, 0j])
def test_a_lowest_price_that_only_equals_zero_is_refused(value):
    with pytest.raises(InputError, match="the min_price of 'tea' must be a number"):
        SHOP.with_rules(min_price={"tea": value})
