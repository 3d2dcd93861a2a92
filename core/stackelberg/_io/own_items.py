"""Read the columns of a table of items where they stand in one of the game's own tables.

A format reads links, segments or priced variables, and leaves a column such as `unit_cost` alone.
Its account says what the table holds and which columns name the rows, and that is enough to find
each row's item. On any other table such a column is reported when the account is closed.
"""

from collections import Counter
from functools import cached_property

from stackelberg._io.item_rows import Ends, ItemFinder
from stackelberg._io.item_table import MORE_NAMES, filled_numbers, plain_facts
from stackelberg._io.stated_rules import Row, StatedRules
from stackelberg._model.game import Game
from stackelberg._sources.source import Source
from stackelberg._sources.tables.table import Table

_LISTS_OF_ITEMS = ("items", "links", "tolled links", "edges", "segments", "priced variables")
"""An account begins with one of these if each row of its table is an item, or a free link."""


def read_own_items(source: Source, game: Game, stated: StatedRules) -> None:
    """Enter the facts about items that a format has left unread in a table that lists them.

    Raises:
        InputError: A cell is faulty, or is in a row that is no priced item or may be several.
    """
    if not source.account.holds.startswith(_LISTS_OF_ITEMS) or not source._was_read_as_table():
        return
    table = source.table().with_names(MORE_NAMES)
    unused = table.unused()
    facts = [fact for fact in plain_facts(table) if table.position(fact) in unused]
    if not facts:
        return
    rows = _OwnRows(table, ItemFinder(game))
    for fact in facts:
        for row, number in filled_numbers(table, fact).items():
            place = Row(table, row)
            items = rows.items_in(place)
            if not items and number:  # Zeros often fill the rows of free links.
                cause = "this row is no priced item, so leave the cell empty"
                if fact == "rival_price":
                    cause = "this row is no priced item; mark it as priced, though by a rival"
                raise place.error(cause, fact)
            for item in items:
                stated.add_fact(fact, item, number, place)


class _OwnRows:
    """The rows of a table, as the format has named them."""

    def __init__(self, table: Table, finder: ItemFinder) -> None:
        self._table = table
        self._finder = finder
        self._ids = [""] * len(table)
        for role in "id", "variable", "item":  # A later one overrules.
            cells = table._cells_read_as(role)
            self._ids = [cell or earlier for cell, earlier in zip(cells, self._ids, strict=True)]
        self._is_priced = [True] * len(table)
        if table._link_ids:
            self._ids = [name or "" for name in table._link_ids]
            self._is_priced = list(map(bool, self._ids))
        elif table.account.holds == "priced variables" and table.has("priced"):
            self._is_priced = table.truths("priced")

    def items_in(self, row: Row) -> list[str]:
        """Return a row's item, or none. A segment that is listed once may be one each way."""
        if not self._is_priced[row.number]:
            return []
        name = self._ids[row.number]
        item = self._finder.named(name)
        # One row of tolled links may stand for parallel ones, named ID, ID#2 and so on.
        has_copies = self._table.account.holds == "tolled links" and self._finder.named(f"{name}#2")
        if item is not None and not has_copies:
            return [item]
        tail, head = self._ends[row.number]
        items = self._finder.between(tail, head)
        if has_copies or len(items) > 1 or (items and self._rows_between[tail, head] > 1):
            raise row.error(
                "the row may mean any of several parallel links; give each an id, or put their "
                "costs and limits in a table of their own"
            )
        if self._table.account.holds == "segments" and not self._rows_between[head, tail]:
            return list(dict.fromkeys(items + self._finder.between(head, tail)))
        return items

    @cached_property
    def _ends(self) -> list[Ends]:
        tails = self._table._cells_read_as("from")
        return list(zip(tails, self._table._cells_read_as("to"), strict=True))

    @cached_property
    def _rows_between(self) -> Counter[Ends]:
        """How many priced rows have each pair of ends."""
        rows = zip(self._ends, self._is_priced, strict=True)
        return Counter(ends for ends, is_priced in rows if is_priced)
