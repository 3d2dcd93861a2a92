"""The moves of the search. Each finds a start, descends from it, and returns where that ends."""

import math
import time
from collections.abc import Callable, Iterator

import numpy as np

from stackelberg.arrays import Floats
from stackelberg.tolerances import PRECISION
from stackelberg_congestion._search.descents import anneal, polish
from stackelberg_congestion._search.landscape import Landscape, Point
from stackelberg_congestion._search.record import Record
from stackelberg_congestion._search.scales import Scales
from stackelberg_congestion._search.scans import ROUGH_GAP, is_gain, narrow, scan

Move = Callable[[], Point]

# The numbers below were tuned on seven road networks with 100 to 500 tolls.

_HOTTEST = 8.0
_HOT = 2.0
_WARM = 0.3
_COOL = 0.05
_FINEST = 0.004
"""Smoothings. Descents from scratch that begin below `_HOT` end in worse minima."""

_MOST_DWELL = 1.6
"""An annealing's progress is raised to a random power up to this, which keeps it hot for longer."""

# The drifts of tolls that have no slope. Each was the best on some network, and the first on most.
# For revenue, closing an idle link takes a cheap way round from the users of other tolls.
_DRIFTS_FOR_TRAVEL_TIME = (0.0, 0.0, 0.3, -1.0)
_DRIFTS_FOR_REVENUE = (1.0, 1.0, 0.0, -1.0)

_LEAST_STEPS = 30
_STEPS_PER_LEVEL = 4
_MOST_STEPS = 300
"""The length of a whole annealing. Three times as many steps found nothing better."""

_ANNEALING_SHARE = 0.8
"""Annealing hurries so as to end within this share of the time left. Polishing has the rest."""

_EVEN_SHARES = (0.01, 0.04, 0.15, 0.4)
"""A sketch tries these shares of the usual levels."""

_LEVELS_PER_KICK = 25
"""A kick changes one level in so many."""

_ZERO_SHARE = 0.3
"""This share of random levels is zero, as many of the best tolls are."""

_DRAWS_PER_RESTART = 80

_DRAWS_PER_SCAN = 40
"""A scan tries about so many random values in all, but at least one for each level."""

_FEW = 12
"""With at most so many levels, a good descent ends with a search by the true loss."""


