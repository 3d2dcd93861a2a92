"""The moves of the search. Each finds a start, descends from it, and returns where that ends."""

import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from stackelberg.arrays import Floats
from stackelberg_congestion._search.descents import anneal, polish
from stackelberg_congestion._search.landscape import Landscape, Point
from stackelberg_congestion._search.record import Record
from stackelberg_congestion._search.scales import Scales
from stackelberg_congestion._search.scans import narrow, scan

_FEW = 12
"""With at most so many levels, every descent ends with a search by the true loss."""


class Moves:
    """The moves of one thread."""

    def __init__(
        self, landscape: Landscape, scales: Scales, record: Record, rng: np.random.Generator
    ) -> None:
        self._landscape = landscape
        self._region = landscape.region
        self._scales = scales
        self._record = record
        self._rng = rng
        self._hot = 0.9 if landscape.is_travel_time else 0.3
        self._steps = min(300, 30 + 4 * self._region.size)

    def in_turn(self, starts: list[Floats]) -> Iterator[Callable[[], Point]]:
        """Yield moves without end."""
        start = starts[-1] if starts else self._low_start()
        yield partial(self.sketch, start)
        yield partial(self.descend, start)
        yield self.scan
        while True:
            moves = [self.restart, self.reheat, self.kick, self.kick, self.scan, self.scan]
            for number in self._rng.permutation(len(moves)):
                yield moves[number]

    def on_grid(self, levels: Floats) -> Point:
        """Return the point of some levels, rounded to ticks if there are any."""
        if self._region.tick:
            levels = self._region.best_rounding(levels, self._worth)
        return self._landscape.point(levels)

    def sketch(self, start: Floats) -> Point:
        return self.on_grid(self._anneal(start, self._hot, 30))

    def descend(self, start: Floats) -> Point:
        return self._finish(self._anneal(start, self._hot, self._steps))

    def restart(self) -> Point:
        return self.descend(self._low_start())

    def reheat(self) -> Point:
        smoothing = self._hot * self._rng.uniform(0.1, 0.8)
        return self._finish(self._anneal(self._record.best.levels, smoothing, self._steps // 3))

    def kick(self) -> Point:
        levels = self._record.best.levels.copy()
        groups = self._rng.choice(len(levels), 1 + len(levels) // 25)
        levels[groups] = (self._scales.draw(self._rng) * (self._rng.random(len(levels)) < 0.7))[
            groups
        ]
        levels = self._region.project(levels, np.ones(len(levels)))
        return self._finish(self._polish(self._polish(levels, self._hot / 3), 0.05))

    def scan(self) -> Point:
        size = self._region.size
        order = self._rng.permutation(size)[:50]
        groups = (group for group in order if not self._record.is_late())
        start = self._record.best
        point = scan(self._landscape, self._scales, start, groups, max(1, 40 // size), self._rng)
        if point is start:
            return point
        return min(point, self._finish(point.levels), key=lambda each: each.loss)

    def _low_start(self) -> Floats:
        levels = self._scales.draw(self._rng) * self._rng.uniform(0.1, 1)
        return self._region.project(levels, np.ones(len(levels)))

    def _anneal(self, levels: Floats, smoothing: float, steps: int) -> Floats:
        return anneal(self._landscape, self._scales, levels, smoothing, self._shares(steps))

    def _shares(self, steps: int) -> Iterator[float]:
        began = time.monotonic()
        seconds = 0.8 * self._record.seconds_left()
        for step in range(steps):
            share = max(step / steps, (time.monotonic() - began) / seconds if seconds else 1.0)
            if share >= 1:
                return
            yield share

    def _polish(self, levels: Floats, smoothing: float) -> Floats:
        if self._record.is_late():
            return levels
        if len(self._region.limits):
            return self._anneal(levels, max(smoothing, 0.01), 30)
        return polish(self._landscape, self._scales, levels, smoothing, 40, self._record.is_late)

    def _finish(self, levels: Floats) -> Point:
        point = self.on_grid(self._polish(levels, 0.004))
        if self._region.size > _FEW or self._record.is_late():
            return point
        if self._region.tick:
            return self._landscape.point(
                self._region.climb_ticks(point.levels, self._worth, self._rng)
            )
        return narrow(self._landscape, self._scales, point, self._record.is_late)

    def _worth(self, levels: Floats) -> float:
        return -self._landscape.loss(levels)
