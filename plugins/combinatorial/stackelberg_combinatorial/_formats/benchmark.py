"""Read and write the JSON files of the combinatorial pricing benchmark.

They are those of Bui, Carvalho and Neto, "Solving Combinatorial Pricing Problems using Embedded
Dynamic Programming Models". The fields of the records below are the keys of a file's `problem`.
"""

import json
import logging
from collections.abc import Iterable, Sequence, Sized
from itertools import chain, count
from typing import Any

import attrs

from stackelberg import Game, InputError
from stackelberg.plugins import Source, amount, counted, located
from stackelberg_combinatorial._model.knapsack import Knapsack
from stackelberg_combinatorial._model.set_cover import SetCover
from stackelberg_combinatorial._model.stable_set import StableSet

_OWN_KEYS = ("tolled", "base_values", "base_costs")

_NETWORK_KEYS = ("V", "A", "K")
"""The files of the benchmark for toll networks have a `problem` too, with these keys."""


@attrs.frozen
class _KnapsackRecord:
    weights: list[float]
    capacity: float
    base_values: list[float]
    tolled: list[int]

    def follower(self) -> Knapsack:
        _check_length(self.base_values, "base_values", len(self.weights), "weight")
        return Knapsack(
            _numbered(self.base_values, "base_values"),
            _numbered(self.weights, "weights"),
            amount(self.capacity, "problem.capacity"),
            _priced(self.tolled, len(self.weights)),
        )


@attrs.frozen
class _SetCoverRecord:
    num_elements: int
    sets: list[list[int]]
    base_costs: list[float]
    tolled: list[int]

    def follower(self) -> SetCover:
        amount(self.num_elements, "problem.num_elements")
        _check_length(self.base_costs, "base_costs", len(self.sets), "set")
        for position, elements in enumerate(self.sets):
            _check_numbers(elements, f"sets[{position}]", self.num_elements, "element")
        covered = set(chain.from_iterable(self.sets))
        if len(covered) < self.num_elements:
            missing = next(element for element in count(1) if element not in covered)
            raise InputError(f"problem.sets: element {missing} is in no set, so there is no cover")
        return SetCover(
            dict(enumerate(self.sets, start=1)),
            _numbered(self.base_costs, "base_costs"),
            _priced(self.tolled, len(self.sets)),
        )


@attrs.frozen
class _StableSetRecord:
    vertices: int
    edges: list[list[int]]
    base_values: list[float]
    tolled: list[int]

    def follower(self) -> StableSet:
        if len(self.base_values) != self.vertices:
            numbers = counted(len(self.base_values), "number")
            raise InputError(f"problem.base_values has {numbers}, but vertices is {self.vertices}")
        for position, ends in enumerate(self.edges):
            _check_numbers(ends, f"edges[{position}]", self.vertices, "vertex")
        values = _numbered(self.base_values, "base_values")
        priced = _priced(self.tolled, self.vertices)
        with located("problem"):
            return StableSet(values, self.edges, priced)


_Record = _KnapsackRecord | _SetCoverRecord | _StableSetRecord


@attrs.frozen
class _KnapsackFile:
    problem: _KnapsackRecord


@attrs.frozen
class _SetCoverFile:
    problem: _SetCoverRecord


@attrs.frozen
class _StableSetFile:
    problem: _StableSetRecord


_FILES: dict[str, tuple[Any, set[str]]] = {
    "knapsack": (_KnapsackFile, {"weights", "capacity"}),
    "set cover": (_SetCoverFile, {"num_elements", "sets", "base_costs"}),
    "stable set": (_StableSetFile, {"vertices", "edges"}),
}
"""The record of each kind of file, and the keys that only its `problem` has."""


