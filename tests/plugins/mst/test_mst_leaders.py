"""The spanning-tree leaders against brute force."""

import math
import random

import pytest

import oracle
import spanning
import tiny
from stackelberg import Game, InputError, Link, SpanningTree, plugins, solve, verify
from stackelberg_mst import _leaders


@pytest.fixture
def unaided(monkeypatch):
    """A proof must find the optimum itself, so that a false bound cannot hide behind a search."""
    monkeypatch.setattr(_leaders.ForestSearch, "price", lambda self, run: None)
    monkeypatch.setattr(_leaders.BestOutOfK, "price", lambda self, run: None)


def assert_optimal(game, best, leader, **options):
    result = solve(game, leader, gap=0, options=options)
    assert result.status == "optimal"
    assert result.revenue == pytest.approx(best, rel=1e-9, abs=0)
    assert best * (1 - 1e-9) <= result.bound <= best * (1 + 2e-6)
    assert verify(game, result) == []


@pytest.mark.parametrize("seed", range(15))
def test_the_two_brute_forces_agree(seed):
    game = spanning.game(seed, nodes=(2, 5), priced=(1, 4), own_costs=seed % 2)
    assert spanning.optimum(game) == pytest.approx(oracle.optimum(game))


@pytest.mark.parametrize("seed", range(80))
def test_exact_leaders_equal_brute_force(seed, unaided):
    game = spanning.game(seed)
    assert_optimal(game, spanning.optimum(game), "mst-exact")
    assert_optimal(game, spanning.optimum(game), "mst-ip")


@pytest.mark.parametrize("seed", range(60))
def test_own_costs_are_solved(seed, unaided):
    game = spanning.game(seed, own_costs=True)
    assert_optimal(game, spanning.optimum(game), "mst-exact")


@pytest.mark.parametrize("seed", range(12))
def test_the_two_exact_leaders_agree_on_larger_graphs(seed, unaided):
    game = spanning.game(seed, nodes=(7, 9), priced=(10, 13), costs=(2, 4))
    assert_optimal(game, solve(game, "mst-exact", gap=0).revenue, "mst-ip")


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("leader", ["auto", "mst-exact", "mst-ip"])
def test_units_names_and_order_change_nothing(seed, leader):
    game = spanning.game(seed)
    best = spanning.optimum(game)
    assert_optimal(tiny.changed(game, rng=random.Random(seed)), best, leader)
    for money, demand in (1e-6, 1), (1e9, 1e3):
        assert_optimal(tiny.changed(game, money, demand), best * money * demand, leader)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("leader", ["mst-exact", "mst-ip", "mst-lp"])
def test_costs_of_wildly_different_sizes_never_get_a_false_bound(seed, leader, unaided):
    links = spanning.game(seed, costs=(3, 3)).followers[0].network.links
    game = spanning.game_of(Link(x.tail, x.head, x.cost**6, x.priced, x.id) for x in links)
    result, best = solve(game, leader), spanning.optimum(game)
    assert result.bound >= best * (1 - 1e-6)
    assert result.status == "feasible" or result.revenue >= best * (1 - 2e-4)


@pytest.mark.parametrize("seed", range(60))
def test_best_out_of_k_is_the_best_single_price_and_keeps_its_guarantee(seed):
    game, leader = spanning.game(seed), plugins.leader("best-out-of-k")
    costs = {link.cost for link in game.followers[0].network.links}
    single = max(spanning.revenue(game, dict.fromkeys(game.items, cost)) for cost in costs)
    assert solve(game, leader, gap=0).revenue == pytest.approx(single)
    assert spanning.optimum(game) <= single * leader.guarantee(game) * (1 + 1e-9)


@pytest.mark.parametrize(
    ("costs", "blues", "factor"),
    [([0, 1, 100], 9, 2), ([1, 10, 100], 2, 1 + math.log(2)), ([4, 5, 6], 9, 1 + math.log(1.5))],
)
def test_the_guarantee_is_the_least_of_three_terms(costs, blues, factor):
    red = [Link(node, node + 1, cost) for node, cost in enumerate(costs)]
    game = spanning.game_of([*red, *[Link(0, 3, priced=True)] * blues])
    assert plugins.leader("best-out-of-k").guarantee(game) == pytest.approx(factor)


