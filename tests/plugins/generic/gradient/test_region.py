"""The projection onto the rules on prices."""

import itertools

import numpy as np
import pytest
from scipy import optimize

from stackelberg import BundleChoice, Game, Relation
from stackelberg_generic._gradient.region import Region


@pytest.mark.parametrize("money", [1e-3, 1e6])
def test_the_projection_onto_a_chain_is_the_isotonic_regression(money):
    items = "abcdef"
    chain = [Relation(low, "at most", high) for low, high in itertools.pairwise(items)]
    region = Region(Game([BundleChoice(dict.fromkeys(items, 1))]).with_rules(relations=chain))
    rng = np.random.default_rng(0)
    levels = money * rng.uniform(1, 9, len(items))
    weights = rng.uniform(1, 5, len(items))
    projected = region.project(levels, 1 / weights)
    assert region.keeps_relations(projected)
    assert projected == pytest.approx(optimize.isotonic_regression(levels, weights=weights).x, 1e-3)
