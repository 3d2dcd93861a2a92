"""Read the game on a table of segments, whose two directions share their seats or have their own.

If the user does not say which, the table of segments tells. Where every segment is listed both
ways, each direction is an item. Where none is, each segment is one. In between, the user is asked
as soon as a customer's route depends on it.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from stackelberg import Game, InputError, Link, Network, Rules
from stackelberg.plugins import Table, counted
from stackelberg_highway._formats import columns
from stackelberg_highway._formats.customers import item_lists, prefer_spellings, terms_of
from stackelberg_highway._formats.road_links import check_not_roads
from stackelberg_highway._model.customer import Customer
from stackelberg_highway._model.requests import Request, customer_of, from_customers
from stackelberg_highway._model.roads import (
    NoRouteError,
    Roads,
    Route,
    SeveralRoutesError,
    roads_of,
    way_round,
)
from stackelberg_highway._model.tracks import Tracks, reverses_among

_PER_DIRECTION = "`options={'per_direction': True}`"
_NOT_PER_DIRECTION = "`options={'per_direction': False}`"


class _Journeys(NamedTuple):
    """The columns that say where customers travel. Any cell may be empty."""

    entries: list[str]
    exits: list[str]
    directions: list[str]


def game_on_line(customers: Table, segments: Table, per_direction: bool | None) -> Game:
    """Return the game of some customers on a network of segments.

    Args:
        customers: The table of customers.
        segments: The table of segments.
        per_direction: Whether each direction has its own seats and price. None leaves it to the
            tables.
    """
    segments.require_rows()
    customers.require_rows()
    check_not_roads(segments, customers, said_to_be_line=per_direction is not None)
    rows = zip(segments.labels("from"), segments.labels("to"), segments.cells("id"), strict=True)
    links = [Link(tail, head, priced=True, id=name or None) for tail, head, name in rows]
    limits = columns.read_capacities(segments, customers)
    journeys = _Journeys(*map(customers.cells, ("entry", "exit", "direction")))
    reverses = reverses_among(links)

    if per_direction is None and 2 * len(reverses) == len(links):
        prefer_spellings(customers, Tracks(links).names)
        per_direction = _are_directions(segments, customers, journeys)
    if per_direction:
        _check_ids(segments, links, reverses)
        tracks = Tracks(links)
        capacities = tracks.capacities(limits)
        _tell_of_tracks(customers, segments, journeys, tracks)
        routes = item_lists(customers, tracks.names)
        followers = _followers(customers, journeys, routes, links, tracks.customer_of, bool(limits))
        return Game(followers, tracks.order, Rules(capacities=capacities))

    _check_ids(segments, links, {})
    network = Network(links, directed=False)
    capacities = {network.items[row]: limit for row, limit in limits.items()}
    routes = item_lists(customers, network.items)
    try:
        followers = _followers(
            customers, journeys, routes, links, partial(customer_of, network), bool(limits)
        )
    except SeveralRoutesError as error:
        if per_direction is False or not reverses:
            raise
        place = segments.place(*next(iter(reverses.items())))
        raise InputError(
            f"{error}. Or, if {place} are the two directions of one segment, pass "
            f"{_PER_DIRECTION}; a segment that is listed once then has its capacity each way"
        ) from None
    may_share = per_direction is None and bool(limits) and 2 * len(reverses) < len(links)
    if may_share and _travel_both_ways(roads_of(network), journeys, routes):
        segments.account.warn(
            "customers travel both ways, and the two directions share each segment's capacity "
            f"and price; if each has its own, pass {_PER_DIRECTION}"
        )
    return from_customers(network, followers, capacities)


def _are_directions(segments: Table, customers: Table, journeys: _Journeys) -> bool:
    """Return whether segments that are all listed both ways are the directions of a line.

    Otherwise the customers choose among them: by their items, or on a ring of two stations by a
    direction. The account says which it is.
    """
    told = "every segment is listed both ways, so each direction has its own seats and price"
    lists_items = bool(customers.sample("items"))
    if len(segments) > 2:
        if lists_items and not _has_row_without_items(customers):
            return False
        segments.account.note(told)
        return True

    ways_round = customers.has("direction") and all(map(way_round, set(journeys.directions)))
    if not lists_items and not ways_round:
        segments.account.warn(f"{told}; for a ring of two stations, pass {_NOT_PER_DIRECTION}")
        return True
    if _has_row_without_items(customers):
        segments.account.warn(
            "the two segments are read as a ring, on which a customer may take either; if they "
            f"are the two directions of a line, pass {_PER_DIRECTION}"
        )
    return False


def _has_row_without_items(customers: Table) -> bool:
    return not all(customers.cells("items"))


def _check_ids(segments: Table, links: Sequence[Link], reverses: dict[int, int]) -> None:
    """Raise `InputError` if two rows share an id, unless they are the directions of one segment."""
    first_rows: dict[str, int] = {}
    for row, link in enumerate(links):
        if link.id is not None:
            first = first_rows.setdefault(link.id, row)
            if row not in (first, reverses.get(first)):
                message = f"{segments.place(first, row)}: id {link.id!r} appears twice"
                if (link.head, link.tail) == (links[first].tail, links[first].head):
                    message += f"; if these are a segment's two directions, pass {_PER_DIRECTION}"
                raise InputError(message)


def _tell_of_tracks(customers: Table, segments: Table, journeys: _Journeys, tracks: Tracks) -> None:
    """Enter in the accounts what reading per direction takes for granted."""
    if listed_once := len(tracks.order) - len(segments):
        segments.account.note(
            "each direction is an item, and has any capacity in full on the "
            f"{counted(listed_once, 'segment')} listed once"
        )
    if any(journeys.directions) and not tracks.is_ring:
        customers.account.warn("the line is no ring, so the column of directions is not used")
    if not all(journeys.entries):
        customers.account.note(
            "with no entry and exit, the names or else the order of the items give the direction"
        )


def _followers(
    customers: Table,
    journeys: _Journeys,
    routes: Sequence[tuple[str, ...]],
    links: Sequence[Link],
    follower_of: Callable[[Request], Customer],
    whole_units: bool,
) -> list[Customer]:
    """Return the follower of each row, but for the empty diagonal of a table of demand."""
    entries, exits, directions = journeys
    followers = []
    for row, (name, budget, demand) in enumerate(terms_of(customers, whole_units=whole_units)):
        if not demand and entries[row] and entries[row] == exits[row]:
            customers.account.note("rows with no demand from a station to itself are left out")
            continue
        request = Request(
            entries[row] or None,
            exits[row] or None,
            budget=budget,
            demand=demand,
            direction=directions[row],
            items=routes[row],
            id=name,
        )
        try:  # Unlike `located`, this costs nothing in a row without a fault.
            if not (request.items or (request.entry and request.exit)):
                raise InputError("it needs an entry and an exit, or items")
            followers.append(follower_of(request))
        except InputError as error:
            cause = str(error)
            if isinstance(error, NoRouteError):
                cause = _twins_on_the_way(request, links, customers.twins("entry")) or cause
            elif cause.startswith("unknown segment") and request.entry and request.exit:
                cause += _remedy_for_items(customers)
            raise type(error)(f"{customers.place(row)}: {cause}") from None
    return followers


def _remedy_for_items(customers: Table) -> str:
    """Say how to leave out a column such as `route`, which may name a service and no segments."""
    position = customers.position("items")
    if position is None or customers.given[position] or customers.columns[position] == "items":
        return ""
    reason = "is read as a list of segments. To go by entry and exit alone, leave it out"
    return "; " + str(customers.doubt(position, reason, "ignore")).removeprefix(
        f"{customers.name}: "
    )


def _twins_on_the_way(request: Request, links: Sequence[Link], twins: Mapping[str, str]) -> str:
    """Say which two spellings of a station leave a request with no route, if that is the cause."""
    import networkx as nx  # Late, to save start-up time.

    merged: nx.Graph[Any] = nx.Graph([(link.tail, link.head) for link in links])
    merged.add_nodes_from([request.entry, request.exit])
    merged.add_edges_from(twins.items())
    if nx.has_path(merged, request.entry, request.exit):
        for one, other in pairwise(nx.shortest_path(merged, request.entry, request.exit)):
            if twins.get(one) == other or twins.get(other) == one:
                return (
                    f"no route joins entry {request.entry!r} to exit {request.exit!r}, as {one!r} "
                    f"and {other!r} count as two stations; if they are one, pass `labels='merge'`"
                )
    return ""


def _travel_both_ways(roads: Roads, journeys: _Journeys, routes: Sequence[Route]) -> bool:
    """Return whether customers may travel along some segment in both directions.

    A customer with no entry does not count.
    """
    distinct = [
        (entry, exit, direction, items)
        for entry, exit, direction, items in dict.fromkeys(zip(*journeys, routes, strict=True))
        if entry != exit  # Both are empty for a customer with only items.
    ]
    # If all travel one way, the walk below would have to cover every route. These cases spare it.
    if roads.shape == "path":
        stops = roads.stops
        if len({stops[entry] < stops[exit] for entry, exit, _, _ in distinct}) < 2:
            return False
    elif roads.shape == "cycle":
        ways_round = set(map(way_round, set(journeys.directions)))
        if ways_round in ({"clockwise"}, {"counterclockwise"}):
            return False

    backwards_on: dict[str, bool] = {}
    for entry, exit, direction, items in distinct:
        ways = [roads.as_path(items)] if items else roads.between(entry, exit, direction)
        for way in ways:
            for segment, backwards in roads.steps(way, entry):
                if backwards_on.setdefault(segment, backwards) != backwards:
                    return True
    return False
