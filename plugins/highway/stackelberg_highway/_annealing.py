"""Simulated annealing over prices and winners together, for games with capacities.

A price move puts one route exactly at its budget, by changing one price or shifting an amount from
one segment to another. Winners who can no longer pay leave, and the room is filled greedily. A
winner move serves one more customer, and turns away those in its way. In an envy-free game prices
alone decide, so a move is undone if it overfills a segment.
"""

import math
import random
from typing import NamedTuple

import numpy as np

from stackelberg.kernels import copy_into, kernel, random_below, subroutine
from stackelberg.tolerances import EXCESS
from stackelberg_highway._arrays import Arrays, Floats, Ints

_AFFORDABLE = 1 + 1e-11
_GREEDY_UP_TO = 40
"""With more candidates than this, room is filled in a random order."""


class Crossings(NamedTuple):
    """Segment `s` is crossed by the wants `want[first[s]:first[s + 1]]`."""

    first: Ints
    want: Ints


class State(NamedTuple):
    prices: Floats
    totals: Floats
    """The price of each want."""
    units: Floats
    load: Floats
    changed: Ints
    """The wants whose units the current move has changed. Entry 0 is their number."""
    before: Floats
    """For each want, its units before the current move, or -1 if they are unchanged."""
    candidates: Ints
    best_prices: Floats
    best_units: Floats
    best_revenue: Floats
    """One entry."""


def crossings_of(arrays: Arrays) -> Crossings:
    counts = np.bincount(arrays.segment, minlength=len(arrays.capacity))
    by_segment = np.argsort(arrays.segment, kind="stable")
    return Crossings(np.append(0, np.cumsum(counts)), arrays.want[by_segment])


def new_state(arrays: Arrays, prices: Floats, units: Floats) -> State:
    """The prices must be finite, and keep the rules with these units."""
    wants = len(units)
    return State(
        prices.copy(),
        np.bincount(arrays.want, prices[arrays.segment], wants).astype(np.float64),
        units.copy(),
        np.bincount(arrays.segment, units[arrays.want], len(prices)).astype(np.float64),
        np.zeros(wants + 1, np.int64),
        np.full(wants, -1.0),
        np.empty(wants, np.int64),
        prices.copy(),
        units.copy(),
        np.zeros(1),
    )


@kernel
def anneal(
    arrays: Arrays, crossings: Crossings, state: State, moves: int, temperature: float, seed: int
) -> None:
    random.seed(seed)
    revenue = _revenue(state)
    for _ in range(moves):
        least = revenue + temperature * math.log(1 - random.random())
        revenue = _move(arrays, crossings, state, revenue, least)
        if revenue > state.best_revenue[0]:
            state.best_revenue[0] = revenue
            copy_into(state.prices, state.best_prices)
            copy_into(state.units, state.best_units)


@subroutine
def _move(
    arrays: Arrays, crossings: Crossings, state: State, revenue: float, least: float
) -> float:
    """Try a move, keep it if it earns at least `least`, and return the revenue."""
    want = _near_its_budget(arrays, state)
    raised, lowered, step, fits = 0, -1, 0.0, True
    waiting = not arrays.envy_free and _unmet(arrays, state, want) > 0
    if not waiting or state.totals[want] > arrays.budget[want] or random.random() < 0.3:
        raised, lowered, step = _price_move(arrays, crossings, state, want)
        _shift(crossings, state, raised, lowered, step)
    if arrays.envy_free:
        fits = _follow_prices(arrays, state)
    else:
        if waiting and _can_pay(arrays, state, want):
            _make_room(arrays, crossings, state, want)
        _refill(arrays, state)
    earned = _revenue(state)
    keep = fits and earned >= least
    for index in range(1, state.changed[0] + 1):
        changed = state.changed[index]
        if not keep:
            _serve(arrays, state, changed, state.before[changed])
        state.before[changed] = -1.0
    state.changed[0] = 0
    if not keep:
        _shift(crossings, state, raised, lowered, -step)
    return earned if keep else revenue


@subroutine
def _near_its_budget(arrays: Arrays, state: State) -> int:
    """The nearest of a few random wants; many of them in a large game, where steps are small."""
    wants = len(state.totals)
    best, nearest = 0, np.inf
    for _ in range(1 + int((2 + wants / 50) ** random.random())):
        want = random_below(wants)
        distance = abs(arrays.budget[want] - state.totals[want])
        if distance < nearest:
            best, nearest = want, distance
    return best


@subroutine
def _price_move(
    arrays: Arrays, crossings: Crossings, state: State, want: int
) -> tuple[int, int, float]:
    """Choose a segment of `want` to raise by a step, and perhaps another to lower by as much."""
    first, last = arrays.start[want], arrays.start[want + 1] - 1
    step, draw, lowered = arrays.budget[want] - state.totals[want], random.random(), -1
    if arrays.envy_free and random.random() < 0.5:
        step += arrays.tick or 2 * EXCESS * (arrays.budget[want] + state.totals[want] + 1e-300)
    raised = arrays.segment[first + random_below(last + 1 - first)]
    if draw < 0.45:
        # Along a line, shifting across the end of a route changes few other routes.
        raised = arrays.segment[first if random.random() < 0.5 else last]
        lowered = (raised + 1) % len(state.prices)
        if _crosses(arrays, want, lowered):
            lowered = (raised - 1) % len(state.prices)
    elif draw < 0.75:
        count = crossings.first[raised + 1] - crossings.first[raised]
        other = crossings.want[crossings.first[raised] + random_below(count)]
        size = arrays.start[other + 1] - arrays.start[other]
        lowered = arrays.segment[arrays.start[other] + random_below(size)]
    for segment, sign in (lowered, -1), (raised, 1):
        if segment >= 0 and (sign > 0 or segment != raised):
            price = state.prices[segment]
            change = min(arrays.highest[segment] - price, sign * step)
            step = sign * max(arrays.lowest[segment] - price, change)
    return raised, -1 if lowered == raised else lowered, step


