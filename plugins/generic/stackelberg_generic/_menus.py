"""Collect the menu of every follower who can pay anything, or must be served."""

import threading
from collections import defaultdict

from stackelberg import Run, plugins
from stackelberg.menus import Menu
from stackelberg_generic._listing import any_menus

_MOST_OPTIONS = 2_500_000
"""Shared out evenly among the followers, to bound memory."""

_LOWEST_CAP = 50


def menus_of(run: Run, cap: int) -> dict[int, Menu] | None:
    """Return the menus by follower's position, or None if the run stops first.

    The leaders of one solve share the work, and one that is stopped leaves its part to the next.
    """
    kept: dict[int, Menu] = run.shared(("generic.menus", cap), dict)
    with run.shared("generic.listing", threading.Lock):
        stakes = run.game.demands if run.game.rules.serve_all else run.margins
        paying = [position for position, stake in enumerate(stakes) if stake > 0]
        cap = min(cap, max(_LOWEST_CAP, _MOST_OPTIONS // max(1, len(paying))))
        kinds = defaultdict(list)
        for position in paying:
            if position not in kept:
                kinds[type(run.game.followers[position])].append(position)
        for kind, positions in kinds.items():
            lister = plugins.listers().get(kind)
            if lister:
                menus = lister(run.game, positions, cap, run.stopped)
            else:
                menus = any_menus(run, positions, cap)
            kept.update(zip(positions, menus, strict=False))
        if len(kept) < len(paying):
            return None
        return {position: kept[position] for position in paying}
