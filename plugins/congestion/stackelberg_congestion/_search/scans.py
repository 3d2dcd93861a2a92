"""Try steps by the true loss, which no gradient sees: over plateaus, up to thresholds, by ticks.

`scan` tries far-apart values of one toll at a time. `narrow` is a compass search (Hooke and Jeeves,
"'Direct Search' Solution of Numerical and Statistical Problems", 1961). Each try costs one
equilibrium, from the last flows.
"""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from stackelberg.arrays import Floats
from stackelberg.tolerances import TIE
from stackelberg_congestion._search.landscape import Landscape, Point
from stackelberg_congestion._search.scales import Scales

ROUGH_GAP = 1e-6
"""A try is first measured to this gap, and exactly only if it then looks like a gain."""

_WIDEST = 0.05
_NARROWEST = 1e-8
_SHRINK = 4.0
"""The compass search's steps shrink by this factor, between these shares of a level's unit."""

_MOST_PASSES = 60


def is_gain(loss: float, before: float, share: float = 10 * TIE) -> bool:
    """Say whether a loss is lower than another by more than a share of it."""
    return loss + share * abs(loss) < before


def allowed_near(landscape: Landscape, levels: Floats, upward: bool = False) -> Floats:
    """Return levels near these that keep every rule, lowering others or raising them if need be."""
    region = landscape.region
    if region.tick:
        return region.fit_to_grid(region.tick * np.round(levels / region.tick), upward)
    return region.fit(levels, upward)


def better_of(landscape: Landscape, point: Point, levels: Floats) -> Point:
    """Return the point of some allowed levels if they gain, and else `point`."""
    if np.array_equal(levels, point.levels) or landscape.loss(levels, ROUGH_GAP) >= point.loss:
        return point
    tried = landscape.point(levels)
    return tried if is_gain(tried.loss, point.loss) else point


def scan(
    landscape: Landscape,
    scales: Scales,
    point: Point,
    groups: Iterable[int],
    draws: int,
    rng: np.random.Generator,
) -> Point:
    """Give each of some groups in turn the best of several values, and return the last point.

    Args:
        landscape: The loss.
        scales: The scales of the levels.
        point: The start.
        groups: The positions of the levels to change.
        draws: How many random values to try, besides the limits and some near the level.
        rng: Draws those.
    """
    tick = landscape.region.tick
    for group in groups:
        level = point.levels[group]
        ceiling = scales.ceiling[group]
        values = [0.0, level / 2, 2 * level, ceiling, level - tick, level + tick]
        values += [scales.draw(rng)[group] for _ in range(draws)]
        for value in np.unique(np.clip(values, 0.0, ceiling)):
            if value != level:
                point = better_of(landscape, point, _with_level(landscape, point, group, value))
    return point


def narrow(
    landscape: Landscape, scales: Scales, point: Point, is_late: Callable[[], bool]
) -> Point:
    """Move one level, or all in proportion, by ever smaller steps while that gains."""
    share = _WIDEST
    for _ in range(_MOST_PASSES):
        before = point
        for step in _compass(scales, point.levels):
            if is_late():
                return point
            levels = landscape.region.fit(point.levels + share * step, upward=step.max() > 0)
            tried = landscape.point(levels)
            if is_gain(tried.loss, point.loss, TIE):
                point = tried
        if point is before:
            share /= _SHRINK
        if share < _NARROWEST:
            break
    return point


def _compass(scales: Scales, levels: Floats) -> Iterator[Floats]:
    steps = list(np.diag(scales.steps(levels)))
    if len(levels) > 1:
        steps.insert(0, levels)
    for step in steps:
        yield step
        yield -step


def _with_level(landscape: Landscape, point: Point, group: int, value: float) -> Floats:
    levels = point.levels.copy()
    levels[group] = value
    return allowed_near(landscape, levels, upward=value > point.levels[group])
