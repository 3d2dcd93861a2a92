"""Run a leader under observation. Unlike `solve`, this waits for it, and notes all it hands in."""

import math
import threading

from stackelberg._base import clock
from stackelberg._evaluation.payment_bounds import Unsolvable
from stackelberg._evaluation.translation import translated
from stackelberg._model.game import Game
from stackelberg._model.leader import Leader
from stackelberg._model.outcome import Evaluation
from stackelberg._solving.context import SolveContext
from stackelberg._solving.incumbent import Incumbent
from stackelberg._solving.run import LeaderRun, run_leader

_POLL_SECONDS = 0.01


class _Record(Incumbent):
    """Keeps every offer, and takes any bound, so a false one fails only the check of bounds."""

    def __init__(self, objective: str) -> None:
        super().__init__(gap_limit=0.0, objective=objective)
        self.offers: list[Evaluation] = []

    @property
    def bound(self) -> float:
        """The tightest bound, even if some prices beat it."""
        return self._bound

    def offer(self, evaluation: Evaluation) -> None:
        self.offers.append(evaluation)
        super().offer(evaluation)

    def _check_invariant(self) -> None:
        pass


class Trial:
    """One run of a leader on one core, which starts at once in a thread of its own.

    The leader gets the rewritten game, so what is recorded as revenue may be a profit.

    Attributes:
        record: All that the leader has handed in.
        halt: Set it to cancel the run.
        finished: Whether the leader returned before it was told to stop.
    """

    def __init__(self, leader: Leader, game: Game, seconds: float) -> None:
        translation = translated(game)
        if isinstance(translation, Unsolvable):
            status, message = translation
            raise AssertionError(f"a game to check with is {status}: {message}")
        bounds = translation.bounds
        self.record = _Record(game.objective)
        self.record.start_from(bounds)
        self.record.offer(bounds.feasible)
        self.record.offers.clear()  # Those prices were not the leader's.
        self.halt = threading.Event()
        self.finished = False
        context = SolveContext(translation, self.record, self.halt)
        self._run = LeaderRun(context, leader.name, (0,), 1, clock.now() + seconds)
        self._error: BaseException | None = None
        self._done = threading.Event()
        threading.Thread(target=self._run_leader, args=[leader], daemon=True).start()

    def returns_within(self, seconds: float) -> bool:
        """Wait for the leader, and say whether it returned in time. Compiling is not counted."""
        end = clock.now() + seconds
        while not self._done.wait(_POLL_SECONDS):
            if clock.now() > end:
                return False
        return True

    def outcome(self, place: str, grace: float = math.inf) -> Evaluation:
        """Wait until `grace` seconds after the deadline at most, and return the best prices.

        If the leader crashed, an `AssertionError` says so, and names the game as `place`.
        """
        self.returns_within(self._run.remaining() + grace)
        self.halt.set()
        if self._error:
            raise AssertionError(f"on {place}, {self._error}") from self._error
        return self._run.best

    def _run_leader(self, leader: Leader) -> None:
        try:
            run_leader(leader, self._run)
            self.finished = self._run.remaining() > 0 and not self.halt.is_set()
        except BaseException as error:
            self._error = error
        finally:
            self._done.set()
