"""Flat discounts: the exact prices with every markup times one factor.

Exact prices leave buyers indifferent, so the slightest error loses about half of them. A discount
gives each a reason to stay. Where errors dwarf the markups, a factor above 1 can be best.
"""

import math

from stackelberg._evaluation.ties import lowered_by_share
from stackelberg._forecasting.uncertainty.scenarios import Scenarios
from stackelberg._model.outcome import Prices

_USUAL_DEVIATIONS = 2.0
"""The best discount for a lone buyer is about this many times an uncertainty of a few per cent."""

_DEEPEST_USUAL = 0.2
"""However large the uncertainty, a lone buyer's best discount is not much more than this."""

_DEVIATIONS = (-4.0, -3.0, -2.5, -1.5, -1.0, -0.5, 0.0, 1.0, -2.0)
"""The logarithms of the factors near 1, in units of the spread."""

_WIDEST_UNIT = 0.15
"""A wider spread would leave gaps between those factors."""

_FAR_FACTORS = (0.5, 0.7, 1.4, 2.0, 4.0)
"""These suit followers whose costs, and so their errors, are many times what they pay."""

_DEEP_FACTORS = (0.35, 0.25, 0.17, 0.11)
"""Errors can tip the balance from a few rich customers to many poorer ones, at far lower prices."""


def flat_discounts(scenarios: Scenarios, exact: Prices) -> list[Prices]:
    """Return the price lists to try, fitted to the rules. The first is the best guess."""
    unit = min(scenarios.spread, _WIDEST_UNIT)
    factors = [
        1 - min(_USUAL_DEVIATIONS * scenarios.uncertainty, _DEEPEST_USUAL),
        *(math.exp(deviations * unit) for deviations in _DEVIATIONS),
        *_FAR_FACTORS,
        *_DEEP_FACTORS,
    ]
    return [lowered_by_share(scenarios.game, exact, 1 - factor) for factor in factors]
