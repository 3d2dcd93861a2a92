"""Compare each run of a study with its instance's reference value, and with the other runs.

An instance with no reference value is compared with the best run of the study. A run that was
recorded with a fault earns nothing and proves nothing.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from stackelberg.tolerances import DEFAULT_GAP
from stackelberg_cli._bench.records import RunRecord
from stackelberg_cli._objectives import best_of, in_words, is_minimised, share_of_best

TOLERANCE = 2 * DEFAULT_GAP
"""Revenues within this share of each other count as equal. Published values have the default gap,
and are rounded to five or six digits."""

LEAST_SECONDS = 1e-3
"""A shorter time counts as this, so that ratios and geometric means of times exist."""


class Score(NamedTuple):
    """How one run compares.

    Attributes:
        reference: The reference value of its instance, if there is one.
        share: Its revenue over the reference value, or else over the study's best. For a travel
            time it is the other way up, so that more is better there too.
        time_ratio: Its time to a proof over the instance's fastest. Infinite if it proved nothing.
        fault: Its recorded fault, or else that its bound is false, or else "".
    """

    run: RunRecord
    reference: float | None
    share: float
    time_ratio: float
    fault: str

    @property
    def beats_reference(self) -> bool:
        """Return whether the run does clearly better than its instance's reference value."""
        return self.share > 1 + TOLERANCE


def score_runs(runs: Sequence[RunRecord], references: Mapping[str, float | None]) -> list[Score]:
    """Return the score of each run. `references` has each instance's reference value, by name."""
    # A rival is not given the study's flags, so it may have maximised where the others minimise.
    minimised = {run.instance: run.objective for run in runs if is_minimised(run.objective)}
    runs = [_held_to(run, minimised.get(run.instance)) for run in runs]

    values: dict[str, list[float]] = defaultdict(list)
    fastest_proof: dict[str, float] = defaultdict(lambda: math.inf)
    for run in runs:
        name = run.instance
        if not run.fault and run.revenue is not None:
            values[name].append(run.revenue)
        fastest_proof[name] = min(fastest_proof[name], _seconds_to_proof(run))

    scores = []
    for run in runs:
        reference = references[run.instance]
        best_found = best_of(values[run.instance], run.objective)
        best_known = best_of(filter(None, [reference, best_found]), run.objective)
        time_ratio = _seconds_to_proof(run)
        if time_ratio < math.inf:
            time_ratio /= fastest_proof[run.instance]
        share = _share(run, reference or best_found)
        scores.append(Score(run, reference, share, time_ratio, _fault(run, best_known)))
    return scores


def _held_to(run: RunRecord, objective: str | None) -> RunRecord:
    """Return the run, with a fault if it has a value for another objective than this one."""
    if objective is None or run.fault or run.revenue is None or run.objective == objective:
        return run
    return run._replace(fault=f"its objective is not the {in_words(objective)}")


def _seconds_to_proof(run: RunRecord) -> float:
    if run.fault or run.status != "optimal":
        return math.inf
    return max(LEAST_SECONDS, run.seconds)


def _share(run: RunRecord, best: float) -> float:
    """Return the run's share of the best value. If that is zero, any prices earn all of it."""
    if run.revenue is None or run.fault:
        return 0.0
    return share_of_best(run.revenue, best, run.objective)


def _fault(run: RunRecord, best_known: float) -> str:
    if run.fault or run.bound is None:
        return run.fault
    if is_minimised(run.objective):
        if run.bound > best_known * (1 + TOLERANCE):
            return f"its bound is above a known {in_words(run.objective)}"
    elif run.bound < best_known * (1 - TOLERANCE):
        return "its bound is below a known revenue"
    return ""
