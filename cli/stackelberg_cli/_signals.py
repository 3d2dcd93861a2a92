"""The signals that ask a command to stop: Ctrl-C, SIGTERM and SIGHUP."""

import signal
import threading
from collections.abc import Callable

INTERRUPTED = 128 + signal.SIGINT
"""The status with which a stopped command ends. `exit_status` then puts in the real signal."""

_received: list[int] = []


def interrupt_on_signal() -> None:
    """Make each of the signals raise `KeyboardInterrupt`, so that the command can tidy up."""

    def interrupt(number: int, _: object) -> None:
        _received.append(number)
        raise KeyboardInterrupt

    _handle(interrupt)


def cancel_on_signal() -> threading.Event:
    """Make the signals only set the returned event, so that a second one cannot lose a result."""
    cancel = threading.Event()
    earlier = len(_received)

    def note(number: int, _: object) -> None:
        # One handler can interrupt another, and would then wait for the event's lock for ever.
        if len(_received) == earlier:
            _received.append(number)
            cancel.set()

    _handle(note)
    # A script's background jobs begin with SIGINT ignored, yet the script may stop them with it.
    signal.signal(signal.SIGINT, note)
    return cancel


def exit_status(status: int) -> int:
    """Return the status of the process: as in a shell, 128 plus the signal that stopped it."""
    if status == INTERRUPTED and _received:
        return 128 + _received[0]
    return status


def _handle(handler: Callable[[int, object], None]) -> None:
    for name in "SIGINT", "SIGTERM", "SIGHUP":
        number = getattr(signal, name, None)  # Windows has no SIGHUP.
        if number and signal.getsignal(number) != signal.SIG_IGN:  # As under nohup.
            signal.signal(number, handler)
