"""Read a table of items: their unit costs, rivals' prices, today's prices and limits on prices."""

import math
import re
from collections.abc import Sequence

from stackelberg._base.errors import InputError
from stackelberg._io.item_rows import ItemFinder, is_saved_outcome, names_items
from stackelberg._io.stated_rules import Row, StatedRules
from stackelberg._sources.tables.column_names import ITEM_FACTS, SHORT_LIMITS
from stackelberg._sources.tables.table import Table

HEADER = ",".join(["item", *(f"[{fact}]" for fact in ITEM_FACTS)])

_SURE_NAMES = ("plan", "plan_name", "plan_id", "product_name", "item_name", "package")
_LOOSE_NAMES = ("tier", "option", "variant", "subscription", "edition", "model", "service", "name")
"""These head the items in a table of rules, though they mean other things in a game's tables."""

MORE_NAMES = {
    "unit_cost": ("cogs",),
    "current_price": ("current_toll", "todays_toll", "current_fare", "todays_fare"),
    "rival_price": ("rival_toll", "competitor_toll"),
}

_COLUMNS_OF_GAMES = ("client", "capacity", "priced", "variable")
"""A table with any of these describes the game itself."""

_LIMITS = {"min_price", "max_price"}

_COST_WORDS = {"cost", "costs"}

_PER_LENGTH = re.compile(r"(?i)(?:per[ _]?|/ ?)(?:km|kilomet|mi(?:le)?\b|met(?:re|er)|m\b)")

_HINTS = {
    "unit_cost": (tuple(_COST_WORDS), "may be what each unit costs you"),
    "rival_price": (("rival", "rivals", "competitor", "competitors"), "may give rivals' prices"),
    "current_price": (("price", "prices", "today", "current"), "may hold today's prices"),
}
"""The words by which another header suggests a column, and the doubt that it raises."""


def as_items(table: Table) -> Table:
    """Return the view of a table that knows the headers of a table of items."""
    table = table.with_names(MORE_NAMES)
    if not (plain_facts(table) or _speaks_of_costs(table) or table.has("price")):
        return table  # With Min or Max alone, a column `name` may be that of a survey's clients.
    return with_names_of_items(table)


def with_names_of_items(table: Table) -> Table:
    """Return the view of a table of rules that finds its items under a header such as `plan`."""
    if table.has("from", "to"):
        return table
    if table.has("id"):  # That may only number the plans.
        return table.with_names({"item": _SURE_NAMES})
    return table.with_names({"item": (*_SURE_NAMES, *_LOOSE_NAMES)})


def _speaks_of_costs(table: Table) -> bool:
    return any(not _COST_WORDS.isdisjoint(name.split("_")) for name in table.columns)


def plain_facts(table: Table) -> list[str]:
    """Return the facts about items that a table has under names with no other meaning."""
    return [
        fact
        for fact in ITEM_FACTS
        if any(table.columns[at] not in SHORT_LIMITS for at in table._candidates(fact))
    ]


def is_items(table: Table) -> bool:
    """Return whether a table lists items with some of their facts, or with what may be costs."""
    table = as_items(table)
    if is_saved_outcome(table):
        return False
    if not names_items(table):  # Its items may be under a header that the user has to point out.
        facts = plain_facts(table)
        return bool(set(facts) - _LIMITS) and sum(table.known) == len(facts)
    return any(map(table.has, ITEM_FACTS)) or (table.has("item") and _speaks_of_costs(table))


def is_only_items(table: Table) -> bool:
    """Return whether a table of items has none of the columns that make it a part of a game."""
    if not is_items(table) or any(map(table.has, _COLUMNS_OF_GAMES)):
        return False
    is_like_links = table.has("from", "to") or not as_items(table).has("item")
    return not (is_like_links and table.has("cost"))


