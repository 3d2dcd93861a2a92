"""Routes that never slow can tie, and such ties fall as they do without congestion."""

from itertools import permutations

import pytest

import stackelberg
from stackelberg import Game, InputError, Link, Network, ShortestPath, evaluate, solve
from stackelberg_congestion import Trips, UserEquilibrium


def roads(**times):
    """Parallel roads, of which all but the one called "free" are priced."""
    return Network([Link("a", "b", time, name != "free", name) for name, time in times.items()])


def traffic_on(network, capacity=None):
    return UserEquilibrium(network, Trips(["a"], ["b"], [100]), capacity=capacity)


@pytest.mark.parametrize(
    ("times", "rules", "prices"),
    [
        ({"x": 10, "free": 20}, {}, {"x": 10}),
        ({"x": 2, "z": 1, "free": 20}, {"rival_price": {"z": 3}}, {"x": 2}),
        ({"x": 5, "z": 5, "free": 20}, {"rival_price": {"z": 3}}, {"x": 3}),
        ({"x": 1, "y": 3, "free": 20}, {"unit_cost": {"x": 3}}, {"x": 4, "y": 2}),
    ],
)
def test_ties_go_to_the_objective_in_any_order_of_the_links(times, rules, prices):
    for order in permutations(times):
        network = roads(**{name: times[name] for name in order})
        plain = Game([ShortestPath(network, "a", "b", 100)]).with_rules(**rules)
        congested = Game([traffic_on(network)]).with_rules(**rules)
        expected = evaluate(plain, prices)
        found = evaluate(congested, prices)
        assert found.objective_value == expected.objective_value > 0
        on_ties = stackelberg.revenue_on_ties(congested, found)
        assert on_ties == stackelberg.revenue_on_ties(plain, expected) > 0


@pytest.mark.parametrize(("cap", "tick"), [(2, 1), (2000, None)])
def test_the_bound_on_travel_time_allows_for_a_tie_with_a_rival(cap, tick):
    game = Game([traffic_on(roads(x=2, z=1, free=1e5))]).with_rules(
        rival_price={"z": cap + 1}, max_price={"x": cap}, tick=tick, objective="travel-time"
    )
    result = solve(game, "congestion-proof")
    assert result.bound <= evaluate(game, {"x": cap}).travel_time == 200


@pytest.mark.parametrize(("tick", "shaved_toll"), [(None, 9.99999), (0.5, 9.5)])
def test_shaving_wins_the_tie(tick, shaved_toll):
    game = Game([traffic_on(roads(x=10, free=20))]).with_rules(max_price=10, tick=tick)
    result = solve(game, "congestion-search", options={"iterations": 1})
    assert stackelberg.revenue_on_ties(game, result) == result.revenue == 1000
    shaved = stackelberg.shave(game, result)
    assert (shaved.prices, shaved.revenue_on_ties) == ({"x": shaved_toll}, 0)
    assert stackelberg.verify(game, shaved) == []


def test_nothing_rests_on_ties_where_roads_slow():
    game = Game([traffic_on(roads(x=10, free=20), capacity=40)])
    evaluation = evaluate(game, {"x": 10})
    assert evaluation.revenue > 0
    assert stackelberg.revenue_on_ties(game, evaluation) == 0


def test_travel_time_that_no_leader_can_search_is_refused():
    game = Game([traffic_on(roads(x=1, free=2), capacity=50)] * 2)
    with pytest.raises(InputError, match="no installed leader minimises travel time"):
        solve(game.with_rules(objective="travel-time"))
