"""What a method of choosing prices for new data is given to work with."""

import math
import threading
from collections.abc import Callable

from stackelberg._base import clock
from stackelberg._evaluation.evaluator import evaluate
from stackelberg._model.game import Game
from stackelberg._model.outcome import Evaluation, Prices
from stackelberg._model.result import Result

Solver = Callable[[Game, float, Prices | None, int, int | None], Result]
"""Runs the default leader on a game until a deadline, with any start, a seed and any budget."""


class Job:
    """One request for prices that hold up, with its time and a way to solve other games.

    Attributes:
        game: The user's game.
        exact: The result of the user's leader on the data as given. It has prices.
        start: The user's prices to begin from, if there are any.
        uncertainty: The deviation of the errors in costs and values, or None if there are none.
        seed: Seeds every random choice.
        jobs: The cores that may be used.
        kept: The evaluation of the prices that were last kept, if any were.
    """

    def __init__(
        self,
        game: Game,
        exact: Result,
        *,
        uncertainty: float | None,
        seed: int,
        jobs: int,
        deadline: float,
        halt: threading.Event,
        solver: Solver,
        start: Prices | None = None,
    ) -> None:
        self.game = game
        self.exact = exact
        self.start = start
        self.uncertainty = uncertainty
        self.seed = seed
        self.jobs = jobs
        self.kept: Evaluation | None = None
        self._deadline = deadline
        self._halt = halt
        self._solver = solver

    def remaining(self) -> float:
        """Return the seconds until the deadline, which are infinite without a time limit."""
        return max(0.0, self._deadline - clock.now())

    def stopped(self) -> bool:
        """Say whether to return now, as time is up or the solve is cancelled."""
        return self._halt.is_set() or self.remaining() == 0

    def solve(
        self,
        game: Game,
        *,
        seconds: float = math.inf,
        start: Prices | None = None,
        seed: int | None = None,
        iterations: int | None = None,
    ) -> Result:
        """Solve any game with the default leader. If time is short, the result may lack prices.

        Args:
            iterations: A budget for the leader, which then does not depend on the clock.
        """
        deadline = min(self._deadline, clock.now() + seconds)
        return self._solver(game, deadline, start, self.seed if seed is None else seed, iterations)

    def keep(self, prices: Prices) -> None:
        """Make these the prices that the user gets if the work ends now, if they keep the rules."""
        if self.kept is None or self.kept.prices != prices:
            evaluation = evaluate(self.game, prices)
            if not evaluation.violation:
                self.kept = evaluation
