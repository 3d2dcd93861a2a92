"""Tighten the simple bound where followers that buy quantities know better, through `most_paid`."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

from stackelberg._base.errors import FollowerError, blamed, shown
from stackelberg._evaluation.pools import pool_members, pooled
from stackelberg._model.game import Game


def total_most_paid(game: Game, totals: Sequence[float]) -> float:
    """Return the most that all followers pay together.

    Args:
        game: A game that leaders solve.
        totals: The simple bound on what all of each follower's demand pays.
    """
    if not game._quantity_positions:
        return math.fsum(totals)
    members = pool_members(game)
    in_pools = {position for positions in members for position in positions}
    alone = [[position] for position in range(len(totals)) if position not in in_pools]
    merged = pooled(game)
    lowest = {item: game.rules.lowest(item) for item in game.items}
    highest = {item: game.rules.highest(item) for item in game.items}
    buys_quantities = set(merged._quantity_positions)
    parts = []
    follower: Any
    for index, positions in enumerate([*alone, *members]):
        follower = merged.followers[index]
        most = math.fsum(totals[position] for position in positions)
        # A subclass may buy in another way than the class from which it has the method.
        if most and index in buys_quantities and "most_paid" in vars(type(follower)):
            who = f"follower {merged.ids[index]!r}"
            with blamed(who, FollowerError):
                stated = follower.most_paid(lowest, highest)
            if not (isinstance(stated, Real) and float(stated) >= 0):
                raise FollowerError(f"{who} gave {shown(stated)} as `most_paid`, not an amount")
            most = min(most, merged.demands[index] * float(stated))
        parts.append(most)
    return math.fsum(parts)
