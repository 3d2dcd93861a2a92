"""Allow for answers in round numbers, which smoothing hides.

If every value is a multiple of 5, whoever pays 41 for one item also pays 45. Raising all prices to
such multiples then loses no buyer of single items.
"""

import logging
import math
from collections.abc import Sequence

import numpy as np

from stackelberg._base.numbers import figure
from stackelberg._forecasting.estimates import earned
from stackelberg._forecasting.sample.smoothing import Respondent
from stackelberg._model.game import Game
from stackelberg._model.outcome import Prices
from stackelberg.tolerances import NOISE

_STEPS_PER_VALUE = 1_000
"""A step that is finer than the highest value over this is not worth two more evaluations."""

_HARMLESS_ROUNDING = 0.005
"""Rounding errors below this share of a typical value move a forecast by about 1% at most."""


def answer_step(respondents: Sequence[Respondent]) -> float | None:
    """Return the largest amount of which every value is a multiple, unless that is very small."""
    if any(respondent.scale for respondent in respondents):
        return None  # Logit demand has no steps.
    values = np.unique([abs(value) for x in respondents for _, value in x.values if value])
    if not 0 < len(values) <= _STEPS_PER_VALUE:
        return None
    # A power of ten in which every such step of up to three digits is a whole number.
    unit = 10.0 ** (math.floor(math.log10(values[-1] / _STEPS_PER_VALUE)) - 2)
    units = np.round(values / unit)
    if not np.allclose(units * unit, values, rtol=NOISE, atol=0):
        return None
    step = float(np.gcd.reduce(units.astype(np.int64))) * unit
    return step if step * _STEPS_PER_VALUE >= values[-1] else None


def warn_of_rounding(respondents: Sequence[Respondent], step: float) -> None:
    """Say that answers in multiples of `step` are trusted, if rounding them would matter."""
    highest = [max((value for _, value in x.values), default=0.0) for x in respondents]
    typical = float(np.median([value for value in highest if value > 0] or [math.inf]))
    share = step / math.sqrt(12) / typical  # The deviation of an even spread over one step.
    if share >= _HARMLESS_ROUNDING:
        logging.getLogger("stackelberg").warning(
            "every value is a multiple of %s, and is taken as exact, so a value that equals the "
            "price counts as a sale. If the answers were rounded, the forecast is too high; then "
            "add an `uncertainty` of %.2g",
            figure(step),
            min(share, 1.0),
        )


def raised_to_step(game: Game, prices: Prices, step: float) -> Prices:
    """Return the prices raised to multiples of `step`, as far as the rules allow.

    They stay as they are if that would earn less in the game, as it can with bundles or rivals.
    """
    wanted = {
        item: float(f"{step * math.ceil(price / step - NOISE):.12g}")  # Without dust.
        for item, price in prices.items()
        if price is not None
    }
    raised = game.fit(wanted)
    if earned(game, raised).sum() < earned(game, prices).sum():
        return prices
    return raised
