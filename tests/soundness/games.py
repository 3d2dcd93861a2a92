"""Seeded tiny games that cross every family with every rule and with awkward numbers.

A new family adds a builder to `FAMILIES`, and a new rule a few lines to `terms.py`. The families in
`COMBINATORIAL` and the cases of `business_case` have seeds of their own, so that a change to them
changes none of the other games.
"""

import random
from functools import partial
from itertools import combinations
from typing import NamedTuple

import networkx as nx

from soundness.terms import draw_terms, verdict
from stackelberg import BundleChoice, Game, Link, Network, ShortestPath, SpanningTree
from stackelberg_combinatorial import IntegerProgram, Knapsack, SetCover, StableSet
from stackelberg_highway import Request, from_networkx
from tiny import BlackBox

# Each is a way in which the first follower stands out. A "distant" one has huge costs, but can pay
# no more than the others. A "rare" one is rich, with so little demand that the others matter too.
TWISTS = ("none", "none", "richer", "richer", "heavier", "distant", "rare")

# Values that miss a whole number by less than a tie, or by a little more.
_NEAR_TIES = (1, 1, 1 - 3e-11, 1 + 3e-11, 1 - 9e-10, 1 - 4e-9, 1 - 4e-7)


class Case(NamedTuple):
    game: Game
    family: str
    style: str
    scale: float
    twist: str
    factor: float


class Numbers:
    """Draws money and demand in one style and at one scale."""

    def __init__(self, rng):
        self.rng = rng
        self.style = rng.choice(["whole", "whole", "eighths", "tenths", "thirds", "real", "near"])
        self.scale = rng.choice([1.0, 10.0 ** rng.randint(-6, 9)])
        self.twist = rng.choice(TWISTS)
        self.factor = 10.0 ** rng.randint(3, 9)
        self.rationed = False

    def money(self, most=6, zeros=0.1):
        rng = self.rng
        if rng.random() < zeros:
            return 0.0
        if self.style == "real":
            return rng.uniform(0, most) * self.scale
        if self.style == "near":
            return rng.randint(1, most) * rng.choice(_NEAR_TIES) * self.scale
        parts = {"whole": 1, "eighths": 8, "tenths": 10, "thirds": 3}[self.style]
        return rng.randint(1, rng.choice([most, most * parts])) * self.scale / parts

    def wealth(self, position):
        """What the money of the follower at this position is multiplied by."""
        return self.factor if position == 0 and self.twist in ("richer", "rare") else 1.0

    def distance(self, position):
        """What is added to every cost of the follower at this position."""
        return self.factor * self.scale if position == 0 and self.twist == "distant" else 0.0

    def demand(self, position):
        usual = [1, 1, 1, 2, 3] if self.rationed else [1, 1, 1, 2, 3, 0.5, 0.1]
        demand = self.rng.choice(usual) if self.rng.random() < 0.95 else 0
        heavy = self.twist == "rare" if position else self.twist in ("heavier", "distant")
        return demand * self.factor if heavy else demand


def _customer(numbers, position, values):
    """A distant customer has a rival's offer of huge value, which the leader's items add to."""
    rival = numbers.distance(position)
    offers = {items: rival + value * numbers.wealth(position) for items, value in values.items()}
    if rival:
        offers[()] = rival
    elif numbers.rng.random() < 0.1:
        offers[()] = numbers.money(2)
    return BundleChoice(offers, numbers.demand(position))


def _market(numbers, items, count):
    rng = numbers.rng
    kind = rng.choice(["any", "any", "one item", "separable"])
    handicap = {item: numbers.money(3, zeros=0.3) for item in items}
    followers = []
    for position in range(count):
        if kind == "separable":
            top = numbers.money(9)
            values = {item: max(0.0, top - handicap[item]) for item in items}
        else:
            size = 1 if kind == "one item" else rng.randint(1, len(items))
            values = {item: numbers.money() for item in rng.sample(items, size)}
        followers.append(_customer(numbers, position, values))
    return Game(followers, items)


def _bundles(numbers, items, count, most=3):
    rng = numbers.rng
    followers = []
    for position in range(count):
        sizes = [rng.randint(1, len(items)) for _ in range(rng.randint(1, most))]
        values = {tuple(rng.sample(items, size)): numbers.money() for size in sizes}
        followers.append(_customer(numbers, position, values))
    return Game(followers, items)


