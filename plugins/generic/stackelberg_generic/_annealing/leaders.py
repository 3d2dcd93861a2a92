"""The leader `search`. Its algorithm is imported only when it runs, to keep start-up quick."""

from typing import ClassVar

import attrs

from stackelberg import Run, plugins
from stackelberg_generic._menus.settings import MENU_RULES, menu_cap_option
from stackelberg_generic._menus.sources import opaque_positions
from stackelberg_generic._opening import offer_opening

# The length of a warm-up that has to ask the followers at every move, by the clock or on a budget.
# It is short, since a proof that leaves followers out has little use for a good start.
_UNLISTED_START_SECONDS = 0.3
_UNLISTED_START_SWEEPS = 2


@attrs.frozen(kw_only=True)
class Search:
    """Search for good prices by simulated annealing, for followers of any kind.

    Each move scores every breakpoint of the revenue along a line through the prices, and draws one
    by temperature. The search can be stopped at any time, uses every core, and proves no bound.
    Items that nobody buys are usually reported as not offered.

    While some follower shows only its responses and its menu is not listed, a search that asks the
    followers at every move takes over, or takes turns with the annealing.

    Attributes:
        iterations: A budget of sweeps, each of one move per item. With a budget, a seed gives the
            same prices on any number of cores. By default the search runs until it is stopped.
        menu_cap: The most options to list for one follower. If it has more, the search learns them
            from its responses.

    Examples:
        >>> from stackelberg import BundleChoice, Game, solve
        >>> game = Game([BundleChoice({"tea": 3}, demand=10), BundleChoice({"tea": 5}, demand=4)])
        >>> round(solve(game, "search", options={"iterations": 100}).revenue)
        42
    """

    name: ClassVar[str] = "search"
    summary: ClassVar[str] = "Anytime annealing with exact line searches over followers' menus"
    role: ClassVar[str] = "search"
    specialisation: ClassVar[int] = 0
    honours: ClassVar[tuple[str, ...]] = MENU_RULES

    iterations: int | None = plugins.iterations("sweeps of one move per item")
    menu_cap: int = menu_cap_option()

    def price(self, run: Run) -> None:
        """Offer ever better prices to the run, until it stops or the budget is used."""
        offer_opening(run, timed=self.iterations is None)
        if opaque_positions(run) and not run.stopped():
            from stackelberg_generic._annealing.turns import search_until_listed

            if not search_until_listed(run, self.menu_cap, self.iterations):
                return
        if not run.stopped():
            from stackelberg_generic._annealing.rounds import Rounds
            from stackelberg_generic._menus.collecting import collect_menus

            menus = collect_menus(run, self.menu_cap)
            if menus is not None:
                Rounds(run, menus).search(self.iterations)


def warm_up(run: Run, sweeps: int, menu_cap: int, timed: bool) -> None:
    """Find the first prices for a proof over menus, by a short search.

    Args:
        run: The prover's run.
        sweeps: The length of the search, if every opaque follower's menu can be listed.
        menu_cap: The most options to list for one follower.
        timed: Whether the prover has no budget of iterations, so that it may look at the clock.
    """
    unlisted = 0
    if opaque_positions(run):
        from stackelberg_generic._menus.collecting import finish_listing, response_listing

        offer_opening(run, timed)
        finish_listing(run, menu_cap, timed)
        unlisted = response_listing(run, menu_cap).unlisted()
    if not unlisted:
        run.delegate(Search(iterations=sweeps, menu_cap=menu_cap))
    elif timed:
        run.delegate(Search(menu_cap=menu_cap), seconds=_UNLISTED_START_SECONDS)
    else:
        run.delegate(Search(iterations=_UNLISTED_START_SWEEPS, menu_cap=menu_cap))
