"""Find the prices of one item at which followers drop it, while the other prices stay.

A follower who takes one option has a best one with the item and one without. It takes the first up
to some price, its breakpoint, and the second beyond. So two responses of each follower give the
objective at every price of the item, as a piecewise linear function:

    objective(p) = objective(0) + p * (the demand whose breakpoint is at least p)
                                - (the losses from the other buyers)
"""

import math
from typing import NamedTuple

from stackelberg._evaluation.evaluator import checked_prices, purchases_at
from stackelberg._evaluation.objective import counted_costs
from stackelberg._model.game import Game
from stackelberg._model.outcome import Outcome, Purchase
from stackelberg._model.quantities import buys_quantities
from stackelberg.tolerances import TIE


class Buyer(NamedTuple):
    """A follower who takes the item when it is free.

    Attributes:
        breakpoint: The highest price at which it keeps the item. It is infinite for a captive.
        demand: Its units of demand.
        loss: By how much the objective at a price of zero falls once they drop the item. It may be
            negative.
        items: What it buys up to the breakpoint.
        items_beyond: What it buys beyond.
    """

    breakpoint: float
    demand: float
    loss: float
    items: tuple[str, ...]
    items_beyond: tuple[str, ...]


def buyers_of(item: str, game: Game, outcome: Outcome) -> tuple[float, list[Buyer]]:
    """Return the objective when the item is free, and its buyers by rising breakpoint.

    Where the leader picks the winners, only those of the outcome count. Followers who buy
    quantities have no breakpoint, and do not count at all.
    """
    prices = checked_prices(game, outcome.prices)
    units = game.demands
    if game.rules.capacities and not game.rules.envy_free:
        units = tuple(purchase.served for purchase in outcome.followers)
    counted = [
        position
        for position, demand in enumerate(units)
        if demand and not buys_quantities(game.followers[position])
    ]
    if_free = dict(zip(counted, purchases_at(game, prices | {item: 0.0}, counted), strict=True))
    earned = math.fsum(
        _unit_earnings(game, purchase) * units[position] for position, purchase in if_free.items()
    )

    takers = [position for position, purchase in if_free.items() if item in purchase.items]
    if_withdrawn = purchases_at(game, prices | {item: None}, takers)
    buyers = []
    for position, without in zip(takers, if_withdrawn, strict=True):
        with_item = if_free[position]
        unit_loss = _unit_earnings(game, with_item) - _unit_earnings(game, without)
        most_paid = math.inf
        if without.cost is not None:
            most_paid = without.cost - (with_item.cost or 0.0)
            most_paid -= (with_item.paid - without.paid) / game.demands[position]
        if 0 < most_paid < math.inf:
            # At exactly this price the follower takes whichever option earns the leader more. So
            # move the breakpoint as the evaluator does: up if that is the one with the item.
            most_paid += TIE * (most_paid + unit_loss)
        most_paid = max(0.0, most_paid)
        demand = units[position]
        buyers.append(Buyer(most_paid, demand, demand * unit_loss, with_item.items, without.items))
    return earned, sorted(buyers, key=lambda buyer: buyer.breakpoint)


def _unit_earnings(game: Game, purchase: Purchase) -> float:
    """Return what each served unit of a purchase adds to the objective."""
    if not purchase.served:
        return 0.0
    earnings = purchase.paid / purchase.served
    costs = counted_costs(game)
    return earnings - sum(costs.get(item, 0.0) for item in purchase.items)
