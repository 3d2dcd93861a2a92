"""The best tolls that any thread of the search has found, and when to offer them to the run.

An offer costs an equilibrium from scratch, and tidying costs several more. So the search offers
often enough that an interruption loses little, and keeps back the time for one last offer.
"""

import contextlib
import math
import threading
import time

from stackelberg import Run, UnprovenResponseError
from stackelberg.tolerances import PRECISION
from stackelberg_congestion._search.landscape import Landscape, Point
from stackelberg_congestion._search.scans import is_gain
from stackelberg_congestion._search.tidying import tidied, with_digits

_PAUSE = 5.0
"""After an offer, the search works this many times as long before the next."""

_RESERVE = 2.0
"""The search keeps back this many times the seconds of its slowest offer."""

_FIRST_GUESS = 2.0
"""With its tidying, an offer takes at least about this many equilibria from scratch."""

_LEAST_RESERVE = 0.02
"""It also keeps back this share of its time, in case the machine gets busy."""

_TIDYING_SHARE = 0.01
"""Each removal of idle tolls may take this share of the search's time."""

_CLEAN_DIGITS = 13
"""Rounding to so many digits clears the dust that turning levels into prices leaves."""


class Record:
    """The best point so far, for any number of threads.

    Args:
        run: The run.
        start: The first best point.
        cold_seconds: How long an equilibrium from scratch takes.
        is_timed: Whether the clock may decide anything. If not, every gain is offered.

    Attributes:
        best: The best point.
        idle_rounds: How many rounds have ended since the last gain that was worth having.
    """

    def __init__(self, run: Run, start: Point, cold_seconds: float, is_timed: bool) -> None:
        self.best = start
        self.idle_rounds = 0
        self._run = run
        self._is_timed = is_timed
        self._seconds = run.remaining() if is_timed else math.inf
        self._offered: Point | None = None
        self._cold_seconds = cold_seconds if is_timed else 0.0
        self._slowest_offer = _FIRST_GUESS * cold_seconds
        self._next_offer = 0.0
        self._lock = threading.Lock()
        self._offering = threading.Lock()

    def seconds_left(self) -> float:
        """Return the time that is left for searching, before the last offer."""
        if self._run.stopped():
            return 0.0
        if self._seconds == math.inf:
            return math.inf
        reserve = _RESERVE * self._slowest_offer + _LEAST_RESERVE * self._seconds
        return max(0.0, self._run.remaining() - min(reserve, self._seconds / 2))

    def is_late(self) -> bool:
        """Say whether searching should end."""
        return self.seconds_left() == 0

    def note(self, point: Point) -> None:
        """Count a round that ended on this point, and keep the point if it is the best."""
        with self._lock:
            self.idle_rounds += 1
            if is_gain(point.loss, self.best.loss, PRECISION):
                self.idle_rounds = 0
            if point.loss < self.best.loss:
                self.best = point

    def offer_if_due(self, landscape: Landscape) -> None:
        """Offer the best point, unless an offer is under way or the last was too recent."""
        is_due = not self._is_timed or time.monotonic() >= self._next_offer
        if is_due and not self._offering.locked():
            self.offer(landscape)

    def offer(self, landscape: Landscape) -> None:
        """Tidy the best point and offer it, unless that has been done."""
        with self._offering:
            point = self.best
            if point is self._offered or self._run.stopped():
                return
            self._offered = point
            began = time.monotonic()
            until = began + _TIDYING_SHARE * self._seconds
            levels = point.levels
            if self._run.remaining() > _FIRST_GUESS * self._cold_seconds:
                levels = tidied(landscape, point, lambda: time.monotonic() > until)
            prices = with_digits(landscape.region.prices(levels), _CLEAN_DIGITS).tolist()
            game = self._run.game
            with contextlib.suppress(UnprovenResponseError):  # Other tolls may yet settle.
                self._run.offer(game.fit(dict(zip(game.items, prices, strict=True))))
            seconds = time.monotonic() - began
            self._slowest_offer = max(self._slowest_offer, seconds)
            self._next_offer = time.monotonic() + _PAUSE * seconds
