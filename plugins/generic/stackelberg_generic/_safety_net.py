"""Keep `auto` from ending below the best single price, whichever leaders it picks.

A small game gets a brief scan of single prices before the other leaders. Whatever is left of the
scan is put off until they have found prices, since their revenue prunes most of it.
"""

import math
import time

from stackelberg import Game, Run
from stackelberg_generic._gradient.leaders import has_quantities
from stackelberg_generic._single_price import shared_scan

_MOST_FOLLOWERS = 500
"""Only a game this small is scanned first. In a larger one, that would delay better prices."""

# The first scan ends after this many responses or, unless on a budget, this many seconds.
_FIRST_RESPONSES = 3_000
_FIRST_SECONDS = 0.05


def scan_briefly(run: Run, timed: bool) -> None:
    """Begin the scan of a small game.

    Args:
        run: The run of `auto`.
        timed: Whether the length of the scan may depend on the clock.
    """
    if not _can_scan(run.game) or len(run.game.followers) > _MOST_FOLLOWERS:
        return
    scan = shared_scan(run)
    end = time.monotonic() + (_FIRST_SECONDS if timed else math.inf)
    scan.advance(run, until=lambda: scan.responses > _FIRST_RESPONSES or time.monotonic() > end)


def scan_until_earning(run: Run) -> None:
    """Scan for as long as no prices earn anything, which takes a few responses of each follower."""
    if _can_scan(run.game):
        shared_scan(run).advance(run, until=lambda: run.best.revenue > 0)


def finish_scan(run: Run, seconds: float = math.inf) -> None:
    """Scan to the end or for some `seconds`."""
    if _can_scan(run.game):
        end = time.monotonic() + seconds
        shared_scan(run).advance(run, until=lambda: time.monotonic() > end)


def _can_scan(game: Game) -> bool:
    """Say whether a game is one for `single-price`: it has no rules, and only options."""
    return not (game.rules.names or has_quantities(game))
