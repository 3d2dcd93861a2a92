"""Read a table of relations between prices, such as that Pro costs at least Basic plus 5."""

import math
import re
from typing import Any

from stackelberg._base.errors import InputError, shown
from stackelberg._io.item_rows import ItemFinder, names_items
from stackelberg._io.item_table import question, with_names_of_items
from stackelberg._io.stated_rules import Row, StatedRules
from stackelberg._model.relations import Relation
from stackelberg._sources.tables.column_names import ITEM_FACTS
from stackelberg._sources.tables.table import Table

HEADER = "item,relation,other,[times],[plus]"

_NOUNS = ("item", "product", "plan", "link", "segment", "id")
_NAMES = {
    "relation": ("rule", "operator", "comparison", "must_be", "sign", "op"),
    "other": (*(f"other_{noun}" for noun in _NOUNS), "compared_to", "relative_to"),
    "times": ("factor", "multiplier", "ratio"),
    "plus": ("offset",),
}
"""These are no standard names, since Other, Times and Plus would also do for products."""

_SPELLINGS = {
    "at least": (">=", "=>", "≥", "⩾", "ge", "geq", "gte", "min", "minimum", "no less than"),
    "at most": ("<=", "=<", "≤", "⩽", "le", "leq", "lte", "max", "maximum", "no more than"),
    "equal": ("=", "==", "eq", "equals", "equal to", "same", "same as", "the same as", "exactly"),
}
_PHRASES = {
    "at least": ("not less than", "not below", "greater than or equal to", "greater or equal"),
    "at most": ("not more than", "not above", "less than or equal to", "less or equal"),
    "equal": ("equal", "equals to"),
}
_STRICT = (">", "<", "more than", "greater than", "less than", "above", "below", "gt", "lt")

_FACTOR = re.compile(r"[+*x\u00d7-]? ?[\d.,/]*\d ?[%x\u00d7]?")
"""A cell such as 90%, 2x or 1/2."""

_OTHER_SENSE = re.compile(r"(?i)minus|less|discount|off\b|below|cheaper|reduction|per ?cent|pct|%")
"""Under such a header, numbers would mean something else as `times` or `plus`."""

_LIKE_PERCENTAGE = 20
"""A factor this large gets a warning."""


def _letters(words: str) -> str:
    """Return a relation's word without its case, its gaps and a verb in front."""
    return re.sub(r"^(?:is|must be) |[\s_.-]", "", words.casefold())


_RELATION_BY_LETTERS = {
    _letters(spelling): relation
    for relation in _SPELLINGS
    for spelling in (relation, *_SPELLINGS[relation], *_PHRASES[relation])
}


def as_relations(table: Table) -> Table:
    """Return the view of a table that knows the headers of relations."""
    return with_names_of_items(table).with_names(_NAMES)


def is_relations(table: Table) -> bool:
    """Return whether a table is meant to hold relations, even if it lacks one of their columns."""
    table = as_relations(table)
    if table.has("client"):
        return False
    if not table.has("relation"):
        return table.has("item", "other") and not any(map(table.has, ("value", *ITEM_FACTS)))
    if _names_others(table) and (names_items(table) or "relation" in table.columns):
        return True
    try:
        words = table.sample("relation")
    except InputError:
        return False
    return bool(words) and all(_letters(word) in _RELATION_BY_LETTERS for word in words)


def read_relations(
    table: Table, finder: ItemFinder, stated: StatedRules, takes_roles: bool
) -> None:
    """Enter the relations of a table. The arguments are those of `read_items`.

    Raises:
        InputError: A column is missing or in doubt, an item is unknown, or a row is not valid.
    """
    table = as_relations(table)
    table.account.holds = "relations"
    found = {"item": names_items(table), "relation": table.has("relation")}
    found["other"] = _names_others(table)
    for column, is_there in found.items():
        if not is_there:
            subject = table.name or "the table"
            raise InputError(f"{subject} lacks the column {column!r}; relations have {HEADER}")
    items = finder.in_each_row(table)
    words = table.labels("relation")
    if table.has("other"):
        others = finder.by_id(table, "other")
    else:
        others = finder.by_ends(table, "other_from", "other_to")
    _refuse_percentages(table)
    factors = table.numbers("times", default=math.nan, signed=True)
    offsets = table.numbers("plus", default=math.nan, signed=True)
    _question_others(table, takes_roles)

    for row, (item, other) in enumerate(zip(items, others, strict=True)):
        place = Row(table, row)
        times = 1.0 if math.isnan(factors[row]) else factors[row]
        plus = 0.0 if math.isnan(offsets[row]) else offsets[row]
        if times <= 0:
            raise place.error(f"it must be above zero, not {times:g}; empty means 1", "times")
        if times >= _LIKE_PERCENTAGE:
            table.account.warn(
                f"{times:g} means {times:g} times; for {times:g}% write {times / 100:g}",
                table.place(row),
            )
        if item == other:
            raise place.error(f"item {item!r} is related to itself")
        with table.at(row, "relation"):
            relation = _relation_named(words[row])
        with table.at(row):
            stated.add_relation(Relation(item, relation, other, times, plus), place)


def _names_others(table: Table) -> bool:
    return table.has("other") or table.has("other_from", "other_to")


def _refuse_percentages(table: Table) -> None:
    for column in "times", "plus":
        for row, cell in enumerate(table.cells(column)):
            if cell.endswith("%"):
                cause = f"write {shown(cell)} as a factor under 'times', such as 0.9 for 90%"
                raise Row(table, row).error(cause, column)


def _relation_named(word: str) -> Any:
    """Return "at least", "at most" or "equal", or raise `InputError`."""
    if _letters(word) in _RELATION_BY_LETTERS:
        return _RELATION_BY_LETTERS[_letters(word)]
    message = f"expected at least, at most or equal (or >=, <= or =), not {shown(word)}"
    if _letters(word) in map(_letters, _STRICT):
        message += "; to keep two prices apart, give the smallest difference under 'plus'"
    raise InputError(message)


def _question_others(table: Table, takes_roles: bool) -> None:
    """Ask about any other column of numbers, since the relations may be wrong without it."""
    roles = [role for role in ("plus", "times") if not table.has(role)]
    for position in table.unused():
        name = table.columns[position]
        numbers_rows = name in ("id", "no", "nr", "number", "rule") or (not name and position == 0)
        has_amounts = table.holds_numbers(position) or any(
            map(_FACTOR.fullmatch, table.sample(position))
        )
        if has_amounts and not (numbers_rows or table.given[position]):
            reason = "may belong to the relations, which compare item with times * other + plus"
            if _OTHER_SENSE.search(table.headers[position]):
                reason += ": write 90% as 0.9 under 'times', and a discount as a negative 'plus'"
                roles = []
            raise question(table, position, reason, roles, takes_roles)
