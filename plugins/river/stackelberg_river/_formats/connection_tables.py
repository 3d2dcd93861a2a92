"""Read a river game from tables of costs, which is the form that the river paper uses."""

import math
from collections.abc import Sequence

from stackelberg import Game, InputError
from stackelberg.plugins import Shortfall, Source, Table
from stackelberg_river._formats import client_rows
from stackelberg_river._formats.picking import those_that_fit
from stackelberg_river._model.building import from_costs

_OF_CONNECTIONS = ("client", "item", "cost")
_OF_CLIENTS = ("client", "outside")


class ConnectionTables:
    """A table `client,item,cost,outside,[demand]`, or two that divide those columns.

    The two are `client,item,cost` and `client,outside,[demand]`. `cost` is what the client bears
    to reach the item, and `outside` is what it bears if it buys nothing.
    """

    name = "connections"

    def recognises(self, sources: Sequence[Source]) -> bool:
        """Return whether `sources` are one or two tables with the standard names of this format."""
        if len(sources) > 2:
            return False
        return _connections_and_clients([source.table() for source in sources]) is not None

    def picks(self, sources: Sequence[Source]) -> list[Source]:
        """Return the sources that are such tables under names like `respondent` and `plan`."""
        picked = those_that_fit(sources, _is_either_table)
        if 0 < len(picked) <= 2 and _connections_and_clients(_views(picked)):
            return picked
        return []

    def shortfall(self, sources: Sequence[Source]) -> Shortfall | None:
        """Return what one table lacks, or what the closest two of several lack together."""
        tables = _views(sources)
        if not any(table.has("outside") or table.has("item", "cost") for table in tables):
            return None  # Links have an id and a cost too.
        if len(tables) == 1:
            return tables[0].shortfall(*_OF_CONNECTIONS, "outside")
        connections = max(tables, key=lambda table: table.shortfall(*_OF_CONNECTIONS))
        lack = connections.shortfall(*_OF_CONNECTIONS)
        other = max(table.shortfall(*_OF_CLIENTS) for table in tables if table is not connections)
        text = lack.text or other.text
        return Shortfall(lack.found + other.found, lack.missing + other.missing, text)

    def read(self, sources: Sequence[Source]) -> Game:
        """Read the game.

        Args:
            sources: One or two tables that this format recognises, in either order.

        Returns:
            The river game, in which an item is worth the outside cost less its connection cost.

        Raises:
            InputError: A client has no outside cost, a cell is missing or malformed, two rows
                contradict each other, or the meaning of a column is in doubt.
        """
        tables = _connections_and_clients([source.table() for source in sources])
        tables = tables or _connections_and_clients(_views(sources))
        assert tables
        connections, clients = tables
        clients.account.holds = "clients"
        connections.account.holds = "connections"
        connections.require_rows()
        client_rows.check_clients(connections)
        connected = connections.labels("client")
        listed = connected if clients is connections else clients.labels("client")

        items = connections.cells("item")
        numbers = connections.numbers("cost", default=math.nan)
        costs = client_rows.numbers_by_client_and_item(connections, connected, items, numbers)
        client_rows.report_gaps(connections, "cost", items, numbers)
        outside = client_rows.number_by_client(clients, listed, "outside")
        for table, labels in (connections, connected), (clients, listed):
            for row, client in enumerate(labels):
                if client not in outside:
                    raise InputError(f"{table.place(row)}: client {client!r} has no outside cost")

        demands = {}
        if clients is not connections and (clients.has("demand") or not connections.has("demand")):
            demands = client_rows.demand_by_client(clients, listed)
        demands = demands or client_rows.demand_by_client(connections, connected)
        # A client with an outside cost and no connections is in the game too.
        all_costs = {client: costs.get(client, {}) for client in outside}
        return from_costs(all_costs, outside, demands)


def _is_either_table(table: Table) -> bool:
    view = client_rows.with_survey_names(table)
    return view.has(*_OF_CONNECTIONS) or view.has(*_OF_CLIENTS)


def _views(sources: Sequence[Source]) -> list[Table]:
    return [client_rows.with_survey_names(source.table()) for source in sources]


def _connections_and_clients(tables: Sequence[Table]) -> tuple[Table, Table] | None:
    """Return the table of connection costs and that of outside costs, which may be the same."""
    for connections, clients in [(tables[0], tables[-1]), (tables[-1], tables[0])]:
        if connections.has(*_OF_CONNECTIONS) and clients.has(*_OF_CLIENTS):
            return connections, clients
    return None
