"""Brute force for tiny games with capacities: every set of winners, with an LP for each."""

import random
from itertools import product

import networkx as nx
import numpy as np
from scipy.optimize import linprog

from stackelberg import BundleChoice, Game, Rules
from stackelberg_highway import Request, from_networkx

SHAPES = ["path", "cycle", "either", "tree", "graph", "bundles"]


def game(shape, seed, capacities=(0, 1, 1, 2, 2, 3, None), demands=(1, 1, 1, 2, 3), budgets=None):
    rng = random.Random(f"{shape} {seed}")

    def terms():
        budget = rng.choice(budgets or [0, 1, 2, 3, 3, 4, 5, 6, 2.5])
        return {"budget": budget, "demand": rng.choice(demands)}

    if shape == "bundles":
        wishes = [(tuple(rng.sample("abcd", rng.randint(1, 3))), terms()) for _ in range(6)]
        limits = {x: most for x in "abcd" if (most := rng.choice(capacities)) is not None}
        customers = [BundleChoice({items: x["budget"]}, x["demand"]) for items, x in wishes]
        return Game(customers, "abcd", Rules(capacities=limits))
    size = rng.randint(3, 6)
    edges = {
        "path": [(node, node + 1) for node in range(size)],
        "tree": [
            (0, 1),
            (0, 2),
            *((rng.randint(0, node - 3), node) for node in range(3, size + 3)),
        ],
        "graph": [(0, 1), (1, 2), (2, 0), (2, 3), (3, 0)],
    }.get(shape, [(node, (node + 1) % size) for node in range(size)])
    graph = nx.Graph()
    for edge in rng.sample(edges, len(edges)):
        graph.add_edge(*edge, id=f"s{edges.index(edge)}", capacity=rng.choice(capacities))
    requests = []
    for _ in range(5 if shape == "either" else 6):
        ends = rng.sample(list(graph), 2)
        if shape == "graph":
            way = rng.choice(list(nx.all_simple_edge_paths(graph, *ends)))
            items = [graph.edges[edge]["id"] for edge in rng.sample(way, len(way))]
            requests.append(Request(items=items, **terms()))
        else:
            ways = {"cycle": ["cw", "ccw"], "either": ["cw", "either", "either"]}.get(shape, [""])
            requests.append(Request(*ends, direction=rng.choice(ways), **terms()))
    return from_networkx(graph, requests)


def _customers(game):
    for follower in game.followers:
        if isinstance(follower, BundleChoice):
            routes, budget = [follower.bundles[0].items], follower.bundles[0].value
        else:
            routes, budget = follower.routes, follower.budget
        rows = [np.array([item in route for item in game.items], float) for route in routes]
        yield rows, budget, int(follower.demand)


def allocations(game):
    """Each way to serve customers within the capacities, as (units, route) for each."""
    by_choice = game.rules.envy_free or not game.rules.capacities
    limits = np.array([game.rules.capacities.get(item, np.inf) for item in game.items])
    choices = [
        [(0, rows[0]), *product([demand] if by_choice else range(1, demand + 1), rows)]
        for rows, _, demand in _customers(game)
    ]
    for served in product(*choices):
        if (sum(units * row for units, row in served) <= limits).all():
            yield served


def best_for_winners(game, served):
    """None if no prices keep the rules. Losers' strict bounds need only be possible at all."""
    by_choice = game.rules.envy_free or not game.rules.capacities
    rows, limits = [], []
    for (units, taken), (routes, budget, _) in zip(served, _customers(game), strict=True):
        if units:
            rows += [(*taken, 0), *((*(taken - route), 0) for route in routes if by_choice)]
            limits += [budget, *[0] * len(routes) * by_choice]
        elif game.rules.envy_free:
            rows += [(*-route, 1) for route in routes]
            limits += [-budget] * len(routes)
    if not rows:
        return 0.0
    bounds = [(0, None)] * len(game.items) + [(0, 1)]
    if game.rules.envy_free:
        slack = linprog([0] * len(game.items) + [-1], rows, limits, bounds=bounds)
        if not slack.success or -slack.fun < 1e-6:
            return None
    solved = linprog([*-sum(units * row for units, row in served), 0], rows, limits, bounds=bounds)
    return -solved.fun


def optimum(game):
    budgets, best = [budget for _, budget, _ in _customers(game)], 0.0

    def most(served):
        return sum(units * budget for (units, _), budget in zip(served, budgets, strict=True))

    for served in sorted(allocations(game), key=most, reverse=True):
        if most(served) <= best:
            break
        best = max(best, best_for_winners(game, served) or 0.0)
    return best


def best_at(game, points):
    """The most that any of these price vectors earns, if the leader picks the winners."""
    budgets, best = [budget for _, budget, _ in _customers(game)], 0.0
    for served in allocations(game):
        totals = points @ np.array([row for _, row in served]).T
        units = np.array([units for units, _ in served])
        affordable = ((totals <= budgets) | (units == 0)).all(1)
        best = max(best, (totals @ units)[affordable].max(initial=0))
    return best
