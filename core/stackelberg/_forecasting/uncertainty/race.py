"""Sequential halving: find which of a few price lists has the highest expected objective.

Source: Karnin, Koren and Somekh, "Almost Optimal Exploration in Multi-Armed Bandits", 2013. Each
round scores the lists that are left on the same new scenarios, and drops the worse half. For n
lists there are log2(n) rounds, each of about the same number of evaluations.
"""

import math
from collections.abc import Sequence

import numpy as np

from stackelberg._forecasting.job import Job
from stackelberg._forecasting.uncertainty.allowance import Allowance
from stackelberg._forecasting.uncertainty.scenarios import Scenarios
from stackelberg._model.outcome import Prices

_RESPONSES_PER_ROUND = 24_000
"""Many followers even out each other's luck, and so need fewer evaluations than one does."""

_EVALUATIONS_PER_ROUND = (150, 1_200)
"""The least and the most, time permitting. The most takes a tiny game about a tenth of a second."""

_RESPONSES_TO_JUDGE = 100
"""A price list that is too high looks best until it has lost some buyers, which takes this many."""

_DRAWS_TO_JUDGE = (2, 20)
"""The least and the most scenarios that those responses come from."""


def race(job: Job, scenarios: Scenarios, entrants: Sequence[Prices], share: float) -> Prices:
    """Return the price list that earns most on new scenarios.

    Args:
        job: The job, for its time.
        scenarios: The source of scenarios.
        entrants: The price lists. The first wins a tie, and also if time is too short to judge.
        share: The share of the job's remaining time to use. It is exceeded if the scenarios by
            then are too few to judge by.
    """
    left = list({tuple(prices.items()): prices for prices in entrants}.values())
    rounds = math.ceil(math.log2(len(left)))
    evaluations = np.clip(_RESPONSES_PER_ROUND / scenarios.size, *_EVALUATIONS_PER_ROUND)
    fewest_draws = np.clip(_RESPONSES_TO_JUDGE / scenarios.size, *_DRAWS_TO_JUDGE)
    allowance = Allowance(job, share)
    totals = np.zeros(len(left))
    draws = 0
    for number in range(1, rounds + 1):
        wanted = draws + evaluations / len(left)
        while draws < fewest_draws or (draws < wanted and allowance.used() < number / rounds):
            scores = _scores(job, scenarios, left)
            if scores is None:
                return left[0] if draws < fewest_draws else left[int(totals.argmax())]
            totals += scores
            draws += 1
        better_half = np.argsort(-totals, kind="stable")[: math.ceil(len(left) / 2)]
        left = [left[index] for index in better_half]
        totals = totals[better_half]
    return left[0]


def _scores(job: Job, scenarios: Scenarios, entrants: list[Prices]) -> list[float] | None:
    """Return what each price list earns in one new scenario, or None if the job is stopped."""
    if job.stopped():
        return None
    scenario = scenarios.draw()
    scores = []
    for prices in entrants:
        if job.stopped():
            return None
        scores.append(scenario.objective(prices))
    return scores
