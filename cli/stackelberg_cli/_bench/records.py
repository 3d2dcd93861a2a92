"""Keep the finished runs of a study in its folder, so that it can resume.

results/KEY.json    the result that the solver wrote
runs/KEY.json       the run's record, which is written last and marks the run as finished
"""

import json
from pathlib import Path
from typing import NamedTuple

from stackelberg import InputError, check_writable
from stackelberg.plugins import replace_file
from stackelberg_cli._bench.plan import PlannedRun

_FORMAT = "stackelberg-run"
_VERSION = 1


class RunRecord(NamedTuple):
    """What is kept of a finished run. The fields are keys of its file, and columns of runs.csv.

    Attributes:
        status: That of its result, or "failed" if there is none that can be read.
        revenue: The value of its objective, which may be a profit or a travel time.
        seconds: The time of its whole process.
        megabytes: The peak memory of that process.
        fault: What went wrong, or "".
        objective: That of its result, or "" if it has none. Older files lack it, and maximised.
    """

    instance: str
    leader: str
    seed: int
    status: str
    revenue: float | None
    bound: float | None
    seconds: float
    megabytes: float
    fault: str
    objective: str = ""


class StudyFolder:
    """The folder of a study. It is created if need be, and must be writable."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._records = path / "runs"
        self._results = path / "results"
        try:
            for folder in self._records, self._results:
                folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{path}: cannot write: {error.strerror}") from None
        check_writable(self._records / "run.json")

    def result_file(self, run: PlannedRun) -> Path:
        """Return where the run's result is kept."""
        return self._results / f"{run.key}.json"

    def load_record(self, run: PlannedRun) -> RunRecord | None:
        """Return the run's record, or None if it is missing or damaged."""
        try:
            document = json.loads((self._records / f"{run.key}.json").read_text("utf-8"))
            document = RunRecord._field_defaults | document
            return RunRecord(*(document[field] for field in RunRecord._fields))
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def save_record(self, run: PlannedRun, record: RunRecord) -> None:
        """Save the record atomically, with the arguments of the run's command."""
        document = {
            "format": _FORMAT,
            "version": _VERSION,
            **record._asdict(),
            "command": run.command[1:],
        }
        replace_file(self._records / f"{run.key}.json", json.dumps(document, indent=1))
