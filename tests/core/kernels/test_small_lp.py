"""The small dual simplex, against scipy's solver."""

import numpy as np
import pytest
from scipy.optimize import linprog

from stackelberg.kernels import reset_lp, small_lp, solve_lp

TOLERANCE = 1e-11


def random_lp(seed):
    """Rows of -1, 0 and 1 with whole limits, so that most vertices are degenerate."""
    rng = np.random.default_rng(seed)
    columns = rng.integers(1, 13)
    count = rng.integers(0, 40)
    rows = rng.choice([-1.0, 0.0, 1.0], (count, columns), p=[0.1, 0.5, 0.4])
    limits = rng.integers(-1, 12, count).astype(float)
    lower = rng.choice([0.0, 0.0, 0.0, 1.0], columns)
    upper = lower + rng.integers(0, 9, columns)
    return rng.choice([1.0, 1.0, 2.5], columns), lower, upper, rows, limits


def optimum(gains, lower, upper, rows, limits):
    found = linprog(-gains, rows, limits, bounds=list(zip(lower, upper, strict=True)))
    return -found.fun if found.success else -np.inf


def test_it_finds_the_optimum_as_rows_are_added():
    lp = small_lp(12)
    outcomes = set()
    for seed in range(150):
        gains, lower, upper, rows, limits = random_lp(seed)
        reset_lp(lp, gains, lower, upper)
        for count in len(limits) // 2, len(limits):
            value = solve_lp(lp, rows, limits[:count], -np.inf, TOLERANCE)
            assert value == pytest.approx(
                optimum(gains, lower, upper, rows[:count], limits[:count])
            )
        outcomes.add(value > -np.inf)
        if value > -np.inf:
            point = lp.point[: len(gains)]
            assert (rows @ point <= limits + 1e-9).all()
            assert point == pytest.approx(np.clip(point, lower, upper))
    assert outcomes == {True, False}


def test_a_cutoff_ends_it_with_a_true_bound():
    lp = small_lp(12)
    stopped_early = 0
    for seed in range(60):
        gains, lower, upper, rows, limits = random_lp(seed)
        best = optimum(gains, lower, upper, rows, limits)
        cutoff = max(0.0, best) + 3
        reset_lp(lp, gains, lower, upper)
        value = solve_lp(lp, rows, limits, cutoff, TOLERANCE)
        assert best - 1e-9 <= value <= cutoff
        stopped_early += value > best + 1e-6
    assert stopped_early
