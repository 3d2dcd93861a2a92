"""Carry prices and evaluations between the user's game and the rewritten one that leaders solve.

A leader's markups are evaluated as prices in the user's own game. So no reported figure rests on
the rewriting, and the leader is told of the outcome in its own terms.
"""

import logging

import attrs

from stackelberg._base.numbers import LARGEST, figure, sum_without_dust
from stackelberg._evaluation.evaluator import checked_prices, evaluate, evaluate_responses
from stackelberg._evaluation.objective import counted_costs, earnings, markups
from stackelberg._evaluation.payment_bounds import PaymentBounds, Unsolvable, payment_bounds
from stackelberg._evaluation.pools import pooled
from stackelberg._evaluation.rewriting import rewritten
from stackelberg._model.game import Game
from stackelberg._model.objectives import TRAVEL_TIME
from stackelberg._model.outcome import (
    Evaluation,
    Prices,
    Purchase,
    QuantityPurchase,
    Winners,
    sales,
    winners_of,
)
from stackelberg._model.price_rules import tied_groups
from stackelberg._model.relations import inequalities
from stackelberg._model.surcharges import Surcharges
from stackelberg.tolerances import PRECISION

_OUT_OF_REACH = 1.05
"""Nobody pays a price of this many times the most that any follower can pay, even on a tie."""

_MOST_DOUBLINGS = 60
"""Demand with a long tail may earn more than a trifle at any price, so the search for one ends."""

_COARSE_STEP = 0.05
"""Tied prices get a warning if their least step is above this share of the most that is paid."""


@attrs.frozen
class _Restated(Evaluation):
    """An evaluation in the rewritten game's terms, with the one that it was made from."""

    original: Evaluation = attrs.field(kw_only=True, repr=False)


class Translation:
    """A game with an optimum, in the user's terms and in the leaders'. `translated` makes one.

    Attributes:
        original: The user's game.
        game: The game that leaders solve. Each related item has a highest price in it, unless some
            follower buys quantities.
        bounds: What is known of that game before any leader starts.
    """

    def __init__(self, original: Game, game: Game, bounds: PaymentBounds) -> None:
        self.original = original
        self.game = game
        self.bounds = bounds
        self._costs = counted_costs(original)
        self._surcharges = Surcharges(self._costs)
        self._stand_ins: Prices = {}
        """Under `offer_all`, the markup that an item gets when a leader withdraws it."""
        if original.rules.offer_all and original.objective != TRAVEL_TIME:
            high = _out_of_reach(game, bounds)
            self._stand_ins = {x: high[x] for x in game.items if x not in game.rules.max_price}

    def evaluate(self, offered: Prices, winners: Winners | None = None) -> Evaluation:
        """Evaluate a leader's prices in the user's game, and return that in the leader's terms."""
        if self.game is self.original:
            return evaluate(self.game, offered, winners)
        checked = checked_prices(self.game, offered)
        if self.game._quantity_positions:  # A little may sell even at a stand-in price.
            checked |= {item: x for item, x in self._stand_ins.items() if checked[item] is None}
        prices = {item: self._price(item, markup) for item, markup in checked.items()}
        return self._restated(evaluate(self.original, prices, winners), checked)

    def restated(self, evaluation: Evaluation) -> Evaluation:
        """Return an evaluation of the user's game in the leaders' terms."""
        if self.game is self.original:
            return evaluation
        # Rounding aside, an allowed price is never below its cost.
        gains = markups(evaluation.prices, self._costs)
        kept = {item: gain and max(0.0, gain) for item, gain in gains.items()}
        return self._restated(evaluation, kept)

    def as_start(self, evaluation: Evaluation) -> Evaluation:
        """Restate the user's own allowed prices, which may lie above the caps of related items."""
        restated = self.restated(evaluation)
        if self.game.rules.relations:
            return attrs.evolve(restated, prices=self.game.fit(restated.prices))
        return restated

    def _price(self, item: str, markup: float | None) -> float | None:
        if markup is None:
            markup = self._stand_ins.get(item)
        return None if markup is None else sum_without_dust(markup, self._costs.get(item, 0.0))

    def _restated(self, evaluation: Evaluation, gains: dict[str, float | None]) -> Evaluation:
        purchases = evaluation.followers
        if self._costs:
            earned = earnings(purchases, gains)
            purchases = tuple(map(self._bearing_costs, purchases, earned, self.game.demands))
        return _Restated(
            evaluation.objective_value if self._costs else evaluation.revenue,
            gains,
            purchases,
            evaluation.violation,
            objective=self.game.objective,
            travel_time=evaluation.travel_time,
            equilibrium_gap=evaluation.equilibrium_gap,
            original=evaluation,
        )

    def _bearing_costs(self, purchase: Purchase, earned: float, demand: float) -> Purchase:
        if not purchase.items or purchase.cost is None:
            return purchase
        if isinstance(purchase, QuantityPurchase):
            # The unit costs are the difference between what it pays and what that earns.
            cost = purchase.cost + (purchase.paid - earned) / demand
            return purchase._replace(paid=earned, cost=cost)  # type: ignore[misc]
        cost = sum_without_dust(purchase.cost, self._surcharges.total(purchase.items))
        return Purchase(purchase.id, purchase.served, purchase.items, earned, cost)


