"""Unit capacities on a path (Theorem 8) and on a cycle (Theorem 9 and Algorithm 2).

No two winners share a segment, so each can be charged its whole budget. The task is then to find
disjoint routes of the largest total budget. That takes one sweep on a path, and on a cycle one for
each route through the quietest segment. The paper's Algorithm 2 tries every customer, and leaves
that customer's own budget out of the profit.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate

from stackelberg import Run
from stackelberg_highway._layout import Layout, Span, Want


def offer_disjoint(run: Run, layout: Layout, winners: Iterable[Want]) -> float:
    """Charge each winner its budget on one of its segments, and return the total."""
    listed, prices = list(winners), dict[str, float]()
    for want in listed:
        prices |= dict.fromkeys(want.route, 0.0) | {want.route[0]: want.budget}
    revenue = math.fsum(want.budget for want in listed)
    run.offer(prices, revenue, layout.winners((want, 1.0) for want in listed))
    return revenue


def price_unit_path(run: Run, layout: Layout) -> None:
    spans = sorted(layout.spans, key=lambda span: span.end)
    run.bound(offer_disjoint(run, layout, _schedule(spans, 0, len(layout.order))[1]))


def quietest(layout: Layout) -> tuple[int, int]:
    """The segment of a cycle that the fewest routes cross, and their number."""
    size = len(layout.order)
    change = [0] * (2 * size)
    for span in layout.spans:
        change[span.start] += 1
        change[span.end] -= 1
    loads = list(accumulate(change))
    load, segment = min((loads[at] + loads[at + size], at) for at in range(size))
    return segment, load


def price_unit_cycle(run: Run, layout: Layout) -> None:
    size, (cut, _) = len(layout.order), quietest(layout)
    through, others = list[Span](), list[Span]()
    for span in layout.spans:
        start = (span.start - cut - 1) % size  # The cut becomes the last segment.
        turned = span._replace(start=start, end=start + span.end - span.start)
        (through if turned.end >= size else others).append(turned)
    others.sort(key=lambda span: span.end)
    best, winners = _schedule(others, 0, size - 1)
    for span in through:
        if run.stopped():
            offer_disjoint(run, layout, winners)
            return
        rest = [other for other in others if other.want.customer != span.want.customer]
        revenue, beside = _schedule(rest, span.end - size, span.start)
        if revenue + span.budget > best:
            best, winners = revenue + span.budget, [span.want, *beside]
    run.bound(offer_disjoint(run, layout, winners))


def _schedule(spans: Sequence[Span], start: int, end: int) -> tuple[float, list[Want]]:
    """The best disjoint spans between two nodes. `spans` is sorted by their ends."""
    best: list[tuple[float, Span | None]] = [(0.0, None)] * (start + 1)
    for span in spans:
        if span.end > end:
            break
        if span.start >= start:
            best += best[-1:] * (span.end + 1 - len(best))
            if best[span.start][0] + span.budget > best[span.end][0]:
                best[span.end] = best[span.start][0] + span.budget, span
    winners, last = [], best[-1][1]
    while last:
        winners.append(last.want)
        last = best[last.start][1]
    return best[-1][0], winners
