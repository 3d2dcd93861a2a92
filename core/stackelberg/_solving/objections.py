"""Ask a leader whether it takes a game, and what it guarantees, even if its answer crashes.

The default leader asks every installed one, whatever the game, so one faulty plugin must not stop
every solve.
"""

import logging
from collections.abc import Callable

from stackelberg._base.errors import FollowerError, InputError, LeaderError, blamed, one_line
from stackelberg._evaluation.rewriting import rewritten
from stackelberg._model.game import Game
from stackelberg._model.leader import Leader
from stackelberg._model.objectives import TRAVEL_TIME
from stackelberg._model.rules import Rules

_ORIGINS = {
    "min_price": ("max_change", "relations", "ending", "unit_cost"),
    "max_price": ("max_change", "relations"),
    "tick": ("ending",),
    "ending": ("unit_cost",),
}
"""For each rule that the rewriting can add to a game, the rules that it may come from."""


def refuse_unsolvable(game: Game) -> None:
    """Raise `InputError` if a follower says that the game's best prices would mean nothing."""
    for position in game._quantity_positions:
        if why_unsolvable := getattr(game.followers[position], "why_unsolvable", None):
            with blamed(f"follower {game.ids[position]!r}", FollowerError):
                reason = why_unsolvable(game)
            if reason:
                raise InputError(reason)


def objection(
    leader: Leader, game: Game, *, on_crash: Callable[[LeaderError], None] | None = None
) -> str | None:
    """Ask whether a leader takes a game. It must honour every rule, and not `decline` the game.

    If a follower buys quantities, the leader must also have `takes_quantities`, and for the
    objective travel time `takes_travel_time`. It is asked about the rewritten game that it would
    get, as described for `Run.game`.

    Args:
        leader: The leader object.
        game: The game.
        on_crash: Called if the leader's method `decline` crashes, which counts as declining.
            `Run.report_failure` suits. By default the crash is logged as a warning.

    Returns:
        The reason why it declines the game, or None if it takes it.
    """
    if game._quantity_positions and not getattr(leader, "takes_quantities", False):
        name = game.ids[game._quantity_positions[0]]
        return f"it needs followers that pick one option, and follower {name!r} buys quantities"
    if game.objective == TRAVEL_TIME and not getattr(leader, "takes_travel_time", False):
        return "it maximises what is earned, and cannot minimise travel time"
    plain = rewritten(game)
    for rule in _rules_to_honour(plain.rules):
        if rule not in getattr(leader, "honours", ()):
            return f"it cannot honour the rule {rule}{_origin(rule, game.rules)}"
    try:
        return leader.decline(plain) if hasattr(leader, "decline") else None
    except MemoryError:
        raise
    except Exception as error:
        return _report(leader, "decline", error, on_crash)


def _rules_to_honour(rules: Rules) -> list[str]:
    """Return the rules of a rewritten game, with those that come with limits of their own first."""
    names = sorted(rules.names, key=lambda name: name not in ("relations", "ending"))
    if rules.relations:
        names += ["min_price", "max_price"]
    return names


def _origin(rule: str, given: Rules) -> str:
    """Say which of the user's rules a rule of the rewritten game comes from, unless it is one."""
    origins = [name for name in _ORIGINS.get(rule, ()) if name in given.names]
    if rule in given.names or not origins:
        return ""
    if rule == "ending":
        return ", which markups have where unit costs are not whole ticks"
    return f", which follows from {origins[0]}"


def guarantee(leader: Leader, game: Game) -> float | None:
    """Ask for a leader's approximation factor.

    Args:
        leader: The leader object.
        game: A game that it takes.

    Returns:
        A factor such that the optimum is at most that times what the leader earns, if it runs to
        its end. It is None if the leader states none, or if its method crashes, which is logged.
    """
    try:
        return leader.guarantee(rewritten(game)) if hasattr(leader, "guarantee") else None
    except MemoryError:
        raise
    except Exception as error:
        _report(leader, "guarantee", error, None)
        return None


def _report(
    leader: Leader, method: str, error: Exception, on_crash: Callable[[LeaderError], None] | None
) -> str:
    """Report the crash of a leader's method, and return it as a reason to decline."""
    reason = f"its method {method} failed: {one_line(error)}"
    message = f"leader {leader.name!r}: {reason}"
    if on_crash:
        on_crash(LeaderError(message))
    else:
        logging.getLogger("stackelberg").warning("%s", message)
    return reason
