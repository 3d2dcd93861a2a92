"""Bounds and proofs under congestion, against a grid of prices and an independent equilibrium."""

import itertools
import math
import random

import attrs
import numpy as np
import pytest

from soundness.traffic import random_game, random_traffic, value_at
from stackelberg import Game, Link, Network, Relation, evaluate, plugins, solve
from stackelberg_congestion import Trips, UserEquilibrium
from stackelberg_congestion._bounds.boxes import BoxBounds
from stackelberg_congestion._search.first_best import first_best_levels

OBJECTIVES = ["revenue", "travel-time"]
ACCURACY = 1e-5
"""How far the figures of two equilibria may differ."""


def price_lists(game, steps):
    """Return a grid of allowed prices. Items without a cap are also left out."""
    axes = []
    for item in game.items:
        highest = game.rules.highest(item)
        axis = np.linspace(game.rules.lowest(item), min(highest, 25), steps).tolist()
        axes.append(axis + [None] * (highest == math.inf and not game.rules.relations))
    grid = (dict(zip(game.items, prices, strict=True)) for prices in itertools.product(*axes))
    fitted = {tuple(game.fit(prices).values()) for prices in grid}
    return [
        {x: None if p in (None, math.inf) else p for x, p in zip(game.items, prices, strict=True)}
        for prices in fitted
    ]


def best_on_grid(game, steps):
    values = [value_at(game, prices) for prices in price_lists(game, steps)]
    best = min if game.objective == "travel-time" else max
    return best(value for value in values if value is not None)


def check_result(game, result, steps):
    """Check that a result is what it says, and that no prices of a grid beat its bound."""
    assert not result.failures
    assert not evaluate(game, result.prices).violation
    value = value_at(game, result.prices)
    assert result.objective_value == pytest.approx(value, rel=ACCURACY, abs=ACCURACY)
    sign = -1 if game.objective == "travel-time" else 1
    best = best_on_grid(game, steps)
    slack = ACCURACY * (1 + best)
    assert sign * best <= sign * result.bound + slack
    if result.status == "optimal":
        assert sign * best <= sign * value + 1e-4 * best + slack


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", range(6))
def test_no_prices_beat_the_first_bound(seed, objective):
    game = random_game(random.Random(seed), objective, tolls=2 + seed % 2)
    check_result(game, solve(game, "congestion-search", options={"iterations": 1}), steps=3)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", range(4))
def test_the_best_toll_of_a_cordon_is_proven(seed, objective):
    rng = random.Random(seed)
    traffic = random_traffic(rng, 2, budgets=objective == "revenue")
    first, second = traffic.items
    game = Game([traffic]).with_rules(
        objective=objective,
        max_price=12,
        tick=rng.choice([None, 0.25]),
        relations=[Relation(first, "equal", second)],
    )
    result = solve(game, "congestion-proof")
    check_result(game, result, steps=13)
    assert result.status == "optimal" or result.bound < ACCURACY


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", range(5))
def test_bounds_hold_within_a_narrow_box(seed, objective):
    rng = random.Random(seed)
    traffic = random_traffic(rng, 2, budgets=objective == "revenue" and seed % 2)
    game = Game([traffic]).with_rules(objective=objective)
    low = np.array([rng.uniform(0, 4) for _ in game.items])
    high = low + rng.choice([0.001, 0.1, 2])

    def named(tolls):
        return dict(zip(game.items, tolls, strict=True))

    corners = [np.array(corner) for corner in itertools.product(*zip(low, high, strict=True))]
    values = [value_at(game, named(tolls)) for tolls in [*corners, (low + high) / 2]]
    least_loss = min(values) if objective == "travel-time" else -max(values)
    slack = ACCURACY * (1 + max(values))
    bounds = BoxBounds(traffic._solver(), objective == "travel-time", traffic.gap, lambda: False)
    for weight in (1, 0.1, 0.001):
        tangent = bounds.tangent((low + high) / 2, weight)
        assert min(bounds.least_loss(x, tangent, weight) for x in corners) <= least_loss + slack
    if objective == "revenue":
        assert max(values) <= traffic.most_paid(named(low), named(high)) + slack
        assert traffic.most_paid(named(low), named(low)) == pytest.approx(values[0], 0.01, 0.01)


