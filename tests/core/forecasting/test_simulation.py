"""Forecasts of given prices, against closed forms and simulations that share no code with them."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

from stackelberg import (
    BundleChoice,
    Estimate,
    Game,
    InputError,
    Link,
    LogitPanel,
    Network,
    ShortestPath,
    SpanningTree,
    forecast,
    read,
    write,
)
from stackelberg._forecasting.simulation import forecast_until
from stackelberg_combinatorial import IntegerProgram, Knapsack, SetCover, StableSet
from stackelberg_highway import Customer
from stackelberg_mst import MatroidBasis, uniform_matroid
from stackelberg_river import from_costs, from_network

UNCERTAINTY = 0.2
FACTOR = stats.lognorm(math.sqrt(math.log(1.04)), scale=1 / math.sqrt(1.04))
VALUES = np.linspace(5, 15, 20)
SURVEY = Game([BundleChoice({"x": value}) for value in VALUES])


def expected(price):
    """Return the survey's expected revenue in closed form."""
    return price * FACTOR.sf(price / VALUES).sum()


def chance_of_a_sale(ours, other, price):
    """Return how often our option is the cheaper, if each of the two costs has its own factor."""
    one, another = FACTOR.rvs((2, 100_000), random_state=0)
    return np.mean(ours * one + price <= other * another)


def assert_near(estimate, truth):
    """Twice the 90% range is over three standard errors."""
    assert abs(estimate.mean - truth) <= estimate.high - estimate.low < 0.4 * abs(truth)


ROADS = Network([Link("a", "b", 6, priced=True, id="x"), Link("a", "b", 10)])
BRIDGE = Network([Link("a", "b", 6, priced=True, id="x")])
TWO_WAY = Network([*ROADS.links, Link("b", "c")]).with_two_way([0, 1])
RING = Network([Link(0, 1, priced=True, id="x"), Link(0, 1, priced=True, id="y")], directed=False)
COSTS = {"x": 6, "rival": 10}
WORTH = {"x": 10, "rival": 6}

# Each follower chooses between our item and one other option: their two costs come with it.
FAMILIES = {
    "bundles": (BundleChoice({"x": 10, (): 6}), -10, -6),
    "trip": (ShortestPath(ROADS, "a", "b"), 6, 10),
    "scaled trip": (ShortestPath(ROADS.scaled(0.6), "a", "b"), 3.6, 6),
    "two-way trip": (ShortestPath(TWO_WAY, "b", "a"), 6, 10),
    "budget": (ShortestPath(BRIDGE, "a", "b", budget=10), 6, 10),
    "tree": (SpanningTree(ROADS), 6, 10),
    "highway": (Customer(RING, (("x",), ("y",)), 2.5), -2.5, 0),
    "matroid": (MatroidBasis(uniform_matroid(1), ["x"], COSTS), 6, 10),
    "knapsack": (Knapsack(WORTH, {"x": 1, "rival": 1}, 1, ["x"]), -10, -6),
    "cover": (SetCover({"x": [1], "rival": [1]}, COSTS, ["x"]), 6, 10),
    "stable set": (StableSet(WORTH, [("x", "rival")], ["x"]), -10, -6),
}


@pytest.mark.parametrize(("follower", "ours", "other"), FAMILIES.values(), ids=FAMILIES)
def test_each_familys_forecast_agrees_with_a_simulation(follower, ours, other):
    game = Game([follower])
    before = follower.respond({"x": 2.0, "y": math.inf})
    result = forecast(game, {"x": 2}, uncertainty=UNCERTAINTY, draws=500)
    assert_near(result, 2 * chance_of_a_sale(ours, other, 2))
    assert result.high < 2
    assert follower.respond({"x": 2.0, "y": math.inf}) == before


@pytest.mark.parametrize("sign", [1, -1])
def test_an_integer_program_is_drawn_as_the_knapsack_that_it_is(sign):
    program = IntegerProgram(
        [10 * sign, 6 * sign], [[1, 1]], ["x"], row_upper=1, names=[*WORTH], maximise=sign > 0
    )
    forecasts = [
        forecast(Game([follower]), {"x": 4}, uncertainty=UNCERTAINTY, draws=20)
        for follower in (program, FAMILIES["knapsack"][0])
    ]
    assert forecasts[0] == forecasts[1]
    assert 0 < forecasts[0].mean < 4


