import numpy as np
import pytest

import logit


def test_scipy_and_the_default_leader_reach_the_same_peak_of_one_respondent():
    rng = np.random.default_rng(0)
    population = logit.conjoint(1, rng)
    theirs = logit.profits_of_starts(population, 1, rng).max()
    for as_game in logit.as_panel, logit.as_choices:
        assert logit.solved(population, as_game, 30).profit == pytest.approx(theirs, rel=1e-3)