def _single_minded(numbers, items, count):
    return _bundles(numbers, items, count, most=1)


def _highway(numbers, items, count):
    rng = numbers.rng
    shape = rng.choice(["path", "cycle", "tree"]) if len(items) > 2 else "path"
    graph = nx.Graph()
    for at, item in enumerate(items):
        tail = rng.randint(0, min(at, 1)) if shape == "tree" else at
        head = (at + 1) % len(items) if shape == "cycle" else at + 1
        graph.add_edge(tail, head, id=item)
    common_budget = numbers.money() if rng.random() < 0.15 else None
    unit_demands = rng.random() < 0.3
    requests = [
        Request(
            *rng.sample(sorted(graph), 2),
            budget=(common_budget or numbers.money()) * numbers.wealth(position),
            demand=1 if unit_demands else numbers.demand(position),
            direction=rng.choice(["cw", "ccw", "either", "either"]) if shape == "cycle" else "",
        )
        for position in range(count)
    ]
    return from_networkx(graph, requests)


def _trips(numbers, items, count):
    """With a rich trip, all toll-free roads are dear, and the other trips have budgets."""
    rng = numbers.rng
    nodes = rng.randint(3, 5)
    wealth = numbers.wealth(0)
    links = [Link(at, (at + 1) % nodes, numbers.money(9, 0.03) * wealth) for at in range(nodes)]
    if rng.random() < 0.1:  # Some trips then cannot avoid this toll.
        links[0] = Link(0, 1, numbers.money(2, 0.5), True, items[0])
    for item in items[links[0].priced :]:
        links.append(Link(*rng.sample(range(nodes), 2), numbers.money(2, 0.5), True, item))
    links.append(Link("far", 0, numbers.distance(0)))
    network = Network(links, directed=rng.random() < 0.6)
    trips = []
    for position in range(1 if rng.random() < 0.15 else count):
        origin, destination = rng.sample(range(nodes), 2)
        limited = (position and wealth > 1) or rng.random() < 0.2
        budget = numbers.money(9) * numbers.wealth(position) if limited else None
        if numbers.distance(position):
            origin = "far"
            budget = None
        demand = numbers.demand(position)
        trips.append(ShortestPath(network, origin, destination, demand, budget=budget))
    return Game(trips, items)


def _trees(numbers, items, count):
    """The unpriced edges are a path, and perhaps one more. A rich buyer has one dear edge."""
    rng = numbers.rng
    nodes = rng.randint(3, 5)
    own_costs = rng.random() < 0.3
    links = [Link(at, at + 1, numbers.money() * numbers.wealth(at)) for at in range(nodes - 1)]
    if rng.random() < 0.3:
        links.append(Link(*rng.sample(range(nodes), 2), numbers.money()))
    for item in items:
        cost = numbers.money(2, 0.4) if own_costs else 0.0
        links.append(Link(*rng.sample(range(nodes), 2), cost, True, item))
    if numbers.distance(0):
        links.append(Link("far", 0, numbers.distance(0)))
    network = Network(links, directed=False)
    buyers = [SpanningTree(network, numbers.demand(at)) for at in range(min(count - 1, 2))]
    return Game(buyers, items)


def _mixed(numbers, items, count):
    """Followers of several families, of which some show only their responses."""
    rng = numbers.rng
    followers = []
    for position in range(count):
        builder = rng.choice([_market, _bundles, _highway, _trips, _trees])
        others = builder(numbers, items, 3).followers
        follower = others[0] if position == 0 else others[-1]
        followers.append(BlackBox(follower) if rng.random() < 0.25 else follower)
    return Game(followers, items)


FAMILIES = {
    "market": _market,
    "bundles": _bundles,
    "single-minded": _single_minded,
    "highway": _highway,
    "rationed single-minded": _single_minded,
    "rationed highway": _highway,
    "trips": _trips,
    "trees": _trees,
    "mixed": _mixed,
}


def _amounts(numbers, position, items, most_rivals=3):
    """Money for most of the items and for a few rivals' goods. Return it, and those items."""
    rng = numbers.rng
    priced = rng.sample(items, rng.randint(len(items) - 1, len(items)))
    names = [*priced, *"uvw"[: rng.randint(1, most_rivals)]]
    rng.shuffle(names)
    return {name: numbers.money() * numbers.wealth(position) for name in names}, priced


