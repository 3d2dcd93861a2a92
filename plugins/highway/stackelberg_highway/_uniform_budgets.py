"""Theorem 2 and its corollaries: a path without capacities.

With one budget, some best prices are that budget on a few segments and zero elsewhere, and a
customer pays if it crosses exactly one of those. A dynamic program over neighbouring priced
segments finds them in time cubic in the segments. The paper's final maximum misses the customers
beyond the last priced segment, so a dummy one follows here. Demands may be any size.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

from stackelberg import Run
from stackelberg_highway._layout import Layout, Span


def stretches(spans: Sequence[Span]) -> list[int]:
    """The first segment of each stretch in which no customer enters or leaves, and the end."""
    return sorted({end for span in spans for end in (span.start, span.end)})


def budget_classes(spans: Sequence[Span]) -> list[list[Span]]:
    """Corollary 2's classes, in each of which budgets differ by less than a factor of 2."""
    least, classes = min((span.budget for span in spans), default=1.0), defaultdict(list)
    for span in spans:
        classes[math.frexp(span.budget / least)[1]].append(span)
    return list(classes.values())


def spread(spans: Sequence[Span]) -> float:
    """Corollary 1's factor: rounding all budgets down to the least loses no more than this."""
    budgets = [span.budget for span in spans]
    return max(budgets) / min(budgets) if budgets else 1.0


def factor(spans: Sequence[Span]) -> float:
    """For whole budgets up to B this is at most Corollary 2's max(1, 2 log2 B)."""
    return max(1.0, min(spread(spans), sum(map(spread, budget_classes(spans)))))


def price_by_classes(run: Run, layout: Layout) -> None:
    """Solve all customers at the least budget, then each class at its own, and keep the best."""
    classes = budget_classes(layout.spans)
    for groups in [[layout.spans]] + [classes] * (len(classes) > 1):
        bound = 0.0
        for spans in groups:
            solved = _best_segments(run, spans)
            if solved is None:
                return
            budget, prices = min(span.budget for span in spans), [0.0] * len(layout.order)
            for segment in solved[1]:
                prices[segment] = budget
            run.offer(layout.price_list(prices), budget * solved[0])
            bound += budget * solved[0] * spread(spans)
        run.bound(bound)


def _best_segments(run: Run, spans: Sequence[Span]) -> tuple[float, list[int]] | None:
    """Return the most demand that can cross exactly one priced segment, and those segments."""
    import numpy as np

    firsts = stretches(spans)
    size = len(firsts) + 1  # Stretches are numbered from 1, between two dummies.
    enters = np.searchsorted(firsts, [span.start for span in spans]) + 1
    leaves = np.searchsorted(firsts, [span.end for span in spans]) + 1
    within = np.zeros((size, size))  # The demand that enters by row and has left by column.
    np.add.at(within, (enters, leaves), [span.want.demand for span in spans])
    within = within.cumsum(axis=0).cumsum(axis=1)
    # Entry (k, l) counts the customers of priced stretches up to k, if l is the next one.
    best, before = np.zeros((size, size)), np.zeros((size, size), np.int64)
    for priced in range(1, size - 1):
        if run.stopped():
            return None
        crossing = within[: priced + 1, priced + 1 :] - within[: priced + 1, priced, None]
        totals = best[:priced, priced, None] + (crossing[priced] - crossing[:priced])
        best[priced, priced + 1 :], before[priced, priced + 1 :] = totals.max(0), totals.argmax(0)
    priced, after, segments = int(best[:-1, -1].argmax()), size - 1, []
    demand = float(best[priced, after])
    while priced:
        segments.append(firsts[priced - 1])
        priced, after = int(before[priced, after]), priced
    return demand, segments
