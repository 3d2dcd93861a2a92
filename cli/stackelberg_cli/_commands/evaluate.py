"""Show what given prices earn: the command `evaluate`."""

import json
from functools import partial
from pathlib import Path
from typing import Annotated

import attrs
import typer

import stackelberg
from stackelberg import Evaluation, InputError
from stackelberg.plugins import counted
from stackelberg_cli import _exit_status
from stackelberg_cli._arguments import AsJson, Inputs
from stackelberg_cli._console import messages
from stackelberg_cli._console.streams import show
from stackelberg_cli._console.summary import evaluation_summary
from stackelberg_cli._files.output_checks import check_result_outputs
from stackelberg_cli._files.reading import Reading, reads_a_game
from stackelberg_cli._files.saving import save_each


@reads_a_game
def evaluate(
    reading: Reading,
    inputs: Inputs,
    prices: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="A result, or a price list in a table or in JSON. By default, today's prices.",
        ),
    ] = None,
    as_json: AsJson = False,
    output: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Save sales to .csv, .tsv or .xlsx.", readable=False),
    ] = None,
) -> None:
    """Show what given prices earn."""
    outputs = output or []
    check_result_outputs(outputs, [*inputs, prices] if prices else inputs)
    game = reading.read_game(inputs)
    if prices is None and not game.rules.current_price:
        raise InputError("give --prices FILE, or today's prices in a column current_price")
    price_list = reading.read_prices(prices, game) if prices else game.rules.current_price
    evaluation = stackelberg.evaluate(game, price_list)
    try:
        revenue_on_ties = stackelberg.revenue_on_ties(game, evaluation)
    except stackelberg.UnprovenResponseError as error:
        revenue_on_ties = None
        messages.warn(f"the revenue on ties is not known: {error}")
    try:
        save_each(outputs, partial(stackelberg.write_tables, evaluation))
    finally:
        _show_evaluation(evaluation, revenue_on_ties, as_json)
    if evaluation.violation:
        raise typer.Exit(_exit_status.NO_VALID_RESULT)


def _show_evaluation(evaluation: Evaluation, revenue_on_ties: float | None, as_json: bool) -> None:
    """Print the evaluation, and tell of followers with no option and of a broken rule."""
    stranded = [purchase.id for purchase in evaluation.followers if purchase.cost is None]
    if stranded:
        messages.warn(
            f"these prices leave {counted(len(stranded), 'follower')} with no option, "
            f"such as {stranded[0]!r}"
        )
    if as_json:
        document = attrs.asdict(evaluation, recurse=False) | {
            "followers": [purchase._asdict() for purchase in evaluation.followers],
            "revenue_on_ties": revenue_on_ties,
        }
        show(json.dumps(document, indent=1))
    else:
        show(evaluation_summary(evaluation, revenue_on_ties))
    if evaluation.violation:
        messages.tell(f"infeasible: these prices break a rule: {evaluation.violation}")
