"""The commands `evaluate` and `verify`."""

import json
from pathlib import Path
from typing import Annotated

import attrs
import typer

import stackelberg
from stackelberg import Game
from stackelberg_cli import _terminal
from stackelberg_cli._arguments import AsJson, EnvyFree, Inputs, Problem, ServeAll, load_game
from stackelberg_cli._summary import evaluation_summary
from stackelberg_cli._text import counted, figure, printable

_MOST_FAULTS = 10


def evaluate(
    inputs: Inputs,
    prices: Annotated[
        Path, typer.Option(metavar="FILE", help="A result, or a JSON object of items and prices.")
    ],
    problem: Problem = None,
    serve_all: ServeAll = False,
    envy_free: EnvyFree = False,
    as_json: AsJson = False,
) -> None:
    """Show what given prices earn."""
    game = load_game(inputs, problem, serve_all=serve_all, envy_free=envy_free)
    evaluation = stackelberg.evaluate(game, load_prices(prices, game))
    if stranded := [purchase.id for purchase in evaluation.followers if purchase.cost is None]:
        _terminal.tell(
            f"warning: these prices leave {counted(len(stranded), 'follower')} with no option, "
            f"such as {stranded[0]!r}"
        )
    if as_json:
        followers = [purchase._asdict() for purchase in evaluation.followers]
        shown = attrs.asdict(evaluation, recurse=False) | {"followers": followers}
        typer.echo(json.dumps(shown, indent=1))
    else:
        typer.echo(evaluation_summary(evaluation))
    if evaluation.violation:
        _terminal.tell(f"infeasible: these prices break a rule: {evaluation.violation}")
        raise typer.Exit(1)


def verify(
    inputs: Inputs,
    result: Annotated[Path, typer.Option(metavar="FILE", help="A result that `solve` saved.")],
    problem: Problem = None,
    serve_all: ServeAll = False,
    envy_free: EnvyFree = False,
) -> None:
    """Check a saved result by recomputing what its prices earn."""
    game, claimed = (
        load_game(inputs, problem, serve_all=serve_all, envy_free=envy_free),
        stackelberg.read_result(result),
    )
    if faults := stackelberg.verify(game, claimed):
        typer.echo(printable(f"{result} fails:"))
        for fault in faults[:_MOST_FAULTS]:
            typer.echo(f"  {printable(fault)}")
        if len(faults) > _MOST_FAULTS:
            typer.echo(f"  and {counted(len(faults) - _MOST_FAULTS, 'more fault')}")
        raise typer.Exit(1)
    if claimed.revenue is None:
        typer.echo(f"Verified: the game is {claimed.status}.")
    else:
        typer.echo(
            f"Verified: the prices earn {figure(claimed.revenue)}. The bound and the status agree "
            "with that, but were not proven again."
        )


def load_prices(path: Path, game: Game) -> dict[str, float | None]:
    prices = stackelberg.read_prices(path, game)
    if missing := [item for item in game.items if item not in prices]:
        _terminal.tell(
            f"warning: {path} has no price for {counted(len(missing), 'item')}, such as "
            f"{missing[0]!r}; an item without a price is not offered"
        )
    return prices
