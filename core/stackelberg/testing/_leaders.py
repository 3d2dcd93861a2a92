"""Check that a leader's prices, bounds and claims are true, and that it stops and repeats."""

import weakref
from functools import cached_property
from typing import NamedTuple

from stackelberg._base.errors import InputError, blamed, shown
from stackelberg._evaluation.payment_bounds import Unsolvable
from stackelberg._evaluation.rewriting import rewritten
from stackelberg._evaluation.translation import translated
from stackelberg._model.game import Game
from stackelberg._model.leader import Leader, LeaderLike
from stackelberg._model.objectives import TRAVEL_TIME
from stackelberg._model.rules import ALL_RULES
from stackelberg._registry.lookup import resolve
from stackelberg._registry.options import configure, options_of
from stackelberg._solving.objections import objection
from stackelberg.testing._brute_force import MOST_ITEMS, optimum
from stackelberg.testing._check import Check, Games, by_place, is_refused, require
from stackelberg.testing._price_lists import best_found
from stackelberg.testing._quantity_samples import quantity_games
from stackelberg.testing._samples import sample_games
from stackelberg.testing._trial import Trial
from stackelberg.tolerances import PRECISION

_ROLES = (None, "exact", "search", "proof")

_IMPLIED_RULES = {
    "ending": ("min_price", "max_price", "tick"),
    "relations": ("min_price", "max_price"),
}
"""The rules that come with each of these in the games that leaders get."""

_SLACK = 1 + 10 * PRECISION
"""The factor by which brute force may exceed a true bound, as neither is exact."""

_ITERATIONS = 20
"""The budget on which a search must repeat itself."""

# A game with quantities is searched on a grid of so many price lists, if it has at most so many
# followers. That keeps the search to a second or two.
_GRID_POINTS = 400
_MOST_FOLLOWERS_ON_GRID = 50

_LARGE_GAMES = 3
"""Stopping and repeating are checked on this many of the largest games, and on the smallest."""

# Time limits, as multiples of the usual seconds: for the first run, which loads libraries; for a
# run that should end by itself; and for one that must, lest a slow machine fail the check.
_WARM_UP = 10
_BRIEF = 5
_PATIENT = 100

_optima: dict[int, float | None] = {}
"""The optimum of each living game by its `id`, as several leaders often meet the same games."""


def leader_checks(
    leader: LeaderLike, games: Games | None = None, *, seconds: float = 0.2, grace: float = 3.0
) -> list[Check]:
    """Return the conformance checks of a leader.

    - "description": what it says about itself and about each game is well formed.
    - "prices": it offers valid prices, of which some keep the rules, and does not crash.
    - "bounds": no bound is below the optimum by brute force, or under travel time above it.
    - "guarantee": it reaches its end, and earns what it claims against that optimum.
    - "deadline" and "cancel": it returns within `grace` seconds of either.
    - "repeat": one seed gives the same prices twice.

    As in `solve`, the leader gets each game rewritten, and is judged by the game's objective.
    Where followers buy quantities, the best prices on a refined grid stand in for the optimum.

    Args:
        leader: A registered name, a leader object, or a function of the run.
        games: Games in a list or by their names; `sample_games()` by default, and for a leader
            with `takes_quantities` also games of logit, linear demand and traffic. Those that the
            leader declines, or that `solve` refuses, are skipped. Include tiny ones for brute
            force, and some that keep the leader busy.
        seconds: The time limit of each run, for a leader that searches until it is stopped.
        grace: The seconds within which it must return, once it is told to stop.

    Returns:
        The checks, none of which has run yet.

    Raises:
        InputError: No leader has this name.

    Examples:
        >>> from stackelberg import BundleChoice
        >>> def rash(run):
        ...     run.offer({"tea": 2})
        ...     run.bound(2)
        >>> game = Game([BundleChoice({"tea": 3})])
        >>> checks = {check.name: check for check in leader_checks(rash, [game])}
        >>> checks["prices"]()
        >>> try:
        ...     checks["bounds"]()
        ... except AssertionError as error:
        ...     print(error)
        rash fails the check 'bounds': on games[0], its bound is 2.0, but 3.0 is earned
    """
    resolved = resolve(leader)
    suite = _LeaderSuite(resolved, None if games is None else by_place(games), seconds, grace)
    bodies = {
        "description": suite.description,
        "prices": suite.prices,
        "bounds": suite.bounds,
        "guarantee": suite.guarantee,
        "deadline": suite.deadline,
        "cancel": suite.cancel,
        "repeat": suite.repeat,
    }
    return [Check(name, resolved.name, body) for name, body in bodies.items()]


