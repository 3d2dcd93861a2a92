"""Read a network from a table of links, for any format whose games are played on one."""

import math
from collections.abc import Sequence

from stackelberg._base.errors import InputError, shown
from stackelberg._model.network import Link, Network
from stackelberg._sources.tables.column_names import FACT_OF_NAME
from stackelberg._sources.tables.table import Table

_WORDS_FOR_COSTS = {
    "cost",
    "time",
    "minutes",
    "fftt",
    "length",
    "distance",
    "km",
    "miles",
    "weight",
}


def is_links(table: Table) -> bool:
    """Return whether a table lists links.

    Args:
        table: Any table. It lists links if it has the columns `from,to,cost,priced`, under these
            or their other names.
    """
    return table.has("from", "to", "cost", "priced")


def read_links(
    table: Table,
    *,
    directed: bool,
    costs: Sequence[float] | None = None,
    priced: Sequence[bool] | None = None,
) -> Network:
    r"""Return the network that a table of links describes.

    Args:
        table: A table with the columns `[id],from,to,cost,priced`. A priced link may leave its
            cost empty, for zero.
        directed: Whether each link runs only one way.
        costs: Each row's cost, if the format has worked it out from other columns.
        priced: Whether each row is priced, if the format knows that from elsewhere.

    Raises:
        InputError: The table has no rows, a cell is not valid, two priced links share an id, or
            all costs are zero while another column could hold them.

    Examples:
        >>> table = Table("id,from,to,cost,priced\nbridge,a,b,,yes\n,a,b,9,no\n")
        >>> read_links(table, directed=True).items
        ('bridge',)
    """
    table.require_rows()
    if priced is None:
        priced = table.truths("priced")
    ids = [name or None for name in table.cells("id")]
    row_of_id: dict[str, int] = {}
    for row, (is_priced, name) in enumerate(zip(priced, ids, strict=True)):
        if is_priced and name and row_of_id.setdefault(name, row) != row:
            raise InputError(f"{table.place(row_of_id[name], row)}: id {name!r} appears twice")
    tails = table.labels("from")
    heads = table.labels("to")
    if costs is None:
        costs = _costs(table, priced)
    if not any(costs):
        _question_zero_costs(table)
    network = Network(map(Link, tails, heads, costs, priced, ids), directed=directed)
    table._link_ids[:] = [link.id if link.priced else None for link in network.links]
    return network


def _costs(table: Table, priced: Sequence[bool]) -> list[float]:
    costs = table.numbers("cost", default=math.nan)
    for row, cost in enumerate(costs):
        if math.isnan(cost):
            if not priced[row]:
                with table.at(row, "cost"):
                    raise InputError("a link that is not priced needs a cost")
            costs[row] = 0.0
    return costs


def _question_zero_costs(table: Table) -> None:
    """Ask whether another column holds the costs, or else warn that no link costs anything."""
    position = table.position("cost")
    if position is not None and table.given[position]:
        return
    for other in table.unused():
        name = table.columns[other]
        is_cost_like = name not in FACT_OF_NAME and _WORDS_FOR_COSTS.intersection(name.split("_"))
        if position is not None and is_cost_like and table.holds_numbers(other):
            reason = f"may hold the costs, as {shown(table.headers[position])} is zero throughout"
            raise table.doubt(other, reason, "cost", "ignore")
    table.account.warn("every link has a cost of zero")
