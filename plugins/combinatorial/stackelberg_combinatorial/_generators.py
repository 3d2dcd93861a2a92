"""Generate random knapsacks, set covers and stable sets.

The ranges and the defaults are close to those of the benchmark of Bui, Carvalho and Neto, "Solving
Combinatorial Pricing Problems using Embedded Dynamic Programming Models". Everything is named by
its number, from 1.
"""

import math
import random
from itertools import combinations
from typing import ClassVar

import attrs

from stackelberg import Game, InputError
from stackelberg.plugins import ranged
from stackelberg_combinatorial._model.knapsack import Knapsack
from stackelberg_combinatorial._model.set_cover import SetCover
from stackelberg_combinatorial._model.stable_set import StableSet

_WEIGHTS = (1, 100)
_VALUE_PER_WEIGHT = (0.75, 1.25)
_PRICED_GOOD_FACTOR = 2
_OWN_CAPACITY = (0.5, 1.5)
"""Among several buyers, each has the capacity times a uniform draw from this range."""

_ELEMENT_COSTS = (50, 85)
_SET_COST_FACTOR = (0.9, 1.1)
_PRICED_SET_FACTOR = 0.44
_NEEDED_SHARE = 0.75
"""Among several buyers, each needs this share of the elements."""

_VERTEX_VALUES = (50, 150)
_PRICED_VERTEX_FACTOR = 1.3

_MOST_ENTRIES = 20_000_000
"""The limit on the numbers of all buyers together, to keep a game within memory."""


@attrs.frozen(kw_only=True)
class RandomKnapsacks:
    """Generate buyers who pack a knapsack. A priced good is worth twice as much for its weight.

    Attributes:
        goods: The number of goods, priced or not.
        priced: The share of them that the leader prices.
        capacity: The capacity, as a share of the total weight.
        buyers: The number of followers. They share the weights, and have their own values. If
            there are several, their capacities range from half to one and a half times `capacity`.
    """

    name: ClassVar[str] = "knapsack"
    summary: ClassVar[str] = "Buyers who pack a knapsack"

    goods: int = ranged(40, 1, 100_000, "goods, priced or not")
    priced: float = ranged(0.5, 0, 1, "the share of the goods that are priced")
    capacity: float = ranged(0.5, 0, 1, "the capacity, as a share of the total weight")
    buyers: int = ranged(1, 1, 100_000, "followers, each with its own values and capacity")

    def generate(self, seed: int) -> Game:
        """Return the game of this seed, or raise `InputError` if it would be too large."""
        _check_size(self.buyers * self.goods, "`buyers` or `goods`")
        rng = random.Random(seed)
        weights = {good: rng.randint(*_WEIGHTS) for good in range(1, self.goods + 1)}
        priced = _some(rng, self.goods, self.priced)
        followers = []
        for _ in range(self.buyers):
            values = {
                good: round(weight * rng.uniform(*_VALUE_PER_WEIGHT))
                for good, weight in weights.items()
            }
            for good in priced:
                values[good] *= _PRICED_GOOD_FACTOR
            capacity = self.capacity * sum(weights.values())
            if self.buyers > 1:
                capacity *= rng.uniform(*_OWN_CAPACITY)
            followers.append(Knapsack(values, weights, math.ceil(capacity), priced))
        return Game(followers)


