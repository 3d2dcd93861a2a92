"""Spanning-tree games with costs, rivals, endings and relations, and a brute force on the grid."""

import random
from contextlib import suppress
from itertools import product

import spanning
from stackelberg import InputError, Link, Relation

DEAREST = 8
"""No unpriced edge costs more."""


def game(seed, extras=None):
    """Every game has a tick, so that its prices can be listed. By default `extras` are drawn."""
    rng = random.Random(seed)
    if extras is None:
        names = ["costs", "rival", "ending", "endings", "relations", "lowest", "limits"]
        extras = rng.sample(names, rng.randint(1, 3))
    count = rng.randint(3, 5)
    levels = rng.sample([1, 2, 3, 3.5, 4.99, 5, 6.3, DEAREST], 3)
    links = [Link(node, rng.randrange(node), rng.choice(levels)) for node in range(1, count)]
    own_costs = rng.choice([[0], [0], [0, 1], [0, 0.5, 2]])
    items = [f"b{number}" for number in range(3 + ("rival" in extras))]
    for item in items:
        links.append(Link(*rng.sample(range(count), 2), rng.choice(own_costs), True, item))
    plain = spanning.game_of(links, rng.choice([1, 2.5]))
    while True:
        with suppress(InputError):  # The rules may clash.
            return plain.with_rules(**_draw_rules(rng, items[:3], extras))


def _draw_rules(rng, items, extras):
    rules = {"tick": rng.choice([1, 1, 2])}
    if "rival" in extras:
        rules["rival_price"] = {"b3": rng.choice([0, 2, 4.5])}
    if "costs" in extras:
        rules["unit_cost"] = {item: rng.choice([0, 1, 1.3, 2.75]) for item in items}
    if "ending" in extras:
        rules["ending"] = 0.99
    if "endings" in extras:
        rules["ending"] = {item: rng.choice([0, 0.5, 0.99]) for item in items}
    if "lowest" in extras:
        rules["min_price"] = rng.choice([1.5, 3])
    if "limits" in extras:
        rules["min_price"] = {rng.choice(items): rng.choice([2, 4])}
        rules["max_price"] = {rng.choice(items): rng.choice([3, 6])}
    if "relations" in extras:
        rules["relations"] = []
        for _ in range(rng.randint(1, 2)):
            item, other = rng.sample(items, 2)
            kind = rng.choice(["at least", "at most", "equal"])
            times = rng.choice([1, 1, 1, 2, 1.5])
            rules["relations"].append(Relation(item, kind, other, times, rng.choice([0, 0, 1, -2])))
    return rules


def _keeps(relation, prices):
    excess = prices[relation.item] - relation.times * prices[relation.other] - relation.plus
    return {"at least": -excess, "at most": excess, "equal": abs(excess)}[relation.relation] < 1e-9


def optimum(game):
    """The best profit. A price above every cost stands for a closed edge."""
    rules = game.rules
    related = {item for relation in rules.relations for item in (relation.item, relation.other)}
    choices = []
    for item in game.items:
        reach = 5 * DEAREST if item in related else DEAREST + 3
        grid = [x + rules.ending.get(item, 0) for x in range(0, reach, int(rules.tick))]
        lowest = max(rules.min_price.get(item, 0), rules.unit_cost.get(item, 0))
        choices.append([x for x in grid if lowest <= x <= rules.max_price.get(item, reach + 1)])
    best = 0.0
    seen = set()
    for listed in product(*choices):
        prices = dict(zip(game.items, listed, strict=True))
        effective = tuple(min(price, DEAREST + 1) for price in listed)
        if effective not in seen and all(_keeps(relation, prices) for relation in rules.relations):
            seen.add(effective)
            best = max(best, _profit(game, prices))
    return best


def _profit(game, prices):
    """Kruskal's algorithm, with ties going to the larger profit."""
    buyer = game.followers[0]
    rules = game.rules
    edges = []
    for link in buyer.network.links:
        price = prices.get(link.id, rules.rival_price.get(link.id, 0))
        gain = price - rules.unit_cost.get(link.id, 0) if link.id in prices else 0
        edges.append((round(link.cost + price, 9), -gain, link.tail, link.head))
    part = {node: node for node in buyer.network.nodes}
    profit = 0.0
    for _, loss, tail, head in sorted(edges):
        if part[tail] != part[head]:
            part = {node: part[head] if old == part[tail] else old for node, old in part.items()}
            profit -= loss
    return buyer.demand * profit