def read_items(table: Table, finder: ItemFinder, stated: StatedRules, takes_roles: bool) -> None:
    """Enter what a table of items states. An empty cell states nothing.

    Args:
        table: The table.
        finder: The items of the game.
        stated: Where to enter the facts.
        takes_roles: Whether the user can settle a column by `columns`, and not only rename it.

    Raises:
        InputError: An item is unknown or repeated, a cell is faulty, or a column is in doubt.
    """
    table = as_items(table)
    table.account.holds = "items"
    if not names_items(table):
        if table.known[0]:
            raise InputError(f"{table.name or 'the table'} lacks the column 'item'")
        raise question(
            table, 0, "may name the items, as no column 'item' does", ["item"], takes_roles
        )
    items = finder.once_each(table)
    numbers = {fact: filled_numbers(table, fact) for fact in ITEM_FACTS}
    _question_others(table, takes_roles)
    _warn_of_competitors(table, [items[row] for row in numbers["rival_price"]])
    for fact, by_row in numbers.items():
        for row, number in by_row.items():
            stated.add_fact(fact, items[row], number, Row(table, row))


def _warn_of_competitors(table: Table, rivals: list[str]) -> None:
    """Say what "competitor price" was taken for, since it often stands beside one's own items."""
    position = table.position("rival_price")
    if rivals and position is not None and "competitor" in table.columns[position]:
        table.account.warn(
            f"the column {table.headers[position]!r} makes {rivals[0]!r} a rival's item, which you "
            "do not price; if that is meant, rename the column rival_price"
        )


def refuse_possible_trips(table: Table) -> None:
    """Raise `InputError` if a table with costs or prices of links might just as well list trips."""
    facts = [fact for fact in plain_facts(as_items(table)) if fact not in _LIMITS]
    if facts and table.has("from", "to", "demand") and not table.has("item"):
        reason = (
            f"may make this a table of trips, but its {facts[0]} makes it one of priced links; "
            "remove one of the two columns"
        )
        header = table.headers[table.position("demand") or 0]
        raise InputError(f"{table.name}: the column {header!r} {reason}")


def filled_numbers(table: Table, fact: str) -> dict[int, float]:
    """Return the number in each row that has one in a fact's column."""
    position = table.position(fact)
    if position is not None and not table.given[position]:
        header = table.headers[position]
        if _PER_LENGTH.search(header):
            raise InputError(
                f"{table.name or 'the table'}: the column {header!r} seems to hold a rate by "
                f"distance, but a {fact} is for the whole item; multiply it by each one's length"
            )
    # A frame may have inf for no highest price, but for nothing else.
    numbers = table.numbers(fact, default=math.inf if fact == "max_price" else math.nan)
    if fact == "rival_price" and 0 in numbers:
        table.account.warn(
            "a rival_price of 0 means that a rival gives the item away; leave the cell empty if "
            "the item is yours",
            table.place(numbers.index(0)),
        )
    return {row: number for row, number in enumerate(numbers) if math.isfinite(number)}


def question(
    table: Table, position: int, reason: str, roles: Sequence[str], takes_roles: bool
) -> InputError:
    """Return the error that asks which of some roles a column has, if any."""
    if takes_roles:
        return table.doubt(position, reason, *roles, "ignore")
    place = f"{table.name}: " if table.name else ""
    remedy = f"rename it {' or '.join(roles)}, or remove it" if roles else "remove it"
    return InputError(f"{place}the column {table.headers[position]!r} {reason}; {remedy}")


def _question_others(table: Table, takes_roles: bool) -> None:
    """Ask about a column such as `cost` or `price`, which may be a fact that the table lacks."""
    facts = set(filter(table.has, ITEM_FACTS))
    has_only_limits = facts and facts <= _LIMITS
    for fact, (words, reason) in _HINTS.items():
        position = table.lookalike(fact, words)
        if position is None or (fact == "unit_cost" and table.has("from", "to", "cost")):
            continue
        if not table.holds_numbers(position):
            if fact != "rival_price":
                continue
            reason = "may mark the rivals' items, for which it must hold their prices"
        roles = [fact]
        if table.columns[position] == "price" and not table.has("rival_price"):
            reason = "may hold your prices today, or those of rivals"
            roles.append("rival_price")
        error = question(table, position, reason, roles, takes_roles)
        if not has_only_limits:
            raise error
        # Limits mean the same whatever stands beside them.
        table.pass_over(position)
        message = str(error).removeprefix(f"{table.name}: ")
        table.account.warn(message.replace(reason, f"is not used, but {reason}", 1))
