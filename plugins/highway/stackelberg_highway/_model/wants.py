"""Describe what customers want: a route, which on a path or a cycle is an interval."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from stackelberg_highway._model.roads import Route


class Want(NamedTuple):
    """One route of one customer. A customer who accepts either direction has two wants."""

    customer: int
    """The customer's position in the game."""
    route: Route
    budget: float
    """The most that it would pay for this route, rather than do without the leader."""
    demand: float


class Span(NamedTuple):
    """A want on a path or a cycle, as the segments from position `start` to before `end`.

    On a cycle of m segments, `end` is above m if the route wraps round to the first segment.
    """

    start: int
    end: int
    budget: float
    """The want's budget, or what an algorithm has rounded it to."""
    want: Want


def has_free_directions(wants: Sequence[Want]) -> bool:
    """Return whether some customer has two of these wants."""
    return len({want.customer for want in wants}) < len(wants)


def endpoints(spans: Sequence[Span]) -> list[int]:
    """Return the positions where some span starts or ends, in order.

    The segments from one endpoint to the next are a *stretch*. The same customers cross all of
    them, so only the sum of their prices matters.
    """
    return sorted({position for span in spans for position in (span.start, span.end)})


def common_unit(spans: Sequence[Span]) -> int:
    """Return the greatest common divisor of whole budgets.

    On a path, some optimal prices are multiples of it, as the LP for given winners is totally
    unimodular.
    """
    return math.gcd(*(int(span.budget) for span in spans)) or 1


def crossing(spans: Sequence[Span], segment: int, size: int) -> list[Span]:
    """Return the spans that cross one segment of a path or a cycle of `size` segments."""
    return [span for span in spans if (segment - span.start) % size < span.end - span.start]


def crossing_counts(spans: Sequence[Span], size: int) -> list[int]:
    """Return how many spans cross each of `size` segments, in linear time."""
    change = [0] * (2 * size)  # Two laps, for the spans that wrap round.
    for span in spans:
        change[span.start] += 1
        change[span.end] -= 1
    counts = list(accumulate(change))
    return [counts[segment] + counts[segment + size] for segment in range(size)]


def rotated(spans: Sequence[Span], first: int, size: int) -> list[Span]:
    """Renumber a cycle of `size` segments so that segment `first` is at position 0."""
    moved = []
    for span in spans:
        start = (span.start - first) % size
        moved.append(span._replace(start=start, end=start + span.end - span.start))
    return moved
