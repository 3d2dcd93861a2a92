"""The branch-and-cut under rules on prices, with neither a search nor the MILP to help it."""

import itertools
import random

import numpy as np
import pytest

import oracle
import tiny
from stackelberg import BundleChoice, Game, InputError, Relation, ShortestPath, solve
from stackelberg_generic._branch_and_cut import lp, nodes

ITEMS = ("a", "b", "c")
HIGHEST = 12
"""Under a tick every item has a highest price of at most this, or else nobody pays more for it."""
TOO_DEAR = 1200
"""As good as not offered, and a multiple of every tick."""


def random_game(rng):
    def client():
        wanted = {tuple(sorted(rng.sample(ITEMS, rng.randint(1, 3)))) for _ in range(2)}
        values = {bundle: rng.randint(1, 9) + rng.choice([0, 0, 0.3]) for bundle in sorted(wanted)}
        return BundleChoice(values, rng.choice([0.5, 1, 1, 3]))

    if rng.random() < 0.6:
        return Game([client() for _ in range(6)], ITEMS)
    size = rng.randint(3, 4)
    roads = tiny.network(rng, size, rng.random() < 0.5, ITEMS)
    trips = [
        ShortestPath(roads, *rng.sample(range(size), 2), rng.randint(1, 4), budget=HIGHEST)
        for _ in range(6)
    ]
    return Game(trips, ITEMS)


def random_rules(rng, names):
    def by_item(values):
        return {item: rng.choice(values) for item in rng.sample(ITEMS, rng.randint(1, 3))}

    def relation():
        item, other = rng.sample(ITEMS, 2)
        kind = rng.choice(["at least", "at most", "equal"])
        times = rng.choice([1, 1, 0.5, 1.5])
        return Relation(item, kind, other, times, rng.choice([0, 0, 1, -2]))

    draws = {
        "serve_all": lambda: True,
        "min_price": lambda: by_item([0.7, 1, 2, 5]),
        "max_price": lambda: by_item([0, 2, 3.3, 5, HIGHEST]),
        "tick": lambda: rng.choice([1, 1, 1.5, 2]),
        "ending": lambda: by_item([0.3, 0.5, 0.99]),
        "relations": lambda: tuple(relation() for _ in range(rng.randint(1, 2))),
    }
    rules = {name: draws[name]() for name in names}
    if "tick" in rules and "relations" in rules:
        rules["max_price"] = dict.fromkeys(ITEMS, HIGHEST) | rules.get("max_price", {})
    return rules


def random_case(seed, names):
    """Return a game with these rules, which some prices keep, and its optimum."""
    rng = random.Random(f"{names} {seed}")
    while True:
        try:
            game = random_game(rng).with_rules(**random_rules(rng, names))
        except InputError:
            continue
        if (best := brute_force(game)) is not None:
            return game, best


def brute_force(game):
    """Return the most that any point of the grid earns, or without a tick any vertex."""
    rules = game.rules
    size = len(game.items)
    unit = dict(zip(game.items, np.eye(size), strict=True))
    rows = [[*-unit[item], -rules.min_price.get(item, 0)] for item in game.items]
    rows += [[*unit[item], rules.max_price.get(item, TOO_DEAR)] for item in game.items]
    for relation in rules.relations:
        row = np.append(unit[relation.item] - relation.times * unit[relation.other], relation.plus)
        rows += {"at most": [row], "at least": [-row], "equal": [row, -row]}[relation.relation]
    rows = np.array(rows)

    if rules.tick:
        steps = np.append(np.arange(0, HIGHEST + 1, rules.tick), TOO_DEAR - rules.tick)
        axes = [steps + rules.ending.get(item, 0) for item in game.items]
        points = np.stack(np.meshgrid(*axes), -1).reshape(-1, size)
    else:
        planes = set(map(tuple, rows))
        for follower in game.followers:
            for one, other in itertools.combinations(oracle.options(follower).items(), 2):
                uses = [(item in one[0]) - (item in other[0]) for item in game.items]
                planes.add((*uses, other[1] - one[1]))
        systems = np.array(list(itertools.combinations(planes, size)))
        systems = systems[abs(np.linalg.det(systems[:, :, :-1])) > 1e-6]
        points = np.linalg.solve(systems[:, :, :-1], systems[:, :, -1:])[:, :, 0]

    points = points[(points @ rows[:, :-1].T <= rows[:, -1] + 1e-11).all(1)]
    if rules.serve_all and len(points):
        points = points[oracle.serves_all(game, points)]
    return (np.array(game.demands) @ oracle.payments(game, points)).max() if len(points) else None