@subroutine
def _crosses(arrays: Arrays, want: int, segment: int) -> bool:
    found = False
    for entry in range(arrays.start[want], arrays.start[want + 1]):
        found |= arrays.segment[entry] == segment
    return found


@subroutine
def _shift(crossings: Crossings, state: State, raised: int, lowered: int, step: float) -> None:
    for segment, change in (raised, step), (lowered, -step):
        if segment >= 0 and step != 0:
            state.prices[segment] += change
            for want in crossings.want[crossings.first[segment] : crossings.first[segment + 1]]:
                state.totals[want] += change


@subroutine
def _can_pay(arrays: Arrays, state: State, want: int) -> bool:
    can: bool = state.totals[want] <= arrays.budget[want] * _AFFORDABLE
    return can


@subroutine
def _unmet(arrays: Arrays, state: State, want: int) -> float:
    unmet: float = arrays.demand[want] - state.units[want]
    return unmet


@subroutine
def _serve(arrays: Arrays, state: State, want: int, units: float) -> None:
    if state.before[want] < 0:
        state.before[want] = state.units[want]
        state.changed[0] += 1
        state.changed[state.changed[0]] = want
    for entry in range(arrays.start[want], arrays.start[want + 1]):
        state.load[arrays.segment[entry]] += units - state.units[want]
    state.units[want] = units


@subroutine
def _room(arrays: Arrays, state: State, want: int) -> float:
    """How many more units of `want` fit."""
    other, room = arrays.other[want], _unmet(arrays, state, want)
    if other != want and state.units[other] > 0:
        return 0.0
    for entry in range(arrays.start[want], arrays.start[want + 1]):
        room = min(room, arrays.capacity[arrays.segment[entry]] - state.load[arrays.segment[entry]])
        if room <= 0:
            return 0.0
    return room


@subroutine
def _make_room(arrays: Arrays, crossings: Crossings, state: State, want: int) -> None:
    """Serve one more unit of `want`, turning away a winner from each full segment on its way."""
    for entry in range(arrays.start[want], arrays.start[want + 1]):
        if arrays.capacity[arrays.segment[entry]] == 0:
            return
    if arrays.other[want] != want:
        _serve(arrays, state, arrays.other[want], 0.0)
    for entry in range(arrays.start[want], arrays.start[want + 1]):
        segment = arrays.segment[entry]
        if state.load[segment] >= arrays.capacity[segment]:
            loser, least = want, np.inf
            for rival in crossings.want[crossings.first[segment] : crossings.first[segment + 1]]:
                if state.units[rival] > 0 and rival != want:
                    loss = _unlikeness(arrays, want, rival) * random.random()
                    loser, least = (rival, loss) if loss < least else (loser, least)
            if loser == want:
                return
            _serve(arrays, state, loser, state.units[loser] - 1)
    _serve(arrays, state, want, state.units[want] + 1)


@subroutine
def _unlikeness(arrays: Arrays, one: int, other: int) -> float:
    """On a line, how far apart two routes begin and end."""
    starts = arrays.segment[arrays.start[one]] - arrays.segment[arrays.start[other]]
    ends = arrays.segment[arrays.start[one + 1] - 1] - arrays.segment[arrays.start[other + 1] - 1]
    return float(1 + abs(starts) + abs(ends))


@subroutine
def _refill(arrays: Arrays, state: State) -> None:
    """Drop the winners who cannot pay, and give the room to those who pay most."""
    count = 0
    for want in range(len(state.units)):
        if state.units[want] > 0 and not _can_pay(arrays, state, want):
            _serve(arrays, state, want, 0.0)
    for want in range(len(state.units)):
        state.candidates[count] = want
        count += _can_pay(arrays, state, want) & (_unmet(arrays, state, want) > 0)
    while count:
        fitting, best = 0, -1
        for want in state.candidates[:count]:
            if _room(arrays, state, want) > 0:
                state.candidates[fitting] = want
                fitting += 1
                best = want if best < 0 or state.totals[want] > state.totals[best] else best
        if fitting:
            _serve(arrays, state, best, state.units[best] + _room(arrays, state, best))
        for _ in range(fitting // 2 if fitting > _GREEDY_UP_TO else 0):
            want = state.candidates[random_below(fitting)]
            _serve(arrays, state, want, state.units[want] + _room(arrays, state, want))
        count = fitting


@subroutine
def _follow_prices(arrays: Arrays, state: State) -> bool:
    """Serve whoever can pay, in the cheaper direction, and return whether all of them fit."""
    fits = True
    for want in range(len(state.units)):
        other, total = arrays.other[want], state.totals[want]
        tied = total == state.totals[other] and (want == other or state.units[other] == 0)
        buys = _can_pay(arrays, state, want) and (total < state.totals[other] or tied)
        if buys != (state.units[want] > 0):
            _serve(arrays, state, want, arrays.demand[want] if buys else 0.0)
        fits &= (
            buys
            or total > state.totals[other]
            or total > arrays.budget[want] * (1 + EXCESS)
            or state.units[other] > 0
        )
    for segment in range(len(state.load)):
        fits &= state.load[segment] <= arrays.capacity[segment]
    return fits


@subroutine
def _revenue(state: State) -> float:
    revenue = 0.0
    for segment in range(len(state.load)):
        revenue += state.prices[segment] * state.load[segment]
    return revenue
