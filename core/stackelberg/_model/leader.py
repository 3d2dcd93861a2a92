"""The contract between a pricing strategy and the solve: the upper level of the bilevel problem.

A `Leader` is called with a `Run`, and hands its prices and bounds to that. It reports no revenue
itself: the run evaluates every price list.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Concatenate, Protocol, TypeVar

from stackelberg._base.errors import LeaderError
from stackelberg._model.game import Game
from stackelberg._model.outcome import Evaluation, Purchase, Winners

if TYPE_CHECKING:
    import numpy as np

T = TypeVar("T")


class Leader(Protocol):
    """A pricing strategy. If it is an attrs class or a dataclass, its fields are its options.

    Only `name` and `price` are required. These are used where a leader has them:

    - `decline(game)`: the reason why it cannot take the game, or None.
    - `honours`: the names of the `Rules` that it respects. It declines a game with any other,
      unless that is rewritten away: see `Run.game`.
    - `takes_quantities`: true if it can price a game that has a `QuantityFollower`. By default it
      declines such a game.
    - `takes_travel_time`: true if it can minimise travel time, where that is the objective. It then
      judges prices by the `travel_time` of their evaluation, and states lower bounds.
    - `guarantee(game)`: a factor such that the optimum is at most that times its revenue,
      provided that it runs to its end; or None.
    - `summary` and `citation`: a line of text each.
    - `formulate(run)`: its MILP as a `milp.Exportable`, or None if that would be too large.

    The default leader picks among the installed ones by these:

    - `role`: "exact" for an exact polynomial algorithm, "search" for one that finds prices, and
      "proof" for one that finds bounds. Without a role it runs only when asked for by name.
    - `suits(game)`: whether it is worth running on a game that it takes. By default it is.
    - `specialisation`: 0 if it serves followers of any kind, and more the fewer games it is made
      for. Of the leaders that state one, only the most specialised in each role run. `milp.export`
      also writes the model of the most specialised.
    - `covers`: the roles in which it replaces less specialised leaders. The default is its own.
    - `supersedes`: the names of further leaders that are left out wherever this one runs.

    Examples:
        >>> from stackelberg import BundleChoice, solve
        >>> class Greedy:
        ...     name = "greedy"
        ...
        ...     def price(self, run):
        ...         run.offer(dict.fromkeys(run.game.items, max(run.margins)))
        >>> solve(Game([BundleChoice({"tea": 3}), BundleChoice({"tea": 8})]), Greedy()).revenue
        8.0
    """

    @property
    def name(self) -> str:
        """The name by which users ask for it, and by which results and errors refer to it."""

    def price(self, run: "Run", /) -> None:
        """Hand prices and bounds to the run, and return soon after `run.stopped()` is true.

        Args:
            run: This leader's view of the solve.
        """


LeaderLike = str | Leader | Callable[Concatenate["Run", ...], object]
"""A registered name, a leader, or a function that takes the run and may return prices."""


class Run(ABC):
    """One leader's view of a solve. `solve` creates it, and any thread may use it.

    Attributes:
        game: The game to price, rewritten so that a leader need not know most rules. Followers bear
            the unit costs and the rivals' prices. So its "prices" are markups, and its "revenue" is
            the user's objective. Of the rules, only `serve_all`, `capacities`, `envy_free`,
            `min_price`, `max_price`, `tick`, `ending` and `relations` can be left. An ending then
            has a tick. Each related item has a highest price, unless a follower buys quantities.
            The objective "travel-time" stays as it is.
        jobs: How many cores this leader may keep busy.
        backend: The name of the MILP solver that `milp.prove` uses.
        margins: For each follower, the most that one unit of its demand can ever pay. They are
            infinite if the objective is travel time.
    """

    game: Game
    jobs: int
    backend: str
    margins: tuple[float, ...]

    @property
    @abstractmethod
    def rng(self) -> "np.random.Generator":
        """The seeded source of all of this leader's randomness."""

    @property
    @abstractmethod
    def best(self) -> Evaluation:
        """The incumbent: the best prices so far, from any leader of this solve."""

    @abstractmethod
    def remaining(self) -> float:
        """Return the seconds until the deadline, which are infinite without a time limit."""

    @abstractmethod
    def stopped(self) -> bool:
        """Say whether to return now: time is up, the solve is cancelled, or the gap is closed."""

    @abstractmethod
    def offer(
        self,
        prices: Mapping[str, float | None],
        expected: float = 0.0,
        winners: Winners | None = None,
    ) -> Evaluation:
        """Evaluate prices, and keep them if they keep the rules and are the best so far.

        Args:
            prices: The price of each item. One that is None, infinite or missing is not offered.
            expected: What the leader's own model says that they earn. A solver's prices can miss a
                tie by its tolerance. So if they earn less than this, they are tried again, lowered
                by up to one part in 100,000.
            winners: Under capacities, who is served. By default the best winners are found.

        Returns:
            The evaluation of these prices, or of the lowered ones if they do better.

        Raises:
            LeaderError: The prices are not valid, or they disprove a leader's bound.
            FollowerError: A follower crashed, or did not take its cheapest option.
            UnprovenResponseError: A follower gave up, so nothing is known of these prices. The
                leader may catch this and go on. Otherwise it ends, and the solve keeps its best.
        """

    @abstractmethod
    def ask(
        self, prices: Mapping[str, float | None], positions: Sequence[int]
    ) -> tuple[Purchase, ...]:
        """Ask some followers what they would buy. The rules are ignored, and nothing is kept.

        Args:
            prices: As for `offer`.
            positions: The followers to ask, by their positions in `game.followers`.

        Returns:
            Their purchases, in the same order.

        Raises:
            LeaderError: The prices are not valid.
            FollowerError: A follower crashed, or did not take its cheapest option.
            UnprovenResponseError: A follower gave up, as in `offer`.
        """

    @abstractmethod
    def bound(self, revenue: float) -> None:
        """State a bound on the objective. The solve keeps the tightest that any leader states.

        Args:
            revenue: No prices that keep the rules earn more than this. If the objective is travel
                time, none bring that below this.

        Raises:
            LeaderError: It is NaN, or evaluated prices beat it. A false bound ends the solve.
        """

    @abstractmethod
    def delegate(
        self, leader: LeaderLike, *, jobs: int | None = None, seconds: float = math.inf
    ) -> None:
        """Let another leader work in this thread, on the same incumbent and with its own seed.

        Args:
            leader: A registered name, a leader object, or a function of the run.
            jobs: The cores that it may use. The default is all of this run's.
            seconds: Its time limit. This run's deadline holds too.

        Raises:
            LeaderError: It declines the game, or crashes. If it ended because a follower gave up,
                the error is an `UnprovenResponseError` too.
            InputError: No such leader is installed.
        """

    @abstractmethod
    def report_failure(self, error: LeaderError) -> None:
        """Record that another leader crashed, and that this one goes on without it.

        The error is logged as a warning, and listed in `Result.failures`. A false bound is not
        recorded here, since it ends the whole solve.

        Args:
            error: What `delegate` raised.
        """

    @abstractmethod
    def shared(self, key: Hashable, build: Callable[[], T]) -> T:
        """Build something once for all leaders of the solve.

        Args:
            key: Tells it from other shared things. Begin it with your plugin's name.
            build: Called the first time that any leader asks for this key.

        Returns:
            What `build` returned.
        """
