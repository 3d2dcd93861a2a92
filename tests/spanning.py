"""Seeded spanning-tree games, and a brute force for them that shares no code with the product."""

import random
from functools import cache
from itertools import product

from stackelberg import Game, Link, Network, SpanningTree


def game_of(links, demand=1):
    return Game([SpanningTree(Network(links, directed=False), demand)])


def game(seed, nodes=(2, 7), priced=(1, 6), costs=(1, 3), own_costs=False):
    """Sizes are drawn from the ranges. Loops, parallel edges and costs of zero are common."""
    rng = random.Random(seed)
    count = rng.randint(*nodes)
    levels = [x / rng.choice([1, 1, 8]) for x in rng.sample(range(4, 40), rng.randint(*costs))]
    levels += [0] * (rng.random() < 0.25)

    def ends():
        return rng.choices(range(count), k=2)

    links = [Link(node, rng.randrange(node), rng.choice(levels)) for node in range(1, count)]
    links += [Link(*ends(), rng.choice(levels)) for _ in range(rng.choice([0, 0, 1, 3]))]
    for number in range(rng.randint(*priced)):
        own = rng.choice([0, 0.5, 2, 7, *levels]) if own_costs else 0
        links.append(Link(*ends(), own, True, f"b{number}"))
    rng.shuffle(links)
    return game_of(links, rng.choice([1, 1, 2.5]))


def bought(links, prices):
    """The priced edges of the cheapest tree that pays the leader most."""
    offered = [x for x in links if not x.priced or prices.get(x.id) is not None]
    offered.sort(key=lambda x: (x.cost + prices.get(x.id, 0), -prices.get(x.id, -1)))
    part, sold = {}, []
    for link in offered:
        one, other = (part.setdefault(node, {node}) for node in (link.tail, link.head))
        if one is not other:
            one |= other
            part.update(dict.fromkeys(other, one))
            sold += [link.id] * link.priced
    return sold


def revenue(game, prices):
    buyer = game.followers[0]
    return buyer.demand * sum(prices[item] for item in bought(buyer.network.links, prices))


@cache
def optimum(game):
    """Some best prices make each edge as dear as an unpriced one, or close it."""
    links = game.followers[0].network.links
    levels = {link.cost for link in links if not link.priced}
    choices = [[None, *(x - link.cost for x in levels if x > link.cost)] for link in links]
    choices = [each for each, link in zip(choices, links, strict=True) if link.priced]
    return max(revenue(game, dict(zip(game.items, x, strict=True))) for x in product(*choices))
