"""Prices for the expected objective, against numerical integration on a fine grid of prices."""

import math
import threading

import numpy as np
import pytest
from scipy.special import ndtr, ndtri

import tiny
from price_lists import with_random_rules
from stackelberg import (
    Basket,
    BundleChoice,
    Game,
    Link,
    Network,
    Relation,
    ShortestPath,
    UnprovenResponseError,
    evaluate,
    solve,
)
from stackelberg._forecasting.job import Job
from stackelberg._forecasting.uncertainty import ascent, choosing, race, scenarios
from stackelberg._forecasting.uncertainty.choosing import choose_for_expectation

UNCERTAINTY = 0.05
DEVIATION = math.sqrt(math.log(1 + UNCERTAINTY**2))
FACTORS = np.exp(DEVIATION * ndtri((np.arange(100) + 0.5) / 100) - DEVIATION**2 / 2)
GRID = np.arange(0.01, 25, 0.01)


def chance_above(value, least):
    """The chance that a value with its error is at least `least`."""
    return ndtr(-np.log(np.maximum(least, 1e-9) / value) / DEVIATION - DEVIATION / 2)


def revenue_of_two(values, a, b):
    """The expected revenue from buyers who have a value for each of two items, and take one."""
    prices = np.stack(np.broadcast_arrays(a, b))[..., None]
    total = 0
    for value in values:
        for item, other in (0, 1), (1, 0):
            surplus = np.maximum(0, value[other] * FACTORS - prices[other])
            total += (prices[item] * chance_above(value[item], prices[item] + surplus)).mean(-1)
    return total


def job_for(game, exact, seed=0, kind=Job):
    return kind(
        game,
        evaluate(game, exact),
        uncertainty=UNCERTAINTY,
        seed=seed,
        jobs=1,
        deadline=math.inf,
        halt=threading.Event(),
        solver=None,
    )


def chosen(game, exact, seed=0):
    prices = choose_for_expectation(job_for(game, exact, seed))
    assert evaluate(game, prices).violation is None
    return prices


def set_effort(monkeypatch, steps, evaluations):
    monkeypatch.setattr(ascent, "_STEPS", steps)
    monkeypatch.setattr(race, "_EVALUATIONS_PER_ROUND", (evaluations, evaluations))


@pytest.fixture(autouse=True)
def less_effort(monkeypatch):
    set_effort(monkeypatch, 400, 200)


def test_a_solve_prices_one_item_as_the_closed_form_does():
    game = Game([BundleChoice({"x": 10}) for _ in range(5)])
    result = solve(game, uncertainty=UNCERTAINTY)
    price = result.prices["x"]
    earned = price * chance_above(10, price)
    assert earned >= 0.995 * (GRID * chance_above(10, GRID)).max()
    assert result.forecast.mean == pytest.approx(5 * earned, rel=0.02)


def test_a_markup_that_is_thin_beside_the_errors_rises():
    game = Game([BundleChoice({"x": 20}) for _ in range(10)]).with_rules(unit_cost=19.8)
    price = chosen(game, {"x": 20})["x"]
    best = ((GRID - 19.8) * chance_above(20, GRID)).max()
    assert (price - 19.8) * chance_above(20, price) >= 0.98 * best


def test_an_item_that_only_errors_can_sell_is_offered():
    game = Game([BundleChoice({"x": 20}) for _ in range(10)]).with_rules(unit_cost=20.2)
    price = chosen(game, {"x": None})["x"]
    best = ((GRID - 20.2) * chance_above(20, GRID)).max()
    assert (price - 20.2) * chance_above(20, price) >= 0.95 * best


