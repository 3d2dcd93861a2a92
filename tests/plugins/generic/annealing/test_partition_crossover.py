import pytest

from stackelberg import evaluate
from stackelberg_generic._annealing.partition_crossover import cross


@pytest.mark.parametrize("related", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_a_child_earns_what_it_claims_and_beats_both_parents(seed, related, two_rounds):
    units, table, relations, one, other = two_rounds(seed, related)
    child = cross(table, relations, one, other)
    assert child.revenue > max(one.revenue, other.revenue)
    earned = evaluate(units.game, units.price_list(child.prices)).revenue
    assert child.revenue * units.revenue == pytest.approx(earned, rel=1e-9)
