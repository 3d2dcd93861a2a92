"""The leader."""

from typing import ClassVar

import attrs

from stackelberg import Game, Run
from stackelberg.plugins import ranged
from stackelberg_crews.builder import Builder


@attrs.frozen(kw_only=True)
class Marginals:
    name: ClassVar[str] = "crew-marginals"
    summary: ClassVar[str] = "Charge for each crew what the builder would lose without it"
    role: ClassVar[str] = "search"

    withdrawals: int = ranged(100, 0, 10_000, "the most crews to take off the market")

    def decline(self, game: Game) -> str | None:
        alone = len(game.followers) == 1 and isinstance(game.followers[0], Builder)
        return None if alone else "it needs one builder"

    def price(self, run: Run) -> None:
        """Our crews compete with each other, so withdrawing one can raise the others' rates."""
        team = run.game.items
        revenue = self._charge(run, team)
        for _ in range(min(self.withdrawals, len(team))):
            teams = [tuple(crew for crew in team if crew != out) for out in team]
            best, team = max((self._charge(run, smaller), smaller) for smaller in teams)
            if best < revenue or run.stopped():
                return
            revenue = best

    def _charge(self, run: Run, team: tuple[str, ...]) -> float:
        def cost(without: str | None) -> float:
            (answer,) = run.ask({crew: 0.0 for crew in team if crew != without}, [0])
            return answer.cost or 0.0

        least = cost(None)
        rates = {crew: max(0.0, cost(crew) - least) for crew in team if not run.stopped()}
        return run.offer(rates).revenue
