"""Find the item of a game that each row of a table means, by its id or by the ends of its link."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from stackelberg._base.errors import InputError, unknown
from stackelberg._model.game import Game
from stackelberg._model.gates import is_gate, node_behind
from stackelberg._model.network import Network
from stackelberg._model.quantities import is_traffic
from stackelberg._sources.source import Source
from stackelberg._sources.tables.grid import label_of
from stackelberg._sources.tables.table import Table

Ends = tuple[str, str]


def table_in(source: Source) -> Table | None:
    """Return a source's table, or None if the file cannot be read as one."""
    try:
        return source.table()
    except InputError:
        return None


def names_items(table: Table) -> bool:
    """Return whether a table has the columns to name items by id, or links by their ends."""
    return table.has("item") or table.has("id") or table.has("from", "to")


def is_saved_outcome(table: Table) -> bool:
    """Return whether this is the table of prices that `write_tables` saves."""
    sales = ("item", "price", "demand", "revenue")
    return tuple(table.columns) in (sales, (*sales, "unit_cost", "profit"))


class ItemFinder:
    """Finds a game's items, and those of its rivals, by what a table calls them.

    Attributes:
        items: The leader's items, and then the rivals'.
    """

    def __init__(self, game: Game) -> None:
        self._game = game
        self.items = (*game.items, *game.rules.rival_price)
        # An item from JSON or from Python may be spelt in a way that a cell does not keep.
        self._by_spelling = {label_of(item): item for item in self.items}
        self._by_spelling |= {item: item for item in self.items}

    def named(self, label: str) -> str | None:
        """Return the item with this id, or None."""
        if label in self._by_spelling:
            return self._by_spelling[label]
        # `write_tables` puts an apostrophe before a label that looks like a formula.
        return self._by_spelling.get(label_of(label.removeprefix("'")))

    def between(self, tail: str, head: str) -> list[str]:
        """Return the priced links from one node to another, or else the item `TAIL-HEAD`."""
        if (tail, head) in self._links:
            return self._links[tail, head]
        item = self.named(f"{tail}-{head}")
        return [] if item is None else [item]

    def in_each_row(self, table: Table) -> list[str]:
        """Return each row's item. Raise `InputError` if one is unknown."""
        for column in "item", "id":
            if table.has(column):
                return self.by_id(table, column)
        return self.by_ends(table, "from", "to")

    def once_each(self, table: Table) -> list[str]:
        """Return each row's item. Raise `InputError` if one is unknown or appears twice."""
        rows: dict[str, int] = {}
        for row, item in enumerate(self.in_each_row(table)):
            if rows.setdefault(item, row) != row:
                raise InputError(f"{table.place(rows[item], row)}: item {item!r} appears twice")
        return list(rows)

    def by_id(self, table: Table, column: str) -> list[str]:
        """Return the items whose ids are in a column."""
        items = []
        for row, label in enumerate(table.labels(column)):
            item = self.named(label)
            if item is None:
                with table.at(row, column):
                    raise unknown("item", label, self.items)
            items.append(item)
        return items

    def by_ends(self, table: Table, tails: str, heads: str) -> list[str]:
        """Return the links whose ends are in two columns. Of parallel ones, the first counts."""
        items = []
        all_ends = zip(table.labels(tails), table.labels(heads), strict=True)
        for row, (tail, head) in enumerate(all_ends):
            links = self.between(tail, head)
            if not links:
                with table.at(row):
                    raise unknown("item", f"{tail}-{head}", self.items)
            if len(links) > 1:
                table.account.warn(
                    f"{len(links)} priced links run from {tail} to {head}, and the row is taken to "
                    f"mean only {links[0]!r}; name the links by their ids, in a column 'item'",
                    table.place(row),
                )
            items.append(links[0])
        return items

    @cached_property
    def _links(self) -> dict[Ends, list[str]]:
        """The ids of the priced links between two nodes, by their exact or cell's text.

        A two-way link is also found by its ends in reverse, unless another is given in that order.
        """
        followers = self._game.followers
        held = (getattr(follower, "network", None) for follower in followers)
        distinct = {id(network): network for network in held if isinstance(network, Network)}
        networks = dict.fromkeys(network._unscaled().original for network in distinct.values())
        two_way_in_traffic = _two_way_in_traffic(followers)
        # The values are ordered sets, since several networks may have the same link.
        forwards: dict[Ends, dict[str, None]] = defaultdict(dict)
        backwards: dict[Ends, dict[str, None]] = defaultdict(dict)
        for network in networks:
            for link in network.links:
                if link.priced:
                    tail = str(node_behind(link.tail))
                    head = str(node_behind(link.head))
                    forwards[tail, head][str(link.id)] = None
                    if not network.directed or is_gate(link.tail) or link.id in two_way_in_traffic:
                        backwards[head, tail][str(link.id)] = None
        ids = {ends: list(items) for ends, items in (backwards | forwards).items()}
        as_in_cells = {(label_of(tail), label_of(head)): ids[tail, head] for tail, head in ids}
        return as_in_cells | ids


def _two_way_in_traffic(followers: Sequence[Any]) -> set[str]:
    """Return the ids of the priced links that a follower of traffic lists in its `two_way`."""
    ids = set()
    for follower in followers:
        if hasattr(follower, "two_way") and is_traffic(follower):
            links = (follower.network.links[position] for position in follower.two_way)
            ids |= {link.id for link in links if link.priced}
    return ids
