"""Bound what logit respondents pay, by giving each one its own best price for each bundle.

For one respondent, a revenue R can be beaten if and only if the excess

    sum over bundles of (price - R) * exp((value - price) / scale), less R,

is positive at some prices. Each term is largest at the price R + scale, or at the limit nearest to
that. So the best prices are equal where no limit binds, and the best revenue is the root of that
largest excess, which falls as R grows. Without limits the root is a value of Lambert's W function:
see Li and Huh, "Pricing Multiple Products with the Multinomial Logit and Nested Logit Models:
Concavity and Implications", 2011.

With limits, that value is the upper end of a bracket. Steps of Dinkelbach ("On Nonlinear Fractional
Programming", 1967) alternate with bisection to close it. The upper end is returned, so the bound is
true wherever the search stops. It is tight for one respondent whose bundles share no item. A step
costs one exponential for each value. One step is enough if no limit binds. Otherwise it mostly
takes fewer than ten, and up to a hundred where the scale is tiny beside the values.
"""

import numpy as np
from scipy.special import wrightomega

from stackelberg._followers.logit.block import Block
from stackelberg.arrays import Floats
from stackelberg.tolerances import TIE

_MOST_STEPS = 200
"""Half of these are bisections, which narrow a bracket by 30 powers of ten."""


def best_revenues(block: Block, lowest: Floats, highest: Floats) -> Floats:
    """Return the most that each respondent pays, rounded up.

    Args:
        block: The respondents.
        lowest: The lowest price of each bundle.
        highest: The highest price of each bundle. One without a finite one may be withdrawn.
    """
    lowest = lowest[block.bundles]
    highest = highest[block.bundles]
    high = _best_without_limits(block)
    low = np.zeros_like(high)
    trial = high
    for step in range(_MOST_STEPS):
        revenue, excess = _attempt(block, trial, lowest, highest)
        high = np.where(excess <= 0, trial, high)
        low = np.maximum(low, np.where(excess <= 0, revenue, np.maximum(revenue, trial)))
        if (high <= low * (1 + TIE)).all():
            break
        just_above = np.minimum(low * (1 + TIE / 2), high)  # It closes in if `low` is the root.
        trial = (low + high) / 2 if step % 2 else just_above
    return high * (1 + TIE)


def _best_without_limits(block: Block) -> Floats:
    """Return scale * W(sum of exp(value / scale - 1)), through logarithms that cannot overflow."""
    best = block.values.max(axis=0, initial=0.0)
    odds = np.exp((block.values - best) / block.scales).sum(axis=0)
    with np.errstate(divide="ignore"):  # A respondent may consider nothing.
        exponent = best / block.scales + np.log(odds) - 1
    revenues: Floats = block.scales * wrightomega(exponent)
    return revenues


def _attempt(
    block: Block, target: Floats, lowest: Floats, highest: Floats
) -> tuple[Floats, Floats]:
    """Set the prices that are best for beating a revenue of `target` from each respondent.

    Returns:
        The revenue at those prices, and by how much it exceeds the target. The second is a sum of
        its own, since a tiny scale would vanish in the difference of the two revenues.
    """
    prices = np.clip(target + block.scales, lowest, highest)
    above_target = np.clip(block.scales, lowest - target, highest - target)
    shares = block.shares(prices)
    revenue = (shares.bought * prices).sum(axis=0)
    excess = (shares.bought * above_target).sum(axis=0) - shares.nothing * target
    return revenue, excess
