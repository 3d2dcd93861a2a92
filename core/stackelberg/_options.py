"""The typed options of leaders and generators, which are the fields of their attrs classes."""

import typing
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeVar

import attrs

from stackelberg._errors import InputError, shown, unknown

T = TypeVar("T")

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_WORDS = {int: "a whole number", float: "a number", bool: "yes or no", str: "text"}


class OptionHelp(NamedTuple):
    """One option, as a user sees it."""

    name: str
    default: object
    help: str


def ranged(default: float | None, least: float, most: float, help: str) -> Any:
    """An attrs field for a numeric option, with its range and its help."""
    within = attrs.validators.optional([attrs.validators.ge(least), attrs.validators.le(most)])
    return attrs.field(default=default, validator=within, metadata={"help": help})


def iterations(unit: str) -> Any:
    """The field for the option `iterations`, through which `auto` makes a run repeatable."""
    return ranged(None, 1, 2**31 - 1, f"stop after this many {unit}; a seed then repeats exactly")


def options_of(owner: Any) -> list[OptionHelp]:
    """List the options of a leader or generator. Help comes from a field's `help` metadata."""
    fields = attrs.fields(type(owner)) if attrs.has(type(owner)) else ()
    return [
        OptionHelp(field.name, getattr(owner, field.name), field.metadata.get("help", ""))
        for field in fields
        if field.init and field.name != "name" and not field.name.startswith("_")
    ]


def configure(owner: T, options: Mapping[str, object]) -> T:
    """Return a copy of a leader or generator with `options` set. Text is parsed by type."""
    if not options:
        return owner
    instance: Any = owner
    known = [option.name for option in options_of(owner)]
    try:
        changes = {}
        for key, value in options.items():
            name = key.replace("-", "_")
            if name not in known:
                raise unknown("option", key, known)
            changes[name] = _typed(key, value, typing.get_type_hints(type(owner))[name])
        changed: T = attrs.evolve(instance, **changes)
    except ValueError as error:  # attrs validators raise it too.
        raise InputError(f"{instance.name}: {error.args[0]}") from None
    return changed


def _typed(key: str, value: object, annotation: object) -> object:
    allowed = typing.get_args(annotation) or (annotation,)
    if type(None) in allowed and (value is None or str(value).lower() == "none"):
        return None
    kind = next((kind for kind in _WORDS if kind in allowed), None)
    if kind is None:
        return value
    try:
        return _TRUTH[str(value).lower()] if kind is bool else kind(str(value))
    except (KeyError, ValueError):
        raise InputError(f"option {key!r} must be {_WORDS[kind]}, not {shown(value)}") from None
