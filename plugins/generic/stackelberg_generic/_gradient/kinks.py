"""Tell a smooth peak from a point at which a kink, a step or noise has stopped an ascent."""

import numpy as np

from stackelberg.tolerances import PRECISION
from stackelberg_generic._gradient.ladder import Ladder
from stackelberg_generic._gradient.landscape import Landscape, Point

_PROBE = 0.01
"""The length of a step from the peak, as a share of its scaled slope."""

_LEVEL_SLOPE = 0.03
"""At a smooth peak the scaled slope is far below this. At a kink it is of the order of 1."""


def is_on_kink(landscape: Landscape, ladder: Ladder, peak: Point) -> bool:
    """Say whether a peak that earns something has a slope that the rules do not hold back.

    The slope is scaled so that it is 1 if demand does not change with the prices at all. What the
    rules leave of it shows in the projection of a short step.
    """
    region = landscape.region
    magnitudes = ladder.magnitudes(peak.levels)
    least_units = PRECISION * peak.revenue / magnitudes
    ease = magnitudes / np.maximum(region.per_level(peak.quantities), least_units)
    gradient = landscape.gradient(peak.prices, peak.quantities)
    step = region.project(peak.levels + _PROBE * ease * gradient, ease) - peak.levels
    return bool(step @ gradient > _PROBE * _LEVEL_SLOPE**2 * peak.revenue)
