"""Choose prices for the expected objective under errors in the data.

The best flat discount of the exact prices comes first, as it regains most of what errors cost.
Stochastic gradient ascent then moves each price on its own. Its result replaces the discount only
if it earns more on new scenarios, which had no part in finding either. Nothing here is a proof.
"""

from contextlib import suppress

import numpy as np

from stackelberg._base.errors import UnprovenResponseError
from stackelberg._evaluation.evaluator import checked_prices
from stackelberg._forecasting.job import Job
from stackelberg._forecasting.uncertainty.ascent import climbed
from stackelberg._forecasting.uncertainty.discounts import flat_discounts
from stackelberg._forecasting.uncertainty.race import race
from stackelberg._forecasting.uncertainty.scenarios import Scenarios, as_array, as_prices
from stackelberg._model.game import Game
from stackelberg._model.outcome import Prices
from stackelberg.arrays import Floats

_STREAM = 1
"""Sets these draws apart from those of the forecast, which has the same seed."""

# Each stage's share of the time that is left when it begins.
_DISCOUNT_SHARE = 0.12
_ASCENT_SHARE = 0.88
_FINAL_SHARE = 0.9

_ROUNDED_UP_WITHIN = (0.0, 0.15, 0.35, 0.6)
"""Each rounding takes a price up to the next tick if that is within this share of a tick.

They lean downwards, since a price that is too high loses more than one that is too low.
"""


def choose_for_expectation(job: Job) -> Prices:
    """Return prices that keep the game's rules, and earn much on average over errors in its data.

    If a follower gives up on a response, the work ends with the best prices so far.
    """
    assert job.uncertainty is not None
    game = job.game
    if not game.items:
        return job.exact.prices
    scenarios = Scenarios(job, job.uncertainty, np.random.default_rng((job.seed, _STREAM)))
    entrants = flat_discounts(scenarios, job.exact.prices) + _given_prices(job)
    best = entrants[0]
    with suppress(UnprovenResponseError):
        job.keep(best)
        best = race(job, scenarios, entrants, _DISCOUNT_SHARE)
        job.keep(best)
        if not job.stopped():
            peak = climbed(job, scenarios, as_array(game, best), _ASCENT_SHARE)
            best = race(job, scenarios, [best, *_roundings(game, peak)], _FINAL_SHARE)
    return best


def _given_prices(job: Job) -> list[Prices]:
    """Return those of today's prices and the start that there are, if they keep the rules."""
    game = job.game
    given = [checked_prices(game, x) for x in (game.rules.current_price, job.start) if x]
    return [prices for prices in given if not game.rules._allowed.violation(prices)]


def _roundings(game: Game, prices: Floats) -> list[Prices]:
    """Return price lists near these prices that keep the rules. Without a tick, all are equal."""
    tick = game.rules._allowed.grid.tick
    return [game.fit(as_prices(game, prices + share * tick)) for share in _ROUNDED_UP_WITHIN]
