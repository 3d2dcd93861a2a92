"""The leaders under unit costs, rivals, endings and relations, against brute force."""

import random

import networkx as nx
import pytest

from plugins.highway import ruled
from plugins.highway.cases import RULES, on, shapes
from stackelberg import BundleChoice, Game, Link, Relation, evaluate, plugins, solve, verify
from stackelberg_highway import Request, best_prices, path_to_cycle
from stackelberg_highway._model.tracks import Tracks

# The brute force prices a loser out by more than the leaders do.
SLACK = 100 * ruled.PRICED_OUT_BY


def assert_proven(game, leader, best):
    result = solve(game, leader, gap=1e-5, jobs=1)
    if best is None:
        assert result.status == "infeasible"
        return
    assert result.status == "optimal"
    assert result.objective_value == pytest.approx(best, abs=SLACK)
    assert result.bound >= best - 1e-5
    assert verify(game, result) == []


@shapes
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(2))
def test_the_milp_equals_brute_force(shape, rule, seed, no_search):
    game = ruled.game(shape, seed, rule, demands=(1, 1, 2))
    assert_proven(game, "highway-milp", ruled.optimum(game))


@pytest.mark.parametrize("shape", ["path", "either", "bundles"])
@pytest.mark.parametrize("rule", ["rationed", "envy-free"])
@pytest.mark.parametrize("extras", [["relations", "costs"], ["relations", "ending", "rivals"]])
def test_the_search_finds_the_optimum_under_a_true_bound(shape, rule, extras):
    game = ruled.game(shape, 0, rule, extras, capacities=(1, 2, 2, 3), demands=(1,))
    best = ruled.optimum(game)
    result = solve(game, "highway-search", options={"iterations": 2000})
    assert verify(game, result) == []
    assert result.objective_value == pytest.approx(best, abs=SLACK)
    assert result.bound >= best - 1e-5


@pytest.mark.parametrize(
    ("shape", "leaders"),
    [("path", {"unit-path"}), ("either", {"unit-cycle"}), ("tree", {"unit-tree", "unit-path"})],
)
@pytest.mark.parametrize("seed", range(3))
def test_the_papers_algorithms_take_costs_and_rivals(shape, leaders, seed):
    game = ruled.game(shape, seed, "rationed", ["costs", "rivals"], capacities=(1,), demands=(1,))
    [leader] = [name for name in leaders if not plugins.objection(plugins.leader(name), game)]
    assert_proven(game, leader, ruled.optimum(game))


def test_a_rivals_offer_comes_off_the_budget_for_a_bundle():
    buyers = [BundleChoice({("a", "b"): 9, "theirs": 6}), BundleChoice({"a": 1, "theirs": 5})]
    game = Game(buyers).with_rules(rival_price={"theirs": 2}, capacities={"a": 1})
    assert_proven(game, "auto", 5)


def test_a_relation_far_above_every_budget_leaves_the_bound_true(no_search):
    game = on(nx.path_graph(3), [(0, 1, 4), (0, 1, 3), (1, 2, 5)], capacities=[2, 1])
    game = game.with_rules(relations=[Relation("1-2", "at least", "0-1", times=1e6)])
    result = solve(game, "highway-milp")
    assert result.bound >= 6
    assert verify(game, result) == []


def test_best_prices_keep_the_users_own_rules():
    game = on(nx.path_graph(5), [(0, 2, 9)]).with_rules(
        rival_price={"1-2": 2},
        unit_cost=1,
        ending=0.99,
        offer_all=True,
        relations=[Relation("2-3", "at least", "0-1", plus=1)],
    )
    evaluation = evaluate(game, best_prices(game, ["1"]))
    assert (evaluation.violation, evaluation.revenue) == (None, 6.99)


def test_a_path_with_a_rival_closes_into_a_cycle_with_the_same_optimum():
    game = on(nx.path_graph(4), [(0, 3, 9), (1, 3, 4)]).with_rules(rival_price={"1-2": 1})
    assert_proven(path_to_cycle(game), "auto", 11)


@pytest.mark.parametrize("seed", range(4))
def test_a_double_track_with_a_rival_is_still_solved_as_a_path(seed, no_search):
    rng = random.Random(seed)
    tracks = Tracks([Link(stop, stop + 1, priced=True) for stop in range(4)])
    requests = [Request(*rng.sample(range(5), 2), budget=rng.randint(2, 8)) for _ in range(6)]
    rival, *own = rng.sample(tracks.order, 8)
    game = Game(map(tracks.customer_of, requests), tracks.order).with_rules(
        rival_price={rival: 1}, unit_cost=0.3, capacities=dict.fromkeys(own, 1)
    )
    assert_proven(game, "unit-path", ruled.optimum(game))
