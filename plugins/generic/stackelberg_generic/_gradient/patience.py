"""Decide when more starts are not worth their time.

If climbs keep ending on one peak, few others are left. If they keep finding new peaks close to the
best, a better one may be among them. So the more such rivals there are, the more starts are tried.
"""

import math

SAME_PEAK = 2e-4
"""Revenues that differ by less than this share count as one peak."""

_LEAST_GAIN = 1e-3
"""A smaller share of gain is kept, but is no sign that more starts will pay."""

_RIVAL_GAP = 0.08
"""A peak within this share of the best is a rival to it."""

# The search ends after so many starts in a row without gain, plus so many for each rival, up to the
# last number. The first is two starts of each kind. The others were tuned on logit mixtures.
_LEAST_IDLE = 22
_IDLE_PER_RIVAL = 4
_MOST_IDLE = 80


class Patience:
    """The stop rule of one search.

    Args:
        most_idle: If given, the search ends after exactly so many starts in a row without gain.
    """

    def __init__(self, most_idle: int | None) -> None:
        self._most_idle = most_idle
        self._idle = 0
        self._best = 0.0
        self._peaks: list[float] = []

    def note(self, revenue: float) -> None:
        """Count a climb that has ended on this revenue."""
        if not any(math.isclose(revenue, peak, rel_tol=SAME_PEAK) for peak in self._peaks):
            self._peaks.append(revenue)
        self._idle += 1
        if revenue > self._best * (1 + _LEAST_GAIN):
            self._best = revenue
            self._idle = 0

    def is_spent(self) -> bool:
        """Say whether the search should end."""
        if self._most_idle is not None:
            return self._idle >= self._most_idle
        rivals = sum(peak >= self._best * (1 - _RIVAL_GAP) for peak in self._peaks) - 1
        return self._idle >= min(_LEAST_IDLE + _IDLE_PER_RIVAL * rivals, _MOST_IDLE)
