import random
from itertools import combinations, product

import pytest

from stackelberg import solve
from stackelberg_river import from_independent_set, from_max_2_sat
from tiny import generate, proven


@pytest.mark.parametrize(("base", "items"), list(product([2, 3, 5], [1, 2, 4])))
def test_example_1_has_its_stated_values(base, items):
    game, top = generate("river-example-1", base=base, items=items), base ** (2 * items)
    assert proven(game) == items * (top - top / base)
    assert solve(game, "uniform-tariff").revenue == top - base**items


def test_the_formulas_that_refute_the_printed_value():
    assert proven(from_max_2_sat([[1], [-1]])) == 15
    assert proven(from_max_2_sat([[1, 2], [-1, 2], [-2, 3], [-3, 4], [-3, -4]])) == 57


@pytest.mark.parametrize("seed", range(12))
def test_max_2_sat_earns_11n_plus_m_plus_twice_the_satisfiable_clauses(seed):
    game = generate("river-max-2-sat", seed, variables=4)
    clauses = [client.items for client in game.followers if client.id.startswith("clause")]
    choices = product(*((f"x{n}", f"not x{n}") for n in range(1, 5)))
    most = max(sum(not set(true).isdisjoint(clause) for clause in clauses) for true in choices)
    assert proven(game) == 11 * 4 + len(clauses) + 2 * most


@pytest.mark.parametrize("seed", range(12))
def test_independent_set_earns_its_stated_value(seed):
    rng = random.Random(seed)
    edges = rng.sample(list(combinations(range(6), 2)), rng.randint(1, 12))
    sets = (set(chosen) for size in range(7) for chosen in combinations(range(6), size))
    largest = max(len(chosen) for chosen in sets if not any(chosen >= set(e) for e in edges))
    expected = 6 * len(edges) * (largest + 1) + len(edges)
    assert proven(from_independent_set(range(6), edges)) == expected


def test_random_games_depend_only_on_the_seed():
    for name in "market", "river-max-2-sat", "river-independent-set":
        assert generate(name, 1) == generate(name, 1) != generate(name, 2)
    assert generate("river-independent-set").rules.serve_all
