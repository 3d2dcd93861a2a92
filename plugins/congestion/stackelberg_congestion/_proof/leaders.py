"""The leader `congestion-proof`. Its algorithm is imported only when it runs."""

import math
from typing import ClassVar

import attrs

from stackelberg import Game, Run, plugins
from stackelberg_congestion._model.sole_traffic import solver_for, traffic_of, why_not_sole_traffic

_MOST_TOLLS = 3
"""With one more free toll, the boxes near the optimum are too many even on a tiny network."""

_FEW_TOLLS = 2
"""With more free tolls than this, the gap narrows but seldom closes."""


@attrs.frozen(kw_only=True)
class CongestionProof:
    """Prove the best tolls under congestion, where at most three are free and each has a cap.

    Tolls that equalities tie together, as on a cordon, count as one. It is a branch and bound over
    boxes of tolls, for revenue, profit or travel time. It uses one core, and ends by itself with
    the bound that it has reached if the boxes become too many.
    """

    name: ClassVar[str] = "congestion-proof"
    summary: ClassVar[str] = "Branch and bound for up to three capped tolls under congestion"
    role: ClassVar[str] = "proof"
    specialisation: ClassVar[int] = 1
    honours: ClassVar[tuple[str, ...]] = ("min_price", "max_price", "tick", "ending", "relations")
    takes_quantities: ClassVar[bool] = True
    takes_travel_time: ClassVar[bool] = True

    def decline(self, game: Game) -> str | None:
        """Return a reason unless the game is of one `UserEquilibrium`, with few capped tolls."""
        if reason := why_not_sole_traffic(game):
            return reason
        if any(game.rules.highest(item) == math.inf for item in game.items):
            return "it needs a `max_price` for every toll"
        free = _free_tolls(game)
        if free > _MOST_TOLLS:
            return f"it takes up to {_MOST_TOLLS} tolls that are not tied together, not {free}"
        return None

    def suits(self, game: Game) -> bool:
        """Say whether at most two tolls are free. With three, it runs only when asked for."""
        return _free_tolls(game) <= _FEW_TOLLS

    def price(self, run: Run) -> None:
        """Offer tolls and state ever better bounds, until the run stops or the boxes are many."""
        from stackelberg_congestion._proof.branch_and_bound import prove_tolls

        prove_tolls(run, solver_for(run.game), traffic_of(run.game).gap)


def _free_tolls(game: Game) -> int:
    """Return the number of groups of tied tolls that the rules do not fix."""
    rules = plugins.price_rules(game)
    return len(set(rules.group[rules.lowest < rules.highest]))
