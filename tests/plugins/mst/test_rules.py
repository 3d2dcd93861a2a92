"""The leaders under unit costs, rivals, endings and relations, against brute force."""

import pytest

import spanning
from plugins.mst import ruled
from stackelberg import Link, plugins, solve, verify
from stackelberg_mst import best_prices


def assert_earns(game, best, leader, **options):
    result = solve(game, leader, gap=0, jobs=1, options=options)
    assert result.objective_value == pytest.approx(best)
    assert result.bound >= best * (1 - 1e-9)
    assert verify(game, result) == []
    return result


@pytest.mark.parametrize("seed", [*range(7), 268])  # The last needs a shared price to jump.
def test_the_search_finds_the_optimum(seed):
    game = ruled.game(seed, ["relations", "costs"] if seed % 3 == 0 else None)
    assert_earns(game, ruled.optimum(game), "mst-search", iterations=300)


@pytest.mark.parametrize("seed", range(21))
def test_rules_that_are_costs_are_proven(seed, no_search):
    game = ruled.game(seed, ["ending", "costs", "rival", "lowest"][: 2 + seed % 3])
    if reason := plugins.objection(plugins.leader("mst-exact"), game):
        assert any(link.priced and link.cost for link in game.followers[0].network.links), reason
    else:
        assert assert_earns(game, ruled.optimum(game), "mst-exact").status == "optimal"


def test_best_prices_allow_for_a_rival():
    links = [Link(0, 1, 9), Link(0, 1, 1, True, "theirs"), Link(0, 1, 0, True, "ours")]
    game = spanning.game_of(links).with_rules(rival_price={"theirs": 4})
    assert best_prices(game, ["ours"]) == {"ours": 5}
