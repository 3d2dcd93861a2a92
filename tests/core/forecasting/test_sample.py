"""Prices for a population keep the rules, and their forecast rests on held-out respondents."""

import math
import threading

import attrs
import numpy as np
import pytest

from stackelberg import BundleChoice, Game, Relation, evaluate, solve, with_logit
from stackelberg._forecasting.job import Job
from stackelberg._forecasting.sample import selection
from stackelberg._forecasting.sample.choosing import choose_for_population
from stackelberg._forecasting.sample.folds import split
from stackelberg._forecasting.sample.rounding import answer_step, raised_to_step
from stackelberg._forecasting.sample.segments import share_within_segments
from stackelberg._forecasting.sample.smoothing import answers, smoothed
from stackelberg._model.result import Result


def tea_drinkers(values, demand=1.0):
    return Game([BundleChoice({"tea": value}, demand) for value in values])


def lognormal(count, seed=0):
    return np.random.default_rng(seed).lognormal(3, 0.3, count).tolist()


@attrs.frozen
class Unlisted:
    """Buys tea up to its value, and does not list its options."""

    value: float
    items = ("tea",)

    def respond(self, prices):
        return BundleChoice({"tea": self.value}).respond(prices)


def chosen_by_grid(game, uncertainty=None, solves=math.inf):
    """Choose the price of tea with a grid as the solver, and cancel after so many solves."""
    halt = threading.Event()
    asked = []

    def by_grid(other, *_):
        asked.append(other)
        if len(asked) > solves:
            halt.set()
        values = [x.value for x in other.followers if isinstance(x, Unlisted)]
        evaluations = [evaluate(other, {"tea": price}) for price in values or range(8, 30)]
        best = max(evaluations, key=lambda evaluation: evaluation.revenue)
        return Result("grid", 0, 0.0, "optimal", "proof", best.revenue, prices=best.prices)

    settings = {"seed": 0, "jobs": 1, "deadline": math.inf, "halt": halt, "solver": by_grid}
    job = Job(game, by_grid(game), uncertainty=uncertainty, **settings)
    return choose_for_population(job)


def test_a_survey_is_priced_within_its_rules_and_a_seed_repeats_it():
    rng = np.random.default_rng(0)
    values = rng.lognormal(0, 0.3, (12, 1)) * rng.lognormal(0, 0.1, (12, 3)) * [20, 30, 22]
    followers = [
        BundleChoice(dict(zip(["small", "large", "rival"], x, strict=True))) for x in values
    ]
    game = Game([*followers, BundleChoice({"small": 1000}, demand=0)]).with_rules(
        rival_price={"rival": 20},
        unit_cost={"small": 4, "large": 7},
        current_price={"small": 5, "large": 8},
        relations=[Relation("large", "at least", "small", plus=9)],
        ending=0.99,
    )
    result = solve(game, sample=True, time_limit=None, jobs=1)
    forecast = result.forecast
    assert evaluate(game, result.prices).violation is None
    assert (result.status, result.stopped) == ("feasible", "finished")
    assert forecast.respondents == 12
    assert forecast.smoothing > 0
    assert forecast.current.mean == pytest.approx(result.current_profit)
    assert forecast.gain.mean == pytest.approx(forecast.mean - forecast.current.mean)
    assert forecast.gain_is_clear
    again = solve(game, sample=True, time_limit=None, jobs=1)
    assert (again.prices, again.forecast) == (result.prices, forecast)


def test_items_that_only_one_respondent_wants_are_forecast_to_earn_nothing():
    @attrs.frozen
    class Loner:
        item: str

        def respond(self, prices):
            return BundleChoice({self.item: 10}).respond(prices)

    def knowing(other, *_):
        prices = dict.fromkeys(other.items) | {x.item: 10.0 for x in other.followers}
        return Result("knowing", 0, 0.0, "optimal", "proof", 1.0, prices=prices)

    items = list("abcdefghijkl")
    game = Game(map(Loner, items), items)
    settings = {"seed": 0, "jobs": 1, "deadline": math.inf, "halt": threading.Event()}
    job = Job(game, knowing(game), uncertainty=None, solver=knowing, **settings)
    prices, forecast = choose_for_population(job)
    assert evaluate(game, prices).revenue > 100
    assert forecast.mean == 0 < forecast.high


def test_followers_without_options_get_a_discount_and_a_forecast_below_the_promise():
    values = lognormal(30)
    promise, exact = max((x * sum(y >= x for y in values), x) for x in values)
    prices, forecast = chosen_by_grid(Game(map(Unlisted, values)))
    assert 0.6 * exact < prices["tea"] <= exact
    assert forecast.smoothing is None
    assert forecast.low < forecast.mean < promise


