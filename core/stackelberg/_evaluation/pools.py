"""Merge followers that buy quantities into one for each class that has a way, for speed."""

import weakref
from collections import defaultdict
from typing import Any

from stackelberg._base.errors import FollowerError, blamed, shown
from stackelberg._model.follower import defines
from stackelberg._model.game import Game
from stackelberg._model.quantities import buys_quantities

_pooled_by_id: dict[int, Game] = {}
"""The bound and each leader ask for the pools of a game, which are made once for all of them."""


def pooled(game: Game) -> Game:
    """Return a game in which the followers of each class with a method `pool` are one follower.

    It earns the same at any prices, but for rounding.

    Args:
        game: A game, such as `Run.game`.

    Returns:
        The game with the other followers first, as they are, and then the pools. A pool has the id
        of its first member. If there is nothing to pool, this is `game` itself.

    Raises:
        FollowerError: A method `pool` crashed, or returned no `QuantityFollower`.
    """
    if not game._quantity_positions:
        return game
    if id(game) in _pooled_by_id:
        return _pooled_by_id[id(game)]
    alone, members = split_into_pools(game)
    if not members:
        return game
    rest = game._with_only(alone)
    _pooled_by_id[id(game)] = rest._replaced(
        followers=(*rest.followers, *(_pool(game, positions) for positions in members)),
        ids=(*rest.ids, *(game.ids[positions[0]] for positions in members)),
        demands=rest.demands + (1.0,) * len(members),
    )
    weakref.finalize(game, _pooled_by_id.pop, id(game), None)
    return _pooled_by_id[id(game)]


def split_into_pools(game: Game) -> tuple[list[int], list[list[int]]]:
    """Return the positions of the followers in no pool, and in each pool, in `pooled`'s order."""
    by_class = defaultdict[type, list[int]](list)
    for position in game._quantity_positions:
        follower = game.followers[position]
        if defines(follower, "pool"):
            by_class[type(follower)].append(position)
    in_pools = {position for positions in by_class.values() for position in positions}
    alone = [position for position in range(len(game.followers)) if position not in in_pools]
    return alone, list(by_class.values())


def _pool(game: Game, positions: list[int]) -> Any:
    followers = [game.followers[position] for position in positions]
    cls: Any = type(followers[0])
    with blamed(f"{cls.__name__}.pool", FollowerError):
        pool = cls.pool(followers)
    if not buys_quantities(pool):
        raise FollowerError(f"{cls.__name__}.pool returned {shown(pool)}, which has no method buy")
    return pool
