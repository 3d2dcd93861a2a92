"""The command's flags, and the jobs that they ask for."""

import math
from contextlib import closing, nullcontext
from pathlib import Path
from typing import Annotated

import typer

from stackelberg import InputError, cluster, plugins
from stackelberg.tolerances import DEFAULT_GAP
from stackelberg_cli import _signals, _terminal
from stackelberg_cli._arguments import Backend, Gap, Jobs, Options, Scheduler, parse_options
from stackelberg_cli._bench.instances import instances_in
from stackelberg_cli._bench.remote import Remote
from stackelberg_cli._bench.study import Job, Study, digest_of
from stackelberg_cli._bench.summary import Summary
from stackelberg_cli._reading import Reading, reads_a_game
from stackelberg_cli._shell import split_command
from stackelberg_cli._streams import show
from stackelberg_cli._text import counted, printable

_AT_ONCE_ON_A_CLUSTER = 256


def _many(metavar: str, help: str) -> object:
    return typer.Option(metavar=metavar, help=f"{help} May be repeated.")


@reads_a_game
def bench(
    reading: Reading,
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="Instances, and a reference.csv.")
    ],
    leader: Annotated[list[str] | None, _many("NAME", "A leader to run; by default auto.")] = None,
    rival: Annotated[list[str] | None, _many("NAME=COMMAND", "An outside solver to run.")] = None,
    option: Options = None,
    match: Annotated[list[str] | None, _many("GLOB", "Only instances named so.")] = None,
    proven_within: Annotated[
        float | None, typer.Option(metavar="S", help="Only those whose `seconds` is at most S.")
    ] = None,
    unproven: Annotated[bool, typer.Option("--unproven", help="Only those not `proven`.")] = False,
    seeds: Annotated[int, typer.Option(min=1, metavar="N", help="Run seeds 0 to N - 1.")] = 1,
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds for each run.")] = 10.0,
    gap: Gap = DEFAULT_GAP,
    jobs: Jobs = None,
    backend: Backend = "highs",
    workers: Annotated[int, typer.Option(min=1, metavar="N", help="Local runs at once.")] = 1,
    scheduler: Scheduler = None,
    checker: Annotated[
        Path | None,
        typer.Option(metavar="SCRIPT", help="Run as SCRIPT INSTANCE RESULT; it must exit with 0."),
    ] = None,
    retry: Annotated[bool, typer.Option("--retry", help="Repeat the runs that failed.")] = False,
    output: Annotated[
        Path, typer.Option(metavar="FOLDER", help="Keeps the runs, to resume from.", readable=False)
    ] = Path("study"),
) -> None:
    """Run instances by leaders by seeds, and compare them with reference values."""
    if not 0 <= time_limit < math.inf:
        raise InputError(f"--time-limit must be a finite number of seconds, not {time_limit}")
    if checker and not checker.is_file():
        raise InputError(f"{checker}: there is no such script")
    limit = [f"--time-limit={time_limit}"]
    flags = [*limit, f"--gap={gap}", f"--backend={backend}", *reading.arguments()]
    flags += [f"--jobs={jobs}"] if jobs else []
    commands = _commands(leader or ([] if rival else ["auto"]), parse_options(option), flags)
    for name, line in parse_options(rival, "--rival").items():
        try:
            words = split_command(line)
        except ValueError as error:
            raise InputError(f"--rival {name}: {str(error).lower()} in {line}") from None
        if name in commands or not words:
            raise InputError(f"--rival {name} needs a name of its own, and a command")
        commands[name] = [*words, *limit]
    instances = instances_in(folder, match or [], proven_within, unproven, output)
    every = [
        Job(instance, name, seed, [*command, f"--seed={seed}"], content)
        for instance, content in zip(instances, map(digest_of, instances), strict=True)
        for name, command in commands.items()
        for seed in range(seeds)
    ]
    study, reference = (
        Study(output, checker, 2 * time_limit + 300),
        {x.name: x.best for x in instances},
    )
    done = {
        job.key: run for job in every if (run := study.saved(job)) and not (retry and run.fault)
    }
    if done:
        _terminal.tell(f"Resuming {output}, which has {len(done)} of {counted(len(every), 'run')}.")
    left = [job for job in every if job.key not in done]
    client = cluster.connect(scheduler) if scheduler and left else None
    at_once = _AT_ONCE_ON_A_CLUSTER if client else workers
    cancel = _signals.cancel_on_signal()
    with closing(Remote(client)) if client else nullcontext() as remote:
        for job, run in study.run(left, at_once, remote, cancel):
            done[job.key] = run
            _terminal.tell(Summary([run], reference).line(run))
    if any(job.key not in done for job in left):
        _terminal.tell(
            f"Stopped. {output} has {len(done)} of {counted(len(every), 'run')}, "
            "and the same command resumes it."
        )
        raise typer.Exit(_signals.INTERRUPTED)
    runs = [done[job.key] for job in every]
    summary = Summary(runs, reference)
    faults = [printable(summary.line(run)) for run in runs if summary.fault(run)]
    try:
        summary.save(output)
    finally:
        show(summary.text())
        if faults:
            show("\n".join(["", *faults]))
    raise typer.Exit(int(bool(faults)))


def _commands(names: list[str], options: dict[str, str], flags: list[str]) -> dict[str, list[str]]:
    """A wrong leader or option is refused now, and not by every run."""
    for name in names:
        plugins.configure(plugins.leader(name), options)
    pairs = [f"--option={key}={value}" for key, value in options.items()]
    return {name: ["", "solve", f"--leader={name}", *pairs, *flags] for name in names}
