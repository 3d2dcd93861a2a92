"""The follower."""

import math
from collections.abc import Mapping
from typing import ClassVar

import attrs

from stackelberg import Option


@attrs.frozen
class Quote:
    """What it costs the builder if this crew does this job. Our crews' rates come on top."""

    job: str
    crew: str
    cost: float
    ours: bool


@attrs.frozen
class Builder:
    """Gives each job to a different crew, at the least cost in all."""

    kind: ClassVar[str] = "builder"

    quotes: tuple[Quote, ...]

    @property
    def items(self) -> tuple[str, ...]:
        return tuple({quote.crew: None for quote in self.quotes if quote.ours})

    def respond(self, prices: Mapping[str, float]) -> Option | None:
        from scipy.optimize import linear_sum_assignment

        quotes = {(quote.job, quote.crew): quote for quote in self.quotes}
        jobs, crews = (sorted({pair[side] for pair in quotes}) for side in (0, 1))

        def total(job: str, crew: str) -> float:
            quote = quotes.get((job, crew))
            return quote.cost + (prices[crew] if quote.ours else 0) if quote else math.inf

        try:
            rows, columns = linear_sum_assignment([[total(j, c) for c in crews] for j in jobs])
        except ValueError:  # Some job is left with no crew.
            return None
        hired = [
            quotes[jobs[row], crews[column]] for row, column in zip(rows, columns, strict=True)
        ]
        if len(hired) < len(jobs):
            return None
        return Option(sum(x.cost for x in hired), tuple(x.crew for x in hired if x.ours))
