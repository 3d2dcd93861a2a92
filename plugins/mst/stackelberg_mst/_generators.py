"""Random spanning-tree games, and the paper's constructions."""

import random
from collections.abc import Hashable, Iterable
from itertools import combinations, pairwise
from typing import ClassVar

import attrs

from stackelberg import Game, InputError, Link, Network, SpanningTree
from stackelberg.plugins import Generator, ranged

_MOST_EDGES = 3_000_000


def _game(links: Iterable[Link]) -> Game:
    return Game([SpanningTree(Network(links, directed=False))])


def _doubled_path(costs: Iterable[float]) -> Game:
    red = [Link(node, node + 1, cost) for node, cost in enumerate(costs)]
    return _game([*red, *(Link(link.tail, link.head, priced=True) for link in red)])


def _check_size(edges: int) -> None:
    if edges > _MOST_EDGES:
        raise InputError(
            f"the graph would have over {_MOST_EDGES:,} edges; lower `base` or `costs`"
        )


def from_set_cover(sets: Iterable[Iterable[Hashable]]) -> Game:
    """Theorem 1. With n elements, m sets and a least cover of t sets, the optimum is n + 2m - t.

    The paper's element that lies in every set is added here, and is not counted in n.
    """
    members = [list(dict.fromkeys(each)) for each in sets]
    elements = dict.fromkeys(element for each in members for element in each)
    if not elements:
        raise InputError("the sets need at least one element")
    node = {element: f"u{number}" for number, element in enumerate(elements, start=1)}
    shared, names = f"u{len(node) + 1}", [f"S{number + 1}" for number in range(len(members))]
    links = [Link(*pair, 1) for pair in pairwise([*node.values(), shared])]
    links += [Link(*pair, 2) for pair in pairwise([shared, *names])]
    for name, each in zip(names, members, strict=True):
        links += [Link(end, name, priced=True) for end in [*map(node.__getitem__, each), shared]]
    return _game(links)


@attrs.frozen(kw_only=True)
class RandomGraph:
    name: ClassVar[str] = "mst"
    summary: ClassVar[str] = "Spanning-tree game on a random unpriced tree and random priced edges"

    nodes: int = ranged(12, 2, 1_000_000, "nodes")
    priced: int = ranged(20, 1, 2_000_000, "priced edges")
    rivals: int = ranged(0, 0, 2_000_000, "unpriced edges besides the tree")
    costs: int = ranged(4, 1, 1_000_000, "the most distinct costs")

    def generate(self, seed: int) -> Game:
        rng, nodes = random.Random(seed), range(self.nodes)
        costs = [float(x) for x in rng.sample(range(10, 150 + 10 * self.costs), self.costs)]
        ends = [(node, rng.randrange(node)) for node in nodes[1:]]
        for _ in range(self.rivals + self.priced):
            one, other = rng.randrange(self.nodes), rng.randrange(self.nodes - 1)
            ends.append((one, other + (other >= one)))
        red, blue = ends[: -self.priced], enumerate(ends[-self.priced :], start=1)
        links = [Link(*pair, rng.choice(costs)) for pair in red]
        return _game(links + [Link(*pair, priced=True, id=f"b{number}") for number, pair in blue])


@attrs.frozen(kw_only=True)
class SetCover:
    name: ClassVar[str] = "mst-set-cover"
    summary: ClassVar[str] = "Spanning-tree game from a random instance of Set Cover"

    elements: int = ranged(8, 1, 100_000, "elements")
    sets: int = ranged(5, 1, 100_000, "sets")
    frequency: int = ranged(2, 1, 20, "the sets that hold each element")

    def generate(self, seed: int) -> Game:
        rng, sets = random.Random(seed), [list[int]() for _ in range(self.sets)]
        for element in range(self.elements):
            for each in rng.sample(sets, min(self.frequency, self.sets)):
                each.append(element)
        return from_set_cover(sets)


@attrs.frozen(kw_only=True)
class Harmonic:
    """With k costs, the optimum is 1 + 1/2 + ... + 1/k, and Best-out-of-k earns 1."""

    name: ClassVar[str] = "mst-harmonic"
    summary: ClassVar[str] = "Spanning-tree game on which Best-out-of-k loses a logarithmic factor"

    costs: int = ranged(8, 1, 1_000_000, "distinct costs")

    def generate(self, seed: int) -> Game:
        return _doubled_path(1 / number for number in range(1, self.costs + 1))


@attrs.frozen(kw_only=True)
class _Powers:
    costs: int = ranged(3, 1, 30, "distinct costs")
    base: int = ranged(3, 2, 1_000_000, "the ratio between one cost and the next")


class Geometric(_Powers):
    """With k costs and base a, the optimum is k a^(k-1); Best-out-of-k earns (a^k - 1)/(a - 1)."""

    name: ClassVar[str] = "mst-geometric"
    summary: ClassVar[str] = "Spanning-tree game on which Best-out-of-k loses nearly a factor of k"

    def generate(self, seed: int) -> Game:
        counts = [self.base**power for power in range(self.costs)]
        _check_size(2 * sum(counts))
        return _doubled_path(cost for cost in counts for _ in range(counts[-1] // cost))


class IntegralityGap(_Powers):
    """Proposition 4. The optimum is a^(k-1), and for k above 1 the LP reaches k (a-1) a^(k-2)."""

    name: ClassVar[str] = "mst-gap"
    summary: ClassVar[str] = "Spanning-tree game on which the paper's LP is nearly k times too high"

    def generate(self, seed: int) -> Game:
        base, size = self.base, self.base ** (self.costs - 1)
        _check_size(size * (size + 1) // 2)
        links = [Link(0, 1, size)]
        for one, other in combinations(range(size), 2):
            cost = 1
            while one // (cost * base) != other // (cost * base):
                cost *= base
            links.append(Link(one + 1, other + 1, cost))
        return _game(links + [Link(0, node + 1, priced=True) for node in range(size)])


GENERATORS: list[Generator] = [RandomGraph(), SetCover(), Harmonic(), Geometric(), IntegralityGap()]
