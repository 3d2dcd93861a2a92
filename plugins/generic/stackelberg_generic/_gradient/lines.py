"""Search whole lines through a point without gradients, and land on any step in the demand.

Along a line, what the followers bear in all, cost plus bill, is concave, and each response gives a
tangent to it. The next point to ask is where the tangents at two neighbours cross, as in Eisner and
Severance, "Mathematical Techniques for Efficient Record Segmentation in Large Shared Databases",
1976. If one step lies between the two, that is exactly its place. If demand is smooth, it is the
centre of the change. The interval that promises the most revenue there is split first.
"""

import heapq
import itertools
import math
from collections.abc import Iterable, Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats
from stackelberg.tolerances import EXCESS
from stackelberg_generic._gradient.ladder import Ladder
from stackelberg_generic._gradient.landscape import Landscape, Point, higher

CLEAR_GAIN = 0.01
"""A promise of less than this share is not worth a response, where an ascent follows. Promises
are too high on a smooth revenue."""

_MOST_SPLITS = 10
"""The most responses on one line, besides its ends. They find the best of some tens of steps."""


class _Mark(NamedTuple):
    """A point, and how many times the line's direction it lies from the origin."""

    distance: float
    point: Point


def sweep(
    landscape: Landscape,
    ladder: Ladder,
    point: Point,
    directions: Iterable[Floats],
    least_gain: float = CLEAR_GAIN,
    on_grid: bool = False,
) -> Point:
    """Move to the best point found along each direction in turn, by whole ticks if `on_grid`.

    An interval is left out unless it promises to gain the share `least_gain`.
    """
    for direction in directions:
        point = _Line(landscape, ladder, point, direction, on_grid).best(least_gain)
    return point


def axes(size: int, groups: Iterable[int]) -> Iterator[Floats]:
    """Yield the direction in which each of these groups rises alone."""
    for group in groups:
        direction = np.zeros(size)
        direction[group] = 1.0
        yield direction


def diagonals(size: int, rng: np.random.Generator) -> Iterator[Floats]:
    """Yield directions along which a tie between two items, or with a bundle, may last."""
    if size > 1:
        yield np.ones(size)
        for _ in range(size):
            direction = np.zeros(size)
            first, second = rng.choice(size, 2, replace=False)
            direction[first] = 1.0
            direction[second] = rng.choice([-1.0, 1.0])
            yield direction


class _Line:
    """The allowed levels `origin + distance * direction`, for a direction of whole numbers."""

    def __init__(
        self, landscape: Landscape, ladder: Ladder, origin: Point, direction: Floats, on_grid: bool
    ) -> None:
        region = landscape.region
        self._landscape = landscape
        self._origin = origin
        self._direction = direction
        self._tick = region.tick if on_grid else 0.0
        self._ceilings = np.maximum(ladder.reach, origin.levels)
        self._price_steps = region.per_item(direction)
        self._hair = EXCESS * float(
            np.max(ladder.typical[direction != 0], initial=ladder.heights[0])
        )
        self._intervals: list[tuple[float, float, _Mark, _Mark]] = []

    def best(self, least_gain: float) -> Point:
        """Return the best point that is found on the line, which may be its origin."""
        region = self._landscape.region
        origin = self._origin
        marks = [_Mark(0.0, origin)]
        for sign in (-1, 1):
            room = region.room(origin.levels, sign * self._direction, self._ceilings)
            if self._tick:
                room = self._tick * math.floor(room / self._tick + EXCESS)
            if room > 0:
                marks.append(self._mark(sign * room))
        best = reduce(higher, (mark.point for mark in marks))
        for left, right in itertools.pairwise(sorted(marks, key=lambda mark: mark.distance)):
            self._add_interval(left, right)

        for _ in range(_MOST_SPLITS):
            if not self._intervals:
                break
            negated_promise, distance, left, right = heapq.heappop(self._intervals)
            if -negated_promise <= best.revenue * (1 + least_gain):
                break
            middle = self._mark(distance)
            best = higher(best, middle.point)
            self._add_interval(left, middle)
            self._add_interval(middle, right)
        return best

    def _mark(self, distance: float) -> _Mark:
        levels = self._origin.levels + distance * self._direction
        return _Mark(
            distance, self._landscape.at(np.minimum(np.maximum(levels, 0), self._ceilings))
        )

    def _add_interval(self, left: _Mark, right: _Mark) -> None:
        """Queue the place to ask between two marks, if there is one."""
        margin = self._tick or self._hair
        width = right.distance - left.distance
        if width < 1.5 * margin:  # Under a tick, the two are neighbours.
            return
        left_slope = float(self._price_steps @ left.point.quantities)
        right_slope = float(self._price_steps @ right.point.quantities)
        if left_slope <= right_slope:
            return  # The same is bought all along, so one of the ends is best.
        # Where the left end's purchases cost the followers as much as the right end's.
        extra = right.point.cost - left.point.cost
        extra += float(left.point.prices @ (right.point.quantities - left.point.quantities))
        offset = extra / (left_slope - right_slope)
        if not math.isfinite(offset):
            offset = width / 2  # A follower gave up at one end.
        offset = min(max(offset, 0.0), width)
        promise = max(
            left.point.revenue + offset * left_slope,
            right.point.revenue - (width - offset) * right_slope,
        )
        if self._tick:
            offset = self._tick * math.floor(offset / self._tick + EXCESS)
        # A step at an end is asked about from its other side.
        offset = min(max(offset, margin), width - margin)
        heapq.heappush(self._intervals, (-promise, left.distance + offset, left, right))