def test_errors_that_make_a_program_unbounded_are_named():
    types = ["binary", "continuous", "continuous"]
    program = IntegerProgram([-3, 1, -1], [[0, 1, -1]], ["x0"], row_lower=0, types=types)
    with pytest.raises(InputError, match=r"follower '1': with errors .* unbounded"):
        forecast(Game([program]), {"x0": 1}, uncertainty=UNCERTAINTY)


def test_a_highway_customer_has_one_budget_for_both_routes():
    game = Game([FAMILIES["highway"][0]])
    both = forecast(game, {"x": 2.5, "y": 2.5}, uncertainty=UNCERTAINTY, draws=50)
    assert both == forecast(game, {"x": 2.5}, uncertainty=UNCERTAINTY, draws=50)


def test_capacities_go_to_the_best_winners_of_each_draw():
    game = Game([BundleChoice({"x": 10})] * 2).with_rules(capacities={"x": 1})
    result = forecast(game, {"x": 10}, uncertainty=UNCERTAINTY, draws=100)
    assert_near(result, 10 * (1 - FACTOR.cdf(1) ** 2))


def test_ranges_hold_the_expectation_of_both_price_lists_and_of_the_gain():
    game = SURVEY.with_rules(current_price=11)
    held = []
    for seed in range(60):
        result = forecast(game, {"x": 8}, uncertainty=UNCERTAINTY, seed=seed, draws=20)
        truths = expected(8), expected(11), expected(8) - expected(11)
        pairs = zip((result, result.current, result.gain), truths, strict=True)
        held.append([estimate.low <= truth <= estimate.high for estimate, truth in pairs])
    assert np.mean(held, axis=0).min() >= 0.8
    assert np.mean(held) <= 0.97


def test_draws_that_miss_a_rare_loss_of_all_trips_at_once_still_allow_for_it():
    game = Game([ShortestPath(ROADS, "a", "b")] * 50)
    result = forecast(game, {"x": 1}, uncertainty=0.01, draws=30)
    assert result.mean == 50
    assert result.low == pytest.approx(50 * 0.05 ** (1 / 30))


def test_drawing_ends_at_half_a_per_cent_and_a_seed_repeats_it():
    result = forecast(SURVEY, {"x": 5}, uncertainty=UNCERTAINTY, seed=3)
    assert_near(result, expected(5))
    assert 0.008 < (result.high - result.low) / result.mean <= 0.01
    assert (result.seed, result.uncertainty, result.respondents) == (3, UNCERTAINTY, None)
    assert result == forecast(SURVEY, {"x": 5}, uncertainty=UNCERTAINTY, seed=3)
    assert result.mean != forecast(SURVEY, {"x": 5}, uncertainty=UNCERTAINTY, seed=4).mean


def test_a_sample_is_forecast_in_profit_with_the_paired_gain():
    absent = BundleChoice({"x": 99}, demand=0)
    game = Game([*SURVEY.followers, absent]).with_rules(current_price=11, unit_cost=2, max_price=12)
    result = forecast(game, {"x": 8}, sample=True)
    gains = 6 * (VALUES >= 8) - 9 * (VALUES >= 11)
    paired = 20 * np.array(stats.ttest_1samp(gains, 0).confidence_interval(0.9))
    assert (result.mean, result.current.mean, result.respondents) == (84, 72, 20)
    assert (result.gain.low, result.gain.high) == pytest.approx(paired)
    assert forecast(game, {"x": 13}, sample=True).mean == 44  # The price is above its highest.


def test_a_sample_with_errors_has_the_range_of_its_respondents_expectations():
    result = forecast(SURVEY, {"x": 8}, sample=True, uncertainty=UNCERTAINTY, draws=300)
    by_respondent = 8 * FACTOR.sf(8 / VALUES)
    plain = 20 * np.array(stats.ttest_1samp(by_respondent, 0).confidence_interval(0.9))
    assert (result.low, result.high) == pytest.approx(plain, rel=0.02)
    assert (result.respondents, result.draws) == (20, 300)


@pytest.mark.parametrize(
    "kind", [{"sample": True}, {"uncertainty": 0.1}, {"sample": True, "uncertainty": 0.1}]
)
def test_todays_prices_gain_exactly_nothing_and_no_sales_are_not_certain(kind):
    result = forecast(SURVEY.with_rules(current_price=99), {"x": 99}, time_limit=0, **kind)
    assert result.gain == Estimate(0, 0, 0)
    assert result.mean == result.low == 0 < result.high


