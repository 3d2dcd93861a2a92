"""The `stackelberg` command."""

import os
import sys
import time
from contextlib import suppress

__all__ = ["main"]


def main() -> None:
    """Run the command line, and end the process."""
    began = time.monotonic()
    status = 0
    try:
        from stackelberg_cli._app import run

        run(began)
    except KeyboardInterrupt:
        status = 130
    except SystemExit as end:
        status = end.code if isinstance(end.code, int) else int(end.code is not None)
    for stream in sys.stdout, sys.stderr:
        with suppress(OSError, AttributeError):
            stream.flush()
    # A normal exit would wait for HiGHS or the compiler, which may be seconds from noticing a stop.
    os._exit(status)
