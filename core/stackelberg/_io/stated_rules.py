"""Gather the rules that several tables state, and add them to a game all at once.

So the order of the tables does not matter. Each statement keeps its place, because `Rules` would
refuse a contradiction too, but could not name the row.
"""

import math
from collections.abc import Callable
from contextlib import nullcontext
from typing import NamedTuple

from stackelberg._base.errors import InputError, located
from stackelberg._model.game import Game
from stackelberg._model.relations import Relation
from stackelberg._sources.tables.column_names import ITEM_FACTS
from stackelberg._sources.tables.table import Table

_TIGHTER: dict[str, Callable[[float, float], float]] = {"min_price": max, "max_price": min}
"""Limits from two tables both hold, so the tighter one counts."""

_WHAT_RIVAL_MEANS = "a rival_price marks the row's item as a rival's, which is not yours to price"


class Row(NamedTuple):
    """A row of a table, by its index."""

    table: Table
    number: int

    def error(self, cause: str, column: str = "") -> InputError:
        """Return an error about the row, or about one of its cells."""
        return self.table._error_at(self.number, column, cause)


class StatedRules:
    """What the tables that have been read so far say about items and their prices."""

    def __init__(self) -> None:
        self._facts: dict[str, dict[str, float]] = {fact: {} for fact in ITEM_FACTS}
        self._rows: dict[tuple[str, str], Row] = {}
        self._relations: dict[Relation, Row] = {}

    def add_fact(self, fact: str, item: str, number: float, row: Row) -> None:
        """Enter one of `ITEM_FACTS`. Raise `InputError` if another row contradicts it."""
        earlier = self._facts[fact].get(item, number)
        if earlier != number:
            if fact not in _TIGHTER:
                other = self._rows[fact, item]
                place = other.table.place(other.number)
                raise row.error(
                    f"item {item!r} has the {fact} {number:g} here, but {earlier:g} in {place}"
                )
            if _TIGHTER[fact](earlier, number) == earlier:
                return
        self._facts[fact][item] = number
        self._rows[fact, item] = row

    def add_relation(self, relation: Relation, row: Row) -> None:
        """Enter a relation, unless it is there already."""
        self._relations.setdefault(relation, row)

    def added_to(self, game: Game) -> Game:
        """Return the game with these rules. A number replaces the one that the game had.

        Raises:
            InputError: The rules contradict each other, or those of the game.
        """
        rows = [*self._rows.values(), *self._relations.values()]
        if not rows:
            return game
        facts = {fact: getattr(game.rules, fact) | self._facts[fact] for fact in ITEM_FACTS}
        for item, price in facts["rival_price"].items():
            if facts["current_price"].get(item) == price:  # That is the rival's price today.
                del facts["current_price"][item]
        self._check_rivals(game, facts)
        self._check_ranges(facts)
        relations = tuple(dict.fromkeys([*game.rules.relations, *self._relations]))
        names = " and ".join(sorted({row.table.name for row in rows} - {""}))
        with located(names) if names else nullcontext():
            ruled = game.with_rules(**facts, relations=relations)
        self._warn_of_missing_costs(ruled)
        return ruled

    def _warn_of_missing_costs(self, game: Game) -> None:
        """Warn if the tables give only some items a unit cost, since the rest may be forgotten."""
        costs = self._facts["unit_cost"]
        missing = [x for x in game.items if x not in costs and x not in game.rules.unit_cost]
        if costs and missing:
            others = f" (one of {len(missing):,} such items)" if len(missing) > 1 else ""
            self._rows["unit_cost", next(iter(costs))].table.account.warn(
                f"item {missing[0]!r} has no unit_cost{others}; write 0 if it costs you nothing"
            )

    def _check_rivals(self, game: Game, facts: dict[str, dict[str, float]]) -> None:
        """Raise `InputError` at a row that gives a rival's item any other rule."""
        rivals = facts["rival_price"]
        others = {fact: facts[fact] for fact in ITEM_FACTS if fact != "rival_price"}
        others["capacity"] = game.rules.capacities
        for fact, numbers in others.items():
            for item in filter(numbers.__contains__, rivals):
                if row := self._row_of(item, fact, "rival_price"):
                    raise row.error(
                        f"item {item!r} has both a rival_price and a {fact}; {_WHAT_RIVAL_MEANS}, "
                        "so leave one of them empty"
                    )
        for relation in *game.rules.relations, *self._relations:
            for item in filter(rivals.__contains__, [relation.item, relation.other]):
                if row := self._relations.get(relation) or self._row_of(item, "rival_price"):
                    raise row.error(
                        f"item {item!r} is a rival's, so it cannot be in a relation; as its price "
                        f"is known to be {rivals[item]:g}, give your item a min_price or max_price"
                    )
        if self._facts["rival_price"] and game.items and all(x in rivals for x in game.items):
            row = self._rows["rival_price", next(iter(self._facts["rival_price"]))]
            cause = f"every item has one, but {_WHAT_RIVAL_MEANS}; leave it empty for your own"
            raise row.error(cause, "rival_price")

    def _check_ranges(self, facts: dict[str, dict[str, float]]) -> None:
        """Raise `InputError` at a row whose item is left with no price."""
        for item, highest in facts["max_price"].items():
            lowest = facts["min_price"].get(item, -math.inf)
            if lowest > highest and (row := self._row_of(item, "max_price", "min_price")):
                raise row.error(f"item {item!r} has no price from {lowest:g} to {highest:g}")
            cost = facts["unit_cost"].get(item, -math.inf)
            if cost > highest and (row := self._row_of(item, "max_price", "unit_cost")):
                raise row.error(
                    f"item {item!r} has the max_price {highest:g}, but no item is sold below its "
                    f"unit_cost, which is {cost:g}"
                )

    def _row_of(self, item: str, *facts: str) -> Row | None:
        """Return the row of the first of these facts that a table states about an item."""
        return next((self._rows[fact, item] for fact in facts if (fact, item) in self._rows), None)
