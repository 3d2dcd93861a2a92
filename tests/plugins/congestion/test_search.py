"""The leader `congestion-search`, against known optima and grids of prices."""

import itertools
import math
import random

import numpy as np
import pytest

from soundness.traffic import random_game, random_traffic, value_at
from stackelberg import BundleChoice, Game, Link, Network, Relation, plugins, solve
from stackelberg_congestion import Trips, UserEquilibrium
from stackelberg_congestion._assignment.solver import Solver
from stackelberg_congestion._search.landscape import Landscape

LEADER = "congestion-search"


def searched(game, iterations=4, **keywords):
    result = solve(game, LEADER, options={"iterations": iterations}, gap=0, **keywords)
    assert not result.failures
    return result


def bridge(unit=1.0, budgets=None):
    """Return 10 travellers with a bridge that takes 1 + x and a ferry that takes 9.

    At a toll p, 8 - p take the bridge. So p = 4 earns the most, 16, and takes the least time, 74.
    """
    links = [Link("a", "b", unit, priced=True, id="bridge"), Link("a", "b", 9 * unit)]
    trips = Trips(["a"], ["b"], [10], budgets=budgets)
    return UserEquilibrium(Network(links), trips, capacity=[1, None], b=1, power=1)


def landscape_of(game):
    region = plugins.PriceRegion(game)
    is_travel_time = game.objective == "travel-time"
    return Landscape(game.followers[0]._solver(), region, is_travel_time, 1e-13, lambda: False)


@pytest.mark.parametrize("objective", ["revenue", "travel-time"])
@pytest.mark.parametrize("seed", range(6))
def test_the_gradient_is_that_of_the_loss_whatever_the_classes(seed, objective):
    rng = random.Random(seed)
    traffic = random_traffic(rng, 3, budgets=objective == "revenue" and seed % 2 == 0)
    landscape = landscape_of(Game([traffic]).with_rules(max_price=9, objective=objective))
    levels = np.array([rng.uniform(0.1, 2) for _ in range(3)])
    step = 1e-4
    slopes = [
        (landscape.loss(levels + change) - landscape.loss(levels - change)) / (2 * step)
        for change in step * np.eye(3)
    ]
    loss, gradient = landscape.smoothed(levels, 1e-5)
    assert loss == pytest.approx(landscape.loss(levels), rel=1e-3, abs=1e-3)
    assert gradient == pytest.approx(slopes, rel=0.01, abs=0.01)


@pytest.mark.parametrize("objective", ["revenue", "travel-time"])
@pytest.mark.parametrize("seed", range(6))
def test_no_prices_on_a_grid_are_better(seed, objective):
    game = random_game(random.Random(seed), objective, tolls=2)
    result = searched(game, iterations=6)
    rules = game.rules
    axes = [np.linspace(rules.lowest(x), min(rules.highest(x), 20), 6) for x in game.items]
    grid = (dict(zip(game.items, prices, strict=True)) for prices in itertools.product(*axes))
    values = [value_at(game, game.fit(prices)) for prices in grid]
    found = value_at(game, result.prices)
    assert found == pytest.approx(result.objective_value, rel=1e-5, abs=1e-5)
    if objective == "travel-time":
        assert found <= min(values) * (1 + 1e-5)
    else:
        assert found >= max(values) * (1 - 1e-5)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_the_unit_of_money_and_a_far_cap_do_not_matter(unit):
    result = searched(Game([bridge(unit)]).with_rules(max_price=1e5 * unit))
    assert result.prices["bridge"] == pytest.approx(4 * unit, rel=1e-9)


def test_budgets_give_the_scale_where_there_is_no_cap():
    result = searched(Game([bridge(budgets=7)]))
    assert result.prices == {"bridge": 3}
    assert result.revenue == pytest.approx(9)


def test_profit_counts_the_unit_cost():
    result = searched(Game([bridge()]).with_rules(max_price=20, unit_cost={"bridge": 2}))
    assert result.prices == {"bridge": 5}
    assert result.profit == pytest.approx(9)


def test_a_toll_rises_to_the_threshold_of_roads_that_never_slow():
    links = [Link("a", "b", 1, priced=True, id="bridge"), Link("a", "b", 1 + math.pi)]
    traffic = UserEquilibrium(Network(links), Trips(["a"], ["b"], [10]), capacity=None)
    result = searched(Game([traffic]).with_rules(max_price=50))
    assert result.revenue == pytest.approx(10 * math.pi, rel=1e-6)


def test_a_toll_that_does_nothing_for_the_travel_time_is_zero():
    links = [
        Link("home", "a", 1, priced=True, id="drive"),
        Link("a", "b", 1, priced=True, id="bridge"),
        Link("a", "b", 9),
        Link("a", "b", 50, priced=True, id="detour"),
    ]
    trips = Trips(["home"], ["b"], [10])
    traffic = UserEquilibrium(Network(links), trips, capacity=[5, 1, None, 5], b=1, power=1)
    caps = {"drive": 9, "bridge": 3, "detour": 9}
    result = searched(Game([traffic]).with_rules(objective="travel-time", max_price=caps))
    assert result.prices == {"drive": 0, "bridge": 3, "detour": 0}


def test_the_game_may_have_more_items_than_the_traffic():
    game = Game([bridge()], items=["spare", "bridge"]).with_rules(max_price=9)
    assert searched(game).prices["bridge"] == 4


def test_a_relation_that_binds_is_kept():
    cap = Relation("bridge", "at most", "spare", plus=1)
    game = Game([bridge()], items=["spare", "bridge"])
    result = searched(game.with_rules(max_price={"spare": 2, "bridge": 9}, relations=[cap]))
    assert result.prices == {"spare": 2, "bridge": 3}


def test_a_budget_of_rounds_repeats_on_any_number_of_cores():
    game = Game([random_traffic(random.Random(3), None, budgets=False)]).with_rules(max_price=8)
    one, two = (searched(game, seed=5, jobs=jobs) for jobs in (1, 2))
    assert one.prices == two.prices


def test_a_small_game_ends_by_itself_on_several_cores():
    result = solve(Game([bridge()]).with_rules(max_price=9), LEADER, time_limit=None, jobs=2)
    assert result.revenue == pytest.approx(16)


def test_tolls_at_which_the_traffic_does_not_settle_are_passed_over(monkeypatch):
    settle = Solver.settle

    def settle_unless_high(solver, tolls, *arguments, **keywords):
        return not 5 < tolls[0] < 9 - 1e-6 and settle(solver, tolls, *arguments, **keywords)

    monkeypatch.setattr(Solver, "settle", settle_unless_high)
    result = searched(Game([bridge()]).with_rules(max_price=9), iterations=8)
    assert result.revenue == pytest.approx(16)


def test_it_declines_other_followers():
    leader = plugins.leaders()[LEADER]
    assert leader.decline(Game([bridge()])) is None
    assert "only follower" in leader.decline(Game([bridge(), BundleChoice({"bridge": 3})]))
