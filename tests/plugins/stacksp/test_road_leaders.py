"""The search for large networks, and the approximation for one trip."""

import random

import numpy as np
import pytest

import oracle
import tiny
from stackelberg import Game, Link, Network, ShortestPath, evaluate, plugins, solve, testing, verify
from stackelberg_generic._auto import _cast
from stackelberg_stacksp._smoothing import find_slopes, new_slopes
from stackelberg_stacksp._traffic import traffic_of


def grid(**options):
    return plugins.configure(plugins.generator("grid"), options).generate(0)


def blurred(game, prices, blur):
    traffic = traffic_of(game, list(range(len(game.followers))))
    work, origins = new_slopes(traffic, len(prices)), np.arange(len(traffic.origin))
    return find_slopes(traffic, origins, np.append(prices, 0), blur, 0.0, work), work.gradient[:-1]


@pytest.mark.parametrize("seed", range(20))
def test_without_blur_it_is_the_true_revenue_and_with_it_has_its_gradient(seed):
    game, rng = tiny.game("trips", seed), np.random.default_rng(seed)
    whole = rng.integers(0, 6, 4).astype(float)
    assert blurred(game, whole, 0.0)[0] == pytest.approx(
        oracle.revenue(game, dict(zip(tiny.ITEMS, whole, strict=True)))
    )
    prices = rng.uniform(0.1, 6, 4)
    rises = [
        blurred(game, prices + x, 0.7)[0] - blurred(game, prices - x, 0.7)[0]
        for x in np.eye(4) * 1e-6
    ]
    assert blurred(game, prices, 0.7)[1] == pytest.approx(np.array(rises) / 2e-6, abs=1e-4)


def test_the_road_search_comes_close_on_tiny_games():
    shares = []
    for game in (tiny.game("trips", seed) for seed in range(12)):
        result, best = (
            solve(game, "road-search", options={"iterations": 2100}),
            oracle.optimum(game),
        )
        assert result.revenue <= best * (1 + 1e-8) <= result.bound * (1 + 2e-8)
        shares.append(result.revenue / best if best else 1)
    assert np.mean(shares) > 0.95


@pytest.mark.parametrize("rules", [{}, {"min_price": 2, "max_price": 25, "tick": 0.5}])
def test_the_road_search_rivals_the_one_over_menus(rules):
    game = grid(trips=200).with_rules(**rules)
    result = solve(game, "road-search", options={"iterations": 2100})
    assert result.revenue > 0.95 * solve(game, "search", options={"iterations": 300}).revenue
    assert verify(game, result) == []


def test_auto_takes_the_road_search_only_where_menus_are_too_long():
    assert [
        x.name for x in _cast(grid(rows=25, columns=25, trips=600, tolled=0.4), pytest.fail)
    ] == ["road-search"]
    assert {x.name for x in _cast(grid(trips=1000), pytest.fail)} == {"search", "milp"}


def test_a_route_of_very_many_tolled_links():
    roads = Network([*(Link(x, x + 1, 1, x % 4 > 0) for x in range(400)), Link(0, 400, 999)])
    game = Game(ShortestPath(roads, 0, end) for end in (400, 390, 20))
    found = evaluate(game, dict.fromkeys(game.items, 1)).followers
    assert [(x.cost, x.paid) for x in found] == [(400, 300), (390, 292), (20, 15)]


def ladder(seed):
    """Tolled links in a row, with toll-free ways round stretches of it."""
    rng = random.Random(seed)
    size = rng.randint(2, 7)
    links = [Link(x, x + 1, rng.choice([0, 0, 1]), True) for x in range(size)]
    for start, end in (sorted(rng.sample(range(size + 1), 2)) for _ in range(rng.randint(1, 6))):
        links.append(Link(start, end, end - start + rng.randint(0, 3)))
    budget = rng.choice([None, None, 2.5 * size])
    roads = Network([*links, Link(0, size, 4 * size)], directed=rng.random() < 0.8)
    return Game([ShortestPath(roads, 0, size, rng.choice([1, 2.5]), budget=budget)])


@pytest.mark.parametrize("seed", range(60))
def test_roch_keeps_its_guarantee(seed):
    single = Game(tiny.game("trips", seed).followers[:1], tiny.ITEMS)
    for game, best in (
        (ladder(seed), testing.optimum(ladder(seed))),
        (single, oracle.optimum(single)),
    ):
        result = solve(game, "roch", gap=0)
        assert result.revenue <= best * (1 + 1e-6)
        assert result.bound <= result.revenue * plugins.leader("roch").guarantee(game) * (1 + 1e-9)
        assert best <= result.bound * (1 + 1e-6)


def test_the_tight_case_of_roch():
    free = [Link("a", "b", 0), Link("s", "b", 1), Link("a", "t", 1), Link("s", "t", 3)]
    roads = Network([Link("s", "a", 0, True), Link("b", "t", 0, True), *free])
    game = Game([ShortestPath(roads, "s", "t")])
    result = solve(game, "roch")
    assert (result.revenue, result.bound, plugins.leader("roch").guarantee(game)) == (2, 3, 1.5)