@pytest.mark.parametrize("seed", range(40))
def test_the_lp_bound_is_true_and_within_the_guarantee(seed):
    game = spanning.game(seed)
    result = solve(game, "mst-lp", gap=0)
    most = solve(game, "best-out-of-k").revenue * plugins.leader("mst-lp").guarantee(game)
    assert spanning.optimum(game) * (1 - 1e-9) <= result.bound <= most * (1 + 1e-6)


@pytest.mark.parametrize("seed", range(40))
def test_the_search_reaches_the_optimum(seed):
    game = spanning.game(seed, own_costs=seed % 2)
    result = solve(game, "mst-search", gap=0, options={"iterations": 100})
    assert result.revenue == pytest.approx(spanning.optimum(game))


def test_a_seed_and_a_budget_repeat_and_a_start_is_kept():
    game = spanning.game(0, nodes=(150, 150), priced=(400, 400), costs=(8, 8))
    first, again = (solve(game, options={"iterations": 5}, seed=3) for _ in range(2))
    assert first.prices == again.prices
    assert first.revenue > solve(game, "best-out-of-k").revenue
    later = solve(game, "mst-search", options={"iterations": 1}, start=first.prices)
    assert later.revenue >= first.revenue


@pytest.mark.parametrize("nodes", [1, 5, 40])
@pytest.mark.parametrize("seed", range(5))
def test_a_proof_that_is_cut_short_has_a_true_bound(seed, nodes, unaided):
    game = spanning.game(seed, nodes=(9, 9), priced=(16, 16), costs=(4, 4))
    cut = solve(game, "mst-exact", options={"iterations": nodes, "blocks": False})
    assert cut.bound >= solve(game, "mst-exact", gap=0).revenue * (1 - 1e-9)


TRAPS = {
    "a crowded subset": ([Link("a", "b", 1), Link("b", "c", 1)], [("a", "b")] * 2, 1),
    "a blue loop": ([Link("a", "b", 1)], [("a", "a")], 0),
    "beside a free edge": ([Link("a", "b", 0), Link("b", "c", 1)], [("a", "b")], 0),
    "a loop by contraction": ([Link(0, 1, 0), Link(1, 2, 0), Link(2, 3, 1)], [(0, 2), (0, 3)], 1),
}


@pytest.mark.parametrize("trap", TRAPS)
@pytest.mark.parametrize("leader", ["mst-lp", "mst-ip", "mst-exact"])
def test_the_traps_in_the_printed_program(trap, leader, unaided):
    red, blue, best = TRAPS[trap]
    game = spanning.game_of([*red, *(Link(*ends, priced=True) for ends in blue)])
    assert_optimal(game, best, leader)


@pytest.mark.parametrize("leader", ["best-out-of-k", "mst-lp", "mst-ip"])
def test_the_papers_algorithms_decline_own_costs(leader):
    game = spanning.game_of([Link("a", "b", 5), Link("a", "b", 2, True, "ours")])
    with pytest.raises(InputError, match="priced edge 'ours' has a cost of its own; use mst-exact"):
        solve(game, leader)


def test_the_program_declines_a_large_game():
    game = plugins.configure(plugins.generator("mst"), {"priced": 9000, "nodes": 99}).generate(0)
    with pytest.raises(InputError, match=r"36,000 variables.*use mst-exact"):
        solve(game, "mst-ip")


@pytest.mark.parametrize("leader", ["mst-exact", "mst-ip"])
def test_buyers_of_one_network_add_up(leader):
    game = spanning.game(4)
    network = game.followers[0].network
    several = Game([SpanningTree(network, demand) for demand in (0, 2, 3)])
    assert_optimal(several, spanning.optimum(game) / game.demands[0] * 5, leader)


def test_other_games_are_declined():
    leader = plugins.leader("mst-exact")
    assert "span different networks" in leader.decline(tiny.game("trees", 0))
    assert "does not buy a spanning tree" in leader.decline(tiny.game("trips", 0))
