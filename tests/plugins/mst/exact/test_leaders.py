"""The games that `mst-exact` declines."""

import pytest

import spanning
import tiny
from stackelberg import Link, plugins


def test_other_games_are_declined():
    leader = plugins.leader("mst-exact")
    assert "span different networks" in leader.decline(tiny.game("trees", 0))
    assert "does not buy a spanning tree" in leader.decline(tiny.game("trips", 0))


@pytest.mark.parametrize(
    ("own_cost", "rules", "reason"),
    [
        (2.5, {"tick": 1}, "own costs and endings to differ by whole ticks; use milp"),
        (0, {"min_price": {"x": 1}}, "it needs the same lowest price for every edge; use milp"),
    ],
)
def test_limits_that_are_no_costs_point_to_the_general_proof(own_cost, rules, reason):
    links = [Link(0, 1, 5), Link(0, 1, own_cost, True, "x"), Link(0, 1, 0, True, "y")]
    game = spanning.game_of(links).with_rules(**rules)
    assert plugins.leader("mst-exact").decline(game).endswith(reason)