def _cached_optimum(game: Game) -> float | None:
    """Return the best value that is known for a tiny game, or None for any other game."""
    key = id(game)
    if key not in _optima:
        try:
            _optima[key] = _best_known(game)
        except InputError:
            _optima[key] = None
        weakref.finalize(game, _optima.pop, key)
    return _optima[key]


def _best_known(game: Game) -> float | None:
    """Return the optimum. With quantities it may be worse, which faults no claim that is true."""
    if not game._quantity_positions:
        return optimum(game)
    if len(game.items) > MOST_ITEMS or len(game.followers) > _MOST_FOLLOWERS_ON_GRID:
        return None
    if isinstance(translated(game), Unsolvable):
        return None
    return best_found(game, _GRID_POINTS).objective_value


def _flag(leader: Leader, name: str) -> bool:
    """Return an attribute of a leader that must be True, False or absent."""
    value = getattr(leader, name, False)
    require(isinstance(value, bool), f"`{name}` is {shown(value)}, not True or False")
    return value


class _TinyCase(NamedTuple):
    """A game that brute force has solved, and the leader's completed trial on it."""

    place: str
    game: Game
    optimum: float
    trial: Trial


class _LeaderSuite:
    """The checks of one leader. Those against brute force share one trial on each tiny game."""

    def __init__(
        self, leader: Leader, games: dict[str, Game] | None, seconds: float, grace: float
    ) -> None:
        self._leader = leader
        self._given_games = games
        self._seconds = seconds
        self._grace = grace

    def description(self) -> None:
        """Require that what the leader says about itself, and about each game, is well formed."""
        leader = self._leader
        is_a_line = leader.name.strip() and leader.name.isprintable()
        require(is_a_line, "its name must be a line of text")
        role = getattr(leader, "role", None)
        require(role in _ROLES, f"its role is {shown(role)}, not one of {_ROLES}")
        honours = getattr(leader, "honours", ())
        honoured = set(honours)
        require(honoured <= set(ALL_RULES), f"`honours` is {honours!r}; the rules are {ALL_RULES}")
        for rule, needed in _IMPLIED_RULES.items():
            fault = f"it honours {rule}, so it must also honour {', '.join(needed)}"
            require(rule not in honoured or honoured.issuperset(needed), fault)
        takes_quantities = _flag(leader, "takes_quantities")
        takes_travel_time = _flag(leader, "takes_travel_time")
        fault = "it has `takes_travel_time`, so it also needs `takes_quantities`"
        require(takes_quantities or not takes_travel_time, fault)
        for place, game in self._games.items():
            if game._quantity_positions and not takes_quantities:
                continue
            if (game.objective == TRAVEL_TIME and not takes_travel_time) or is_refused(game):
                continue
            seen = rewritten(game)
            if not honoured.issuperset(seen.rules.names):
                continue
            with blamed(f"on {place}, its method decline"):
                reason = leader.decline(seen) if hasattr(leader, "decline") else None
            if reason is None:
                factor = self._guaranteed_factor(game)
                require(factor is None or factor >= 1, f"on {place}, its guarantee is below 1")
            else:
                fault = f"on {place}, decline gave {shown(reason)}, not a reason or None"
                require(isinstance(reason, str) and reason, fault)

    def prices(self) -> None:
        """Require that it offers prices unless it only proves, and that some keep the rules."""
        offered = False
        for case in self._tiny_cases:
            faults = [offer.violation for offer in case.trial.record.offers]
            if faults:
                offered = True
                fault = f"on {case.place}, all of its prices break a rule: {faults[0]}"
                require(not all(faults), fault)
        if offered or getattr(self._leader, "role", None) == "proof":
            return
        # It may only have been short of time.
        case = self._tiny_cases[0]
        trial = Trial(self._leader, case.game, _PATIENT * self._seconds)
        trial.outcome(case.place, self._grace)
        require(trial.record.offers, "it never offered prices; call run.offer")

    def bounds(self) -> None:
        """Require that its best bound on each tiny game is not beaten by the optimum."""
        for place, game, best, trial in self._tiny_cases:
            bound = trial.record.bound
            opening = f"on {place}, its bound is {bound}, but"
            if game.objective == TRAVEL_TIME:
                require(bound <= best * _SLACK, f"{opening} a travel time of {best} is reached")
            else:
                require(bound * _SLACK >= best, f"{opening} {best} is earned")

    def guarantee(self) -> None:
        """Require that on each tiny game it comes within the factor that it claims, if any."""
        for place, game, best, trial in self._tiny_cases:
            factor = self._guaranteed_factor(game)
            if factor is None:
                continue
            require(trial.finished, f"on {place}, it has a guarantee but did not reach its end")
            value = trial.outcome(place).objective_value
            if game.objective == TRAVEL_TIME:
                kept = value <= best * factor * _SLACK
                shortfall = f"it reaches a travel time of {value} where {best} is possible"
            else:
                kept = value * factor * _SLACK >= best
                shortfall = f"it earns {value} of {best}"
            require(kept, f"on {place}, {shortfall}, but claims a factor of {factor}")

    def deadline(self) -> None:
        """Require that it returns soon after its time is up."""
        for place, game in self._busy_games():
            trial = Trial(self._leader, game, self._seconds)
            prompt = trial.returns_within(self._seconds + self._grace)
            trial.outcome(place, grace=0)
            fault = f"on {place}, it was still running {self._grace:g} s after the deadline"
            require(prompt, fault)

    def cancel(self) -> None:
        """Require that it returns soon after it is told to stop, long before its deadline."""
        for place, game in self._busy_games():
            out_of_reach = 10 * (self._seconds + self._grace)  # So only the cancel can stop it.
            trial = Trial(self._leader, game, out_of_reach)
            trial.returns_within(self._seconds)
            trial.halt.set()
            require(
                trial.returns_within(self._grace),
                f"on {place}, it was still running {self._grace:g} s after it was cancelled; "
                "look at run.stopped()",
            )
            trial.outcome(place)

    def repeat(self) -> None:
        """Require the same prices from two runs that end by themselves, on at least one game."""
        leader = self._leader
        if any(option.name == "iterations" for option in options_of(leader)):
            leader = configure(leader, {"iterations": _ITERATIONS})
        games = self._busy_games()
        last_place, _ = games[-1]
        compared = False
        for place, game in games:
            last_chance = place == last_place and not compared
            first = Trial(leader, game, (_PATIENT if last_chance else _BRIEF) * self._seconds)
            prices = first.outcome(place, self._grace).prices
            if first.finished:
                again = Trial(leader, game, _PATIENT * self._seconds)
                same = again.outcome(place, self._grace).prices == prices
                require(same, f"on {place}, one seed gave different prices; draw only from run.rng")
                compared = True
        require(compared, "it runs until it is stopped, so give it the option `iterations`")

    @cached_property
    def _games(self) -> dict[str, Game]:
        """All games by their places. The samples are made only once a check runs."""
        if self._given_games is not None:
            return self._given_games
        if getattr(self._leader, "takes_quantities", False):
            return by_place(sample_games() | quantity_games())
        return by_place(sample_games())

    @cached_property
    def _accepted_games(self) -> dict[str, Game]:
        """The games that the leader takes, once it has warmed up on the first of them."""
        accepted = {
            place: game
            for place, game in self._games.items()
            if not objection(self._leader, game) and not is_refused(game)
        }
        require(accepted, "it declines every game; pass `games` that it takes")
        # The first run also loads libraries, which must not count against a later one.
        seconds = _WARM_UP * self._seconds
        warm_up = Trial(self._leader, next(iter(accepted.values())), seconds)
        warm_up.returns_within(seconds + self._grace)
        warm_up.halt.set()
        return accepted

    @cached_property
    def _tiny_cases(self) -> list[_TinyCase]:
        cases = []
        for place, game in self._accepted_games.items():
            best = _cached_optimum(game)
            if best is None:
                continue
            seconds = self._seconds
            if self._guaranteed_factor(game) is not None:
                seconds *= _PATIENT  # A guarantee holds only for a run that reaches its end.
            trial = Trial(self._leader, game, seconds)
            trial.outcome(place, self._grace)
            cases.append(_TinyCase(place, game, best, trial))
        require(cases, "it takes no game that is small enough for brute force; pass such `games`")
        return cases

    def _busy_games(self) -> list[tuple[str, Game]]:
        """Return a few of the largest games and then the smallest, each with its place."""
        games = self._accepted_games
        sizes = {place: len(game.items) * len(game.followers) for place, game in games.items()}
        *larger, smallest = sorted(sizes, key=sizes.__getitem__, reverse=True)
        return [(place, games[place]) for place in [*larger[:_LARGE_GAMES], smallest]]

    def _guaranteed_factor(self, game: Game) -> float | None:
        seen = rewritten(game)
        with blamed("its method guarantee"):
            return self._leader.guarantee(seen) if hasattr(self._leader, "guarantee") else None