def _knapsack(numbers, position, items):
    """A distant buyer has a rival's good of huge value, which weighs nothing."""
    rng = numbers.rng
    values, priced = _amounts(numbers, position, items)
    unit = rng.choice([1, 1, 0.1, 1 / 3, 1e-7, 1e8])
    weights = {name: rng.randint(0, 5) * unit for name in values}
    if numbers.distance(position):
        values["far"] = numbers.distance(position)
        weights["far"] = 0
    return Knapsack(values, weights, rng.randint(2, 9) * unit, priced, numbers.demand(position))


def _cover(numbers, position, items):
    """A rival sells nearly every element alone. A distant buyer also needs one of huge cost."""
    rng = numbers.rng
    costs, priced = _amounts(numbers, position, items, most_rivals=1)
    elements = range(3)
    sets = {name: rng.sample(elements, rng.randint(1, 2)) for name in costs}
    for name in costs:
        costs[name] *= rng.choice([0, 0, 0.25, 1]) if name in priced else 4
    for element in elements:
        if rng.random() < 0.95:
            sets[f"only {element}"] = [element]
            costs[f"only {element}"] = numbers.money(zeros=0.03) * numbers.wealth(position)
    if numbers.distance(position):
        costs["far"] = numbers.distance(position)
        sets["far"] = ["far"]
    return SetCover(sets, costs, priced, numbers.demand(position))


def _stable_set(numbers, position, items):
    """A distant buyer has a rival's vertex of huge value, with no edge."""
    values, priced = _amounts(numbers, position, items)
    edges = [edge for edge in combinations(values, 2) if numbers.rng.random() < 0.4]
    if numbers.distance(position):
        values["far"] = numbers.distance(position)
    return StableSet(values, edges, priced, numbers.demand(position))


def _program(numbers, position, items):
    """Priced binaries, a general integer, and a last variable that is usually continuous.

    The rows are drawn around one solution, which nearly always has no item.
    """
    rng = numbers.rng
    priced = rng.sample(items, rng.randint(len(items) - 1, len(items)))
    lower = [0] * len(priced) + [rng.choice([0, -1]), rng.choice([0, -2])]
    upper = [1] * len(priced) + [2, 3]
    solution = [int(rng.random() < 0.03) for _ in priced] + [rng.randint(0, 2), rng.randint(0, 3)]
    rows = []
    row_lower = []
    row_upper = []
    for _ in range(rng.randint(1, 3)):
        unit = rng.choice([1, 1, 1, 0.125, 1000])
        rows.append([rng.choice([-2, -1, 0, 0, 1, 1, 2, 3]) * unit for _ in solution])
        level = sum(x * y for x, y in zip(rows[-1], solution, strict=True))
        below, above = rng.choice([(None, 2), (None, 3), (None, 0), (1, None), (1, 2), (0, 0)])
        row_lower.append(None if below is None else level - below * unit)
        row_upper.append(None if above is None else level + above * unit)
    sign = rng.choice([1, -1])
    gains = [rng.choice([1, 1, 1, -1]) * numbers.money() for _ in solution]
    return IntegerProgram(
        [sign * gain * numbers.wealth(position) for gain in gains],
        rows,
        priced,
        numbers.demand(position),
        row_lower=row_lower,
        row_upper=row_upper,
        types=["binary"] * len(priced) + ["integer", rng.choice(["continuous"] * 2 + ["integer"])],
        lower=lower,
        upper=upper,
        names=[*priced, "count", "amount"],
        maximise=sign == 1,
        constant=numbers.distance(position),
    )


def _one(builder, numbers, items, count):
    return Game([builder(numbers, 0, items)], items)


def _several(builder, numbers, items, count):
    return Game([builder(numbers, position, items) for position in range(min(count, 3))], items)


def _programs_among_others(numbers, items, count):
    """One or two followers who solve programs, and up to two of the other families."""
    rng = numbers.rng
    builders = rng.choices([_knapsack, _cover, _stable_set, _program], k=rng.randint(1, 2))
    followers = [builder(numbers, position, items) for position, builder in enumerate(builders)]
    return Game([*followers, *_mixed(numbers, items, min(count, 3)).followers[1:]], items)