def test_respondents_who_all_agree_pay_their_value():
    game = tea_drinkers([20] * 12).with_rules(current_price={"tea": 20})
    prices, forecast = chosen_by_grid(game)
    assert prices == {"tea": 20}
    assert forecast.low < forecast.mean == 240
    assert not forecast.gain_is_clear


def test_errors_in_the_data_lower_the_price_and_its_forecast():
    prices, forecast = chosen_by_grid(tea_drinkers([20] * 12), uncertainty=0.1)
    truth = (
        12 * prices["tea"] * np.mean(np.random.default_rng(0).normal(20, 2, 10_000) > prices["tea"])
    )
    assert 15 <= prices["tea"] <= 18
    assert forecast.low < truth < forecast.high
    assert (forecast.uncertainty, forecast.draws) == (0.1, 30)


def test_respondents_who_choose_by_logit_are_forecast_as_they_choose():
    game = with_logit(tea_drinkers([20] * 12), scale=3)
    prices, forecast = chosen_by_grid(game)
    assert prices == {"tea": 16}
    assert forecast.mean == pytest.approx(12 * 16 / (1 + math.exp(-4 / 3)))


@pytest.mark.parametrize(("solves", "has_forecast"), [(1, False), (5, False), (14, True)])
def test_a_cancelled_study_has_a_forecast_only_once_all_folds_are_scored(solves, has_forecast):
    prices, forecast = chosen_by_grid(tea_drinkers(lognormal(20)), solves=solves)
    assert 10 < prices["tea"] < 25
    assert (forecast is not None) == has_forecast


def test_weights_only_scale_the_forecast():
    prices, forecast = chosen_by_grid(tea_drinkers(lognormal(20)))
    heavy_prices, heavy = chosen_by_grid(tea_drinkers(lognormal(20), demand=50))
    assert heavy_prices == prices
    assert (heavy.low, heavy.high) == pytest.approx((50 * forecast.low, 50 * forecast.high))


def test_each_respondent_is_held_out_once_and_never_trains_its_own_fold():
    folds = split(23, 5, seed=1)
    assert sorted(x for fold in folds for x in fold.held_out) == list(range(23))
    assert all(sorted(fold.training + fold.held_out) == list(range(23)) for fold in folds)
    assert folds == split(23, 5, seed=1) != split(23, 5, seed=2)


def test_the_luck_of_the_picked_candidate_is_not_in_the_forecast():
    rng = np.random.default_rng(0)
    weights = np.ones(50)
    winners = []
    picks = []
    for _ in range(100):
        amounts = rng.normal(size=(20, 1, 50))
        winners.append(amounts[selection.picked(amounts, weights)].mean())
        picks.append(selection.amounts_of_picks(amounts, weights, split(50, 5, 0)).mean())
    assert np.mean(winners) > 0.15
    assert abs(np.mean(picks)) < 0.06


@pytest.mark.parametrize("count", [200, 2_500])
def test_smoothing_keeps_the_demand_curve_of_the_population(count):
    game = tea_drinkers(lognormal(count))
    population = smoothed(game, answers(game), 1.0, None).game
    for deviations, share in [(-10, 1.0), (-1, 0.84), (0, 0.5), (1, 0.16)]:
        price = math.exp(3 + 0.3 * deviations)
        sold = evaluate(population, {"tea": price}).revenue / price
        assert sold / count == pytest.approx(share, abs=0.03)


def test_segments_are_told_from_one_peak():
    noise = np.random.default_rng(0).normal(size=90)
    assert share_within_segments(noise) == pytest.approx(1)
    assert share_within_segments(np.zeros(20)) == 1
    numbers = noise + np.resize([0, 8, 16], 90)
    assert share_within_segments(numbers) == pytest.approx(noise.std() / numbers.std(), rel=0.05)


@pytest.mark.parametrize(
    ("values", "step"),
    [([15, 40, 0], 5), ([0.3, 1.2], 0.3), ([19.99, 35.5], None), ([1, math.pi], None), ([0], None)],
)
def test_the_step_of_round_answers_is_found(values, step):
    assert answer_step(answers(tea_drinkers(values))) == pytest.approx(step)


def test_prices_rise_to_the_step_unless_that_loses():
    game = tea_drinkers([15, 40])
    assert raised_to_step(game, {"tea": 36.0}, 5) == {"tea": 40}
    assert raised_to_step(game.with_rules(ending=0.99), {"tea": 35.99}, 5) == {"tea": 39.99}
    both = Game([BundleChoice({("tea", "cake"): 15})])
    assert raised_to_step(both, {"tea": 7.0, "cake": 7.0}, 5) == {"tea": 7, "cake": 7}
