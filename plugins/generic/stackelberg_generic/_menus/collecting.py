"""Collect the menu of every follower who can pay anything, or must be served."""

import math
import threading
from collections import defaultdict

from stackelberg import Run, plugins
from stackelberg.menus import Menu
from stackelberg_generic._menus.listing import list_own_options
from stackelberg_generic._menus.response_listing import ResponseListing
from stackelberg_generic._menus.sources import opaque_positions, wanted_positions

_MOST_OPTIONS = 2_500_000
"""The options of all menus together. They are shared out evenly, to bound memory."""

_LEAST_SHARE = 50
"""A follower's share of those options is at least this, however many followers there are."""

_FORECAST_SLACK = 2
"""A forecast can be too long by about this factor, and a proof is worth the benefit of a doubt."""


def collect_menus(run: Run, cap: int, timed: bool = False) -> dict[int, Menu] | None:
    """Return the menus by follower's position, or None if the run stops first.

    The leaders of one solve share the work, and one that is stopped leaves what it has listed to
    the next.

    Args:
        run: The leader's run.
        cap: A menu that would have more options is empty, unless it comes from the follower's own
            `options()`.
        timed: Whether to leave the menus of opaque followers empty, too, if listing them is
            forecast to outlast the run. The outcome then depends on the machine.
    """
    return menus_so_far(run, cap) if finish_listing(run, cap, timed) else None


def finish_listing(run: Run, cap: int, timed: bool) -> bool:
    """List the opaque followers as `collect_menus` does. Return False if the run stops first."""
    listing = response_listing(run, cap)
    listing.finish(run, _FORECAST_SLACK * run.remaining() if timed else math.inf)
    return not (listing.unlisted() and run.stopped())


def menus_so_far(run: Run, cap: int) -> dict[int, Menu] | None:
    """Return the menus as `collect_menus` does, but without asking any opaque follower more."""
    game = run.game
    wanted = wanted_positions(run)
    of_opaque = response_listing(run, cap).menus(run)
    listed: dict[int, Menu] = run.shared(("generic.menus", cap), dict)
    with run.shared("generic.listing", threading.Lock):
        missing_by_class = defaultdict(list)
        for position in wanted:
            if position not in listed and position not in of_opaque:
                missing_by_class[type(game.followers[position])].append(position)
        for follower_class, positions in missing_by_class.items():
            lister = plugins.listers().get(follower_class)
            if lister:
                menus = lister(game, positions, _share_of(cap, len(wanted)), run.stopped)
            else:
                menus = list_own_options(run, positions)
            # Once the run stops, there are fewer menus than positions.
            listed.update(zip(positions, menus, strict=False))

        joined = listed | of_opaque
    if len(joined) < len(wanted):
        return None
    return {position: joined[position] for position in wanted}


def response_listing(run: Run, cap: int) -> ResponseListing:
    """Return the listing of the opaque followers, which all leaders with this `cap` share."""

    def begin() -> ResponseListing:
        own_cap = _share_of(cap, len(wanted_positions(run)))
        return ResponseListing(run, opaque_positions(run), own_cap)

    return run.shared(("generic.responses-listed", cap), begin)


def _share_of(cap: int, followers: int) -> int:
    """Return the most options to list for each of so many followers."""
    return min(cap, max(_LEAST_SHARE, _MOST_OPTIONS // max(1, followers)))
