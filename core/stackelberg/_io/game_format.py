"""Read and write the core's own JSON format, which holds any game of registered followers.

A follower is stored field by field, under the `kind` that its class is registered with. Many
followers may share a network, so each network is stored once and followers give its position.

`records` is imported late, since cattrs would slow start-up.
"""

import json
import math
from collections.abc import Callable, Hashable, Sequence
from numbers import Integral
from typing import Any

import attrs

from stackelberg._base.errors import InputError, located, shown, unknown
from stackelberg._followers.logit.records import add_logit_hooks
from stackelberg._model.game import Game
from stackelberg._model.network import Network
from stackelberg._model.rules import Rules
from stackelberg._registry import lookup
from stackelberg._sources.json_text import versioned_members
from stackelberg._sources.source import Source

FORMAT = "stackelberg-game"
VERSION = 1

JsonObject = dict[str, Any]

Unstructure = Callable[[Any], Any]
"""Turns an object into the plain data that JSON can hold."""


@attrs.frozen
class _GameFile:
    """The keys of a file. Followers stay raw at first, since they refer to the networks."""

    followers: list[JsonObject]
    networks: list[Network] = attrs.Factory(list)
    items: list[str] | None = None
    rules: Rules = attrs.Factory(Rules)
    description: str = ""


class GameFormat:
    """The format "stackelberg": one JSON file with a game's followers, networks, items and rules.

    Attributes:
        name: The name that it is registered with.
    """

    name = "stackelberg"

    def recognises(self, sources: Sequence[Source]) -> bool:
        """Return whether this is one JSON file whose key `format` names this format."""
        if len(sources) != 1 or not sources[0].is_json():
            return False
        return bool(sources[0].json().get("format") == FORMAT)

    def read(self, sources: Sequence[Source]) -> Game:
        """Return the game in the file.

        Raises:
            InputError: A value is not valid, or a key is unknown, since it may be a misspelt one.
        """
        from stackelberg._sources.records import strict_converter, structure

        members = versioned_members(sources[0].json(), FORMAT, VERSION)
        file = structure(members, _GameFile, strict_converter(forbid_extra_keys=True))

        def network_at(position: Any, _: object) -> Network:
            if type(position) is not int or not 0 <= position < len(file.networks):
                raise InputError(f"there is no network {shown(position)}; they are counted from 0")
            return file.networks[position]

        converter = strict_converter(forbid_extra_keys=True)
        converter.register_structure_hook(Network, network_at)
        add_logit_hooks(converter)
        classes = lookup.followers()
        followers = []
        for position, record in enumerate(file.followers):
            place = f"followers[{position}]"
            kind = record.pop("kind", None)
            if not isinstance(kind, str) or kind not in classes:
                with located(f"{place}.kind"):
                    raise unknown("kind of follower", kind, classes)
            followers.append(structure(record, classes[kind], converter, place))
        return Game(followers, file.items, file.rules)

    def dumps(self, game: Game) -> str:
        """Return the game as JSON text.

        Raises:
            InputError: A follower's class is not registered, or two nodes have the same text.
        """
        from stackelberg._sources.records import strict_converter

        # Writing the followers fills this, as each network takes the next position when first met.
        positions: dict[Network, int] = {}
        converter = strict_converter()
        converter.register_unstructure_hook(
            Network, lambda network: positions.setdefault(network, len(positions))
        )
        converter.register_unstructure_hook_func(lambda kind: kind is Hashable, _saved_label)
        converter.register_unstructure_hook(bool, bool)  # JSON cannot hold NumPy's truth values.
        add_logit_hooks(converter)
        followers = _follower_records(game, converter.unstructure)

        items = (*game.items, *game.rules.rival_price)
        document: JsonObject = {"format": FORMAT, "version": VERSION, "items": items}
        if game.rules != Rules():
            document["rules"] = converter.unstructure(game.rules)
        document["networks"] = [
            _network_record(network, converter.unstructure) for network in positions
        ]
        document["followers"] = followers
        return _laid_out(document) + "\n"


def _follower_records(game: Game, unstructure: Unstructure) -> list[JsonObject]:
    kinds = {cls: kind for kind, cls in lookup.followers().items()}
    records = []
    for number, (name, follower) in enumerate(zip(game.ids, game.followers, strict=True), start=1):
        cls = type(follower)
        if cls not in kinds:
            raise InputError(
                f"follower {name!r} cannot be saved: no plugin registers its class, "
                f"{cls.__name__}, through the hook stackelberg_followers"
            )
        record = {"kind": kinds[cls], **unstructure(follower)}
        # A follower that is named by its position keeps that name if others were left out.
        if name != str(number) and hasattr(follower, "id"):
            record["id"] = name
        records.append(record)
    return records


def _network_record(network: Network, unstructure: Unstructure) -> JsonObject:
    if len(set(map(_saved_label, network.nodes))) < len(network.nodes):
        raise InputError("the game cannot be saved: two nodes have the same text")
    record = {"directed": network.directed, "isolated": list(map(_saved_label, network.isolated))}
    if network.coordinates:
        record["coordinates"] = list(map(unstructure, network.coordinates))
    record["links"] = list(map(unstructure, network.links))
    return record


def _saved_label(label: Hashable) -> Hashable:
    """Return a node's label as it is saved. Numbers and tuples stay, and all else becomes text."""
    if isinstance(label, tuple):
        return tuple(map(_saved_label, label))
    if isinstance(label, Integral):
        return int(label)
    if isinstance(label, float) and math.isfinite(label):
        return label
    return str(label)


def _laid_out(value: Any, indent: str = "") -> str:
    """Return JSON with one link or follower to a line, so that people can read and compare it."""
    inner = indent + "  "
    if _is_file_or_network(value):
        lines = [
            f"{inner}{json.dumps(key)}: {_laid_out(part, inner)}" for key, part in value.items()
        ]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        lines = [inner + _laid_out(part, inner) for part in value]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return json.dumps(value, allow_nan=False)


def _is_file_or_network(value: object) -> bool:
    """Tell these by their keys. A follower may have the same keys, but it has a `kind` too."""
    return (
        isinstance(value, dict) and ("format" in value or "links" in value) and "kind" not in value
    )
