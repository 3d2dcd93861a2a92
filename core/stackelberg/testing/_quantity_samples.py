"""Draw seeded games whose followers buy quantities, for the leaders that take them.

They are not among `sample_games`, whose callers count on followers that pick an option.
"""

from collections.abc import Mapping
from functools import cache
from random import Random

from stackelberg._followers.bundle_choice import BundleChoice
from stackelberg._followers.logit.choice import LogitChoice
from stackelberg._model.game import Game
from stackelberg._model.quantities import Basket
from stackelberg._model.relations import Relation
from stackelberg.testing._traffic_samples import traffic_games


@cache
def quantity_games() -> dict[str, Game]:
    """Return tiny games of each kind of demand, alone, mixed and under rules, and a large one."""
    rng = Random("quantities")
    items = ["item 0", "item 1", "item 2"]
    first, second, last = items
    # The many who pay little and the few who pay much give the revenue two peaks.
    segments = [
        LogitChoice({first: 3, second: 2}, scale=0.2, demand=4),
        LogitChoice({first: 9, second: 7, (second, last): 12}, scale=0.5),
        LogitChoice({last: 4, (): 1}, scale=1, demand=2),
    ]
    lines = [_LinearDemand({item: rng.uniform(3, 12) for item in items}, x) for x in (0.5, 2)]
    customers = [BundleChoice({first: 5, last: 3.5}, demand=3), BundleChoice({second: 4})]
    logit = Game(segments, items)
    linear = Game(lines, items)
    mixed = Game([*segments[1:], lines[0], *customers], items)
    relations = [Relation(first, "at least", second, plus=2)]
    many = [f"item {number}" for number in range(20)]
    tastes = [{item: rng.uniform(1, 10) for item in rng.sample(many, 4)} for _ in range(150)]
    return {
        "logit": logit,
        "linear demand": linear,
        "quantities and options": mixed,
        "logit with costs": logit.with_rules(unit_cost=1.25, rival_price={last: 3}),
        "logit with limits": logit.with_rules(min_price={second: 8}, max_price={first: 5}),
        "linear demand with ticks": linear.with_rules(tick=0.75),
        "linear demand with relations": linear.with_rules(relations=relations, unit_cost=0.5),
        "quantities and options with endings": mixed.with_rules(
            ending=0.99, unit_cost={first: 1.25}, current_price={second: 3}, max_change=0.5
        ),
        "large logit": Game([LogitChoice(values, scale=0.3) for values in tastes], many),
        **traffic_games(),
    }


class _LinearDemand:
    """A follower that shows nothing but its baskets. Its demand for each item is a line."""

    def __init__(self, choke_prices: Mapping[str, float], slope: float) -> None:
        self._choke_prices = choke_prices
        self._slope = slope

    def buy(self, prices: Mapping[str, float]) -> Basket:
        cost = 0.0
        quantities = {}
        for item, choke_price in self._choke_prices.items():
            units = self._slope * max(0.0, choke_price - prices[item])
            cost += units**2 / (2 * self._slope) - choke_price * units
            quantities[item] = units
        return Basket(cost, quantities)
