"""The `solve` command."""

import logging
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Annotated, TypeVar

import attrs
import typer

import stackelberg
from stackelberg import Game, InputError, Result, cluster, plugins
from stackelberg.tolerances import DEFAULT_GAP
from stackelberg_cli import _signals, _terminal
from stackelberg_cli._arguments import (
    AsJson,
    Backend,
    Gap,
    Inputs,
    Jobs,
    Options,
    Quiet,
    Scheduler,
    Seed,
    check_outputs,
    parse_options,
)
from stackelberg_cli._memory import OutOfMemoryError, memory_for
from stackelberg_cli._reading import Reading, reads_a_game
from stackelberg_cli._saving import save_each
from stackelberg_cli._streams import show
from stackelberg_cli._summary import result_summary

T = TypeVar("T")

_READING_GRACE = 0.5
"""Reading may overrun the limit by this many seconds."""

_SMALL_INPUT = 100_000
"""Up to this many bytes, reading takes no time to speak of, though starting up may."""

_TIES_GRACE = 0.2
"""Beyond a twentieth of the limit, the seconds for working out what rests on ties."""


@reads_a_game
def solve(
    reading: Reading,
    context: typer.Context,
    inputs: Inputs,
    leader: Annotated[
        str, typer.Option(metavar="NAME", help="The pricing strategy; `leaders` lists them.")
    ] = "auto",
    option: Options = None,
    time_limit: Annotated[
        float, typer.Option(metavar="S", help="Seconds for the whole command; inf for no limit.")
    ] = 60.0,
    gap: Gap = DEFAULT_GAP,
    seed: Seed = 0,
    jobs: Jobs = None,
    backend: Backend = "highs",
    scheduler: Scheduler = None,
    start: Annotated[
        Path | None, typer.Option(metavar="PRICES", help="Begin from these prices, or a result.")
    ] = None,
    as_json: AsJson = False,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Save the result as JSON, or as .csv, .tsv or .xlsx. May be repeated.",
            readable=False,
        ),
    ] = None,
    shave: Annotated[
        bool, typer.Option("--shave", help="Lower the prices just enough to win every tie.")
    ] = False,
    quiet: Quiet = False,
) -> None:
    """Find the best prices, and a bound on what any prices can earn."""
    began: float = context.obj
    if not time_limit >= 0:
        raise InputError(f"--time-limit must be a number of seconds from 0 up, not {time_limit}")
    if quiet:
        _terminal.show_only_warnings()
    # A result may replace the one that it started from, but not an analyst's own price list.
    own = start if start and stackelberg.table_files(start) else None
    check_outputs(
        output, [*inputs, own, reading.limits if isinstance(reading.limits, Path) else None]
    )
    chosen = plugins.configure(plugins.leader(leader), parse_options(option))
    if scheduler:
        chosen = cluster.OnCluster(chosen, cluster.connect(scheduler))
    cancel = _signals.cancel_on_signal()

    def load() -> tuple[Game, dict[str, float | None] | None]:
        game = reading.game(inputs)
        return game, None if start is None else reading.prices(start, game)

    # A run may not end below its start, so that needs the game however long it takes.
    patient = start is not None or _bytes_in(inputs) <= _SMALL_INPUT
    loaded = _before(math.inf if patient else began + time_limit + _READING_GRACE, cancel, load)
    spent = time.monotonic() - began
    shortage = None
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
                backend=backend,
                progress=progress,
                cancel=cancel,
            )
        game = loaded[0]
        result = attrs.evolve(result, settings=reading.settings(game))
        if result.revenue is not None and not cancel.is_set():
            ended = time.monotonic() + max(0.0, time_limit - spent - result.seconds)
            deadline = math.inf if shave else ended + _TIES_GRACE + time_limit / 20
            ties = partial(_with_ties, game, result, shave)
            try:
                with memory_for(*inputs):
                    result = _before(deadline, cancel, ties) or result
            except OutOfMemoryError as error:
                shortage = error  # The prices are still worth handing over.
        if shave and result.revenue is not None and not result.settings.get("shave"):
            _terminal.tell("warning: the run ended before --shave, so these prices rest on ties")
    history = tuple(step._replace(seconds=step.seconds + spent) for step in result.history)
    _hand_over(
        attrs.evolve(result, seconds=result.seconds + spent, history=history), as_json, output or []
    )
    if shortage:
        raise shortage
    raise typer.Exit(_signals.INTERRUPTED if cancel.is_set() else int(result.revenue is None))


def _bytes_in(paths: list[Path]) -> float:
    """Infinite for a pipe, which may never end. Reading will report a path that is not there."""
    try:
        files = [file for path in paths for file in (path.iterdir() if path.is_dir() else [path])]
        return sum(math.inf if file.is_fifo() else file.stat().st_size for file in files)
    except OSError:
        return 0


def _with_ties(game: Game, result: Result, shave: bool) -> Result:
    if shave:
        shaved = stackelberg.shave(game, result)
        return attrs.evolve(shaved, settings=shaved.settings | {"shave": True})
    return attrs.evolve(result, revenue_on_ties=stackelberg.revenue_on_ties(game, result))


def _before(deadline: float, cancel: threading.Event, work: Callable[[], T]) -> T | None:
    """Return `work()`, or abandon it and return None at the deadline or once cancelled."""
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


def _hand_over(result: Result, as_json: bool, outputs: list[Path]) -> None:
    """Save first, as printing can block; and print even if saving fails."""
    try:
        save_each(outputs, partial(_save, result))
    finally:
        show(result.to_json() if as_json else result_summary(result), newline=not as_json)
        if as_json and result.message:
            _terminal.tell(f"{result.status}: {result.message}")


def _save(result: Result, output: Path) -> None:
    tables = stackelberg.table_files(output)
    if (tables and result.revenue is None) or (result.status == "unknown" and output.is_file()):
        _terminal.tell(f"warning: there are no prices to save, so {output} is left as it was")
    elif tables:
        stackelberg.write_tables(result, output)
        if tables[1:]:
            logging.getLogger("stackelberg").info("Who buys what is in %s.", tables[1])
    else:
        result.save(output)
