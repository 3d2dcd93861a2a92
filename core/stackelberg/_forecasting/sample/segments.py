"""Tell whether numbers fall into segments, by mixtures of normal distributions with one variance.

Each mixture is fitted by the EM algorithm (Dempster, Laird and Rubin, "Maximum Likelihood from
Incomplete Data via the EM Algorithm", 1977), and the number of segments is chosen by the Bayesian
information criterion (Schwarz, "Estimating the Dimension of a Model", 1978).
"""

import math

import numpy as np

from stackelberg.arrays import Floats

_MOST_SEGMENTS = 4
"""A survey seldom shows more."""

_EM_STEPS = 25
"""Segments that are far enough apart to matter are found in fewer."""

_MOST_NUMBERS = 300
"""More are thinned out, or any shape that is not quite normal would count as segments."""

_LEAST_SHARE = 1e-6
"""It keeps a variance, or the size of a segment, above zero."""


def share_within_segments(numbers: Floats) -> float:
    """Return the deviation within segments over that of all the numbers: 1 if there are none."""
    count = min(len(numbers), _MOST_NUMBERS)
    ordered = np.sort(numbers)[((np.arange(count) + 0.5) * len(numbers) / count).astype(int)]
    if ordered[0] == ordered[-1]:
        return 1.0
    standard = (ordered - ordered.mean()) / ordered.std()
    fits = [_fit(standard, segments) for segments in range(1, _MOST_SEGMENTS + 1)]
    _, variance = max(fits)
    return math.sqrt(variance)


def _fit(ordered: Floats, segments: int) -> tuple[float, float]:
    """Return a mixture's log-likelihood less the criterion's penalty, and its variance."""
    count = len(ordered)
    # By number and segment. At first the segments are runs of equal length.
    membership = np.eye(segments)[np.arange(count) * segments // count]
    for _ in range(_EM_STEPS if segments > 1 else 1):
        sizes = np.maximum(membership.sum(axis=0), _LEAST_SHARE)
        squares = np.subtract.outer(ordered, ordered @ membership / sizes) ** 2
        variance = max(float((membership * squares).sum()) / count, _LEAST_SHARE)
        # No square that counts exceeds `count` variances, so each number keeps some density.
        densities = sizes / count * np.exp(-squares / (2 * variance)) / math.sqrt(variance)
        likelihoods = densities.sum(axis=1)
        membership = densities / likelihoods[:, np.newaxis]
    # Each segment has two parameters, each of which costs half the logarithm of the count.
    return float(np.log(likelihoods).sum()) - segments * math.log(count), variance
