"""Keep the elites: a few good price vectors, unlike each other, from which further rounds start.

The numbers here were set by trial. The two ways to recombine are imported only when they are
needed, because they load SciPy.
"""

from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats
from stackelberg.tolerances import NOISE
from stackelberg_generic._annealing.relations import Relations
from stackelberg_generic._annealing.walk import Plan, Pricing
from stackelberg_generic._menus.table import MenuTable

ELITES = 6
"""The size of a full population."""

_ALIKE = 0.12
"""Two elites are alike if at most this share of the followers choose differently."""

_BLEND_SHARE = 0.7
"""The share of draws that lie halfway between two elites."""

_MANY_ITEMS = 100
_FEW_ENTRIES_PER_FOLLOWER = 20

_revenue = attrgetter("revenue")


def is_sparse(table: MenuTable) -> bool:
    """Say whether the game has many items and short menus, so that recombining pays."""
    few_entries = len(table.item) <= _FEW_ENTRIES_PER_FOLLOWER * len(table.demand)
    return few_entries and len(table.ceiling) >= _MANY_ITEMS


class _Elite(NamedTuple):
    revenue: float
    """In the game's money. On incomplete menus it is the evaluated one, and not the promise."""
    pricing: Pricing
    costs: Floats
    """The cost of each follower's choice, which tells choices apart even as menus grow."""


class Population:
    """At most `ELITES` outcomes of rounds, best first, no two of which are alike."""

    def __init__(self) -> None:
        self.elites: list[_Elite] = []

    def admit(self, table: MenuTable, pricing: Pricing, revenue: float) -> None:
        """Let an outcome compete with the elites that are like it, and then with the rest."""
        new = _Elite(revenue, pricing, table.cost[pricing.choices])
        survivors = [new]
        for old in self.elites:
            if np.mean(old.costs != new.costs) > _ALIKE:
                survivors.append(old)
            elif old.revenue > revenue:
                return
        self.elites = sorted(survivors, key=_revenue, reverse=True)[:ELITES]

    def draw(self, ceiling: Floats, rng: np.random.Generator) -> Floats:
        """Draw two elites. Return the better one's prices, or those halfway between the two.

        Halfway, every choice that both agree on still holds.
        """
        ranks = sorted(rng.choice(len(self.elites), min(2, len(self.elites)), replace=False))
        if rng.random() >= _BLEND_SHARE:
            ranks = ranks[:1]
        prices = [np.minimum(self.elites[rank].pricing.prices, ceiling) for rank in ranks]
        mean: Floats = np.mean(prices, axis=0)
        return mean

    def recombine(
        self,
        table: MenuTable,
        relations: Relations,
        found: Pricing,
        plan: Plan,
        stopped: Callable[[], bool],
    ) -> Pricing:
        """Return the outcome `found` of the round `plan`, improved with parts of the elites.

        Only a sparse game falls into such parts. In any other, the outcome stays as it is.
        """
        if not self.elites or not is_sparse(table):
            return found
        from stackelberg_generic._annealing.grafting import graft
        from stackelberg_generic._annealing.partition_crossover import cross

        offspring = found
        for elite in self.elites:
            child = cross(table, relations, elite.pricing, offspring)
            if child.revenue > max(elite.pricing.revenue, offspring.revenue) * (1 + NOISE):
                offspring = child
        if stopped():
            return offspring

        best = self.elites[0].pricing
        host = max(offspring, best, key=_revenue)
        donor = min(found, best, key=_revenue)
        grafted = graft(table, relations, host, donor, plan, stopped)
        return grafted if grafted.revenue > host.revenue else offspring
