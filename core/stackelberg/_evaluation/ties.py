"""How much revenue rests on ties, and prices that keep it whichever way they fall.

The best prices leave followers indifferent, and the evaluator lets such ties go to the leader: the
optimistic bilevel problem. Here they fall against the leader, as in the pessimistic one.
"""

import math
from typing import NamedTuple

import attrs

from stackelberg._base.errors import InputError
from stackelberg._base.numbers import without_dust
from stackelberg._evaluation.allocation import Allocation
from stackelberg._evaluation.evaluator import evaluate, purchases_at
from stackelberg._evaluation.objective import charged_prices, counted_costs, earnings, markups
from stackelberg._model.game import Game
from stackelberg._model.objectives import TRAVEL_TIME
from stackelberg._model.outcome import (
    Outcome,
    Prices,
    Purchase,
    QuantityPurchase,
    Winners,
    winners_of,
)
from stackelberg._model.quantities import EQUILIBRIUM_ERROR
from stackelberg._model.result import Result
from stackelberg.tolerances import NOISE, ROUNDING, TIE

_SHAVES = (1e-6, 3e-8, 1e-5, 1e-4)
"""The shares to take off all prices, in turn, until no tie is left.

The second is for an envy-free game, whose losers are only just priced out.
"""

_MOST_TICK_ROUNDS = 40
"""Under a tick, no price falls by more than this many ticks."""


class _Loss(NamedTuple):
    """What one follower brings less if its tie falls against the leader, and what it then takes."""

    amount: float
    items: tuple[str, ...]


def revenue_on_ties(game: Game, outcome: Outcome) -> float:
    """Work out how much revenue is lost if every tie falls against the leader.

    Where the objective is profit, this is the profit that is lost. For travel time it is 0.

    Args:
        game: The game.
        outcome: A result or an evaluation of that game.

    Returns:
        The loss, in the game's money. `shave` finds prices that avoid it.

    Examples:
        >>> from stackelberg import BundleChoice
        >>> game = Game([BundleChoice({"tea": 3}, demand=10), BundleChoice({"tea": 5}, demand=4)])
        >>> revenue_on_ties(game, evaluate(game, {"tea": 3}))
        30.0
    """
    return _total(_losses(game, outcome), outcome)


def _total(losses: dict[int, _Loss], outcome: Outcome) -> float:
    """Add up the losses. Each is a difference of payments, and has the rounding errors of those."""
    paid = math.fsum(outcome.followers[position].paid for position in losses)
    return without_dust(math.fsum(loss.amount for loss in losses.values()), ROUNDING * paid)


def _losses(game: Game, outcome: Outcome) -> dict[int, _Loss]:
    """Return the loss from each follower on a tie, by its position."""
    bought = outcome.followers
    gains = markups(outcome.prices, counted_costs(game))
    earned = earnings(bought, gains)
    # Only a price below its cost lets a follower who brings nothing bring less.
    may_lose = any(gain is not None and gain < 0 for gain in gains.values())
    at_stake = [position for position, amount in enumerate(earned) if amount or may_lose]
    traffic = game._traffic_positions if game.objective != TRAVEL_TIME else ()
    at_stake = [x for x in at_stake if x in traffic or not isinstance(bought[x], QuantityPurchase)]
    losses = {}
    if game.rules.capacities and not game.rules.envy_free:
        # The leader has picked each winner's option, so one on a tie can only drop out.
        staying, _ = Allocation(game, outcome.prices, -TIE).check(winners_of(bought))
        for position in at_stake:
            if position not in staying and earned[position] > 0:
                losses[position] = _Loss(earned[position], ())
        return losses
    pessimistic = purchases_at(game, outcome.prices, at_stake, -TIE)
    for position, instead, left in zip(
        at_stake, pessimistic, earnings(pessimistic, gains), strict=True
    ):
        noise = EQUILIBRIUM_ERROR if position in traffic else NOISE
        if earned[position] - left > noise * abs(earned[position]):
            losses[position] = _Loss(
                earned[position] - left, _still_bought(bought[position], instead)
            )
    return losses


def _still_bought(before: Purchase, instead: Purchase) -> tuple[str, ...]:
    """Return the items that a follower takes instead, except those of which it now takes less."""
    if not isinstance(instead, QuantityPurchase):
        return instead.items
    least = {item: units * (1 - EQUILIBRIUM_ERROR) for item, units in before.quantities.items()}
    return tuple(item for item, units in instead.quantities.items() if units >= least.get(item, 0))


