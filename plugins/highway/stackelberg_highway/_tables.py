"""Highway games as tables of customers and segments."""

import math
import re
from collections.abc import Sequence

from stackelberg import Bundle, BundleChoice, Game, InputError, Link, Network, Rules
from stackelberg.plugins import Source, Table, is_links
from stackelberg_highway._building import Request, customer_of, game_of

_MARKS = re.compile(r"[;|,]")


class HighwayTables:
    """Customers, alone or with a table of segments or of items' capacities."""

    name = "highway"

    def recognises(self, sources: Sequence[Source]) -> bool:
        tables = [source.table() for source in sources] if len(sources) <= 2 else []
        return any(map(_is_customers, tables)) and all(
            any(x.known) and not is_links(x) for x in tables
        )

    def read(self, sources: Sequence[Source]) -> Game:
        *others, customers = sorted((source.table() for source in sources), key=_is_customers)
        if others and others[0].has("from", "to"):
            return _on_network(customers, others[0])
        if others and not others[0].has("item"):
            raise InputError(
                f"{others[0].name} needs the columns from,to for segments, or item,capacity"
            )
        if not customers.has("items"):
            raise InputError("entry and exit need a table of segments: [id],from,to,[capacity]")
        return _bundles(customers, others[0] if others else None)


def _is_customers(table: Table) -> bool:
    return table.has("customer", "budget") and (table.has("items") or table.has("entry", "exit"))


def _on_network(customers: Table, segments: Table) -> Game:
    if segments.has("id") and all(segments.cells("id")):
        segments.index("id")
    columns = segments.labels("from"), segments.labels("to"), segments.cells("id")
    links = (Link(a, b, priced=True, id=name or None) for a, b, name in zip(*columns, strict=True))
    network = Network(links, directed=False)
    capacities = _capacities(segments, network.items)
    entries, exits, directions = map(customers.cells, ("entry", "exit", "direction"))
    routes, followers = _item_lists(customers, set(network.items)), []
    for row, (name, budget, demand) in enumerate(_terms(customers, bool(capacities))):
        request = Request(
            entries[row] or None,
            exits[row] or None,
            budget=budget,
            demand=demand,
            direction=directions[row],
            items=routes[row],
            id=name,
        )
        try:
            if not (request.items or (request.entry and request.exit)):
                raise InputError("it needs an entry and an exit, or items")
            followers.append(customer_of(network, request))
        except InputError as error:
            raise InputError(f"{customers.place(row)}: {error}") from None
    return game_of(network, followers, capacities)


def _bundles(customers: Table, items: Table | None) -> Game:
    known = None if items is None else items.index("item")
    capacities = {} if items is None else _capacities(items, items.labels("item"))
    customers.labels("items")
    bundles, followers = _item_lists(customers, set(known or ())), []
    for row, (name, budget, demand) in enumerate(_terms(customers, bool(capacities))):
        with customers.at(row, "items"):
            if strangers := [
                item for item in bundles[row] if known is not None and item not in known
            ]:
                raise InputError(f"unknown item {strangers[0]!r}")
            followers.append(BundleChoice([Bundle(bundles[row], budget)], demand, id=name))
    return Game(followers, known, Rules(capacities=capacities))


def _terms(customers: Table, whole: bool) -> list[tuple[str, float, float]]:
    """Each customer's id, budget and demand."""
    customers.require_rows()
    demands = customers.numbers("demand", default=1.0)
    if whole:
        _check_whole(customers, "demand", demands)
    return list(zip(customers.index("customer"), customers.numbers("budget"), demands, strict=True))


def _capacities(table: Table, items: Sequence[str]) -> dict[str, float]:
    limits = table.numbers("capacity", default=math.inf)
    _check_whole(table, "capacity", limits)
    return {item: most for item, most in zip(items, limits, strict=True) if most < math.inf}


def _check_whole(table: Table, column: str, numbers: Sequence[float]) -> None:
    for row, number in enumerate(numbers):
        if number < math.inf and not number.is_integer():
            with table.at(row, column):
                raise InputError(f"capacities count whole units, so this cannot be {number:g}")


def _item_lists(customers: Table, known: set[str]) -> list[tuple[str, ...]]:
    """Items are separated by spaces, unless some cell separates them by ; | or a comma."""
    cells = customers.cells("items")
    marked = any(_MARKS.search(cell) for cell in cells if cell not in known)
    split = _MARKS.split if marked else str.split
    lists = {
        cell: (cell,) if cell in known else tuple(filter(None, map(str.strip, split(cell))))
        for cell in set(cells)
    }
    return [lists[cell] for cell in cells]
