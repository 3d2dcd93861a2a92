"""Turn a game of followers who take their best option into one in which they choose by logit."""

from typing import Any

from stackelberg._base.errors import FollowerError, InputError, blamed, located
from stackelberg._base.garbage_collection import without_collections
from stackelberg._followers.bundle_choice import BundleChoice
from stackelberg._followers.logit.checks import as_scale
from stackelberg._followers.logit.choice import LogitChoice
from stackelberg._followers.logit.panel import LogitPanel
from stackelberg._model.follower import listed_options
from stackelberg._model.game import Game


def with_logit(game: Game, scale: float) -> Game:
    """Return the game in which every follower chooses among its options by multinomial logit.

    Each option keeps a share, also one that would never be the best, such as an item with a value
    of 0, one of `BundleChoice.negative_values`, or a second offer from a rival. An item for which a
    follower has no value has none.

    Args:
        game: A game of followers that list their options, as buyers of products or bundles do.
        scale: How far choices stray from the values, in money. See `LogitChoice`.

    Returns:
        A game of `LogitChoice` followers, with the same ids, demands, items and rules.

    Raises:
        InputError: The scale is not positive and finite, the game has `capacities` or `serve_all`,
            or a follower does not list its options, must buy something or has a scale already.
        FollowerError: A follower's method `options` crashed.

    Examples:
        >>> from stackelberg import BundleChoice, evaluate
        >>> game = with_logit(Game([BundleChoice({"tea": 3}, demand=10)]), scale=0.5)
        >>> evaluate(game, {"tea": 3}).revenue
        15.0
    """
    scale = as_scale(scale)
    if game.rules.capacities:
        raise InputError(
            "logit choice cannot be combined with capacities, which need customers who each buy "
            "whole units"
        )
    if game.rules.serve_all:
        raise InputError(
            "logit choice cannot be combined with serve_all, since at any prices some share of "
            "the customers buys nothing"
        )
    with without_collections(len(game.followers)):
        described = zip(game.followers, game.ids, game.demands, strict=True)
        followers = tuple(_converted(*follower, scale) for follower in described)
    return game._replaced(followers=followers)


def _converted(follower: Any, name: str, demand: float, scale: float) -> LogitChoice:
    """Return a follower's logit form, whose values are what each option saves on buying nothing."""
    if isinstance(follower, LogitChoice | LogitPanel):
        raise InputError(f"follower {name!r} chooses by logit already, with a scale of its own")
    if not hasattr(follower, "options"):
        raise InputError(
            "logit choice needs followers that list their options, as buyers of products or "
            f"bundles do; follower {name!r} does not"
        )
    with blamed(f"follower {name!r}", FollowerError):
        options = listed_options(follower)
    outside = [option for option in options if not option.items]
    if not outside:
        raise InputError(
            f"logit choice needs the option of buying nothing, which follower {name!r} lacks"
        )
    # Any of them would give the same shares. One without a cost leaves the values as they are.
    nothing = min(outside, key=lambda option: abs(option.cost))
    options.remove(nothing)
    values = [(items, nothing.cost - cost) for cost, items in options]
    if isinstance(follower, BundleChoice) and follower.negative_values:
        values += [((item,), value) for item, value in follower.negative_values.items()]
    has_id = getattr(follower, "id", None) is not None
    with located(f"follower {name!r}"):
        return LogitChoice(values, scale, demand, id=name if has_id else None)
