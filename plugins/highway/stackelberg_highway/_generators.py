"""Random highway games. A budget is a whole number, from 5 to 20 for each segment of the route."""

import random
from typing import ClassVar

import attrs

from stackelberg import BundleChoice, Game, InputError, Link, Network, Rules
from stackelberg.plugins import ranged
from stackelberg_highway._building import game_of
from stackelberg_highway._customer import Customer
from stackelberg_highway._grid_reduction import from_independent_set
from stackelberg_highway._roads import Route, roads_of

_MOST_ENTRIES = 10**8


@attrs.frozen(kw_only=True)
class _Random:
    customers: int = ranged(50, 1, 2_000_000, "customers")
    capacity: int | None = ranged(None, 0, 10**9, "the capacity of every item")
    demand: int = ranged(1, 1, 10**9, "the largest demand of a customer")

    def _terms(self, rng: random.Random, length: int) -> tuple[float, float]:
        return float(round(length * rng.uniform(5, 20))), float(rng.randint(1, self.demand))

    def _capacities(self, items: tuple[str, ...]) -> dict[str, float]:
        return {} if self.capacity is None else dict.fromkeys(items, self.capacity)


@attrs.frozen(kw_only=True)
class Highway(_Random):
    name: ClassVar[str] = "highway"
    summary: ClassVar[str] = "Highway game on a path"

    segments: int = ranged(12, 1, 1_000_000, "segments")
    longest: int = ranged(100, 1, 1_000_000, "the most nodes by which entry and exit differ")

    def generate(self, seed: int) -> Game:
        if self.customers * min(self.longest, self.segments) > 2 * _MOST_ENTRIES:
            raise InputError("the routes would not fit in memory; lower `longest` or `customers`")
        rng = random.Random(seed)
        ends = enumerate(self._ends(rng), start=1)
        links = (Link(*pair, priced=True, id=f"s{number}") for number, pair in ends)
        network, customers = Network(links, directed=False), []
        for number in range(1, self.customers + 1):
            routes = self._routes(rng, network)
            terms = self._terms(rng, min(map(len, routes)))
            customers.append(Customer(network, routes, *terms, id=f"c{number}"))
        return game_of(network, customers, self._capacities(network.items))

    def _ends(self, rng: random.Random) -> list[tuple[int, int]]:
        return [(node, node + 1) for node in range(self.segments)]

    def _routes(self, rng: random.Random, network: Network) -> tuple[Route, ...]:
        entry = rng.randint(0, self.segments)
        exit = rng.randrange(max(0, entry - self.longest), min(self.segments, entry + self.longest))
        return roads_of(network).between(entry, exit + (exit >= entry))


@attrs.frozen(kw_only=True)
class Ring(Highway):
    name: ClassVar[str] = "ring"
    summary: ClassVar[str] = "Highway game on a cycle"

    segments: int = ranged(12, 3, 10_000, "segments")
    either: float = ranged(0.0, 0, 1, "the share of customers who accept either direction")

    def _ends(self, rng: random.Random) -> list[tuple[int, int]]:
        return [(node, (node + 1) % self.segments) for node in range(self.segments)]

    def _routes(self, rng: random.Random, network: Network) -> tuple[Route, ...]:
        entry, length = (
            rng.randrange(self.segments),
            rng.randint(1, min(self.longest, self.segments - 1)),
        )
        direction = "either" if rng.random() < self.either else "clockwise"
        return roads_of(network).between(entry, (entry + length) % self.segments, direction)


@attrs.frozen(kw_only=True)
class Tree(Highway):
    name: ClassVar[str] = "tree"
    summary: ClassVar[str] = "Highway game on a tree, in which each node hangs on an earlier one"

    longest: int = ranged(1_000, 1, 1_000_000, "the most nodes by which entry and exit differ")

    def _ends(self, rng: random.Random) -> list[tuple[int, int]]:
        return [(rng.randint(0, node), node + 1) for node in range(self.segments)]


@attrs.frozen(kw_only=True)
class Bundles(_Random):
    name: ClassVar[str] = "bundles"
    summary: ClassVar[str] = "Customers who each want one random bundle, with no network"

    items: int = ranged(12, 1, 1_000_000, "items")
    largest: int = ranged(4, 1, 100, "the most items in a bundle")

    def generate(self, seed: int) -> Game:
        rng, customers = random.Random(seed), []
        items = tuple(f"i{number}" for number in range(1, self.items + 1))
        for number in range(1, self.customers + 1):
            bundle = tuple(rng.sample(items, rng.randint(1, min(self.largest, self.items))))
            budget, demand = self._terms(rng, len(bundle))
            customers.append(BundleChoice({bundle: budget}, demand, id=f"c{number}"))
        return Game(customers, items, Rules(capacities=self._capacities(items)))


@attrs.frozen(kw_only=True)
class GridReduction:
    name: ClassVar[str] = "highway-grid"
    summary: ClassVar[str] = "Highway game on a grid, from Independent Set on a random graph"

    vertices: int = ranged(6, 1, 200, "vertices")
    edges: int = ranged(7, 0, 1_000, "edges, or as many as there can be")

    def generate(self, seed: int) -> Game:
        import networkx as nx

        graph = nx.gnm_random_graph(self.vertices, self.edges, seed)
        return from_independent_set(graph.nodes, graph.edges)
