"""Put plain random rules of a price list on a tiny game, and check a prover under them."""

import random
from contextlib import suppress

import pytest

from stackelberg import InputError, Relation, solve


def with_random_rules(game, seed, grid=None):
    """The game with costs, limits, relations and, if `grid` or by chance, ticks and endings."""
    rng = random.Random(f"rules {seed}")
    on_grid = rng.random() < 0.5 if grid is None else grid
    while True:
        with suppress(InputError):  # The rules clash.
            return game.with_rules(**_draw_rules(rng, game.items, on_grid))


def _draw_rules(rng, items, on_grid):
    def some(amounts):
        return {item: rng.choice(amounts) for item in items if rng.random() < 0.3}

    rules = {
        "unit_cost": some([0.25, 1, 2.3]),
        "min_price": some([1, 2.5, 4]),
        "max_price": some([3, 6.5, 30]),
        "relations": [
            _draw_relation(rng, items) for _ in range(rng.randint(1, 3) * (len(items) > 1))
        ],
    }
    if on_grid:
        rules |= {"tick": rng.choice([0.5, 1, 2]), "ending": rng.choice([0.49, some([0.1, 0.25])])}
    return rules


def _draw_relation(rng, items):
    item, other = rng.sample(items, 2)
    relation = rng.choice(["at least", "at most", "equal"])
    return Relation(
        item, relation, other, rng.choice([1, 1, 1, 0.5, 0.9, 2]), rng.choice([0, 0, 1, -2])
    )


def assert_proves(game, leader, optimum):
    result = solve(game, leader, gap=0, time_limit=60)
    assert result.status == "optimal"
    assert result.objective_value == pytest.approx(optimum, rel=2e-6, abs=1e-9)
    assert result.bound >= optimum * (1 - 1e-7)
