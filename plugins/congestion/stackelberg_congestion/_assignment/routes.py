"""The stored routes of every trip, with the travellers on each.

A trip's routes are a linked list, of any length. New routes go to the end of the arrays, and a
dropped one leaves a hole until the store is packed. A route with no arcs is staying home.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stackelberg.arrays import Floats, Ints
from stackelberg.kernels import copy_into, kernel, subroutine

NO_ROUTE = -1

HOME = 0
"""The fingerprint of the route with no arcs."""

WRITTEN = 0
"""The place in `Routes.counts` of the number of routes, dropped ones included."""

ALIVE = 1
"""The place in `Routes.counts` of the number of routes that have not been dropped."""

_USUAL_ARCS = 20
"""The first guess of the arcs in a route. Too low a guess costs only some more packing."""

_GROWTH = 1.5
"""A packed store has room for this many times what it holds."""


class Routes(NamedTuple):
    """A store of routes.

    Attributes:
        first: The first route of each trip, or `NO_ROUTE`.
        following: By route, the same trip's next one, or `NO_ROUTE`.
        load: The travellers on each route.
        fingerprint: The fingerprint of each route.
        start: Where each route begins in `arcs`. It ends where the next in the arrays begins.
        arcs: The arcs of the routes, each from its destination back to its origin.
        counts: See `WRITTEN` and `ALIVE`.
    """

    first: NDArray[np.int32]
    following: NDArray[np.int32]
    load: Floats
    fingerprint: Ints
    start: Ints
    arcs: NDArray[np.unsignedinteger]
    counts: Ints


def new_routes(trips: int, network_arcs: int, longest: int) -> Routes:
    """Return an empty store for a network of so many arcs, whose routes have at most `longest`."""
    # The arcs take most of the solver's memory, and two bytes are enough for most networks.
    arc_type = np.uint16 if network_arcs <= 2**16 else np.uint32
    routes = int(_GROWTH * trips) + 1
    return _with_room(trips, routes, np.empty(_USUAL_ARCS * routes + longest, arc_type))


def _with_room(trips: int, routes: int, arcs: NDArray[np.unsignedinteger]) -> Routes:
    return Routes(
        first=np.full(trips, NO_ROUTE, np.int32),
        following=np.empty(routes, np.int32),
        load=np.empty(routes),
        fingerprint=np.empty(routes, np.int64),
        start=np.zeros(routes + 1, np.int64),
        arcs=arcs,
        counts=np.zeros(2, np.int64),
    )


def packed(routes: Routes, longest: int) -> Routes:
    """Return a copy in the order of the trips, with no holes and with room to grow.

    Args:
        routes: The store.
        longest: The most arcs that a route can have.
    """
    trips = len(routes.first)
    room = int(_GROWTH * max(routes.counts[ALIVE], trips)) + 1
    arcs = np.empty(int(_GROWTH * (_arcs_alive(routes) + longest)), routes.arcs.dtype)
    copy = _with_room(trips, room, arcs)
    _copy_alive(routes, copy)
    return copy


@subroutine
def places_of(routes: Routes, route: int) -> range:
    """Return the places of a route's arcs in `Routes.arcs`."""
    return range(routes.start[route], routes.start[route + 1])


@subroutine
def has_room(routes: Routes, arcs: int) -> bool:
    """Say whether one more route of so many arcs fits."""
    route = routes.counts[WRITTEN]
    return bool(route < len(routes.load) and routes.start[route] + arcs <= len(routes.arcs))


@subroutine
def first_free(routes: Routes) -> int:
    """Return the place in `Routes.arcs` at which the next route begins."""
    place: int = routes.start[routes.counts[WRITTEN]]
    return place


@subroutine
def add_route(routes: Routes, trip: int, size: int, fingerprint: int, load: float) -> None:
    """Give a trip the route whose `size` arcs have been written from `first_free` on."""
    route = routes.counts[WRITTEN]
    routes.start[route + 1] = routes.start[route] + size
    routes.fingerprint[route] = fingerprint
    routes.load[route] = load
    routes.following[route] = routes.first[trip]
    routes.first[trip] = route
    routes.counts[WRITTEN] += 1
    routes.counts[ALIVE] += 1


@subroutine
def drop_route(routes: Routes, trip: int, previous: int, route: int) -> None:
    """Take a route from a trip's list, in which it comes after `previous`."""
    if previous == NO_ROUTE:
        routes.first[trip] = routes.following[route]
    else:
        routes.following[previous] = routes.following[route]
    routes.counts[ALIVE] -= 1


@kernel
def add_flows(routes: Routes, factors: Floats, flows: Floats) -> None:
    """Add each route's load, times its trip's factor, to the flows of its arcs."""
    for trip in range(len(routes.first)):
        route = routes.first[trip]
        while route != NO_ROUTE:
            load = factors[trip] * routes.load[route]
            if load != 0.0:
                for place in places_of(routes, route):
                    flows[routes.arcs[place]] += load
            route = routes.following[route]


@kernel
def add_sums(routes: Routes, by_arc: Floats, at_home: float, sums: Floats) -> None:
    """Add to each trip's sum what its travellers meet: values by arc, or the value of home."""
    for trip in range(len(routes.first)):
        route = routes.first[trip]
        while route != NO_ROUTE:
            total = at_home if routes.fingerprint[route] == HOME else 0.0
            for place in places_of(routes, route):
                total += by_arc[routes.arcs[place]]
            sums[trip] += routes.load[route] * total
            route = routes.following[route]


@kernel
def _arcs_alive(routes: Routes) -> int:
    total = 0
    for route in routes.first:
        while route != NO_ROUTE:
            total += routes.start[route + 1] - routes.start[route]
            route = routes.following[route]
    return total


@kernel
def _copy_alive(routes: Routes, copy: Routes) -> None:
    for trip in range(len(routes.first)):
        route = routes.first[trip]
        while route != NO_ROUTE:
            arcs = routes.arcs[routes.start[route] : routes.start[route + 1]]
            copy_into(arcs, copy.arcs[first_free(copy) :])
            add_route(copy, trip, len(arcs), routes.fingerprint[route], routes.load[route])
            route = routes.following[route]
