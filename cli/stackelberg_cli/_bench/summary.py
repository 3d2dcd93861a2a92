"""Show a study's scores: a line for each run, a table by leader, and the files of the summary."""

import csv
import io
import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from pathlib import Path

from stackelberg.plugins import figure, replace_file
from stackelberg_cli._bench.profiles import profile_picture, profile_tables
from stackelberg_cli._bench.records import RunRecord
from stackelberg_cli._bench.scores import LEAST_SECONDS, Score
from stackelberg_cli._console.streams import show
from stackelberg_cli._console.text import printable, table
from stackelberg_cli._files.saving import save_each
from stackelberg_cli._objectives import share_of_best

_HEADING = (
    "Leader",
    "Runs",
    "Mean of best",
    "Least",
    "Records",
    "Proven",
    "Seconds",
    "Geometric mean",
    "Most",
    "Most MB",
    "Faults",
)


def run_line(score: Score) -> str:
    """Return one run's figures, in columns of fixed width so that lines can be shown one by one."""
    run = score.run
    share = f"{score.share:.2%} of best" if score.reference else ""
    gap = ""
    if run.revenue and run.bound:
        gap = f"gap {1 - share_of_best(run.revenue, run.bound, run.objective):.2%}"
    remark = score.fault
    if score.beats_reference and not score.fault:
        remark = "new record"
    return (
        f"{run.instance:20} {run.leader:9} {run.seed:2} {run.status:9} "
        f"{figure(run.revenue or 0):>11} {share:>15} {gap:>10} {run.seconds:6.1f} s "
        f"{run.megabytes:5.0f} MB  {remark}"
    ).rstrip()


def save_and_show(scores: Sequence[Score], folder: Path) -> None:
    """Write the summary's files to the folder. Then print it with any faults, even if that fails.

    Without matplotlib, the picture is left out.
    """
    by_leader = defaultdict(list)
    for score in scores:
        by_leader[score.run.leader].append(score)
    figures = [_figures(leader, its_scores) for leader, its_scores in by_leader.items()]
    leaders_table = table([_HEADING, *figures], "<>>>>>>>>>>")
    text = "\n\n".join([leaders_table, *profile_tables(by_leader)])
    faults = [printable(run_line(score)) for score in scores if score.fault]

    # Each content is made as it is saved, so that an error in making one loses only that file.
    contents: dict[Path, Callable[[], str | bytes]] = {
        folder / "runs.csv": lambda: _as_csv(scores),
        folder / "summary.txt": lambda: f"{text}\n",
    }
    if find_spec("matplotlib"):
        contents[folder / "profile.svg"] = lambda: profile_picture(by_leader)
    try:
        save_each(contents, lambda path: replace_file(path, contents[path]()))
    finally:
        show(text)
        if faults:
            show("\n".join(["", *faults]))


def _figures(leader: str, scores: Sequence[Score]) -> tuple[str, ...]:
    """Return a leader's row of the table, in the order of `_HEADING`."""
    shares = [score.share for score in scores]
    seconds = [max(LEAST_SECONDS, score.run.seconds) for score in scores]
    beaten_instances = {score.run.instance for score in scores if score.beats_reference}
    proofs = [score for score in scores if score.time_ratio < math.inf]
    faults = [score for score in scores if score.fault]
    return (
        leader,
        f"{len(scores)}",
        f"{statistics.fmean(shares):.3%}",
        f"{min(shares):.3%}",
        f"{len(beaten_instances)}",
        f"{len(proofs)}",
        f"{sum(seconds):.1f}",
        f"{statistics.geometric_mean(seconds):.1f}",
        f"{max(seconds):.1f}",
        f"{max(score.run.megabytes for score in scores):.0f}",
        f"{len(faults)}",
    )


def _as_csv(scores: Sequence[Score]) -> str:
    """Return a row for each run: its record, with any fault that scoring found, and its share."""
    text = io.StringIO()
    # The objective comes last, so that scripts find the other columns in their usual places.
    columns = [field for field in RunRecord._fields if field != "objective"]
    writer = csv.DictWriter(text, [*columns, "share", "objective"])
    writer.writeheader()
    for score in scores:
        writer.writerow(score.run._asdict() | {"fault": score.fault, "share": score.share})
    return text.getvalue()
