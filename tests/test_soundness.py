"""Every leader against an exact solver, on tiny games that cross families, rules and numbers.

`--games N` sets about how many games are drawn.
"""

import random

import pytest

import oracle
import tiny
from soundness import checks, exact, games, quantity_checks, quantity_games, rule_checks
from stackelberg import solve

# Each of these once showed a fault. A change to the generator gives them other games.
FAULTY_ONCE = [
    330,
    1729,
    1988,
    2322,
    3602,
    4525,
    8335,
    9578,
    12698,
    17764,
    17862,
    18800,
    29208,
    36308,
]
BUSINESS_FAULTY_ONCE = [229, 376, 3479]
RULE_SETS_FAULTY_ONCE = [58, 588, 1609]
QUANTITIES_FAULTY_ONCE = [50, 97, 177, 259]

# How many cases of each kind are drawn, as shares of `--games`. A plain case takes about 0.15 s,
# one with costs, rivals, relations or endings 0.25 s, and a set of rules alone 0.025 s. One with
# quantities takes 0.3 s, and one with a forecast 0.7 s.
PLAIN_SHARE = 3 / 4
COMBINATORIAL_SHARE = 1 / 12
BUSINESS_SHARE = 3 / 10
RULE_SET_SHARE = 3 / 10
QUANTITY_SHARE = 1 / 25
FORECAST_SHARE = 1 / 100


def pytest_generate_tests(metafunc):
    drawn = {
        test_no_leader_gives_a_wrong_answer: (PLAIN_SHARE, FAULTY_ONCE),
        test_no_leader_is_wrong_about_followers_who_solve_programs: (COMBINATORIAL_SHARE, []),
        test_no_leader_is_wrong_under_business_rules: (BUSINESS_SHARE, BUSINESS_FAULTY_ONCE),
        test_no_leader_is_wrong_about_quantities: (QUANTITY_SHARE, QUANTITIES_FAULTY_ONCE),
        test_prices_for_new_data_keep_the_rules_and_claim_no_optimum: (FORECAST_SHARE, []),
        test_rules_are_refused_fitted_and_checked_as_defined: (
            RULE_SET_SHARE,
            RULE_SETS_FAULTY_ONCE,
        ),
    }
    if metafunc.function in drawn:
        share, faulty_once = drawn[metafunc.function]
        count = round(share * metafunc.config.getoption("games"))
        metafunc.parametrize("seed", sorted({*range(count), *faulty_once}))


def test_no_leader_gives_a_wrong_answer(seed):
    checks.check(games.case(seed), seed)


def test_no_leader_is_wrong_about_followers_who_solve_programs(seed):
    checks.check(games.combinatorial_case(seed), seed)


def test_no_leader_is_wrong_under_business_rules(seed):
    checks.check(games.business_case(seed), seed)


def test_no_leader_is_wrong_about_quantities(seed, tmp_path):
    quantity_checks.check(quantity_games.case(seed), seed, tmp_path)


def test_prices_for_new_data_keep_the_rules_and_claim_no_optimum(seed, tmp_path):
    quantity_checks.check_forecast(quantity_games.survey_case(seed), seed, tmp_path)


def test_rules_are_refused_fitted_and_checked_as_defined(seed):
    rule_checks.check(*games.terms_case(seed), seed)


def by_vertices(run):
    """A leader that lists no rule under `honours`, and maximises what it takes for revenue."""
    points = oracle.vertices(run.game).clip(0)
    revenues = run.game.demands @ oracle.payments(run.game, points)
    run.offer(dict(zip(run.game.items, points[revenues.argmax()].tolist(), strict=True)))
    run.bound(revenues.max())


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(3))
def test_a_leader_that_knows_no_rule_maximises_profit_against_rivals(kind, seed):
    game = tiny.game(kind, seed)
    rng = random.Random(seed)
    rivals = {item: rng.randint(0, 6) / 2 for item in game.items[1:2]}
    costs = {item: rng.randint(0, 6) / 4 for item in game.items if item not in rivals}
    game = game.with_rules(unit_cost=costs, rival_price=rivals)
    result = solve(game, by_vertices)
    assert result.status == "optimal"
    assert result.profit == pytest.approx(exact.optimum(game).objective_value, abs=1e-7)
    checks.check_purchases(game, result)


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(5))
def test_the_exact_solver_agrees_with_the_enumeration_of_vertices(kind, seed):
    game = tiny.game(kind, seed)
    assert exact.optimum(game).revenue == pytest.approx(oracle.optimum(game))