@pytest.mark.parametrize("gap", [1e-3, 0.1, 0.5])
@pytest.mark.parametrize("seed", range(4))
def test_bounds_hold_for_traffic_that_settles_roughly(seed, gap):
    traffic = attrs.evolve(random_traffic(random.Random(seed), 2, budgets=seed % 2), gap=gap)
    for toll in (0.3, 2, 6):
        prices = dict.fromkeys(traffic.items, toll)
        outcome = evaluate(Game([traffic]), prices)
        assert outcome.revenue <= traffic.most_paid(prices, prices) < math.inf
        assert outcome.travel_time >= traffic.least_travel_time(prices, prices)
        tolls = np.full(2, float(toll))
        for is_travel_time, loss in ((True, outcome.travel_time), (False, -outcome.revenue)):
            bounds = BoxBounds(traffic._solver(), is_travel_time, gap, lambda: False)
            assert bounds.least_loss(tolls, bounds.tangent(tolls, 0.01), 0.01) <= loss


@attrs.frozen
class FirstBest:
    """Offers the tolls that `first_best_levels` yields."""

    name = "first-best"
    honours = ("min_price", "max_price", "relations")
    takes_quantities = True
    takes_travel_time = True

    def price(self, run):
        region = plugins.PriceRegion(run.game)
        for levels in first_best_levels(run, run.game.followers[0]._solver(), region):
            run.offer(run.game.fit(dict(zip(run.game.items, region.prices(levels), strict=True))))


@pytest.mark.parametrize("seed", range(6))
def test_tolls_on_every_link_reach_the_system_optimum_whatever_the_values_of_time(seed):
    traffic = random_traffic(random.Random(seed), None, budgets=False, exempt=False)
    game = Game([attrs.evolve(traffic, two_way=(), trips=forwards(traffic))])
    game = game.with_rules(objective="travel-time")
    result = solve(game, FirstBest(), gap=1e-6)
    assert result.status == "optimal"
    assert value_at(game, result.prices) == pytest.approx(result.bound, rel=ACCURACY)


def forwards(traffic):
    """Return the classes with one trip each, which needs no two-way link and has no closed one."""
    return [
        attrs.evolve(x, origins=[0], destinations=[4], demands=[9], closed=())
        for x in traffic.trips
    ]


def test_first_best_tolls_keep_the_rules_and_charge_no_more_than_is_needed():
    # The optimum has 17.5 and 12.5 cars. Their marginal-cost tolls are 17.5 and 12.5.
    links = [Link("a", "b", 10, priced=True, id="near"), Link("a", "b", 20, priced=True, id="far")]
    traffic = UserEquilibrium(
        Network(links), [Trips(["a"], ["b"], [30])], capacity=[10, 20], b=1, power=1
    )
    game = Game([traffic]).with_rules(objective="travel-time")
    assert solve(game, FirstBest()).prices == pytest.approx({"near": 5, "far": 0})
    tied = game.with_rules(relations=[Relation("near", "at most", "far", times=2)])
    assert solve(tied, FirstBest()).prices == pytest.approx({"near": 10, "far": 5})


def test_the_search_for_any_quantities_finds_the_proven_revenue():
    game = Game([random_traffic(random.Random(1), 1, budgets=True)]).with_rules(max_price=30)
    proven = solve(game)
    assert proven.status == "optimal"
    found = solve(game, "gradient", options={"iterations": 2})
    assert found.revenue == pytest.approx(proven.revenue, rel=1e-4)
    assert proven.revenue > 0
