"""Estimate the gradient of the expected objective from two responses in one scenario.

Followers minimise a cost plus their bill, so the expected units x(p) have a symmetric Jacobian J.
With markups m, the gradient of m·x is then x + Jm, and Jm is how x changes when all markups grow by
one share. A central difference gives that, however many items there are.

Under capacities J is not symmetric, as the leader fills the place of a buyer who is priced out with
another. The difference still shows how much is lost in all, and that loss is put down to the items
of those who were priced out. This is a heuristic, and takes a third response.
"""

from collections.abc import Sequence

import numpy as np

from stackelberg._evaluation.evaluator import evaluate_responses
from stackelberg._forecasting.uncertainty.scenarios import Scenario, as_prices
from stackelberg._model.outcome import Purchase
from stackelberg.arrays import Floats


def units_and_gradient(
    scenario: Scenario, prices: Floats, costs: Floats, width: float
) -> tuple[Floats, Floats]:
    """Return estimates, by item, of the expected units and of the objective's slope.

    Args:
        scenario: One draw of the errors.
        prices: The prices. That of a withdrawn item is infinite.
        costs: The unit costs that count in the objective.
        width: The share by which all markups are raised and lowered, which is below 1.
    """
    markups = prices - costs
    dearer = costs + (1 + width) * markups
    cheaper = costs + (1 - width) * markups
    bought_cheaply = scenario.purchases(cheaper)
    more_units = scenario.units(bought_cheaply)
    fewer_units = scenario.units(scenario.purchases(dearer))
    units = (more_units + fewer_units) / 2
    lost_units = more_units - fewer_units
    if scenario.game.rules.capacities:
        gains = np.nan_to_num(markups, posinf=0.0)
        priced_out = _units_priced_out(scenario, bought_cheaply, dearer)
        if gains @ priced_out > 0:
            lost_units = priced_out * (gains @ lost_units) / (gains @ priced_out)
    return units, units - lost_units / (2 * width)


def _units_priced_out(scenario: Scenario, purchases: Sequence[Purchase], dearer: Floats) -> Floats:
    """Return the units in those purchases whose buyers would want nothing at the dearer prices."""
    wishes = evaluate_responses(scenario.game, as_prices(scenario.game, dearer)).followers
    lost = [
        purchase._replace(served=0.0) if wish.items else purchase
        for purchase, wish in zip(purchases, wishes, strict=True)
    ]
    return scenario.units(lost)
