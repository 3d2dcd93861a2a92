"""Show what given prices earn: the command `evaluate`."""

import json
import math
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated

import attrs
import typer

import stackelberg
from stackelberg import Evaluation, Forecast, Game, InputError
from stackelberg.plugins import counted
from stackelberg_cli import _exit_status
from stackelberg_cli._arguments import AsJson, Inputs, Sample, Seed, Uncertainty, check_time_limit
from stackelberg_cli._commands.fragility import fragility
from stackelberg_cli._console import messages
from stackelberg_cli._console.streams import show
from stackelberg_cli._console.summary import evaluation_summary
from stackelberg_cli._deadline import call_before
from stackelberg_cli._files.output_checks import check_result_outputs
from stackelberg_cli._files.reading import Reading, reads_a_game
from stackelberg_cli._files.saving import save_each
from stackelberg_cli._files.traffic import is_congested

_SECONDS_FOR_DRAWS = 60.0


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
        float | None,
        typer.Option(
            metavar="S",
            help=f"Seconds for the draws of --uncertainty, by default {_SECONDS_FOR_DRAWS:g}; or "
            "for the traffic to settle under congestion, by default as long as it takes.",
        ),
    ] = None,
) -> None:
    """Show what given prices earn, or forecast what they will."""
    outputs = output or []
    check_result_outputs(outputs, [*inputs, prices] if prices else inputs)
    game = reading.read_game(inputs)
    price_list = reading.read_prices(prices, game) if prices else _default_prices(game)
    if prices:
        _warn_of_lost_flags(prices, reading, game)
    forecast = None
    if sample or uncertainty is not None:
        forecast = stackelberg.forecast(
            game,
            price_list,
            sample=sample,
            uncertainty=uncertainty,
            seed=seed,
            time_limit=_SECONDS_FOR_DRAWS if time_limit is None else time_limit,
        )
    if is_congested(game):
        evaluation = _evaluate_traffic(game, price_list, time_limit)
    else:
        evaluation = stackelberg.evaluate(game, price_list)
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


def _default_prices(game: Game) -> Mapping[str, float | None]:
    """Return today's prices. Congested roads that have none are evaluated without tolls."""
    if game.rules.current_price:
        return game.rules.current_price
    if not is_congested(game):
        raise InputError("give --prices FILE, or today's prices in a column current_price")
    messages.LOG.info("No prices are given, so this is the traffic with no tolls.")
    return dict.fromkeys(game.items, 0.0)


def _warn_of_lost_flags(prices: Path, reading: Reading, game: Game) -> None:
    """Warn if the prices are a result that was found for followers who behave otherwise."""
    if not prices.is_file() or stackelberg.table_files(prices):
        return
    with suppress(InputError):  # It is a plain price list.
        result = stackelberg.read_result(prices)
        settings = result.settings
        lost = []
        if settings.get("logit") and reading.logit is None:
            lost.append(f"--logit {settings['logit']}")
        if result.travel_time is not None and not is_congested(game):
            lost.append("--congestion")
        if settings.get("budget") is not None and reading.budget is None and is_congested(game):
            lost.append(f"--budget {settings['budget']}")
        for flag in lost:
            messages.warn(f"{prices} was solved with {flag}, and is evaluated without it")


def _evaluate_traffic(
    game: Game, prices: Mapping[str, float | None], time_limit: float | None
) -> Evaluation:
    """Return the outcome once the traffic has settled, or end the command if it has no figures."""
    seconds = math.inf if time_limit is None else time_limit
    check_time_limit(seconds)
    settle = partial(stackelberg.evaluate, game, prices)
    evaluation = call_before(time.monotonic() + seconds, threading.Event(), settle)
    if evaluation is None:
        messages.tell(f"error: the traffic had not settled within --time-limit {seconds:g}")
        raise typer.Exit(_exit_status.NO_VALID_RESULT)
    if evaluation.travel_time is None:
        closed = [item for item, price in evaluation.prices.items() if price is None]
        cause = ""
        if closed:
            cause = f" once the links without a price are closed, such as {closed[0]!r}"
        messages.tell(f"infeasible: some trips have no route{cause}; there are no figures")
        raise typer.Exit(_exit_status.NO_VALID_RESULT)
    return evaluation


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
