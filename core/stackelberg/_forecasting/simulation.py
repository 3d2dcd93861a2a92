"""Forecast given prices, by Monte Carlo simulation of errors in the data, or from a sample.

Each draw is a whole game, which the evaluator scores. Today's prices are scored on the same draws
(common random numbers), so the gain over them is known better than either figure. With a sample
and errors together, each respondent brings its mean over the draws, and the range has both the
sampling error and that of the simulation.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import attrs
import numpy as np

from stackelberg._base.errors import InputError
from stackelberg._evaluation.evaluator import checked_prices
from stackelberg._forecasting.draws import drawn, shares_errors
from stackelberg._forecasting.estimates import (
    dearest_sale,
    earned,
    gain_estimate,
    joined,
    mean_estimate,
    respondents,
    sampling_estimate,
    without_loss,
)
from stackelberg._forecasting.stakes import WIDENING, Stake
from stackelberg._model.forecast import Estimate, Forecast
from stackelberg._model.game import Game
from stackelberg._model.outcome import Prices
from stackelberg.arrays import Floats

_FEWEST_DRAWS = 10
"""With fewer, the range is itself too uncertain to report."""

_DRAWS_FOR_OUTCOMES = 20
"""With fewer, no draw stands for the lowest or the highest twentieth of the outcomes."""

_USUAL_DRAWS = 30
"""Precision is judged from here on. Sooner, a few draws that happen to agree would end the work."""

_MOST_DRAWS = 3_000
"""The cap. It keeps a tiny game, whose draws differ most, to about half a second."""

_PRECISION = 0.005
"""Drawing ends once both ends of the range are within this share of the mean."""

_DRAWS_BETWEEN_CHECKS = 10
"""Working out a range takes longer than a draw of a small game."""

_NO_GAIN = Estimate(0.0, 0.0, 0.0)


def forecast_until(
    game: Game,
    prices: Prices,
    *,
    sample: bool,
    uncertainty: float | None,
    seed: int,
    stopped: Callable[[], bool],
    draws: int | None = None,
    insist: bool = False,
) -> Forecast | None:
    """Forecast with checked arguments, and draw no more once `stopped()` is true.

    Args:
        insist: Whether to make the fewest draws that a forecast needs in any case.

    Returns:
        The forecast, or None if it was stopped before there were enough draws.
    """
    prices = checked_prices(game, prices)
    if uncertainty is None:
        return _from_sample(game, prices, seed)
    simulation = _Simulation(game, prices, uncertainty, seed)
    fewest = min(_FEWEST_DRAWS, draws or _FEWEST_DRAWS)
    if insist:
        simulation.run(lambda: False, fewest)
    simulation.run(stopped, draws)
    return simulation.forecast(sample) if simulation.draws >= fewest else None


class _Estimates(NamedTuple):
    """The estimate for the given prices and, if the game has today's, for those and the gain."""

    new: Estimate
    current: Estimate | None = None
    gain: Estimate | None = None


def _from_sample(game: Game, prices: Prices, seed: int) -> Forecast:
    """Return the forecast for a sample whose data has no errors."""
    today = game.rules.current_price
    current = earned(game, today) if today else None
    estimates = _sampling_estimates(game, prices, earned(game, prices), current)
    return _as_forecast(estimates, seed, len(respondents(game)))


def _sampling_estimates(
    game: Game, prices: Prices, amounts: Floats, current: Floats | None
) -> _Estimates:
    """Estimate the population's totals from what each follower brings at either price list."""
    asked = respondents(game)
    weights = np.array(game.demands)[asked]
    sale = dearest_sale(game, prices)
    new = sampling_estimate(amounts[asked], weights, sale=sale)
    if current is None:
        return _Estimates(new)
    if _are_todays(game, prices):
        return _Estimates(new, new, _NO_GAIN)
    sale_today = dearest_sale(game, game.rules.current_price)
    return _Estimates(
        new,
        sampling_estimate(current[asked], weights, sale=sale_today),
        gain_estimate(amounts[asked], current[asked], weights, sale=max(sale, sale_today)),
    )


def _are_todays(game: Game, prices: Prices) -> bool:
    return prices == checked_prices(game, game.rules.current_price)


def _as_forecast(
    estimates: _Estimates,
    seed: int,
    respondents: int | None,
    uncertainty: float | None = None,
    draws: int | None = None,
) -> Forecast:
    new, current, gain = estimates
    return Forecast(
        new.mean,
        new.low,
        new.high,
        respondents=respondents,
        uncertainty=uncertainty,
        draws=draws,
        current=current,
        gain=gain,
        seed=seed,
    )


