"""List the leaders, or say which of them apply to a game: the command `leaders`."""

from pathlib import Path
from typing import Annotated

import typer

from stackelberg import Game, Leader, plugins
from stackelberg_cli._console.catalogue import catalogue
from stackelberg_cli._console.streams import show
from stackelberg_cli._console.text import table
from stackelberg_cli._files.reading import Reading, reads_a_game
from stackelberg_cli._objectives import in_words, is_minimised


@reads_a_game
def leaders(
    reading: Reading,
    inputs: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[INPUT...]", help="A game, to see which apply.", readable=False),
    ] = None,
) -> None:
    """List the pricing strategies and their options."""
    installed = plugins.leaders()
    if inputs:
        game = reading.read_game(inputs)
        rows = [(name, *_verdict(leader, game)) for name, leader in installed.items()]
        show(table([("Leader", "Applies", "Guarantee, or why not"), *rows], "<<<"))
    else:
        show(catalogue(installed.values()))


def _verdict(leader: Leader, game: Game) -> tuple[str, str]:
    """Return "yes" and the leader's guarantee for the game, or "no" and why it declines."""
    reason = plugins.objection(leader, game)
    if reason:
        return "no", reason
    factor = plugins.guarantee(leader, game)
    if factor is None:
        return "yes", ""
    if factor == 1:
        return "yes", "optimal, if it runs to its end"
    if is_minimised(game.objective):
        ceiling = f"{factor:.4g} times the optimum"
        return "yes", f"its {in_words(game.objective)} is at most {ceiling}, if it runs to its end"
    earned = f"its {game.objective}"
    return "yes", f"the optimum is at most {factor:.4g} times {earned}, if it runs to its end"
