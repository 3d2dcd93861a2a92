"""The threads that work for a solve. Any that still run as the interpreter exits are stopped.

The exit waits for them, since compiled code that calls back into an interpreter that is shutting
down would abort it.
"""

import atexit
import threading
import time
from abc import ABC, abstractmethod

from stackelberg._base.abandonment import work_for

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


class WatchedThread(SolveThread):
    """A thread that does a solve's `work`, while the caller's thread watches the clock.

    Attributes:
        halt: Set to make the work stop.
        returned: Set once the solve has returned or raised, so that slow followers can give up.
        error: What the work raised, for the caller's thread to deal with.
    """

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.halt = threading.Event()
        self.returned = threading.Event()
        self.error: BaseException | None = None

    @abstractmethod
    def work(self) -> None:
        """Do the work, and return soon after `halt` is set."""

    def run(self) -> None:
        work_for(self.returned)
        try:
            self.work()
        except BaseException as error:
            self.error = error
        finally:
            self.done.set()

    def abandon(self) -> None:
        self.halt.set()
        self.returned.set()


@atexit.register
def _await_late_threads() -> None:
    deadline = time.monotonic() + _EXIT_SECONDS
    late = [thread for thread in threading.enumerate() if isinstance(thread, SolveThread)]
    for thread in late:
        thread.abandon()
    for thread in late:
        thread.done.wait(max(0.0, deadline - time.monotonic()))
