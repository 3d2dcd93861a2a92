"""A study's folder, which has a record of each finished run, and the running of the others."""

import hashlib
import json
import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import stackelberg
from stackelberg import InputError, plugins
from stackelberg_cli._bench.instances import Instance
from stackelberg_cli._bench.trial import Measure, Task, measure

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
            digest.update(f"{name}\0{len(content)}\0".encode() + content)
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

    def run(self, jobs: Sequence[Job], workers: int, client: Any) -> Iterator[tuple[Job, Record]]:
        """Yield each run once it is saved. With a Dask client, runs go to its workers."""
        running: set[subprocess.Popen[bytes]] = set()

        def carry_out(job: Job) -> Measure:
            try:
                task = Task(
                    job.command, job.instance.path.name, job.instance.files(), self._patience
                )
                if client is None:
                    return measure(task, running)
                return Measure(*client.submit(measure, task, pure=False).result())
            except Exception as error:
                if client is not None and client.status != "running":
                    raise InputError("lost the scheduler; run the study again to resume") from None
                return Measure(0.0, 0.0, None, " ".join(str(error).split()))

        threads = ThreadPoolExecutor(workers)
        pending = {threads.submit(carry_out, job): job for job in jobs}
        try:
            while pending:
                for future in wait(pending, return_when=FIRST_COMPLETED).done:
                    job = pending.pop(future)
                    yield job, self._save(job, future.result())
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
            for process in list(running):
                process.kill()

    def _save(self, job: Job, found: Measure) -> Record:
        path, fault = self.folder / "results" / f"{job.key}.json", found.fault
        status, revenue, bound = "failed", None, None
        if found.result is not None:
            plugins.replace_file(path, found.result)
            try:
                result = stackelberg.read_result(path)
                status, revenue, bound = result.status, result.revenue, result.bound
            except InputError as error:
                fault = str(error)
        if self._checker and revenue:
            check = [sys.executable, *map(str, (self._checker, job.instance.path, path))]
            if subprocess.run(check, capture_output=True).returncode:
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
