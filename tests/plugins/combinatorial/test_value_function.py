"""The leader `value-function`, against the exact solver and against the MILP over listed menus."""

import random
from itertools import combinations
from unittest import mock

import attrs
import pytest

from rows_alone import RowsAlone
from soundness import exact, games, programs
from stackelberg import BundleChoice, Game, UnprovenResponseError, solve
from stackelberg.testing import leader_checks
from stackelberg_combinatorial import IntegerProgram, Knapsack, StableSet
from stackelberg_combinatorial._exact.value_function.leaders import ValueFunction
from switches import searches_off
from tiny import BlackBox

HIKER = Knapsack(
    {"tent": 90, "stove": 50, "tarp": 40, "pan": 30},
    {"tent": 4, "stove": 2, "tarp": 2, "pan": 2},
    capacity=6,
    priced=["tent", "stove"],
)


def knapsack(rng, goods, priced):
    weights = {name: rng.randint(1, 30) for name in range(goods)}
    values = {x: weight * (1 + (x < priced)) + rng.randint(0, 9) for x, weight in weights.items()}
    return Knapsack(values, weights, sum(weights.values()) // 2, range(priced), rng.randint(1, 3))


def stable_set(rng, vertices, priced):
    values = {name: rng.randint(5, 30) + 10 * (name < priced) for name in range(vertices)}
    edges = [edge for edge in combinations(values, 2) if rng.random() < 0.35]
    return StableSet(values, edges, range(priced))


def with_listed_options(follower):
    """A customer with the same options, each worth what it saves over the best without items."""
    costs = programs.options(follower)
    savings = {tuple(items): float(costs[frozenset()] - cost) for items, cost in costs.items()}
    return BundleChoice({x: value for x, value in savings.items() if value > 0}, follower.demand)


def assert_proves(game, optimum):
    result = solve(game, RowsAlone(), gap=0.0, time_limit=60)
    assert result.status == "optimal"
    assert result.revenue == pytest.approx(optimum, rel=2e-6)
    assert result.bound >= optimum * (1 - 1e-6)


def plain_games(count):
    """Bounded games with any rules, whose followers are of one scale and have no near ties."""
    cases = map(games.combinatorial_case, range(1_000, 2_000))
    plain = (case.game for case in cases if case.twist == "none" and case.style != "near")
    bounded = (game for game in plain if exact.optimum(game).revenue)
    return [next(bounded) for _ in range(count)]


@pytest.fixture(scope="module")
def tiny_games():
    return plain_games(30)


def test_it_proves_tiny_games_under_any_rules(tiny_games):
    for game in tiny_games:
        assert_proves(game, exact.optimum(game).revenue)


def test_it_proves_them_from_responses_alone(tiny_games):
    for game in tiny_games[:15]:
        hidden = Game(map(BlackBox, game.followers), game.items, game.rules)
        assert_proves(hidden, exact.optimum(game).revenue)


@pytest.mark.parametrize("seed", range(8))
def test_it_agrees_with_the_milp_over_listed_menus(seed):
    rng = random.Random(seed)
    followers = [rng.choice([knapsack, stable_set])(rng, 10, 5) for _ in range(1 + seed % 2)]
    rules = [{}, {"tick": 4}, {"max_price": 25}, {"min_price": 12}][seed // 2]
    game = Game(followers).with_rules(**rules)
    listed = Game(map(with_listed_options, followers), game.items, game.rules)
    with searches_off():
        expected = solve(listed, "milp", gap=0.0, time_limit=60)
    assert expected.status == "optimal"
    assert_proves(game, expected.revenue)


@pytest.mark.parametrize(("penalty", "big"), [(100, 10), (1e13, 10), (100, 1e10)])
def test_numbers_that_would_mislead_a_solver_leave_the_optimum_proven(penalty, big):
    # It needs 4 units, at 1 each from our depot, at 3 each from a rival, or else pays a penalty.
    buyer = IntegerProgram(
        [2, 1, 3, penalty],
        [[0, 1, 1, 1], [-big, 1, 0, 0]],
        priced=["x0"],
        row_lower=[4, None],
        row_upper=[None, 0],
        types=["binary", "continuous", "continuous", "continuous"],
    )
    assert_proves(Game([buyer]), 6.0)


def test_a_budget_ends_it_with_a_true_bound():
    game = Game([knapsack(random.Random(0), 18, 9)])
    optimum = solve(game, RowsAlone(), time_limit=60)
    early = solve(game, ValueFunction(iterations=1), time_limit=60)
    assert (optimum.status, early.status, early.stopped) == ("optimal", "feasible", "finished")
    assert early.bound >= optimum.revenue


def test_a_response_that_is_not_proven_stays_in_the_bound():
    optimum = exact.optimum(Game([HIKER])).revenue
    with mock.patch.object(Knapsack, "respond_from", side_effect=UnprovenResponseError("late")):
        result = solve(Game([HIKER]), RowsAlone(), time_limit=60)
    assert (result.status, result.stopped) == ("feasible", "finished")
    assert result.bound >= optimum


def test_a_gap_that_it_cannot_close_goes_to_the_general_proof():
    # The hikers earn as much as the rich buyer, but each is too poor to be modelled beside it.
    game = Game([BundleChoice({"yacht": 1e9}), attrs.evolve(HIKER, demand=1e7)])
    assert solve(game, RowsAlone(), time_limit=60).status == "feasible"
    called = []

    def general(run):
        called.append(run.best.revenue)

    with mock.patch("stackelberg.plugins.general_leader", return_value=general):
        solve(game, ValueFunction(), time_limit=60)
    assert called[-1] >= 1e9


def test_it_suits_only_games_with_a_follower_who_solves_a_program():
    customer = BundleChoice({"tent": 60})
    assert ValueFunction().suits(Game([customer, HIKER]))
    assert not ValueFunction().suits(Game([customer]))


CHECKED_GAMES = {
    "hiker": Game([HIKER]),
    "mixed": Game([HIKER, BundleChoice({"tent": 60}, 2)]).with_rules(tick=7),
    "two buyers": Game(knapsack(random.Random(seed), 8, 4) for seed in range(2)),
}


@pytest.mark.parametrize("check", leader_checks(ValueFunction(), CHECKED_GAMES), ids=str)
def test_it_conforms(check):
    check()
