"""One run, in a process and a folder of its own. It needs only its task, so it runs anywhere."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple

_OUTPUT = "result of the run.json"
_COMPILATIONS = 2


class Task(NamedTuple):
    command: list[str]
    """An empty first word stands for our own command line."""
    instance: str
    files: dict[str, bytes]
    patience: float
    """The seconds after which the process is killed."""


class Measure(NamedTuple):
    seconds: float
    megabytes: float
    result: bytes | None
    fault: str


def measure(task: Task, running: "set[subprocess.Popen[bytes]] | None" = None) -> Measure:
    """Time the whole process, and take its peak memory. A run that compiles kernels is repeated."""
    with tempfile.TemporaryDirectory() as scratch:
        for name, content in task.files.items():
            Path(scratch, name).parent.mkdir(parents=True, exist_ok=True)
            Path(scratch, name).write_bytes(content)
        for _ in range(1 + _COMPILATIONS):
            found, notices = _once(task, Path(scratch), set() if running is None else running)
            if "Compiling kernels" not in notices or found.fault:
                break
    return found


def _once(task: Task, folder: Path, running: "set[subprocess.Popen[bytes]]") -> tuple[Measure, str]:
    program = [task.command[0]] if task.command[0] else [sys.executable, "-m", "stackelberg_cli"]
    output, began = folder / _OUTPUT, time.monotonic()
    output.unlink(missing_ok=True)
    arguments = [*program, *task.command[1:], str(folder / task.instance), "--output", str(output)]
    with tempfile.TemporaryFile() as errors:
        try:
            process = subprocess.Popen(
                arguments, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=errors
            )
        except OSError as error:
            return Measure(0.0, 0.0, None, f"cannot run {program[0]}: {error.strerror}"), ""
        running.add(process)
        timer = threading.Timer(min(task.patience, threading.TIMEOUT_MAX), process.kill)
        timer.daemon = True
        timer.start()
        megabytes = _wait(process)
        timer.cancel()
        running.discard(process)
        seconds = time.monotonic() - began
        errors.seek(0)
        notices = errors.read().decode(errors="replace").replace(f"{folder}{os.sep}", "")
    if process.returncode in (0, 1) and output.exists():  # With 1, it has a status but no prices.
        return Measure(seconds, megabytes, output.read_bytes(), ""), notices
    cause = (
        f"killed after {seconds:.0f} s"
        if seconds >= task.patience
        else f"exit {process.returncode}"
    )
    return Measure(
        seconds, megabytes, None, ": ".join([cause, *notices.splitlines()[-1:]])
    ), notices


def _wait(process: "subprocess.Popen[bytes]") -> float:
    """Return the peak memory in MB, or 0 where the system does not tell."""
    if hasattr(os, "wait4"):
        try:
            _, ending, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(ending)
            return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        except ChildProcessError:  # Killing it has collected it already.
            pass
    process.wait()
    return 0.0
