"""Clear floating-point dust from the best prices, so that 585.0000000000005 becomes 585.

Dust has two sources. Sums, differences and changes of unit leave errors in the last few digits.
And an LP solver shifts about one part in a hundred million between the items of one purchase, as
in 41.63999945 + 0.00000055. Both are shares of the dearest prices, even where they land on a price
that is meant to be zero.

Rounded prices are only a guess. The evaluator judges each guess, and the first with the same
outcome replaces the prices. A price that is near no short decimal, such as a third, stays as it is.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress

from stackelberg._base.abandonment import work_for
from stackelberg._base.errors import StackelbergError
from stackelberg._base.numbers import short_decimal, without_dust
from stackelberg._evaluation.evaluator import evaluate
from stackelberg._model.outcome import Evaluation, Prices, QuantityPurchase, winners_of
from stackelberg._solving.context import SolveContext
from stackelberg._solving.late_threads import SolveThread
from stackelberg._solving.unsold import with_unsold_settled
from stackelberg.tolerances import PRECISION

# The most dust from each source, as a share of the dearest price that is paid. Both are a few
# times the most that was seen on random games of every family.
_SOLVER_DUST = 1e-7
_ROUNDING_DUST = 1e-11

_MOST_DUST = 1e-4
"""Absolute: however dear the other items are, a change of this size leaves the cents in place."""


class Cleaner(SolveThread):
    """Cleans the best prices in a thread of its own, as a follower may be slow to respond.

    It then settles the prices of items that nobody buys, where the rules keep those on offer.

    Args:
        context: The solve.
        found: The evaluation of its best prices, in the user's game.
        least_value: What cleaned prices must give the objective in any case.

    Attributes:
        best: The evaluation of the cleaned prices. It is `found` until some have passed.
        done: Set once `best` is final.
    """

    def __init__(self, context: SolveContext, found: Evaluation, least_value: float) -> None:
        super().__init__("stackelberg-cleaner")
        self.best = found
        self._solve_context = context
        self._least_value = max(least_value, found.objective_value * (1 - _ROUNDING_DUST))

    def run(self) -> None:
        context = self._solve_context
        work_for(context.returned)
        try:
            # The prices as found have been evaluated, so a failure here need not cost them.
            with suppress(StackelbergError, MemoryError):
                self._take_first_as_good(_guesses(self.best))
                game = context.translation.original
                settled = with_unsold_settled(game, self.best, context.returned.is_set)
                if settled != self.best.prices:
                    self._take_first_as_good([settled])
        finally:
            self.done.set()

    def abandon(self) -> None:
        """Tell a follower that is still responding that nobody waits for it."""
        self._solve_context.returned.set()

    def _take_first_as_good(self, guesses: Iterable[Prices]) -> None:
        """Replace the best prices by the first guess that has the same outcome, if any has."""
        translation = self._solve_context.translation
        game = translation.original
        bounds = translation.bounds
        found = self.best
        for prices in guesses:
            winners = winners_of(found.followers) if game.rules.capacities else None
            guess = evaluate(game, prices, winners)
            if guess.violation:
                continue
            bounds.response_check.check(translation.restated(guess))
            keeps_value = guess.objective_value >= self._least_value
            if keeps_value and _has_same_sales(guess, found, bounds.most_paid):
                self.best = guess
                return


def _guesses(found: Evaluation) -> Iterator[Prices]:
    """Yield the price lists that `found` may stand for, boldest first. Clean prices have none."""
    sold = {item for purchase in found.followers for item in purchase.items}
    sold_prices = [found.prices[item] or 0.0 for item in sold]
    dearest = max(sold_prices, default=0.0)
    radii = [min(_ROUNDING_DUST * dearest, _MOST_DUST), 0.0]
    # Of many unround prices, a few lie this near to a short decimal by chance. So all of them must.
    widest = min(_SOLVER_DUST * dearest, _MOST_DUST)
    if widest and all(short_decimal(price, widest) is not None for price in sold_prices):
        radii.insert(0, widest)
    seen = [found.prices]
    for radius in radii:
        prices = {
            item: price and without_dust(price, radius) for item, price in found.prices.items()
        }
        if prices not in seen:
            seen.append(prices)
            yield prices


def _has_same_sales(guess: Evaluation, found: Evaluation, most_paid: tuple[float, ...]) -> bool:
    """Say whether each follower is served as before, and pays the same on its own scale.

    The total alone would not show that a poor follower's tiny price was taken for dust.
    """
    for now, before, most in zip(guess.followers, found.followers, most_paid, strict=True):
        if isinstance(before, QuantityPurchase):  # Its quantities move with every digit.
            is_same = math.isclose(now.paid, before.paid, rel_tol=PRECISION)
        else:
            slack = PRECISION * most * before.served
            pays_the_same = math.isclose(now.paid, before.paid, abs_tol=slack)
            is_same = now.served == before.served and pays_the_same
        if not is_same:
            return False
    return True
