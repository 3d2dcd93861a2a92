"""Branch-and-bound for a path without capacities: is a trip's price within a budget, or above it?

A node is a matrix with the most that each place's level can exceed each other's. Every decision
narrows the ranges of other trips through that matrix, which a MILP's fixed big-Ms cannot do. So
does the flow of `_envelopes`: a price is ruled out if it alone brings the bound down to the
cut-off.
"""

from typing import NamedTuple

import numpy as np

from stackelberg.kernels import copy_into, kernel, subroutine
from stackelberg_highway._arrays import Floats, Ints
from stackelberg_highway._envelopes import Relaxation, Trips, relax, surplus

_WORTH_REPEATING = 0.8
"""Narrow the ranges again while that shrinks a node's slack to this share."""


class Stack(NamedTuple):
    """The open nodes of a depth-first search, each with what its parent knew."""

    size: Ints
    """One entry."""
    most: Floats
    level: Floats
    flow: Floats
    bound: Floats
    cause: Ints
    """Twice the budget that was branched on, plus one if the price is above it; or -1."""
    overshoot: Floats
    """By how much the envelope exceeded the revenue there."""


class Record(NamedTuple):
    revenue: Floats
    """One entry: the best revenue known."""
    level: Floats
    """The levels that earn it, if this search found them."""
    unseen: Floats
    """One entry: the highest bound of a node that was dropped for want of room."""
    drop: Floats
    trials: Floats
    """For each cause, the summed falls in the bound per overshoot, and their number."""


@kernel
def branch(
    trips: Trips, stack: Stack, state: Relaxation, record: Record, target: float, nodes: int
) -> int:
    """Visit up to this many nodes, dropping those that cannot beat `target`. Return the count."""
    for visited in range(nodes):
        top = stack.size[0] - 1
        if top < 0:
            return visited
        copy_into(stack.level[top], state.level)
        copy_into(stack.flow[top], state.flow)
        bound = _narrowed_bound(trips, stack, state, record, target)
        if bound > max(target, record.revenue[0]) and top + 1 < len(stack.bound):
            if _split(trips, stack, state, record, bound):
                continue
        elif bound > target:
            record.unseen[0] = max(record.unseen[0], bound)
        stack.size[0] = top
    return nodes


@subroutine
def _narrowed_bound(
    trips: Trips, stack: Stack, state: Relaxation, record: Record, target: float
) -> float:
    top, slack = stack.size[0] - 1, np.inf
    most, cause = stack.most[top], stack.cause[top]
    while True:
        _cap_stretches(trips, most)
        bound = relax(trips, most, state) if _close(most) else -np.inf
        if bound > record.revenue[0]:
            _note_revenue(trips, state, record)
        cutoff = max(target, record.revenue[0])
        if cause >= 0:
            record.drop[cause] += (stack.bound[top] - max(bound, cutoff)) / stack.overshoot[top]
            record.trials[cause], cause = record.trials[cause] + 1, -1
        if bound <= cutoff:
            return bound
        again, slack = bound - cutoff < _WORTH_REPEATING * slack, bound - cutoff
        if not (_rule_out(trips, most, state, slack) and again):
            return bound


@subroutine
def _close(most: Floats) -> bool:
    """Make every entry tight, as Floyd and Warshall do. Return whether any levels fit."""
    for via in range(len(most)):
        if most[via, via] < 0:
            return False
        for one in range(len(most)):
            leg = most[one, via]
            for other in range(len(most) if one != via else 0):
                most[one, other] = min(most[one, other], leg + most[via, other])
    return True


@subroutine
def _cap_stretches(trips: Trips, most: Floats) -> None:
    """A stretch that no buyer crosses may as well be free, so some buyer's budget caps it."""
    for place in range(len(most) - 1):
        cap = 0.0
        for entry in range(place + 1):
            for exit in range(place + 1, len(most)):
                trip = trips.between[entry, exit]
                if trip >= 0 and trips.buyers[trips.first[trip]]:
                    budget = trips.budget[trips.first[trip + 1] - 2]
                    if budget >= -most[exit, entry]:
                        cap = max(cap, budget + most[place, entry] + most[exit, place + 1])
        most[place, place + 1] = min(most[place, place + 1], cap)


