"""The equilibria that a report compares: with no tolls, with today's, and with the proposed."""

from collections.abc import Mapping
from typing import NamedTuple

from stackelberg import Game, Outcome
from stackelberg.plugins import seen_prices
from stackelberg_congestion._model.assignment import Assignment
from stackelberg_congestion._model.equilibrium import UserEquilibrium
from stackelberg_congestion._model.sole_traffic import traffic_of

_INDISTINGUISHABLE = 1e-6
"""Figures from two equilibria count as the same within this share, since neither is exact."""


class Scenario(NamedTuple):
    """A list of tolls, and the traffic under it.

    Attributes:
        when: The words that follow a figure to say that it is this scenario's, such as "today".
        prices: The toll of each item, rivals' included. None means that it is not offered.
        assignment: The equilibrium.
    """

    when: str
    prices: Mapping[str, float | None]
    assignment: Assignment


class Comparison(NamedTuple):
    """A network's traffic before and after a proposal.

    Attributes:
        follower: The network and its trips.
        untolled: The traffic with each of the leader's tolls at zero.
        before: The traffic under today's tolls. Without any, it is `untolled` itself.
        after: The traffic under the proposed tolls.
        rivals: The items that are rivals'. Their tolls are the same in every scenario.
    """

    follower: UserEquilibrium
    untolled: Scenario
    before: Scenario
    after: Scenario
    rivals: frozenset[str]

    @property
    def has_today(self) -> bool:
        """Whether the proposal is compared with today's tolls."""
        return self.before is not self.untolled

    @property
    def has_budgets(self) -> bool:
        """Whether some trips may stay home."""
        return any(trips.budgets is not None for trips in self.follower.trips)


def scenario_at(game: Game, prices: Mapping[str, float | None], when: str) -> Scenario:
    """Return the same traffic as the evaluator finds at these prices."""
    follower = traffic_of(game)
    assignment, _ = follower._responses.afresh(seen_prices(game, prices), follower.gap)
    return Scenario(when, prices, assignment)


def compare(game: Game, today: Outcome | None, proposed: Outcome) -> Comparison:
    """Find each scenario's equilibrium, or raise `UnprovenResponseError`."""
    rivals = game.rules.rival_price
    after = scenario_at(game, proposed.prices, "with the proposal")
    no_tolls = {item: rivals.get(item, 0.0) for item in proposed.prices}
    untolled = scenario_at(game, no_tolls, "with no tolls")
    before = scenario_at(game, today.prices, "today") if today else untolled
    return Comparison(traffic_of(game), untolled, before, after, frozenset(rivals))


def without_noise(difference: float, scale: float) -> float:
    """Return a difference between figures of about the size `scale`, or 0 if it is too small."""
    return float(difference) if abs(difference) > _INDISTINGUISHABLE * scale else 0.0
