"""Run a program under `supervisor`, so that it can be measured and stopped."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress

from stackelberg_cli._bench import supervisor
from stackelberg_cli._bench.supervisor import Report

POLL_SECONDS = 0.1
"""How often a study looks whether to stop. Times are measured apart from this."""

# The terminal's signals then reach only us. A run that they cut short would pass for finished.
_OWN_GROUP_ON_WINDOWS: int = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)


def supervised(command: list[str], stopped: Callable[[], bool]) -> tuple[Report, str]:
    """Run a command until it ends or `stopped()` is true. Return its report and standard error."""
    with tempfile.TemporaryFile() as errors:
        with subprocess.Popen(
            [sys.executable, "-P", supervisor.__file__, *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            start_new_session=True,
            creationflags=_OWN_GROUP_ON_WINDOWS,
        ) as process:
            while process.poll() is None and not stopped():
                with suppress(subprocess.TimeoutExpired):
                    process.wait(POLL_SECONDS)
            printed, _ = process.communicate()  # This closes its input, which makes it stop.
        errors.seek(0)
        notices = errors.read().decode(errors="replace")
    if not printed:
        return Report(None, error=f"its supervisor ended with status {process.returncode}"), notices
    return Report(*json.loads(printed)), notices