def test_tolls_get_their_own_discounts_and_beat_every_flat_one():
    # Each toll can be 10. The error of a detour is 5% of 10 for one trip, and of 60 for the other.
    links = [Link(1, 2, 0, True, "a"), Link(1, 2, 10), Link(3, 4, 50, True, "b"), Link(3, 4, 60)]
    roads = Network(links)
    game = Game([ShortestPath(roads, 1, 2), ShortestPath(roads, 3, 4)])

    def revenue(a, b):
        on_b = chance_above(60, np.add.outer(b, 50 * FACTORS)).mean(-1)
        return a * chance_above(10, a) + b * on_b

    prices = chosen(game, {"a": 10, "b": 10})
    assert revenue(prices["a"], prices["b"]) > revenue(GRID, GRID).max()


VALUES = [(10, 7), (9.5, 4), (5, 6), (8, 6.5), (11, 6)]
PAIR = Game([BundleChoice({"a": a, "b": b}) for a, b in VALUES])


@pytest.mark.parametrize(
    ("rules", "exact", "allows"),
    [
        ({}, (9.5, 6), lambda a, b: a > 0),
        ({"max_price": {"a": 8}}, (8, 6), lambda a, b: a <= 8),
        ({"relations": [Relation("a", "at most", "b", plus=2)]}, (8, 6), lambda a, b: a <= b + 2),
        (
            {"relations": [Relation("a", "equal", "b", times=1.5)]},
            (9, 6),
            lambda a, b: np.isclose(a, 1.5 * b),
        ),
        ({"tick": 0.5}, (9.5, 6), lambda a, b: (a % 0.5 == 0) & (b % 0.5 == 0)),
    ],
)
def test_two_prices_reach_the_best_of_a_grid_under_rules(rules, exact, allows):
    a, b = np.meshgrid(np.arange(70, 105) / 10, np.arange(45, 70) / 10)
    best = revenue_of_two(VALUES, a, b)[allows(a, b)].max()
    prices = chosen(PAIR.with_rules(**rules), dict(zip("ab", exact, strict=True)))
    assert revenue_of_two(VALUES, prices["a"], prices["b"]) >= 0.995 * best


def test_a_withdrawn_item_returns_if_errors_make_it_worth_offering():
    game = Game([BundleChoice({"a": 10, "b": 10}) for _ in range(10)])
    prices = chosen(game, {"a": 10, "b": None})
    alone = (GRID * chance_above(10, GRID)).max()
    assert revenue_of_two([(10, 10)], prices["a"], prices["b"]) > 1.02 * alone


def test_under_capacities_a_price_rises_for_the_highest_of_many_values(monkeypatch):
    set_effort(monkeypatch, 150, 60)
    game = Game([BundleChoice({"x": 10}) for _ in range(4)]).with_rules(capacities={"x": 1})
    price = chosen(game, {"x": 10})["x"]

    def revenue(price):
        return price * (1 - (1 - chance_above(10, price)) ** 4)

    assert revenue(price) >= 0.99 * revenue(GRID).max()


class Linear:
    """Buys its intercept less the price."""

    items = ("x",)

    def __init__(self, intercept):
        self.intercept = intercept

    def buy(self, prices):
        units = max(0.0, self.intercept - prices["x"])
        return Basket(units**2 / 2 - self.intercept * units, {"x": units})

    def with_errors(self, errors):
        return Linear(errors.number(self.intercept))


def test_linear_demand_is_priced_at_half_its_mean_intercept():
    assert chosen(Game([Linear(10)]), {"x": 4.2})["x"] == pytest.approx(5, rel=0.02)


