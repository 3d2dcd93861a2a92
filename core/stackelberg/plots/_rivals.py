"""Bring the rivals' items back into an outcome, which only names those of the leader."""

import math

from stackelberg._evaluation.evaluator import purchases_at
from stackelberg._evaluation.objective import counted_costs
from stackelberg._model.follower import Option, listed_options
from stackelberg._model.game import Game
from stackelberg._model.outcome import Evaluation, Outcome, Purchase, sales
from stackelberg._model.rules import Rules


def listing_rivals(game: Game) -> Game:
    """Return the game with the rivals' items after its own, to be shown and not to be solved."""
    if not game.rules.rival_price:
        return game
    return game._replaced(items=(*game.items, *game.rules.rival_price))


def owning_rivals(game: Game) -> Game:
    """Return the game without rules, in which the rivals' items are the leader's too."""
    rivals = game.rules.rival_price
    # An item that is sold at its cost earns nothing, so ties fall as they do for a rival's.
    return game._replaced(
        items=tuple(dict.fromkeys([*game.items, *rivals])),
        rules=Rules(unit_cost={**counted_costs(game), **rivals}),
    )


def with_rivals(game: Game, outcome: Outcome) -> Outcome:
    """Return the outcome with the rivals' items among its prices and its purchases."""
    if not game.rules.rival_price:
        return outcome
    purchases, _ = _purchases(game, outcome)
    return _outcome(game, outcome, purchases)


def units_sold_by_rivals(game: Game, outcome: Outcome) -> dict[str, float]:
    """Return the units that each rival's item sells, given whom the outcome serves."""
    purchases, turned_away = _purchases(game, outcome)
    sold = sales(_outcome(game, outcome, purchases + turned_away))
    return {sale.item: sale.demand for sale in sold if sale.item in game.rules.rival_price}


def _outcome(game: Game, outcome: Outcome, purchases: list[Purchase]) -> Evaluation:
    paid = math.fsum(purchase.paid for purchase in purchases)
    return Evaluation(paid, {**outcome.prices, **game.rules.rival_price}, tuple(purchases))


def _purchases(game: Game, outcome: Outcome) -> tuple[list[Purchase], list[Purchase]]:
    """Return each follower's whole purchase, and what the rest of one served in part takes."""
    rivals = game.rules.rival_price
    prices = {**outcome.prices, **rivals}
    all_ours = owning_rivals(game)
    everyone = range(len(game.followers))
    if not game.rules.capacities and not game.rules.serve_all:
        return list(purchases_at(all_ours, prices, everyone)), []

    # The leader has a say in who takes what, and the followers list their options.
    purchases = []
    turned_away = []
    outside = purchases_at(all_ours, dict.fromkeys(game.items) | rivals, everyone)
    for position, (bought, instead) in enumerate(zip(outcome.followers, outside, strict=True)):
        if not bought.served:
            purchases.append(instead)
            continue
        cost, items = _whole_option(game, position, bought)
        paid = bought.paid + bought.served * sum(rivals.get(item, 0.0) for item in items)
        purchases.append(Purchase(bought.id, bought.served, items, paid, cost))
        if rest := game.demands[position] - bought.served:
            paid = instead.paid * rest / game.demands[position]
            turned_away.append(instead._replace(served=rest, paid=paid))
    return purchases, turned_away


def _whole_option(game: Game, position: int, bought: Purchase) -> Option:
    """Return the follower's cheapest option that has just the bought items of the leader's."""
    rivals = game.rules.rival_price
    fitting = [
        option
        for option in listed_options(game.followers[position])
        if set(option.items) - rivals.keys() == set(bought.items)
    ]
    return min(fitting, key=lambda x: x.cost + sum(rivals.get(item, 0.0) for item in x.items))
