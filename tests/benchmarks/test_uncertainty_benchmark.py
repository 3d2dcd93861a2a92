import numpy as np
import pytest

import uncertainty
from stackelberg import BundleChoice, Game, Link, Network, ShortestPath, evaluate

ROADS = Network(
    [
        Link(1, 2, 1, True, "a"),
        Link(2, 3, 1, True, "b"),
        Link(1, 3, 9),
        Link(2, 4, 1),
        Link(4, 3, 2),
    ]
)


@pytest.mark.parametrize(
    "game",
    [
        Game([ShortestPath(ROADS, 1, 3, 2), ShortestPath(ROADS, 2, 3, 5)]),
        Game([BundleChoice({"a": 5, "b": 4}, 2), BundleChoice({"b": 1.7}, 5)]),
    ],
)
@pytest.mark.parametrize("prices", [{"a": 3, "b": 1.5}, {"a": 3, "b": 2.5}, {"a": None, "b": 1}])
def test_without_errors_the_simulation_agrees_with_the_evaluator(game, prices):
    lists = [uncertainty.as_array(game, prices)]
    revenues = uncertainty.simulate(
        uncertainty.model_of(game), lists, 0, 1, np.random.default_rng(0)
    )
    assert revenues[0, 0] == pytest.approx(evaluate(game, prices).revenue)
