"""Deal with followers who would pay any price, as --drop-captive and --budget ask."""

from typing import Any

import attrs

import stackelberg
from stackelberg import Game, InputError, Inspection, ShortestPath
from stackelberg.plugins import counted, figure
from stackelberg_cli._console import messages


def refuse_toll_factors(inspection: Inspection) -> None:
    """Refuse --budget for trips with toll factors, whose costs are no longer in plain money."""
    for part in inspection.parts:
        if "toll_factor" in part.columns.values():
            raise InputError(
                f"--budget cannot be combined with toll factors; give {part.name} a column budget"
            )


def without_captives(game: Game) -> Game:
    """Return the game without the followers who cannot avoid our items, and say how many go."""
    smaller = stackelberg.drop_captive(game)
    dropped = len(game.followers) - len(smaller.followers)
    if dropped and not smaller.followers:
        messages.warn("every follower is captive, so none is left; cap prices with --max-price")
    elif dropped:
        messages.LOG.info(
            "Leaving out %s, with a demand of %s in all.",
            counted(dropped, "captive follower"),
            figure(sum(game.demands) - sum(smaller.demands)),
        )
    return smaller


def with_budget(game: Game, budget: float) -> Game:
    """Return the game with this budget for every trip that has none of its own."""
    if not any(isinstance(x, ShortestPath) or hasattr(x, "with_budget") for x in game.followers):
        raise InputError("--budget is for trips, and this game has none")
    followers = []
    follower: Any  # It may be of a plugin's class.
    for number, (name, follower) in enumerate(zip(game.ids, game.followers, strict=True), start=1):
        # A new game would number unnamed followers afresh, though --drop-captive may leave gaps.
        if isinstance(follower, ShortestPath):
            trip_budget = budget if follower.budget is None else follower.budget
            follower = attrs.evolve(follower, budget=trip_budget, id=name)
        elif hasattr(follower, "with_budget"):  # It holds many trips, as traffic does.
            follower = follower.with_budget(budget)
        elif name != str(number) and hasattr(follower, "id") and attrs.has(type(follower)):
            follower = attrs.evolve(follower, id=name)
        followers.append(follower)
    return Game(followers, game.items, game.rules)
