from itertools import pairwise

import numpy as np
import pytest

import oracle
import tiny
from stackelberg import Relation, solve, verify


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
    game = tiny.generate("grid", trips=200).with_rules(**rules)
    result = solve(game, "road-search", options={"iterations": 2100})
    assert result.revenue > 0.95 * solve(game, "search", options={"iterations": 300}).revenue
    assert verify(game, result) == []


@pytest.mark.parametrize("rules", [{}, {"ending": 0.5}])
def test_the_road_search_rivals_the_one_over_menus_under_relations(rules):
    game = tiny.generate("grid", trips=200)
    tolls = game.items
    relations = [Relation(toll, "equal", tolls[0]) for toll in tolls[1:6]]
    relations += [Relation(up, "at least", down, plus=1) for down, up in pairwise(tolls[5:12])]
    relations += [Relation(tolls[12], "at most", tolls[13], times=0.9)]
    relations += [Relation(tolls[14], "equal", tolls[15], times=3)]
    game = game.with_rules(relations=relations, **rules)
    result = solve(game, "road-search", options={"iterations": 2100})
    assert result.revenue > 0.95 * solve(game, "search", options={"iterations": 300}).revenue
    assert verify(game, result) == []


def test_a_budget_gives_the_same_tolls_on_any_number_of_cores():
    game = tiny.generate("grid")
    one, two = (
        solve(game, "road-search", jobs=jobs, options={"iterations": 2200}) for jobs in (1, 2)
    )
    assert one.prices == two.prices


def test_a_timed_search_on_two_cores_returns_tolls():
    game = tiny.generate("grid")
    result = solve(game, "road-search", jobs=2, time_limit=2)
    assert result.revenue > 0
    assert verify(game, result) == []
