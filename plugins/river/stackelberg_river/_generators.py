"""Random markets, the paper's tight example, and its reductions from random sources."""

import random
from typing import ClassVar

import attrs

from stackelberg import Game, InputError
from stackelberg.plugins import ranged
from stackelberg_river._building import from_valuations, market
from stackelberg_river._reductions import from_independent_set, from_max_2_sat


@attrs.frozen(kw_only=True)
class RandomMarket:
    """A value is the item's quality, times the client's wealth, times a matter of taste."""

    name: ClassVar[str] = "market"
    summary: ClassVar[str] = "River game in which each client values a few random items"

    clients: int = ranged(50, 1, 2_000_000, "clients")
    items: int = ranged(20, 1, 1_000_000, "items")
    valuations: int = ranged(8, 1, 1_000, "items that each client values")
    demand: int = ranged(1, 1, 10**9, "the largest demand of a client")

    def generate(self, seed: int) -> Game:
        rng, items = random.Random(seed), [f"i{number + 1}" for number in range(self.items)]
        quality = {item: rng.uniform(20, 100) for item in items}
        valuations, demands = {}, {}
        for number in range(self.clients):
            wealth, liked = (
                rng.uniform(0.5, 1.5),
                rng.sample(items, min(self.valuations, self.items)),
            )
            values = {x: round(quality[x] * wealth * rng.uniform(0.7, 1.3), 2) for x in liked}
            valuations[f"c{number + 1}"] = values
            demands[f"c{number + 1}"] = rng.randint(1, self.demand)
        return market(valuations, demands, items)


@attrs.frozen(kw_only=True)
class ExampleOne:
    """With m items and base b, the optimum is m(b^2m - b^(2m-1)); one tariff earns b^2m - b^m."""

    name: ClassVar[str] = "river-example-1"
    summary: ClassVar[str] = "The paper's river game on which a uniform tariff does worst"

    items: int = ranged(4, 1, 150, "items, each with one client")
    base: float = ranged(2.0, 1.001, 1e6, "the ratio between one client's value and the next's")

    def generate(self, seed: int) -> Game:
        size, base = self.items, self.base
        if base > 1e100 ** (1 / (2 * size)):
            raise InputError(f"base {base:g} with {size} items gives values above 1e100")
        numbers = range(1, size + 1)
        return from_valuations(
            {f"c{k}": {f"a{k}": base ** (2 * size - k)} for k in numbers},
            {f"c{k}": base**k - base ** (k - 1) for k in numbers},
        )


@attrs.frozen(kw_only=True)
class MaxTwoSat:
    name: ClassVar[str] = "river-max-2-sat"
    summary: ClassVar[str] = "River game from a random Max-2-Sat-3 formula"

    variables: int = ranged(10, 2, 300_000, "variables, each in at most three clauses")

    def generate(self, seed: int) -> Game:
        rng = random.Random(seed)
        slots = [x * rng.choice((1, -1)) for x in range(1, self.variables + 1) for _ in range(3)]
        rng.shuffle(slots)
        return from_max_2_sat(zip(slots[::2], slots[1::2], strict=False))


@attrs.frozen(kw_only=True)
class IndependentSet:
    name: ClassVar[str] = "river-independent-set"
    summary: ClassVar[str] = "All-service river game from Independent Set on a random graph"

    vertices: int = ranged(10, 2, 100_000, "vertices")
    edges: int = ranged(15, 1, 1_000_000, "edges, or as many as there can be")

    def generate(self, seed: int) -> Game:
        import networkx as nx

        graph = nx.gnm_random_graph(self.vertices, self.edges, seed)
        return from_independent_set(graph.nodes, graph.edges)
