"""The `solve` command."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, TypeVar

import attrs
import typer

import stackelberg
from stackelberg import Game, InputError, Result, plugins
from stackelberg_cli import _terminal
from stackelberg_cli._arguments import (
    AsJson,
    EnvyFree,
    Gap,
    Inputs,
    Jobs,
    Options,
    Problem,
    Quiet,
    Seed,
    ServeAll,
    check_output,
    load_game,
    parse_options,
)
from stackelberg_cli._checking import load_prices
from stackelberg_cli._summary import result_summary

T = TypeVar("T")

_READING_GRACE = 0.5
"""Reading may overrun the limit by this many seconds, so that a small file is always checked."""


def solve(
    context: typer.Context,
    inputs: Inputs,
    leader: Annotated[
        str, typer.Option(metavar="NAME", help="The pricing strategy; `leaders` lists them.")
    ] = "auto",
    option: Options = None,
    time_limit: Annotated[
        float, typer.Option(metavar="S", help="Seconds for the whole command; inf for no limit.")
    ] = 60.0,
    gap: Gap = 1e-4,
    seed: Seed = 0,
    jobs: Jobs = None,
    start: Annotated[
        Path | None, typer.Option(metavar="PRICES", help="Begin from these prices, or a result.")
    ] = None,
    problem: Problem = None,
    serve_all: ServeAll = False,
    envy_free: EnvyFree = False,
    as_json: AsJson = False,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the result as JSON.", readable=False)
    ] = None,
    quiet: Quiet = False,
) -> None:
    """Find the best prices, and a bound on what any prices can earn."""
    began: float = context.obj
    if not time_limit >= 0:
        raise InputError(f"--time-limit must be a number of seconds from 0 up, not {time_limit}")
    if quiet:
        _terminal.show_only_warnings()
    check_output(output, inputs)
    chosen = plugins.configure(plugins.leader(leader), parse_options(option))
    cancel = _terminal.cancel_on_ctrl_c()

    def load() -> tuple[Game, dict[str, float | None] | None]:
        game = load_game(inputs, problem, serve_all=serve_all, envy_free=envy_free)
        return game, None if start is None else load_prices(start, game)

    loaded = _before(began + time_limit + _READING_GRACE, cancel, load)
    spent = time.monotonic() - began
    if loaded is None:
        result = Result(
            chosen.name,
            seed,
            0.0,
            "unknown",
            "interrupted" if cancel.is_set() else "time-limit",
            message="stopped while reading the input",
        )
    else:
        with nullcontext() if quiet else _terminal.live_progress(spent) as progress:
            result = stackelberg.solve(
                loaded[0],
                chosen,
                time_limit=max(0.0, time_limit - spent),
                gap=gap,
                seed=seed,
                jobs=jobs,
                start=loaded[1],
                progress=progress,
                cancel=cancel,
            )
    _hand_over(attrs.evolve(result, seconds=result.seconds + spent), as_json, output)
    raise typer.Exit(130 if cancel.is_set() else int(result.revenue is None))


def _before(deadline: float, cancel: threading.Event, work: Callable[[], T]) -> T | None:
    """Return `work()`, or abandon it and return None at the deadline or on Ctrl-C."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    while not wait([future], timeout=0.05).done:
        if cancel.is_set() or (deadline < math.inf and time.monotonic() > deadline):
            return None
    return future.result()


def _hand_over(result: Result, as_json: bool, output: Path | None) -> None:
    """Save first, as printing can block; and print even if saving fails."""
    try:
        if output and result.status == "unknown" and output.is_file():
            _terminal.tell(f"warning: there are no prices to save, so {output} is left as it was")
        elif output:
            result.save(output)
    finally:
        typer.echo(result.to_json() if as_json else result_summary(result), nl=not as_json)
        if as_json and result.message:
            _terminal.tell(f"{result.status}: {result.message}")