@pytest.mark.parametrize("kind", tiny.KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_random_rules_are_kept(monkeypatch, kind, seed):
    set_effort(monkeypatch, 20, 1)
    monkeypatch.setattr(race, "_DRAWS_TO_JUDGE", (1, 1))
    game = with_random_rules(tiny.game(kind, seed), seed)
    prices = choose_for_expectation(job_for(game, game.fit(dict.fromkeys(game.items, 4.0))))
    assert evaluate(game, prices).violation is None


def test_a_climb_that_goes_wrong_leaves_the_discount(monkeypatch):
    monkeypatch.setattr(choosing, "climbed", lambda job, scenarios, start, share: start * 1.1)
    prices = chosen(PAIR, {"a": 9.5, "b": 6})
    assert prices["a"] / 9.5 == pytest.approx(prices["b"] / 6)
    flat = revenue_of_two(VALUES, 0.95 * GRID, 0.6 * GRID).max()
    assert revenue_of_two(VALUES, prices["a"], prices["b"]) >= 0.99 * flat


@pytest.mark.parametrize(("rules", "wins"), [({}, True), ({"tick": 1}, False)])
def test_todays_prices_compete_if_they_keep_the_rules(monkeypatch, rules, wins):
    monkeypatch.setattr(choosing, "climbed", lambda job, scenarios, start, share: start)
    today = {"a": 8.6, "b": 5.5}
    game = PAIR.with_rules(current_price=today, **rules)
    assert (chosen(game, {"a": 1, "b": 6}) == today) == wins


def test_a_seed_repeats_the_prices(monkeypatch):
    set_effort(monkeypatch, 100, 20)
    exact = {"a": 5, "b": 6}
    assert chosen(PAIR, exact, 1) == chosen(PAIR, exact, 1) != chosen(PAIR, exact, 2)


def test_batches_of_followers_estimate_the_whole_game(monkeypatch):
    monkeypatch.setattr(scenarios, "_SMALLEST_BATCH", 20)
    values = np.linspace(5, 15, 200)
    game = Game([BundleChoice({"x": value}, demand=value**2) for value in values])
    source = scenarios.Scenarios(job_for(game, {"x": 11}), UNCERTAINTY, np.random.default_rng(0))
    draws = [source.draw() for _ in range(200)]
    assert max(len(draw.game.followers) for draw in draws) < 40
    expected = 9 * values**2 @ chance_above(values, 9)
    assert np.mean([draw.objective({"x": 9}) for draw in draws]) == pytest.approx(
        expected, rel=0.05
    )


class Hurried(Job):
    """Its time passes by one tick at each look at the clock."""

    ticks = 0

    def remaining(self):
        self.ticks = max(0, self.ticks - 1)
        return self.ticks


@pytest.mark.parametrize("ticks", [0, 10, 400, 1_500])
def test_however_short_the_time_the_prices_are_discounted(ticks):
    job = job_for(PAIR, {"a": 9.5, "b": 6}, kind=Hurried)
    job.ticks = ticks
    prices = choose_for_expectation(job)
    usual = revenue_of_two(VALUES, 0.9 * 9.5, 0.9 * 6)
    assert revenue_of_two(VALUES, prices["a"], prices["b"]) >= 0.99 * usual
    assert job.kept.prices["a"] < 9.5


class GivesUp:
    """Answers only on the data as given."""

    items = ("x",)

    def __init__(self, is_drawn=False):
        self.is_drawn = is_drawn

    def respond(self, prices):
        if self.is_drawn:
            raise UnprovenResponseError("too hard")
        return BundleChoice({"x": 10}).respond(prices)

    def with_errors(self, errors):
        return GivesUp(is_drawn=True)


def test_a_follower_that_gives_up_leaves_the_usual_discount():
    assert chosen(Game([GivesUp()]), {"x": 10}) == {"x": 9}


@pytest.mark.parametrize(("value", "start"), [(10, None), (1, {"tea": 0.9})])
def test_a_far_lower_peak_is_found_by_a_deep_discount_or_from_the_start(value, start, monkeypatch):
    """The leader serves only the rich customer, though the crowd is worth half as much again."""
    monkeypatch.setattr(ascent, "_STEPS", 50)
    game = Game([BundleChoice({"tea": value}, demand=60 / value), BundleChoice({"tea": 40})])
    exact = solve(game, lambda run: {"tea": 40.0})
    job = Job(
        game,
        exact,
        uncertainty=UNCERTAINTY,
        seed=0,
        jobs=1,
        deadline=math.inf,
        halt=threading.Event(),
        solver=None,
        start=start,
    )
    assert choose_for_expectation(job)["tea"] < value
