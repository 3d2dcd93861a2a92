"""The leader `response-search`. Its algorithm is imported only when it runs, for quick start-up."""

from typing import ClassVar

import attrs

from stackelberg import Game, Run, plugins
from stackelberg_generic._opening import offer_opening


@attrs.frozen(kw_only=True)
class ResponseSearch:
    """Search for good prices by asking the followers at every move, and listing no menus.

    It suits up to a few thousand followers who have far too many options to list, and proves no
    bound. `search` turns to it by itself for such followers, and so does `auto`.

    Attributes:
        iterations: A budget of sweeps, in each of which a follower is asked about once for each
            item. With a budget, a seed gives the same prices on any number of cores. By default
            the search runs until it is stopped.

    Examples:
        >>> from stackelberg import BundleChoice, Game, solve
        >>> game = Game([BundleChoice({"tea": 3, "cake": 4}), BundleChoice({"cake": 9})])
        >>> round(solve(game, "response-search", options={"iterations": 20}).revenue)
        12
    """

    name: ClassVar[str] = "response-search"
    summary: ClassVar[str] = "Anytime search that needs only the followers' responses"
    role: ClassVar[str] = "search"
    honours: ClassVar[tuple[str, ...]] = ("min_price", "max_price", "tick", "ending", "relations")

    iterations: int | None = plugins.iterations("sweeps of one question per item")

    def suits(self, game: Game) -> bool:
        """Return False: `auto` uses it through `search`, once listing the menus has failed."""
        return False

    def price(self, run: Run) -> None:
        """Offer ever better prices to the run, until it stops or the budget is used."""
        offer_opening(run, timed=self.iterations is None)
        if not run.stopped():
            from stackelberg_generic._responses.search import search_by_responses

            search_by_responses(run, self.iterations)
