"""Estimates with 90% ranges: of a total from a sample of respondents, and of a mean from draws.

A sample's total is a ratio estimator: the weighted mean of what respondents bring, times their
total weight. Its variance is the usual linearised one, and the range is by Student's t with Kish's
effective sample size. Sources: Cochran, "Sampling Techniques", 1977; Kish, "Survey Sampling", 1965.

Such a range is too narrow where nearly all observations agree, and has no width where all do. But n
observations often miss a kind of case that makes up 3/n of the population (the "rule of three").
So each end of a range also leaves room for that share of cases at the extreme. With a few
observations of each kind, Student's range is the wider one.
"""

import logging
import math

import numpy as np
from scipy.special import stdtrit

from stackelberg._base.errors import InputError
from stackelberg._base.numbers import counted, without_dust
from stackelberg._evaluation.evaluator import evaluate
from stackelberg._evaluation.objective import counted_costs, earnings, markups
from stackelberg._followers.logit.panel import LogitPanel
from stackelberg._model.forecast import Estimate
from stackelberg._model.game import Game
from stackelberg._model.outcome import Evaluation, Prices
from stackelberg.arrays import Floats

FEWEST_RESPONDENTS = 10
"""With fewer, too few are left to choose prices once some are held out to test them."""

_TAIL = 0.05
"""The chance that the truth lies beyond one given end of a 90% range."""


def check_sample(game: Game) -> None:
    """Raise `InputError` unless the game's followers can stand for a larger population."""
    if game._traffic_positions:
        raise InputError(
            "`sample=True` does not go with traffic: what one trip brings depends on all others"
        )
    if game.rules.capacities:
        raise InputError(
            "`sample=True` does not go with capacities: what one respondent brings then depends "
            "on who else was asked"
        )
    if game.rules.serve_all:
        raise InputError(
            "`sample=True` does not go with the rule serve_all: no sample shows that everyone in "
            "the population would buy"
        )
    count = len(respondents(game))
    if count < FEWEST_RESPONDENTS:
        if any(isinstance(follower, LogitPanel) for follower in game.followers):
            raise InputError(
                "a LogitPanel is one follower, so none of its respondents can be held out; for "
                "`sample=True`, give each of them a LogitChoice"
            )
        raise InputError(
            f"`sample=True` needs at least {FEWEST_RESPONDENTS} respondents, but the game has "
            f"{counted(count, 'respondent')}; each follower or row with any demand counts as one, "
            "and its demand as its weight"
        )


def warn_of_uneven_weights(game: Game) -> None:
    """Say so if a sample is worth only a handful of respondents."""
    size = effective_size(np.array(game.demands))
    if size < FEWEST_RESPONDENTS / 2:
        logging.getLogger("stackelberg").warning(
            "the weights are so unequal that the %d respondents tell only as much as about %d",
            len(respondents(game)),
            round(size),
        )


def effective_size(weights: Floats) -> float:
    """Return Kish's effective sample size: how many equal weights would tell as much as these."""
    shares = weights / weights.sum()
    return 1 / float(shares @ shares)


def respondents(game: Game) -> list[int]:
    """Return the positions of the followers that have any demand."""
    return [position for position, demand in enumerate(game.demands) if demand > 0]


def earned(game: Game, prices: Prices) -> Floats:
    """Return what each follower, with all its demand, adds to the objective at these prices."""
    return earned_in(game, evaluate(game, prices))


def earned_in(game: Game, evaluation: Evaluation) -> Floats:
    """Return what each follower adds to the objective in an evaluation of the game."""
    if costs := counted_costs(game):
        amounts = earnings(evaluation.followers, markups(evaluation.prices, costs))
    else:
        amounts = [purchase.paid for purchase in evaluation.followers]
    return np.array(amounts, np.float64)


