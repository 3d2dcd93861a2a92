"""The commands `evaluate` and `verify`."""

import json
from functools import partial
from pathlib import Path
from typing import Annotated

import attrs
import typer

import stackelberg
from stackelberg import Evaluation, Game, Result, plugins
from stackelberg_cli import _terminal
from stackelberg_cli._arguments import AsJson, Inputs, check_outputs
from stackelberg_cli._memory import memory_for
from stackelberg_cli._reading import Reading, reads_a_game
from stackelberg_cli._saving import save_each
from stackelberg_cli._streams import show
from stackelberg_cli._summary import evaluation_summary
from stackelberg_cli._text import counted, figure, printable

_MOST_FAULTS = 10

ResultFile = Annotated[Path, typer.Option(metavar="FILE", help="A result that `solve` saved.")]


@reads_a_game
def evaluate(
    reading: Reading,
    inputs: Inputs,
    prices: Annotated[
        Path, typer.Option(metavar="FILE", help="A result, or a price list in a table or in JSON.")
    ],
    as_json: AsJson = False,
    output: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Save sales to .csv, .tsv or .xlsx.", readable=False),
    ] = None,
) -> None:
    """Show what given prices earn."""
    check_outputs(output, [*inputs, prices])
    game = reading.game(inputs)
    evaluation = stackelberg.evaluate(game, reading.prices(prices, game))
    on_ties = stackelberg.revenue_on_ties(game, evaluation)
    try:
        save_each(output or (), partial(stackelberg.write_tables, evaluation))
    finally:
        _show_evaluation(evaluation, on_ties, as_json)
    raise typer.Exit(int(bool(evaluation.violation)))


def _show_evaluation(evaluation: Evaluation, on_ties: float, as_json: bool) -> None:
    if stranded := [purchase.id for purchase in evaluation.followers if purchase.cost is None]:
        _terminal.tell(
            f"warning: these prices leave {counted(len(stranded), 'follower')} with no option, "
            f"such as {stranded[0]!r}"
        )
    if as_json:
        followers = [purchase._asdict() for purchase in evaluation.followers]
        shown = attrs.asdict(evaluation, recurse=False) | {
            "followers": followers,
            "revenue_on_ties": on_ties,
        }
        show(json.dumps(shown, indent=1))
    else:
        show(evaluation_summary(evaluation, on_ties))
    if evaluation.violation:
        _terminal.tell(f"infeasible: these prices break a rule: {evaluation.violation}")


def game_and_result(reading: Reading, inputs: list[Path], path: Path) -> tuple[Game, Result]:
    """The game is read as it was for the result, but for any flags that are given now."""
    with memory_for(path):
        result = stackelberg.read_result(path)
    with plugins.located(path):
        reading = reading.on_top_of(result.settings)
    return reading.game(inputs), result


@reads_a_game
def verify(
    reading: Reading,
    inputs: Inputs,
    result: ResultFile,
) -> None:
    """Check a saved result by recomputing what its prices earn."""
    game, claimed = game_and_result(reading, inputs, result)
    require_verified(game, claimed, result)
    if claimed.revenue is None:
        show(f"Verified: the game is {claimed.status}.")
    else:
        show(
            f"Verified: the prices earn {figure(claimed.revenue)}. The bound and the status agree "
            "with that, but were not proven again."
        )


def require_verified(game: Game, claimed: Result, result: Path) -> None:
    if faults := stackelberg.verify(game, claimed):
        show(printable(f"{result} fails:"))
        for fault in faults[:_MOST_FAULTS]:
            show(f"  {printable(fault)}")
        if len(faults) > _MOST_FAULTS:
            show(f"  and {counted(len(faults) - _MOST_FAULTS, 'more fault')}")
        raise typer.Exit(1)
