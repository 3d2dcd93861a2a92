"""Make tolls plain where that costs nothing: no toll that does nothing, and few digits."""

from collections import deque
from collections.abc import Callable

import numpy as np

from stackelberg.arrays import Floats, Ints
from stackelberg.tolerances import PRECISION
from stackelberg_congestion._search.landscape import Landscape, Point, UnsettledError

_ALLOWANCE = PRECISION / 4
"""All tidying together may add this share to the loss. Optimal tolls then stay optimal."""

_DIGITS = (2, 3, 4, 6)

_SMOOTHING = 0.01
"""A toll with no slope at this smoothing is the first to be suspected of doing nothing."""

_MOST_TRIES = 120
"""At most so many sets of tolls are taken away on trial."""


def tidied(landscape: Landscape, point: Point, is_late: Callable[[], bool]) -> Floats:
    """Return plainer levels with about the same loss. `is_late` cuts the removal of tolls short."""
    limit = point.loss + _ALLOWANCE * abs(point.loss)
    levels = point.levels
    if landscape.is_travel_time:
        levels = _without_idle_tolls(landscape, levels, limit, is_late)
    region = landscape.region
    if region.tick:
        return levels
    for digits in _DIGITS:
        rounded = region.fit(region.levels(with_digits(region.prices(levels), digits)))
        if landscape.loss(rounded) <= limit:
            return rounded
    return levels


def with_digits(prices: Floats, digits: int) -> Floats:
    """Round prices to so many significant digits."""
    return np.array([float(f"{price:.{digits}g}") for price in prices])


def _without_idle_tolls(
    landscape: Landscape, levels: Floats, limit: float, is_late: Callable[[], bool]
) -> Floats:
    """Zero whole sets of levels where the loss stays within `limit`, and split other sets."""
    region = landscape.region
    try:
        is_flat = landscape.smoothed(levels, _SMOOTHING)[1] == 0
    except UnsettledError:
        return levels
    rising = np.argsort(levels)
    rising = rising[levels[rising] > 0]
    suspects: deque[Ints] = deque([rising[is_flat[rising]], rising[~is_flat[rising]]])
    for _ in range(_MOST_TRIES):
        if not suspects:
            break
        groups = suspects.popleft()
        if len(groups):
            fewer = levels.copy()
            fewer[groups] = 0.0
            fewer = region.fit_to_grid(fewer) if region.tick else region.fit(fewer)
            if landscape.loss(fewer) <= limit:
                levels = fewer
            elif len(groups) > 1:
                suspects.extend(np.array_split(groups, 2))
        if is_late():
            break
    return levels