def shave(game: Game, result: Result) -> Result:
    """Lower a result's prices just enough that followers no longer sit on ties.

    Every price, or under profit every markup, falls by about one part in a million. Under a tick,
    single prices fall by whole ticks, for as long as that gains.

    Args:
        game: The game that was solved.
        result: Its result.

    Returns:
        The result with the new prices, and their revenue, gap and status. Its `revenue_on_ties` is
        whatever the rules still leave at risk.

    Raises:
        InputError: The result has no prices, or it has a forecast.

    Examples:
        >>> from stackelberg import BundleChoice, solve
        >>> game = Game([BundleChoice({"tea": 3})]).with_rules(tick=0.05)
        >>> shaved = shave(game, solve(game))
        >>> shaved.prices, shaved.revenue_on_ties
        ({'tea': 2.95}, 0.0)
    """
    if result.revenue is None or result.bound is None:
        raise InputError(f"the result has no prices to shave: it is {result.status}")
    if result.forecast:
        raise InputError("the result has a forecast, which would not hold for shaved prices")
    winners = winners_of(result.followers)
    if tick := game.rules._allowed.grid.tick:
        best = _shaved_by_ticks(game, result.prices, winners, tick)
    else:
        best = _shaved_by_shares(game, result.prices, winners)
    shaved = result._with_prices(best.evaluation, result.bound)
    stopped = result.stopped
    if stopped == "proof" and shaved.status != "optimal":
        stopped = "finished"
    return attrs.evolve(shaved, stopped=stopped, revenue_on_ties=best.at_risk)


class _Candidate:
    """A price list, with its `safe_value`: what it earns whichever way ties fall."""

    def __init__(self, game: Game, prices: Prices, winners: Winners) -> None:
        self.evaluation = evaluate(game, prices, winners)
        self.losses = _losses(game, self.evaluation)
        self.at_risk = _total(self.losses, self.evaluation)
        self.safe_value = self.evaluation.objective_value - self.at_risk
        if self.evaluation.violation:
            self.safe_value = -math.inf


def _shaved_by_shares(game: Game, prices: Prices, winners: Winners) -> _Candidate:
    """Lower all prices alike, and return the candidate with the highest safe value."""
    best = _Candidate(game, prices, winners)
    for share in _SHAVES:
        if not best.losses:
            break
        candidate = _Candidate(game, lowered_by_share(game, prices, share), winners)
        if candidate.safe_value > best.safe_value:
            best = candidate
    return best


def lowered_by_share(game: Game, prices: Prices, share: float) -> Prices:
    """Take a share off what each offered item gains, as far as the game's rules allow."""
    costs = counted_costs(game)
    lowered = {
        item: without_dust(price * (1 - share) + costs.get(item, 0.0) * share)
        for item, price in prices.items()
        if price is not None
    }
    return game.fit(lowered)


def _shaved_by_ticks(game: Game, prices: Prices, winners: Winners, tick: float) -> _Candidate:
    """Lower the prices on ties tick by tick, and return the one with the highest safe value."""
    latest = _Candidate(game, prices, winners)
    best = latest
    for _ in range(_MOST_TICK_ROUNDS):
        lowered = _a_tick_lower(game, latest, tick)
        # Give up once the prices earn too little even if every tie goes to the leader.
        if not lowered or latest.evaluation.objective_value < best.safe_value:
            break
        latest = _Candidate(game, game.fit(latest.evaluation.prices | lowered), winners)
        if latest.safe_value > best.safe_value:
            best = latest
    return best


def _a_tick_lower(game: Game, candidate: _Candidate, tick: float) -> dict[str, float]:
    """For each follower on a tie, lower the dearest item that only its better-paying option has."""
    prices = charged_prices(candidate.evaluation.prices)
    lowered: dict[str, float] = {}
    for position, loss in candidate.losses.items():
        bought = candidate.evaluation.followers[position].items
        deciding = [item for item in bought if item not in loss.items]
        movable = [item for item in deciding if prices[item] > game.rules.lowest(item)]
        # An item that falls for an earlier follower breaks this one's tie too.
        if movable and lowered.keys().isdisjoint(deciding):
            dearest = max(movable, key=prices.__getitem__)
            lowered[dearest] = prices[dearest] - tick
    return lowered
