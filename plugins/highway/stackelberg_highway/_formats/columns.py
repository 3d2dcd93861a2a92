"""Name the columns of a highway game's tables, and ask about those whose meaning is in doubt."""

import math
from collections.abc import Sequence

from stackelberg import InputError
from stackelberg.plugins import Table

_FARES = ("fare", "fares", "average_fare", "avg_fare", "ticket_price")
"""These are read as the budget for want of another, though they may be what is charged today."""

_PASSENGERS = ("passengers", "pax", "riders", "ridership", "travellers", "travelers")

_STATIONS = {
    end: tuple(word + noun for word in words for noun in ("_station", "_stop", ""))
    for end, words in [
        ("from", ("from", "origin", "board", "boarding", "departure")),
        ("to", ("to", "destination", "alight", "alighting", "arrival")),
    ]
}
_NAMES = {
    **_STATIONS,
    "entry": _STATIONS["from"],
    "exit": _STATIONS["to"],
    "budget": ("max_fare", *_FARES),
    "demand": _PASSENGERS,
}

_DEMAND_WORDS = (*_PASSENGERS, "bookings", "tickets", "people", "persons", "customers", "seats")
_DEMAND_HEADERS = ("n", "number", "size", "group_size", "party_size", "units", "weight", "capacity")
_CAPACITY_WORDS = ("seats", "places", "berths", "spaces", "slots")
_CAPACITY_HEADERS = ("cap", "limit", "max", "size", "available", "max_passengers", "max_pax")
"""A word raises a doubt anywhere in a header. The others do only as the whole header, since
"train_number" or "speed_limit" is plainly something else. The first word also does if it is
misspelt."""

COST_WORDS = ("cost", "time", "minutes", "mins", "hours", "km", "miles", "length", "distance")
"""A header with one of these words says how long or dear a segment is."""

_NO_COUNTS = {"price", "fare", "id", "year", *COST_WORDS}
"""A column with one of these words in its header is neither a demand nor a capacity."""


def with_our_names(table: Table) -> Table:
    """Return a view of a table that knows the names which railways give to columns."""
    return table.with_names(_NAMES)


def is_named(table: Table) -> bool:
    """Return whether a table names its customers, which marks it as ours beyond doubt."""
    return table.has("customer")


def speaks_of_trains(customers: Table) -> bool:
    """Return whether a table of customers has a header such as "fare" or "passengers"."""
    return not {*_FARES, *_PASSENGERS}.isdisjoint(customers.columns)


def check_budget(customers: Table) -> None:
    """Ask if the column that is taken for the budget may count trips, and warn if it is a fare."""
    budget = customers.position("budget")
    if budget is None or customers.given[budget]:
        return
    name = customers.columns[budget]
    if name == "value" and not is_named(customers) and not customers.has("demand"):
        reason = "may be a budget, or a count of trips"
        if any(other in _NAMES["budget"] for other in customers.columns):
            raise customers.doubt(budget, reason, "demand", "budget")
        raise customers.doubt(budget, f"{reason}, which would need a budget beside it", "budget")
    if ("fare" in name or "ticket" in name) and not name.startswith("max"):
        reason = (
            "is read as the most that customers would pay, which is wrong if it is today's price. "
            "Add a column 'budget', or confirm this one"
        )
        question = str(customers.doubt(budget, reason, "budget"))
        customers.account.warn(question.removeprefix(f"{customers.name}: "))


def check_demand(customers: Table) -> None:
    """Ask about an unread column that may be the demand. Call it once the others are read."""
    found = _stand_in(customers, "demand", _DEMAND_WORDS, _DEMAND_HEADERS)
    if found is None and not is_named(customers):
        found = _any_count(customers, "demand")
    if found is not None:
        raise customers.doubt(found, "may be the demand, which is otherwise 1", "demand", "ignore")


def read_capacities(table: Table, customers: Table) -> dict[int, float]:
    """Return the capacity in each row that has one. Call it once the other columns are read."""
    found = _stand_in(table, "capacity", _CAPACITY_WORDS, (*_CAPACITY_HEADERS, *_PASSENGERS))
    if found is None and not is_named(customers):
        found = _any_count(table, "capacity")
    if found is not None:
        reason = "may be the capacity, which otherwise has no limit"
        raise table.doubt(found, reason, "capacity", "ignore")
    limits = table.numbers("capacity", default=math.inf)
    check_whole(table, "capacity", limits)
    return {row: limit for row, limit in enumerate(limits) if limit < math.inf}


def check_whole(table: Table, column: str, numbers: Sequence[float]) -> None:
    """Raise `InputError` at the first of a column's numbers that has a fraction."""
    for row, number in enumerate(numbers):
        if number < math.inf and not number.is_integer():
            with table.at(row, column):
                raise InputError(f"capacities count whole units, so this cannot be {number:g}")


def _stand_in(
    table: Table, column: str, words: Sequence[str], headers: Sequence[str]
) -> int | None:
    """Return an unread column of numbers whose header suggests one that the table lacks."""
    if table.has(column):
        return None
    misspelt = {table.lookalike(column), table.lookalike(words[0])}
    for position in _unread_numbers(table):
        name = table.columns[position]
        if name in headers or not {column, *words}.isdisjoint(name.split("_")):
            return position
        if position in misspelt and "_" not in name:  # "passenger_age" is no misspelling.
            return position
    return None


def _any_count(table: Table, column: str) -> int | None:
    """Return an unread column of numbers that is no distance, time or fare, if one is lacking."""
    if table.has(column):
        return None
    for position in _unread_numbers(table):
        if table.headers[position] and _NO_COUNTS.isdisjoint(table.columns[position].split("_")):
            return position
    return None


def _unread_numbers(table: Table) -> list[int]:
    unread = [at for at in table.unused() if at != table.position("unit_cost")]
    return [at for at in unread if table.holds_numbers(at) and not table.given[at]]
