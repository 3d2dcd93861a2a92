"""Work out the simple bound on revenue: the sum of the most that each follower can ever pay.

A follower's cost and payment together never exceed what they come to at the highest prices, and
its cost alone is never below what it bears at prices of zero. It pays at most the difference. For
toll networks this is the bound of Labbé, Marcotte and Savard, "A Bilevel Model of Taxation and Its
Application to Optimal Highway Pricing", 1998. It needs two responses of each follower, and holds
for baskets of quantities as it does for options. It does not hold for traffic, which states its
own bounds, on what it pays and on its travel time.

The same two responses show whether the game is infeasible or unbounded. It is unbounded if some
follower is captive: it has no option once every item without a highest price is withdrawn.
"""

import math
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

from stackelberg._base.errors import FollowerError, InputError
from stackelberg._evaluation.evaluator import evaluate, evaluate_responses
from stackelberg._evaluation.quantity_bounds import (
    least_travel_time,
    most_paid_by_traffic,
    total_most_paid,
)
from stackelberg._evaluation.response_check import ResponseCheck
from stackelberg._model.follower import Option
from stackelberg._model.game import Game
from stackelberg._model.objectives import TRAVEL_TIME
from stackelberg._model.outcome import Evaluation, Purchase, QuantityPurchase
from stackelberg._model.quantities import is_traffic
from stackelberg._model.rules import Rules
from stackelberg.tolerances import PRECISION, ROUNDING, TIE, highest_price


class PaymentBounds(NamedTuple):
    """What is known of a game with an optimum before any leader starts."""

    most_paid: tuple[float, ...]
    """For each follower, the most that one unit of its demand can pay at any allowed prices."""
    bound: float
    """The most that all of them can pay together, or the least travel time if that is the aim."""
    negligible: float
    """A revenue so far below what the least of the followers can pay that it counts as zero."""
    doubt: float
    """The revenue that may hide in rounding errors, where costs dwarf what a follower can pay."""
    feasible: Evaluation
    """Some prices that keep the rules."""
    response_check: ResponseCheck
    """The check of best responses, which has seen the answers behind these bounds."""


class Unsolvable(NamedTuple):
    """Why a game has no optimum."""

    status: Literal["infeasible", "unbounded"]
    message: str


def payment_bounds(game: Game) -> PaymentBounds | Unsolvable:
    """Work out what each follower can pay at most, or why the game has no optimum.

    A follower with no demand can pay nothing, whatever it answers. The game is one that leaders
    solve: `translated` takes any game.
    """
    if game.objective == TRAVEL_TIME:
        return _for_travel_time(game)
    rules = game.rules
    # Fitting no prices gives each item its highest price, and withdraws any that has none.
    highest = evaluate_responses(game, game.fit({}))
    free = evaluate_responses(game, dict.fromkeys(game.items, 0.0))
    response_check = ResponseCheck(game, highest, free)
    response_check.compare_extremes()
    lowest = evaluate_responses(game, game.fit(free.prices)) if rules.min_price else free
    if lowest.violation:  # It can only be serve_all, which higher prices would break as well.
        level = "its lowest" if rules.min_price else "zero"
        return Unsolvable("infeasible", f"even with every price at {level}, {lowest.violation}")

    most_paid = [0.0] * len(game.followers)
    captives = []
    doubt = 0.0
    follower: Any
    for position, (follower, demand) in enumerate(zip(game.followers, game.demands, strict=True)):
        at_highest = highest.followers[position]
        at_zero = free.followers[position]
        if demand == 0:
            continue
        if at_zero.cost is None:
            return Unsolvable("infeasible", f"follower {at_zero.id!r} has no option at any prices")
        if at_highest.cost is None:
            captives.append(position)
            continue
        if is_traffic(follower):
            most_paid[position] = most_paid_by_traffic(game, position)
            continue
        if isinstance(at_highest, QuantityPurchase):
            saving = at_highest.cost - at_zero.cost
            # A saving that is lost in the rounding of large costs may still be paid.
            error = ROUNDING * max(abs(at_highest.cost), abs(at_zero.cost))
            most_paid[position] = max(0.0, at_highest.paid / demand + saving) + error
            continue
        most, error = _most_paid_by_choice(follower, demand, at_highest, at_zero)
        if error and (rules.tick or rules.min_price) and not _have_whole_costs(at_highest, at_zero):
            # Rounding then decides whether a whole price is paid, so no leader's bound is safe.
            # The doubt is added to each of those, which leaves only the bound from here.
            doubt = math.inf
        if rules.capacities and not rules.envy_free:
            most = _most_paid_as_winner(follower.options(), rules)
        # Under serve_all even a follower who pays nothing limits the prices, so its entry stays.
        if rules.serve_all or _can_pay(most + error, lowest.followers[position], rules):
            most_paid[position] = most
            doubt += demand * error
    if captives:
        return Unsolvable("unbounded", _why_unbounded(game, captives))

    feasible = lowest if highest.violation else highest
    if rules.capacities and rules.max_price:
        # Unless the game is envy-free, serving nobody keeps the capacities.
        feasible = evaluate(game, highest.prices, None if rules.envy_free else {})
        if feasible.violation:
            return _overloaded(game, feasible.violation)
    totals = [most * demand for most, demand in zip(most_paid, game.demands, strict=True)]
    negligible = ROUNDING * min((total for total in totals if total), default=0.0)
    if rules.ending and not game._quantity_positions:
        negligible = max(negligible, _least_revenue_on_grid(game) / 2)
    bound = total_most_paid(game, totals)
    return PaymentBounds(tuple(most_paid), bound, negligible, doubt, feasible, response_check)


