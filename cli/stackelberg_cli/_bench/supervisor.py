"""A small program that runs a command, measures it, and ends every process that it started.

    python supervisor.py COMMAND...

It prints a `Report` as JSON. It ends the command early once its own standard input closes, which
also happens if its parent is killed.

A process inherits its parent's peak memory as its own, so only a small parent can measure it.
That is why this file imports so little, and nothing of ours.
"""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from queue import SimpleQueue
from typing import NamedTuple


class Report(NamedTuple):
    """How a command ended."""

    status: int | None
    """Its exit status, or None if it could not be run."""
    seconds: float = 0.0
    megabytes: float = 0.0
    error: str = ""
    """Why it could not be run."""


def _supervise(command: list[str]) -> Report:
    # It receives the command's report, or None as a request to stop. Signal handlers may use it.
    events: SimpleQueue[Report | None] = SimpleQueue()
    for name in "SIGINT", "SIGTERM", "SIGHUP":  # A batch scheduler signals every process.
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda *_: events.put(None))
    began = time.monotonic()
    try:
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, process_group=0
        )
    except OSError as error:
        return Report(None, error=f"cannot run {command[0]}: {error.strerror}")

    def await_command() -> None:
        status, megabytes = _wait(process)
        events.put(Report(status, time.monotonic() - began, megabytes))

    def await_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        events.put(None)

    for watch in await_command, await_parent:
        threading.Thread(target=watch, daemon=True).start()
    try:
        while (report := events.get()) is None:
            _kill_tree(process.pid)
    finally:
        if sys.platform != "win32":
            with suppress(OSError):  # Its group also holds the processes whose parents have ended.
                os.killpg(process.pid, signal.SIGKILL)
    return report


def _wait(process: "subprocess.Popen[bytes]") -> tuple[int, float]:
    """Return the exit status, and the peak memory in MB or 0 where the system does not tell."""
    if sys.platform == "win32":
        return process.wait(), 0.0
    _, ending, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(ending)
    units_per_megabyte = 2**20 if sys.platform == "darwin" else 2**10
    return process.returncode, usage.ru_maxrss / units_per_megabyte


def _kill_tree(pid: int) -> None:
    """Kill a process and its descendants, even those that have left its process group."""
    import psutil

    with suppress(psutil.Error):
        root = psutil.Process(pid)
        for process in [root, *root.children(recursive=True)]:
            with suppress(psutil.Error):
                process.kill()


if __name__ == "__main__":
    ending = json.dumps(_supervise(sys.argv[1:]))
    with suppress(OSError):  # The parent may be gone.
        os.write(sys.stdout.fileno(), ending.encode())
