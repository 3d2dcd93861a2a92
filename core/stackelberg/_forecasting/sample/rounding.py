"""Allow for answers in round numbers, which smoothing hides.

If every value is a multiple of 5, whoever pays 41 for one item also pays 45. Raising all prices to
such multiples then loses no buyer of single items.
"""

import math
from collections.abc import Sequence

import numpy as np

from stackelberg._forecasting.estimates import earned
from stackelberg._forecasting.sample.smoothing import Respondent
from stackelberg._model.game import Game
from stackelberg._model.outcome import Prices
from stackelberg.tolerances import NOISE

_STEPS_PER_VALUE = 1_000
"""A step that is finer than the highest value over this is not worth two more evaluations."""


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