def _for_travel_time(game: Game) -> PaymentBounds | Unsolvable:
    """Bound the travel time, and begin at the lowest prices. What is paid needs no limit here."""
    lowest = evaluate(game, game.fit(dict.fromkeys(game.items, 0.0)))
    if lowest.violation:
        return Unsolvable("infeasible", f"even with every price at its lowest, {lowest.violation}")
    return PaymentBounds(
        most_paid=(math.inf,) * len(game.followers),
        bound=least_travel_time(game),
        negligible=0.0,
        doubt=0.0,
        feasible=lowest,
        response_check=ResponseCheck(game, lowest, lowest),
    )


def _least_revenue_on_grid(game: Game) -> float:
    """Return a revenue that any sale at a price above zero brings at least, under endings."""
    rules = game.rules
    least_price = min(price for price in (rules.tick, *rules.ending.values()) if price)
    least_units = min((demand for demand in game.demands if demand), default=0.0)
    return least_price * (1.0 if rules.capacities else least_units)


def _most_paid_by_choice(
    follower: object, demand: float, at_highest: Purchase, at_zero: Purchase
) -> tuple[float, float]:
    """Return the most that a follower pays by its own choice, and the rounding error of that.

    The error is 0 where it is too small to matter.
    """
    assert at_highest.cost is not None
    assert at_zero.cost is not None
    paid = at_highest.paid / demand
    saving = at_highest.cost - at_zero.cost
    size = max(abs(at_highest.cost), abs(at_zero.cost))
    if paid + saving < -TIE * max(size, paid):
        raise FollowerError(
            f"follower {at_zero.id!r} does not take its cheapest option: it bears "
            f"{at_zero.cost:g} when every item is free, but {at_highest.cost + paid:g} at the "
            "highest prices"
        )
    if hasattr(follower, "options"):  # Its costs are given numbers, and not rounded sums.
        return paid + max(0.0, saving), 0.0
    error = ROUNDING * size
    noise = 0.0 if _have_whole_costs(at_highest, at_zero) else error
    most = paid + saving if saving > noise else paid  # A smaller saving may be only rounding.
    # An error a hundred times below the precision of bounds is covered by that precision.
    covered = most * PRECISION / 100
    if 0 < covered < error:
        return most, error
    return most, 0.0


def _have_whole_costs(*purchases: Purchase) -> bool:
    """Say whether these costs are whole numbers, whose sums are taken to be exact."""
    return all((purchase.cost or 0.0).is_integer() for purchase in purchases)


def _most_paid_as_winner(options: Iterable[Option], rules: Rules) -> float:
    """Return the most that a follower pays if the leader picks its option, cheapest or not."""
    listed = list(options)
    outside_cost = min((cost for cost, items in listed if not items), default=math.inf)
    most = 0.0
    for cost, items in listed:
        if items and all(rules.capacities.get(item) != 0 for item in items):
            dearest = sum(map(rules.highest, items)) if rules.max_price else math.inf
            most = max(most, min(outside_cost - cost, dearest))
    return most


def _can_pay(most: float, at_lowest: Purchase, rules: Rules) -> bool:
    """Say whether the rules allow a price above zero that this follower would pay."""
    if rules.min_price and not at_lowest.items:
        return False
    return most > 0 if rules.ending else highest_price(most, rules.tick) > 0


def _overloaded(game: Game, violation: str) -> Unsolvable:
    """Judge an envy-free game in which a capacity is exceeded even at the highest prices.

    Lower prices bring no fewer buyers, so the game is infeasible. But they may move a follower who
    has a choice to other items. Then it is not known, and the game is refused.
    """
    message = f"even with every price at its highest, {violation}"
    follower: Any
    for follower in game.followers:
        if len([option for option in follower.options() if option.items]) > 1:
            raise InputError(
                f"{message}; the solvers need these prices to be envy-free, so raise them"
            )
    return Unsolvable("infeasible", message)


def _why_unbounded(game: Game, captives: list[int]) -> str:
    """Name the first captive follower, with the reason and the remedies."""
    follower = game.followers[captives[0]]
    reason = "every option that it has includes a priced item"
    if explain := getattr(follower, "why_captive", None):
        reason = explain()
    if len(captives) > 1:
        reason = f"{reason} ({len(captives)} followers are captive in all)"
    if is_traffic(follower):  # It cannot be left out, as it stands for all trips.
        return f"some trips pay any price: {reason}. Cap prices with `max_price`."
    remedies = "Leave such followers out with `drop_captive`"
    if hasattr(follower, "budget"):
        remedies += ", give them a budget"
    remedies += ", or cap prices with `max_price`."
    return f"follower {game.ids[captives[0]]!r} pays any price: {reason}. {remedies}"


def drop_captive(game: Game) -> Game:
    """Leave out the followers who cannot avoid the leader's items, and so would pay any price.

    Args:
        game: A game that may be unbounded.

    Returns:
        The game of the other followers, who keep their ids. Its items and rules are the same.

    Raises:
        InputError: A follower is traffic, which stands for all trips at once.
        FollowerError: A follower crashed, or gave an answer that is not valid.
    """
    if game._traffic_positions:
        raise InputError(
            "`drop_captive` does not go with traffic, as captive trips slow the others too; "
            "cap the tolls with `max_price`, or give the trips a `budget`"
        )
    kept = []
    for position, purchase in enumerate(evaluate_responses(game, {}).followers):
        if purchase.cost is not None or game.demands[position] == 0:
            kept.append(position)
    return game._with_only(kept)
