"""Say in one line what a game is, so that a user can see whether it is the one that was meant."""

import logging
from collections.abc import Mapping

from stackelberg._base.errors import one_line
from stackelberg._base.numbers import counted, figure
from stackelberg._followers.logit.description import describe_logit
from stackelberg._model.game import Game
from stackelberg._registry import lookup

_MOST_ITEMS_NAMED = 8
_LONGEST_NAME = 30

_LOG = logging.getLogger("stackelberg")


def describe(game: Game) -> str:
    """Return one line with a game's kind, priced items, followers, total demand and rules.

    Args:
        game: Any game.

    Examples:
        >>> from stackelberg import BundleChoice
        >>> game = Game([BundleChoice({"tea": 3, "cake": 4}, demand=1200)])
        >>> describe(game.with_rules(tick=0.5))
        'product line; 2 priced items (tea, cake); 1 follower; total demand 1,200; rules: tick 0.5'
    """
    parts = [_kind(game), _items(game)]
    # Traffic is one follower for all trips, which its kind counts.
    if not game.followers or len(game._traffic_positions) < len(game.followers):
        parts.append(counted(len(game.followers), "follower"))
        parts.append(f"total demand {figure(sum(game.demands))}")
    return "; ".join([*parts, _rules(game)])


def _kind(game: Game) -> str:
    """Return what the first family to claim the game calls it, or else the kinds of followers."""
    if not game.followers:
        return "empty game"
    if logit := describe_logit(game.followers):
        return logit
    for family in lookup.problems().values():
        try:
            if hasattr(family, "describe") and (kind := family.describe(game)):
                return str(kind)
        except Exception as error:  # A description is no reason to lose a solve.
            _LOG.warning("problem %r failed to describe the game: %s", family.name, one_line(error))
    classes = dict.fromkeys(map(type, game.followers))
    kinds = dict.fromkeys(str(getattr(cls, "kind", cls.__name__)) for cls in classes)
    return f"game of {' and '.join(kinds)} followers"


def _items(game: Game) -> str:
    count = counted(len(game.items), "priced item")
    if not game.items:
        return count
    names = [_shortened(item) for item in game.items[:_MOST_ITEMS_NAMED]]
    if len(game.items) > _MOST_ITEMS_NAMED:
        names[_MOST_ITEMS_NAMED // 2 :] = ["..."]
    return f"{count} ({', '.join(names)})"


def _shortened(item: str) -> str:
    name = " ".join(item.split())  # A label may hold a line break.
    if len(name) > _LONGEST_NAME:
        half = _LONGEST_NAME // 2  # The questions of a survey often differ only at their ends.
        return f"{name[:half]}...{name[-half:]}"
    return name


def _rules(game: Game) -> str:
    rules = [_rule(game, name) for name in game.rules.names]
    return f"rules: {', '.join(rules)}" if rules else "no rules"


def _rule(game: Game, name: str) -> str:
    value = getattr(game.rules, name)
    if isinstance(value, bool):
        return name
    if name == "relations":
        return counted(len(value), "relation")
    if not isinstance(value, Mapping):
        return f"{name} {figure(value)}"
    is_uniform = len(value) == len(game.items) and len(set(value.values())) == 1
    if is_uniform and name != "rival_price":
        return f"{name} {figure(value[game.items[0]])}"
    return f"{name} for {counted(len(value), 'item')}"
