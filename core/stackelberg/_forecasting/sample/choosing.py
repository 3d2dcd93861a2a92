"""Try ways to price a sample by cross-validation, and price the whole sample in the best one.

A *candidate* is a way to get prices from any respondents. There are two kinds:

- The best prices of the smoothed respondents, at some strength. This needs values for bundles.
  Weaker strengths are tried for as long as they do better, which they do for sharp segments.
- The exact prices, less a flat discount on their markups. This serves all followers. Where
  smoothing is possible it is tried only if the weakest strength did best, as where many answers
  are the same. Elsewhere smoothing beat every discount, even with one respondent an item.

Each strength costs a smooth solve for each fold, and all discounts together an exact one. No solve
of a fold starts from prices that its held-out respondents have had a part in.
"""

import contextlib
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stackelberg._base import clock
from stackelberg._evaluation.evaluator import checked_prices
from stackelberg._evaluation.ties import lowered_by_share
from stackelberg._forecasting.estimates import dearest_sale, respondents
from stackelberg._forecasting.job import Job
from stackelberg._forecasting.sample import selection
from stackelberg._forecasting.sample.folds import Fold, OutOfTimeError, held_out_amounts, split
from stackelberg._forecasting.sample.rounding import answer_step, raised_to_step, warn_of_rounding
from stackelberg._forecasting.sample.smoothing import answers, smoothed
from stackelberg._model.forecast import Estimate, Forecast
from stackelberg._model.game import Game
from stackelberg._model.outcome import Prices
from stackelberg.arrays import Floats

_STRENGTHS = (1.0, 0.4, 0.12)
"""The first is the default. Finer steps would differ by less than a survey can tell."""

_DISCOUNTS = (0.0, 0.01, 0.025, 0.05, 0.08, 0.12, 0.17, 0.25, 0.35)
"""Shares of the markups. The last is for errors of a third, or for very few respondents an item."""

_USUAL_DISCOUNT = 0.025
"""The default for data without errors. Trips did best with none, and buyers with 5% or more."""

_DISCOUNT_PER_ERROR = 1.7
"""Errors of 5% in the data are best met by a discount of 8% to 10%."""

_QUICK_BUDGET = 4
"""The iterations of a smooth solve but the last. They mostly find the highest peak."""

_FINAL_BUDGET = 20
"""Those of the last one. What more would gain on the sample is lost in its noise."""

_FOLDS_BY_SIZE = ((150, 10), (5_000, 5), (math.inf, 2))
"""The folds for up to so many respondents. A small sample cannot spare many from its training."""

_SCORINGS_PER_SOLVE = 20
"""A solve that is of any use takes at least as long as so many evaluations of its game."""

_MOST_DRAWS = 30
"""With this many draws of errors for each respondent, the sampling error is much the larger one."""

_STAGE_SHARE = 0.3
"""The share of the remaining time for one stage, if others are to follow."""

_LAST_STAGE_SHARE = 0.8
"""The share for a stage that there is no forecast without, and for the final solve."""

_SCORING_MARGIN = 1.5
"""Scoring may take this many times as long as a first trial of it suggests."""

_SECONDS_WITHOUT_LIMIT = 10.0
"""Without a time limit an exact solve gets this long, or twice what the data as given took."""


class _Candidate(NamedTuple):
    """Smoothing at a strength, or else a discount on the exact prices."""

    strength: float | None = None
    discount: float = 0.0


class _Choice(NamedTuple):
    """Prices, and the logit scale of any smoothing that gave them."""

    prices: Prices
    scale: float | None = None


def choose_for_population(job: Job) -> tuple[Prices, Forecast | None]:
    """Return prices for the population, and their forecast unless time ran out before it."""
    try:
        return _Study(job).run()
    except OutOfTimeError:
        return (job.kept or job.exact).prices, None


