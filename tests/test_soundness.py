"""Every leader against an exact solver, on tiny games that cross families, rules and numbers.

`--games N` sets how many games are drawn.
"""

import random

import pytest

import oracle
import tiny
from soundness import checks, exact, games, rule_checks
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

# For this many games of the other families, one is drawn whose followers solve programs.
COMBINATORIAL_PART = 12

# Likewise for the games with costs, rivals, relations, today's prices or endings.
BUSINESS_FAULTY_ONCE = []
BUSINESS_PART = 3

# A set of rules is checked far faster than a game is solved, so each test takes this many.
RULE_SETS_PER_TEST = 10


def pytest_generate_tests(metafunc):
    count = metafunc.config.getoption("games")
    seeds = {
        test_no_leader_gives_a_wrong_answer: {*range(count), *FAULTY_ONCE},
        test_no_leader_is_wrong_about_followers_who_solve_programs: range(
            count // COMBINATORIAL_PART
        ),
        test_no_leader_is_wrong_under_business_rules: {
            *range(count // BUSINESS_PART),
            *BUSINESS_FAULTY_ONCE,
        },
        test_rules_are_refused_fitted_and_checked_as_defined: range(0, count, RULE_SETS_PER_TEST),
    }
    if metafunc.function in seeds:
        metafunc.parametrize("seed", sorted(seeds[metafunc.function]))


def test_no_leader_gives_a_wrong_answer(seed):
    checks.check(games.case(seed), seed)


def test_no_leader_is_wrong_about_followers_who_solve_programs(seed):
    checks.check(games.combinatorial_case(seed), seed)


def test_no_leader_is_wrong_under_business_rules(seed):
    checks.check(games.business_case(seed), seed)


def test_rules_are_refused_fitted_and_checked_as_defined(seed):
    for own_seed in range(seed, seed + RULE_SETS_PER_TEST):
        rule_checks.check(*games.terms_case(own_seed), own_seed)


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
