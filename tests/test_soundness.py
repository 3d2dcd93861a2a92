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


def pytest_generate_tests(metafunc):
    if metafunc.function is test_no_leader_gives_a_wrong_answer:
        seeds = {*range(metafunc.config.getoption("games")), *FAULTY_ONCE}
        metafunc.parametrize("seed", sorted(seeds))


def test_no_leader_gives_a_wrong_answer(seed):
    checks.check(games.case(seed), seed)


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(5))
def test_the_exact_solver_agrees_with_the_enumeration_of_vertices(kind, seed):
    game = tiny.game(kind, seed)
    assert exact.optimum(game).revenue == pytest.approx(oracle.optimum(game))
