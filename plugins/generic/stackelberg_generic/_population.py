"""The elites: good prices, unlike each other, from which further rounds start."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from stackelberg.tolerances import NOISE
from stackelberg_generic._annealing import Plan, Pricing
from stackelberg_generic._table import Floats, Table

SIZE = 6

_ALIKE = 0.12
"""Two elites are alike if at most this share of the followers choose differently."""

_BLEND_SHARE = 0.7
_MANY_ITEMS, _FEW_ENTRIES = 100, 20
"""Fusing pays with at least this many items, and at most this many menu entries per follower."""


def is_sparse(table: Table) -> bool:
    return len(table.ceiling) >= _MANY_ITEMS and len(table.item) <= _FEW_ENTRIES * len(table.weight)


class _Elite(NamedTuple):
    revenue: float
    pricing: Pricing
    costs: Floats
    """The cost of each follower's choice, which tells choices apart even as menus grow."""


class Population:
    def __init__(self) -> None:
        self._elites: list[_Elite] = []

    def __len__(self) -> int:
        return len(self._elites)

    def improved(
        self, table: Table, found: Pricing, round_: Plan, stopped: Callable[[], bool]
    ) -> Pricing:
        """In a large, sparse game, combine a round's outcome with the elites, part by part."""
        if not self._elites or not is_sparse(table):
            return found
        from stackelberg_generic._fusion import fuse
        from stackelberg_generic._grafting import graft

        pricing, best = found, self._elites[0].pricing
        for elite in self._elites:
            fused = fuse(table, elite.pricing, pricing)
            if fused.revenue > max(elite.pricing.revenue, pricing.revenue) * (1 + NOISE):
                pricing = fused
        if stopped():
            return pricing
        host = max(pricing, best, key=lambda one: one.revenue)
        grafted = graft(
            table, host, best if found.revenue > best.revenue else found, round_, stopped
        )
        return grafted if grafted.revenue > host.revenue else pricing

    def admit(self, table: Table, pricing: Pricing, revenue: float) -> None:
        """An elite competes with those that are like it, and then for a place among the rest."""
        new = _Elite(revenue, pricing, table.cost[pricing.choices])
        pairs = [(old, np.mean(old.costs != new.costs) <= _ALIKE) for old in self._elites]
        if all(revenue >= old.revenue for old, alike in pairs if alike):
            elites = [new, *(old for old, alike in pairs if not alike)]
            self._elites = sorted(elites, key=lambda elite: -elite.revenue)[:SIZE]

    def draw(self, ceiling: Floats, rng: np.random.Generator) -> Floats:
        """The prices of one elite, or halfway between two, where all that they agree on holds."""
        picked = sorted(rng.choice(len(self._elites), min(2, len(self._elites)), replace=False))
        blended = picked if rng.random() < _BLEND_SHARE else picked[:1]
        prices = [np.minimum(self._elites[at].pricing.prices, ceiling) for at in blended]
        halfway: Floats = np.mean(prices, axis=0)
        return halfway
