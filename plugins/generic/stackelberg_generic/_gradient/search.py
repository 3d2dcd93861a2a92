"""Multistart local search: climb from one start after another, until more of them gain nothing.

A climb is a quasi-Newton ascent. A peak that may beat the best is then polished: searches along
lines take turns with further ascents. The revenue is *rough* if some follower picks options, or
once a best peak turns out to lie on a kink. Then lower peaks are polished too, and some starts
are first moved by a smoothed ascent. Under a tick the peak is rounded, and the climb goes on among
whole ticks.
"""

import itertools
import math
from collections.abc import Sequence
from contextlib import suppress

from stackelberg import Run
from stackelberg.tolerances import NOISE, PRECISION
from stackelberg_generic._gradient import constrained, lines, quasi_newton
from stackelberg_generic._gradient.kinks import is_on_kink
from stackelberg_generic._gradient.ladder import Ladder
from stackelberg_generic._gradient.landscape import Landscape, Point, StoppedError, higher
from stackelberg_generic._gradient.patience import SAME_PEAK, Patience
from stackelberg_generic._gradient.smoothing import smoothed_ascent
from stackelberg_generic._gradient.starts import Starts

# An ascent ends when its steps gain these shares: the first to compare peaks, the second to tell
# whether one is smooth, and the third to give the prices of the best to about six digits.
_LOOSE = 1e-5
_FIRM = 1e-9
_TIGHT = 1e-13

_MANY_GROUPS = 30
"""From here on, lines are dear, and kinks lie so close that they stall a quasi-Newton method."""

_OPENING_STEPS = (20, 60, 180)
"""With that many groups, the search opens with smoothed ascents of these lengths. Short ones come
first, since a follower may be so slow that there is time for no more."""

_SMOOTHING_ODDS = 0.3
"""With fewer groups and a rough revenue, the share of starts that a smoothed ascent moves first."""

_FIRST_RADII = (0.03, 0.1, 0.25)
"""A smoothed ascent begins with one of these radii. No one of them suits every game."""

# After the opening it takes so many steps, plus so many for each group, up to the last number.
_LEAST_STEPS = 20
_STEPS_PER_GROUP = 4
_MOST_STEPS = 300

_POLISH_GAIN = 1.5
"""Polishing seldom gains more than the revenue of this many average groups."""

_LEAST_BOUND = 1e-250
"""A game that earns less is left alone, as the scales of its steps would overflow."""

_MOST_TURNS = 8
"""The most turns of lines and ascents in one climb."""


def search_from_starts(run: Run, most_idle: int | None, most_climbs: int | None) -> None:
    """Offer ever better prices to a run.

    Args:
        run: The leader's run.
        most_idle: The starts in a row without gain after which to end, or None for the default.
        most_climbs: A budget of climbs. With one, nothing depends on the clock but the deadline.
    """
    bound = math.fsum(map(math.prod, zip(run.margins, run.game.demands, strict=True)))
    if not (run.game.items and bound > _LEAST_BOUND):
        return
    with suppress(StoppedError):
        landscape = Landscape(run, timed=most_climbs is None)
        with suppress(StoppedError):
            if landscape.lowest.quantities.any():
                _Search(run, landscape, Ladder(landscape, bound)).go(most_idle, most_climbs)
        landscape.offer_best()


