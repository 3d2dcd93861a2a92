"""Define the leader `road-search`, and say when `auto` should use it.

The alternative is a search over *menus*, which list each trip's routes. The thresholds between the
two were set by trial.

The algorithms are imported late, to keep NumPy and numba out of start-up.
"""

from typing import ClassVar

import attrs

from stackelberg import Game, Run, plugins
from stackelberg_stacksp._model.classes import networks_in_order
from stackelberg_stacksp._model.problem import PRICE_RULES, trips_of, why_not_toll_network

_SURELY_SMALL = 30_000
"""Up to this many trips times tolled links, menus are preferred without trying any."""

_MOST_TRIPS_FOR_MENUS = 20_000
"""With more trips than this, menus are preferred only if there are few tolled links."""

_FEW_TOLLED_LINKS = 12
"""With so few tolled links, every menu is short."""

_MOST_ROUTES_PER_TRIP = 20_000
"""A menu with more routes than this is too long."""

_MOST_ROUTES_IN_ALL = 2_500_000
"""A menu with more than its even share of these routes is too long as well."""

_MOST_WORK_FOR_CLASSES = 300_000_000
"""Menus need a search from each tolled link of each network. This is the most that they may take on
the networks after the first, as networks times tolled links times links."""


@attrs.frozen(kw_only=True)
class RoadSearch:
    """Search for tolls by gradient ascent on the revenue under logit route choice.

    The logit temperature falls during each round, until the trips take their cheapest routes. The
    search lists no routes, so it suits a city's network. It proves no bound. With few trips, a
    search over menus earns more.

    Attributes:
        iterations: The number of gradient steps, or None to search until the run stops.
    """

    name: ClassVar[str] = "road-search"
    summary: ClassVar[str] = "Anytime gradient search for road networks too large to list routes"
    role: ClassVar[str] = "search"
    honours: ClassVar[tuple[str, ...]] = (*PRICE_RULES, "ending", "relations")
    specialisation: ClassVar[int] = 2
    covers: ClassVar[tuple[str, ...]] = ("search", "proof")

    iterations: int | None = plugins.iterations("gradient steps")

    def decline(self, game: Game) -> str | None:
        """Return the reason why the game is no toll network, or None if it is one."""
        return why_not_toll_network(game)

    def suits(self, game: Game) -> bool:
        """Return whether the menus would be too many, too slow to list, or mostly too long."""
        trips = len(game.followers)
        tolled_links = len(game.items)
        if trips * tolled_links <= _SURELY_SMALL:
            return False
        first, *others = networks_in_order(trips_of(game))
        if len(others) * tolled_links * len(first.arrays.tail) > _MOST_WORK_FOR_CLASSES:
            return True
        if trips > _MOST_TRIPS_FOR_MENUS:
            return tolled_links > _FEW_TOLLED_LINKS

        from stackelberg_stacksp._menus.listing import too_many_routes

        return too_many_routes(game, min(_MOST_ROUTES_PER_TRIP, _MOST_ROUTES_IN_ALL // trips))

    def price(self, run: Run) -> None:
        """Offer ever better tolls, until the run stops or the iterations are used up."""
        from stackelberg_stacksp._search.gradient_ascent import search_tolls

        search_tolls(run, self.iterations)
