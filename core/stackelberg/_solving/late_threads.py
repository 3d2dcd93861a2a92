"""Stop the threads of solves that still run as the interpreter exits, and wait for them.

Compiled code that calls back into an interpreter that is shutting down would abort it.
"""

import atexit
import threading
import time
from abc import ABC, abstractmethod

_EXIT_SECONDS = 10
"""How long the interpreter's exit waits for them."""


class SolveThread(threading.Thread, ABC):
    """A thread that works for a solve, and may outlast it.

    Attributes:
        done: The thread sets it as it ends. Ctrl-C inside `Thread.join` can leave a live thread
            marked as ended, so waits use this.
    """

    def __init__(self, name: str) -> None:
        super().__init__(name=name, daemon=True)
        self.done = threading.Event()

    @abstractmethod
    def abandon(self) -> None:
        """Tell the work to stop, and any follower that is responding that nobody waits for it."""


@atexit.register
def _await_late_threads() -> None:
    deadline = time.monotonic() + _EXIT_SECONDS
    late = [thread for thread in threading.enumerate() if isinstance(thread, SolveThread)]
    for thread in late:
        thread.abandon()
    for thread in late:
        thread.done.wait(max(0.0, deadline - time.monotonic()))
