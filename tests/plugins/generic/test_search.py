import attrs
import numpy as np
import pytest

from stackelberg import evaluate, plugins, solve
from stackelberg._margins import margins_of
from stackelberg_generic._annealing import Plan, anneal
from stackelberg_generic._fusion import fuse
from stackelberg_generic._grafting import graft
from stackelberg_generic._listing import menu_from
from stackelberg_generic._pool import LONG_MENU
from stackelberg_generic._table import Units, tabulate
from stackelberg_generic._trie import trie_of


def grid(seed, **options):
    return plugins.configure(plugins.generator("grid"), options).generate(seed)


@pytest.mark.parametrize(("leader", "iterations"), [("search", 300), ("milp", 3), ("auto", 3)])
def test_a_seed_with_a_budget_repeats_on_any_number_of_cores(leader, iterations):
    game, options = grid(2, rows=4, columns=7, trips=20), {"iterations": iterations}
    one, two = (solve(game, leader, seed=5, jobs=jobs, options=options) for jobs in (1, 2))
    assert attrs.evolve(one, seconds=0) == attrs.evolve(two, seconds=0)


def test_seeds_differ(hard_game):
    results = [solve(hard_game, "search", seed=seed, options={"iterations": 30}) for seed in (0, 1)]
    assert results[0].prices != results[1].prices


def test_a_short_search_never_ends_below_its_start(hard_game):
    good = solve(hard_game, "search", options={"iterations": 300})
    again = solve(hard_game, "search", seed=1, start=good.prices, options={"iterations": 2})
    assert again.revenue >= good.revenue


@pytest.mark.parametrize("seed", range(3))
def test_the_kernels_revenue_on_long_menus_is_the_evaluators(seed):
    game = grid(seed, tolled=0.35)
    margins = margins_of(game).per_unit
    paying = [position for position, margin in enumerate(margins) if margin > 0]
    menus = list(plugins.listers()[type(game.followers[0])](game, paying, 50_000, lambda: False))
    units = Units.of(game, margins)
    table = tabulate(menus, [game.demands[position] for position in paying], units)
    assert np.diff(table.first).max() > 10 * LONG_MENU
    plan = Plan(table.ceiling / 4, 30, 0.05, 0.001, seed)
    found = anneal(table, trie_of(table, LONG_MENU), plan)
    earned = evaluate(game, units.price_list(found.prices)).revenue
    assert found.revenue * units.revenue == pytest.approx(earned, rel=1e-9)


def test_menus_that_are_too_long_are_learnt_from_responses():
    game = grid(3, rows=4, columns=6, trips=15)
    proven = solve(game)
    learnt = solve(game, "search", options={"iterations": 3000, "menu_cap": 1})
    assert proven.status == "optimal"
    assert 0.97 * proven.revenue <= learnt.revenue <= proven.bound * (1 + 1e-9)


def market(seed, **rules):
    options = {"clients": 300, "items": 300, "valuations": 3}
    game = plugins.configure(plugins.generator("market"), options).generate(seed)
    return game.with_rules(**rules)


def two_rounds(game):
    units = Units.of(game, margins_of(game).per_unit)
    position = {item: at for at, item in enumerate(game.items)}
    menus = [menu_from(x.options(), position) for x in game.followers]
    table = tabulate(menus, game.demands, units, game.rules.serve_all)
    plans = [Plan(table.floor, 10, 0.1, 0.01, round_) for round_ in range(2)]
    return units, table, *(anneal(table, trie_of(table, LONG_MENU), plan) for plan in plans)


@pytest.mark.parametrize("seed", range(3))
def test_fused_prices_earn_what_they_claim_and_beat_both_sources(seed):
    game = market(seed)
    units, table, one, other = two_rounds(game)
    fused = fuse(table, one, other)
    assert fused.revenue > max(one.revenue, other.revenue)
    earned = evaluate(game, units.price_list(fused.prices)).revenue
    assert fused.revenue * units.revenue == pytest.approx(earned, rel=1e-9)


@pytest.mark.parametrize("rules", [{}, {"tick": 2}, {"serve_all": True}, {"max_price": 60}])
@pytest.mark.parametrize("seed", range(3))
def test_grafted_prices_keep_the_rules_earn_what_they_claim_and_beat_fusion(seed, rules):
    game = market(seed, **rules)
    units, table, one, other = two_rounds(game)
    fused = fuse(table, one, other)
    grafted = graft(table, fused, other, Plan(table.floor, 100, 0.1, 0.005, seed), bool)
    earned = evaluate(game, units.price_list(grafted.prices))
    assert grafted.revenue > fused.revenue
    assert earned.violation is None
    assert grafted.revenue * units.revenue == pytest.approx(earned.revenue, rel=1e-9)


def test_a_sparse_search_repeats_on_any_number_of_cores():
    options = {"iterations": 1500}
    one, two = (solve(market(0), "search", jobs=jobs, options=options) for jobs in (1, 2))
    assert one.prices == two.prices


def test_a_network_too_large_to_list_is_priced_well_above_a_uniform_toll():
    game = grid(0, rows=14, columns=14, trips=60)
    uniform = max(evaluate(game, dict.fromkeys(game.items, toll)).revenue for toll in range(1, 30))
    found = solve(game, "search", options={"iterations": 600, "menu_cap": 1})
    assert found.revenue > 1.15 * uniform