class Benchmark:
    """One knapsack, set cover or stable set, as JSON. An item's id is its number, from 1."""

    name = "combinatorial"

    def recognises(self, sources: Sequence[Source]) -> bool:
        """Return whether there is one JSON source, whose `problem` has this benchmark's keys."""
        if len(sources) != 1 or not sources[0].is_json():
            return False
        problem = sources[0].json().get("problem")
        if not isinstance(problem, dict) or any(key in problem for key in _NETWORK_KEYS):
            return False
        return any(key in problem for key in _OWN_KEYS)

    def read(self, sources: Sequence[Source]) -> Game:
        """Read the game.

        Args:
            sources: The one file.

        Returns:
            A game of one follower.

        Raises:
            InputError: A member is missing or faulty.
        """
        [source] = sources
        keys = source.json()["problem"].keys()
        kinds = [kind for kind, (_, own_keys) in _FILES.items() if own_keys & keys]
        if len(kinds) > 1:
            raise InputError(f"problem: it has keys of both a {kinds[0]} and a {kinds[1]}")
        if not kinds:
            raise InputError(
                "problem: it needs weights and capacity for a knapsack, num_elements and sets for "
                "a set cover, or vertices and edges for a stable set"
            )
        record_class, _ = _FILES[kinds[0]]
        source.account.holds = f"a {kinds[0]}"
        return Game([source.record(record_class).problem.follower()])

    def dumps(self, game: Game) -> str:
        """Write the game. The format has only numbers, so a warning is logged if names are lost.

        Args:
            game: One knapsack, set cover or stable set.

        Returns:
            The text of the file.

        Raises:
            InputError: The game has rules, another follower, or a demand other than 1.
        """
        with located("the combinatorial format cannot hold this game"):
            record = _record_of(game)
        if tuple(map(str, record.tolled)) != game.items:
            logging.getLogger("stackelberg").warning(
                "the combinatorial format has no names: items are numbered in order, from 1"
            )
        return json.dumps({"problem": attrs.asdict(record)}, separators=(",", ":")) + "\n"


def _numbered(numbers: Sequence[float], key: str) -> dict[int, float]:
    return {at + 1: amount(number, f"problem.{key}[{at}]") for at, number in enumerate(numbers)}


def _check_length(numbers: Sized, key: str, length: int, noun: str) -> None:
    if len(numbers) != length:
        raise InputError(
            f"problem.{key} has {counted(len(numbers), 'number')} for {counted(length, noun)}"
        )


def _check_numbers(numbers: Iterable[int], key: str, last: int, noun: str) -> None:
    for number in numbers:
        if not 1 <= number <= last:
            raise InputError(
                f"problem.{key}: there is no {noun} {number}; they are numbered from 1 to {last}"
            )


def _priced(tolled: list[int], last: int) -> list[int]:
    _check_numbers(tolled, "tolled", last, "item")
    seen = set()
    for number in tolled:
        if number in seen:
            raise InputError(f"problem.tolled: item {number} is listed twice")
        seen.add(number)
    return tolled


def _record_of(game: Game) -> _Record:
    """Return the game's record, or raise `InputError` if the format would change the game."""
    if game.rules.names:
        raise InputError(f"it has the rule {game.rules.names[0]}")
    if game.rules.current_price:
        raise InputError("it has today's prices")
    if len(game.followers) != 1:
        raise InputError(f"it has {counted(len(game.followers), 'follower')}, and not one")
    [follower] = game.followers
    if not isinstance(follower, Knapsack | SetCover | StableSet):
        raise InputError("its follower is no knapsack, set cover or stable set")
    if follower.demand != 1:
        raise InputError("its follower has a demand other than 1")
    if len(follower.items) < len(game.items):
        raise InputError("it has an item that its follower does not know")

    members = follower.costs if isinstance(follower, SetCover) else follower.values
    number = _numbers_of(members)
    amounts = list(members.values())
    tolled = [number[item] for item in game.items]
    if isinstance(follower, Knapsack):
        weights = [_short(follower.weights[name]) for name in members]
        return _KnapsackRecord(weights, _short(follower.capacity), amounts, tolled)
    if isinstance(follower, StableSet):
        edges = [[number[one], number[other]] for one, other in follower.edges]
        return _StableSetRecord(len(members), edges, amounts, tolled)
    needed = _numbers_of(follower._holders())
    if needed.keys() == set(map(str, needed.values())):  # Elements that are numbers keep them.
        needed = {name: int(name) for name in needed}
    sets = [[needed[x] for x in follower.sets[name] if x in needed] for name in members]
    return _SetCoverRecord(len(needed), sets, amounts, tolled)


def _numbers_of(names: Iterable[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(names, start=1)}


def _short(number: float) -> float:
    """Return a whole number as an int, which is how the published files have their weights."""
    return int(number) if number.is_integer() else number
