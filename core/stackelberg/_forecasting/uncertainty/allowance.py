"""A part of a job's time."""

import math

from stackelberg._forecasting.job import Job


class Allowance:
    """A share of the time that a job has left, from now on. Without a time limit it never ends."""

    def __init__(self, job: Job, share: float) -> None:
        self._job = job
        self._at_start = job.remaining()
        self._seconds = share * self._at_start

    def used(self) -> float:
        """Return the share of the allowance that has passed. It is 1 once the job is stopped."""
        if self._job.stopped():
            return 1.0
        if self._at_start == math.inf:
            return 0.0
        return min(1.0, (self._at_start - self._job.remaining()) / self._seconds)

    def is_spent(self) -> bool:
        """Say whether the work that has this allowance should end."""
        return self.used() >= 1
