"""Say why the best tolls of a game would mean nothing, and what to do about it."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from stackelberg import Game
from stackelberg_congestion._model.trips import Trips, name_of_trip

if TYPE_CHECKING:
    from stackelberg_congestion._assignment.arrays import Demand, Roads


def why_unsolvable(
    game: Game, items: Sequence[str], classes: Sequence[Trips], roads: "Roads", demand: "Demand"
) -> str | None:
    """Return the reason and the remedies, or None if the game is sound.

    Args:
        game: The game, as the user stated it.
        items: The items of the follower's network, which may include rivals'.
        classes: The follower's trips, as they were given.
        roads: Its network.
        demand: Those of its trips that have demand and go somewhere.
    """
    if game.objective == "travel-time":
        rows = demand.row[demand.budget < math.inf]
        if not len(rows):
            return None
        return (
            f"{name_of_trip(classes, int(rows.min()))} has a budget, and the least travel time "
            "would come from tolls that keep such trips at home. Leave the budgets out, or set "
            "tolls for revenue."
        )
    own_items = set(game.items)
    uncapped = [x for x in items if x in own_items and game.rules.highest(x) == math.inf]
    if not uncapped:
        return None
    rows = demand.row[(demand.budget == math.inf) & (demand.toll_factor > 0)]
    if not len(rows):
        from stackelberg_congestion._model.reachability import first_captive  # It loads scipy.

        # The bound on revenue closes every link without a cap.
        row = first_captive(roads, demand, list(map(items.index, uncapped)))
        if row is None:
            return None
        return (
            f"{name_of_trip(classes, row)} is exempt, but needs a link whose toll has no cap, and "
            "which might therefore be closed. Cap tolls with `max_price`."
        )
    return (
        f"the toll on {uncapped[0]!r} has no cap, and {name_of_trip(classes, int(rows.min()))} "
        "has no budget. With fixed demand the free roads jam, so travellers pay almost any toll "
        f"and the best {game.objective} is absurd. Cap tolls with `max_price`, let trips stay home "
        "with `budget`, or cut delay with `objective='travel-time'`."
    )
