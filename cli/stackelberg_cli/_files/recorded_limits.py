"""Keep what the tables of --limits say in a result's settings, since the files may change or go."""

from typing import Any

import attrs

from stackelberg import Game, InputError, Relation, Rules
from stackelberg.plugins import located

_AMOUNTS = ("min_price", "max_price", "unit_cost", "rival_price", "current_price")
"""The rules for which a table of items has a column."""


def recorded_limits(before: Rules, after: Rules) -> dict[str, Any]:
    """Return what tables have changed in a game's rules, as plain data.

    What the input itself states is left out, so that `verify` sees if that has changed since.
    """
    recorded: dict[str, Any] = {}
    for rule in _AMOUNTS:
        old = getattr(before, rule)
        new = getattr(after, rule)
        changed = {item: amount for item, amount in new.items() if old.get(item) != amount}
        if rule == "min_price":  # `Rules` leaves out a lowest price that has become zero.
            changed |= dict.fromkeys(old.keys() - new.keys(), 0.0)
        if changed or rule in ("min_price", "max_price"):
            recorded[rule] = changed
    known = set(before.relations)
    if added := [relation for relation in after.relations if relation not in known]:
        recorded["relations"] = [attrs.asdict(relation) for relation in added]
    return recorded


def check_recorded_limits(recorded: object) -> None:
    """Raise `InputError` unless this has the form that `recorded_limits` gives."""
    if not (
        isinstance(recorded, dict)
        and all(
            rule == "relations" or (rule in _AMOUNTS and isinstance(amounts, dict))
            for rule, amounts in recorded.items()
        )
    ):
        raise InputError(
            f"settings: limits must hold relations, or amounts by item for {', '.join(_AMOUNTS)}"
        )
    fields = attrs.fields_dict(Relation).keys()
    relations = recorded.get("relations", [])
    if not isinstance(relations, list) or not all(
        isinstance(relation, dict) and relation.keys() == fields for relation in relations
    ):
        raise InputError(f"settings: each relation of limits must hold {', '.join(fields)}")


def with_recorded_limits(game: Game, recorded: dict[str, Any]) -> Game:
    """Return the game with the rules that a result has recorded on top of its own."""
    amounts = {rule: getattr(game.rules, rule) | recorded.get(rule, {}) for rule in _AMOUNTS}
    for rival in amounts["rival_price"]:
        amounts["current_price"].pop(rival, None)  # A table may repeat a rival's price there.
    with located("settings"):
        added = [Relation(**fields) for fields in recorded.get("relations", ())]
    return game.with_rules(**amounts, relations=[*game.rules.relations, *added])
