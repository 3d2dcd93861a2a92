"""The default leader, which picks other leaders from the registry and shares the cores among them.

Beside them it looks for the best single price, so as not to end below that: see `_safety_net`.

It knows no leader by name. It picks in four steps, from what each leader says about itself:

1. A candidate has the `role` "exact", "search" or "proof", does not decline the game, and `suits`
   it.
2. If the user named a MILP backend, a "proof" leader must have a MILP: a method `formulate`.
3. A candidate is dropped if another has a higher `specialisation` and `covers` its role. By
   default a leader covers only its own role. Leaders of equal specialisation all stay. One that
   states no specialisation stands outside this ranking: it is not dropped, and it drops nobody.
4. A candidate is dropped if another names it in `supersedes`.

Steps 3 and 4 compare all the candidates that step 2 left, so their order does not matter.
"""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import ClassVar

import attrs

from stackelberg import Game, Leader, LeaderError, Rules, Run, plugins
from stackelberg_generic._gradient.leaders import has_quantities
from stackelberg_generic._safety_net import finish_scan, scan_briefly, scan_until_earning

_Report = Callable[[LeaderError], None]

_ROLES = ("exact", "search", "proof")

_FIRST_PROOF_SHARE = 0.1
"""On one core, the share of the time for a first try at a proof. Easy games end there."""

_SEARCH_SHARE = 0.4
"""On one core, the share of the time then left that goes to searching, before the proof again."""

_SHARE_BEFORE_PROOF = 0.5
"""If some follower buys quantities, the most of the time for searching when a proof follows."""

_SCAN_SHARE = 0.3
"""On one core, the most of the time left after that search for finishing the scan."""

# On several cores, the scan of single prices steps in after the first of these shares of the time
# if the leaders have earned nothing yet. It is finished after the second.
_IDLE_SHARE = 0.02
_HEAD_START_SHARE = 0.2

_SECONDS_WITHOUT_LIMIT = 60
"""In a solve with no time limit, shares are taken of this time, so that each leader gets a turn."""


@attrs.frozen(kw_only=True)
class Auto:
    """Price a game with the installed leaders that suit it best.

    An exact polynomial algorithm runs first, where one applies. Otherwise one core proves bounds
    while the others search for prices, until the two meet or time is up. On a single core they take
    turns. If a leader crashes, the solve goes on without it.

    In a game without rules it also scans the single prices, so that it does not end below the
    leader `single-price`, given the time for that scan. It does not if some follower buys
    quantities. Such a game goes to the leaders that take those: first the searches, and then the
    proofs. It ends when they are done.

    In each role, only the leaders with the highest `specialisation` run. A leader that states none
    always runs, unless another names it in `supersedes`.

    Attributes:
        iterations: A budget for each leader. They then run one after another, and a seed repeats
            exactly. Searches and proofs that have no such option are left out.
        prove: Whether to spend a core on bounds. If false, every core searches.

    Examples:
        >>> from stackelberg import BundleChoice, Game, solve
        >>> game = Game([BundleChoice({"tea": 3}, demand=10), BundleChoice({"tea": 5}, demand=4)])
        >>> result = solve(game, "auto")
        >>> result.status, round(result.revenue)
        ('optimal', 42)
    """

    name: ClassVar[str] = "auto"
    summary: ClassVar[str] = "An exact algorithm where one applies; else search and proof at once"
    honours: ClassVar[tuple[str, ...]] = tuple(attrs.fields_dict(Rules))
    takes_quantities: ClassVar[bool] = True
    takes_travel_time: ClassVar[bool] = True

    iterations: int | None = plugins.iterations("iterations of each leader in turn")
    prove: bool = attrs.field(default=True, metadata={"help": "spend a core on bounds and proofs"})

    def decline(self, game: Game) -> str | None:
        """Return a reason if no leader takes the game's objective or its rules, or else None."""
        if game.objective == "travel-time" and not _willing_leaders(game):
            return "no installed leader minimises travel time for these followers and rules"
        if game.rules.names and not _willing_leaders(game):
            return f"no installed leader honours its rules: {', '.join(game.rules.names)}"
        return None

    def price(self, run: Run) -> None:
        """Pick leaders for the run's game, and delegate to them."""
        # Whoever names a backend wants the proof to come from it.
        chosen = choose_leaders(run.game, run.report_failure, milp_only=run.backend != "highs")
        searches = _in_role(chosen, "search")
        proofs = _in_role(chosen, "proof") if self.prove else []

        for leader in _in_role(chosen, "exact"):
            _attempt(run, leader, run.jobs)
        scan_briefly(run, timed=self.iterations is None)
        if self.iterations is not None:
            _spend_budgets(run, searches, self.iterations)
            finish_scan(run)
            _spend_budgets(run, proofs, self.iterations)
        elif has_quantities(run.game):
            # Searches of such games end by themselves, so a second turn would repeat their work.
            _take_turns(run, searches, run.jobs, share=_SHARE_BEFORE_PROOF if proofs else 1.0)
            _take_turns(run, proofs, run.jobs)
        elif run.jobs == 1:
            _take_turns(run, proofs, share=_FIRST_PROOF_SHARE)
            scan_until_earning(run)
            _take_turns(run, searches, share=_SEARCH_SHARE)
            finish_scan(run, seconds=_SCAN_SHARE * run.remaining())
            _prove_then_search(run, proofs, searches)
        else:
            _side_by_side(run, proofs, searches)


