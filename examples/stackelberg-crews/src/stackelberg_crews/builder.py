"""Define the follower: a builder who gives each job to a different crew, at the least cost.

That is the linear assignment problem, which scipy solves. Every command imports every plugin, so
scipy is imported late to save start-up time.
"""

import math
from collections.abc import Mapping
from typing import ClassVar

import attrs

from stackelberg import Option
from stackelberg.plugins import DataErrors


@attrs.frozen
class Quote:
    """An offer of one crew to do one job.

    Attributes:
        job: The job's name.
        crew: The crew's name.
        cost: What the builder bears if this crew does this job, besides any day rate of ours.
        ours: Whether we rent the crew out. Its day rate then comes on top of the cost.
    """

    job: str
    crew: str
    cost: float
    ours: bool


@attrs.frozen
class Builder:
    """A follower who gives each job to a different crew, at the least cost in all.

    Attributes:
        kind: The name under which game files store this class.
        quotes: At most one quote for each job and crew. A crew does no job without a quote.
    """

    kind: ClassVar[str] = "builder"

    quotes: tuple[Quote, ...]

    @property
    def items(self) -> tuple[str, ...]:
        """Our crews, which are the items that we price."""
        # A dictionary drops repeats and keeps the order. A set's order would differ between runs.
        return tuple(dict.fromkeys(quote.crew for quote in self.quotes if quote.ours))

    def respond(self, prices: Mapping[str, float]) -> Option | None:
        """Staff every job as cheaply as possible.

        Args:
            prices: The day rate of each of our crews. It is infinite if the crew is not offered.

        Returns:
            The cost of the accepted quotes without our day rates, and which of our crews are
            hired. None if the jobs cannot all be staffed.

        Examples:
            >>> ours = Quote("roof", "north", 120, ours=True)
            >>> rival = Quote("roof", "Roofwright", 900, ours=False)
            >>> Builder((ours, rival)).respond({"north": 500.0})
            Option(cost=120, items=('north',))
        """
        from scipy.optimize import linear_sum_assignment

        jobs = sorted({quote.job for quote in self.quotes})
        crews = sorted({quote.crew for quote in self.quotes})
        if len(crews) < len(jobs):
            return None

        quotes = {}
        totals = {}
        for quote in self.quotes:
            day_rate = prices[quote.crew] if quote.ours else 0.0
            quotes[quote.job, quote.crew] = quote
            totals[quote.job, quote.crew] = quote.cost + day_rate
        matrix = [[totals.get((job, crew), math.inf) for crew in crews] for job in jobs]
        try:
            _, columns = linear_sum_assignment(matrix)
        except ValueError:  # Every assignment has an infinite cost.
            return None

        accepted = [quotes[job, crews[column]] for job, column in zip(jobs, columns, strict=True)]
        cost = sum(quote.cost for quote in accepted)
        our_crews = tuple(quote.crew for quote in accepted if quote.ours)
        return Option(cost, our_crews)

    def with_errors(self, errors: DataErrors) -> "Builder":
        """Return this builder with a random error in each quote, for forecasts."""
        quotes = [attrs.evolve(quote, cost=errors.number(quote.cost)) for quote in self.quotes]
        return Builder(tuple(quotes))
