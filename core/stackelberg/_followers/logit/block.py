"""The shares and the surplus of logit respondents, for one rectangular block of them.

Shares are a softmax. Each respondent's best surplus is taken off before the exponentials, so none
overflows. That costs one exponential for each value.

Total demand has two short cuts. Where no value is many times its scale, nothing need be taken off.
If the respondents also have one scale, exp((value - price) / scale) is a factor for the value times
a factor for the price. The first is kept, and a response is two products of a matrix and a vector.
"""

from functools import cached_property
from typing import Any, NamedTuple

import attrs
import numpy as np

from stackelberg.arrays import Floats, Ints

_LARGEST_EXPONENT = 400.0
"""The short cuts need every value to be at most this many scales. Odds times the largest weight
then stay below exp(709), where floats end. And where the factor of a price underflows, the share
that is lost is below exp(-300)."""

_DENSE_WASTE = 4
"""A dense product beats a sparse one while it has at most this many cells for each value."""

_ALWAYS_DENSE = 20_000
"""A dense product with this many cells takes about as long as a call of a sparse one."""


class Shares(NamedTuple):
    """How the respondents of a block divide their demand."""

    bought: Floats
    """For each slot and respondent, the share of that bundle."""
    nothing: Floats
    """For each respondent, the share of buying nothing."""
    surplus: Floats
    """For each respondent, the expected surplus of its choice."""


class _Factors(NamedTuple):
    """The matrix of exp(value / scale), dense or sparse, both ways round."""

    by_bundle: Any
    by_respondent: Any
    scale: float


@attrs.frozen(eq=False, slots=False)
class Block:
    """Some respondents, each with its bundles in a column of slots.

    Attributes:
        values: The value in each slot, for each respondent. An unused slot has minus infinity.
        bundles: The number of the bundle in each slot. It has only one column if that holds for
            every respondent.
        scales: The scale of each respondent.
        weights: How much each respondent counts.
        bundle_count: How many bundles the whole table has.
    """

    values: Floats
    bundles: Ints
    scales: Floats
    weights: Floats
    bundle_count: int

    def shares(self, slot_prices: Floats) -> Shares:
        """Return the shares at these prices, which are laid out like `values` or `bundles`."""
        odds = self.values - slot_prices
        best = odds.max(axis=0, initial=0.0)
        odds -= best
        odds /= self.scales
        np.exp(odds, out=odds)
        exponent_of_nothing = -best / self.scales
        odds_of_nothing = np.exp(exponent_of_nothing)
        odds_of_buying = odds.sum(axis=0)
        # This form of the logarithm keeps the tiny surplus of one who hardly ever buys.
        surplus = best + self.scales * np.log1p(odds_of_buying + np.expm1(exponent_of_nothing))
        total = odds_of_buying + odds_of_nothing
        odds /= total
        return Shares(odds, odds_of_nothing / total, surplus)

    def demand(self, bundle_prices: Floats) -> tuple[Floats, float]:
        """Return the units of each bundle that all respondents buy, and their whole surplus."""
        if not self._has_moderate_odds:
            shares = self.shares(bundle_prices[self.bundles])
            return self._units(shares.bought, self.weights), float(shares.surplus @ self.weights)
        if factors := self._factors:
            price_factors = np.exp(bundle_prices / -factors.scale)
            odds_of_buying = factors.by_respondent @ price_factors
            units = price_factors * (factors.by_bundle @ (self.weights / (1 + odds_of_buying)))
        else:
            odds = self.values - bundle_prices[self.bundles]
            odds /= self.scales
            odds_of_buying = np.exp(odds, out=odds).sum(axis=0)
            units = self._units(odds, self.weights / (1 + odds_of_buying))
        return units, float((self.scales * np.log1p(odds_of_buying)) @ self.weights)

    def _units(self, by_slot: Floats, by_respondent: Floats) -> Floats:
        """Return, for each bundle, the sum over its slots of the products of these amounts."""
        if self.bundles.shape[1] == 1:
            units = by_slot @ by_respondent
        else:
            units = (by_slot * by_respondent).ravel()
        return sums_by_number(self.bundles.ravel(), units, self.bundle_count)

    @cached_property
    def _has_moderate_odds(self) -> bool:
        """Whether the odds of a bundle against buying nothing are far from overflowing."""
        return bool((self.values <= _LARGEST_EXPONENT * self.scales).all())

    @cached_property
    def _factors(self) -> _Factors | None:
        """The factors of the values, or None if the scales differ."""
        scale = float(self.scales[0])
        if (self.scales != scale).any():
            return None
        factors = np.exp(self.values / scale).ravel()
        count = len(self.weights)
        bundles, respondents = np.broadcast_arrays(self.bundles, np.arange(count))
        cells = self.bundle_count * count
        if cells <= max(_ALWAYS_DENSE, _DENSE_WASTE * factors.size):
            places = (bundles * count + respondents).ravel()
            dense = sums_by_number(places, factors, cells).reshape(self.bundle_count, count)
            return _Factors(dense, dense.T, scale)
        from scipy.sparse import csr_array  # Late, since most games never need it.

        sparse = csr_array(
            (factors, (respondents.ravel(), bundles.ravel())), shape=(count, self.bundle_count)
        )
        return _Factors(sparse.T, sparse, scale)


def sums_by_number(numbers: Ints, amounts: Floats, count: int) -> Floats:
    """Return, for each number from 0 up to `count`, the sum of the amounts that have it."""
    return np.bincount(numbers, amounts, count).astype(np.float64, copy=False)
