"""Hold the prices and winners of an annealing round, and change them in ways that can be undone.

A *want* is one route of one customer. The subroutines keep each want's price and each segment's
load up to date, so that a change costs time only for the routes or the segments that it touches.
"""

from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats, Ints
from stackelberg.kernels import subroutine
from stackelberg.tolerances import NOISE
from stackelberg_highway._model.arrays import Arrays

AFFORDABLE = 1 + 10 * NOISE
"""A route is affordable up to this many times the budget, since its total drifts by rounding."""

_UNCHANGED = -1.0


class Crossings(NamedTuple):
    """The routes by segment: `s` is crossed by the wants `want[first[s]:first[s + 1]]`."""

    first: Ints
    want: Ints


class State(NamedTuple):
    """All that the annealing kernel changes. A single number is an array of one entry."""

    prices: Floats
    load: Floats
    """For each segment, its price and the units that cross it."""
    totals: Floats
    units: Floats
    """For each want, the price of its route and the units that are served."""

    changed: Ints
    changed_count: Ints
    """The first `changed_count` entries of `changed` are the wants that this move has changed."""
    units_before: Floats
    """For each want, its units before this move, or `_UNCHANGED`."""
    pushed: Ints
    pushed_count: Ints
    price_before: Floats
    """The same three for the segments whose prices this move has changed under relations."""
    candidates: Ints
    """Working space for a list of wants."""

    best_prices: Floats
    best_units: Floats
    best_revenue: Floats


def crossings_of(arrays: Arrays) -> Crossings:
    """Return the transpose of the routes."""
    counts = np.bincount(arrays.segment, minlength=len(arrays.capacity))
    by_segment = np.argsort(arrays.segment, kind="stable")
    return Crossings(np.append(0, np.cumsum(counts)), arrays.want[by_segment])


def new_state(arrays: Arrays, prices: Floats, units: Floats) -> State:
    """Return the state of finite prices, and of units with which they keep the rules."""
    wants = len(units)
    return State(
        prices=prices.copy(),
        load=arrays.loads(units),
        totals=arrays.route_totals(prices),
        units=units.copy(),
        changed=np.zeros(wants, np.int64),
        changed_count=np.zeros(1, np.int64),
        units_before=np.full(wants, _UNCHANGED),
        pushed=np.zeros(len(prices), np.int64),
        pushed_count=np.zeros(1, np.int64),
        price_before=np.full(len(prices), _UNCHANGED),
        candidates=np.empty(wants, np.int64),
        best_prices=prices.copy(),
        best_units=units.copy(),
        best_revenue=np.zeros(1),
    )


@subroutine
def current_revenue(state: State) -> float:
    revenue = 0.0
    for segment in range(len(state.load)):
        revenue += state.prices[segment] * state.load[segment]
    return revenue


@subroutine
def can_pay(arrays: Arrays, state: State, want: int) -> bool:
    affordable: bool = state.totals[want] <= arrays.budget[want] * AFFORDABLE
    return affordable


@subroutine
def unmet_demand(arrays: Arrays, state: State, want: int) -> float:
    unmet: float = arrays.demand[want] - state.units[want]
    return unmet


@subroutine
def room_for(arrays: Arrays, state: State, want: int) -> float:
    """Return how many more units of a want can be served: none if its other direction is."""
    other_way = arrays.other_way[want]
    if other_way != want and state.units[other_way] > 0:
        return 0.0
    room = unmet_demand(arrays, state, want)
    for entry in range(arrays.start[want], arrays.start[want + 1]):
        segment = arrays.segment[entry]
        room = min(room, arrays.capacity[segment] - state.load[segment])
        if room <= 0:
            return 0.0
    return room


@subroutine
def change_price(crossings: Crossings, state: State, segment: int, change: float) -> None:
    """Add `change` to the price of a segment. A negative `segment` stands for none."""
    if segment >= 0 and change != 0:
        state.prices[segment] += change
        for want in crossings.want[crossings.first[segment] : crossings.first[segment + 1]]:
            state.totals[want] += change


@subroutine
def set_price(crossings: Crossings, state: State, segment: int, price: float) -> None:
    """Set the price of a segment, and remember the old one until `end_pushes`."""
    if state.price_before[segment] == _UNCHANGED:
        state.price_before[segment] = state.prices[segment]
        state.pushed[state.pushed_count[0]] = segment
        state.pushed_count[0] += 1
    change_price(crossings, state, segment, price - state.prices[segment])
    state.prices[segment] = price  # Exactly, so that the relations do not drift.


@subroutine
def end_pushes(crossings: Crossings, state: State, keep: bool) -> None:
    """Keep or undo every `set_price` since the last call."""
    for index in range(state.pushed_count[0]):
        segment = state.pushed[index]
        if not keep:
            set_price(crossings, state, segment, state.price_before[segment])
        state.price_before[segment] = _UNCHANGED
    state.pushed_count[0] = 0


@subroutine
def serve(arrays: Arrays, state: State, want: int, units: float) -> None:
    """Set the units of a want, and remember the old number until `end_move`."""
    before = state.units[want]
    if state.units_before[want] == _UNCHANGED:
        state.units_before[want] = before
        state.changed[state.changed_count[0]] = want
        state.changed_count[0] += 1
    for entry in range(arrays.start[want], arrays.start[want + 1]):
        state.load[arrays.segment[entry]] += units - before
    state.units[want] = units


@subroutine
def end_move(arrays: Arrays, state: State, keep: bool) -> None:
    """Keep or undo every change of units since the last call."""
    for index in range(state.changed_count[0]):
        want = state.changed[index]
        if not keep:
            serve(arrays, state, want, state.units_before[want])
        state.units_before[want] = _UNCHANGED
    state.changed_count[0] = 0
