"""List the menus of all opaque followers of a solve, in as many sittings as the leaders like.

Every follower's `ResponseTree` is probed before any is enumerated. That gives an early estimate of
the questions that are left, so a leader with too little time for them can spend it otherwise.
"""

import math
import random
import threading
import time
from collections import Counter, deque

from stackelberg import Run
from stackelberg.menus import Menu
from stackelberg_generic._menus.listing import item_positions, menu_under_rules
from stackelberg_generic._menus.response_tree import ResponseTree

# These limits on effort were set by trial.
_MOST_PRICES_SHOWN = 4_000_000
"""Questions times items, over all followers of one class."""

_FEWEST_QUESTIONS = 200
"""A follower's share of those questions is at least this."""

_QUESTIONS_PER_OPTION = 4
"""A follower gets no more questions than this times the cap on its options."""

_SECONDS_PER_FORECAST = 0.2
"""The time left is forecast this often. Over less, a busy thread nearby would distort the speed."""

_LISTING_PER_FORECAST = 20
"""Between two forecasts, listing gets at least this many times as long as one takes."""

_POLL_SECONDS = 0.02
"""How often a leader that waits for its turn to list looks whether its run has stopped."""


class ResponseListing:
    """The listing of some opaque followers. Any thread may use it, and one at a time lists.

    Args:
        run: Any run of the solve.
        positions: The followers to list.
        cap: The most options to list for one follower.
    """

    def __init__(self, run: Run, positions: list[int], cap: int) -> None:
        game = run.game
        self._positions = positions
        self._item_position = item_positions(game)
        self._menus: dict[int, Menu] = {}
        """The menus that are final. That of a follower who was given up on is empty."""
        self._to_probe = deque[ResponseTree]()
        self._to_enumerate = deque[ResponseTree]()
        self._rng = random.Random(0)
        self._lock = threading.Lock()
        self._questions = 0
        self._seconds = 0.0
        self._latest_forecast = 0.0
        self._listed = 0

        free = dict.fromkeys(game.items, 0.0)
        class_sizes = Counter(type(game.followers[position]) for position in positions)
        for position in positions:
            class_size = class_sizes[type(game.followers[position])]
            share = _MOST_PRICES_SHOWN // (class_size * max(1, len(game.items)))
            questions = min(_QUESTIONS_PER_OPTION * cap, max(_FEWEST_QUESTIONS, share))
            self._to_probe.append(ResponseTree(position, free, questions, cap))

    def unlisted(self) -> int:
        """Return how many followers have no menu, for now or for good."""
        return len(self._positions) - self._listed

    def menus(self, run: Run) -> dict[int, Menu]:
        """Return the menus by follower's position. Those that are not listed are empty."""
        empty = menu_under_rules(run, 0, [], self._item_position)
        return {position: self._menus.get(position, empty) for position in self._positions}

    def finish(self, run: Run, allowed: float = math.inf, seconds: float = math.inf) -> None:
        """List to the end, after waiting for any other thread that is at it.

        Args:
            run: Listing ends early if it stops.
            allowed: Listing also ends once the rest is forecast to take more seconds than this.
            seconds: The most time to spend, on waiting and listing together.
        """
        end = time.monotonic() + seconds
        while not self._lock.acquire(timeout=_POLL_SECONDS):
            if run.stopped() or self._latest_forecast > allowed or time.monotonic() > end:
                return
        try:
            self._list(run, end, allowed)
        finally:
            self._lock.release()

    def advance(self, run: Run, allowed: float, seconds: float) -> None:
        """List as `finish` does, but return at once if another thread is at it."""
        if self._lock.acquire(blocking=False):
            try:
                self._list(run, time.monotonic() + seconds, allowed)
            finally:
                self._lock.release()

    def _list(self, run: Run, end: float, allowed: float) -> None:
        now = time.monotonic()
        next_forecast = _SECONDS_PER_FORECAST  # On the count of seconds spent in all sittings.
        while (self._to_probe or self._to_enumerate) and now < end and not run.stopped():
            if self._seconds >= next_forecast:
                self._latest_forecast = self._forecast()
                if self._latest_forecast > allowed:
                    return
                # A forecast visits every tree, so among very many it is made more seldom.
                before = now
                now = time.monotonic()
                wait = max(_SECONDS_PER_FORECAST, _LISTING_PER_FORECAST * (now - before))
                next_forecast = self._seconds + wait
            self._step(run)
            before = now
            now = time.monotonic()
            self._seconds += now - before

    def _forecast(self) -> float:
        """Return the seconds that the rest would take, at the mean speed so far."""
        questions = sum(tree.questions_left() for tree in self._to_probe + self._to_enumerate)
        return questions * self._seconds / self._questions

    def _step(self, run: Run) -> None:
        """Advance the first tree in line, and move it on once it is probed or has ended."""
        line = self._to_probe or self._to_enumerate
        tree = line[0]
        self._questions += tree.step(run, self._rng)
        if tree.options is not None:
            menu = menu_under_rules(run, tree.position, tree.options, self._item_position)
            self._menus[tree.position] = menu
            self._listed += len(menu.costs) > 0
            line.popleft()
        elif line is self._to_probe and not tree.probing:
            self._to_enumerate.append(line.popleft())
