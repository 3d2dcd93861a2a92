"""Solve a 0-1 knapsack exactly, by dynamic programming on an expanding core.

Source: Pisinger, "A Minimal Algorithm for the 0-1 Knapsack Problem", 1997.

Sort the goods by value per weight, and take them greedily until one does not fit. Then reconsider
the goods around that one, alternately adding one from behind it and dropping one from before it. A
*state* is one way to decide those. It is kept only if no lighter one is worth as much, and if its
linear bound beats the best packing so far.

Weights may be any real numbers. With whole ones there are at most twice the capacity in states for
each good, and usually far fewer.
"""

import numpy as np

from stackelberg import UnprovenResponseError
from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.kernels import kernel

_FIRST_STATES = 2**12
_MOST_STATES = 2**24
"""The room for states grows sixteenfold from the first size, up to this one of 400 MB."""

# How the kernel ends.
_PACKED = 0
_NONE_BETTER = 1
_OUT_OF_ROOM = 2


class KnapsackSolver:
    """Solves one knapsack at any costs. A good's cost is its value, negated."""

    def __init__(self, weights: Floats, capacity: float) -> None:
        self._weights = weights
        self._capacity = capacity

    def cheapest(self, costs: Floats, cutoff: float) -> Ints | None:
        """Return the best packing if it costs less than `cutoff`, and otherwise None.

        Raises:
            UnprovenResponseError: The states do not fit into memory.
        """
        packed = np.zeros(len(costs), np.bool_)
        room = _FIRST_STATES
        while room <= _MOST_STATES:
            status = _pack(costs, self._weights, self._capacity, -cutoff, room, packed)
            if status != _OUT_OF_ROOM:
                return packed.nonzero()[0] if status == _PACKED else None
            room *= 16
        raise UnprovenResponseError(
            f"its knapsack has over {_MOST_STATES:,} packings that may be the best; round the "
            "weights to fewer digits"
        )

    any_below = cheapest  # The best packing is as quick to find as any other.


@kernel
def _pack(
    costs: Floats, weights: Floats, capacity: float, least_value: float, room: int, packed: Flags
) -> int:
    """Mark the best packing in `packed`, if it is worth more than `least_value`."""
    order = np.empty(len(costs), np.int64)
    density = np.empty(len(costs))
    count = _sort_by_density(costs, weights, capacity, order, density)

    # The states of all stages lie one after another. Each but the first, which is the greedy
    # packing, differs from its parent in one good.
    weight = np.empty(room)
    value = np.empty(room)
    parent = np.empty(room, np.int32)
    changed = np.empty(room, np.int32)
    weight[0] = 0.0
    value[0] = 0.0
    parent[0] = -1
    greedy = 0
    while greedy < count and weight[0] + weights[order[greedy]] <= capacity:
        weight[0] += weights[order[greedy]]
        value[0] -= costs[order[greedy]]
        greedy += 1
    best = 0 if value[0] > least_value else -1
    least_value = max(least_value, value[0])

    # The goods from `to_add` on, and those up to `to_drop`, have not been reconsidered yet.
    to_add = greedy
    to_drop = greedy - 1
    begin = 0
    end = 1
    while begin < end and (to_add < count or to_drop >= 0):
        if to_drop < 0 or (to_add < count and to_add - greedy < greedy - to_drop):
            good = order[to_add]
            sign = 1.0
            to_add += 1
        else:
            good = order[to_drop]
            sign = -1.0
            to_drop -= 1
        if end + 2 * (end - begin) > room:
            return _OUT_OF_ROOM
        gain_per_room = density[to_add] if to_add < count else 0.0
        loss_per_excess = density[to_drop] if to_drop >= 0 else np.inf

        # Merge the states as they are with the states as the good changes them, by weight.
        kept = begin
        moved = begin
        new_end = end
        highest_value = -np.inf
        while kept < end or moved < end:
            moved_weight = weight[moved] + sign * weights[good] if moved < end else np.inf
            if kept < end and weight[kept] <= moved_weight:
                weight[new_end] = weight[kept]
                value[new_end] = value[kept]
                parent[new_end] = parent[kept]
                changed[new_end] = changed[kept]
                kept += 1
            else:
                weight[new_end] = moved_weight
                value[new_end] = value[moved] - sign * costs[good]
                parent[new_end] = moved
                changed[new_end] = good
                moved += 1
            if value[new_end] <= highest_value:
                continue
            highest_value = value[new_end]
            spare = capacity - weight[new_end]
            if spare >= 0 and highest_value > least_value:
                least_value = highest_value
                best = new_end
                new_end += 1
            else:
                slope = gain_per_room if spare >= 0 else loss_per_excess
                if highest_value + spare * slope > least_value:
                    new_end += 1
        begin = end
        end = new_end

    if best < 0:
        return _NONE_BETTER
    for place in range(greedy):
        packed[order[place]] = True
    while parent[best] >= 0:
        packed[changed[best]] = not packed[changed[best]]
        best = parent[best]
    return _PACKED


@kernel
def _sort_by_density(
    costs: Floats, weights: Floats, capacity: float, order: Ints, density: Floats
) -> int:
    """List the goods that fit and have a value, by falling value per weight. Return their count."""
    count = 0
    for good in range(len(costs)):
        if costs[good] < 0 and weights[good] <= capacity:
            order[count] = good
            density[count] = -costs[good] / weights[good]
            count += 1
    # Shell's sort, since NumPy's takes seconds to compile.
    gap = 1
    while gap < count // 3:
        gap = 3 * gap + 1
    while gap:
        for last in range(gap, count):
            good = order[last]
            own = density[last]
            place = last
            while place >= gap and density[place - gap] < own:
                order[place] = order[place - gap]
                density[place] = density[place - gap]
                place -= gap
            order[place] = good
            density[place] = own
        gap //= 3
    return count
