"""The leader `congestion-search`. Its algorithm is imported only when it runs."""

from typing import ClassVar

import attrs

from stackelberg import Game, Run, plugins
from stackelberg_congestion._model.sole_traffic import solver_for, traffic_of, why_not_sole_traffic


@attrs.frozen(kw_only=True)
class CongestionSearch:
    """Find tolls for traffic that slows the roads down: for revenue, profit or travel time.

    It follows the gradient of a smoothed objective while the smoothing shrinks, and then disturbs
    and mends its best tolls. It uses every core that it is given, unless the network is small, and
    it proves no bound. It ends by itself once many rounds in a row have gained nothing, which takes
    longer the more tolls there are.

    Attributes:
        iterations: A budget of rounds, each of which descends from one start. It then uses one
            core, and a seed repeats exactly.
    """

    name: ClassVar[str] = "congestion-search"
    summary: ClassVar[str] = "Smoothed gradient descent with restarts, for tolls under congestion"
    role: ClassVar[str] = "search"
    specialisation: ClassVar[int] = 1
    honours: ClassVar[tuple[str, ...]] = ("min_price", "max_price", "tick", "ending", "relations")
    takes_quantities: ClassVar[bool] = True
    takes_travel_time: ClassVar[bool] = True

    iterations: int | None = plugins.iterations("rounds, each from one start")

    def decline(self, game: Game) -> str | None:
        """Return a reason unless the game's only follower is a `UserEquilibrium`."""
        return why_not_sole_traffic(game)

    def price(self, run: Run) -> None:
        """Offer ever better tolls to the run, until it stops or more rounds gain nothing."""
        from stackelberg_congestion._search.search import search_tolls

        search_tolls(run, solver_for(run.game), traffic_of(run.game).gap, self.iterations)
