"""A bound for a path without capacities, when each trip's price is known to lie in a range.

The *level* of a place is the price of the road up to it, so a trip's price is a difference of two
levels. Its revenue is a sawtooth in that price. With each sawtooth replaced by its concave
envelope, the best levels are the potentials of a minimum-cost flow along the trips.

The bound is taken from the flow alone: it adds up the most that each trip's revenue can exceed its
flow times its price. That holds for any balanced flow, so it does not rest on the flow being best.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stackelberg.kernels import subroutine
from stackelberg_highway._arrays import Floats, Ints

_TRICKLE = 1e-11
"""Demands are scaled to at most 1, and a flow below this counts as none."""


class Trips(NamedTuple):
    """Customers, by their pair of places. Money is in whole units, so differences are exact."""

    entry: Ints
    exit: Ints
    between: NDArray[np.int64]
    """For two places in either order, their trip or -1. Neighbours always have one."""
    first: Ints
    """Trip `t` has the budgets `budget[first[t]:first[t + 1]]`, which rise to infinity."""
    budget: Floats
    buyers: Floats
    """For each budget, the demand of the trip that has at least as much."""


class Relaxation(NamedTuple):
    level: Floats
    flow: Floats
    corner: Floats
    height: Floats
    """Trip `t` has the corners of its envelope from `first[t] + t` to `last[t]`."""
    last: Ints
    cost: Floats
    room: Floats
    """For two places: what it costs to send more flow from one to the other, and how much fits."""
    excess: Floats
    distance: Floats
    before: Ints
    settled: NDArray[np.bool_]


def new_relaxation(trips: Trips) -> Relaxation:
    places, count = len(trips.between), len(trips.entry)
    level, excess, distance = np.zeros((3, places))
    corner, height = np.zeros((2, len(trips.budget) + count))
    cost, room = np.full((2, places, places), np.inf)
    last, before = np.zeros(count, np.int64), np.zeros(places, np.int64)
    search = excess, distance, before, np.zeros(places, bool)
    return Relaxation(level, np.zeros(count), corner, height, last, cost, room, *search)


@subroutine
def relax(trips: Trips, most: Floats, state: Relaxation) -> float:
    """Return the bound. `most[a, b]` is the most that level b can exceed level a, and is tight."""
    level, places = state.level, len(state.level)
    for place in range(places - 1, -1, -1):
        level[place], state.excess[place] = level[place] - level[0], 0.0
    for place in range(places):
        for other in range(places):
            level[place] = min(level[place], level[other] + most[other, place])
    for trip in range(len(trips.entry)):
        entry, exit = trips.entry[trip], trips.exit[trip]
        _envelop(trips, state, trip, -most[exit, entry], most[entry, exit])
        _fit_flow(trips, state, trip)
        state.excess[exit] += state.flow[trip]
        state.excess[entry] -= state.flow[trip]
        _set_costs(trips, state, trip)
    for _ in range(20 * len(state.corner)):
        if not _augment(trips, state):
            break
    bound = 0.0
    for place in range(places):
        bound += abs(state.excess[place]) * most[0, place]
    for trip in range(len(trips.entry)):
        bound += surplus(trips, state, trip)
    return bound


@subroutine
def surplus(trips: Trips, state: Relaxation, trip: int) -> float:
    """The most that the trip's revenue exceeds its flow times its price."""
    best = -np.inf
    for at in range(trips.first[trip] + trip, state.last[trip] + 1):
        best = max(best, state.height[at] - state.flow[trip] * state.corner[at])
    return best


@subroutine
def _envelop(trips: Trips, state: Relaxation, trip: int, low: float, high: float) -> None:
    corner, height, at = state.corner, state.height, trips.first[trip]
    start = last = at + trip
    while trips.budget[at] < low:
        at += 1
    corner[last], height[last] = low, low * trips.buyers[at]
    while corner[last] < high:
        price = min(high, trips.budget[at])
        revenue, at = price * trips.buyers[at], at + 1
        if price > low:
            while last > start:
                if _slope(state, last - 1) * (price - corner[last]) > revenue - height[last]:
                    break
                last -= 1
            last += 1
            corner[last], height[last] = price, revenue
    state.last[trip] = last


@subroutine
def _slope(state: Relaxation, at: int) -> float:
    rise, run = state.height[at + 1] - state.height[at], state.corner[at + 1] - state.corner[at]
    return float(rise / run)


@subroutine
def _fit_flow(trips: Trips, state: Relaxation, trip: int) -> None:
    """Move the flow to the nearest slope of the envelope at the trip's current price."""
    price = state.level[trips.exit[trip]] - state.level[trips.entry[trip]]
    for at in range(trips.first[trip] + trip, state.last[trip]):
        if state.corner[at] < price:
            state.flow[trip] = min(state.flow[trip], _slope(state, at))
        if state.corner[at + 1] > price:
            state.flow[trip] = max(state.flow[trip], _slope(state, at))
            return


@subroutine
def _set_costs(trips: Trips, state: Relaxation, trip: int) -> None:
    entry, exit, flow = trips.entry[trip], trips.exit[trip], state.flow[trip]
    at, last = trips.first[trip] + trip, state.last[trip]
    forward, backward = np.inf, np.inf
    while at < last and _slope(state, at) > flow + _TRICKLE:
        forward, at = _slope(state, at) - flow, at + 1
    state.cost[entry, exit], state.room[entry, exit] = -state.corner[at], forward
    while at < last and _slope(state, at) >= flow - _TRICKLE:
        at += 1
    if at < last:
        backward = flow - _slope(state, at)
    state.cost[exit, entry], state.room[exit, entry] = state.corner[at], backward


@subroutine
def _augment(trips: Trips, state: Relaxation) -> bool:
    """Send flow along a cheapest way from a place with too much to one with too little."""
    sink = _nearest_sink(state)
    if sink < 0:
        return False
    place, amount = sink, -state.excess[sink]
    while state.before[place] >= 0:
        place, amount = state.before[place], min(amount, state.room[state.before[place], place])
    amount = min(amount, state.excess[place])
    state.excess[place] -= amount
    state.excess[sink] += amount
    place = sink
    while state.before[place] >= 0:
        trip = trips.between[state.before[place], place]
        state.flow[trip] += amount if state.before[place] < place else -amount
        _set_costs(trips, state, trip)
        place = state.before[place]
    return True


@subroutine
def _nearest_sink(state: Relaxation) -> int:
    """Dijkstra's search from all sources. It moves the levels so that its way costs nothing."""
    level, distance, places, place = state.level, state.distance, len(state.level), -1
    for other in range(places):
        state.settled[other], state.before[other], distance[other] = False, -1, np.inf
        if state.excess[other] > _TRICKLE:
            distance[other], place = 0.0, other
    while place >= 0 and state.excess[place] >= -_TRICKLE:
        state.settled[place], base = True, distance[place] - level[place]
        following, least = -1, np.inf
        for other in range(places):
            if not state.settled[other]:
                length = base + state.cost[place, other] + level[other]
                if length < distance[other]:
                    distance[other], state.before[other] = length, place
                if distance[other] < least:
                    following, least = other, distance[other]
        place = following
    for other in range(places if place >= 0 else 0):
        level[other] += max(0.0, distance[place] - distance[other])
    return place
