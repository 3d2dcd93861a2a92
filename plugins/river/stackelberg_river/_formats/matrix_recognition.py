"""Tell a matrix of values from the other tables that have columns of numbers.

Any header may be a product, and the column of clients may be missing. So a matrix is known mostly
by what it lacks: the signs of a list of links, trips or prices, or of a long table.
"""

import re

from stackelberg.plugins import Table
from stackelberg_river._formats import client_rows, headers
from stackelberg_river._formats.cell_contents import (
    begins_with_amount,
    has_currency,
    is_number,
    is_text,
)

_NODE_COLUMN = re.compile(
    r"(?:[abijod]|from|to|start|end|orig|origin|dest|destination)?_?(?:node|zone|taz)(?:_?id)?"
)
_PAIRS_OF_ENDS = ({"u", "v"}, {"i", "j"}, {"o", "d"}, {"x", "y"}, {"node1", "node2"})
_MEASURES_OF_ROADS = ("minutes", "km", "miles", "lanes", "speed", "vehicles", "trips")

_OF_OTHER_FORMATS = (
    *("item", "items", "product", "value", "budget", "cost", "outside", "price", "priced"),
    *("from", "origin", "destination", "source", "target", "entry", "exit"),
)
"""A header that misspells one of these shows that the table was meant for another format."""

_FEWEST_KNOWN_PRODUCTS = 3
"""Value, Budget and Max alone make a line of products, but Min and Max are a range."""


def is_plain_matrix(table: Table) -> bool:
    """Return whether a table begins with its clients, and has no standard name but the demand."""
    headed = [position for position, header in enumerate(table.headers) if header]
    known = [position for position in headed if table.known[position]]
    allowed = [name for name in ("client", "demand") if table.has(name)]
    if len(known) != len(allowed) or known == headed:
        return False
    if "client" in allowed:
        return table.known[headed[0]] and not client_rows.likely_roles(table)
    has_empty_corner = headed[0] > 0
    node_columns = list(filter(_NODE_COLUMN.fullmatch, table.columns))
    return has_empty_corner and len(node_columns) < 2


def is_survey_matrix(table: Table) -> bool:
    """Return whether a table is a matrix with its clients anywhere, and any further columns."""
    if len(table.columns) < 2 or foreign_column(table) is not None:
        return False
    candidates = product_columns(table)
    if any(position in headers.given_items(table) for position in candidates):
        return True
    bracketed = headers.bracketed_items(table)
    plain = [at for at in candidates if not table.known[at] or at in bracketed]
    if not plain and len(candidates) < _FEWEST_KNOWN_PRODUCTS:
        return False
    if _may_be_long(table, plain) or client_rows.likely_roles(table):
        return False
    if headers.names_clients(table):
        return True
    names = [table.columns[position] for position in candidates]
    # Numbers for headers are the first row of a table that has none.
    lacks_header = any(is_number(table.headers[position]) for position in candidates)
    return len(names) > 1 and not lacks_header and set(names[:2]) not in _PAIRS_OF_ENDS


def product_columns(table: Table) -> list[int]:
    """Return the positions of the columns that may be products, by header and first cells."""
    items = headers.given_items(table) + headers.bracketed_items(table)
    positions = []
    for position, name in enumerate(table.columns):
        if table.known[position] and name not in headers.KNOWN_PRODUCTS and position not in items:
            continue
        if headers.is_unnamed(table, position) or headers.is_no_product(name):
            continue
        if any(map(_is_answer, table.sample(position))):
            positions.append(position)
    return positions


def _is_answer(cell: str) -> bool:
    """Return whether a cell holds a number, or a price such as "$4/month" that reading refuses."""
    return is_number(cell) or (begins_with_amount(cell) and has_currency(cell))


def foreign_column(table: Table) -> int | None:
    """Return the position of a column that belongs to another kind of table, if there is one."""
    about_clients = headers.names_clients(table)
    items = headers.given_items(table) + headers.bracketed_items(table)
    for position, name in enumerate(table.columns):
        if position in items:
            is_foreign = is_text(table.sample(position))
        elif name in headers.ENDS_OR_PRODUCTS:
            is_foreign = not about_clients or table.has("budget")
        elif table.known[position]:
            is_foreign = not _suits_matrix(table, position, about_clients)
        elif about_clients:
            is_foreign = name in headers.PRICES or (table.has("value") and _is_misspelt(name))
        else:
            is_foreign = name in headers.PRICES or _is_about_roads(name) or _is_misspelt(name)
        if is_foreign:
            return position
    return None


def _suits_matrix(table: Table, position: int, about_clients: bool) -> bool:
    """Return whether a column with a standard name may stand in a matrix."""
    name = table.columns[position]
    if name in _MEASURES_OF_ROADS:
        return about_clients
    if name in (*headers.CLIENTS, *headers.IDS) or headers.is_demand(name):
        return True
    if table.given[position] or name not in headers.KNOWN_PRODUCTS:
        return False
    # As text, these are what a customer buys.
    return name not in ("bundle", "route") or not is_text(table.sample(position))


def _is_about_roads(name: str) -> bool:
    return name in _MEASURES_OF_ROADS or bool(_NODE_COLUMN.fullmatch(name))


def _is_misspelt(name: str) -> bool:
    return any(headers.is_misspelling(name, right) for right in _OF_OTHER_FORMATS)


def _may_be_long(table: Table, products: list[int]) -> bool:
    """Return whether a table may be a long one, whose item or value has an unknown name."""
    view = client_rows.with_survey_names(table)
    text = [at for at in range(len(table.columns)) if is_text(table.sample(at))]
    text = [at for at in text if at != view.position("client")]
    plans = [at for at in text if table.columns[at] in headers.ITEMS]
    if len(products) < 2 and (plans or (text and table.has("value"))):
        return True
    if any(client_rows.has_rows_in_common(view, position) for position in plans):
        return True
    clients = view.sample("client")
    return table.has("value") and headers.names_clients(table) and len(set(clients)) < len(clients)
