"""Routes and reduced graphs under costs, rivals, endings and relations, against brute force."""

import random
from contextlib import suppress

import pytest

import tiny
from stackelberg import Game, InputError, Network, Relation, ShortestPath, solve, testing, verify

ITEMS = ("a", "b", "c", "d")


def toll_network(seed):
    """A game with two-way links and several values of time, whose item "d" may be a rival's."""
    rng = random.Random(seed)
    nodes = rng.randint(3, 6)
    links = tiny.network(rng, nodes, True, ITEMS).links
    network = Network(links).with_two_way(at for at in range(len(links)) if rng.random() < 0.5)
    trips = []
    for _ in range(4):
        own_network = network.scaled(rng.choice([1, 1, 0.5, 3]))
        ends = rng.sample(range(nodes), 2)
        budget = rng.choice([None, None, 9])
        trips.append(ShortestPath(own_network, *ends, demand=rng.choice([1, 3.5]), budget=budget))
    while True:
        with suppress(InputError):  # The rules may clash.
            return Game(trips, ITEMS).with_rules(**draw_rules(rng))


def draw_rules(rng):
    item, other = rng.sample("abc", 2)
    kind = rng.choice(["at least", "at most", "equal"])
    relation = Relation(item, kind, other, rng.choice([1, 1, 2]), rng.choice([0, 1]))
    rules = {
        "rival_price": {"d": rng.choice([0, 1, 2.5])},
        "unit_cost": {item: rng.choice([0, 0.3, 1]) for item in "abc"},
        "ending": rng.choice([0.5, 0.99]),
        "relations": [relation],
        "max_price": {"a": 4},
    }
    return dict(rng.sample(list(rules.items()), 3))


@pytest.mark.parametrize("seed", range(6))
def test_lists_and_flows_equal_brute_force(seed, no_search):
    game = toll_network(seed)
    best = testing.optimum(game)
    for leader, options in ("reduced-graph", {}), ("milp", {}), ("milp", {"menu_cap": 1}):
        result = solve(game, leader, gap=0, jobs=1, options=options)
        assert result.status == "optimal"
        assert result.objective_value == pytest.approx(best, abs=1e-4)
        assert verify(game, result) == []