@subroutine
def _tooth(trips: Trips, state: Relaxation, trip: int) -> tuple[float, int]:
    """The trip's price, and the lowest of its budgets that covers it."""
    price, at = state.level[trips.exit[trip]] - state.level[trips.entry[trip]], trips.first[trip]
    while trips.budget[at] < price:
        at += 1
    return price, at


@subroutine
def _note_revenue(trips: Trips, state: Relaxation, record: Record) -> None:
    revenue = 0.0
    for trip in range(len(trips.entry)):
        price, at = _tooth(trips, state, trip)
        revenue += price * trips.buyers[at]
    if revenue > record.revenue[0]:
        record.revenue[0] = revenue
        copy_into(state.level, record.level)


@subroutine
def _rule_out(trips: Trips, most: Floats, state: Relaxation, slack: float) -> bool:
    """Drop the prices that lose more than `slack` of the bound. Return whether there were any."""
    narrowed = False
    for trip in range(len(trips.entry)):
        entry, exit = trips.entry[trip], trips.exit[trip]
        low, high, at = -most[exit, entry], most[entry, exit], trips.first[trip]
        needed, start, lowest, highest = surplus(trips, state, trip) - slack, low, np.inf, -np.inf
        while start <= high:
            left, right = start, min(high, trips.budget[at])
            slope = trips.buyers[at] - state.flow[trip]
            if slope * left < needed:
                left = np.floor(needed / slope) if slope > 0 else np.inf
            if slope * right < needed:
                right = np.ceil(needed / slope) if slope < 0 else -np.inf
            if max(left, start) <= min(right, high, trips.budget[at]):
                lowest, highest = min(lowest, max(left, start)), min(right, high, trips.budget[at])
            start, at = max(start, trips.budget[at] + 1), at + 1
        if lowest <= highest and (lowest > low or highest < high):
            most[exit, entry], most[entry, exit], narrowed = -lowest, highest, True
    return narrowed


@subroutine
def _overshoot(trips: Trips, state: Relaxation, trip: int) -> tuple[float, int]:
    """How far the envelope is above the revenue, and the highest budget below the price."""
    price, at = _tooth(trips, state, trip)
    height = surplus(trips, state, trip) + state.flow[trip] * price
    below = (
        at > trips.first[trip] and trips.budget[at - 1] >= state.corner[trips.first[trip] + trip]
    )
    return (height - price * trips.buyers[at]) * below, at - 1


@subroutine
def _split(trips: Trips, stack: Stack, state: Relaxation, record: Record, bound: float) -> bool:
    """Branch where past falls in the bound promise most on both sides. Return whether it did."""
    top, best, chosen, tooth, excess = stack.size[0] - 1, 0.0, -1, -1, 0.0
    for trip in range(len(trips.entry)):
        overshoot, at = _overshoot(trips, state, trip)
        score = max(0.0, overshoot) ** 2
        for cause in range(2 * at, 2 * at + 2 * (overshoot > 0)):
            score *= (max(0.0, record.drop[cause]) + 1) / (record.trials[cause] + 1)
        if score > best:
            best, chosen, tooth, excess = score, trip, at, overshoot
    if chosen < 0:
        record.unseen[0] = max(record.unseen[0], bound)
        return False
    for place in range(len(state.level)):
        copy_into(stack.most[top, place], stack.most[top + 1, place])
    for node, above in (top, 1), (top + 1, 0):
        copy_into(state.level, stack.level[node])
        copy_into(state.flow, stack.flow[node])
        stack.bound[node], stack.cause[node], stack.overshoot[node] = (
            bound,
            2 * tooth + above,
            excess,
        )
    entry, exit, budget = trips.entry[chosen], trips.exit[chosen], trips.budget[tooth]
    stack.most[top, exit, entry] = min(stack.most[top, exit, entry], -budget - 1)
    stack.most[top + 1, entry, exit] = min(stack.most[top + 1, entry, exit], budget)
    stack.size[0] += 1
    return True
