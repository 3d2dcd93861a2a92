"""Seeded tiny games, full of ties, zero costs, loops and parallel links."""

import random

import attrs
import pytest

from stackelberg import (
    Bundle,
    BundleChoice,
    Game,
    Link,
    Network,
    Rules,
    ShortestPath,
    SpanningTree,
    plugins,
    solve,
)

ITEMS = ("a", "b", "c", "d")


def _cost(rng, most):
    return rng.choice([0, rng.randint(1, most), rng.randint(1, most), rng.randint(0, 8 * most) / 8])


def wild_size(rng):
    """A value or a demand from 0.0001 to 90,000."""
    return rng.randint(1, 9) * 10.0 ** rng.randint(-4, 4)


def network(rng, nodes, directed, items=ITEMS):
    """The unpriced links hold a ring, so every follower has an option without items."""
    ring = [Link(node, (node + 1) % nodes, 3 + _cost(rng, 9)) for node in range(nodes)]
    extra = [Link(*rng.choices(range(nodes), k=2), _cost(rng, 5)) for _ in range(rng.randint(0, 3))]
    priced = [Link(*rng.choices(range(nodes), k=2), _cost(rng, 2), True, item) for item in items]
    links = ring + extra + priced
    rng.shuffle(links)
    return Network(links, directed=directed)


def trips(rng, count):
    nodes = rng.randint(3, 7)
    roads = network(rng, nodes, directed=rng.random() < 0.6)
    return [
        ShortestPath(
            roads,
            *rng.choices(range(nodes), k=2),
            demand=rng.choice([0, 1, 1, 2, 3.5, 7]),
            budget=rng.choice([None, None, None, _cost(rng, 15)]),
        )
        for _ in range(count)
    ]


def trees(rng, count):
    """Only the first buyer sees every item, which keeps the oracle quick."""
    return [
        SpanningTree(network(rng, rng.randint(2, 5), False, items), rng.randint(1, 3))
        for items in [ITEMS, *(rng.sample(ITEMS, 2) for _ in range(count - 1))]
    ]


def customers(rng, count):
    def bundle():
        return Bundle(rng.sample(ITEMS, rng.choice([0, 1, 1, 1, 2, 2, 3])), _cost(rng, 12))

    return [
        BundleChoice([bundle() for _ in range(rng.randint(0, 3))], rng.randint(1, 4))
        for _ in range(count)
    ]


KINDS = {
    "trips": lambda rng: trips(rng, 8),
    "trees": lambda rng: trees(rng, 3),
    "bundles": lambda rng: customers(rng, 6),
    "mixed": lambda rng: trips(rng, 3) + trees(rng, 1) + customers(rng, 2),
}


def game(kind, seed):
    return Game(KINDS[kind](random.Random(f"{kind} {seed}")), ITEMS)


def market(seed, serve_all=False, most=3):
    """A river game in which each client values up to `most` items, some of them at zero."""
    rng = random.Random(seed)

    def client():
        liked = rng.sample(ITEMS, rng.randint(serve_all, most))
        values = {x: _cost(rng, 12) if rng.random() < 0.5 else rng.randint(1, 9) for x in liked}
        rival = {(): 0.5} if not serve_all and rng.random() < 0.2 else {}
        return BundleChoice(values | rival, rng.choice([0, 0.5, 1, 1, 2, 5]))

    return Game([client() for _ in range(rng.randint(1, 7))], ITEMS, Rules(serve_all=serve_all))


def cases(count):
    return [(kind, seed) for kind in KINDS for seed in range(count)]


def changed(original, money=1.0, demand=1.0, rng=None):
    """The same game in other units; with `rng`, also renamed and in another order."""

    def name(item):
        return f"item {item}" if rng and item else item

    def node(label):
        return ("node", -label) if rng else label

    def shuffled(things):
        return rng.sample(list(things), len(things)) if rng else things

    def copy(follower):
        fields = {"demand": follower.demand * demand}
        if isinstance(follower, BundleChoice):
            bundles = [Bundle(map(name, x.items), x.value * money) for x in follower.bundles]
            return attrs.evolve(follower, bundles=shuffled(bundles), **fields)
        if follower.network not in networks:
            links = [
                Link(
                    node(link.tail), node(link.head), link.cost * money, link.priced, name(link.id)
                )
                for link in shuffled(follower.network.links)
            ]
            networks[follower.network] = attrs.evolve(follower.network, links=links)
        if isinstance(follower, ShortestPath):
            fields["origin"], fields["destination"] = map(
                node, (follower.origin, follower.destination)
            )
            fields["budget"] = follower.budget and follower.budget * money
        return attrs.evolve(follower, network=networks[follower.network], **fields)

    networks = {}
    return Game(
        map(copy, shuffled(original.followers)), map(name, shuffled(original.items)), original.rules
    )


def generate(name, seed=0, **options):
    return plugins.configure(plugins.generator(name), options).generate(seed)


def proven(game):
    result = solve(game, gap=0)
    assert result.status == "optimal"
    return pytest.approx(result.revenue)


class BlackBox:
    """A follower of which only the best response can be seen."""

    def __init__(self, hidden):
        self.hidden = hidden
        self.demand = hidden.demand

    def respond(self, prices):
        return self.hidden.respond(prices)


def black_boxes(original):
    return Game(map(BlackBox, original.followers), original.items)
