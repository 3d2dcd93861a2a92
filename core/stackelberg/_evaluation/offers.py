"""What each follower would accept at given prices, where the leader picks who is served."""

import math
from typing import Any, NamedTuple

from stackelberg._base.errors import FollowerError
from stackelberg._base.numbers import sum_without_dust
from stackelberg._evaluation.objective import as_seen, charged_prices, counted_costs
from stackelberg._model.follower import Option
from stackelberg._model.game import Game
from stackelberg._model.outcome import Prices
from stackelberg._model.surcharges import Surcharges


class Offer(NamedTuple):
    """An option that a follower would take, with the sums of its items' prices and unit costs.

    The costs are those that count in the objective.
    """

    option: Option
    price: float
    unit_cost: float

    @property
    def gain(self) -> float:
        """What one unit that is sold adds to the objective."""
        return sum_without_dust(self.price, -self.unit_cost)


class Sale(NamedTuple):
    """An offer that is sold to some units of a follower's demand."""

    units: float
    offer: Offer


def acceptable_offers(
    game: Game, prices: Prices, tolerance: float
) -> tuple[list[Option], list[list[Offer]]]:
    """Return each follower's outside option, and the offers that it likes at least as much.

    The outside option is its cheapest one without the leader's items. In an envy-free game, only a
    follower's cheapest offers are acceptable. Followers see the prices `as_seen` with `tolerance`.

    Raises:
        FollowerError: A follower has no outside option.
    """
    outside_options = []
    acceptable = []
    charged = charged_prices(prices)
    costs = Surcharges(counted_costs(game))
    rivals = Surcharges(game.rules.rival_price, game.rules.rival_price)
    # Followers on one route share its tuple of items, whose price is then summed once. The tuple is
    # kept with its sums, so that no other object can get its `id`.
    known: dict[int, tuple[float, float, object]] = {}
    follower: Any
    for name, follower in zip(game.ids, game.followers, strict=True):
        outside = Option(math.inf)
        offers = []
        for listed in follower.options():
            option = rivals.option(listed) if rivals.amounts else listed
            items = option.items
            if not items:
                outside = min(outside, option)
                continue
            if id(items) not in known:
                unit_cost = costs.total(items) if costs.amounts else 0.0
                known[id(items)] = sum(map(charged.__getitem__, items)), unit_cost, items
            price, unit_cost, _ = known[id(items)]
            offers.append(Offer(option, price, unit_cost))
        if outside.cost == math.inf:
            raise FollowerError(f"follower {name!r} cannot be turned away, as capacities need")
        offers = _as_good_as(offers, outside.cost, 0.0, tolerance)
        if game.rules.envy_free and len(offers) > 1:
            cheapest = min(offers, key=lambda offer: offer.option.cost + offer.price)
            offers = _as_good_as(offers, cheapest.option.cost, cheapest.price, tolerance)
        outside_options.append(outside)
        acceptable.append(offers)
    return outside_options, acceptable


def _as_good_as(offers: list[Offer], cost: float, price: float, tolerance: float) -> list[Offer]:
    """Return the offers that seem no dearer than an alternative with this cost and this price."""
    return [
        offer
        for offer in offers
        if as_seen(offer.price, offer.unit_cost, tolerance) - price <= cost - offer.option.cost
    ]
