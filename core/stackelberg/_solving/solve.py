"""The function `solve`: check its arguments, and start the kind of solve that they ask for."""

import threading
from collections.abc import Callable, Mapping

from stackelberg._base import clock
from stackelberg._base.cores import available_cores
from stackelberg._base.errors import InputError, shown
from stackelberg._base.numbers import amount, seconds_allowed, whole
from stackelberg._evaluation.evaluator import checked_prices
from stackelberg._model.game import Game
from stackelberg._model.leader import LeaderLike
from stackelberg._model.result import Result
from stackelberg._registry import lookup
from stackelberg._registry.description import describe
from stackelberg._registry.options import configure
from stackelberg._solving.leader_thread import Progress, Request, solve_as_given
from stackelberg.tolerances import DEFAULT_GAP


def solve(
    game: Game,
    leader: LeaderLike = lookup.DEFAULT_LEADER,
    *,
    time_limit: float | None = 60.0,
    gap: float = DEFAULT_GAP,
    seed: int = 0,
    jobs: int | None = None,
    start: Mapping[str, float | None] | None = None,
    options: Mapping[str, object] | None = None,
    backend: str = lookup.BUILT_IN_BACKEND,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
    sample: bool = False,
    uncertainty: float | None = None,
) -> Result:
    """Find the prices that earn the most, with an upper bound on what any prices can earn.

    What they earn is the game's `objective`: profit where there are unit costs, and else revenue.
    On congested roads it may be travel time, which is minimised, and has a lower bound.
    Today's prices, if the game has them, are evaluated for comparison and used like a start.

    With `sample` or `uncertainty`, the leader gets a share of the time, and its prices are only
    where the choice begins. The result then has a `forecast` and is never "optimal". On the data as
    given, its prices may earn less than the start.

    Args:
        game: The game to price.
        leader: A registered name, a leader object, or a function of the run.
        time_limit: Seconds, or None for no limit. Compiling kernels is not counted.
        gap: Stop, with the status "optimal", once `Result.gap` is this small.
        seed: Seeds every random choice.
        jobs: Cores to use. The default is all that the process may use.
        start: Prices to begin from. If they keep the rules, the result never earns less.
        options: The leader's options, by name.
        backend: The MILP solver to prove with.
        progress: Called in this thread, many times a second.
        cancel: Set it from another thread to get the best result so far.
        sample: Whether the followers are a sample of a population. Each is then one respondent,
            whose demand is its weight, and the prices are chosen for the population.
        uncertainty: Each of the followers' fixed costs and values is off by its own lognormal
            factor, of mean 1 and this deviation. The prices are chosen for the expected objective.

    Returns:
        The prices with their evaluated revenue, the bound and the status. An infeasible or
        unbounded game gives a result with that status and no prices, and not an error. A price
        such as 6.999999999999999 is rounded to 7, if the evaluator finds the same sales there.

    Raises:
        InputError: An argument is not valid, the leader declines the game, or its best prices would
            mean nothing, as for revenue on congested roads with neither caps nor budgets.
        LeaderError: The leader crashed, or gave invalid prices or a false bound.
        FollowerError: A follower crashed, or did not take its cheapest option.
        UnprovenResponseError: A follower gave up on one of its first responses, to the highest and
            the lowest prices. If it gives up later, the solve goes on without those prices.
        Interrupted: Ctrl-C was pressed. The exception has the result so far.

    Examples:
        >>> from stackelberg import BundleChoice
        >>> game = Game([BundleChoice({"tea": 3}, demand=10), BundleChoice({"tea": 5}, demand=4)])
        >>> result = solve(game)
        >>> result.status, round(result.prices["tea"], 6), round(result.revenue, 6)
        ('optimal', 3.0, 42.0)
    """
    began = clock.now()
    if not isinstance(game, Game):
        raise InputError(f"game must be a Game, not {shown(game)}; `read` makes one from a file")
    deadline = began + seconds_allowed(time_limit)
    if amount(gap, "the gap") >= 1:
        raise InputError(f"the gap is a share of the bound and must be below 1, but is {gap}")
    request = Request(
        game=game,
        reading=describe(game),
        leader=configure(lookup.resolve(leader), options or {}),
        start=None if start is None else checked_prices(game, start),
        gap_limit=float(gap),
        seed=whole(seed, "the seed", 0),
        jobs=available_cores() if jobs is None else whole(jobs, "jobs", 1),
        backend=lookup.backend(backend),
        began=began,
        deadline=deadline,
    )
    cancel = cancel or threading.Event()
    if sample not in (True, False):
        raise InputError(f"sample must be true or false, not {shown(sample)}")
    if not sample and uncertainty is None:
        return solve_as_given(request, progress, cancel)
    from stackelberg._solving.forecast_thread import solve_for_new_data  # It loads numpy.

    return solve_for_new_data(request, bool(sample), uncertainty, progress, cancel)