COMBINATORIAL = {
    "knapsack": partial(_one, _knapsack),
    "knapsacks": partial(_several, _knapsack),
    "cover": partial(_one, _cover),
    "covers": partial(_several, _cover),
    "stable set": partial(_one, _stable_set),
    "stable sets": partial(_several, _stable_set),
    "program": partial(_one, _program),
    "programs": partial(_several, _program),
    "programs among others": _programs_among_others,
}


def _limits(numbers, items, most):
    """One limit for all items, or one each for some. A few are on the rich follower's scale."""
    rng = numbers.rng

    def limit():
        return numbers.money(most) * numbers.wealth(0 if rng.random() < 0.15 else 1)

    if rng.random() < 0.4:
        return dict.fromkeys(items, limit())
    return {item: limit() for item in rng.sample(items, rng.randint(1, len(items)))}


def with_limits(numbers, game):
    rng = numbers.rng
    items = list(game.items)
    rules = {}
    listed = all(hasattr(follower, "options") for follower in game.followers)
    if numbers.rationed:
        sizes = rng.choice([[1], [0, 1, 1, 2, 2, 3, None, None]])
        drawn = {item: rng.choice(sizes) for item in items}
        rules["capacities"] = {item: size for item, size in drawn.items() if size is not None}
        rules["envy_free"] = rng.random() < 0.5
    elif listed:
        rules["serve_all"] = rng.random() < 0.35
    if rng.random() < 0.3:
        return game.with_rules(**rules)
    if rng.random() < 0.5:
        rules["tick"] = rng.choice([1, 1, 0.5, 0.25, 0.1, 2, 0.01]) * numbers.scale
    if rng.random() < 0.5:
        rules["max_price"] = _limits(numbers, items, 6)
    game = game.with_rules(**rules)
    if rng.random() < 0.5:
        lowest = _limits(numbers, items, 3).items()
        game = game.with_rules(min_price={x: min(low, game.rules.highest(x)) for x, low in lowest})
    return game


def case(seed):
    return _case(random.Random(seed), [*FAMILIES, "rationed highway"])


def combinatorial_case(seed):
    return _case(random.Random(f"combinatorial {seed}"), [*COMBINATORIAL, "programs among others"])


def _case(rng, families):
    numbers = Numbers(rng)
    family = rng.choice(families)
    numbers.rationed = family.startswith("rationed")
    items = list("abcd"[: rng.randint(2, 4)])
    builder = (FAMILIES | COMBINATORIAL)[family]
    game = with_limits(numbers, builder(numbers, items, rng.randint(2, 5)))
    return Case(game, family, numbers.style, numbers.scale, numbers.twist, numbers.factor)


def business_case(seed):
    """A game of any family with costs, rivals, relations, today's prices or endings."""
    rng = random.Random(f"business {seed}")
    numbers, family, game = _business_base(rng)
    terms = draw_terms(numbers, game)
    while verdict(game.items, terms) != "allowed":
        terms = draw_terms(numbers, game)
    game = game.with_rules(**terms._asdict())
    return Case(game, family, numbers.style, numbers.scale, numbers.twist, numbers.factor)


def terms_case(seed):
    """A game, further terms for it that may well clash, and the scale of their money."""
    numbers, _, game = _business_base(random.Random(f"terms {seed}"))
    return game, draw_terms(numbers, game, related=0.9), numbers.scale


def _business_base(rng):
    """Draw a game with the rules of `case`. Return the source of its numbers and its family too."""
    numbers = Numbers(rng)
    if rng.random() < 0.4:  # The rules bind most where all followers are on one scale.
        numbers.twist = "none"
    family = rng.choice([*COMBINATORIAL] if rng.random() < 0.12 else [*FAMILIES, "market", "trips"])
    numbers.rationed = family.startswith("rationed")
    items = list("abcd"[: rng.choice([2, 3, 3, 4, 4])])
    game = (FAMILIES | COMBINATORIAL)[family](numbers, items, rng.randint(2, 5))
    if numbers.rationed or rng.random() < 0.6:
        game = with_limits(numbers, game)
    return numbers, family, game