class Moves:
    """The moves of one thread. Any of them may raise `UnsettledError`.

    Args:
        landscape: The thread's landscape.
        scales: The scales of the levels.
        record: It has the best point of all threads, and the time that is left.
        rng: The thread's source of randomness.
    """

    def __init__(
        self, landscape: Landscape, scales: Scales, record: Record, rng: np.random.Generator
    ) -> None:
        self._landscape = landscape
        self._region = landscape.region
        self._scales = scales
        self._record = record
        self._rng = rng
        self._start = record.best
        self._steps = min(_LEAST_STEPS + _STEPS_PER_LEVEL * self._region.size, _MOST_STEPS)
        self._least_narrowed = math.inf  # The least loss from which a compass search has begun.
        self._drifts = _DRIFTS_FOR_TRAVEL_TIME if landscape.is_travel_time else _DRIFTS_FOR_REVENUE
        self._next_drift = self._drifts[0]
        self._unscanned: list[int] = []

    def sketch(self) -> Point:
        """Anneal briefly from the best of a few even tolls, to have a fair answer early."""
        evens = [self._allowed(share * self._scales.usual) for share in _EVEN_SHARES]
        levels = min(evens, key=lambda even: self._landscape.loss(even, ROUGH_GAP))
        return self._landscape.on_grid(self._anneal(levels, _WARM, _LEAST_STEPS))

    def refine(self) -> Point:
        """Descend from the start of the search to the minimum next to it, unless it is beaten."""
        if self._record.best is not self._start:
            return self._record.best
        return self._finish(self._cool(self._start.levels, _COOL))

    def rise(self) -> Point:
        """Anneal from the lowest tolls, at which the fewest links are empty."""
        smoothing = self._rng.uniform(_HOT, _HOTTEST)
        return self._anneal_and_finish(np.zeros(self._region.size), smoothing, self._steps)

    def restart(self) -> Point:
        """Anneal from random tolls: if there are few, from the best of many draws."""
        levels = self._allowed(self._random_levels())
        if self._region.size <= _FEW:
            draws = (self._allowed(self._random_levels()) for _ in range(_DRAWS_PER_RESTART))
            levels = min(draws, key=lambda drawn: self._landscape.loss(drawn, ROUGH_GAP))
        return self._anneal_and_finish(levels, self._random_smoothing(), self._steps)

    def reheat(self) -> Point:
        """Anneal from the best point."""
        levels = self._record.best.levels
        return self._anneal_and_finish(levels, self._random_smoothing(), self._steps // 2)

    def kick(self) -> Point:
        """Give a few of the best point's tolls random values, and descend from there."""
        levels = self._record.best.levels.copy()
        groups = self._rng.choice(len(levels), 1 + len(levels) // _LEVELS_PER_KICK)
        levels[groups] = self._random_levels()[groups]
        return self._finish(self._cool(self._allowed(levels), _WARM))

    def scan(self) -> Point:
        """Try other values for the best point's tolls, one at a time, and descend if any gains."""
        start = self._record.best
        draws = max(1, _DRAWS_PER_SCAN // self._region.size)
        point = scan(self._landscape, self._scales, start, self._groups_to_scan(), draws, self._rng)
        if point is start:
            return point
        return min(self._narrow(point), self._finish(point.levels), key=lambda each: each.loss)

    def _groups_to_scan(self) -> Iterator[int]:
        """Yield groups for about the work of an annealing, going on from the last scan."""
        until = self._landscape.work + 2 * _MOST_STEPS
        if not self._unscanned:
            self._unscanned = self._rng.permutation(self._region.size).tolist()
        while self._unscanned and self._landscape.work < until and not self._record.is_late():
            yield self._unscanned.pop()

    def _random_levels(self) -> Floats:
        levels = self._scales.draw(self._rng)
        levels[self._rng.random(len(levels)) < _ZERO_SHARE] = 0.0
        return levels

    def _random_smoothing(self) -> float:
        return float(_COOL * (_HOT / _COOL) ** self._rng.random())

    def _allowed(self, levels: Floats) -> Floats:
        return self._region.project(levels, np.ones(len(levels)))

    def _anneal_and_finish(self, levels: Floats, smoothing: float, steps: int) -> Point:
        drift = self._next_drift
        self._next_drift = float(self._rng.choice(self._drifts))
        dwell = self._rng.uniform(1.0, _MOST_DWELL)
        shares = (share**dwell for share in self._shares(steps))
        return self._finish(anneal(self._landscape, self._scales, levels, smoothing, drift, shares))

    def _anneal(self, levels: Floats, smoothing: float, steps: int) -> Floats:
        return anneal(self._landscape, self._scales, levels, smoothing, 0.0, self._shares(steps))

    def _shares(self, steps: int) -> Iterator[float]:
        """Yield the share of an annealing that is done, by its steps or else by its time."""
        began = time.monotonic()
        seconds = _ANNEALING_SHARE * self._record.seconds_left()
        for step in range(steps):
            spent = time.monotonic() - began
            if spent >= seconds:
                return
            yield max(step / steps, spent / seconds)

    def _cool(self, levels: Floats, smoothing: float) -> Floats:
        """Descend from a smoothing down to `_COOL` or less, by the quickest method that applies."""
        if len(self._region.limits):
            return self._anneal(levels, smoothing, self._steps // 2)
        if smoothing > _COOL:
            levels = self._polish(levels, smoothing)
        return self._polish(levels, _COOL)

    def _polish(self, levels: Floats, smoothing: float) -> Floats:
        if len(self._region.limits) or self._record.is_late():
            return levels
        until = self._landscape.work + _MOST_STEPS

        def should_end() -> bool:
            return self._landscape.work > until or self._record.is_late()

        return polish(self._landscape, self._scales, levels, smoothing, should_end)

    def _finish(self, levels: Floats) -> Point:
        """Return the point on which a descent ends, from levels that are close to a minimum."""
        point = self._landscape.on_grid(self._polish(levels, _FINEST))
        if self._region.tick or is_gain(point.loss, self._least_narrowed, PRECISION):
            self._least_narrowed = point.loss
            return self._narrow(point)
        return point

    def _narrow(self, point: Point) -> Point:
        if self._region.size > _FEW or self._record.is_late():
            return point
        if self._region.tick:
            levels = self._region.climb_ticks(point.levels, self._landscape.worth, self._rng)
            return self._landscape.point(levels)
        return narrow(self._landscape, self._scales, point, self._record.is_late)
