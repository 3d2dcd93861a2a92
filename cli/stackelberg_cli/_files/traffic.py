"""Recognise a game under congestion, and refuse the flags and commands that mean nothing there."""

from stackelberg import Game, InputError, plugins

_WHY_NOT = {
    "--drop-captive": (
        "trips with no toll-free route still fill the roads, and slow the others; cap the tolls "
        "with --max-price, or let trips stay home with --budget"
    ),
    "--logit": "every traveller takes a cheapest route, and it is delay that spreads them out",
    "--serve-all": "every trip travels unless it has a budget, so leave the budgets out instead",
    "export": "delay is not linear in the traffic, so no MILP states the game",
}


def is_congested(game: Game) -> bool:
    """Return whether the game has traffic that settles into an equilibrium.

    The flag --congestion does not tell, since a game's own file may hold such a follower.
    """
    return any(map(plugins.is_traffic, game.followers))


def refuse_under_congestion(game: Game, asked: str) -> None:
    """Raise `InputError` with the reason against a flag or a command, if the game is congested."""
    if is_congested(game):
        raise InputError(f"{asked} does not apply under congestion: {_WHY_NOT[asked]}")


def require_congestion(game: Game, has_flag: bool) -> None:
    """Raise `InputError` unless the game is congested, as --congestion or travel time needs."""
    if is_congested(game):
        return
    if has_flag:
        raise InputError(
            "this game's file has no capacities of roads; give --congestion the road files "
            "themselves"
        )
    raise InputError("--objective travel-time needs roads that slow down; add --congestion")
