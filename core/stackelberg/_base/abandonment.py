"""Let a slow follower see that the solve which asked it has returned."""

import threading
from contextvars import ContextVar

_solve_returned: ContextVar[threading.Event | None] = ContextVar("solve_returned", default=None)


def abandoned() -> bool:
    """Say whether the solve for which this thread works has returned, so that nobody waits for it.

    A follower that can take long should ask now and then, and raise `UnprovenResponseError` once
    this is true. Otherwise it keeps a core busy after the time limit. Outside a solve it is false.
    """
    returned = _solve_returned.get()
    return returned is not None and returned.is_set()
