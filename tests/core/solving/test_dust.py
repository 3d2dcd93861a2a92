"""Reported prices and figures carry no floating-point dust, and cleaning them costs nothing."""

import math
import threading

import attrs
import pytest

from stackelberg import (
    BundleChoice,
    Game,
    Option,
    evaluate,
    read,
    revenue_on_ties,
    sales,
    shave,
    solve,
    verify,
)


@attrs.frozen
class Offering:
    """A leader that hands in fixed prices, and perhaps winners and a bound."""

    prices: dict
    winners: dict | None = None
    bound: float = math.inf
    name = "offering"
    honours = ("tick", "capacities", "envy_free", "min_price", "max_price")

    def price(self, run):
        run.offer(self.prices, winners=self.winners)
        run.bound(self.bound)


def market(**values):
    """Return a game with one buyer for each item."""
    return Game([BundleChoice({item: value}) for item, value in values.items()])


def reported(game, prices, **keywords):
    result = solve(game, Offering(prices), **keywords)
    assert verify(game, result) == []
    assert evaluate(game, result.prices).revenue == result.revenue == result.history[-1].revenue
    return result


@pytest.mark.parametrize(
    ("found", "meant"),
    [
        (585.0000000000005, 585),
        (6.999999999999999, 7),
        (640.4399999999999, 640.44),
        (36.19000000010985, 36.19),
        (6.99999993, 7),
        (2.9999999999999996e-30, 3e-30),
        (5.850000000000005e30, 5.85e30),
        (1234567890.1200004, 1234567890.12),
    ],
)
def test_a_price_loses_its_dust(found, meant):
    result = reported(market(tea=meant), {"tea": found})
    assert (result.prices, result.revenue, result.bound) == ({"tea": meant}, meant, meant)
    assert (result.status, result.gap) == ("optimal", 0)


@pytest.mark.parametrize(
    "value", [10 / 3, 1e-20 / 3, 1e20 / 3, 3.00000001, 2.99999999, 1e12 + 0.5, 1e15 + 1]
)
def test_a_price_that_is_meant_stays(value):
    assert reported(market(tea=value), {"tea": value}).prices == {"tea": value}


@pytest.mark.parametrize("tiny", [1e-9, 1e-13 / 3])
def test_a_tiny_price_beside_a_huge_one_is_no_dust(tiny):
    result = reported(market(pin=tiny, ship=1e6), {"pin": tiny, "ship": 1000000.0000000002})
    assert result.prices == {"pin": tiny, "ship": 1e6}


def test_a_solvers_error_goes_from_both_items_of_a_bundle():
    game = Game([BundleChoice({("a", "b"): 41.64})])
    result = reported(game, {"a": 41.63999944853516, "b": 5.5146484375e-07})
    assert result.prices == {"a": 41.64, "b": 0}


def test_the_margin_that_turns_a_loser_away_stays():
    game = Game([BundleChoice({"seat": 5}, id="poor"), BundleChoice({"seat": 9}, id="rich")])
    game = game.with_rules(capacities={"seat": 1}, envy_free=True)
    assert reported(game, {"seat": 5.000000200000002}).prices == {"seat": 5.0000002}


def test_the_winners_stay():
    game = Game([BundleChoice({"seat": 7}, id=name) for name in "abc"])
    game = game.with_rules(capacities={"seat": 1})
    result = solve(game, Offering({"seat": 6.999999999999999}, {"b": (1, ["seat"])}))
    assert [purchase.paid for purchase in result.followers] == [0, 7, 0]


def test_a_limit_is_kept():
    game = market(tea=9).with_rules(max_price=6.9999999)
    assert reported(game, {"tea": 6.9999999}).prices == {"tea": 6.9999999}


def test_a_start_is_not_undercut():
    start = {"tea": 7.00000000005}
    result = reported(market(tea=7), {}, start=start)
    assert result.revenue == result.start_revenue == 7.00000000005


def test_the_status_is_not_lost():
    game = Game([BundleChoice({"tea": 7}), BundleChoice({"tea": 1})])
    result = solve(game, Offering({"tea": 7.00000000005}), gap=0.125 - 1e-12)
    assert (result.status, result.prices) == ("optimal", {"tea": 7.00000000005})


def test_figures_on_a_tick_of_a_tenth():
    buyers = [BundleChoice({"tea": 0.35}, demand) for demand in (0.1, 0.2)]
    game = Game([*buyers, BundleChoice({"jam": 0.1}, 3)]).with_rules(tick=0.1)
    result = reported(game, {"tea": 3 * 0.1, "jam": 0.1})
    assert sales(result) == [("tea", 0.3, 0.3, 0.09), ("jam", 0.1, 3, 0.3)]
    assert [purchase.paid for purchase in result.followers] == [0.03, 0.06, 0.3]
    assert result.revenue == 0.39


def test_many_small_demands_add_up():
    game = Game([BundleChoice({"tea": 1}, 0.1)] * 5000)
    assert sales(evaluate(game, {"tea": 1}))[0].demand == 500


def test_ties_and_shaved_prices_have_no_dust():
    game = Game([BundleChoice({"tea": 1000.1, "jam": 1000})])
    assert revenue_on_ties(game, evaluate(game, {"tea": 1000.1})) == 1000.1
    assert revenue_on_ties(game, evaluate(game, {"tea": 900.1, "jam": 900})) == 0.1
    game = market(tea=9.6, jam=0.7)
    shaved = shave(game, reported(game, {"tea": 9.6, "jam": 0.7}))
    assert shaved.prices == {"tea": 9.5999904, "jam": 0.6999993}


class Watched:
    """Buys tea up to 9, and calls a function whenever it is shown a price near 7."""

    items = ("tea",)

    def __init__(self, on_seven):
        self.on_seven = on_seven

    def respond(self, prices):
        if prices["tea"] == pytest.approx(7):
            self.on_seven()
        return Option(-9, ("tea",)) if prices["tea"] <= 9 else Option(0)


@pytest.mark.parametrize(("price", "evaluations"), [(7, 1), (6.999999999999999, 2)])
def test_only_dusty_prices_are_evaluated_again(price, evaluations):
    calls = []
    solve(Game([Watched(lambda: calls.append(1))]), Offering({"tea": price}))
    assert len(calls) == evaluations


def test_a_follower_that_hangs_cannot_hold_up_the_result():
    first_call = threading.Semaphore(1)
    cancel = threading.Event()

    def hang_on_the_second_call():
        if not first_call.acquire(blocking=False):
            cancel.set()
            first_call.acquire()

    game = Game([Watched(hang_on_the_second_call)])
    result = solve(game, Offering({"tea": 6.999999999999999}), cancel=cancel, time_limit=None)
    first_call.release()
    assert result.prices == {"tea": 6.999999999999999}


@pytest.mark.parametrize("name", ["ring-road", "freight"])
def test_the_examples_have_whole_prices(example, name):
    result = solve(read(example.parent / name))
    assert all(price == round(price) for price in result.prices.values() if price)
