"""Multistart local search: climb from one start after another, until more of them gain nothing.

A climb is a quasi-Newton ascent. On a smooth revenue that is all, but for a search along the axes
from each new best peak. Where kinks or steps stop the ascent, it takes turns with searches along
lines, and some starts are first moved by a smoothed ascent. Under a tick the peak is then rounded,
and the climb goes on among whole ticks.
"""

import itertools
import math
from contextlib import suppress

from stackelberg import Run
from stackelberg.tolerances import PRECISION
from stackelberg_generic._gradient import grid, lines
from stackelberg_generic._gradient.ascent import ROUGH, TIGHT, Peak, ascend
from stackelberg_generic._gradient.ladder import Ladder
from stackelberg_generic._gradient.landscape import Landscape, Point, StoppedError, higher
from stackelberg_generic._gradient.smoothing import smoothed_ascent
from stackelberg_generic._gradient.starts import Starts

# By default the search ends after so many starts in a row without gain: the first number, plus the
# second for each different peak that it has found, up to the third.
_LEAST_PATIENCE = 6
_PATIENCE_PER_PEAK = 4
_MOST_PATIENCE = 60

_RIVAL_GAP = 0.05
"""Only peaks within this share of the best count for that."""

_SAME_PEAK = 3e-5
"""Revenues that differ by less than this share count as one peak, and as no gain."""

_SMOOTHING_ODDS = 0.3
"""On a rough revenue, the share of the later starts that a smoothed ascent moves first."""

_FIRST_RADII = (0.03, 0.1, 0.25)
"""Such an ascent begins with one of these radii."""

# A smoothed ascent takes so many steps, plus so many for each group, up to the last number.
_LEAST_STEPS = 20
_STEPS_PER_GROUP = 4
_MOST_STEPS = 300

_MOST_TURNS = 8
"""The most turns of lines and ascents in one climb."""


def search_from_starts(run: Run, patience: int | None, most_climbs: int | None) -> None:
    """Offer ever better prices to a run.

    Args:
        run: The leader's run.
        patience: The starts in a row without gain after which to end, or None for the default.
        most_climbs: A budget of climbs. With one, nothing depends on the clock but the deadline.
    """
    bound = math.fsum(map(math.prod, zip(run.margins, run.game.demands, strict=True)))
    if not (run.game.items and bound > 0):
        return
    with suppress(StoppedError):
        landscape = Landscape(run, timed=most_climbs is None)
        with suppress(StoppedError):
            if landscape.lowest.quantities.any():
                _Search(run, landscape, Ladder(landscape, bound)).go(patience, most_climbs)
        landscape.finish()


class _Search:
    """The climbs of one run."""

    def __init__(self, run: Run, landscape: Landscape, ladder: Ladder) -> None:
        self._rng = run.rng
        self._landscape = landscape
        self._ladder = ladder
        self._starts = Starts(run, landscape, ladder)
        self._is_rough = landscape.demand.has_options
        self._has_smoothed = False
        self._peaks: list[float] = []
        """The revenue of each different peak so far, before any rounding to the grid."""

    def go(self, patience: int | None, most_climbs: int | None) -> None:
        """Climb until `patience` starts in a row have gained nothing, or the budget is used."""
        landscape = self._landscape
        waiting = self._starts.first()
        climbs = 0
        without_gain = 0
        while climbs != most_climbs and without_gain < (patience or self._default_patience()):
            before = landscape.best.revenue
            self._climb(waiting.pop(0) if waiting else self._starts.next(landscape.best))
            climbs += 1
            without_gain += 1
            if landscape.best.revenue > before * (1 + _SAME_PEAK):
                without_gain = 0
        if not landscape.region.tick:
            ascend(landscape, self._ladder, landscape.best, TIGHT)

    def _default_patience(self) -> int:
        least = (1 - _RIVAL_GAP) * self._landscape.best.revenue
        rivals = sum(revenue >= least for revenue in self._peaks)
        return min(_LEAST_PATIENCE + _PATIENCE_PER_PEAK * rivals, _MOST_PATIENCE)

    def _climb(self, start: Point) -> None:
        peak = self._polished(self._first_ascent(start))
        if self._is_new(peak):
            self._peaks.append(peak.revenue)
        if self._landscape.region.tick:
            self._climb_grid(start, peak)

    def _first_ascent(self, start: Point) -> Peak:
        if self._is_rough and (not self._has_smoothed or self._rng.random() < _SMOOTHING_ODDS):
            start = self._smoothed(start)
        peak = self._ascend(start)
        if not (peak.is_smooth or self._is_rough):
            peak = self._ascend(peak.point)  # The scales of a poor start may be all that was wrong.
            if not peak.is_smooth:
                self._is_rough = True
                return self._ascend(higher(peak.point, self._smoothed(peak.point)))
        return peak

    def _polished(self, peak: Peak) -> Point:
        """Take turns between lines and ascents while they gain, if the peak may be worth it."""
        for _ in range(_MOST_TURNS):
            point = peak.point
            is_record = point.revenue > max(self._peaks, default=0.0)
            if not self._is_new(point) or (peak.is_smooth and not is_record):
                break
            moved = self._sweep(point, with_diagonals=not peak.is_smooth)
            if moved.revenue <= point.revenue * (1 + PRECISION):
                return moved
            peak = self._ascend(moved)
        return peak.point

    def _climb_grid(self, start: Point, peak: Point) -> None:
        """Round a peak, and climb on the grid. If that cannot gain, go from its start instead."""
        landscape = self._landscape
        if peak.revenue <= landscape.best.revenue * (1 + PRECISION):
            return
        point = grid.rounded(landscape, peak.levels)
        for _ in range(_MOST_TURNS):
            top = grid.climb_grid(landscape, point, self._rng)
            if top.revenue >= peak.revenue * (1 - _SAME_PEAK):
                return
            point = self._sweep(top, with_diagonals=False, on_grid=True)
            if point is top:
                return

    def _is_new(self, peak: Point) -> bool:
        return not any(math.isclose(peak.revenue, x, rel_tol=_SAME_PEAK) for x in self._peaks)

    def _ascend(self, start: Point) -> Peak:
        return ascend(self._landscape, self._ladder, start, ROUGH)

    def _sweep(self, point: Point, with_diagonals: bool, on_grid: bool = False) -> Point:
        size = self._landscape.region.size
        directions = lines.axes(size, self._rng.permutation(size))
        if with_diagonals:
            directions = itertools.chain(directions, lines.diagonals(size, self._rng))
        return lines.sweep(self._landscape, self._ladder, point, directions, on_grid)

    def _smoothed(self, start: Point) -> Point:
        self._has_smoothed = True
        steps = min(_LEAST_STEPS + _STEPS_PER_GROUP * self._landscape.region.size, _MOST_STEPS)
        radius = float(self._rng.choice(_FIRST_RADII))
        return smoothed_ascent(self._landscape, self._ladder, start, radius, steps, self._rng)
