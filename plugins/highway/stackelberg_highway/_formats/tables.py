"""Read highway games from tables of customers and segments."""

import math
import re
from collections.abc import Sequence

from stackelberg import Bundle, BundleChoice, Game, InputError, Link, Network, Rules
from stackelberg.plugins import Source, Table, is_links
from stackelberg_highway._model.requests import Request, customer_of, from_customers

_SEPARATORS = re.compile(r"[;|,]")


class HighwayTables:
    """A table of customers, alone or with a table of segments or of items' capacities.

    Columns in brackets are optional.

    - Customers on a network have `customer,budget,[demand]`, and either `entry,exit,[direction]`
      or `items`. The network's segments have `[id],from,to,[capacity]`.
    - Customers with no network have `customer,items,budget,[demand]`. A second table may give
      `item,[capacity]`.
    """

    name = "highway"

    def recognises(self, sources: Sequence[Source]) -> bool:
        """Return whether these are a table of customers and at most one other of ours."""
        if len(sources) > 2:
            return False
        tables = [source.table() for source in sources]
        if not any(map(_is_customers, tables)):
            return False
        return all(any(table.known) and not is_links(table) for table in tables)

    def read(self, sources: Sequence[Source]) -> Game:
        """Return the game, or raise `InputError` with the row and the cause."""
        # False sorts before true, so the table of customers comes last.
        *others, customers = sorted((source.table() for source in sources), key=_is_customers)
        second = others[0] if others else None
        if second is not None:
            if second.has("from", "to"):
                return _game_on_network(customers, second)
            if not second.has("item"):
                raise InputError(
                    f"{second.name} needs the columns from,to for segments, or item,capacity"
                )
        if not customers.has("items"):
            raise InputError("entry and exit need a table of segments: [id],from,to,[capacity]")
        return _game_of_bundles(customers, second)


def _is_customers(table: Table) -> bool:
    return table.has("customer", "budget") and (table.has("items") or table.has("entry", "exit"))


def _game_on_network(customers: Table, segments: Table) -> Game:
    network = _network(segments)
    capacities = _capacities(segments, network.items)
    entries, exits, directions = map(customers.cells, ("entry", "exit", "direction"))
    routes = _item_lists(customers, set(network.items))
    followers = []
    for row, (name, budget, demand) in enumerate(_ids_budgets_demands(customers, capacities)):
        request = Request(
            entries[row] or None,
            exits[row] or None,
            budget=budget,
            demand=demand,
            direction=directions[row],
            items=routes[row],
            id=name,
        )
        try:  # Unlike `located`, this costs nothing in a row without a fault.
            if not (request.items or (request.entry and request.exit)):
                raise InputError("it needs an entry and an exit, or items")
            followers.append(customer_of(network, request))
        except InputError as error:
            raise InputError(f"{customers.place(row)}: {error}") from None
    return from_customers(network, followers, capacities)


def _network(segments: Table) -> Network:
    ids = segments.cells("id")
    if segments.has("id") and all(ids):
        segments.index("id")  # It raises an error that names the rows of a repeated id.
    rows = zip(segments.labels("from"), segments.labels("to"), ids, strict=True)
    links = (Link(tail, head, priced=True, id=name or None) for tail, head, name in rows)
    return Network(links, directed=False)


def _game_of_bundles(customers: Table, items: Table | None) -> Game:
    listed = None
    capacities = {}
    if items is not None:
        listed = items.index("item")
        capacities = _capacities(items, items.labels("item"))
    customers.labels("items")  # It raises an error at an empty cell.
    bundles = _item_lists(customers, set(listed or ()))
    followers = []
    for row, (name, budget, demand) in enumerate(_ids_budgets_demands(customers, capacities)):
        bundle = bundles[row]
        with customers.at(row, "items"):
            for item in bundle:
                if listed is not None and item not in listed:
                    raise InputError(f"unknown item {item!r}")
            followers.append(BundleChoice([Bundle(bundle, budget)], demand, id=name))
    return Game(followers, listed, Rules(capacities=capacities))


def _ids_budgets_demands(
    customers: Table, capacities: dict[str, float]
) -> list[tuple[str, float, float]]:
    """Return each customer's id, budget and demand. With capacities, demands must be whole."""
    customers.require_rows()
    demands = customers.numbers("demand", default=1.0)
    if capacities:
        _check_whole(customers, "demand", demands)
    return list(zip(customers.index("customer"), customers.numbers("budget"), demands, strict=True))


def _capacities(table: Table, items: Sequence[str]) -> dict[str, float]:
    """Return the capacities of those items, one to a row, that have one."""
    limits = table.numbers("capacity", default=math.inf)
    _check_whole(table, "capacity", limits)
    return {item: limit for item, limit in zip(items, limits, strict=True) if limit < math.inf}


def _check_whole(table: Table, column: str, numbers: Sequence[float]) -> None:
    for row, number in enumerate(numbers):
        if number < math.inf and not number.is_integer():
            with table.at(row, column):
                raise InputError(f"capacities count whole units, so this cannot be {number:g}")


def _item_lists(customers: Table, known_items: set[str]) -> list[tuple[str, ...]]:
    """Split each cell of the column `items`. Equal cells share one tuple.

    Items are separated by spaces, unless some cell separates them by ; | or a comma. A cell that
    is the whole name of a known item is never split.
    """
    cells = customers.cells("items")
    lists: dict[str, tuple[str, ...]] = {item: (item,) for item in known_items}
    to_split = set(cells) - known_items
    split = _SEPARATORS.split if any(map(_SEPARATORS.search, to_split)) else str.split
    for cell in to_split:
        lists[cell] = tuple(filter(None, map(str.strip, split(cell))))
    return [lists[cell] for cell in cells]
