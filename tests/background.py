"""Start the command in the background, and wait for what it does."""

import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil

COMMAND = [sys.executable, "-m", "stackelberg_cli"]
PATIENCE = 120


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def has_ended(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    return True


@contextmanager
def started(*arguments, ignoring=(), **keywords):
    """The command as a process, which does not inherit the signals that our own shell ignores."""

    def set_signals():
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
            signal.signal(number, signal.SIG_IGN if number in ignoring else signal.SIG_DFL)

    keywords = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | keywords
    line = [*COMMAND, *map(str, arguments)]
    with subprocess.Popen(line, preexec_fn=set_signals, **keywords) as process:
        try:
            yield process
        finally:
            process.kill()


def ending_of(process):
    """Wait for the process, and return its status, its output and its errors."""
    printed, errors = process.communicate(timeout=PATIENCE)
    assert "Traceback" not in (errors or "")
    return process.returncode, printed, errors
