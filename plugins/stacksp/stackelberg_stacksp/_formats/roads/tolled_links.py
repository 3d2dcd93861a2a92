"""Read a table that lists the tolled links of a network, by their ends or by their ids."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from stackelberg import InputError
from stackelberg.plugins import Table
from stackelberg_stacksp._formats.roads.names import holds_todays_tolls
from stackelberg_stacksp._formats.roads.road_map import Places, plain_number


class LinkEnds(NamedTuple):
    """A link of the network, as a table of tolled links may refer to it.

    Its `key` tells it from parallel links, as in networkx.
    """

    tail: str
    head: str
    id: str = ""
    two_way: bool = False
    key: str = ""


def tolled_ids(table: Table, links: Sequence[LinkEnds]) -> dict[int, str]:
    """Return the id of each tolled link, by the link's position in the network.

    Args:
        table: A table `[id],from,to,[priced]`, or one with only the `id` of links that have ids. A
            row with only ends tolls all parallel links between them, as ID, ID#2, ID#3 and so on.
        links: The links of the network.

    Raises:
        InputError: The table has no rows, or a link is unknown or appears twice.
    """
    table.require_rows()
    table.account.holds = "tolled links"
    given_ids = table.cells("id")
    match = _by_ends if table.has("from", "to") else _by_id
    matches = match(table, links)
    priced = _priced_rows(table, lists_all=sum(map(len, matches)) == len(links))

    ids = {}
    first_row_of: dict[str | int, int] = {}
    for row, positions in enumerate(matches):
        link = links[positions[0]]
        name = given_ids[row] or f"{link.tail}-{link.head}"
        if len(positions) == 1:
            name = given_ids[row] or link.id or name
        keys: list[str | int] = [name, *positions]
        for key in keys:  # Neither a name nor a link may be repeated.
            first_row = first_row_of.setdefault(key, row)
            if first_row != row:
                cause = f"link {name!r} appears twice"
                if link.two_way:
                    cause += "; it is two-way, so one row stands for both ways"
                raise InputError(f"{table.place(first_row, row)}: {cause}")
        if priced[row]:
            for copy, position in enumerate(positions, start=1):
                ids[position] = name if copy == 1 else f"{name}#{copy}"
                if links[position].id and not given_ids[row]:
                    ids[position] = links[position].id
    return ids


def _by_ends(table: Table, links: Sequence[LinkEnds]) -> list[list[int]]:
    """Return the positions of the links that each row means. Its id may single one out."""
    positions_between = defaultdict(list)
    for position, link in enumerate(links):
        positions_between[link.tail, link.head].append(position)
    as_listed = set(positions_between)
    for position, link in enumerate(links):
        if link.two_way and (link.head, link.tail) not in as_listed:
            positions_between[link.head, link.tail].append(position)
    nodes = Places.of_nodes(node for ends in as_listed for node in ends)
    ids = table.cells("id")
    keys = table.cells("key") if any(link.key for link in links) else [""] * len(table)
    matches = []
    for row, ends in enumerate(zip(table.labels("from"), table.labels("to"), strict=True)):
        tail, head = (nodes.label_for(end) or end for end in ends)
        if (tail, head) not in positions_between:
            raise InputError(f"{table.place(row)}: the network has no link from {tail} to {head}")
        positions = positions_between[tail, head]
        if keys[row]:
            positions = [at for at in positions if links[at].key in ("", plain_number(keys[row]))]
            if not positions:
                raise InputError(f"{table.place(row)}: no such link has the key {keys[row]}")
        same_id = [position for position in positions if links[position].id == ids[row]]
        matches.append(same_id if ids[row] and same_id else positions)
    return matches


def _by_id(table: Table, links: Sequence[LinkEnds]) -> list[list[int]]:
    positions_of = defaultdict(list)
    for position, link in enumerate(links):
        positions_of[link.id].append(position)
    by_number = {plain_number(name): positions for name, positions in positions_of.items()}
    matches = []
    for row, name in enumerate(table.labels("id")):
        positions = positions_of.get(name) or by_number.get(plain_number(name))
        if not positions:
            raise InputError(f"{table.place(row)}: the network has no link with the id {name!r}")
        matches.append(positions)
    return matches


def _priced_rows(table: Table, lists_all: bool) -> list[bool]:
    """Return whether each row's link is to be priced.

    A column `toll` of numbers holds today's tolls. A link is ours even if it is free today, unless
    the table lists every link of the network, so that only those numbers tell ours from the rest.
    """
    position = table.position("priced")
    if position is None:
        return [True] * len(table)
    if not holds_todays_tolls(table):
        return table.truths("priced")
    if lists_all and table.sample(position):
        priced = [toll > 0 for toll in table.numbers("priced", default=0.0)]
        table.account.note("it lists every link, so only those with a toll above zero are priced")
        return priced
    table.pass_over(position)
    header = table.headers[position]
    table.account.warn(
        f"the column {header!r} is taken to hold today's tolls, so every listed link is priced; if "
        f"it says which are, pass `columns={ {header: 'priced'}!r}`"
    )
    return [True] * len(table)