class _Tally:
    """What one price list has earned so far: in each draw, and from each follower."""

    def __init__(self, game: Game, prices: Prices, errors_are_shared: bool) -> None:
        self._prices = prices
        self.stake = Stake(game, prices, errors_are_shared)
        self._sums = np.zeros(len(game.followers))
        self.totals: list[float] = []

    def score(self, draw: Game) -> None:
        """Add what the prices earn in one more draw."""
        amounts = earned(draw, self._prices)
        self._sums += amounts
        self.totals.append(float(amounts.sum()))

    def by_follower(self) -> Floats:
        """Return each follower's mean over the draws."""
        return self._sums / len(self.totals)

    def estimate(self) -> Estimate:
        """Return the mean total, with the error of the simulation in its range."""
        totals = np.array(self.totals)
        return without_loss(mean_estimate(totals, swing=self.stake.amount), totals)


class _Simulation:
    """Scores the given prices, and today's, on one stream of draws."""

    def __init__(self, game: Game, prices: Prices, uncertainty: float, seed: int) -> None:
        self._game = game
        self._prices = prices
        self._uncertainty = uncertainty
        self._seed = seed
        self._rng = np.random.default_rng((seed, 0))
        self._wide_rng = np.random.default_rng((seed, 0, 1))
        errors_are_shared = shares_errors(game, uncertainty)
        self._new = _Tally(game, prices, errors_are_shared)
        today = game.rules.current_price
        self._current = _Tally(game, today, errors_are_shared) if today else None

    @property
    def draws(self) -> int:
        """The number of draws so far."""
        return len(self._new.totals)

    def run(self, stopped: Callable[[], bool], draws: int | None) -> None:
        """Make this many draws, or by default enough of them, unless it is stopped before."""
        while self.draws < (draws or _MOST_DRAWS) and not stopped():
            draw = drawn(self._game, self._uncertainty, self._rng)
            self._new.score(draw)
            if self._current:
                self._current.score(draw)
            if self.draws <= _USUAL_DRAWS and self.draws % 2:
                self._look_at_a_wide_draw()
            if draws is None and self._is_precise():
                return

    def _look_at_a_wide_draw(self) -> None:
        with suppress(InputError):  # Such wide errors may leave a follower with no best choice.
            draw = drawn(self._game, min(1.0, WIDENING * self._uncertainty), self._wide_rng)
            for tally in filter(None, [self._new, self._current]):
                tally.stake.look_at(draw)

    def forecast(self, sample: bool) -> Forecast:
        """Return the forecast from the draws so far, for a population if the game is a sample."""
        estimates = self._estimates()
        count = None
        if sample:
            count = len(respondents(self._game))
            current = self._current.by_follower() if self._current else None
            sampled = _sampling_estimates(
                self._game, self._prices, self._new.by_follower(), current
            )
            estimates = _with_both_errors(estimates, sampled)
        forecast = _as_forecast(estimates, self._seed, count, self._uncertainty, self.draws)
        if sample or self.draws < _DRAWS_FOR_OUTCOMES:
            return forecast
        low, high = np.quantile(self._new.totals, [0.05, 0.95]).tolist()
        return attrs.evolve(forecast, outcomes=Estimate(forecast.mean, low, high))

    def _is_precise(self) -> bool:
        if self.draws < _USUAL_DRAWS or self.draws % _DRAWS_BETWEEN_CHECKS:
            return False
        estimates = [tally.estimate() for tally in (self._new, self._current) if tally]
        # Today's prices may earn next to nothing, which need not be known within 0.5% of itself.
        allowed = _PRECISION * max(abs(estimate.mean) for estimate in estimates)
        return all(max(x.mean - x.low, x.high - x.mean) <= allowed for x in estimates)

    def _estimates(self) -> _Estimates:
        """Return the estimates with only the error of the simulation in their ranges."""
        new = self._new
        current = self._current
        if current is None:
            return _Estimates(new.estimate())
        if _are_todays(self._game, self._prices):
            return _Estimates(new.estimate(), current.estimate(), _NO_GAIN)
        gains = np.subtract(new.totals, current.totals)
        gain = mean_estimate(gains, swing=max(new.stake.amount, current.stake.amount))
        return _Estimates(new.estimate(), current.estimate(), gain)


def _with_both_errors(simulated: _Estimates, sampled: _Estimates) -> _Estimates:
    """Join two sets of estimates of the same means, whose errors are independent."""
    new = joined(simulated.new, sampled.new)
    if not (simulated.current and simulated.gain and sampled.current and sampled.gain):
        return _Estimates(new)
    current = joined(simulated.current, sampled.current)
    return _Estimates(new, current, joined(simulated.gain, sampled.gain))
