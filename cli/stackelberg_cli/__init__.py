"""The `stackelberg` command."""

import os
import time

from stackelberg_cli import _signals

__all__ = ["main"]


def main() -> None:
    """Run the command line, and end the process."""
    began = time.monotonic()
    try:
        _signals.interrupt_on_signal()
        from stackelberg_cli._app import run

        status = run(began)
    except KeyboardInterrupt:
        status = _signals.INTERRUPTED
    # A normal exit would wait for HiGHS or the compiler, which may be seconds from noticing a stop.
    os._exit(_signals.exit_status(status))
