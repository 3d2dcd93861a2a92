"""Reduce the choice among stored routes to a few swaps, each with one variable.

Each trip's busiest route is its base. Moving travellers between the base and another route changes
only the arcs that one has and the other lacks. Many trips differ by the very same arcs, and share
one swap: the paired alternative segments of Bar-Gera (Traffic assignment by paired alternative
segments, 2010). Equal differences of fingerprints find them, in constant time for each route.

A base lends an equal part of its load to each of its trip's other routes. So every swap has limits
of its own, whatever the others do.
"""

from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.kernels import kernel, subroutine
from stackelberg.tolerances import ROUNDING
from stackelberg_congestion._assignment.arrays import Charges, Demand, Indices, Roads
from stackelberg_congestion._assignment.routes import ALIVE, HOME, NO_ROUTE, Routes, places_of
from stackelberg_congestion._assignment.trees import FINGERPRINT_MASK

_NO_SWAP = -1

_STRIDE = 1_000_003
"""Sets the swaps of different owners apart in the hash table. Any large odd number would do."""

_USUAL_ARCS = 16
"""The first guess of the arcs for each pair. Too low a guess costs only another try."""


class Swaps(NamedTuple):
    """Ways to move travellers from some arcs, the source, to others, the target.

    Attributes:
        start: Where each swap's source begins in `arcs`. Its target ends at the next start.
        middle: Where its source ends, and its target begins.
        arcs: The arcs of all swaps.
        constant: What the source costs more than the target, besides time.
        most: The most travellers that it can move.
        least: The most that it can move the other way, as a negative number.
        moved: The travellers that it has moved.
    """

    start: Ints
    middle: Ints
    arcs: Indices
    constant: Floats
    most: Floats
    least: Floats
    moved: Floats


class Pairs(NamedTuple):
    """The pairs of routes that make up the swaps. One of each pair is a base.

    Attributes:
        swap: The swap of each pair.
        source: The route that has the swap's source.
        target: The route that has its target.
        source_load: The travellers that the source route lends to the swap.
        target_load: The travellers that the target route lends to it.
        to_base: Whether the target route is the base.
    """

    swap: Ints
    source: Ints
    target: Ints
    source_load: Floats
    target_load: Floats
    to_base: Flags


class _Index(NamedTuple):
    """A hash table of the swaps, with linear probing, and what else making them needs.

    Attributes:
        table: Swaps, or `_NO_SWAP`. Its length is a power of two.
        difference: By swap, the fingerprint of its target less that of its source.
        owner: By swap, its routing class. For staying home it is -1 less the trip.
        saving: By swap, what one traveller saves by it.
        marked: By arc, a flag that is false between uses.
    """

    table: Ints
    difference: Ints
    owner: Ints
    saving: Floats
    marked: Flags


def find_swaps(
    roads: Roads, demand: Demand, charges: Charges, time: Floats, routes: Routes
) -> tuple[Swaps, Pairs, float]:
    """Return the swaps among stored routes, their pairs, and the excess cost.

    The excess is what all travellers bear above the cheapest stored routes of their trips. It is
    summed from the arcs in which routes differ, so a huge toll on both leaves it exact.
    """
    size = int(routes.counts[ALIVE]) - len(routes.first)
    pairs = Pairs(
        swap=np.empty(size, np.int64),
        source=np.empty(size, np.int64),
        target=np.empty(size, np.int64),
        source_load=np.empty(size),
        target_load=np.empty(size),
        to_base=np.empty(size, np.bool_),
    )
    room = _USUAL_ARCS * size + 2 * roads.node_count
    while True:
        swaps = Swaps(
            np.zeros(size + 1, np.int64),
            np.empty(size, np.int64),
            np.empty(room, np.uint32),
            *np.zeros((4, size)),
        )
        index = _Index(
            table=np.full(2 << size.bit_length(), _NO_SWAP),
            difference=np.empty(size, np.int64),
            owner=np.empty(size, np.int64),
            saving=np.empty(size),
            marked=np.zeros(len(time), np.bool_),
        )
        count, excess = _pair_routes(roads, demand, charges, time, routes, swaps, pairs, index)
        if count >= 0:
            return swaps._replace(moved=swaps.moved[:count]), pairs, excess
        room *= 2


