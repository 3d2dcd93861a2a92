"""Let a slow follower see that the solve which asked it has returned."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_solve_returned: ContextVar[threading.Event | None] = ContextVar("solve_returned", default=None)


def abandoned() -> bool:
    """Say whether the solve for which this thread works has returned, so that nobody waits for it.

    A follower that can take long should ask now and then, and raise `UnprovenResponseError` once
    this is true. Otherwise it keeps a core busy after the time limit. Outside a solve it is false.

    It holds in every thread that the solve starts, and inside `Run.offer` and `Run.ask`. A leader
    that calls followers directly from a thread of its own should start that thread's work with
    `contextvars.copy_context().run`.
    """
    returned = _solve_returned.get()
    return returned is not None and returned.is_set()


@contextmanager
def working_for(returned: threading.Event) -> Iterator[None]:
    """Make `abandoned` follow a solve, in this thread and inside the block.

    Args:
        returned: Set once that solve has returned or raised.
    """
    token = _solve_returned.set(returned)
    try:
        yield
    finally:
        _solve_returned.reset(token)


def work_for(returned: threading.Event) -> None:
    """Make `abandoned` follow a solve for the rest of this thread's life."""
    _solve_returned.set(returned)