def assert_exact(game, best):
    result = solve(game, "branch-and-cut", gap=0)
    assert result.status == "optimal"
    assert result.revenue == pytest.approx(best, rel=1e-6, abs=1e-9)
    assert result.bound >= best * (1 - 1e-9) - 1e-9


RULE_SETS = [
    "max_price",
    "min_price",
    "min_price max_price",
    "tick",
    "tick min_price max_price",
    "serve_all",
    "serve_all tick min_price max_price",
    "tick ending",
    "tick ending min_price max_price",
    "relations",
    "relations min_price max_price",
    "relations tick",
    "relations tick ending min_price max_price",
]


@pytest.mark.parametrize("names", RULE_SETS)
def test_it_equals_brute_force(names, unaided):
    for seed in range(10):
        assert_exact(*random_case(seed, names.split()))


@pytest.mark.parametrize("names", ["relations min_price", "relations tick ending min_price"])
def test_its_bound_is_true_however_it_is_hindered(names, unaided, monkeypatch):
    monkeypatch.setattr(nodes, "_PIVOTS_PER_CALL", 2)
    monkeypatch.setattr(nodes, "_MOST_CALLS", 2)
    monkeypatch.setattr(lp, "_ROWS_PER_FOLLOWER", 2)
    for seed in range(5):
        game, best = random_case(seed, names.split())
        assert solve(game, "branch-and-cut", options={"iterations": 30}).bound >= best * (1 - 1e-9)


def test_it_proves_that_a_tick_leaves_nothing_to_earn(unaided):
    # Each half of the bundle could cost 2, but then the free item is the better buy.
    game = Game([BundleChoice({"a": 2, ("b", "c"): 5})])
    assert_exact(game.with_rules(tick=2, max_price={"a": 0}, min_price={"b": 2, "c": 2}), 0)


def test_a_fine_tick_is_not_searched_where_the_gap_does_not_ask_for_it(unaided):
    # As below, but each price is shared between two items, in any of thousands of ways.
    pairs = itertools.combinations(["ab", "cd", "ef"], 2)
    game = Game([BundleChoice({tuple(one + other): 100.01}) for one, other in pairs])
    result = solve(game.with_rules(tick=0.01), "branch-and-cut", options={"iterations": 200})
    assert (result.status, result.revenue) == ("optimal", pytest.approx(300.02, abs=0.02))


@pytest.mark.parametrize("tick", [1, 0.01])
def test_a_price_is_branched_on_where_whole_choices_leave_it_between_ticks(
    tick, unaided, monkeypatch
):
    # Each pair could pay an odd number of ticks, but only if each price had a half tick.
    split = nodes.NodeSolver.split
    splits = []
    monkeypatch.setattr(nodes.NodeSolver, "split", lambda *args: splits.append(1) or split(*args))
    pairs = [BundleChoice({pair: 100 + tick}) for pair in itertools.combinations(ITEMS, 2)]
    assert_exact(Game(pairs).with_rules(tick=tick), 300 + 2 * tick)
    assert splits


@pytest.mark.parametrize("rules", [{"tick": 1}, {"min_price": {"a": 3}}])
def test_a_price_that_passes_for_a_tie_is_within_the_bound(rules, unaided):
    clients = [BundleChoice({"a": 3 * (1 - 9e-10)}, 10), BundleChoice({"a": 5, "b": 1})]
    assert_exact(Game(clients).with_rules(**rules), 33)
