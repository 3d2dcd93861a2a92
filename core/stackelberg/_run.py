"""What a leader sees while it works."""

import math
import threading
from collections.abc import Callable, Hashable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import attrs

from stackelberg import _clock
from stackelberg._errors import InputError, LeaderError, StackelbergError
from stackelberg._evaluate import Evaluation, evaluate
from stackelberg._game import Game
from stackelberg._leader import Leader
from stackelberg._standing import Standing
from stackelberg._winners import Winners

if TYPE_CHECKING:
    import numpy as np

T = TypeVar("T")

_SHAVES = (1e-8, 1e-7, 1e-6, 1e-5)


@attrs.define
class Contest:
    """What all runs of one solve have in common."""

    game: Game
    standing: Standing
    margins: tuple[float, ...]
    halt: threading.Event
    shared: dict[Hashable, Any] = attrs.Factory(dict)
    sharing: "threading.RLock" = attrs.Factory(threading.RLock)


class Run:
    """One leader's view of a solve. `solve` creates it, and any thread may use it."""

    def __init__(
        self, contest: Contest, name: str, seed: tuple[int, ...], jobs: int, deadline: float
    ) -> None:
        self._contest = contest
        self._name = name
        self._seed = seed
        self._deadline = deadline
        self._delegated = 0
        self._lock = threading.Lock()
        self.game = contest.game
        self.jobs = jobs
        """How many cores this leader may keep busy."""
        self.margins = contest.margins
        """For each follower, the most that one unit of its demand can ever pay."""

    @cached_property
    def rng(self) -> "np.random.Generator":
        """The seeded source of all of this leader's randomness."""
        import numpy as np

        return np.random.default_rng(self._seed)

    @property
    def best(self) -> Evaluation:
        """The best prices so far, from any leader of this solve."""
        best, _ = self._contest.standing.read()
        assert best is not None  # Some prices are offered before any leader starts.
        return best

    def remaining(self) -> float:
        """Seconds until the deadline."""
        return max(0.0, self._deadline - _clock.now())

    def stopped(self) -> bool:
        """Whether to return now: time is up, the solve is cancelled, or the gap is closed."""
        contest = self._contest
        return (
            contest.halt.is_set()
            or contest.standing.fault is not None
            or contest.standing.proven()
            or self.remaining() == 0
        )

    def offer(
        self,
        prices: Mapping[str, float | None],
        expected: float = 0.0,
        winners: Winners | None = None,
    ) -> Evaluation:
        """Evaluate `prices`, with any `winners`, and keep them if they are the best so far.

        A solver's prices can miss a tie by its own tolerance. So if they earn less than
        `expected`, they are tried again, lowered by up to one part in 100,000. Prices that break
        the game's rules are never kept.
        """
        try:
            first = best = evaluate(self.game, prices, winners)
        except InputError as error:
            raise LeaderError(f"leader {self._name!r} offered invalid prices: {error}") from None
        self._contest.standing.offer(first)
        for shave in _SHAVES if expected else ():
            if _worth(best) >= expected * (1 - shave) or self._contest.standing.proven():
                break
            lowered = {item: price and price * (1 - shave) for item, price in first.prices.items()}
            best = max(best, evaluate(self.game, lowered, winners), key=_worth)
            self._contest.standing.offer(best)
        return best

    def bound(self, revenue: float) -> None:
        """State that no prices earn more than `revenue`."""
        if math.isnan(revenue):
            raise LeaderError(f"leader {self._name!r} gave NaN as a bound")
        self._contest.standing.limit(float(revenue), self._name)

    def delegate(
        self, leader: Leader, *, jobs: int | None = None, seconds: float = math.inf
    ) -> None:
        """Let another leader work in this thread for at most `seconds`, on the same best prices."""
        with self._lock:
            self._delegated += 1
            seed = (*self._seed, self._delegated)
        deadline = min(self._deadline, _clock.now() + seconds)
        play(leader, Run(self._contest, leader.name, seed, jobs or self.jobs, deadline))

    def shared(self, key: Hashable, build: Callable[[], T]) -> T:
        """Return `build()`, called once per solve and key, however many leaders ask."""
        with self._contest.sharing:
            if key not in self._contest.shared:
                self._contest.shared[key] = build()
            value: T = self._contest.shared[key]
            return value


def _worth(evaluation: Evaluation) -> float:
    return -math.inf if evaluation.violation else evaluation.revenue


def play(leader: Leader, run: Run) -> None:
    """Run a leader, and put its name on any crash."""
    try:
        if not run.stopped():
            leader.price(run)
    except StackelbergError:
        raise
    except Exception as error:
        raise LeaderError(
            f"leader {leader.name!r} failed: {type(error).__name__}: {error}"
        ) from error
