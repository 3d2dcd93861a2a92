"""K-fold cross-validation: score prices on respondents who had no part in choosing them.

Source: Stone, "Cross-Validatory Choice and Assessment of Statistical Predictions", 1974.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stackelberg._forecasting.draws import drawn
from stackelberg._forecasting.estimates import earned
from stackelberg._forecasting.job import Job
from stackelberg._model.game import Game
from stackelberg._model.outcome import Prices
from stackelberg.arrays import Floats


class OutOfTimeError(Exception):
    """A step could not be finished in its time, or the solve was cancelled."""


class Fold(NamedTuple):
    """The positions of the respondents who choose prices, and of those who test them."""

    training: list[int]
    held_out: list[int]


def split(respondents: int, count: int, seed: int) -> list[Fold]:
    """Return `count` random folds of about one size. Each respondent is held out in one of them."""
    numbers = np.random.default_rng((seed, 1)).permutation(respondents) % count
    return [
        Fold(np.flatnonzero(numbers != number).tolist(), np.flatnonzero(numbers == number).tolist())
        for number in range(count)
    ]


def held_out_amounts(
    job: Job, game: Game, folds: Sequence[Fold], prices: Sequence[Sequence[Prices]], draws: int
) -> Floats:
    """Return what each respondent brings at the prices of the fold that holds it out.

    Args:
        job: It gives the seed and any uncertainty. Every call meets the same draws of errors.
        game: The game of the respondents.
        folds: The folds.
        prices: For each fold, the price list of each candidate.
        draws: How many games with errors to draw. It is 1 if there is no uncertainty.

    Returns:
        The amounts by candidate, draw and respondent.

    Raises:
        OutOfTimeError: The job has stopped.
    """
    amounts = np.zeros((len(prices[0]), draws, len(game.followers)))
    rng = np.random.default_rng((job.seed, 2))
    for fold, price_lists in zip(folds, prices, strict=True):
        held_out = game._with_only(fold.held_out)
        for draw in range(draws):
            tested = drawn(held_out, job.uncertainty, rng) if job.uncertainty else held_out
            for candidate, price_list in enumerate(price_lists):
                if job.stopped():
                    raise OutOfTimeError
                amounts[candidate, draw, fold.held_out] = earned(tested, price_list)
    return amounts
