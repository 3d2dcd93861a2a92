"""Find prices and a bound for a game: the command `solve`.

Its time limit covers the whole command, and not only the search. So it has four steps on one
clock: read the game, search, work out what rests on ties and on exact data, and hand over the
result. After a signal or once time is out, it goes straight to the last step with what it has.
"""

import math
import time
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Annotated

import attrs
import typer

import stackelberg
from stackelberg import Forecast, Game, InputError, Result, plugins
from stackelberg.tolerances import DEFAULT_GAP
from stackelberg_cli import _exit_status
from stackelberg_cli._arguments import (
    AsJson,
    Backend,
    Gap,
    Inputs,
    Jobs,
    Options,
    Quiet,
    Sample,
    Scheduler,
    Seed,
    Uncertainty,
    check_time_limit,
    parse_pairs,
)
from stackelberg_cli._commands.fragility import fragility
from stackelberg_cli._console import messages, signals
from stackelberg_cli._console.progress import live_progress
from stackelberg_cli._console.streams import show
from stackelberg_cli._console.summary import result_summary
from stackelberg_cli._deadline import call_before
from stackelberg_cli._files.output_checks import check_result_outputs
from stackelberg_cli._files.reading import ReadGame, Reading, reads_a_game
from stackelberg_cli._files.saving import save_each
from stackelberg_cli._flags import result_with_flags
from stackelberg_cli._memory import OutOfMemoryError, memory_for

_READING_GRACE_SECONDS = 0.5
"""Reading may overrun the time limit by this much."""

_SMALL_INPUT_BYTES = 100_000
"""An input up to this size is always read. That takes no time, though starting up may have."""

# Working out the risks may overrun the time limit by these seconds plus this share of it.
_RISKS_GRACE_SECONDS = 0.2
_RISKS_GRACE_SHARE = 0.05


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
    sample: Sample = False,
    uncertainty: Uncertainty = None,
    quiet: Quiet = False,
) -> None:
    """Find the best prices, and a bound on what any prices can earn."""
    began: float = context.obj  # When the process started; see `_app.run`.
    check_time_limit(time_limit)
    for_new_data = sample or uncertainty is not None
    if shave and for_new_data:
        raise InputError("--sample and --uncertainty choose prices that need no --shave")
    if quiet:
        messages.hide_notices()
    outputs = output or []
    check_result_outputs(outputs, _files_to_keep(inputs, start, reading))
    strategy = plugins.configure(plugins.leader(leader), parse_pairs(option))
    if scheduler:
        from stackelberg import cluster  # Imported late, to save start-up time.

        strategy = cluster.OnCluster(strategy, cluster.connect(scheduler))
    cancel = signals.cancel_on_signal()

    # 1. Read. The result may not earn less than --start, so with that there is no deadline.
    deadline = math.inf
    if start is None and _bytes_in(inputs) > _SMALL_INPUT_BYTES:
        deadline = began + time_limit + _READING_GRACE_SECONDS
    loaded = call_before(deadline, cancel, partial(_read, reading, inputs, start))
    spent = time.monotonic() - began

    shortage = None
    check = None
    if loaded is None:
        result = Result(
            leader=strategy.name,
            seed=seed,
            seconds=spent,
            status="unknown",
            stopped="interrupted" if cancel.is_set() else "time-limit",
            message="stopped while reading the input",
        )
    else:
        # 2. Search.
        (inspection, settings), start_prices = loaded
        game = inspection.game
        with nullcontext() if quiet else live_progress(spent, game.objective) as progress:
            result = stackelberg.solve(
                game,
                strategy,
                time_limit=max(0.0, time_limit - spent),
                gap=gap,
                seed=seed,
                jobs=jobs,
                start=start_prices,
                backend=backend,
                progress=progress,
                cancel=cancel,
                sample=sample,
                uncertainty=uncertainty,
            )
        if sample:
            settings["sample"] = True
        if uncertainty is not None:
            settings["uncertainty"] = uncertainty
        result = attrs.evolve(
            result_with_flags(result),
            settings=settings,
            seconds=spent + result.seconds,
            history=tuple(step._replace(seconds=spent + step.seconds) for step in result.history),
        )

        # 3. Work out the risks. Shaving was asked for by name, so it takes the time that it needs.
        if result.revenue is not None and not cancel.is_set() and not for_new_data:
            last_moment = _deadline_for_risks(time_limit, result.seconds)
            deadline = math.inf if shave else last_moment
            with_ties = partial(_with_ties, game, result, shave)
            try:
                with memory_for(*inputs):
                    result = call_before(deadline, cancel, with_ties) or result
            except OutOfMemoryError as error:
                shortage = error  # The prices are still worth handing over.
            except stackelberg.UnprovenResponseError as error:
                messages.warn(f"the revenue on ties is not known: {error}")
            if not as_json and not shortage:
                check = fragility(game, result, seed, last_moment, cancel)
        if shave and result.revenue is not None and not result.settings.get("shave"):
            messages.warn("the run ended before --shave, so these prices rest on ties")

    # 4. Hand over.
    _save_and_show(result, outputs, as_json, check)
    if shortage:
        raise shortage
    if cancel.is_set():
        raise typer.Exit(_exit_status.INTERRUPTED)
    if result.revenue is None:
        raise typer.Exit(_exit_status.NO_VALID_RESULT)