class _Study:
    """The work on one sample. A step that cannot be finished raises `OutOfTimeError`."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._game = job.game._with_only(respondents(job.game))
        self._weights = np.array(self._game.demands)
        self._everyone = list(range(len(self._weights)))
        self._answers = answers(self._game)
        self._step = None
        if self._answers and not job.uncertainty:
            self._step = answer_step(self._answers)
            if self._step:
                warn_of_rounding(self._answers, self._step)
        self._folds: list[Fold] = []
        self._draws = 1
        self._reserve = 0.0  # The seconds for scoring every discount.
        self._exact_prices: Prices = job.exact.prices
        # These grow together. The amounts of a candidate are by draw and respondent.
        self._candidates: list[_Candidate] = []
        self._amounts: list[Floats] = []

    def run(self) -> tuple[Prices, Forecast]:
        """Test the candidates, and return the prices of the one that is picked with a forecast."""
        began = clock.now()
        if self._answers:
            choice = self._smoothed_choice(self._everyone, _STRENGTHS[0], self._stage_seconds())
        else:
            choice = self._discounted_choice(self._discounts()[0])
        self._plan(choice.prices, solve_seconds=clock.now() - began)
        current = None
        if today := self._game.rules.current_price:
            (current,) = self._scored([[today]] * len(self._folds))

        if self._answers:
            self._test_smoothing()
        else:
            self._test_discounts(self._last_stage_seconds())
        try:
            choice = self._final_choice(choice.prices)
        except OutOfTimeError:
            del self._amounts[1:]  # The first choice is the default's, and so is its forecast.
        return choice.prices, self._forecast(choice, current)

    def _final_choice(self, start: Prices) -> _Choice:
        """Return the prices for the whole sample, by the candidate that is picked."""
        candidate = self._candidates[selection.picked(np.array(self._amounts), self._weights)]
        if candidate.strength is None:
            return self._discounted_choice(candidate.discount)
        seconds = self._last_stage_seconds()
        return self._smoothed_choice(
            self._everyone, candidate.strength, seconds, start, _FINAL_BUDGET
        )

    def _plan(self, first_prices: Prices, solve_seconds: float) -> None:
        """Keep the first prices, and set as many folds and draws as the time allows."""
        began = clock.now()
        self._job.keep(first_prices)
        scoring_seconds = clock.now() - began
        size = len(self._everyone)
        most = next(count for largest, count in _FOLDS_BY_SIZE if size <= largest)
        fold_seconds = max(solve_seconds, _SCORINGS_PER_SOLVE * scoring_seconds)
        count = _affordable(self._stage_seconds(), fold_seconds, most)
        self._folds = split(size, count, self._job.seed)

        # Scoring in folds, and on drawn games, can take several times as long as that evaluation.
        began = clock.now()
        self._scored([[first_prices]] * count)
        draw_seconds = _SCORING_MARGIN * len(_DISCOUNTS) * (clock.now() - began)
        if self._job.uncertainty:
            self._draws = _affordable(self._stage_seconds(), draw_seconds, _MOST_DRAWS)
        self._reserve = self._draws * draw_seconds

    def _test_smoothing(self) -> None:
        """Test the default strength, and then as many other candidates as are worth their time."""
        job = self._job
        began = clock.now()
        prices = self._test_strength(_STRENGTHS[0], None, self._last_stage_seconds())
        round_seconds = clock.now() - began
        with contextlib.suppress(OutOfTimeError):  # The candidates so far still stand.
            for strength in _STRENGTHS[1:]:
                if 2 * round_seconds > job.remaining():
                    return
                prices = self._test_strength(strength, prices, job.remaining() / 2)
                if not self._last_is_best():
                    return
            self._test_discounts(job.remaining() / 2)

    def _last_is_best(self) -> bool:
        totals = [amounts.sum() for amounts in self._amounts]
        return bool(totals[-1] > max(totals[:-1]))

    def _test_strength(
        self, strength: float, starts: Sequence[Prices] | None, seconds: float
    ) -> list[Prices]:
        """Add one strength to the candidates, and return the prices that it gives in each fold."""
        end = clock.now() + seconds
        prices = []
        for number, fold in enumerate(self._folds):
            share = (end - clock.now()) / (len(self._folds) - number)
            start = starts[number] if starts else None
            prices.append(self._smoothed_choice(fold.training, strength, share, start).prices)
        self._amounts += self._scored([[price_list] for price_list in prices])
        self._candidates.append(_Candidate(strength))
        return prices

    def _test_discounts(self, seconds: float) -> None:
        """Add every discount to the candidates, and solve the whole sample like a fold."""
        job = self._job
        solves = len(self._folds) + 1
        seconds = max(seconds - self._reserve, _STAGE_SHARE * seconds)
        if seconds == math.inf:
            seconds = solves * max(_SECONDS_WITHOUT_LIMIT, 2 * job.exact.seconds)
        end = clock.now() + seconds
        discounts = self._discounts()
        prices = []
        for number, fold in enumerate(self._folds):
            share = (end - clock.now()) / (solves - number)
            exact = self._solved(self._game._with_only(fold.training), share)
            prices.append([lowered_by_share(self._game, exact, discount) for discount in discounts])
        if job.exact.status != "optimal":
            # The forecast is for the default leader's prices, and the user's may be a weaker one.
            self._exact_prices = self._solved(self._game, end - clock.now(), job.exact.prices)
        self._amounts += self._scored(prices)
        self._candidates += [_Candidate(discount=discount) for discount in discounts]

    def _discounts(self) -> list[float]:
        """Return the discounts, with the default first."""
        usual = math.hypot(_USUAL_DISCOUNT, _DISCOUNT_PER_ERROR * (self._job.uncertainty or 0.0))
        return sorted(_DISCOUNTS, key=lambda discount: abs(discount - usual))

    def _discounted_choice(self, discount: float) -> _Choice:
        return _Choice(lowered_by_share(self._game, self._exact_prices, discount))

    def _smoothed_choice(
        self,
        positions: list[int],
        strength: float,
        seconds: float,
        start: Prices | None = None,
        iterations: int = _QUICK_BUDGET,
    ) -> _Choice:
        """Return the best prices for these respondents, smoothed at this strength."""
        assert self._answers is not None
        if self._job.stopped():
            raise OutOfTimeError
        end = clock.now() + seconds
        training = [self._answers[position] for position in positions]
        population, scale = smoothed(self._game, training, strength, self._job.uncertainty)
        prices = self._solved(population, end - clock.now(), start, iterations)
        if self._step:
            prices = raised_to_step(self._game._with_only(positions), prices, self._step)
        return _Choice(prices, scale)

    def _solved(
        self, game: Game, seconds: float, start: Prices | None = None, iterations: int | None = None
    ) -> Prices:
        """Return the default leader's prices for a game."""
        if self._job.stopped() or seconds <= 0:
            raise OutOfTimeError
        result = self._job.solve(game, seconds=seconds, start=start, iterations=iterations)
        if result.revenue is None or self._job.stopped():
            raise OutOfTimeError
        return result.prices

    def _scored(self, prices: Sequence[Sequence[Prices]]) -> list[Floats]:
        """Return the held-out amounts of some candidates, given their price lists in each fold."""
        return list(held_out_amounts(self._job, self._game, self._folds, prices, self._draws))

    def _stage_seconds(self) -> float:
        return _STAGE_SHARE * self._job.remaining()

    def _last_stage_seconds(self) -> float:
        return _LAST_STAGE_SHARE * self._job.remaining()

    def _forecast(self, choice: _Choice, current: Floats | None) -> Forecast:
        """Return the forecast of the choice, given any amounts at today's prices."""
        game = self._game
        weights = self._weights
        amounts = selection.amounts_of_picks(np.array(self._amounts), weights, self._folds)
        sale = dearest_sale(game, choice.prices)
        new = selection.chosen_total(amounts, weights, sale)
        old = None
        gain = None
        if current is not None:
            today = checked_prices(game, game.rules.current_price)
            sale_today = dearest_sale(game, today)
            old = selection.given_total(current, weights, sale_today)
            gain = selection.chosen_gain(amounts, current, weights, max(sale, sale_today))
            if choice.prices == today:
                new = old
                gain = Estimate(0.0, 0.0, 0.0)
        return Forecast(
            new.mean,
            new.low,
            new.high,
            respondents=len(weights),
            uncertainty=self._job.uncertainty,
            draws=self._draws if self._job.uncertainty else None,
            smoothing=choice.scale,
            current=old,
            gain=gain,
            seed=self._job.seed,
        )


def _affordable(seconds: float, seconds_each: float, most: int) -> int:
    """Return how many steps fit into `seconds`, but at least 2 and at most `most`."""
    if seconds >= most * seconds_each:
        return most
    return max(2, int(seconds / seconds_each))
