"""Carry out the runs that a study's folder lacks, and save each as soon as it ends.

Each run has a thread, which only waits for its process, here or on a cluster. The main thread
checks and saves the runs that end.

A run that was cut short must leave no record, or the study would not repeat it when it resumes.
Such a run raises `CancelledError`. A run that fails by itself is recorded, with its fault.
"""

import sys
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from pathlib import Path
from queue import Empty, SimpleQueue

import stackelberg
from stackelberg import InputError, cluster, plugins
from stackelberg.plugins import counted
from stackelberg_cli._bench.plan import PlannedRun
from stackelberg_cli._bench.processes import POLL_SECONDS, run_supervised
from stackelberg_cli._bench.records import RunRecord, StudyFolder
from stackelberg_cli._bench.remote import RemoteWorkers
from stackelberg_cli._bench.scores import score_runs
from stackelberg_cli._bench.summary import run_line
from stackelberg_cli._bench.trial import Measurement, Task, measure
from stackelberg_cli._console import messages, signals
from stackelberg_cli._flags import with_flags
from stackelberg_cli._memory import memory_for

_MOST_RUNS_ON_A_CLUSTER = 256
"""How many runs may be on a cluster at once, or waiting for one of its workers."""


class Study:
    """Carries out the runs of a study. Call `complete` only once.

    Args:
        folder: Where the runs are kept.
        checker: A script that must accept each result with a revenue, or None.
        patience: The seconds after which a run is killed.
    """

    _interrupted: threading.Event
    """Set by a signal, once `complete` has begun on the runs."""

    def __init__(self, folder: StudyFolder, checker: Path | None, patience: float) -> None:
        self._folder = folder
        self._checker = checker
        self._patience = patience
        self._remote: RemoteWorkers | None = None
        self._stop = threading.Event()  # Kills the runs that are going, after a signal or an error.

    def complete(
        self, runs: Sequence[PlannedRun], *, workers: int, scheduler: str | None, retry: bool
    ) -> list[RunRecord] | None:
        """Return the records of all the runs in order, or None if a signal stopped the study.

        Args:
            workers: How many runs go on at once on this machine.
            scheduler: The address of a Dask scheduler, to use its workers instead.
            retry: Whether to repeat the saved runs that have a fault.

        Raises:
            InputError: A run cannot be saved, or the cluster cannot be used.
        """
        records = {}
        for run in runs:
            saved = self._folder.load_record(run)
            if saved and not (retry and saved.fault):
                records[run.key] = saved
        path = self._folder.path
        total = counted(len(runs), "run")
        if records:
            messages.tell(f"Resuming {path}, which has {len(records)} of {total}.")

        missing = [run for run in runs if run.key not in records]
        client = None
        if scheduler and missing:
            client = cluster.connect(scheduler)  # This may wait, so a signal must still break in.
        self._interrupted = signals.cancel_on_signal()
        if client:
            self._remote = RemoteWorkers(client)
            workers = _MOST_RUNS_ON_A_CLUSTER
        try:
            for run, record in self._carry_out(missing, workers):
                records[run.key] = record
                (score,) = score_runs([record], {record.instance: run.instance.best})
                messages.tell(run_line(score))
        finally:
            if self._remote:
                self._remote.close()

        if any(run.key not in records for run in missing):
            messages.tell(
                f"Stopped. {path} has {len(records)} of {total}, and the same command resumes it."
            )
            return None
        return [records[run.key] for run in runs]

    def _carry_out(
        self, runs: Sequence[PlannedRun], at_once: int
    ) -> Iterator[tuple[PlannedRun, RunRecord]]:
        """Yield each run with its record, once that is saved.

        After a signal or an error, the runs that have finished are still saved. The others are
        killed, and leave neither a record nor temporary files.
        """
        threads = ThreadPoolExecutor(at_once)
        pending = {threads.submit(self._measure_in_full, run): run for run in runs}
        ended: SimpleQueue[Future[Measurement]] = SimpleQueue()
        for future in pending:
            future.add_done_callback(ended.put)
        first_error = None
        try:
            while pending:
                if first_error or self._interrupted.is_set():
                    self._stop.set()
                try:
                    future = ended.get(timeout=POLL_SECONDS)
                    run = pending.pop(future)
                    yield run, self._save(run, future.result())
                except (Empty, CancelledError):  # No run has ended yet, or one was cut short.
                    pass
                except InputError as error:
                    first_error = first_error or error
        finally:
            self._stop.set()
            threads.shutdown(cancel_futures=True)
        if first_error:
            raise first_error

    def _measure_in_full(self, run: PlannedRun) -> Measurement:
        """Return the run's measurement, or raise `CancelledError` if it may be cut short."""
        self._raise_if_stopping()
        try:
            with memory_for(run.instance.path):
                files = run.instance.files()
                task = Task(run.command, run.instance.path.name, files, self._patience)
                if self._remote:
                    measurement = self._remote.measure(task, self._stop)
                else:
                    measurement = measure(task, self._stop.is_set)
        except Exception as error:
            if self._remote:  # The loss of the whole cluster is no fault of this run.
                self._remote.raise_if_unusable(self._stop)
            measurement = Measurement(fault=" ".join(str(error).split()))
        self._raise_if_stopping()  # The signal may have reached the run's own process as well.
        return measurement

    def _raise_if_stopping(self) -> None:
        if self._stop.is_set() or self._interrupted.is_set():
            raise CancelledError

    def _save(self, run: PlannedRun, measurement: Measurement) -> RunRecord:
        """Save the run's result, check it, and then save and return its record."""
        result_file = self._folder.result_file(run)
        status = "failed"
        objective = ""
        revenue = bound = None
        fault = measurement.fault
        if measurement.result is not None:
            plugins.replace_file(result_file, measurement.result)
            try:
                result = stackelberg.read_result(result_file)
            except InputError as error:
                fault = str(error)
            else:
                status = result.status
                objective = result.objective
                revenue = result.objective_value
                bound = result.bound
                fault = "; ".join(result.failures)
        if self._checker and revenue:
            check = [sys.executable, *map(str, (self._checker, run.instance.path, result_file))]
            ending, _ = run_supervised(check, self._interrupted.is_set)
            if ending.status != 0:
                if self._interrupted.is_set():  # The checker was killed, and has refused nothing.
                    raise CancelledError
                fault = "the checker refuses it"
        record = RunRecord(
            instance=run.instance.name,
            leader=run.leader,
            seed=run.seed,
            status=status,
            revenue=revenue,
            bound=bound,
            seconds=measurement.seconds,
            megabytes=measurement.megabytes,
            fault=with_flags(fault),
            objective=objective,
        )
        self._folder.save_record(run, record)
        return record
