"""Algorithm 1, the dynamic program for small capacities, and its FPTAS and cycle forms.

Segment by segment, a state holds where each winner on the road will leave and what is left of its
budget. Only reachable states are built. The paper keeps the winners' names and what they have
spent, which gives more states. Its conditions for new winners and the first segment are corrected.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import combinations, pairwise, product
from typing import Any, NamedTuple

from stackelberg import Run
from stackelberg_highway._layout import Layout, Span, Want
from stackelberg_highway._uniform_budgets import stretches

MOST_STATES = 2e7
"""An estimate above this is declined. The reachable states are far fewer."""

_MOST_HELD = 3_000_000

State = tuple[tuple[int, int], ...]
Trail = tuple[Any, ...]
"""A linked list, newest first, of winners and of segments with their prices."""


class _Outcome(NamedTuple):
    revenue: int
    trail: Trail


def in_units(spans: Sequence[Span], unit: float) -> list[Span]:
    """Round budgets down to whole units, and drop those that become zero."""
    rounded = (span._replace(budget=int(span.budget // unit)) for span in spans)
    return [span for span in rounded if span.budget]


def common_unit(spans: Sequence[Span]) -> int:
    """On a path, some best prices are multiples of the budgets' greatest common divisor."""
    return math.gcd(*(int(span.budget) for span in spans)) or 1


def rounding(layout: Layout, epsilon: float) -> tuple[float, float]:
    """The FPTAS's unit, and the most revenue that rounding to it can lose.

    Each winner loses less than a unit on each stretch. The paper bounds their number by 2n^2, and
    this counts them, which allows a larger unit. Customers who cannot be served are dropped first.
    """
    spans, change = layout.spans, defaultdict[int, int](int)
    for span in spans:
        change[span.start] += 1
        change[span.end] -= 1
    crossings, on_the_road = 0.0, 0
    for first in stretches(spans)[:-1]:
        on_the_road += change[first]
        crossings += min(on_the_road, layout.capacity[first])
    unit = epsilon * max((span.budget for span in spans), default=1.0) / max(1.0, crossings)
    if all(span.budget.is_integer() for span in spans) and unit <= common_unit(spans):
        return common_unit(spans), 0.0
    return unit, unit * crossings


def estimate(layout: Layout, spans: Sequence[Span]) -> float:
    """An upper bound on the states, with their prices, over all segments; or just too many."""
    size, total, fewest = len(layout.order), 0.0, math.inf
    if len(spans) * size > 2e7:
        return float(sum(span.budget * (span.end - span.start) for span in spans)) * len(spans)
    for segment, most in enumerate(layout.capacity):
        crossing = [x.budget + 1.0 for x in spans if (segment - x.start) % size < x.end - x.start]
        ways = [1.0] + [0.0] * int(min(most, len(crossing), 30))
        for amounts in crossing:
            for count in range(len(ways) - 1, 0, -1):
                ways[count] = min(1e100, ways[count] + ways[count - 1] * amounts)
        total, fewest = total + sum(ways), min(fewest, sum(ways))
    return total * (fewest if layout.shape == "cycle" else 1)


def price_path(run: Run, layout: Layout, unit: float, loss: float) -> None:
    spans = in_units(layout.spans, unit)
    outcome = _sweep(spans, (), layout.capacity, run.stopped)
    if outcome:
        _offer(run, layout, outcome, unit, 0)
        run.bound(outcome.revenue * unit + loss)


def price_cycle(run: Run, layout: Layout) -> None:
    """Theorems 5 and 7. No bound follows, since prices that are not whole can earn more.

    Fix the winners on one segment, and how each splits its budget between the two sides of the cut
    before it. What remains is a path. A customer's other direction is dropped once it wins.
    """
    size, spans = len(layout.order), in_units(layout.spans, 1)

    def crossing(segment: int) -> list[Span]:
        return [x for x in spans if (segment - x.start) % size < x.end - x.start]

    cut = min(range(size), key=lambda segment: (layout.capacity[segment], len(crossing(segment))))
    spans = [
        x._replace(start=(x.start - cut) % size, end=(x.start - cut) % size + x.end - x.start)
        for x in spans
    ]
    capacity, through, best = layout.capacity[cut:] + layout.capacity[:cut], crossing(0), 0
    others = [span for span in spans if span.start and span.end <= size]
    for count in range(int(min(capacity[0], len(through))) + 1):
        for winners in combinations(through, count):
            won = {span.want.customer for span in winners}
            rest = [span for span in others if span.want.customer not in won]
            for forced in _splits(winners, size):
                outcome = _sweep(rest, forced, capacity, run.stopped)
                if run.stopped():
                    return
                if outcome and outcome.revenue > best:
                    best = outcome.revenue
                    _offer(run, layout, outcome, 1, cut)


def _splits(winners: Sequence[Span], size: int) -> Iterator[list[Span]]:
    """Each way to cut the winners in two where they wrap round, with a budget for each piece."""

    def pieces(span: Span) -> list[list[Span]]:
        if not span.start:
            return [[span]]
        before, after = span._replace(end=size), span._replace(start=0, end=span.end - size)
        return [
            [before._replace(budget=spent), after._replace(budget=span.budget - spent)]
            for spent in range(int(span.budget) + 1)
        ]

    for choice in product(*map(pieces, winners)):
        yield [piece for both in choice for piece in both]


def _sweep(
    optional: Sequence[Span],
    forced: Collection[Span],
    capacity: Sequence[float],
    stopped: Callable[[], bool],
) -> _Outcome | None:
    """Return None if stopped, or if the forced winners do not fit."""
    entering = defaultdict(list)
    for must, spans in (True, forced), (False, optional):
        for span in spans:
            entering[span.start].append((span, must))
    states: dict[State, _Outcome] = {(): _Outcome(0, ())}
    firsts = stretches([*optional, *forced])
    for first, end in pairwise(firsts):
        most = min(capacity[first:end])
        states = {state: outcome for state, outcome in states.items() if len(state) <= most}
        for span, must in entering[first]:
            grown = {} if must else dict(states)
            for state, (revenue, trail) in states.items():
                if len(state) < most:
                    joined = tuple(sorted((*state, (span.end, int(span.budget)))))
                    _keep(grown, joined, revenue, (span.want, trail))
            states = grown
        priced: dict[State, _Outcome] = {}
        for done, (state, (revenue, trail)) in enumerate(states.items()):
            if done % 64 == 0 and stopped():
                return None
            if len(priced) > _MOST_HELD:
                raise MemoryError(f"more than {_MOST_HELD:,} states; use highway-milp")
            staying = [winner for winner in state if winner[0] > end]
            highest = min((left for _, left in state), default=0)
            for price in range(highest + 1) if staying else [highest]:
                after = tuple([(leaves, left - price) for leaves, left in staying])
                _keep(priced, after, revenue + price * len(state), ((first, price), trail))
        states = priced
    return states.get(())


def _keep(states: dict[State, _Outcome], state: State, revenue: int, trail: Trail) -> None:
    if state not in states or revenue > states[state].revenue:
        states[state] = _Outcome(revenue, trail)


def _offer(run: Run, layout: Layout, outcome: _Outcome, unit: float, cut: int) -> None:
    prices, winners, trail = [0.0] * len(layout.order), [], outcome.trail
    while trail:
        step, trail = trail
        if isinstance(step, Want):
            winners.append((step, 1.0))
        else:
            prices[(step[0] + cut) % len(prices)] = float(step[1] * unit)
    run.offer(layout.price_list(prices), outcome.revenue * unit, layout.winners(winners))