def sampling_estimate(amounts: Floats, weights: Floats, *, sale: float = 0.0) -> Estimate:
    """Estimate what a population of the sample's total weight brings.

    Args:
        amounts: What each of two or more respondents brings, already times its weight.
        weights: Their weights, which are above zero.
        sale: What one sale would bring, as from `dearest_sale`. If all respondents bring the
            same, as when none buys, the range allows for others who would bring this.
    """
    per_unit = amounts / weights
    most = sale if np.allclose(per_unit, per_unit[0], atol=0.0) else 0.0
    estimate = _ratio_estimate(amounts, weights, 0.0, most)
    return without_loss(estimate, amounts)


def gain_estimate(
    amounts: Floats, current: Floats, weights: Floats, *, sale: float = 0.0
) -> Estimate:
    """Estimate how much more a population brings at new prices than at today's.

    The range allows for buyers whom only one of the price lists wins, even if the sample has none.

    Args:
        amounts: What each respondent brings at the new prices, already times its weight.
        current: The same at today's prices.
        weights: The respondents' weights, which are above zero.
        sale: What one sale would bring. It stands in for a price list at which nobody buys.
    """
    lost_buyer = -(_mean_of_buyers(current, weights) or sale)
    won_buyer = _mean_of_buyers(amounts, weights) or sale
    return _ratio_estimate(amounts - current, weights, lost_buyer, won_buyer)


def mean_estimate(draws: Floats, *, swing: float = 0.0) -> Estimate:
    """Estimate an expectation from two or more independent draws.

    Args:
        draws: The outcome of each draw.
        swing: How far from the mean a rare outcome may lie, though no draw has shown it.
    """
    mean = float(draws.mean())
    total = _ratio_estimate(draws, np.ones(len(draws)), mean - swing, mean + swing)
    mean = without_dust(total.mean / len(draws))
    return Estimate(mean, min(mean, total.low / len(draws)), max(mean, total.high / len(draws)))


def joined(one: Estimate, other: Estimate) -> Estimate:
    """Return one range for a mean that has two independent errors, given the range of each."""
    low = one.mean - math.hypot(one.mean - one.low, other.mean - other.low)
    high = one.mean + math.hypot(one.high - one.mean, other.high - other.mean)
    return Estimate(one.mean, low, high)


def without_loss(estimate: Estimate, amounts: Floats) -> Estimate:
    """Cut a range off at zero, unless some amount is a loss."""
    if amounts.min() < 0:
        return estimate
    return Estimate(estimate.mean, max(0.0, estimate.low), estimate.high)


def dearest_sale(game: Game, prices: Prices) -> float:
    """Return the most that one unit of one item adds to the objective at these prices."""
    gains = markups(prices, counted_costs(game)).values()
    return max([0.0, *(gain for gain in gains if gain is not None)])


def _ratio_estimate(amounts: Floats, weights: Floats, least: float, most: float) -> Estimate:
    """Return the sum of the amounts with its range.

    A case that was missed may bring from `least` to `most` for each unit of its weight, or as
    little or as much as any that was seen.
    """
    total = without_dust(math.fsum(amounts.tolist()))
    shares = weights / weights.sum()
    scaled_up = amounts / shares  # The total, if everyone were like this respondent.
    # One respondent with nearly all the weight would leave no degree of freedom.
    size = max(2.0, effective_size(weights))
    residuals = amounts - total * shares
    error = math.sqrt(float(residuals @ residuals) * size / (size - 1))
    half_width = float(stdtrit(size - 1, 1 - _TAIL)) * error

    missed_share = 1 - _TAIL ** (1 / size)
    lowest = min(least * float(weights.sum()), float(scaled_up.min()))
    highest = max(most * float(weights.sum()), float(scaled_up.max()))
    low = total - max(half_width, missed_share * (total - lowest))
    high = total + max(half_width, missed_share * (highest - total))
    return Estimate(total, low, high)


def _mean_of_buyers(amounts: Floats, weights: Floats) -> float:
    """Return what a unit of weight brings among the respondents who bring anything."""
    buys = amounts != 0
    return float(amounts.sum() / weights[buys].sum()) if buys.any() else 0.0
