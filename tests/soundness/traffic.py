"""Tiny random games under congestion, and their equilibria by code that shares nothing with ours.

The equilibrium lists every route, and levels the dearest used route of a trip with its cheapest.
"""

import math
import random
from typing import NamedTuple

from scipy.optimize import brentq

from stackelberg import Game, InputError, Link, Network, Relation
from stackelberg_congestion import Trips, UserEquilibrium

NODES = 5


def random_traffic(rng: random.Random, tolls: int | None, budgets: bool, exempt: bool = True):
    """Return traffic with so many priced links, or with all priced if that is None."""
    ends = [(node, node + 1) for node in range(NODES - 1)]
    ends += [tuple(sorted(rng.sample(range(NODES), 2))) for _ in range(rng.randint(3, 5))]
    ends.append((0, NODES - 1))
    count = len(ends)
    priced = range(count) if tolls is None else rng.sample(range(count), tolls)
    links = [
        Link(*pair, rng.uniform(1, 4) * (pair[1] - pair[0]), priced=at in priced, id=f"link {at}")
        for at, pair in enumerate(ends)
    ]
    classes = []
    for number in range(rng.randint(1, 3)):
        pairs = [(0, NODES - 1)] + [rng.sample(range(NODES), 2) for _ in range(rng.randint(0, 2))]
        pairs = [pair if rng.random() < 0.2 else sorted(pair) for pair in pairs]
        classes.append(
            Trips(
                *zip(*pairs, strict=True),
                [rng.uniform(2, 12) for _ in pairs],
                budgets=[rng.uniform(5, 40) for _ in pairs] if budgets else None,
                value_of_time=rng.uniform(0.4, 3),
                toll_factor=rng.choice([1, 1, 2.5, 0] if number and exempt else [1, 0.5]),
                closed=rng.sample(range(count), rng.randint(0, 1)),
            )
        )
    try:
        return UserEquilibrium(
            Network(links),
            classes,
            capacity=[None if rng.random() < 0.15 else rng.uniform(3, 12) for _ in ends],
            b=[rng.uniform(0.1, 1) for _ in ends],
            power=[rng.choice([1, 2, 4]) for _ in ends],
            zones=rng.sample(range(NODES), rng.randint(0, 1)),
            two_way=rng.sample(range(count), rng.randint(0, 4)),
        )
    except InputError:  # Some trip has no route.
        return random_traffic(rng, tolls, budgets, exempt)


def random_game(rng: random.Random, objective: str, tolls: int) -> Game:
    """Return a game with random rules, in which the objective may also be profit."""
    budgets = objective != "travel-time" and rng.random() < 0.5
    traffic = random_traffic(rng, tolls, budgets)
    items = list(traffic.items)
    rules = {}
    if len(items) > 1 and rng.random() < 0.3:
        rules["rival_price"] = {items.pop(): rng.uniform(0, 4)}
    if rng.random() < 0.8 or (objective == "revenue" and not budgets):
        rules["max_price"] = {item: rng.choice([3, 8, 20]) for item in items}
    if rng.random() < 0.3:
        rules["unit_cost"] = {items[0]: rng.uniform(0, 1)}
        objective = "profit" if objective == "revenue" else objective
    if rng.random() < 0.3:
        rules["min_price"] = {items[-1]: rng.uniform(0, 2)}
    elif rng.random() < 0.2:
        rules |= {"current_price": {items[-1]: 2.5}, "max_change": 0.3}
    rules |= rng.choice([{}, {}, {"tick": 0.5}, {"ending": 0.99}])
    if len(items) > 1 and rng.random() < 0.6:
        relation = rng.choice(["equal", "equal", "at most", "at least"])
        rules["relations"] = [Relation(items[0], relation, items[1], times=rng.choice([1, 1, 2]))]
    try:
        return Game([traffic]).with_rules(objective=objective, **rules)
    except InputError:  # The rules clash.
        return random_game(rng, objective.replace("profit", "revenue"), tolls)


class Route(NamedTuple):
    """Some arcs, each a link and whether it is taken backwards, and their other cost in time."""

    arcs: frozenset
    charge: float


def value_at(game: Game, prices) -> float | None:
    """Return a game's objective at some prices, or None if a trip is left with no route."""
    traffic = game.followers[0]
    links = traffic.network.links
    tolls = {**prices, **game.rules.rival_price}
    loads = []
    for trips in traffic.trips:
        for position, demand in enumerate(trips.demands):
            routes = _routes(traffic, trips, position, tolls)
            if not routes:
                return None
            loads.append((trips, dict.fromkeys(routes, 0.0) | {routes[0]: demand}))
    flows = _settle(traffic, [load for _, load in loads])
    if game.objective == "travel-time":
        return sum(flow * _time(traffic, link, flow) for (link, _), flow in flows.items())
    return sum(
        load * trips.toll_factor * (prices[item] - game.rules.unit_cost.get(item, 0.0))
        for trips, by_route in loads
        for route, load in by_route.items()
        for item in (links[link].id for link, _ in route.arcs)
        if prices.get(item) is not None
    )


def _routes(traffic, trips, position, tolls):
    arcs = []
    for number, link in enumerate(traffic.network.links):
        toll = tolls[link.id] if link.priced and trips.toll_factor else 0.0
        if number not in trips.closed and toll is not None:
            charge = toll * trips.toll_factor / trips.value_of_time
            arcs.append((link.tail, link.head, (number, False), charge))
            if number in traffic.two_way:
                arcs.append((link.head, link.tail, (number, True), charge))

    def extend(nodes, route):
        if nodes[-1] == trips.destinations[position]:
            yield route
        elif len(nodes) == 1 or nodes[-1] not in traffic.zones:
            for tail, head, arc, charge in arcs:
                if tail == nodes[-1] and head not in nodes:
                    longer = Route(route.arcs | {arc}, route.charge + charge)
                    yield from extend([*nodes, head], longer)

    routes = list(extend([trips.origins[position]], Route(frozenset(), 0.0)))
    if trips.budgets:
        routes.append(Route(frozenset(), trips.budgets[position] / trips.value_of_time))
    return routes


def _time(traffic, link, flow):
    load = max(flow, 0.0) / (traffic.capacity[link] or math.inf)
    return traffic.network.links[link].cost * (1 + traffic.b[link] * load ** traffic.power[link])


def _settle(traffic, loads):
    """Move the loads of the trips' routes to the equilibrium, and return the arcs' flows."""
    flows = {arc: 0.0 for load in loads for route in load for arc in route.arcs}
    for load in loads:
        for route, amount in load.items():
            for arc in route.arcs:
                flows[arc] += amount

    def cost(route):
        return route.charge + sum(_time(traffic, arc[0], flows[arc]) for arc in route.arcs)

    def saving(shift, dear, cheap):
        left = sum(_time(traffic, arc[0], flows[arc] - shift) for arc in dear.arcs - cheap.arcs)
        joined = sum(_time(traffic, arc[0], flows[arc] + shift) for arc in cheap.arcs - dear.arcs)
        return dear.charge + left - cheap.charge - joined

    settled = False
    while not settled:
        settled = True
        for load in loads:
            cheap = min(load, key=cost)
            dear = max((route for route in load if load[route] > 0), key=cost)
            if cost(dear) > cost(cheap) * (1 + 1e-9):
                settled = False
                shift = load[dear]
                if saving(shift, dear, cheap) < 0:
                    shift = brentq(saving, 0.0, shift, args=(dear, cheap), xtol=1e-14)
                for route, change in ((dear, -shift), (cheap, shift)):
                    load[route] += change
                    for arc in route.arcs:
                        flows[arc] += change
    return flows
