import random
from pathlib import Path

import pytest

from stackelberg import Game, read, solve
from stackelberg.testing import follower_checks, format_checks, leader_checks, optimum
from stackelberg_crews import Builder, Marginals, Quote, QuotesTable

QUOTES = Path(__file__).parent.parent / "quotes.csv"


def builder(seed, size):
    rng, jobs = random.Random(seed), [f"job {number}" for number in range(size)]
    rivals = [Quote(job, f"rival for {job}", rng.randint(5, 20), False) for job in jobs]
    ours = [(job, f"crew {number}") for number in range(size) for job in rng.sample(jobs, 2)]
    return Builder((*rivals, *(Quote(*pair, rng.randint(0, 6), True) for pair in ours)))


BUILDERS = [builder(seed, size) for seed, size in enumerate([3, 3, 4, 5, 25])]
CHECKS = [
    *follower_checks(BUILDERS),
    *format_checks(QuotesTable(), files=[QUOTES]),
    *leader_checks(Marginals(), [Game([each]) for each in BUILDERS]),
]


@pytest.mark.parametrize("check", CHECKS, ids=str)
def test_conformance(check):
    check()


def test_the_generic_leaders_prove_the_sample():
    game = read(QUOTES)
    result = solve(game)
    assert (result.status, result.revenue) == ("optimal", pytest.approx(optimum(game)))
