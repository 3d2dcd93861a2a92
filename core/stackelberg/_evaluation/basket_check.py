"""Check the best responses of followers that buy quantities, by revealed preference.

A basket that a follower has once bought is open to it, at the same cost, at any prices that offer
its items. So no later basket may come dearer. A cost that does not belong to the quantities fails
this, and would make the bound false. Traffic is left out, as no bound rests on its cost.
"""

from collections import deque
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from stackelberg._base.errors import FollowerError
from stackelberg._evaluation.baskets import bill, quantity_purchases
from stackelberg._evaluation.objective import charged_prices
from stackelberg._model.game import Game
from stackelberg._model.outcome import Evaluation, Prices, Purchase
from stackelberg.tolerances import PRECISION, TIE

_MOST_SAMPLED = 100
"""The followers that are checked at every price list. This keeps the check cheap."""

_MOST_REMEMBERED = 8
"""A follower's latest answers that are kept, beside those to the highest and the lowest prices."""

_LEAST_PROBE = 1e-6
"""The price that is put to a follower which claims to gain nothing from what it takes for free."""


class _Answer(NamedTuple):
    """What all of a follower's demand bears and buys at some prices."""

    cost: float
    quantities: Mapping[str, float]
    prices: Mapping[str, float]


class BasketCheck:
    """Remembers baskets that followers have bought. Any thread may use it.

    Args:
        game: The game.
        highest: The responses with every item at its highest price, or not offered.
        free: The responses with every price at zero.
    """

    def __init__(self, game: Game, highest: Evaluation, free: Evaluation) -> None:
        self._game = game
        self._extremes = [(x.followers, charged_prices(x.prices)) for x in (highest, free)]
        buying = set(game._quantity_positions).difference(game._traffic_positions)
        self.positions = sorted(x for x in buying if game.demands[x])
        """The followers that can be checked."""
        one_of_each_class = {type(game.followers[x]): x for x in self.positions}.values()
        evenly = self.positions[:: 1 + len(self.positions) // _MOST_SAMPLED]
        self.sampled = sorted({*evenly, *one_of_each_class})
        """A sample of them, whose answers are remembered."""
        self._latest = {x: deque[_Answer](maxlen=_MOST_REMEMBERED) for x in self.sampled}

    def compare(self, prices: Prices, purchases: Iterable[tuple[int, Purchase]]) -> None:
        """Raise `FollowerError` if a purchase, by position, contradicts an earlier one."""
        charged = charged_prices(prices)
        dearest = max([_LEAST_PROBE, *(price or 0.0 for price in prices.values())])
        for position, purchase in purchases:
            demand = self._game.demands[position]
            if purchase.cost is None:
                continue
            answer = _Answer(demand * purchase.cost, purchase.quantities, charged)
            known = self._known(position)
            # A cost near zero may be a difference of large numbers, and no more exact than those.
            noise = TIE * max([demand * dearest, *(abs(earlier.cost) for earlier in known)])
            for earlier in known:
                _require_best(purchase.id, answer, earlier, noise)
                _require_best(purchase.id, earlier, answer, noise)
            if position in self._latest:
                self._latest[position].append(answer)

    def probe(self) -> None:
        """Check the sample's answers to prices between the extremes.

        A follower that always gives its cost as zero agrees with itself at both extremes. The bound
        from those would then call the highest prices optimal, before any leader had tried others.
        """
        if not self.sampled:
            return
        (_, highest), _ = self._extremes
        level = min(map(self._tempting_price, self.sampled))
        prices = {item: min(level, price / 2) for item, price in highest.items()}
        purchases = quantity_purchases(self._game, prices, self.sampled)
        self.compare(prices, zip(self.sampled, purchases, strict=True))

    def _tempting_price(self, position: int) -> float:
        """Return what a unit is worth to a follower on average, by its answers at the extremes."""
        at_highest, at_zero = (purchases[position] for purchases, _ in self._extremes)
        if at_highest.cost is None or at_zero.cost is None or not at_zero.served:
            return _LEAST_PROBE
        saving = self._game.demands[position] * (at_highest.cost - at_zero.cost)
        return max(_LEAST_PROBE, (at_highest.paid + saving) / at_zero.served)

    def _known(self, position: int) -> list[_Answer]:
        known = list(self._latest.get(position, ()))
        for purchases, prices in self._extremes:
            purchase = purchases[position]
            if purchase.cost is not None:
                cost = self._game.demands[position] * purchase.cost
                known.append(_Answer(cost, purchase.quantities, prices))
        return known


def _require_best(name: str, taken: _Answer, other: _Answer, noise: float) -> None:
    """Raise `FollowerError` if `other` is clearly cheaper than `taken`, at the latter's prices."""
    own_bill = bill(taken.quantities, taken.prices)
    own_total = taken.cost + own_bill
    other_total = other.cost + bill(other.quantities, taken.prices)
    slack = noise + PRECISION * (own_bill + abs(taken.cost) + abs(other.cost))
    if own_total - other_total > slack:
        raise FollowerError(
            f"follower {name!r} does not buy its best basket: cost and bill come to "
            f"{own_total:.9g} for the one that it bought, but to {other_total:.9g} for one that it "
            "bought at other prices. A basket's cost must be what its quantities cost the follower "
            "besides prices, which is their value, negated"
        )