def test_ten_draws_are_the_least():
    assert forecast(SURVEY, {"x": 8}, uncertainty=0.1, time_limit=0).draws == 10

    def after(draws):
        calls = itertools.count()
        asked = {"sample": False, "uncertainty": 0.1, "seed": 0}
        return forecast_until(SURVEY, {"x": 8}, stopped=lambda: next(calls) >= draws, **asked)

    assert after(0) is None
    assert after(9) is None
    assert after(12) == forecast(SURVEY, {"x": 8}, uncertainty=0.1, draws=12)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"game": "survey.csv"}, "must be a Game"),
        ({"prices": [8]}, "must map items"),
        ({"prices": {"z": 8}}, "unknown item"),
        ({"prices": {"x": -8}}, "negative"),
        ({"uncertainty": None}, "needs `sample=True`"),
        ({"uncertainty": 0}, "above zero"),
        ({"sample": "yes"}, "true or false"),
        ({"seed": -1}, "the seed"),
        ({"time_limit": -1}, "the time limit"),
        ({"draws": 1}, "from 2 up"),
        ({"sample": True, "uncertainty": None, "draws": 50}, "need an `uncertainty`"),
    ],
)
def test_faulty_arguments_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        forecast(**{"game": SURVEY, "prices": {"x": 8}, "uncertainty": 0.1, **changes})


def test_the_respondents_of_a_panel_do_not_all_change_their_minds_at_once():
    values = np.random.default_rng(0).normal(10, 3, (2000, 2))
    game = Game([LogitPanel(values, ["tea", "cake"], 1.0)])
    expected = forecast(game, {"tea": 9, "cake": 9}, uncertainty=0.05, draws=20)
    assert expected.high - expected.low < 0.01 * expected.mean


def above(value, price, uncertainty=0.05):
    """Return the chance that a value with its error is above a price."""
    sigma = math.sqrt(math.log1p(uncertainty**2))
    return stats.norm.sf(math.log(price / value) / sigma + sigma / 2)


def test_a_large_customer_who_seldom_buys_is_allowed_for():
    """It buys in one draw in sixty at today's price, which makes a rise in price a loss."""
    followers = [BundleChoice({"tea": 20}, demand=4) for _ in range(50)]
    game = Game([*followers, BundleChoice({"tea": 9}, demand=2000)])
    game = game.with_rules(current_price={"tea": 10})
    true_gain = 11 * (200 + 2000 * above(9, 11)) - 10 * (200 + 2000 * above(9, 10))
    assert true_gain < 0
    for seed in range(10):
        gain = forecast(game, {"tea": 11}, uncertainty=0.05, seed=seed, draws=30).gain
        assert gain.low < true_gain < gain.high


@pytest.mark.parametrize("form", ["costs", "network", "file"])
def test_errors_fall_on_the_costs_behind_a_saving(form, tmp_path):
    roads = Network([Link("a", "b", 100, priced=True, id="0"), Link("a", "b", 110)])
    game = from_costs([[100]], outside=[110])
    if form == "network":
        game = from_network(Game([ShortestPath(roads, "a", "b")]))
    if form == "file":
        write(game, tmp_path / "game.json")
        game = read(tmp_path / "game.json")
    # The saving of 10 has a deviation of 7.4, and not of 0.5.
    truth = 9 * stats.norm.sf(-1 / math.hypot(5, 5.5))
    expected = forecast(game, {"0": 9}, uncertainty=0.05, draws=600)
    assert expected.mean == pytest.approx(truth, rel=0.1)


def test_the_outcomes_are_those_of_single_draws():
    game = Game([BundleChoice({"tea": 10}) for _ in range(25)])
    outcomes = forecast(game, {"tea": 10}, uncertainty=0.05, draws=400).outcomes
    buyers = stats.binom(25, above(10, 10)).ppf([0.05, 0.95])
    assert [outcomes.low, outcomes.high] == pytest.approx(10 * buyers, abs=10)


def test_very_unequal_weights_get_a_warning(caplog):
    game = Game([BundleChoice({"tea": 10}, demand=demand) for demand in [5000] + 19 * [1]])
    forecast(game, {"tea": 9}, sample=True)
    assert "the 20 respondents tell only as much as about 1" in caplog.text
