"""River games as tables: valuations, or the paper's connection costs."""

import csv
import io
import logging
import math
from collections.abc import Sequence

from stackelberg import BundleChoice, Game, InputError
from stackelberg.plugins import Source, Table
from stackelberg_river._building import from_costs, market
from stackelberg_river._structure import net_values, why_not_river

_SUMS = ("total", "totals", "grand total", "sum", "average", "mean")


class ValuationTable:
    """`client,item,value,[demand]`. A row with only a client is one who values nothing."""

    name = "valuations"

    def recognises(self, sources: Sequence[Source]) -> bool:
        return len(sources) == 1 and sources[0].table().has("client", "item", "value")

    def read(self, sources: Sequence[Source]) -> Game:
        table = sources[0].table()
        valuations, items = _entries(table, "value")
        demands = _per_client(table, "demand")
        if demands and (blank := next((name for name in valuations if name not in demands), None)):
            message = "client %r has no demand, so it counts as 1"
            logging.getLogger("stackelberg").warning(message, blank)
        return market(valuations, demands, items)

    def dumps(self, game: Game) -> str:
        """Net of rivals' offers. Items that nobody values are left out."""
        if reason := why_not_river(game):
            raise InputError(f"a valuations table cannot hold this game: {reason}")
        if game.rules.names:
            logging.getLogger("stackelberg").warning(
                "a table holds no rules, so give these again when it is solved: %s",
                ", ".join(game.rules.names),
            )
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(["client", "item", "value", "demand"])
        for name, client, demand in zip(game.ids, game.followers, game.demands, strict=True):
            assert isinstance(client, BundleChoice)
            values = net_values(client, with_zeros=True)
            rows = [(name, item, value, demand) for item, value in values.items()]
            writer.writerows(rows or [(name, "", "", demand)])
        return text.getvalue()


class ValuationMatrix:
    """A row for each client and a column for each item. An empty cell means no interest."""

    name = "matrix"

    def recognises(self, sources: Sequence[Source]) -> bool:
        return len(sources) == 1 and self._layout(sources[0].table()) is not None

    def read(self, sources: Sequence[Source]) -> Game:
        table = sources[0].table()
        layout = self._layout(table)
        assert layout
        table.require_rows()
        valuations: dict[str, dict[str, float]] = {name: {} for name in table.index(layout[0])}
        items: dict[str, None] = {}
        for label in (*valuations, *table.headers):
            if label.lower().strip(" :") in _SUMS:
                raise InputError(
                    f"{label!r} looks like a sum, and not a client or an item; remove it"
                )
        for column in layout[1]:
            item = table.headers[column]
            if item in items:
                raise InputError(f"{table.name or 'the header'} has the item {item!r} twice")
            items[item], values = None, table.numbers(column, default=math.nan)
            for own, value in zip(valuations.values(), values, strict=True):
                if not math.isnan(value):
                    own[item] = value
        demands = dict(zip(valuations, table.numbers("demand", default=1.0), strict=True))
        return market(valuations, demands, items)

    def _layout(self, table: Table) -> tuple[int, list[int]] | None:
        """The clients' column and the items'. Another table with a misspelt header is no matrix."""
        filled = [position for position, header in enumerate(table.headers) if header]
        items = [position for position in filled if not table.known[position]]
        if len(filled) - len(items) != table.has("client") + table.has("demand") or not items:
            return None
        if table.has("client"):
            return (filled[0], items) if filled[0] not in items else None
        return (filled[0] - 1, items) if filled[0] else None


class ConnectionTables:
    """`client,item,cost,outside,[demand]`, or the last two in a table of their own by client."""

    name = "connections"

    def recognises(self, sources: Sequence[Source]) -> bool:
        return len(sources) <= 2 and self._tables(sources) is not None

    def read(self, sources: Sequence[Source]) -> Game:
        tables = self._tables(sources)
        assert tables
        connections, clients = tables
        costs, _ = _entries(connections, "cost")
        outside = _per_client(clients, "outside")
        for table in tables:
            for row, client in enumerate(table.labels("client")):
                if client not in outside:
                    raise InputError(f"{table.place(row)}: client {client!r} has no outside cost")
        demands = _per_client(clients if clients.has("demand") else connections, "demand")
        return from_costs({client: costs.get(client, {}) for client in outside}, outside, demands)

    def _tables(self, sources: Sequence[Source]) -> tuple[Table, Table] | None:
        first, last = sources[0].table(), sources[-1].table()
        for connections, clients in (first, last), (last, first):
            if connections.has("client", "item", "cost") and clients.has("client", "outside"):
                return connections, clients
        return None


def _entries(table: Table, column: str) -> tuple[dict[str, dict[str, float]], list[str]]:
    """Return the column's numbers by client and item, and the items in order of appearance."""
    table.require_rows()
    clients, items = table.labels("client"), table.cells("item")
    entries: dict[str, dict[str, float]] = {client: {} for client in clients}
    for row, number in enumerate(table.numbers(column, default=math.nan)):
        client, item = clients[row], items[row]
        if item in entries[client]:
            first = list(zip(clients, items, strict=True)).index((client, item))
            place = table.place(first, row)
            raise InputError(f"{place}: client {client!r} has item {item!r} twice")
        if item and not math.isnan(number):
            entries[client][item] = number
        elif item or not math.isnan(number):
            with table.at(row, column if item else "item"):
                raise InputError("the cell is empty")
    return entries, [item for item in dict.fromkeys(items) if item]


def _per_client(table: Table, column: str) -> dict[str, float]:
    """A client's number may be on any of its rows, but must be the same wherever it is."""
    if not table.has(column):
        return {}
    numbers = table.numbers(column, default=math.nan)
    rows: dict[str, int] = {}
    for row, client in enumerate(table.labels("client")):
        if not math.isnan(numbers[row]) and numbers[rows.setdefault(client, row)] != numbers[row]:
            raise InputError(
                f"{table.place(rows[client], row)}: client {client!r} has two different values of "
                f"{column}, {numbers[rows[client]]:g} and {numbers[row]:g}"
            )
    return {client: numbers[row] for client, row in rows.items()}
