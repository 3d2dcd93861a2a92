"""A study's figures, and its performance profiles."""

import csv
import io
import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path

from stackelberg import plots, plugins
from stackelberg.tolerances import DEFAULT_GAP
from stackelberg_cli._bench.study import Record
from stackelberg_cli._saving import save_each
from stackelberg_cli._text import figure, table

TOLERANCE = 2 * DEFAULT_GAP
"""Published values have the default gap, and are rounded to five or six digits."""

_SHORTFALLS = (TOLERANCE, 0.001, 0.01, 0.05)
_RATIOS = (1, 2, 5, 20, 100)


class Summary:
    """An instance with no reference value is compared with the best of the study."""

    def __init__(self, records: Sequence[Record], reference: Mapping[str, float | None]) -> None:
        self._records, self._reference = records, reference
        self._top, self._fastest = dict[str, float](), dict[str, float]()
        self._by_leader = defaultdict[str, list[Record]](list)
        for run in records:
            self._by_leader[run.leader].append(run)
            self._top[run.instance] = max(self._top.get(run.instance, 0.0), _earned(run))
            self._fastest[run.instance] = min(
                self._fastest.get(run.instance, math.inf), _proof(run)
            )

    def share(self, run: Record) -> float:
        best = self._reference[run.instance] or self._top[run.instance]
        return _earned(run) / best if best else float(run.revenue is not None)

    def fault(self, run: Record) -> str:
        best = max(self._reference[run.instance] or 0.0, self._top[run.instance])
        false = run.bound is not None and run.bound < best * (1 - TOLERANCE)
        return run.fault or ("its bound is below a known revenue" if false else "")

    def is_record(self, run: Record) -> bool:
        return self.share(run) > 1 + TOLERANCE

    def line(self, run: Record) -> str:
        share = f"{self.share(run):.2%} of best" if self._reference[run.instance] else ""
        gap = f"gap {1 - run.revenue / run.bound:.2%}" if run.bound and run.revenue else ""
        note = self.fault(run) or "new record" * self.is_record(run)
        return (
            f"{run.instance:20} {run.leader:9} {run.seed:2} {run.status:9} "
            f"{figure(run.revenue or 0):>11} {share:>15} {gap:>10} {run.seconds:6.1f} s "
            f"{run.megabytes:5.0f} MB  {note}"
        ).rstrip()

    def text(self) -> str:
        heading = "Leader", "Runs", "Mean of best", "Least", "Records", "Proven", "Seconds"
        rows: list[Sequence[str]] = [(*heading, "Geometric mean", "Most", "Most MB", "Faults")]
        for leader, runs in self._by_leader.items():
            shares, seconds = list(map(self.share, runs)), [max(1e-3, x.seconds) for x in runs]
            times = sum(seconds), statistics.geometric_mean(seconds), max(seconds)
            rows.append(
                (
                    leader,
                    str(len(runs)),
                    f"{statistics.fmean(shares):.3%}",
                    f"{min(shares):.3%}",
                    str(len({run.instance for run in runs if self.is_record(run)})),
                    str(sum(_proof(run) < math.inf for run in runs)),
                    *(f"{time:.1f}" for time in times),
                    f"{max(run.megabytes for run in runs):.0f}",
                    str(sum(bool(self.fault(run)) for run in runs)),
                )
            )
        profiles = (
            ("Runs within this of best", [f"{x:.2%}" for x in _SHORTFALLS], _SHORTFALLS),
            ("Proofs within this factor of the fastest", list(map(str, _RATIOS)), _RATIOS),
        )
        parts = [table(rows, "<" + ">" * 10)]
        for (title, labels, limits), values in zip(profiles, self._profiles(), strict=True):
            body = [
                (leader, *(f"{sum(x <= limit for x in own) / len(own):.0%}" for limit in limits))
                for leader, own in values.items()
            ]
            parts.append(table([(title, *labels), *body], "<" + ">" * len(limits)))
        return "\n\n".join(parts)

    def _profiles(self) -> tuple[dict[str, list[float]], dict[str, list[float]]]:
        """For each leader: its runs' shortfalls, and their times to a proof over the fastest."""

        def ratio(run: Record) -> float:
            return _proof(run) / self._fastest[run.instance] if _proof(run) < math.inf else math.inf

        groups = self._by_leader.items()
        shortfalls = {x: sorted(1 - self.share(run) for run in runs) for x, runs in groups}
        return shortfalls, {x: sorted(map(ratio, runs)) for x, runs in groups}

    def save(self, folder: Path) -> None:
        """Write the figures to the folder. Without matplotlib, the picture is left out."""
        contents: dict[Path, Callable[[], str | bytes]] = {
            folder / "runs.csv": self._table,
            folder / "summary.txt": lambda: self.text() + "\n",
        }
        if find_spec("matplotlib"):
            contents[folder / "profile.svg"] = self._picture
        save_each(contents, lambda path: plugins.replace_file(path, contents[path]()))

    def _table(self) -> str:
        text = io.StringIO()
        rows = ((*run._replace(fault=self.fault(run)), self.share(run)) for run in self._records)
        csv.writer(text).writerows([(*Record._fields, "share"), *rows])
        return text.getvalue()

    def _picture(self) -> bytes:
        from matplotlib.figure import Figure

        page, content = Figure((10, 4), layout="constrained"), io.BytesIO()
        titles = "Shortfall from the best revenue", "Time to a proof, over the fastest"
        parts = page.subplots(1, 2), self._profiles(), titles, (1e-4, 1.0), (1.0, 100.0)
        for ax, values, title, least, most in zip(*parts, strict=True):
            for leader, own in values.items():
                steps = [least, *(max(least, x) for x in own if x <= most)]
                heights = [count / len(own) for count in range(len(steps))]
                ax.step(
                    [*steps, most], [*heights, heights[-1]], where="post", label=plots.label(leader)
                )
            ax.set(xscale="log", xlabel=title, ylabel="Share of runs", ylim=(0, 1.02))
            ax.legend(frameon=False)
        page.savefig(content, format="svg")
        return content.getvalue()


def _earned(run: Record) -> float:
    return 0.0 if run.fault else run.revenue or 0.0


def _proof(run: Record) -> float:
    return max(1e-3, run.seconds) if run.status == "optimal" and not run.fault else math.inf
