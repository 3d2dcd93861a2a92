"""Ask followers that buy quantities for the bounds that they state themselves."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Literal

from stackelberg._base.errors import FollowerError, blamed, shown
from stackelberg._evaluation.pools import pooled, split_into_pools
from stackelberg._model.follower import defines
from stackelberg._model.game import Game
from stackelberg._model.quantities import buys_quantities, is_traffic

_Limits = tuple[dict[str, float], dict[str, float]]
"""The lowest and the highest price that the rules allow for each item."""


def total_most_paid(game: Game, totals: Sequence[float]) -> float:
    """Return the most that all followers pay together.

    Args:
        game: A game that leaders solve.
        totals: What all of each follower's demand pays at most: the simple bound, or for traffic
            the one that it has stated.
    """
    if not game._quantity_positions:
        return math.fsum(totals)
    alone, pools = split_into_pools(game)
    members = [[position] for position in alone] + pools
    merged = pooled(game)
    limits = _price_limits(game)
    parts = []
    for index, positions in enumerate(members):
        follower = merged.followers[index]
        most = math.fsum(totals[position] for position in positions)
        states_bound = defines(follower, "most_paid") and buys_quantities(follower)
        if most and states_bound and not is_traffic(game.followers[positions[0]]):
            most = min(most, merged.demands[index] * _stated(merged, index, "most_paid", limits))
        parts.append(most)
    return math.fsum(parts)


def most_paid_by_traffic(game: Game, position: int) -> float:
    """Return the most that one unit of some traffic pays. Only its own word gives that."""
    if hasattr(game.followers[position], "most_paid"):
        most = _stated(game, position, "most_paid", _price_limits(game))
        if most < math.inf:
            return most
    raise FollowerError(
        f"follower {game.ids[position]!r} is traffic, so it needs a method most_paid that gives a "
        "finite bound"
    )


def least_travel_time(game: Game) -> float:
    """Return a lower bound on the travel time in a game whose followers are all traffic."""
    limits = _price_limits(game)
    return math.fsum(
        demand * _stated(game, position, "least_travel_time", limits)
        for position, demand in enumerate(game.demands)
        if demand
    )


def _price_limits(game: Game) -> _Limits:
    lowest = {item: game.rules.lowest(item) for item in game.items}
    highest = {item: game.rules.highest(item) for item in game.items}
    return lowest, highest


def _stated(
    game: Game, position: int, method: Literal["most_paid", "least_travel_time"], limits: _Limits
) -> float:
    """Return the bound that a follower states for the prices within some limits."""
    who = f"follower {game.ids[position]!r}"
    with blamed(who, FollowerError):
        stated = getattr(game.followers[position], method)(*limits)
    if not (isinstance(stated, Real) and float(stated) >= 0):
        raise FollowerError(f"{who} gave {shown(stated)} as `{method}`, not an amount")
    return float(stated)
