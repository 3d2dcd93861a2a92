"""Find the item of a game that each row of a price list or a table of limits means."""

from stackelberg._base.errors import InputError, unknown
from stackelberg._model.game import Game
from stackelberg._model.gates import is_gate, node_behind
from stackelberg._model.network import Network
from stackelberg._sources.source import Source
from stackelberg._sources.tables.grid import label_of
from stackelberg._sources.tables.table import Table


def lists_items_with(source: Source, column: str) -> bool:
    """Return whether the source is a table with this column, and with an item in each row.

    A row names an item by its id, or a link by its ends. An unreadable file is no such table.
    """
    try:
        table = source.table()
    except InputError:
        return False
    names_items = table.has("item") or table.has("id") or table.has("from", "to")
    return names_items and table.has(column)


def items_of_rows(table: Table, game: Game) -> list[str]:
    """Return each row's item. Raise `InputError` if one is unknown or appears twice."""
    column = "item" if table.has("item") else "id"
    if table.has(column):
        labels = table.labels(column)
    else:
        column = ""  # An error is then about the whole row.
        links = _links_by_ends(game)
        ends = zip(table.labels("from"), table.labels("to"), strict=True)
        labels = [links.get(pair, "-".join(pair)) for pair in ends]

    # An item from JSON or from Python may be spelt in a way that a cell does not keep.
    by_spelling = {label_of(item): item for item in game.items}
    by_spelling |= {item: item for item in game.items}
    rows: dict[str, int] = {}
    for row, label in enumerate(labels):
        item = by_spelling.get(label)
        if item is None:
            # `write_tables` puts an apostrophe before a label that looks like a formula.
            item = by_spelling.get(label_of(label.removeprefix("'")))
        if item is None:
            with table.at(row, column):
                raise unknown("item", label, game.items)
        if rows.setdefault(item, row) != row:
            raise InputError(f"{table.place(rows[item], row)}: item {item!r} appears twice")
    return list(rows)


def _links_by_ends(game: Game) -> dict[tuple[str, str], str]:
    """Return the id of the first priced link between two nodes, by their exact or cell's text.

    A two-way link is also found by its ends in reverse, unless another link is given in that order.
    """
    held = (getattr(follower, "network", None) for follower in game.followers)
    distinct = {id(network): network for network in held if isinstance(network, Network)}
    networks = dict.fromkeys(network._unscaled().original for network in distinct.values())
    forwards: dict[tuple[str, str], str] = {}
    backwards: dict[tuple[str, str], str] = {}
    for network in networks:
        for link in network.links:
            if link.priced:
                tail = str(node_behind(link.tail))
                head = str(node_behind(link.head))
                forwards.setdefault((tail, head), str(link.id))
                if not network.directed or is_gate(link.tail):
                    backwards.setdefault((head, tail), str(link.id))
    ids = backwards | forwards
    as_in_cells = {(label_of(tail), label_of(head)): item for (tail, head), item in ids.items()}
    return as_in_cells | ids