def _files_to_keep(inputs: list[Path], start: Path | None, reading: Reading) -> list[Path]:
    """List the files that no output may replace."""
    files = list(inputs)
    # A result may replace the one that it started from, but not an analyst's own price list.
    if start and stackelberg.table_files(start):
        files.append(start)
    if isinstance(reading.limits, list):
        files += reading.limits
    return files


def _bytes_in(inputs: list[Path]) -> float:
    """Return the size of the files and folders. That of a pipe is infinite, as it may never end."""
    size = 0.0
    try:
        for path in inputs:
            files = path.iterdir() if path.is_dir() else [path]
            for file in files:
                size += math.inf if file.is_fifo() else file.stat().st_size
    except OSError:
        return 0.0  # Reading will report the path that is at fault.
    return size


def _read(
    reading: Reading, inputs: list[Path], start: Path | None
) -> tuple[ReadGame, dict[str, float | None] | None]:
    """Return the game, and the prices to start from if there are any."""
    read = reading.read(inputs)
    if start is None:
        return read, None
    return read, reading.read_prices(start, read.inspection.game)


def _deadline_for_risks(time_limit: float, spent: float) -> float:
    """Return when to give up on the risks: after what is left of the limit, and some grace."""
    grace = _RISKS_GRACE_SECONDS + _RISKS_GRACE_SHARE * time_limit
    return time.monotonic() + max(0.0, time_limit - spent) + grace


def _with_ties(game: Game, result: Result, shave: bool) -> Result:
    """Return the result with its `revenue_on_ties`, after shaving its prices if that is asked."""
    if shave:
        shaved = stackelberg.shave(game, result)
        return attrs.evolve(shaved, settings=shaved.settings | {"shave": True})
    return attrs.evolve(result, revenue_on_ties=stackelberg.revenue_on_ties(game, result))


def _save_and_show(
    result: Result, outputs: list[Path], as_json: bool, check: Forecast | None
) -> None:
    """Save the result and then print it, even if saving fails. Printing is last as it can block."""
    try:
        save_each(outputs, partial(_save, result))
    finally:
        if as_json:
            show(result.to_json(), newline=False)
            if result.message:
                messages.tell(f"{result.status}: {result.message}")
        else:
            show(result_summary(result, check))


def _save(result: Result, output: Path) -> None:
    """Save the result as tables or as JSON, by the suffix of the output."""
    tables = stackelberg.table_files(output)
    has_no_rows = tables and result.revenue is None
    would_lose_a_result = result.status == "unknown" and output.is_file()
    if has_no_rows or would_lose_a_result:
        messages.warn(f"there are no prices to save, so {output} is left as it was")
    elif tables:
        stackelberg.write_tables(result, output)
        if len(tables) > 1:
            messages.LOG.info("Who buys what is in %s.", tables[1])
    else:
        result.save(output)