@subroutine
def source_of(swaps: Swaps, swap: int) -> range:
    """Return the places in `Swaps.arcs` of the arcs that a swap takes travellers from."""
    return range(swaps.start[swap], swaps.middle[swap])


@subroutine
def target_of(swaps: Swaps, swap: int) -> range:
    """Return the places in `Swaps.arcs` of the arcs that a swap brings travellers to."""
    return range(swaps.middle[swap], swaps.start[swap + 1])


@subroutine
def saving_of(swaps: Swaps, swap: int, time: Floats) -> float:
    """Return what one traveller saves by a swap. A mere rounding error counts as nothing."""
    before = 0.0
    for place in source_of(swaps, swap):
        before += time[swaps.arcs[place]]
    after = 0.0
    for place in target_of(swaps, swap):
        after += time[swaps.arcs[place]]
    saving: float = before - after + swaps.constant[swap]
    return 0.0 if abs(saving) < ROUNDING * (before + after) else saving


@subroutine
def slope_of(swaps: Swaps, swap: int, slope: Floats) -> float:
    """Return how fast a swap's saving falls with the travellers that it moves."""
    total = 0.0
    for place in range(swaps.start[swap], swaps.start[swap + 1]):
        total += slope[swaps.arcs[place]]
    return total


@subroutine
def excess_of(swaps: Swaps, swap: int, moved: float, saving: float) -> float:
    """Return what the travellers on the dearer side of a swap bear too much."""
    excess: float = max(saving * (swaps.most[swap] - moved), saving * (swaps.least[swap] - moved))
    return excess


def move_loads(swaps: Swaps, pairs: Pairs, load: Floats) -> None:
    """Change the loads of the routes by what the swaps have moved.

    A swap's travellers fill the targets of its pairs one by one, bases first. So it leaves at most
    one pair divided. Sharing in proportion would leave ever more routes with tiny loads.
    """
    count = len(swaps.moved)
    on_target = swaps.moved - swaps.least[:count]
    on_target[swaps.moved == swaps.most[:count]] = np.inf  # Rounding must leave nobody behind.
    _fill_targets(pairs, True, on_target, load)
    _fill_targets(pairs, False, on_target, load)


@kernel
def _fill_targets(pairs: Pairs, to_base: bool, on_target: Floats, load: Floats) -> None:
    """Place travellers from `on_target` in the pairs whose target is a base, or in the others."""
    for pair in range(len(pairs.swap)):
        if pairs.to_base[pair] != to_base:
            continue
        lent = pairs.source_load[pair] + pairs.target_load[pair]
        placed = min(lent, on_target[pairs.swap[pair]])
        on_target[pairs.swap[pair]] -= placed
        source = pairs.source[pair]
        target = pairs.target[pair]
        load[source] = max(0.0, load[source] - pairs.source_load[pair]) + (lent - placed)
        load[target] = max(0.0, load[target] - pairs.target_load[pair]) + placed


@kernel
def _pair_routes(
    roads: Roads,
    demand: Demand,
    charges: Charges,
    time: Floats,
    routes: Routes,
    swaps: Swaps,
    pairs: Pairs,
    index: _Index,
) -> tuple[int, float]:
    """Fill in swaps and pairs. Return the number of swaps, or -1 if out of room, and the excess."""
    count = 0
    pair = 0
    excess = 0.0
    for trip in range(len(routes.first)):
        route = routes.first[trip]
        if routes.following[route] == NO_ROUTE:
            continue
        base, others = _base_of(routes, trip)
        most_saved = 0.0
        while route != NO_ROUTE:
            if route != base:
                difference = _orient(routes, base, route, others, pairs, pair)
                source = pairs.source[pair]
                target = pairs.target[pair]
                owner = demand.routing[trip]
                if routes.fingerprint[source] == HOME or routes.fingerprint[target] == HOME:
                    owner = -1 - trip
                place = _place_of(index, difference, owner)
                if index.table[place] == _NO_SWAP:
                    if swaps.start[count] + 2 * roads.node_count > len(swaps.arcs):
                        return -1, 0.0
                    _write_arcs(routes, source, target, swaps, count, index.marked)
                    swaps.constant[count] = _constant(roads, demand, charges, swaps, count, trip)
                    index.table[place] = count
                    index.difference[count] = difference
                    index.owner[count] = owner
                    index.saving[count] = saving_of(swaps, count, time)
                    count += 1
                swap = index.table[place]
                pairs.swap[pair] = swap
                swaps.most[swap] += pairs.source_load[pair]
                swaps.least[swap] -= pairs.target_load[pair]
                saved = index.saving[swap] if source == base else -index.saving[swap]
                most_saved = max(most_saved, saved)
                excess -= routes.load[route] * saved
                pair += 1
            route = routes.following[route]
        excess += demand.volume[trip] * most_saved
    return count, excess


