"""Plots and reports of followers who buy quantities, alone or beside those who take an option."""

import math
import re

import numpy as np
import pytest

import rationing
import spanning
import tiny
from stackelberg import Basket, BundleChoice, Game, LogitChoice, LogitPanel, evaluate, plots, sales
from stackelberg.plots._demand_shift import DemandShift
from stackelberg.plots._picture import picture_for
from stackelberg.plots._report.impact import gains_of_followers
from stackelberg.plots._rivals import units_sold_by_rivals

VALUES = {"a": 6, "b": 8, "r": 5}
PRICES = {"a": 4, "b": 7}


class Linear:
    """Buys each item's value less its price, and is better off by half the square of that."""

    id = "linear"
    demand = 10
    items = tuple(VALUES)

    def buy(self, prices):
        units = {item: max(0.0, value - prices[item]) for item, value in VALUES.items()}
        return Basket(sum(q * q / 2 - VALUES[item] * q for item, q in units.items()), units)


FOLLOWERS = {
    "linear": [Linear()],
    "sharp logit": [LogitChoice(VALUES, 0.02, 10), LogitChoice({"a": 3, "r": 2}, 1, 5)],
    "panel": [LogitPanel([[6, 8, 5], [3, math.nan, 2]], tuple(VALUES), 1, weights=[10, 5])],
    "mixed": [LogitChoice(VALUES, 1, 10), BundleChoice({"a": 5, "b": 7}, 4), Linear()],
}


def market(kind, **rules):
    return Game(FOLLOWERS[kind]).with_rules(rival_price={"r": 3}, unit_cost={"b": 2}, **rules)


@pytest.mark.parametrize("kind", FOLLOWERS)
@pytest.mark.parametrize("price", [4, None])
def test_the_curve_of_a_price_follows_the_evaluator(kind, price, ax, monkeypatch):
    monkeypatch.setattr("stackelberg.plots._smooth_part._HALVING_SECONDS", 600)
    game = market(kind)
    outcome = evaluate(game, {"a": price, "b": 7})
    prices, drawn = plots.sensitivity(game, outcome, "a", ax).lines[0].get_data()
    between = np.linspace(0.01, prices[-1], 40)
    exact = [evaluate(game, {"a": float(x), "b": 7}).profit for x in between]
    assert np.interp(between, prices, drawn) == pytest.approx(exact, abs=0.003 * max(exact))
    if price:
        assert ax.lines[1].get_ydata() == pytest.approx(outcome.profit)
    else:  # The axis goes on until the item is as good as withdrawn.
        assert drawn[-1] == pytest.approx(outcome.profit, abs=0.1 * max(exact))


def test_a_gain_under_logit_is_the_rise_in_the_log_sum():
    def surplus(prices):
        return math.log(1 + sum(math.exp(VALUES[x] - p) for x, p in (prices | {"r": 3}).items()))

    game = market("mixed")
    today = {"a": 5, "b": 6}
    gains = gains_of_followers(game, evaluate(game, today), evaluate(game, PRICES))
    linear = 10 * ((2**2 + 1**2) - (1**2 + 2**2)) / 2
    assert gains == pytest.approx([10 * (surplus(PRICES) - surplus(today)), 0, linear])


def test_rivals_sell_their_share():
    game = market("mixed")
    share = math.exp(2) / (1 + 2 * math.exp(2) + math.exp(1))
    assert units_sold_by_rivals(game, evaluate(game, PRICES)) == pytest.approx(
        {"r": 10 * share + 20}
    )


def test_the_report_counts_units_and_not_customers(page_for):
    text = page_for(market("linear", current_price={"a": 5, "b": 7}), PRICES)
    assert "Units sold30+50.0% from 20 today" in text
    assert "|a|5|4|10|20|50|80|50|80" in text
    assert "|Gain|1|20|30|+15" in text
    assert "|r|3|20|20" in text
    assert not re.search(r"\bties?\b|Leave us|Buying from us|with uncertainty", text)


def test_the_groups_are_ranked_with_their_main_items(page_for):
    text = page_for(market("mixed", current_price={"a": 5, "b": 7}), PRICES)
    assert "|2|b (4)|a (4)|+4\n|linear|a (10) and b (10)|a (20) and b (10)|+15" in text


def test_without_today_the_report_lists_the_units(page_for):
    text = page_for(market("linear"), PRICES)
    assert "We sell 30 units to 1 group." in text
    assert "|linear|a (20) and b (10)|150" in text


@pytest.mark.parametrize("kind", FOLLOWERS)
def test_the_picture_stacks_what_each_item_sells(kind, ax):
    game = market(kind)
    outcome = evaluate(game, PRICES)
    heights = []
    for band in plots.picture(game, outcome, ax).collections:
        corners = band.get_paths()[0].vertices
        heights.append(np.ptp(corners[corners[:, 0] == 100, 1]))
    expected = [sold.demand for sold in sales(outcome)] + [units_sold_by_rivals(game, outcome)["r"]]
    assert heights == pytest.approx(expected)
    assert [text.get_text() for text in ax.get_legend().texts] == ["r (rival)", "b", "a"]


@pytest.mark.parametrize(
    "game",
    [tiny.game("trips", 1), spanning.game(1), tiny.market(1), rationing.game("either", 1)],
    ids=["trips", "tree", "market", "highway"],
)
def test_no_picture_of_options_is_used_for_quantities(game):
    mixed = Game([*game.followers, LogitChoice({game.items[0]: 5}, 1, id="logit")], game.items)
    assert isinstance(picture_for(mixed), DemandShift)


class AllOrNothing:
    """Has a cost that is linear up to one unit, so its demand jumps."""

    items = ("a", "b")

    def buy(self, prices):
        return Basket(-5.0, {"a": 1.0}) if prices["a"] <= 5 else Basket(0.0, {})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("item", ["a", "b"])
def test_a_jump_or_a_flat_curve_is_not_halved_for_ever(item, ax):
    game = Game([AllOrNothing()]).with_rules(min_price=1)
    prices, drawn = plots.sensitivity(game, evaluate(game, PRICES), item, ax).lines[0].get_data()
    assert len(prices) < 60
    assert max(drawn) == pytest.approx({"a": 5, "b": 4}[item], abs=0.02)
