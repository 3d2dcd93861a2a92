"""Highway games with costs, rivals, endings and relations, and a brute force in the user's terms.

The brute force tries every set of winners, each with a small program for its prices.
"""

import random
from contextlib import suppress
from itertools import product

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

import rationing
from stackelberg import BundleChoice, InputError, Relation

PRICED_OUT_BY = 1e-4


def game(shape, seed, rule, extras=None, **sizes):
    """`rule` is "free", "rationed" or "envy-free". By default the `extras` are drawn too."""
    plain = rationing.game(shape, seed, budgets=[0, 2, 3, 4, 5, 6, 7, 4.5], **sizes)
    rng = random.Random(f"{shape} {seed} {rule}")
    if extras is None:
        extras = rng.sample(["costs", "rivals", "ending", "relations", "limits"], rng.randint(1, 4))
    while True:
        rules = _draw_rules(rng, plain.items, extras)
        rivals = rules.get("rival_price", {})
        capacities = {x: most for x, most in plain.rules.capacities.items() if x not in rivals}
        if rule == "free":
            capacities = {}
        with suppress(InputError):  # The rules may clash.
            return plain.with_rules(capacities=capacities, envy_free=rule == "envy-free", **rules)


def _draw_rules(rng, items, extras):
    rules = {}
    if "rivals" in extras:
        rivals = rng.sample(items, rng.randint(1, len(items) - 2))
        rules["rival_price"] = {item: rng.choice([0, 1, 1, 2, 0.5]) for item in rivals}
        items = [item for item in items if item not in rivals]
    if "costs" in extras:
        rules["unit_cost"] = {item: rng.choice([0, 1, 1, 2, 0.3, 0.75]) for item in items}
    if "ending" in extras:
        rules["tick"] = rng.choice([1, 1, 2])
        rules["ending"] = {item: rng.choice([0, 0.5, 0.99, 0.99]) for item in items}
    if "limits" in extras:
        rules["min_price"] = {rng.choice(items): rng.choice([0.5, 2])}
        rules["max_price"] = {rng.choice(items): rng.choice([3, 7.5])}
    if "relations" in extras:
        rules["relations"] = []
        for _ in range(rng.randint(1, 3)):
            item, other = rng.sample(items, 2)
            kind = rng.choice(["at least", "at most", "equal"])
            times = rng.choice([1, 1, 1, 2, 0.5, 1.5])
            rules["relations"].append(Relation(item, kind, other, times, rng.choice([0, 0, 1, -1])))
    return rules


def _customers(game):
    """Each one's routes, as a row over the items and a budget net of its best other choice."""
    rival_price = game.rules.rival_price
    for follower in game.followers:
        if isinstance(follower, BundleChoice):
            values = [(bundle.items, bundle.value) for bundle in follower.bundles]
        else:
            values = [(route, follower.budget) for route in follower.routes]
        routes = []
        for route, value in values:
            row = np.array([item in route for item in game.items], float)
            routes.append((row, value - sum(rival_price.get(item, 0) for item in route)))
        outside = max([0, *(value for row, value in routes if not row.any())])
        yield [(row, value - outside) for row, value in routes if row.any()], int(follower.demand)


def optimum(game):
    """The best profit, or None if no prices keep the rules."""
    rules = game.rules
    by_choice = rules.envy_free or not rules.capacities
    customers = list(_customers(game))
    costs = np.array([rules.unit_cost.get(item, 0) for item in game.items])
    limits = np.array([rules.capacities.get(item, np.inf) for item in game.items])
    choices = []
    for routes, demand in customers:
        affordable = [(row, budget) for row, budget in routes if row @ costs <= budget + 1e-9]
        amounts = [demand] if by_choice else range(1, demand + 1)
        choices.append([(0, (0 * costs, 0)), *product(amounts, affordable)])

    candidates = []
    for served in product(*choices):
        load = sum(units * row for units, (row, _) in served)
        if (load <= limits).all():
            most = sum(units * budget for units, (_, budget) in served) - load @ costs
            candidates.append((most, load, served))
    best = None
    for most, load, served in sorted(candidates, key=lambda candidate: -candidate[0]):
        if best is not None and most <= best:
            break
        rows = []
        for (units, (taken, budget)), (routes, _) in zip(served, customers, strict=True):
            if units:
                rows.append((taken, budget))
                rows += [(taken - row, budget - other) for row, other in routes if by_choice]
            elif rules.envy_free and rules.capacities:
                rows += [(-row, -other - PRICED_OUT_BY) for row, other in routes]
        prices = _best_prices(game, load, rows)
        if prices is not None:
            best = max(best or 0.0, load @ (prices - costs))
    return best


def _best_prices(game, load, rows):
    rules = game.rules
    unit = dict(zip(game.items, np.eye(len(game.items)), strict=True))
    for item in game.items:
        lowest = max(rules.min_price.get(item, 0), rules.unit_cost.get(item, 0))
        rows += [(-unit[item], -lowest), (unit[item], rules.max_price.get(item, 100))]
    for relation in rules.relations:
        row = unit[relation.item] - relation.times * unit[relation.other]
        if relation.relation != "at least":
            rows.append((row, relation.plus))
        if relation.relation != "at most":
            rows.append((-row, -relation.plus))
    # The variables are the prices' whole ticks.
    tick = rules.tick or 1
    endings = np.array([rules.ending.get(item, 0) for item in game.items])
    matrix, upper = (np.array(side) for side in zip(*rows, strict=True))
    solved = milp(
        -load,
        constraints=LinearConstraint(matrix * tick, ub=upper - matrix @ endings),
        integrality=bool(rules.tick),
        bounds=Bounds(0, np.inf),
        options={"mip_rel_gap": 0},
    )
    return solved.x * tick + endings if solved.success else None
