"""Show what given prices earn: the command `evaluate`."""

import json
import math
import threading
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated

import attrs
import typer

import stackelberg
from stackelberg import Evaluation, Forecast, InputError
from stackelberg.plugins import counted
from stackelberg_cli import _exit_status
from stackelberg_cli._arguments import AsJson, Inputs, Sample, Seed, Uncertainty
from stackelberg_cli._commands.fragility import fragility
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
    sample: Sample = False,
    uncertainty: Uncertainty = None,
    seed: Seed = 0,
    time_limit: Annotated[
        float, typer.Option(metavar="S", help="Seconds for the draws of --uncertainty.")
    ] = 60.0,
) -> None:
    """Show what given prices earn, or forecast what they will."""
    outputs = output or []
    check_result_outputs(outputs, [*inputs, prices] if prices else inputs)
    game = reading.read_game(inputs)
    if prices is None and not game.rules.current_price:
        raise InputError("give --prices FILE, or today's prices in a column current_price")
    price_list = reading.read_prices(prices, game) if prices else game.rules.current_price
    if prices and reading.logit is None:
        _warn_of_lost_logit(prices)
    evaluation = stackelberg.evaluate(game, price_list)
    forecast = None
    if sample or uncertainty is not None:
        forecast = stackelberg.forecast(
            game,
            price_list,
            sample=sample,
            uncertainty=uncertainty,
            seed=seed,
            time_limit=time_limit,
        )
    try:
        revenue_on_ties = stackelberg.revenue_on_ties(game, evaluation)
    except stackelberg.UnprovenResponseError as error:
        revenue_on_ties = None
        messages.warn(f"the revenue on ties is not known: {error}")
    check = None
    if not forecast and not as_json:
        check = fragility(game, evaluation, seed, math.inf, threading.Event())
    try:
        save_each(outputs, partial(stackelberg.write_tables, evaluation))
    finally:
        _show_evaluation(evaluation, revenue_on_ties, forecast, check, as_json)
    if evaluation.violation:
        raise typer.Exit(_exit_status.NO_VALID_RESULT)


def _warn_of_lost_logit(prices: Path) -> None:
    """Warn if the prices are a result that was found under --logit, which is not given now."""
    if not prices.is_file() or stackelberg.table_files(prices):
        return
    with suppress(InputError):  # It is a plain price list.
        if scale := stackelberg.read_result(prices).settings.get("logit"):
            messages.warn(f"{prices} was solved with --logit {scale}, and is evaluated without it")


def _show_evaluation(
    evaluation: Evaluation,
    revenue_on_ties: float | None,
    forecast: Forecast | None,
    check: Forecast | None,
    as_json: bool,
) -> None:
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
            "forecast": forecast and attrs.asdict(forecast),
        }
        show(json.dumps(document, indent=1))
    else:
        show(evaluation_summary(evaluation, revenue_on_ties, forecast, check))
    if evaluation.violation:
        messages.tell(f"infeasible: these prices break a rule: {evaluation.violation}")
