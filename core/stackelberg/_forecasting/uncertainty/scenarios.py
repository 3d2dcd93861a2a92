"""Draw games with errors in their data, and ask the evaluator what prices do in them.

A game of very many followers is drawn a batch of them at a time. Each is in the batch with a known
chance, and counts for the inverse of that, so that totals have no bias (Horvitz and Thompson, "A
Generalization of Sampling Without Replacement From a Finite Universe", 1952).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stackelberg._evaluation.evaluator import evaluate
from stackelberg._evaluation.objective import counted_costs
from stackelberg._forecasting.draws import drawn
from stackelberg._forecasting.estimates import earned
from stackelberg._forecasting.job import Job
from stackelberg._model.game import Game
from stackelberg._model.outcome import Prices, Purchase
from stackelberg.arrays import Floats

_SMALLEST_BATCH = 1_000
"""Many draws of some followers say more than a few of all, as followers may share their errors."""

_BATCH_PER_ITEM = 10
"""A batch also has this many followers for each item, so that most items find a buyer in it."""


class Scenario(NamedTuple):
    """A game, and how many followers each of its own stands for."""

    game: Game
    weights: Floats

    def objective(self, prices: Prices) -> float:
        """Return the leader's objective at these prices."""
        return float(self.weights @ earned(self.game, prices))

    def purchases(self, prices: Floats) -> Sequence[Purchase]:
        """Return what each follower buys. An infinite price withdraws its item."""
        return evaluate(self.game, as_prices(self.game, prices)).followers

    def units(self, purchases: Sequence[Purchase]) -> Floats:
        """Return the units that each item sells, given one purchase for each follower."""
        sold = dict.fromkeys(self.game.items, 0.0)
        for purchase, weight in zip(purchases, self.weights.tolist(), strict=True):
            for item, bought in purchase.quantities.items():
                sold[item] += weight * bought
        return np.fromiter(sold.values(), np.float64)


class Scenarios:
    """A seeded stream of scenarios for a job.

    Attributes:
        game: The user's game.
        uncertainty: The deviation of the errors.
        costs: By item: the unit cost that counts in the objective.
        size: About how many followers a scenario has.
        spread: The uncertainty as a share of a markup. Errors scale with whole prices, so thin
            markups have a wider spread.
    """

    def __init__(self, job: Job, uncertainty: float, rng: np.random.Generator) -> None:
        self.game = job.game
        self.uncertainty = uncertainty
        costs = counted_costs(job.game)
        self.costs = np.array([costs.get(item, 0.0) for item in job.game.items], np.float64)
        self.spread = uncertainty
        if job.exact.revenue and job.exact.objective_value:
            self.spread *= job.exact.revenue / job.exact.objective_value
        self._rng = rng
        self._chances = _chances_of_batch(job)
        self.size = max(1, round(self._chances.sum()))

    def as_given(self) -> Scenario:
        """Return the whole game, without errors."""
        return Scenario(self.game, np.ones(len(self.game.followers)))

    def draw(self) -> Scenario:
        """Return a new scenario, which is independent of all others."""
        positions = np.flatnonzero(self._rng.random(len(self._chances)) < self._chances)
        batch = self.game
        if len(positions) < len(batch.followers):
            batch = batch._with_only(positions.tolist())
        return Scenario(drawn(batch, self.uncertainty, self._rng), 1 / self._chances[positions])


def as_array(game: Game, prices: Prices) -> Floats:
    """Return prices in the order of the game's items. That of a withdrawn item is infinite."""
    listed = map(prices.get, game.items)
    return np.array([math.inf if price is None else price for price in listed], np.float64)


def as_prices(game: Game, prices: Floats) -> dict[str, float | None]:
    """Undo `as_array`."""
    pairs = zip(game.items, prices.tolist(), strict=True)
    return {item: None if price == math.inf else price for item, price in pairs}


def _chances_of_batch(job: Job) -> Floats:
    """Return each follower's chance to be in a scenario: by its demand, and by what it pays."""
    game = job.game
    size = max(_SMALLEST_BATCH, _BATCH_PER_ITEM * len(game.items))
    # Under capacities, what one follower brings depends on all the others.
    if len(game.followers) <= size or game.rules.capacities:
        return np.ones(len(game.followers))
    payments = [purchase.paid for purchase in job.exact.followers]
    importance = _shares(np.array(game.demands)) + _shares(np.array(payments))
    return np.minimum(1.0, size * _shares(importance))


def _shares(amounts: Floats) -> Floats:
    """Return each amount as a share of their sum, or zeros if that is zero."""
    return amounts / (float(amounts.sum()) or 1.0)