@attrs.frozen(kw_only=True)
class RandomSetCovers:
    """Generate buyers of a set cover. A priced set costs less than half as much for its elements.

    Every element is in some set that is not priced, so no buyer is captive.

    Attributes:
        sets: The number of sets, priced or not.
        elements: The number of elements.
        density: The chance that a set holds an element.
        priced: The share of the sets that the leader prices. At least one set is not priced.
        buyers: The number of followers. They share the sets, and have their own costs. If there
            are several, each needs a random three quarters of the elements.
    """

    name: ClassVar[str] = "set-cover"
    summary: ClassVar[str] = "Buyers of a set cover"

    sets: int = ranged(70, 2, 10_000, "sets, priced or not")
    elements: int = ranged(60, 1, 10_000, "elements")
    density: float = ranged(0.23, 0, 1, "the chance that a set holds an element")
    priced: float = ranged(0.28, 0, 1, "the share of the sets that are priced")
    buyers: int = ranged(1, 1, 100_000, "followers, each with its own costs and elements")

    def generate(self, seed: int) -> Game:
        """Return the game of this seed, or raise `InputError` if it would be too large."""
        _check_size(self.buyers * self.sets * self.elements, "`buyers`, `sets` or `elements`")
        rng = random.Random(seed)
        priced = _some(rng, self.sets, self.priced)
        if len(priced) == self.sets:
            priced.pop()
        sets = self._sets(rng, priced)
        element_costs = {x: rng.uniform(*_ELEMENT_COSTS) for x in range(1, self.elements + 1)}
        base_costs = {name: sum(element_costs[x] for x in held) for name, held in sets.items()}
        for name in priced:
            base_costs[name] *= _PRICED_SET_FACTOR
        followers = []
        for _ in range(self.buyers):
            costs = {
                name: round(cost * rng.uniform(*_SET_COST_FACTOR))
                for name, cost in base_costs.items()
            }
            needed = None
            if self.buyers > 1:
                needed = _some(rng, self.elements, _NEEDED_SHARE)
            followers.append(SetCover(sets, costs, priced, elements=needed))
        return Game(followers)

    def _sets(self, rng: random.Random, priced: list[int]) -> dict[int, list[int]]:
        """Draw sets that are not empty, and of which the unpriced ones hold every element."""
        elements = range(1, self.elements + 1)
        sets = {}
        for name in range(1, self.sets + 1):
            held = {element for element in elements if rng.random() < self.density}
            sets[name] = held or {rng.choice(elements)}
        rivals = sorted(sets.keys() - set(priced))
        for element in elements:
            if not any(element in sets[name] for name in rivals):
                sets[rng.choice(rivals)].add(element)
        return {name: sorted(held) for name, held in sets.items()}


@attrs.frozen(kw_only=True)
class RandomStableSets:
    """Generate buyers of a stable set in a random graph. A priced vertex is worth 30% more.

    Attributes:
        vertices: The number of vertices, priced or not.
        density: The chance that an edge joins two vertices.
        priced: The share of the vertices that the leader prices.
        buyers: The number of followers. They share the graph, and have their own values.
    """

    name: ClassVar[str] = "stable-set"
    summary: ClassVar[str] = "Buyers of a stable set in a graph"

    vertices: int = ranged(60, 1, 5_000, "vertices, priced or not")
    density: float = ranged(0.2, 0, 1, "the chance that an edge joins two vertices")
    priced: float = ranged(0.4, 0, 1, "the share of the vertices that are priced")
    buyers: int = ranged(1, 1, 100_000, "followers, each with its own values")

    def generate(self, seed: int) -> Game:
        """Return the game of this seed, or raise `InputError` if it would be too large."""
        entries = self.vertices + self.density * self.vertices**2
        _check_size(self.buyers * entries, "`buyers`, `vertices` or `density`")
        rng = random.Random(seed)
        vertices = range(1, self.vertices + 1)
        edges = [pair for pair in combinations(vertices, 2) if rng.random() < self.density]
        priced = _some(rng, self.vertices, self.priced)
        followers = []
        for _ in range(self.buyers):
            values: dict[int, float] = {vertex: rng.randint(*_VERTEX_VALUES) for vertex in vertices}
            for vertex in priced:
                values[vertex] = round(values[vertex] * _PRICED_VERTEX_FACTOR, 1)
            followers.append(StableSet(values, edges, priced))
        return Game(followers)


def _some(rng: random.Random, count: int, share: float) -> list[int]:
    """Draw a share of the numbers from 1 to `count`, and at least one, in rising order."""
    return sorted(rng.sample(range(1, count + 1), max(1, round(share * count))))


def _check_size(entries: float, options: str) -> None:
    if entries > _MOST_ENTRIES:
        raise InputError(f"the game would not fit in memory; lower {options}")
