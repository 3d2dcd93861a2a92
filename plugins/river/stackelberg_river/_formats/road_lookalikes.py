"""Ask about a matrix whose content shows that it may be a part of a road network, and no market."""

from collections.abc import Mapping, Sequence

from stackelberg.plugins import Table

_FEWEST_LINKS = 3
"""Fewer rows than this look like links too easily."""


def may_hold_trips(table: Table) -> bool:
    """Return whether the labels below an empty corner are mostly among the headers too."""
    if table.headers[0]:
        return False
    labels = table.sample(0)
    return len(labels) > 1 and 2 * len(set(labels).intersection(table.headers)) > len(labels)


def check_not_trips(
    table: Table, corner: int, clients: Sequence[str], columns: Mapping[int, Sequence[float]]
) -> None:
    """Raise `InputError` if rows and columns have the same labels, as origins and destinations do.

    Args:
        table: The matrix.
        corner: The position of the rows' labels, whose header is no standard name of the client.
        clients: Those labels.
        columns: The numbers of the other columns, by position.
    """
    row_of = {client.casefold(): row for row, client in enumerate(clients)}
    position_of = {table.headers[position].casefold(): position for position in columns}
    shared = row_of.keys() & position_of.keys()
    if len(shared) < 2:
        return
    if all(label.isdigit() for label in shared):
        # Clients and items may both be numbered. pandas numbers them from 0, and the only sign of
        # trips is then that none stays within its zone.
        diagonal = (columns[position_of[label]][row_of[label]] for label in shared)
        has_empty_diagonal = not any(number > 0 for number in diagonal)
        if row_of.keys() != position_of.keys() or ("0" in shared and not has_empty_diagonal):
            return
    elif 2 * len(shared) <= min(len(row_of), len(position_of)):
        return
    raise table.doubt(
        corner,
        "has the same labels as the header, so this looks like trips from origins to "
        "destinations, which need a table of links from,to,cost,priced beside them. "
        "It is a market only if these are clients",
        "client",
    )


def check_not_links(table: Table, columns: Mapping[int, Sequence[float]]) -> None:
    """Raise `InputError` if the first two columns look like the numbered ends of links or trips.

    Such ends differ in every row, no pair of them repeats, and together they leave no number out.
    """
    if len(columns) < 3 or len(table) < _FEWEST_LINKS or any(table.given[at] for at in columns):
        return
    first, second, *_ = columns
    pairs = set(zip(columns[first], columns[second], strict=True))
    nodes = {*columns[first], *columns[second]}
    if len(pairs) < len(table) or any(start == end for start, end in pairs):
        return
    if all(node.is_integer() for node in nodes) and max(nodes) - min(nodes) + 1 == len(nodes):
        reason = f"and {table.headers[second]!r} look like the ends of links, and not like products"
        raise table.doubt(first, reason, "item")
