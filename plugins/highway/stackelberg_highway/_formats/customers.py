"""Read what a table of customers says of each: its name, budget, demand and list of items."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from stackelberg.plugins import Table
from stackelberg_highway._formats import columns

_SEPARATORS = re.compile(r"[;|,]")


def terms_of(customers: Table, *, whole_units: bool) -> Iterator[tuple[str, float, float]]:
    """Return each customer's name, budget and demand. Call it once the routes have been read.

    Args:
        customers: The table.
        whole_units: Whether demands must be whole, as they must where there are capacities.
    """
    columns.check_budget(customers)
    names = _names(customers)
    budgets = customers.numbers("budget")
    columns.check_demand(customers)
    demands = customers.numbers("demand", default=1.0)
    if whole_units:
        columns.check_whole(customers, "demand", demands)
    return zip(names, budgets, demands, strict=True)


def _names(customers: Table) -> Collection[str]:
    """Return the customers' names, or their ids, or else names such as `A-B` and `A-B#2`."""
    if columns.is_named(customers):
        return customers.index("customer")
    ids = customers.cells("id")
    if all(ids) and len(set(ids)) == len(ids):
        return ids
    # An id that repeats, such as a segment of the market, still helps to tell the rows apart.
    names = []
    for id, entry, exit, items in zip(
        ids, *map(customers.cells, ("entry", "exit", "items")), strict=True
    ):
        route = f"{entry}-{exit}" if entry else items
        names.append(f"{route} {id}".rstrip())
    return _numbered(names)


def _numbered(names: Sequence[str]) -> list[str]:
    """Make names distinct, by a number after each one that has come before."""
    taken = set(names)
    copies = Counter[str]()
    distinct = []
    for name in names:
        copies[name] += 1
        if copies[name] == 1:
            distinct.append(name)
            continue
        while f"{name}#{copies[name]}" in taken:
            copies[name] += 1
        distinct.append(f"{name}#{copies[name]}")
    return distinct


def prefer_spellings(customers: Table, known_items: Collection[str]) -> None:
    """Make the known items' spellings the ones that others in the column `items` are merged to."""
    if customers.has("items"):
        customers.as_labels(dict.fromkeys(known_items, 0), "item")


def item_lists(customers: Table, known_items: Collection[str]) -> list[tuple[str, ...]]:
    """Split each cell of the column `items`. Equal cells share one tuple.

    Items are separated by spaces, unless some cell separates them by ; | or a comma. A cell that
    is the whole name of a known item is never split.
    """
    if not customers.has("items"):
        return [()] * len(customers)
    prefer_spellings(customers, known_items)
    cells = customers.cells("items")
    lists: dict[str, tuple[str, ...]] = {item: (item,) for item in known_items}
    to_split: dict[str, int] = {}
    for row, cell in enumerate(cells):
        if cell not in lists:
            to_split.setdefault(cell, row)

    split = _SEPARATORS.split if any(map(_SEPARATORS.search, to_split)) else str.split
    row_of_name: dict[str, int] = {}
    for cell, row in to_split.items():
        lists[cell] = tuple(filter(None, map(str.strip, split(cell))))
        for name in lists[cell]:
            if name not in row_of_name:
                row_of_name[name] = row

    labels = customers.as_labels(row_of_name, "item")
    if labels != list(row_of_name):
        label_of = dict(zip(row_of_name, labels, strict=True))
        for cell in to_split:
            lists[cell] = tuple(label_of[name] for name in lists[cell])
    return [lists[cell] for cell in cells]
