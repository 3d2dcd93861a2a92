"""Share a search's time where some followers are opaque: they show only their responses.

Three things compete. *Listing* their menus lets the annealing work with exact revenues, but may
take for ever. Until it is complete, the *search by responses* asks the followers at every move,
which suits up to a few thousand. The *annealing over learnt menus* asks only once a round,
which suits very many followers, or many with menus beside a few without.

The numbers in this module are rough. They were tried on knapsack buyers, alone and in a market.
"""

import math
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from stackelberg import Run
from stackelberg_generic._menus.collecting import (
    finish_listing,
    menus_so_far,
    response_listing,
)
from stackelberg_generic._menus.sources import wanted_positions

if TYPE_CHECKING:
    from stackelberg_generic._annealing.rounds import Rounds

_Until = Callable[[], bool]

# The search by responses works alone on up to this many followers, if this share is unlisted.
_FEW_FOLLOWERS = 2_000
_LEAST_UNLISTED_SHARE = 0.5

_LISTING_SHARE = 0.3
"""Listing gets this share of each cycle, while it is forecast to end within that of the run."""

_QUICK_LISTING_SECONDS = 2.0
"""A listing that is forecast to end this soon is let finish first, whichever thread is at it.

Followers written in Python hold the GIL, so a search beside it would double its time.
"""

_FIRST_CYCLE_SECONDS = 1.0
_CYCLE_SHARE = 0.3
"""Later cycles last this share of the time so far, so that a turn comes to hold slow moves too."""

_LEAST_TURN_SHARE = 0.15
"""Of the time for searching, each of the two searches gets at least this share."""

_MEMORY = 0.5
"""The weight that a search's earlier gains keep after each of its turns."""


def search_until_listed(run: Run, menu_cap: int, iterations: int | None) -> bool:
    """Search for as long as some opaque follower has no menu. Return whether all now have one.

    Args:
        run: The leader's run.
        menu_cap: The most options to list for one follower.
        iterations: A budget for each of the two searches, or None to go on until the run stops.
            With a budget the listing comes first, and nothing depends on the time.
    """
    turns = _Turns(run, menu_cap)
    if iterations is None:
        turns.share_time()
    elif finish_listing(run, menu_cap, timed=False) and not turns.all_listed():
        if turns.annealing_helps():
            turns.anneal(iterations)
        turns.respond(iterations)
    return turns.all_listed()


class _Turns:
    """The listing and the two searches, each of which goes on from where its last turn ended."""

    def __init__(self, run: Run, menu_cap: int) -> None:
        self._run = run
        self._menu_cap = menu_cap
        self._listing = response_listing(run, menu_cap)
        self._followers = len(wanted_positions(run))
        self._rounds: Rounds | None = None
        self._unlisted_in_rounds = math.inf

    def all_listed(self) -> bool:
        """Say whether every opaque follower has a menu, whoever has listed it."""
        return not self._listing.unlisted()

    def annealing_helps(self) -> bool:
        """Say whether the annealing over learnt menus should have turns."""
        mostly_unlisted = self._listing.unlisted() >= _LEAST_UNLISTED_SHARE * self._followers
        return self._followers > _FEW_FOLLOWERS or not mostly_unlisted

    def respond(self, sweeps: int | None = None, until: _Until | None = None) -> None:
        """Search by responses, for some `sweeps` or `until` a condition holds."""
        # Most small games are listed at once, and need not wait for this import.
        from stackelberg_generic._responses.search import search_by_responses

        search_by_responses(self._run, sweeps, until)

    def anneal(self, sweeps: int | None = None, until: _Until | None = None) -> None:
        """Anneal over learnt menus, for some `sweeps` or `until` a condition holds."""
        # Its kernels are loaded only if it gets a turn.
        from stackelberg_generic._annealing.rounds import Rounds

        unlisted = self._listing.unlisted()
        if unlisted <= self._unlisted_in_rounds / 2:  # Begin anew with the menus that have come.
            menus = menus_so_far(self._run, self._menu_cap)
            self._rounds = None if menus is None else Rounds(self._run, menus)
            self._unlisted_in_rounds = unlisted
        if self._rounds:
            self._rounds.search(sweeps, until)

    def share_time(self) -> None:
        """Go round in cycles until the run stops, or all menus are listed."""
        run = self._run
        quick = min(_QUICK_LISTING_SECONDS, _LISTING_SHARE * run.remaining())
        self._listing.finish(run, allowed=quick, seconds=quick)

        began = time.monotonic()
        # The revenue that each search has lately gained per second.
        by_responses = 0.0
        by_annealing = 0.0
        while not run.stopped() and not self.all_listed():
            cycle = max(_FIRST_CYCLE_SECONDS, _CYCLE_SHARE * (time.monotonic() - began))
            seconds = (1 - _LISTING_SHARE) * cycle
            share = _turn_share(by_annealing, by_responses) if self.annealing_helps() else 0.0
            by_responses = _MEMORY * by_responses + self._turn(self.respond, (1 - share) * seconds)
            by_annealing = _MEMORY * by_annealing + self._turn(self.anneal, share * seconds)
            self._listing.advance(run, _LISTING_SHARE * run.remaining(), _LISTING_SHARE * cycle)

    def _turn(self, search: Callable[..., None], seconds: float) -> float:
        """Run a search for some seconds, and return the revenue that was gained per second."""
        run = self._run
        if not seconds or run.stopped() or self.all_listed():
            return 0.0
        before = run.best.revenue
        began = time.monotonic()
        search(until=lambda: self.all_listed() or time.monotonic() > began + seconds)
        return (run.best.revenue - before) / max(seconds, time.monotonic() - began)


def _turn_share(own_gain: float, other_gain: float) -> float:
    """Return a search's share of the time, in proportion to its gain, but within limits."""
    if not own_gain + other_gain:
        return 0.5
    share = own_gain / (own_gain + other_gain)
    return min(max(share, _LEAST_TURN_SHARE), 1 - _LEAST_TURN_SHARE)