def choose_leaders(game: Game, report: _Report, milp_only: bool = False) -> list[Leader]:
    """Return the leaders to run, by the four steps in the module's docstring.

    Args:
        game: The game to price.
        report: Told of each leader that crashes when it is asked about the game.
        milp_only: Whether a proof must come from a MILP.
    """
    candidates = []
    for leader in _willing_leaders(game, report):
        lacks_milp = milp_only and _role(leader) == "proof" and not hasattr(leader, "formulate")
        if _suits(leader, game, report) and not lacks_milp:
            candidates.append(leader)
    return [
        leader for leader in candidates if not any(_replaces(rival, leader) for rival in candidates)
    ]


def _role(leader: Leader) -> str | None:
    return getattr(leader, "role", None)


def _in_role(leaders: list[Leader], role: str) -> list[Leader]:
    return [leader for leader in leaders if _role(leader) == role]


def _willing_leaders(game: Game, report: _Report | None = None) -> list[Leader]:
    """Return the leaders with a role that take the game.

    The registry lists this plugin's leaders early. Being the last resort, they should run late.
    """
    return [
        leader
        for leader in reversed(plugins.leaders().values())
        if _role(leader) in _ROLES and not plugins.objection(leader, game, on_crash=report)
    ]


def _suits(leader: Leader, game: Game, report: _Report) -> bool:
    """Ask a leader whether it suits the game. A crash is reported, and counts as a no."""
    try:
        with plugins.blamed(f"leader {leader.name!r}", LeaderError):
            return not hasattr(leader, "suits") or bool(leader.suits(game))
    except LeaderError as error:
        report(error)
        return False


def _replaces(rival: Leader, leader: Leader) -> bool:
    """Say whether `rival` makes `leader` needless, by name or by rank."""
    if leader.name in getattr(rival, "supersedes", ()):
        return True
    if not (hasattr(rival, "specialisation") and hasattr(leader, "specialisation")):
        return False
    covered_roles = getattr(rival, "covers", (_role(rival),))
    return _role(leader) in covered_roles and rival.specialisation > leader.specialisation


def _spend_budgets(run: Run, leaders: list[Leader], iterations: int) -> None:
    """Run each of the leaders that takes a budget of iterations, one after another."""
    for leader in leaders:
        if any(option.name == "iterations" for option in plugins.options_of(leader)):
            _attempt(run, plugins.configure(leader, {"iterations": iterations}), run.jobs)


def _side_by_side(run: Run, proofs: list[Leader], searches: list[Leader]) -> None:
    """Prove in a second thread, and search on all other cores.

    A third thread finishes the scan of single prices, as pausing a leader would lose its work.
    """
    leaders_done = threading.Event()

    def scan_later() -> None:
        seconds = min(run.remaining(), _SECONDS_WITHOUT_LIMIT)
        leaders_done.wait(_IDLE_SHARE * seconds)
        scan_until_earning(run)
        leaders_done.wait((_HEAD_START_SHARE - _IDLE_SHARE) * seconds)
        finish_scan(run)

    with _alongside(scan_later, "stackelberg-scan"):
        try:
            with _alongside(lambda: _prove_then_search(run, proofs, searches), "stackelberg-proof"):
                _take_turns(run, searches, jobs=run.jobs - 1)
        finally:
            leaders_done.set()


@contextmanager
def _alongside(work: Callable[[], None], name: str) -> Iterator[None]:
    """Do some work in a named thread during the block. Then wait for it, and raise its error."""
    errors: list[Exception] = []

    def attempt() -> None:
        try:
            work()
        except Exception as error:
            errors.append(error)

    thread = threading.Thread(target=attempt, name=name, daemon=True)
    thread.start()
    yield
    thread.join()
    if errors:
        raise errors[0]


def _prove_then_search(run: Run, proofs: list[Leader], searches: list[Leader]) -> None:
    """Prove on one core. If the proofs give up early, search on that core for the time left."""
    _take_turns(run, proofs)
    _take_turns(run, searches)


def _take_turns(run: Run, leaders: list[Leader], jobs: int = 1, share: float = 1.0) -> None:
    """Split a share of the time left evenly among leaders. What one leaves passes to the next."""
    for done, leader in enumerate(leaders):
        own_share = share / (len(leaders) - done)
        seconds = run.remaining()
        if seconds == math.inf and own_share < 1:
            seconds = _SECONDS_WITHOUT_LIMIT
        _attempt(run, leader, jobs, own_share * seconds)


def _attempt(run: Run, leader: Leader, jobs: int, seconds: float = math.inf) -> None:
    """Delegate to a leader, and go on if it crashes."""
    try:
        run.delegate(leader, jobs=jobs, seconds=seconds)
    except LeaderError as error:
        run.report_failure(error)
