import numpy as np
import pytest

import surveys
from stackelberg import evaluate


@pytest.mark.parametrize("shape", surveys.SHAPES)
def test_the_benchmark_scores_prices_as_the_evaluator_does(shape):
    population = surveys.population_of(shape)
    prices = np.array([14.0, 22.0, 30.0, 38.0, 47.0])
    game = surveys.survey(population, np.arange(200), np.full(200, 1 / 200), prices)
    evaluation = evaluate(game, game.rules.current_price)
    assert surveys.mean_profit(population, prices, 200) == pytest.approx(evaluation.objective_value)
