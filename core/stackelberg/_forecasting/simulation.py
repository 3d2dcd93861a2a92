"""Forecast given prices, by Monte Carlo simulation of errors in the data, or from a sample.

Each draw is a whole game, which the evaluator scores. Today's prices are scored on the same draws
(common random numbers), so the gain over them is known better than either figure. With a sample
and errors together, each respondent brings its mean over the draws, and the range has both the
sampling error and that of the simulation.
"""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from stackelberg._base import clock
from stackelberg._base.errors import InputError, shown
from stackelberg._base.numbers import amount, whole
from stackelberg._evaluation.evaluator import checked_prices
from stackelberg._forecasting.draws import check_uncertainty, drawn
from stackelberg._forecasting.estimates import (
    check_sample,
    dearest_sale,
    earned,
    gain_estimate,
    joined,
    mean_estimate,
    respondents,
    sampling_estimate,
    without_loss,
)
from stackelberg._model.forecast import Estimate, Forecast
from stackelberg._model.game import Game
from stackelberg._model.outcome import Prices
from stackelberg.arrays import Floats

_FEWEST_DRAWS = 10
"""With fewer, the range is itself too uncertain to report."""

_USUAL_DRAWS = 30
"""Precision is judged from here on. Sooner, a few draws that happen to agree would end the work."""

_MOST_DRAWS = 3_000
"""The cap. It keeps a tiny game, whose draws differ most, to about half a second."""

_PRECISION = 0.005
"""Drawing ends once both ends of the range are within this share of the mean."""

_DRAWS_BETWEEN_CHECKS = 10
"""Working out a range takes longer than a draw of a small game."""


def forecast(
    game: Game,
    prices: Mapping[str, float | None],
    *,
    sample: bool = False,
    uncertainty: float | None = None,
    seed: int = 0,
    time_limit: float | None = 60.0,
    draws: int | None = None,
) -> Forecast:
    """Forecast what prices earn on new data: their profit, if that is the objective.

    Give `sample`, `uncertainty` or both. Prices that break the game's rules are forecast all the
    same. Prices that were chosen from this very sample earn less than their forecast, so choose
    those by `solve` with `sample=True`, whose forecast allows for that.

    Args:
        game: The game. Today's prices, if it has them, are forecast too, and so is the gain.
        prices: The price of each item. One that is None, infinite or missing is not offered.
        sample: Whether the followers are a random sample of a population. Each follower is one
            respondent, and its demand is its weight.
        uncertainty: How far off each fixed cost and value may be: the standard deviation as a
            share of it, such as 0.05. The errors are independent and lognormal.
        seed: Seeds the draws of errors. It repeats the forecast unless the time limit ends them.
        time_limit: Seconds, or None for no limit. Ten draws are made even if they take longer.
        draws: How many games with errors to draw. By default drawing goes on until the mean is
            known within 0.5%, or to 3,000 draws.

    Returns:
        The expected objective, on the scale of the game's demand, with a 90% range for it.

    Raises:
        InputError: An argument is not valid, or does not go with the game's followers or rules.
        FollowerError: A follower crashed, or chose something that it cannot have.
        UnprovenResponseError: A follower gave up before it had proven its best response.

    Examples:
        A price that sits exactly on a value loses about half of its sales.

        >>> from stackelberg import BundleChoice
        >>> game = Game([BundleChoice({"tea": 5}, demand=2)])
        >>> round(forecast(game, {"tea": 5}, uncertainty=0.05).mean)
        5
    """
    began = clock.now()
    if not isinstance(game, Game):
        raise InputError(f"game must be a Game, not {shown(game)}; `read` makes one from a file")
    if not isinstance(prices, Mapping):
        raise InputError(f"prices must map items to prices, not {shown(prices)}")
    prices = checked_prices(game, prices)
    seed = whole(seed, "the seed", 0)
    deadline = math.inf
    if time_limit is not None and time_limit != math.inf:
        deadline = began + amount(time_limit, "the time limit")
    if sample not in (True, False):
        raise InputError(f"sample must be true or false, not {shown(sample)}")
    if not sample and uncertainty is None:
        raise InputError("a forecast needs `sample=True`, an `uncertainty` or both")
    if sample:
        check_sample(game)

    if uncertainty is None:
        if draws is not None:
            raise InputError("draws are of errors in the data, and so need an `uncertainty`")
        return _from_sample(game, prices, seed)
    if draws is not None:
        draws = whole(draws, "draws", 2)
    simulation = _Simulation(game, prices, check_uncertainty(game, uncertainty), seed)
    simulation.run(lambda: simulation.draws >= _FEWEST_DRAWS and clock.now() >= deadline, draws)
    return simulation.forecast(sample)


