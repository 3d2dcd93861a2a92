"""Draw games whose followers' costs and values are off by random errors.

Demands, capacities, unit costs and rivals' prices count as known.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from stackelberg._base.errors import FollowerError, InputError, blamed, located
from stackelberg._base.garbage_collection import without_collections
from stackelberg._base.numbers import amount
from stackelberg._model.data_errors import DataErrors
from stackelberg._model.follower import Follower, Option, defines, listed_options
from stackelberg._model.game import Game


def check_uncertainty(game: Game, uncertainty: float) -> float:
    """Return the uncertainty as a float, if games can be drawn from this one with it.

    Raises:
        InputError: It is not above 0 and at most 1, a draw could break a rule of the game, a
            follower cannot be drawn, or the game has no cost or value to draw.
        FollowerError: A follower's method `with_errors` crashed.
    """
    share = _checked_share(uncertainty)
    if game._traffic_positions:
        raise InputError(
            "`uncertainty` does not go with traffic: each draw would need an equilibrium of its own"
        )
    if game.rules.serve_all:
        raise InputError(
            "`uncertainty` does not go with the rule serve_all: at any price above zero, some "
            "errors in the data would make a follower buy nothing"
        )
    if game.rules.capacities and game.rules.envy_free:
        raise InputError(
            "`uncertainty` does not go with envy-free capacities: at any prices, some errors in "
            "the data would bring more buyers than can be served"
        )
    for name, follower in zip(game.ids, game.followers, strict=True):
        if not defines(follower, "with_errors") and not hasattr(follower, "options"):
            raise InputError(
                f"`uncertainty` needs followers whose data can be drawn, but follower {name!r} "
                f"has no way to; give its class {type(follower).__name__} a method "
                "with_errors(errors)"
            )
    if not _has_data_to_draw(game, share):
        raise InputError(
            "`uncertainty` would change nothing: no follower has a fixed cost or a value but zero"
        )
    return share


def drawn(game: Game, uncertainty: float, rng: np.random.Generator) -> Game:
    """Return a game with the same ids, demands, items and rules, and one draw of errors.

    Args:
        game: A game that `check_uncertainty` has passed.
        uncertainty: The standard deviation of the factor on each fixed cost and value.
        rng: The source of the factors.

    Raises:
        FollowerError: A follower's method `with_errors` crashed.
    """
    errors = DataErrors(uncertainty, rng)
    with without_collections(len(game.followers)):
        followers = tuple(_each_drawn(game, errors))
    return game._replaced(followers=followers)


def shares_errors(game: Game, uncertainty: float) -> bool:
    """Say whether one error can strike several followers, as that of a link does."""
    errors = DataErrors(uncertainty, np.random.default_rng(0))
    return any(errors._shared_a_draw() for _ in _each_drawn(game, errors))


def _checked_share(uncertainty: float) -> float:
    share = amount(uncertainty, "`uncertainty`")
    if share == 0:
        raise InputError("`uncertainty` must be above zero; for errors of 5% give 0.05")
    if share > 1:
        raise InputError(
            f"`uncertainty` is a share of each cost or value and at most 1, but is {share:g}; "
            "for 5% give 0.05"
        )
    return share


def _has_data_to_draw(game: Game, uncertainty: float) -> bool:
    """Say whether a draw changes any number. The first follower mostly settles that."""
    errors = DataErrors(uncertainty, np.random.default_rng(0))
    return any(errors._changed_a_number for _ in _each_drawn(game, errors))


def _each_drawn(game: Game, errors: DataErrors) -> Iterator[Follower]:
    for follower, name in zip(game.followers, game.ids, strict=True):
        yield _with_errors(follower, name, errors)


def _with_errors(follower: Any, name: str, errors: DataErrors) -> Follower:
    """Return a follower with errors in its own data, or else in the cost of each of its options."""
    try:
        if not defines(follower, "with_errors"):
            return _ListedOptions.drawn_from(follower, errors)
        changed: Follower | None = follower.with_errors(errors)
    except InputError:
        with located(f"follower {name!r}"):
            raise
    except Exception:
        # Entering this block for each follower would take as long as drawing it.
        with blamed(f"follower {name!r}", FollowerError):
            raise
    if changed is None:
        raise FollowerError(f"the method with_errors of follower {name!r} returned no follower")
    return changed


@attrs.frozen
class _ListedOptions:
    """A follower who takes the cheapest option of a list."""

    _options: list[Option]
    demand: float
    id: object

    @classmethod
    def drawn_from(cls, follower: Follower, errors: DataErrors) -> "_ListedOptions":
        """Return a follower that has another's options, with a factor on the cost of each."""
        listed = listed_options(follower)
        options = [Option(errors.number(option.cost), option.items) for option in listed]
        return cls(options, getattr(follower, "demand", 1.0), getattr(follower, "id", None))

    @property
    def items(self) -> tuple[str, ...]:
        return tuple({item: None for option in self._options for item in option.items})

    def options(self) -> list[Option]:
        return list(self._options)

    def respond(self, prices: Mapping[str, float]) -> Option | None:
        cheapest = None
        least = math.inf
        for option in self._options:
            total = option.cost + sum(map(prices.__getitem__, option.items))
            if total < least:
                cheapest = option
                least = total
        return cheapest
