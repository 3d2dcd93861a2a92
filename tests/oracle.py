"""Brute force for tiny games. It shares no code with the product, and uses no LP solver.

Revenue is linear between the hyperplanes on which some follower is indifferent, and ties go to the
leader. So some best price list is a vertex of those hyperplanes and the planes of zero price.
"""

from itertools import combinations

import numpy as np

from stackelberg import BundleChoice, ShortestPath, SpanningTree

TIE = 1e-9


def options(follower, number=float):
    """The least cost of each set of items that the follower can use, summed as `number`s."""
    follower = getattr(follower, "hidden", follower)
    lister = {ShortestPath: _routes, SpanningTree: _trees, BundleChoice: _bundles}[type(follower)]
    cheapest = {}
    for terms, items in lister(follower):
        cost = sum(map(number, terms), number(0))
        cheapest[frozenset(items)] = min(cost, cheapest.get(frozenset(items), np.inf))
    return cheapest


def undominated(follower):
    found = options(follower)
    return {
        items: cost
        for items, cost in found.items()
        if not any(other < items and found[other] <= cost for other in found)
    }


def _routes(trip):
    ways = [(link.tail, link.head, link) for link in trip.network.links]
    if not trip.network.directed:
        ways += [(head, tail, link) for tail, head, link in ways]

    def walk(node, seen, links):
        if node == trip.destination:
            yield _option(links)
            return
        for tail, head, link in ways:
            if tail == node and head not in seen:
                yield from walk(head, seen | {head}, [*links, link])

    yield from walk(trip.origin, {trip.origin}, [])
    if trip.budget is not None:
        yield [trip.budget], []


def _trees(buyer):
    nodes = buyer.network.nodes
    for links in combinations(buyer.network.links, len(nodes) - 1):
        reached = {nodes[0]}
        for _ in links:
            for link in links:
                if link.tail in reached or link.head in reached:
                    reached |= {link.tail, link.head}
        if len(reached) == len(nodes):
            yield _option(links)


def _bundles(customer):
    return [([], []), *(([-bundle.value], bundle.items) for bundle in customer.bundles)]


def _option(links):
    return [link.cost for link in links], [link.id for link in links if link.priced]


def _matrices(game, lister):
    for follower in game.followers:
        found = lister(follower)
        uses = [[item in items for item in game.items] for items in found]
        yield np.array(list(found.values())), np.array(uses, float).reshape(len(found), -1)


def payments(game, points, lister=options):
    """What one unit of each follower (rows) pays at each price vector (columns)."""
    rows = []
    for costs, uses in _matrices(game, lister):
        paid = points @ uses.T
        total = paid + costs
        rows.append(np.where(total <= total.min(1, keepdims=True) + TIE, paid, 0).max(1))
    return np.array(rows).reshape(len(rows), len(points))


def revenue(game, prices):
    point = [1e9 if prices.get(item) is None else prices[item] for item in game.items]
    return float(np.array(game.demands) @ payments(game, np.array([point], float))[:, 0])


def vertices(game):
    size = len(game.items)
    planes = {(*row, 0.0) for row in np.eye(size)}
    for costs, uses in _matrices(game, options if game.rules.serve_all else undominated):
        for one, other in combinations(range(len(costs)), 2):
            plane = np.append(uses[one] - uses[other], costs[other] - costs[one])
            planes.add(max(tuple(plane), tuple(-plane)))
    picks = np.fromiter(combinations(range(len(planes)), size), (int, (size,)))
    systems = np.array(sorted(planes))[picks]
    systems = systems[np.abs(np.linalg.det(systems[:, :, :-1])) > 0.5]
    points = np.linalg.solve(systems[:, :, :-1], systems[:, :, -1:])[:, :, 0]
    return points[(points >= -TIE).all(1)]


def optimum(game):
    """None if no prices keep the rules."""
    if not game.items:
        return 0.0
    points = vertices(game)
    if game.rules.serve_all:
        points = points[serves_all(game, points)]
    revenues = np.array(game.demands) @ payments(game, points, undominated)
    return float(revenues.max()) if len(points) else None


def serves_all(game, points):
    served = np.full(len(points), True)
    for demand, (costs, uses) in zip(game.demands, _matrices(game, options), strict=True):
        total = points @ uses.T + costs
        cheapest = total <= total.min(1, keepdims=True) + TIE
        served &= (cheapest & uses.any(1)).any(1) | (demand == 0)
    return served
