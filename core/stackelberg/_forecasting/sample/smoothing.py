"""Smooth a sample of valuations: a kernel estimate of the population, with its variance corrected.

Source: Silverman, "Density Estimation for Statistics and Data Analysis", 1986, on the rule of thumb
for a bandwidth, and on the smoothed bootstrap that keeps the sample's variance.

A respondent's *level* is its highest value. Customers like it differ from it in two ways:

- All of their values are higher or lower by one factor. So the respondent becomes a few copies,
  whose factors stand for a lognormal distribution. That alone would widen the population and bias
  the prices, so every level is first drawn towards the typical one.
- They like single options more or less. So each copy chooses by logit, with a scale in proportion
  to its level.

Both widths are multiples of the deviation of log levels, and shrink with the fifth root of the
respondents an item. Where the levels fall into segments, the widths are narrower, so as not to fill
the gaps between those. Time and memory grow with the number of values.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from stackelberg._base.errors import InputError
from stackelberg._base.garbage_collection import without_collections
from stackelberg._followers.logit.choice import LogitChoice
from stackelberg._followers.logit.conversion import with_logit
from stackelberg._followers.logit.table import Items, Row, table_of_rows
from stackelberg._forecasting.estimates import effective_size
from stackelberg._forecasting.sample.segments import share_within_segments
from stackelberg._model.game import Game
from stackelberg.arrays import Floats

_FACTOR_WIDTH = 1.05
"""The deviation of the log factor at full strength, in deviations of log levels over the fifth root
of the respondents an item. It and the next did best on average over nine shapes of population
without segments, at 60 and 300 respondents. A third more or less costs about 0.3% of the profit."""

_LOGIT_WIDTH = 0.17
"""The logit scale as a share of the level, in the same unit."""

_LEAST_NARROWING = 0.35
"""Segments narrow the widths to no less than this share. Less did worse in simulated surveys."""

_ERROR_WIDTH = 0.6
"""An error with a deviation of 1 in each value blurs a choice about as this logit scale does."""

_COPIES = 5
"""Three copies of a respondent lost 0.2% of the profit, and nine gained less than 0.1%."""

_MOST_COPIED = 2_000
"""In a larger sample the respondents take the factors in turn, since many have similar levels."""

_TRIMMED = 0.025
"""This share of the levels at either end is clipped, so that no stray answer sets the width."""

_LEAST_DEVIATION = 0.01
"""It keeps the scale above zero where all levels agree."""


class Respondent(NamedTuple):
    """What one follower answered.

    Attributes:
        values: Each of its bundles, with what that is worth more than buying nothing.
        weight: Its demand.
        scale: Its own logit scale, or 0 if it takes its best option.
    """

    values: Row
    weight: float
    scale: float


class Smoothed(NamedTuple):
    """A smoothed game, and the average logit scale that the smoothing has added."""

    game: Game
    scale: float


def answers(game: Game) -> list[Respondent] | None:
    """Return what each follower answered, or None unless they all have values for bundles."""
    followers: Sequence[Any] = game.followers
    if all(isinstance(follower, LogitChoice) for follower in followers):
        return [Respondent(x.values, x.demand, x.scale) for x in followers]
    try:
        converted: Sequence[Any] = with_logit(game, 1.0).followers  # Any scale gives the values.
    except InputError:
        return None
    return [Respondent(x.values, x.demand, 0.0) for x in converted]


def smoothed(
    game: Game, respondents: Sequence[Respondent], strength: float, uncertainty: float | None
) -> Smoothed:
    """Return a game whose one follower is the population that some respondents suggest.

    Args:
        game: It gives the items and the rules.
        respondents: The sample. Every weight is above zero.
        strength: Multiplies both widths. At 1 they suit most populations.
        uncertainty: The deviation of any errors in the values, which widens the logit scale.
    """
    weights = np.array([respondent.weight for respondent in respondents])
    shares = weights / weights.sum()
    levels, offsets, deviation = _levels(respondents, shares)
    within = max(share_within_segments(offsets), _LEAST_NARROWING)
    narrowing = strength * within * (max(1, len(game.items)) / effective_size(weights)) ** 0.2
    width = _FACTOR_WIDTH * narrowing
    added_scales = levels * math.hypot(
        _LOGIT_WIDTH * narrowing * deviation, _ERROR_WIDTH * (uncertainty or 0.0)
    )
    scales = np.hypot(added_scales, [respondent.scale for respondent in respondents])

    copies = _COPIES if len(respondents) <= _MOST_COPIED else 1
    originals = np.repeat(np.arange(len(respondents)), copies)
    steps = ndtri((np.arange(_COPIES) + 0.5) / _COPIES)
    steps = np.resize(steps / steps.std(), len(originals))
    new_offsets = (offsets[originals] + width * deviation * steps) / math.hypot(1, width)
    factors = np.exp(new_offsets - offsets[originals])
    with without_collections(len(originals)):
        rows = [
            [(items, factor * value) for items, value in respondents[original].values]
            for original, factor in zip(originals.tolist(), factors.tolist(), strict=True)
        ]
        population = table_of_rows(
            rows, (factors * scales[originals]).tolist(), (weights[originals] / copies).tolist()
        )
    items = (*game.items, *game.rules.rival_price)  # These respondents may not name them all.
    return Smoothed(Game([population], items, game.rules), float(shares @ added_scales))


def _levels(respondents: Sequence[Respondent], shares: Floats) -> tuple[Floats, Floats, float]:
    """Return each level, how far its logarithm is above the typical one, and their deviation.

    A level is compared with the usual worth of its bundle. So one who wants a dear item, or many
    items, does not count as generous. One who values nothing is given the median level.
    """
    worth = _usual_worth(respondents)
    levels = np.zeros(len(respondents))
    offsets = np.zeros(len(respondents))
    for position, respondent in enumerate(respondents):
        if wanted := _wanted(respondent):
            items, level = max(wanted, key=lambda bundle: bundle[1])
            levels[position] = level
            offsets[position] = math.log(level) - math.log(sum(worth[item] for item in items))
    has_level = levels > 0
    if not has_level.any():
        return np.ones(len(levels)), offsets, _LEAST_DEVIATION

    known = offsets[has_level]
    trimmed = np.clip(known, *np.quantile(known, [_TRIMMED, 1 - _TRIMMED]))
    centre = np.average(trimmed, weights=shares[has_level])
    deviation = math.sqrt(np.average((trimmed - centre) ** 2, weights=shares[has_level]))
    offsets[has_level] -= centre
    levels[~has_level] = np.median(levels[has_level])
    return levels, offsets, max(deviation, _LEAST_DEVIATION)


def _usual_worth(respondents: Sequence[Respondent]) -> dict[str, float]:
    """Return the geometric mean of each item's values. A bundle's items share its value equally."""
    logarithms = defaultdict[str, list[float]](list)
    for respondent in respondents:
        for items, value in _wanted(respondent):
            each = math.log(value) - math.log(len(items))
            for item in items:
                logarithms[item].append(each)
    return {item: math.exp(fmean(listed)) for item, listed in logarithms.items()}


def _wanted(respondent: Respondent) -> list[tuple[Items, float]]:
    """Return the bundles that have items and are worth something."""
    return [(items, value) for items, value in respondent.values if items and value > 0]
