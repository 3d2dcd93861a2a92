"""Define the leader that searches over forests.

The search is imported only when it runs, to save start-up time.
"""

from typing import ClassVar

import attrs

from stackelberg import Game, Run, plugins
from stackelberg_mst._model.game import why_not_tree_game
from stackelberg_mst._model.limits import why_limits_are_no_costs
from stackelberg_mst._paper.leaders import BestOutOfK

# Both were set by trial.
_OPENING_SWEEPS = 50
"""The search under rules that are no costs starts from a plain one of at most this many sweeps."""

_MOST_EDGES_UNDER_RULES = 2_000
"""With more priced edges the plain search does better, unless there are relations."""


@attrs.frozen(kw_only=True)
class ForestSearch:
    """Search for good prices by simulated annealing over the forests of edges that could be sold.

    It takes any spanning-tree game, and gives no bound.

    Attributes:
        iterations: The budget, in sweeps of one move for each priced edge. Without one, the search
            goes on until the run stops.
    """

    name: ClassVar[str] = "mst-search"
    summary: ClassVar[str] = "Anytime annealing over forests, started from Best-out-of-k"
    role: ClassVar[str] = "search"
    specialisation: ClassVar[int] = 1
    supersedes: ClassVar[tuple[str, ...]] = (BestOutOfK.name,)
    honours: ClassVar[tuple[str, ...]] = ("min_price", "max_price", "tick", "ending", "relations")

    iterations: int | None = plugins.iterations("sweeps of one move per priced edge")

    def decline(self, game: Game) -> str | None:
        """Return the reason why it cannot take the game, or None."""
        return why_not_tree_game(game)

    def price(self, run: Run) -> None:
        """Start from Best-out-of-k where that applies, and offer each better forest to the run."""
        opening = BestOutOfK()
        if not plugins.objection(opening, run.game):
            # One solve may start several searches, and the opening is needed only once.
            run.shared("mst.opening", lambda: opening.price(run))
        if run.stopped():
            return
        from stackelberg_mst._search.rounds import search_forests

        game = run.game
        is_small = len(game.items) <= _MOST_EDGES_UNDER_RULES
        if game.rules.relations or (is_small and why_limits_are_no_costs(game)):
            from stackelberg_mst._search.ruled_rounds import search_under_rules

            search_forests(run, min(_OPENING_SWEEPS, self.iterations or _OPENING_SWEEPS))
            search_under_rules(run, self.iterations)
        else:
            search_forests(run, self.iterations)