@subroutine
def _base_of(routes: Routes, trip: int) -> tuple[int, int]:
    """Return a trip's busiest route, and the number of its other routes."""
    base = routes.first[trip]
    others = 0
    route = routes.following[base]
    while route != NO_ROUTE:
        if routes.load[route] > routes.load[base]:
            base = route
        others += 1
        route = routes.following[route]
    return base, others


@subroutine
def _orient(routes: Routes, base: int, route: int, others: int, pairs: Pairs, pair: int) -> int:
    """Fill in a pair, and return the fingerprint of its target less that of its source.

    Of the two ways round, it takes the one with the smaller difference. So pairs that differ by the
    same arcs agree, whichever of their routes is the base.
    """
    lent = routes.load[base] / others
    difference: int = (routes.fingerprint[route] - routes.fingerprint[base]) & FINGERPRINT_MASK
    pairs.to_base[pair] = difference > FINGERPRINT_MASK // 2
    if not pairs.to_base[pair]:
        pairs.source[pair] = base
        pairs.source_load[pair] = lent
        pairs.target[pair] = route
        pairs.target_load[pair] = routes.load[route]
        return difference
    pairs.source[pair] = route
    pairs.source_load[pair] = routes.load[route]
    pairs.target[pair] = base
    pairs.target_load[pair] = lent
    return -difference & FINGERPRINT_MASK


@subroutine
def _place_of(index: _Index, difference: int, owner: int) -> int:
    """Return the place in the table that holds a swap, or else the empty place for it."""
    last = len(index.table) - 1
    place = (difference + owner * _STRIDE) & last
    while index.table[place] != _NO_SWAP:
        swap = index.table[place]
        if index.difference[swap] == difference and index.owner[swap] == owner:
            break
        place = (place + 1) & last
    return place


@subroutine
def _write_arcs(
    routes: Routes, source: int, target: int, swaps: Swaps, swap: int, marked: Flags
) -> None:
    """Write the arcs that only the source route has, and then those that only the target has."""
    end = swaps.start[swap]
    for place in places_of(routes, target):
        arc = routes.arcs[place]
        marked[arc] = True
    for place in places_of(routes, source):
        arc = routes.arcs[place]
        swaps.arcs[end] = arc
        end += not marked[arc]
        marked[arc] = False
    swaps.middle[swap] = end
    for place in places_of(routes, target):
        arc = routes.arcs[place]
        swaps.arcs[end] = arc
        end += marked[arc]
        marked[arc] = False
    swaps.start[swap + 1] = end


@subroutine
def _constant(
    roads: Roads, demand: Demand, charges: Charges, swaps: Swaps, swap: int, trip: int
) -> float:
    """Return what a swap's source costs a trip more than its target does, besides time.

    The sum is compensated, by Knuth's two-sum, so that huge tolls on both sides cancel and leave
    the small ones whole.
    """
    toll_weight = charges.toll_weight[demand.routing[trip]]
    fixed_weight = demand.class_weight[demand.routing[trip]]
    total = 0.0
    lost = 0.0
    for place in range(swaps.start[swap], swaps.start[swap + 1]):
        arc = swaps.arcs[place]
        term = toll_weight * charges.toll[arc] + fixed_weight * roads.fixed_toll[arc]
        if place >= swaps.middle[swap]:
            term = -term
        rounded = total + term
        added = rounded - total
        lost += (total - (rounded - added)) + (term - added)
        total = rounded
    if swaps.middle[swap] == swaps.start[swap]:  # Only staying home has no arcs of its own.
        total += demand.budget[trip]
    if swaps.middle[swap] == swaps.start[swap + 1]:
        total -= demand.budget[trip]
    return total + lost
