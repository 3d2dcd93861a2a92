"""Pick a candidate from its held-out amounts, and forecast the prices that such a pick gives.

The best of several noisy scores is often not that of the best candidate. So the first candidate is
the default, and another must beat it by more than its likely error, much as in the rule of Breiman,
Friedman, Olshen and Stone, "Classification and Regression Trees", 1984.

The winner's score is too high, as it won partly by luck. So for the forecast each fold is scored on
the candidate that the other folds pick. That reuses the solves of one cross-validation, where a
nested one would need K times as many.
"""

from collections.abc import Sequence

import numpy as np

from stackelberg._forecasting.estimates import (
    gain_estimate,
    joined,
    mean_estimate,
    sampling_estimate,
    without_loss,
)
from stackelberg._forecasting.sample.folds import Fold
from stackelberg._model.forecast import Estimate
from stackelberg.arrays import Floats

_STANDARD_ERRORS = 1.25
"""The lead that a candidate needs. With none, noise cost surveys of 60 up to 1% of profit."""

_TOTAL_WIDENING = 1.1
"""Folds share most of their training respondents, and their prices are not quite the final ones. So
the usual range is too narrow (Bates, Hastie and Tibshirani, "Cross-Validation: What Does It
Estimate and How Well Does It Do It?", 2023). This makes up for it in simulated surveys."""

_GAIN_WIDENING = 1.2
"""The same for a gain, more of whose error comes from the prices. Without it, 83% of them held."""


def picked(amounts: Floats, weights: Floats) -> int:
    """Return the candidate that beats the first by most beyond its likely error, or else 0.

    Args:
        amounts: By candidate, draw and respondent, each already times the respondent's weight.
        weights: The weight of each respondent.
    """
    leads = (amounts - amounts[0]).mean(axis=1)
    totals = leads.sum(axis=1)
    errors = np.linalg.norm(leads - np.outer(totals, weights / weights.sum()), axis=1)
    return int(np.argmax(totals - _STANDARD_ERRORS * errors))


def amounts_of_picks(amounts: Floats, weights: Floats, folds: Sequence[Fold]) -> Floats:
    """Return, by draw, what each respondent brings under the pick of the other folds."""
    chosen = np.zeros(amounts.shape[1:])
    for fold in folds:
        candidate = picked(amounts[:, :, fold.training], weights[fold.training])
        chosen[:, fold.held_out] = amounts[candidate][:, fold.held_out]
    return chosen


def given_total(amounts: Floats, weights: Floats, sale: float) -> Estimate:
    """Estimate the objective at prices that the sample did not choose.

    Args:
        amounts: By draw and respondent.
        weights: The weight of each respondent.
        sale: As for `sampling_estimate`.
    """
    sampled = sampling_estimate(amounts.mean(axis=0), weights, sale=sale)
    return without_loss(_with_error_of_draws(sampled, amounts), amounts)


def chosen_total(amounts: Floats, weights: Floats, sale: float) -> Estimate:
    """Do as `given_total` does for chosen prices, from their held-out amounts."""
    return without_loss(_widened(given_total(amounts, weights, sale), _TOTAL_WIDENING), amounts)


def chosen_gain(amounts: Floats, current: Floats, weights: Floats, sale: float) -> Estimate:
    """Estimate the gain of chosen prices, from their held-out amounts and those at today's."""
    sampled = gain_estimate(amounts.mean(axis=0), current.mean(axis=0), weights, sale=sale)
    return _widened(_with_error_of_draws(sampled, amounts - current), _GAIN_WIDENING)


def _with_error_of_draws(sampled: Estimate, amounts: Floats) -> Estimate:
    """Add the error of the simulation, which respondents share if they share a network."""
    if len(amounts) == 1:
        return sampled
    return joined(sampled, mean_estimate(amounts.sum(axis=1)))


def _widened(estimate: Estimate, factor: float) -> Estimate:
    mean = estimate.mean
    low = mean - factor * (mean - estimate.low)
    high = mean + factor * (estimate.high - mean)
    return Estimate(mean, low, high)