def in_users_terms(evaluation: Evaluation) -> Evaluation:
    """Return the evaluation of the user's game behind one that a `Translation` has returned."""
    return evaluation.original if isinstance(evaluation, _Restated) else evaluation


def translated(original: Game) -> Translation | Unsolvable:
    """Rewrite a game for the leaders and bound what it earns, or say why it has no optimum.

    Raises:
        InputError: The relations leave too few prices on the ticks to be searched.
        FollowerError: A follower crashed, or did not take its cheapest option.
    """
    game = rewritten(original)
    if any(item not in game.rules.max_price for item in game.rules._allowed.related):
        # The limits that the relations imply are among the rules, so this is as good as with them.
        bounds = payment_bounds(game.with_rules(relations=()))
        # Some quantity may sell at any price, so no cap is sure to lose nothing.
        if not isinstance(bounds, Unsolvable) and not game._quantity_positions:
            game = _with_related_items_capped(game, bounds)
            bounds = payment_bounds(game)
    else:
        bounds = payment_bounds(game)
    if isinstance(bounds, Unsolvable):
        return bounds
    translation = Translation(original, game, bounds)
    if game is not original:
        _warn_of_coarse_steps(game, bounds)
        feasible = _first_prices(translation)
        if feasible.violation:
            message = f"even with every price at its lowest, {feasible.violation}"
            return Unsolvable("infeasible", message)
        translation.bounds = bounds._replace(feasible=feasible)
    return translation


def _first_prices(translation: Translation) -> Evaluation:
    """Evaluate the rewritten game's feasible prices, or if rounding spoils those, its lowest."""
    game = translation.game
    feasible = translation.bounds.feasible
    winners = winners_of(feasible.followers) if game.rules.capacities else None
    first = translation.evaluate(feasible.prices, winners)
    if first.violation:
        return translation.evaluate(game.fit(dict.fromkeys(game.items, 0.0)))
    return first


def _out_of_reach(game: Game, bounds: PaymentBounds) -> Prices:
    """Return the lowest allowed prices at which an item is not bought, unless it is capped."""
    most = max(bounds.most_paid, default=0.0)
    price = _OUT_OF_REACH * most or game.rules.tick or 1.0
    if game._quantity_positions:
        price = _choking_price(game, price, PRECISION * bounds.bound)
    return game.fit(dict.fromkeys(game.items, price), upward=True)


def _choking_price(game: Game, price: float, trifle: float) -> float:
    """Double a price for all uncapped items until what they earn at it is only a `trifle`.

    A follower's payment limit says nothing of the price at which it stops buying quantities.
    """
    merged = pooled(game)
    uncapped = [item for item in game.items if item not in game.rules.max_price]
    for _ in range(_MOST_DOUBLINGS):
        prices = dict.fromkeys(uncapped, price) | game.rules.max_price
        sold = sales(evaluate_responses(merged, prices))
        earned = sum(sale.revenue for sale in sold if sale.item not in game.rules.max_price)
        if earned <= trifle or 2 * price > LARGEST:
            break
        price *= 2
    return price


def _with_related_items_capped(game: Game, bounds: PaymentBounds) -> Game:
    """Give each related item a highest price that loses nothing, so that leaders offer it.

    The elementwise minimum of any allowed prices and these caps is allowed too. It differs only in
    items that nobody buys in either list.
    """
    ceilings = _out_of_reach(game, bounds)
    caps = {item: ceilings[item] for item in game.rules._allowed.related}
    return game.with_rules(max_price=caps | game.rules.max_price)


def _warn_of_coarse_steps(game: Game, bounds: PaymentBounds) -> None:
    """Warn if a tick leaves tied prices, such as one rate per kilometre, with few choices."""
    tick = game.rules.tick
    if not tick or game._quantity_positions:  # Their payment limits are no measure of prices.
        return
    for rates in tied_groups(inequalities(game.rules.relations), whole=True):
        item = min(rates, key=rates.__getitem__)
        step = rates[item] * tick
        if rates[item] > 1 and step > _COARSE_STEP * max(bounds.most_paid, default=0.0):
            logging.getLogger("stackelberg").warning(
                "with a tick of %s, the equalities let the price of %r move only in steps of %s; "
                "round the factors, or allow half a tick either way with 'at least' and 'at most'",
                figure(tick),
                item,
                figure(step),
            )
            return
