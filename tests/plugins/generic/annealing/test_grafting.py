import pytest

from stackelberg import evaluate
from stackelberg_generic._annealing.grafting import graft
from stackelberg_generic._annealing.partition_crossover import cross
from stackelberg_generic._annealing.walk import Plan


@pytest.mark.parametrize(
    "rules",
    [
        {},
        {"tick": 2},
        {"serve_all": True},
        {"max_price": 60},
        {"related": True},
        {"related": True, "tick": 2},
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_grafts_keep_the_rules_earn_what_they_claim_and_beat_crossover(seed, rules, two_rounds):
    units, table, relations, one, other = two_rounds(seed, **rules)
    child = cross(table, relations, one, other)
    plan = Plan(table.floor, 100, 0.1, 0.005, seed)
    grafted = graft(table, relations, child, other, plan, lambda: False)
    earned = evaluate(units.game, units.price_list(grafted.prices))
    assert grafted.revenue > child.revenue
    assert earned.violation is None
    assert grafted.revenue * units.revenue == pytest.approx(earned.revenue, rel=1e-9)