def forecast_until(
    game: Game,
    prices: Prices,
    *,
    sample: bool,
    uncertainty: float | None,
    seed: int,
    stopped: Callable[[], bool],
    draws: int | None = None,
) -> Forecast | None:
    """Do what `forecast` does with arguments that have been checked, until `stopped()` is true.

    Returns:
        The forecast, or None if it was stopped before there were enough draws.
    """
    prices = checked_prices(game, prices)
    if uncertainty is None:
        return _from_sample(game, prices, seed)
    simulation = _Simulation(game, prices, uncertainty, seed)
    simulation.run(stopped, draws)
    if simulation.draws < min(_FEWEST_DRAWS, draws or _FEWEST_DRAWS):
        return None
    return simulation.forecast(sample)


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
    new = sampling_estimate(amounts[asked], weights, sale=dearest_sale(game, prices))
    if current is None:
        return _Estimates(new)
    sale_today = dearest_sale(game, game.rules.current_price)
    return _Estimates(
        new,
        sampling_estimate(current[asked], weights, sale=sale_today),
        gain_estimate(amounts[asked], current[asked], weights),
    )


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

    def __init__(self, game: Game, prices: Prices) -> None:
        self._prices = prices
        self._largest_sale = dearest_sale(game, prices) * max(game.demands, default=0.0)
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

    def largest_customer(self) -> float:
        """Return the highest mean of any follower, which a rare draw might lose."""
        return float(self.by_follower().max(initial=0.0))

    def estimate(self) -> Estimate:
        """Return the mean total, with the error of the simulation in its range."""
        totals = np.array(self.totals)
        rise = 0.0 if totals.any() else self._largest_sale
        return without_loss(mean_estimate(totals, fall=self.largest_customer(), rise=rise), totals)


class _Simulation:
    """Scores the given prices, and today's, on one stream of draws."""

    def __init__(self, game: Game, prices: Prices, uncertainty: float, seed: int) -> None:
        self._game = game
        self._prices = prices
        self._uncertainty = uncertainty
        self._seed = seed
        self._rng = np.random.default_rng((seed, 0))
        self._new = _Tally(game, prices)
        today = game.rules.current_price
        self._current = _Tally(game, today) if today else None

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
            if draws is None and self._is_precise():
                return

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
        return _as_forecast(estimates, self._seed, count, self._uncertainty, self.draws)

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
        if self._prices == checked_prices(self._game, self._game.rules.current_price):
            return _Estimates(new.estimate(), current.estimate(), Estimate(0.0, 0.0, 0.0))
        gains = np.subtract(new.totals, current.totals)
        gain = mean_estimate(gains, fall=new.largest_customer(), rise=current.largest_customer())
        return _Estimates(new.estimate(), current.estimate(), gain)


def _with_both_errors(simulated: _Estimates, sampled: _Estimates) -> _Estimates:
    """Join two sets of estimates of the same means, whose errors are independent."""
    new = joined(simulated.new, sampled.new)
    if not (simulated.current and simulated.gain and sampled.current and sampled.gain):
        return _Estimates(new)
    current = joined(simulated.current, sampled.current)
    return _Estimates(new, current, joined(simulated.gain, sampled.gain))
