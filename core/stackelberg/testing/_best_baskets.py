"""Check by revealed preference that a follower's baskets are its best, and explain a failure.

Baskets from distant prices show only gross faults. So each price list is also nudged a little.
The least cost plus bill must then change by the bill's change alone (the envelope theorem), and
any other slope makes one of the two baskets cheaper than the other at the other's own prices.

No cost at all fits a demand whose Jacobian is not symmetric, or which rises with its own price. The
message tells those cases from a cost that is merely wrong, by finite differences.
"""

import random
from collections.abc import Iterator
from itertools import combinations

from stackelberg._base.errors import FollowerError
from stackelberg._evaluation.basket_check import BasketCheck
from stackelberg._evaluation.evaluator import evaluate_responses
from stackelberg._model.game import Game
from stackelberg._model.outcome import Evaluation, Prices
from stackelberg.testing._baskets import alone
from stackelberg.testing._check import require
from stackelberg.testing._probes import price_scales, probes

_NUDGES = (0.03, 0.003)
"""Prices are moved by up to these shares of their scale. The smaller shows a cost that is 1% off,
and the larger stands out from the rounding of a cost with a large constant."""

_STEP = 1e-4
"""The step of a finite difference, as a share of the scale of prices."""

_CLEAR_SHARE = 0.01
"""A slope, or a difference of slopes, is blamed if it exceeds this share of the steepest."""

_MOST_ITEMS_EXPLAINED = 12
"""Slopes are taken for this many items at each price list."""

_HOW_TO_FIND_THE_COST = (
    "To work the cost out, take the area under the inverse demand curve from 0 to the quantity, "
    "and negate it: for a demand of a - b*p that is (q**2/2 - a*q)/b. Leave the bill out, and give "
    "both cost and quantities for one unit of `demand`"
)


def check_best_baskets(game: Game) -> None:
    """Require of each follower that buys quantities that no basket of its own beats its answer."""
    for position in game._quantity_positions:
        single = alone(game, position)
        answers = [evaluate_responses(single, prices) for prices in probes(single)]
        _check_captivity(answers)
        if single._traffic_positions:
            continue  # Its travellers minimise no common cost.
        free = answers[1]
        for one, other in _pairs(single, answers):
            try:
                BasketCheck(single, one, free).compare(other.prices, [(0, other.followers[0])])
            except FollowerError as error:
                raise AssertionError(_explained(error, single, answers)) from error


def _check_captivity(answers: list[Evaluation]) -> None:
    """Require a basket wherever all the items of some other answer are offered."""
    bought = {x.followers[0].items for x in answers if x.followers[0].cost is not None}
    for answer in answers:
        (purchase,) = answer.followers
        if purchase.cost is not None:
            continue
        offered = {item for item, price in answer.prices.items() if price is not None}
        fault = f"follower {purchase.id!r} answered None, though"
        require(len(offered) < len(answer.prices), f"{fault} every item was offered")
        open_to_it = any(offered.issuperset(items) for items in bought)
        require(not open_to_it, f"{fault} it had elsewhere bought only items that were offered")


def _pairs(game: Game, answers: list[Evaluation]) -> Iterator[tuple[Evaluation, Evaluation]]:
    """Yield every two answers, and then each answer with those to prices near its own."""
    yield from combinations(answers, 2)
    rng = random.Random(0)
    (scale,) = price_scales(game)
    for answer in answers:
        for share in _NUDGES:
            nudged = {
                item: None if price is None else abs(price + rng.uniform(-share, share) * scale)
                for item, price in answer.prices.items()
            }
            yield answer, evaluate_responses(game, nudged)


def _explained(error: FollowerError, game: Game, answers: list[Evaluation]) -> str:
    """Say why a basket was not the follower's best, and what its author can do."""
    if cause := next(_impossible_slopes(game, answers), None):
        return f"follower {game.ids[0]!r} has a demand that no cost explains: {cause}"
    return f"{error}. {_HOW_TO_FIND_THE_COST}"


def _impossible_slopes(game: Game, answers: list[Evaluation]) -> Iterator[str]:
    """Describe each slope of the demand that no follower with a cost can have."""
    (scale,) = price_scales(game)
    for answer in answers[2:]:  # The first two are at the edge of all prices.
        items = answer.followers[0].items[:_MOST_ITEMS_EXPLAINED]
        slopes = {item: _slopes(game, answer.prices, item, _STEP * scale) for item in items}
        steepest = max((abs(x) for row in slopes.values() for x in row.values()), default=0.0)
        clear = _CLEAR_SHARE * steepest
        for item in items:
            if slopes[item][item] > clear:
                yield f"it buys more of {item!r} when that price rises"
        for one, other in combinations(items, 2):
            if abs(slopes[one][other] - slopes[other][one]) > clear:
                yield (
                    f"its units of {other!r} change by {slopes[one][other]:.3g} for each unit of "
                    f"the price of {one!r}, but those of {one!r} by {slopes[other][one]:.3g} for "
                    f"each unit of the price of {other!r}. Gradients and bounds need these cross "
                    "effects to be equal (a symmetric Jacobian), so derive the demand from one "
                    "utility, or fit it with that restriction"
                )


def _slopes(game: Game, prices: Prices, item: str, step: float) -> dict[str, float]:
    """Return how fast the units of every item change as the price of `item` rises."""
    raised = {**prices, item: (prices[item] or 0.0) + step}
    before = evaluate_responses(game, prices).followers[0].quantities
    after = evaluate_responses(game, raised).followers[0].quantities
    return {x: (after.get(x, 0.0) - before.get(x, 0.0)) / step for x in game.items}
