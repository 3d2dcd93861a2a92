"""Ranges from samples and from draws: against textbook intervals, and how often they hold."""

import numpy as np
import pytest
from scipy import stats

from stackelberg import BundleChoice, Estimate, Game, InputError
from stackelberg._forecasting.estimates import (
    check_sample,
    earned,
    gain_estimate,
    joined,
    mean_estimate,
    respondents,
    sampling_estimate,
)

ONES = np.ones(60)


def survey(size):
    return Game([BundleChoice({"tea": 3}, demand=demand) for demand in range(size)])


def coverage(estimates, truths):
    return np.mean([x.low <= truth <= x.high for x, truth in zip(estimates, truths, strict=True)])


def test_varied_amounts_get_students_interval():
    amounts = np.random.default_rng(0).choice([0.0, 4.0, 9.0], 60)
    plain = np.array(stats.ttest_1samp(amounts, 0).confidence_interval(0.9))
    total = sampling_estimate(5 * amounts, 5 * ONES, sale=1e6)
    assert (total.low, total.high) == pytest.approx(300 * plain)
    mean = mean_estimate(amounts)
    assert (mean.mean, mean.low, mean.high) == pytest.approx([amounts.mean(), *plain])


@pytest.mark.parametrize("buying", [0.02, 0.5, 0.98])
@pytest.mark.parametrize("spread_of_weights", [0.0, 1.0])
def test_a_samples_range_holds_the_truth(buying, spread_of_weights):
    rng = np.random.default_rng(1)
    weights = rng.lognormal(0, spread_of_weights, (400, 60))
    amounts = 4 * weights * (rng.random(weights.shape) < buying)
    estimates = [sampling_estimate(*pair, sale=4) for pair in zip(amounts, weights, strict=True)]
    held = coverage(estimates, 4 * buying * weights.sum(axis=1))
    assert held >= 0.86
    assert held <= 0.94 or buying != 0.5


def test_respondents_who_all_agree_get_the_exact_binomial_limit():
    most_unseen = stats.binomtest(0, 60).proportion_ci(0.9).high
    assert sampling_estimate(4 * ONES, ONES).low == pytest.approx(240 * (1 - most_unseen))
    nobody = sampling_estimate(0 * ONES, ONES, sale=4)
    assert (nobody.mean, nobody.low, nobody.high) == pytest.approx((0, 0, 240 * most_unseen))


def test_a_small_rise_that_loses_no_respondent_is_no_clear_gain_but_a_large_one_is():
    assert gain_estimate(10.1 * ONES, 10 * ONES, ONES).low < 0
    assert gain_estimate(12 * ONES, 10 * ONES, ONES).low > 0


def test_one_respondent_with_nearly_all_the_weight_gives_a_wide_range():
    weights = np.array([1e9, *[1.0] * 19])
    estimate = sampling_estimate(4 * weights, weights)
    assert estimate.low < estimate.mean / 2


def test_independent_errors_add_in_squares():
    assert joined(Estimate(20, 17, 25), Estimate(20, 16, 32)) == Estimate(20, 15, 33)


def test_followers_bring_the_objective_with_their_demand():
    game = survey(3).with_rules(unit_cost=0.5)
    assert respondents(game) == [1, 2]
    assert earned(game, {"tea": 2}).tolist() == [0, 1.5, 3]
    assert earned(game.with_rules(objective="revenue"), {"tea": 2}).tolist() == [0, 2, 4]


@pytest.mark.parametrize(
    ("game", "message"),
    [
        (survey(10), "at least 10 respondents, but the game has 9 .* its demand as its weight"),
        (survey(11).with_rules(capacities={"tea": 2}), "capacities"),
        (survey(11).with_rules(serve_all=True), "serve_all"),
    ],
)
def test_what_is_no_sample_is_refused(game, message):
    check_sample(survey(11))
    with pytest.raises(InputError, match=message):
        check_sample(game)
