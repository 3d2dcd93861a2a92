"""Climb a smoothed revenue that sharpens step by step, to pass over kinks, steps and small peaks.

The gradient is that of `Landscape.gradient`, but from a large difference around a point that is
shaken at random. Both are a share of the prices, the *radius*, which shrinks. The steps are those
of Adam (Kingma and Ba, "Adam: A Method for Stochastic Optimization", 2015), of about the same size,
and are projected onto the rules. Each costs two responses, for any number of items.
"""

from functools import reduce

import numpy as np

from stackelberg.arrays import Floats
from stackelberg_generic._gradient.ladder import Ladder
from stackelberg_generic._gradient.landscape import Landscape, Point, higher

_LAST_RADIUS = 0.003
"""Below this the other methods are quicker."""

# Adam's weights on the past, for the mean of the gradient and of its square. They are lower than
# usual, as there are few steps and the function changes with the radius.
_MOMENTUM = 0.7
_MEMORY = 0.9

_STEP = 0.5
"""The step, as a share of the radius."""

_SHAKE = 0.5
"""The deviation of each level's random shift, as a share of the radius."""

_LEAST_SLOPE = 1e-3
"""A group whose slope is below this share of the mean moves more slowly than the others."""

_CHECK_INTERVAL = 5
"""The true revenue is looked at after every so many steps."""


def smoothed_ascent(
    landscape: Landscape,
    ladder: Ladder,
    start: Point,
    first_radius: float,
    steps: int,
    rng: np.random.Generator,
) -> Point:
    """Take some steps from a point, and return the best point of their later half."""
    region = landscape.region
    levels = start.levels
    mean = np.zeros(region.size)
    square = np.zeros(region.size)
    checked = []
    radii = np.geomspace(first_radius, _LAST_RADIUS, steps)
    for step, radius in enumerate(radii, start=1):
        magnitudes = ladder.magnitudes(levels)
        shaken = levels + _SHAKE * radius * magnitudes * rng.standard_normal(region.size)
        slopes = magnitudes * _smoothed_gradient(landscape, shaken, radius)
        mean += (1 - _MOMENTUM) * (slopes - mean)
        square += (1 - _MEMORY) * (slopes**2 - square)
        spread = np.sqrt(square / (1 - _MEMORY**step))
        if spread.any():
            spread += _LEAST_SLOPE * spread.mean()
            wanted = levels + _STEP * radius * magnitudes * mean / (1 - _MOMENTUM**step) / spread
            levels = region.project(np.minimum(wanted, ladder.reach), magnitudes**2 / spread)
        if (steps - step) % _CHECK_INTERVAL == 0:
            checked.append(landscape.at(levels))
    return reduce(higher, checked[len(checked) // 2 :])


def _smoothed_gradient(landscape: Landscape, levels: Floats, radius: float) -> Floats:
    """Return the gradient in the levels, by a central difference of the share `radius`."""
    prices = np.maximum(landscape.region.prices(levels), 0.0)
    below = landscape.sales(prices * (1 - radius)).quantities
    above = landscape.sales(prices * (1 + radius)).quantities
    return landscape.region.per_level((above + below) / 2 + (above - below) / (2 * radius))
