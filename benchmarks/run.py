"""Run the instances of a folder against its reference.csv, one process at a time.

    python benchmarks/run.py FOLDER --match '*-01*' --time-limit 10 --baseline

reference.csv has the columns `instance`, `best` and `seconds`. The exit status is 1 if any run
fails, fails its check, or gives a bound below `best`.
"""

import argparse
import csv
import fnmatch
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import stackelberg

TOLERANCE = 2e-4
"""Published values have five or six digits and a gap of 1e-4."""

SOLVE = [sys.executable, "-m", "stackelberg_cli", "solve"]
BASELINE = [sys.executable, str(Path(__file__).with_name("textbook.py"))]
HEADER = f"{'instance':22}{'solver':10}{'status':10}{'revenue':>13}{'of best':>9}{'gap':>8}"


class Instance(NamedTuple):
    path: Path
    best: float


class Outcome(NamedTuple):
    status: str
    revenue: float
    share: float
    gap: float
    seconds: float
    megabytes: float
    fault: str


def instances(folder: Path, patterns: Sequence[str], seconds: float | None) -> Iterator[Instance]:
    with (folder / "reference.csv").open(newline="") as file:
        for row in csv.DictReader(file):
            quick = seconds is None or float(row.get("seconds") or "inf") <= seconds
            if quick and any(fnmatch.fnmatch(row["instance"], pattern) for pattern in patterns):
                yield Instance(folder / row["instance"], float(row["best"]))


def measure(
    command: list[str], instance: Instance, saved: Path, checker: str | None, retries: int = 2
) -> Outcome:
    """Time the whole process, and take its peak memory. A run that compiles kernels is repeated."""
    saved.unlink(missing_ok=True)
    began = time.monotonic()
    arguments = [*command, str(instance.path), "--output", str(saved)]
    with subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        notices = process.stderr.read().decode() if process.stderr else ""
        _, ending, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(ending)
    seconds = time.monotonic() - began
    if "Compiling kernels" in notices and retries:
        return measure(command, instance, saved, checker, retries - 1)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    if not saved.exists():
        fault = " ".join([f"exit {process.returncode}", *notices.splitlines()[-1:]])
        return Outcome("failed", 0, 0, 1, seconds, megabytes, fault)
    result = stackelberg.read_result(saved)
    revenue, fault = result.revenue or 0.0, ""
    if result.bound is not None and result.bound < instance.best * (1 - TOLERANCE):
        fault = "BOUND BELOW BEST"
    elif checker and revenue:
        check = [sys.executable, checker, str(instance.path), str(saved)]
        if subprocess.run(check, stdout=subprocess.DEVNULL).returncode:
            fault = "CHECK FAILED"
    gap = 1 - revenue / result.bound if result.bound else 1.0
    return Outcome(result.status, revenue, revenue / instance.best, gap, seconds, megabytes, fault)


def summary(solver: str, outcomes: list[Outcome]) -> str:
    shares, seconds = [run.share for run in outcomes], [run.seconds for run in outcomes]
    return (
        f"{solver}: mean {statistics.fmean(shares):.3%} of best, least {min(shares):.3%}; "
        f"{sum(run.status == 'optimal' for run in outcomes)} of {len(outcomes)} proven; "
        f"time {sum(seconds):.1f} s in all, geometric mean "
        f"{statistics.geometric_mean(seconds):.1f} s, at most "
        f"{max(seconds):.1f} s; memory at most {max(run.megabytes for run in outcomes):.0f} MB; "
        f"{sum(bool(run.fault) for run in outcomes)} faults"
    )


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Run a folder against its reference.csv.")
    add = parser.add_argument
    add("folder", type=Path)
    add("--match", nargs="+", default=["*"], metavar="GLOB", help="only instances named so")
    add("--proven-within", type=float, metavar="S", help="only those whose `seconds` is at most S")
    add("--time-limit", default="10", metavar="S")
    add("--leader", default="auto", metavar="NAME")
    add("--problem", metavar="NAME", help="read the instances as this family of game")
    add("--drop-captive", action="store_true", help="leave out trips with no toll-free route")
    add("--seed", default="0", metavar="N")
    add("--baseline", action="store_true", help="also run the textbook MILP on HiGHS")
    add("--checker", metavar="SCRIPT", help="run as SCRIPT INSTANCE RESULT; must exit with 0")
    add("--keep", type=Path, metavar="FOLDER", help="keep the results here")
    return parser.parse_args(arguments)


def main(arguments: Sequence[str] | None = None) -> int:
    options = parse(arguments)
    chosen = list(instances(options.folder, options.match, options.proven_within))
    if not chosen:
        raise SystemExit("no instance in reference.csv matches")
    limit = ["--time-limit", options.time_limit]
    solve = [*SOLVE, "--problem", options.problem] if options.problem else SOLVE
    solve = [*solve, "--drop-captive"] if options.drop_captive else solve
    solvers = {options.leader: [*solve, "--leader", options.leader, "--seed", options.seed, *limit]}
    if options.baseline:
        solvers["textbook"] = [*BASELINE, *limit]
    outcomes: dict[str, list[Outcome]] = {solver: [] for solver in solvers}
    print(f"{HEADER}{'seconds':>9}{'MB':>6}")
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for instance in chosen:
            for solver, command in solvers.items():
                saved = folder / f"{instance.path.stem}.{solver}.json"
                run = measure(command, instance, saved, options.checker)
                outcomes[solver].append(run)
                print(
                    f"{instance.path.name:22}{solver:10}{run.status:10}{run.revenue:13.1f}"
                    f"{run.share:9.2%}{run.gap:8.2%}{run.seconds:9.1f}{run.megabytes:6.0f}"
                    f"  {run.fault}".rstrip(),
                    flush=True,
                )
    print("", *(summary(solver, runs) for solver, runs in outcomes.items()), sep="\n")
    return int(any(run.fault for runs in outcomes.values() for run in runs))


if __name__ == "__main__":
    sys.exit(main())
