"""A study's folder, which has a record of each finished run, and the running of the others."""

import hashlib
import json
import os
import re
import sys
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import NamedTuple

import stackelberg
from stackelberg import InputError, plugins
from stackelberg_cli._bench.instances import Instance
from stackelberg_cli._bench.processes import POLL_SECONDS, supervised
from stackelberg_cli._bench.remote import Remote
from stackelberg_cli._bench.trial import Measure, Task, measure
from stackelberg_cli._memory import memory_for

FORMAT, VERSION = "stackelberg-run", 1


class Job(NamedTuple):
    instance: Instance
    leader: str
    seed: int
    command: list[str]
    content: str
    """A digest of the instance's files."""

    @property
    def key(self) -> str:
        """A run with other flags, or on a changed instance, is another run."""
        digest = hashlib.sha256(json.dumps([self[1:], self.instance.name]).encode()).hexdigest()
        words = re.sub(r"[^\w.-]", "_", f"{self.instance.name[:60]}.{self.leader[:30]}.{self.seed}")
        return f"{words}.{digest[:12]}"


class Record(NamedTuple):
    instance: str
    leader: str
    seed: int
    status: str
    revenue: float | None
    bound: float | None
    seconds: float
    megabytes: float
    fault: str


def digest_of(instance: Instance) -> str:
    """An instance that cannot be read has none, and its runs fail with the reason."""
    digest = hashlib.sha256()
    with suppress(InputError):
        for name, content in instance.files().items():
            native = name.replace("/", os.sep)  # The keys of saved runs depend on this spelling.
            digest.update(f"{native}\0{len(content)}\0".encode() + content)
    return digest.hexdigest()


class Study:
    def __init__(self, folder: Path, checker: Path | None, patience: float) -> None:
        self.folder, self._checker, self._patience = folder, checker, patience
        try:
            for part in "runs", "results":
                (folder / part).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot write: {error.strerror}") from None
        stackelberg.check_writable(folder / "runs" / "run.json")

    def saved(self, job: Job) -> Record | None:
        with suppress(OSError, ValueError, KeyError, TypeError):
            stored = json.loads((self.folder / "runs" / f"{job.key}.json").read_text("utf-8"))
            return Record(*(stored[field] for field in Record._fields))
        return None

    def run(
        self, jobs: Sequence[Job], workers: int, remote: Remote | None, cancel: threading.Event
    ) -> Iterator[tuple[Job, Record]]:
        """Yield each run once it is saved.

        After `cancel` or an error, the runs that have finished are still saved. The others are
        killed, and leave neither a record nor temporary files.

        Args:
            workers: How many runs go on at once.
            remote: The cluster to run them on, or None for this machine.
        """
        stop = threading.Event()
        errors: list[Exception] = []

        def carry_out(job: Job) -> Measure:
            if stop.is_set() or cancel.is_set():
                raise CancelledError
            found = self._measure(job, remote, stop)
            # The signal may have reached the run as well, and cut it short.
            if stop.is_set() or cancel.is_set():
                raise CancelledError
            return found

        threads = ThreadPoolExecutor(workers)
        ended: SimpleQueue[Future[Measure]] = SimpleQueue()
        pending = {threads.submit(carry_out, job): job for job in jobs}
        for future in pending:
            future.add_done_callback(ended.put)
        try:
            while pending:
                if errors or cancel.is_set():
                    stop.set()
                try:
                    future = ended.get(timeout=POLL_SECONDS)
                    job = pending.pop(future)
                    yield job, self._save(job, future.result(), cancel)
                except (Empty, CancelledError):
                    pass
                except InputError as error:
                    errors.append(error)
        finally:
            stop.set()
            threads.shutdown(cancel_futures=True)
        if errors:
            raise errors[0]

    def _measure(self, job: Job, remote: Remote | None, stop: threading.Event) -> Measure:
        """Return the run's measure. Whatever goes wrong with this run alone becomes its fault."""
        try:
            with memory_for(job.instance.path):
                files = job.instance.files()
                task = Task(job.command, job.instance.path.name, files, self._patience)
                return remote.measure(task, stop) if remote else measure(task, stop.is_set)
        except Exception as error:
            if remote:
                remote.check(stop)
            return Measure(0.0, 0.0, None, " ".join(str(error).split()))

    def _save(self, job: Job, found: Measure, cancel: threading.Event) -> Record:
        path, fault = self.folder / "results" / f"{job.key}.json", found.fault
        status, revenue, bound = "failed", None, None
        if found.result is not None:
            plugins.replace_file(path, found.result)
            try:
                result = stackelberg.read_result(path)
                status, revenue, bound = result.status, result.revenue, result.bound
                fault = "; ".join(result.failures) or fault
            except InputError as error:
                fault = str(error)
        if self._checker and revenue:
            check = [sys.executable, *map(str, (self._checker, job.instance.path, path))]
            report, _ = supervised(check, cancel.is_set)
            if report.status != 0:
                if cancel.is_set():
                    raise CancelledError
                fault = "the checker refuses it"
        record = Record(
            job.instance.name, job.leader, job.seed, status, revenue, bound, *found[:2], fault
        )
        stored = {
            "format": FORMAT,
            "version": VERSION,
            **record._asdict(),
            "command": job.command[1:],
        }
        plugins.replace_file(self.folder / "runs" / f"{job.key}.json", json.dumps(stored, indent=1))
        return record
