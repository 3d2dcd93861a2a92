"""Keep what the tables of --limits say in a result's settings, since the files may change or go."""

from typing import Any

import attrs

from stackelberg import Game, InputError, Relation
from stackelberg.plugins import located

_ALWAYS_RECORDED = ("min_price", "max_price")
_RECORDED_IF_GIVEN = ("unit_cost", "rival_price", "current_price")


def recorded_limits(game: Game) -> dict[str, Any]:
    """Return the rules of a game that tables can give, as plain data."""
    rules = game.rules
    recorded = {rule: getattr(rules, rule) for rule in _ALWAYS_RECORDED}
    for rule in _RECORDED_IF_GIVEN:
        if amounts := getattr(rules, rule):
            recorded[rule] = amounts
    if rules.relations:
        recorded["relations"] = [attrs.asdict(relation) for relation in rules.relations]
    return recorded


def check_recorded_limits(recorded: object) -> None:
    """Raise `InputError` unless this has the form that `recorded_limits` gives."""
    known = (*_ALWAYS_RECORDED, *_RECORDED_IF_GIVEN, "relations")
    if not (isinstance(recorded, dict) and recorded.keys() <= set(known)):
        raise InputError(
            f"settings: limits must hold min_price and max_price, or {', '.join(known[2:])}"
        )
    fields = attrs.fields_dict(Relation).keys()
    relations = recorded.get("relations", [])
    if not isinstance(relations, list) or not all(
        isinstance(relation, dict) and relation.keys() == fields for relation in relations
    ):
        raise InputError(f"settings: each relation of limits must hold {', '.join(fields)}")


def with_recorded_limits(game: Game, recorded: dict[str, Any]) -> Game:
    """Return the game with the rules that a result has recorded, in place of its own."""
    rules = dict(recorded)
    if "relations" in rules:
        with located("settings"):
            rules["relations"] = [Relation(**fields) for fields in rules["relations"]]
    return game.with_rules(**rules)
