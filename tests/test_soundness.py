"""Every leader against an exact solver, on tiny games that cross families, rules and numbers.

`--games N` sets how many games are drawn.
"""

import pytest

import oracle
import tiny
from soundness import checks, exact, games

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


def pytest_generate_tests(metafunc):
    if metafunc.function is test_no_leader_gives_a_wrong_answer:
        seeds = {*range(metafunc.config.getoption("games")), *FAULTY_ONCE}
        metafunc.parametrize("seed", sorted(seeds))
    elif metafunc.function is test_no_leader_is_wrong_about_followers_who_solve_programs:
        metafunc.parametrize(
            "seed", range(metafunc.config.getoption("games") // COMBINATORIAL_PART)
        )


def test_no_leader_gives_a_wrong_answer(seed):
    checks.check(games.case(seed), seed)


def test_no_leader_is_wrong_about_followers_who_solve_programs(seed):
    checks.check(games.combinatorial_case(seed), seed)


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(5))
def test_the_exact_solver_agrees_with_the_enumeration_of_vertices(kind, seed):
    game = tiny.game(kind, seed)
    assert exact.optimum(game).revenue == pytest.approx(oracle.optimum(game))
