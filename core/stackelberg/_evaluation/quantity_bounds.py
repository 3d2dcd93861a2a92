"""Tighten the simple bound where followers that buy quantities know better, through `most_paid`."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

from stackelberg._base.errors import FollowerError, blamed, shown
from stackelberg._evaluation.pools import pooled, split_into_pools
from stackelberg._model.follower import defines
from stackelberg._model.game import Game
from stackelberg._model.quantities import buys_quantities


def total_most_paid(game: Game, totals: Sequence[float]) -> float:
    """Return the most that all followers pay together.

    Args:
        game: A game that leaders solve.
        totals: The simple bound on what all of each follower's demand pays.
    """
    if not game._quantity_positions:
        return math.fsum(totals)
    alone, pools = split_into_pools(game)
    members = [[position] for position in alone] + pools
    merged = pooled(game)
    lowest = {item: game.rules.lowest(item) for item in game.items}
    highest = {item: game.rules.highest(item) for item in game.items}
    parts = []
    follower: Any
    for index, positions in enumerate(members):
        follower = merged.followers[index]
        most = math.fsum(totals[position] for position in positions)
        states_bound = defines(follower, "most_paid") and buys_quantities(follower)
        if most and states_bound:
            who = f"follower {merged.ids[index]!r}"
            with blamed(who, FollowerError):
                stated = follower.most_paid(lowest, highest)
            if not (isinstance(stated, Real) and float(stated) >= 0):
                raise FollowerError(f"{who} gave {shown(stated)} as `most_paid`, not an amount")
            most = min(most, merged.demands[index] * float(stated))
        parts.append(most)
    return math.fsum(parts)
