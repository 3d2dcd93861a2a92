"""Try price lists one by one, for games whose followers buy quantities and have no choices to list.

`best_of_all` is exact, where the rules allow only finitely many lists. `best_found` takes any
rules. It refines the best point of a grid, item by item and then by compass search (Kolda, Lewis
and Torczon, "Optimization by Direct Search", 2003), and so gives a value that the optimum is no
worse than. Each list costs one evaluation.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import product

from stackelberg._base.errors import InputError
from stackelberg._evaluation.evaluator import evaluate
from stackelberg._model.game import Game
from stackelberg._model.objectives import TRAVEL_TIME
from stackelberg._model.outcome import Evaluation, Prices, merit
from stackelberg.testing._probes import price_scales

_MOST_LISTS = 20_000
"""So many evaluations of a tiny game take some seconds."""

_REACH = 2
"""A grid ends this far above the lowest prices, on the scale of the follower who can pay most."""

_LINE_POINTS = 16
"""The prices that are tried for one item, while the others stay as they are."""

_FINEST_STEP = 1e-3
"""The search ends at this share of that scale, and then misses a smooth peak by a millionth."""

_MOST_ROUNDS = 40
"""A search along a narrow ridge, or in many items, is cut off after this many rounds of steps."""


def best_of_all(game: Game) -> float:
    """Return the optimum, by evaluating every price list that the ticks and the limits allow.

    Raises:
        InputError: There are too many, or some follower has no basket at any of them.
    """
    rules = game.rules
    tick = rules._allowed.grid.tick
    if not tick or any(rules.highest(item) == math.inf for item in game.items):
        raise InputError(
            "where a follower buys quantities, brute force tries every price list, so it needs a "
            "tick and a max_price for every item"
        )
    counts = [1 + round((rules.highest(item) - rules.lowest(item)) / tick) for item in game.items]
    if math.prod(counts) > _MOST_LISTS:
        raise InputError(
            f"brute force takes at most {_MOST_LISTS:,} price lists, and this game has "
            f"{math.prod(counts):,}; use a larger tick"
        )
    axes = [
        [rules.fit(item, rules.lowest(item) + (ticks + 0.5) * tick) for ticks in range(count)]
        for item, count in zip(game.items, counts, strict=True)
    ]
    best = _best(game, (dict(zip(game.items, point, strict=True)) for point in product(*axes)))
    pairs = zip(best.followers, game.demands, strict=True)
    if any(purchase.cost is None for purchase, demand in pairs if demand):
        raise InputError("the game is infeasible")
    return best.objective_value


def best_found(game: Game, points: int) -> Evaluation:
    """Return good prices that keep the rules, starting from a grid of at most `points` lists."""
    scale = max(price_scales(game))
    per_item = max(1, int(points ** (1 / max(1, len(game.items)))))
    axes = [_axis(game, item, scale, per_item) for item in game.items]
    grid = [dict(zip(game.items, point, strict=True)) for point in product(*axes)]
    best = _best(game, map(game.fit, grid))

    for item in 2 * game.items:  # A grid in several items is too coarse for narrow peaks.
        line = [{**best.prices, item: price} for price in _axis(game, item, scale, _LINE_POINTS)]
        best = _best(game, [best.prices, *map(game.fit, line)])

    step = scale / _LINE_POINTS
    for _ in range(_MOST_ROUNDS):
        if step < _FINEST_STEP * scale:
            break
        nearby = _best(game, [best.prices, *_neighbours(game, best.prices, step)])
        if merit(nearby) > merit(best):
            best = nearby
        else:
            step /= 2
    if game.objective == TRAVEL_TIME:  # Closing roads can save time, as in Braess' paradox.
        return _best(game, [best.prices, game.fit({})])
    return best


def _axis(game: Game, item: str, scale: float, count: int) -> list[float]:
    """Return `count` prices of an item. The low ones lie closer, for followers who pay little."""
    lowest = game.rules.lowest(item)
    width = min(game.rules.highest(item) - lowest, _REACH * scale)
    return [lowest + width * ((at + 0.5) / count) ** 2 for at in range(count)]


def _neighbours(game: Game, prices: Prices, step: float) -> Iterator[Prices]:
    """Yield allowed lists in which one price has moved by a step, and lists in which all have."""
    for moved in [*([item] for item in game.items), game.items]:
        for change in step, -step:
            changed = {item: max(0.0, (prices[item] or 0.0) + change) for item in moved}
            yield game.fit({**prices, **changed}, upward=change > 0)


def _best(game: Game, price_lists: Iterable[Prices]) -> Evaluation:
    """Return the first of the best lists that keep the rules."""
    distinct = {tuple(prices.values()): prices for prices in price_lists}  # Fitting merges many.
    evaluations = (evaluate(game, prices) for prices in distinct.values())
    allowed = (evaluation for evaluation in evaluations if not evaluation.violation)
    best = max(allowed, key=merit, default=None)
    if best is None:
        raise InputError("no prices keep the game's rules")
    return best
