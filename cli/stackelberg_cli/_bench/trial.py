"""One run, in a process and a folder of its own. It needs only its task, so it runs anywhere."""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from stackelberg_cli._bench.processes import POLL_SECONDS, supervised

_OUTPUT = "result of the run.json"
_COMPILATIONS = 2

_SIGNAL_STATUS = 128
"""A program that handles a signal exits with this plus the signal's number."""

_SIGNAL_SECONDS = 1.0
"""A batch scheduler signals one process after another, so a run may die this long before we hear.
It was then stopped, and must not be recorded as a crash.
"""


class Task(NamedTuple):
    command: list[str]
    """An empty first word stands for our own command line."""
    instance: str
    files: dict[str, bytes]
    """Their content, by relative paths with forward slashes, which every system reads."""
    patience: float
    """The seconds after which the process is killed."""


class Measure(NamedTuple):
    seconds: float
    megabytes: float
    result: bytes | None
    fault: str


def measure(task: Task, stopped: Callable[[], bool] = lambda: False) -> Measure:
    """Time the whole process, and take its peak memory. A run that compiles kernels is repeated.

    Once `stopped()` is true, the process is killed with all that it started.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        for name, content in task.files.items():
            Path(scratch, name).parent.mkdir(parents=True, exist_ok=True)
            Path(scratch, name).write_bytes(content)
        for _ in range(1 + _COMPILATIONS):
            found, notices = _once(task, Path(scratch), stopped)
            if "Compiling kernels" not in notices or found.fault:
                break
    return found


def _once(task: Task, folder: Path, stopped: Callable[[], bool]) -> tuple[Measure, str]:
    program = [task.command[0]] if task.command[0] else [sys.executable, "-m", "stackelberg_cli"]
    output = folder / _OUTPUT
    output.unlink(missing_ok=True)
    arguments = [*program, *task.command[1:], str(folder / task.instance), "--output", str(output)]
    deadline = time.monotonic() + task.patience
    report, notices = supervised(arguments, lambda: time.monotonic() >= deadline or stopped())
    notices = notices.replace(f"{folder}{os.sep}", "")
    if report.status in (0, 1) and output.exists():  # With 1, it has a status but no prices.
        return Measure(report.seconds, report.megabytes, output.read_bytes(), ""), notices
    if time.monotonic() >= deadline:
        cause = f"killed after {report.seconds:.0f} s"
    else:
        cause = report.error or f"exit {report.status}"
        if report.status and (report.status < 0 or report.status > _SIGNAL_STATUS):
            _await(stopped, _SIGNAL_SECONDS)
    fault = ": ".join([cause, *notices.splitlines()[-1:]])
    return Measure(report.seconds, report.megabytes, None, fault), notices


def _await(condition: Callable[[], bool], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(POLL_SECONDS)
