"""Carry out a study's runs on the workers of a Dask cluster."""

import threading
import time
import uuid
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import CancelledError, wait
from contextlib import contextmanager, suppress
from typing import Any

from stackelberg import InputError, cluster
from stackelberg_cli import _terminal
from stackelberg_cli._bench.processes import POLL_SECONDS
from stackelberg_cli._bench.trial import Measure, Task, measure

_ATTEMPTS = 4
"""A run that has lost this many workers is probably what kills them. Dask allows as many."""

_PAUSE_SECONDS = 0.5
"""Between two questions to the scheduler, from here or from a run."""

_FAREWELL_SECONDS = 3.0
"""How long a study that has ended tries to tell the workers so."""

_LOST = "lost the scheduler; run the study again to resume"


class Remote:
    """Gives each run to a free thread of a worker that has our version of the package.

    Dask's own placement cannot do that: a task may go either to any worker, or only to those
    that were there when it was submitted.
    """

    def __init__(self, client: Any) -> None:
        self._client = client
        self._roster = cluster.Roster(client)
        self._name = f"stackelberg-study-{uuid.uuid4()}"
        self._in_use = Counter[str]()
        self._lock = threading.Lock()
        self._failure = ""
        self._closed = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def measure(self, task: Task, stop: threading.Event) -> Measure:
        """Return the run's measure. If its worker dies, it starts again on another.

        Raises:
            CancelledError: `stop` was set.
            InputError: The cluster can run nothing any more.
        """
        for _ in range(_ATTEMPTS):
            with self._free_worker(stop) as worker:
                executor = self._client.get_executor(workers=[worker], pure=False)
                future = executor.submit(_measure_on_worker, task, self._name)
                while worker in self._roster.admitted and not wait([future], POLL_SECONDS).done:
                    self.check(stop)
                if not future.cancel():
                    return Measure(*future.result())
        return Measure(0.0, 0.0, None, f"{_ATTEMPTS} workers died while running it")

    def close(self) -> None:
        """Tell the workers to end the runs that are still going."""
        self._closed.set()
        self._watcher.join(_FAREWELL_SECONDS)

    def check(self, stop: threading.Event) -> None:
        """Raise as `measure` does, if no run can go on."""
        if stop.is_set():
            raise CancelledError
        if self._client.status != "running":
            raise InputError(_LOST)
        if self._failure:
            raise InputError(self._failure)

    @contextmanager
    def _free_worker(self, stop: threading.Event) -> Iterator[str]:
        while (worker := self._reserve(stop)) is None:
            time.sleep(POLL_SECONDS)
        try:
            yield worker
        finally:
            with self._lock:
                self._in_use[worker] -= 1

    def _reserve(self, stop: threading.Event) -> str | None:
        self.check(stop)
        with self._lock:
            free = [x for x, threads in self._roster.admitted.items() if self._in_use[x] < threads]
            if not free:
                return None
            worker = min(free, key=self._in_use.__getitem__)
            self._in_use[worker] += 1
            return worker

    def _watch(self) -> None:
        """Keep the roster up to date, in a thread of its own, since a scheduler can hang."""
        from distributed import Event

        roster = self._roster
        try:
            roster.refresh()
            if not (roster.admitted or roster.unchecked or roster.refused):
                _terminal.tell("Waiting for the cluster's first worker.")
            while not self._closed.wait(_PAUSE_SECONDS):
                roster.refresh()
                if roster.refused and not (roster.admitted or roster.unchecked):
                    self._failure = "no worker of the cluster has this machine's version"
            Event(self._name, client=self._client).set()
        except Exception:
            self._failure = _LOST


def _measure_on_worker(task: Task, study: str) -> Measure:
    from distributed import Event, get_client

    over = Event(study, client=get_client())

    def stopped() -> bool:
        with suppress(Exception):  # Without a scheduler, nobody will hear the result.
            return bool(over.wait(_PAUSE_SECONDS))
        return True

    return measure(task, stopped)
