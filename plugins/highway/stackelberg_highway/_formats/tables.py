"""Read highway games from tables of customers and segments."""

from collections.abc import Sequence
from typing import ClassVar

import attrs

from stackelberg import Bundle, BundleChoice, Game, InputError, Rules
from stackelberg.plugins import Shortfall, Source, Table
from stackelberg_highway._formats import columns, recognition
from stackelberg_highway._formats.customers import item_lists, terms_of
from stackelberg_highway._formats.line import game_on_line
from stackelberg_highway._model.roads import did_you_mean


@attrs.frozen(kw_only=True)
class HighwayTables:
    """A table of customers, alone or with a table of segments or of items' capacities.

    Columns in brackets are optional.

    - Customers on a network have `[customer],budget,[demand]`, and either `entry,exit,[direction]`
      or `items`. The network's segments have `[id],from,to,[capacity]`.
    - Customers with no network have `customer,items,budget,[demand]`. A second table may give
      `item,[capacity]`.

    Attributes:
        per_direction: Whether each direction of a segment is an item with its own capacity and
            price. With None that is so if the segments are all listed both ways.
    """

    name: ClassVar[str] = "highway"

    per_direction: bool | None = attrs.field(
        default=None, metadata={"help": "each direction has its own seats and price"}
    )

    def recognises(self, sources: Sequence[Source]) -> bool:
        """Return whether these are a table of named customers and at most one other of ours."""
        if not recognition.is_highway(sources):
            return False
        tables = [source.table() for source in sources]
        have_standard_names = all(any(table.known) for table in tables)
        return have_standard_names and any(table.has("customer", "budget") for table in tables)

    def picks(self, sources: Sequence[Source]) -> list[Source]:
        """Return a table of demand, or one with a railway's own headers, and its segments."""
        picked = list(filter(recognition.may_be_ours, sources))
        tables = [source.table() for source in picked]
        if any(table.has("customer", "items", "budget") for table in tables):
            return []  # Bundles are a game on their own, and other tables may not be their network.
        return picked if recognition.is_highway(picked) else []

    def shortfall(self, sources: Sequence[Source]) -> Shortfall | None:
        """Say which columns or table these lack, or return None if they are nothing like ours."""
        return recognition.shortfall_of(sources)

    def read(self, sources: Sequence[Source]) -> Game:
        """Return the game, or raise `InputError` with the row and the cause."""
        customers, second = recognition.customers_and_other(sources)
        customers.account.holds = "customers"
        if second is not None:
            if second.has("from", "to"):
                recognition.check_apart(customers, second)
                second.account.holds = "segments"
                return game_on_line(customers, second, self.per_direction)
            if not second.has("item"):
                lack = second.shortfall("from", "to").text
                raise InputError(
                    f"{second.name} needs the columns from,to for segments, or item,capacity: "
                    + lack.replace(second.name, "it", 1)
                )
            second.account.holds = "items"
        if not customers.has("items"):
            raise InputError("entry and exit need a table of segments: [id],from,to,[capacity]")
        if self.per_direction:
            raise InputError(
                "`options={'per_direction': True}` needs a table of segments: "
                "[id],from,to,[capacity]"
            )
        return _game_of_bundles(customers, second)


def _game_of_bundles(customers: Table, items: Table | None) -> Game:
    listed = None
    capacities = {}
    if items is not None:
        listed = items.index("item")
        limits = columns.read_capacities(items, customers)
        capacities = {item: limits[row] for item, row in listed.items() if row in limits}
    customers.require_rows()
    bundles = item_lists(customers, listed or ())
    if () in bundles:
        customers.labels("items")  # It raises an error at an empty cell.
    followers = []
    terms = terms_of(customers, whole_units=bool(capacities))
    for row, (name, budget, demand) in enumerate(terms):
        bundle = bundles[row]
        with customers.at(row, "items"):
            for item in bundle:
                if listed is not None and item not in listed:
                    raise InputError(f"unknown item {item!r}{did_you_mean(item, listed)}")
            followers.append(BundleChoice([Bundle(bundle, budget)], demand, id=name))
    return Game(followers, listed, Rules(capacities=capacities))