class _Search:
    """The climbs of one run."""

    def __init__(self, run: Run, landscape: Landscape, ladder: Ladder) -> None:
        self._rng = run.rng
        self._landscape = landscape
        self._ladder = ladder
        self._starts = Starts(run, landscape, ladder)
        self._is_rough = landscape.demand.has_options
        self._peaks: list[Point] = []
        """The peaks of a smooth revenue so far, before any rounding to the grid."""
        self._polished_peaks: list[float] = []
        """The revenue of each peak that has been polished, before any rounding to the grid."""

    def go(self, most_idle: int | None, most_climbs: int | None) -> None:
        """Climb until `most_idle` starts in a row have gained nothing, or the budget is used."""
        landscape = self._landscape
        patience = Patience(most_idle)
        for start in itertools.islice(self._starts, most_climbs):
            patience.note(self._climb(start))
            if patience.is_spent():
                break
        if not landscape.region.tick:
            self._ascend(landscape.best, _TIGHT)

    def _climb(self, start: Point) -> float:
        """Climb from a start, and return the revenue at the end."""
        # On a rough revenue, a better peak may lie right beside a known one.
        known = [] if self._is_rough else self._peaks
        peak = self._ascend(self._prepared(start), _LOOSE, known)
        if not self._is_rough and self._is_record(peak):
            peak = self._ascend(peak, _FIRM)
            self._is_rough = is_on_kink(self._landscape, self._ladder, peak)
        if self._is_worth_polishing(peak):
            self._polished_peaks.append(peak.revenue)
            peak = self._polished(peak)
            self._polished_peaks.append(peak.revenue)
        is_new = not any(peak is other for other in known)
        if is_new:
            known.append(peak)
        # A known peak is rounded again only while the grid loses much of it.
        least = self._landscape.best.revenue * (1 if is_new else 1 + SAME_PEAK)
        if self._landscape.region.tick and peak.revenue > least:
            peak = self._on_grid(peak)
        return peak.revenue

    def _prepared(self, start: Point) -> Point:
        """Move a start by smoothed ascents, where those are likely to pay."""
        size = self._landscape.region.size
        is_large = size >= _MANY_GROUPS
        if is_large and not self._polished_peaks:
            for steps in _OPENING_STEPS:
                start = higher(start, self._smoothed(start, max(_FIRST_RADII), steps))
        elif self._is_rough and (is_large or self._rng.random() < _SMOOTHING_ODDS):
            steps = min(_LEAST_STEPS + _STEPS_PER_GROUP * size, _MOST_STEPS)
            start = self._smoothed(start, float(self._rng.choice(_FIRST_RADII)), steps)
        return start

    def _polished(self, peak: Point) -> Point:
        """Take turns between lines and ascents, while the lines gain."""
        least_gain = PRECISION if self._is_rough else SAME_PEAK
        for _ in range(_MOST_TURNS):
            moved = self._sweep(peak)
            if moved.revenue <= peak.revenue * (1 + least_gain):
                return moved
            peak = self._ascend(moved, _LOOSE)
        return peak

    def _on_grid(self, peak: Point) -> Point:
        """Round a peak, and take turns between moves by ticks and lines, while much is lost."""
        landscape = self._landscape
        region = landscape.region
        levels = region.best_rounding(peak.levels, landscape.revenue)
        for _ in range(_MOST_TURNS):
            top = landscape.at(region.climb_ticks(levels, landscape.revenue, self._rng))
            if math.isclose(top.revenue, peak.revenue, rel_tol=SAME_PEAK):
                return top
            point = self._sweep(top, on_grid=True)
            if point is top:
                break
            levels = point.levels
        return point

    def _is_record(self, peak: Point) -> bool:
        return peak.revenue > max(self._polished_peaks, default=0.0) * (1 + SAME_PEAK)

    def _is_worth_polishing(self, peak: Point) -> bool:
        """Say whether a peak is a record, or on a rough revenue is new and not far below one."""
        if not self._is_rough:
            return self._is_record(peak)
        known = self._polished_peaks
        least = max(known, default=0.0) * (1 - _POLISH_GAIN / self._landscape.region.size)
        is_known = any(math.isclose(peak.revenue, x, rel_tol=PRECISION) for x in known)
        return peak.revenue > least and not is_known

    def _ascend(self, start: Point, tolerance: float, known: Sequence[Point] = ()) -> Point:
        """Climb by the quasi-Newton method that suits the rules and the followers, if any does."""
        landscape = self._landscape
        if start.revenue <= NOISE * landscape.best.revenue:
            return start
        if not (landscape.demand.has_options or len(landscape.region.limits)):
            return quasi_newton.climb(landscape, self._ladder, start, tolerance, known)
        if landscape.region.size <= constrained.MOST_GROUPS:
            return constrained.climb(landscape, self._ladder, start, tolerance)
        return start

    def _sweep(self, point: Point, on_grid: bool = False) -> Point:
        size = self._landscape.region.size
        directions = lines.axes(size, self._rng.permutation(size))
        if self._is_rough:
            directions = itertools.chain(directions, lines.diagonals(size, self._rng))
        least_gain = NOISE if self._is_rough or on_grid else lines.CLEAR_GAIN
        return lines.sweep(self._landscape, self._ladder, point, directions, least_gain, on_grid)

    def _smoothed(self, start: Point, radius: float, steps: int) -> Point:
        return smoothed_ascent(self._landscape, self._ladder, start, radius, steps, self._rng)
