"""Tell segments, which are all priced, from a toll network's links, of which only some are.

Both have the columns `from,to`, and trips look just like customers. Beside a table with a column
`customer`, the second table is ours unless it plainly lists road links. Without that column, it is
ours only if nothing in it could say which links are priced.
"""

from stackelberg.plugins import Table, is_links
from stackelberg_highway._formats import columns

_ROAD_COLUMNS = {"lanes", "free_speed", "free_flow_time", "from_node_id", "a_node", "oneway"}
_YES = {"yes", "y", "true", "1", "x"}
_NO = {"no", "n", "false", "0"}


def is_roads(table: Table, customers: Table) -> bool:
    """Return whether the table beside the customers is better left to the formats for roads."""
    if is_links(table):
        return True
    if _counts_seats(table):
        return False
    priced = _priced_column(table)
    has_road_signs = priced is not None or not _ROAD_COLUMNS.isdisjoint(table.columns)
    if not table.has("from", "to"):
        return has_road_signs and not table.has("item")

    if columns.is_named(customers):
        suspects = [] if priced is None else [priced]
    elif has_road_signs:
        return True
    else:
        suspects = [position for position in table.unused() if not table.known[position]]
    has_yes_or_no = any(_answers(table, position) for position in suspects)
    return has_yes_or_no and _cost_column(table) is not None


def check_not_roads(segments: Table, customers: Table, *, said_to_be_line: bool) -> None:
    """Ask, or warn, if the segments may be road links that lack `priced` or `cost`.

    Args:
        segments: The table that is taken for segments.
        customers: The table of customers.
        said_to_be_line: Whether the user has set an option that only a line has.
    """
    priced = _priced_column(segments)
    if priced is not None and not segments.given[priced] and _answers(segments, priced) & _NO:
        reason = (
            "may say which links of a toll network are priced, but those need a column 'cost' too. "
            "To price every segment, leave it out"
        )
        raise segments.doubt(priced, reason, "ignore")

    cost = _cost_column(segments)
    if cost is None or said_to_be_line or _counts_seats(segments):
        return
    if not columns.is_named(customers) and not columns.speaks_of_trains(customers):
        reason = (
            "may be the cost of a toll network's links, but those need a column 'priced' too. "
            "To price every segment, leave it out"
        )
        raise segments.doubt(cost, reason, "ignore")
    segments.pass_over(cost)
    segments.account.warn(
        f"every segment is priced, and the column {segments.headers[cost]!r} is not used; "
        "if these are the links of a toll network, they need the columns 'cost' and 'priced'"
    )


def _cost_column(table: Table) -> int | None:
    """Return the position of a column that may be the cost of road links, or None."""
    misspelt = table.lookalike("cost")
    for position, name in enumerate(table.columns):
        if position == table.position("unit_cost"):  # That is the leader's cost.
            continue
        is_named_so = name == "weight" or not set(columns.COST_WORDS).isdisjoint(name.split("_"))
        if (is_named_so or position == misspelt) and table.holds_numbers(position):
            return position
    return None


def _priced_column(table: Table) -> int | None:
    """Return the position of a column that may say which road links are priced, or None."""
    for position, name in enumerate(table.columns):
        if "toll" in name or "priced" in name or name == "ours":
            return position
    return table.lookalike("priced")


def _answers(table: Table, position: int) -> set[str]:
    """Return the words of a column that holds only such as yes and no, or else nothing."""
    words = {cell.lower() for cell in table.sample(position)}
    return words if words <= _YES | _NO else set()


def _counts_seats(table: Table) -> bool:
    """Return whether a table calls its capacities seats, as no table of roads does."""
    return any("seats" in name.split("_") for name in table.columns)
