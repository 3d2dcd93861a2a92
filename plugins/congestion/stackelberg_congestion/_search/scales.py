"""The sizes of toll that are worth trying, whatever the units and with or without a cap."""

from typing import NamedTuple

import numpy as np

from stackelberg import Game
from stackelberg.arrays import Floats
from stackelberg.plugins import PriceRegion, price_rules
from stackelberg_congestion._assignment.solver import Solver

_REACH = 10.0
"""With no cap and no budgets, tolls go up to this many times the cost of the dearest trip."""

_SMALL = 0.02
"""Below this share of the usual level, steps no longer shrink with the level."""

_LEAST_DRAW = 0.005
"""Random levels are at least this share of the usual level."""


class Scales(NamedTuple):
    """The scales of each level of a `PriceRegion`. All are finite.

    Attributes:
        usual: The level at which a toll weighs as much as an average trip, or its cap if lower.
            It is above 0, even for a level that is fixed.
        ceiling: The highest level to try.
    """

    usual: Floats
    ceiling: Floats

    def steps(self, levels: Floats) -> Floats:
        """Return the unit in which each level moves: the level itself, unless that is small."""
        return levels + _SMALL * self.usual

    def draw(self, rng: np.random.Generator) -> Floats:
        """Return random levels with uniform logarithms. Half of them may exceed the usual ones."""
        shares = rng.random(len(self.usual))
        highest = np.where(rng.random(len(shares)) < 0.5, self.usual, self.ceiling)
        levels: Floats = (_LEAST_DRAW * self.usual) ** (1 - shares) * highest**shares
        return levels


def scales_of(traffic: Solver, game: Game, region: PriceRegion) -> Scales:
    """Return the scales for traffic that has settled at some tolls, and of which some pays."""
    demand = traffic.demand
    pays = demand.weight > 0
    volume = demand.volume[pays]
    weight = demand.weight[pays]
    budget = demand.budget[pays]
    cost = traffic.least_cost[pays]
    most_borne = np.where(np.isfinite(budget), budget, _REACH * cost)
    highest_toll = float(np.max(most_borne / weight)) or 1.0
    usual_toll = float(volume @ cost / (volume @ weight)) or highest_toll

    # A level has gone far enough once the slowest price of its group has.
    rules = price_rules(game)
    slowest = np.full(region.size, np.inf)
    np.minimum.at(slowest, rules.group, rules.rate)
    uncapped = np.maximum(highest_toll / slowest, region.tick)
    ceiling = np.where(np.isfinite(region.highest), region.highest, uncapped)
    usual = usual_toll / slowest
    return Scales(np.where(ceiling > 0, np.minimum(usual, ceiling), usual), ceiling)
