"""Games with known answers, most of which refute an algorithm as the paper prints it."""

import random
from itertools import combinations

import attrs
import networkx as nx
import pytest

from stackelberg import InputError, evaluate, plugins, solve, verify
from stackelberg_highway import Request, best_prices, from_independent_set, from_networkx


def on(graph, trips, capacities=None, **keywords):
    for edge, most in zip(graph.edges, capacities or (), strict=False):
        graph.edges[edge]["capacity"] = most
    return from_networkx(graph, [Request(a, b, budget=most, **keywords) for a, b, most in trips])


def earns(game, leader="auto", **options):
    result = solve(game, leader, options=options)
    assert verify(game, result) == []
    assert leader != "auto" or result.status == "optimal"
    return pytest.approx(result.revenue, rel=1e-5)


def test_uniform_budgets_count_customers_past_the_last_priced_segment():
    assert earns(on(nx.path_graph(3), [(0, 1, 1), (0, 2, 1)]), "uniform-budgets") == 2


def test_one_class_of_budget_1_has_a_factor_of_1():
    assert plugins.leader("budget-classes").guarantee(on(nx.path_graph(2), [(0, 1, 1)])) == 1


def test_the_capacity_program_prices_the_first_segment():
    assert earns(on(nx.path_graph(2), [(0, 1, 1)], [1]), "capacity-dp") == 1


def test_the_fptas_ignores_a_budget_that_cannot_be_served():
    assert earns(on(nx.path_graph(3), [(0, 1, 32), (1, 2, 1)], [0, 1]), "fptas", epsilon=0.5) == 1


def test_a_triangle_and_a_star_need_half_prices():
    triangle = on(nx.cycle_graph(3), [(0, 2, 1), (1, 0, 1), (2, 1, 1)], [2] * 3, direction="cw")
    whole = solve(triangle, "cycle-dp")
    assert (whole.revenue, whole.status) == (2, "feasible")
    assert earns(triangle) == 3
    assert earns(on(nx.star_graph(3), [(1, 2, 1), (2, 3, 1), (1, 3, 1)], [2] * 3)) == 3


def test_free_directions_on_five_segments():
    game = on(nx.cycle_graph(5), [(node, (node + 2) % 5, 1) for node in range(5)], [2] * 5)
    assert (earns(game, "cycle-dp"), earns(game)) == (4, 5)


@pytest.mark.parametrize("size", [4, 5])
def test_customers_who_each_omit_one_segment_need_finer_prices(size):
    trips = [(node, (node - 1) % size, 1) for node in range(size)]
    assert earns(on(nx.cycle_graph(size), trips, [size - 1] * size, direction="cw")) == size


def test_closing_a_path_into_a_cycle_needs_a_capacity_of_zero():
    trips = [(0, 2, 2), (1, 2, 3)]  # The edges are 0-1, 0-2 and 1-2.
    assert earns(on(nx.path_graph(3), trips, [1, 2])) == 4
    assert earns(on(nx.cycle_graph(3), trips, [1, 0, 2])) == 4
    assert earns(on(nx.cycle_graph(3), [*trips, (0, 2, 100)], [1, 1, 2])) == 105


def test_a_lone_customer_on_a_cycle_pays_its_budget_once():
    game = on(nx.cycle_graph(4), [(0, 2, 7)], [1] * 4)
    assert earns(game, "unit-cycle") == earns(game, "cycle-dp").expected == 7


def test_whoever_can_afford_it_must_be_served():
    equals = on(nx.path_graph(2), [(0, 1, 5), (0, 1, 5)], [1])
    assert earns(equals) == 5
    assert earns(equals.with_rules(envy_free=True)) == 0
    assert "capacity of 1" in evaluate(equals.with_rules(envy_free=True), {"0-1": 5}).violation


def test_part_of_a_demand_can_be_served():
    result = solve(on(nx.path_graph(2), [(0, 1, 4)], [3], demand=5))
    assert result.followers[0][1:4] == (3, ("0-1",), 12)


def test_lemma_2_takes_plain_ids():
    game = on(nx.path_graph(3), [(0, 2, 2), (1, 2, 3)], [1, 2])
    assert best_prices(game, ["1", "2"]) == pytest.approx({"0-1": 0, "1-2": 2})
    assert best_prices(game, ["2"]) == {"0-1": None, "1-2": pytest.approx(3)}
    with pytest.raises(InputError, match="unknown customer '9'"):
        best_prices(game, ["9"])


@pytest.mark.parametrize(
    ("change", "rules", "fault"),
    [
        ({"served": 1.0, "items": ("0-1",), "paid": 5.0}, (), "capacity of 1, but would serve 2"),
        ({"served": 0.5, "items": ("0-1",)}, (), "cannot take 0.5 units"),
        ({"served": 1.0, "items": ("1-2",)}, (), "would not take"),
        ({"paid": 5.0}, (), "said to pay 5"),
        ({}, ("envy_free",), "can afford to buy, but is not served"),
    ],
)
def test_verify_checks_who_is_served(change, rules, fault):
    game = on(nx.path_graph(3), [(0, 1, 5), (0, 1, 5)], [1, 1])
    result = solve(game)
    followers = tuple(x if x.served else x._replace(**change) for x in result.followers)
    assert fault in verify(game, attrs.evolve(result, followers=followers, rules=rules))[0]


@pytest.mark.parametrize("envy_free", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_the_grid_reduction_earns_the_independence_number(seed, envy_free):
    edges = random.Random(seed).sample(list(combinations(range(5), 2)), 2 + seed)
    sets = (set(chosen) for size in range(6) for chosen in combinations(range(5), size))
    largest = max(len(chosen) for chosen in sets if not any(chosen >= set(e) for e in edges))
    assert earns(from_independent_set(range(5), edges).with_rules(envy_free=envy_free)) == largest


@pytest.mark.parametrize(
    ("generator", "options", "leader", "reason"),
    [
        ("highway", {"capacity": 9}, "capacity-dp", r"about 10\^\d+ states.*use highway-milp"),
        ("highway", {"capacity": 9}, "fptas", r"about 10\^\d+ states"),
        ("ring", {"capacity": 4}, "cycle-dp", r"about 10\^\d+ states"),
        ("highway", {"capacity": 1, "demand": 3}, "capacity-dp", "needs demands of 1"),
        ("highway", {"capacity": 2}, "unit-path", "room for more than 1"),
        ("highway", {"capacity": 2}, "budget-classes", "cannot honour the rule capacities"),
        ("highway", {"capacity": 2}, "search", "cannot honour the rule capacities"),
        ("highway", {}, "uniform-budgets", "the budgets differ"),
        ("tree", {"capacity": 1}, "unit-path", "needs a path, and this game has a tree"),
        ("bundles", {}, "budget-classes", "has no network"),
        ("highway-grid", {}, "unit-tree", "has a graph"),
        ("market", {}, "highway-milp", "does not want one route or bundle"),
    ],
)
def test_a_leader_declines_with_its_reason(generator, options, leader, reason):
    with pytest.raises(InputError, match=reason):
        solve(plugins.configure(plugins.generator(generator), options).generate(0), leader)


def test_a_seed_with_a_budget_repeats():
    game = plugins.configure(plugins.generator("ring"), {"capacity": 4, "either": 0.3}).generate(0)
    one, two = (solve(game, "highway-search", jobs=n, options={"iterations": 300}) for n in (1, 2))
    assert attrs.evolve(one, seconds=0) == attrs.evolve(two, seconds=0)
