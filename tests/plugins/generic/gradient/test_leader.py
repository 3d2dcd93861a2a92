"""How the leader `gradient` is picked, when it ends, and how it takes its followers' faults."""

import math
import threading

import pytest

from stackelberg import (
    Basket,
    BundleChoice,
    FollowerError,
    Game,
    LogitChoice,
    UnprovenResponseError,
    evaluate,
    solve,
)
from stackelberg_generic._auto import choose_leaders
from stackelberg_generic._gradient import search
from stackelberg_generic._gradient.leaders import Gradient

SEGMENTS = [LogitChoice({"a": 4, "b": 6}, 0.3, demand=3), LogitChoice({"a": 9, "b": 14}, 0.3)]


class TeaDrinker:
    """It buys 10 cups less the price, and lets `watch` see or replace each answer."""

    id = "drinker"
    items = ("tea",)

    def __init__(self, watch=lambda price: None):
        self.watch = watch

    def buy(self, prices):
        cups = max(0.0, 10 - prices["tea"])
        return self.watch(prices["tea"]) or Basket(cups**2 / 2 - 10 * cups, {"tea": cups})


@pytest.fixture
def climbs(monkeypatch):
    """Return a list that gets the start of every climb."""
    starts = []
    climb = search._Search._climb

    def counted(self, start):
        starts.append(start)
        return climb(self, start)

    monkeypatch.setattr(search._Search, "_climb", counted)
    return starts


def test_auto_picks_it_only_where_some_follower_buys_quantities():
    def chosen(*followers):
        return [leader.name for leader in choose_leaders(Game(followers), pytest.fail)]

    assert chosen(TeaDrinker(), BundleChoice({"tea": 3})) == ["gradient"]
    assert "gradient" not in chosen(BundleChoice({"tea": 3}), BundleChoice({"tea": 5, "cake": 2}))


@pytest.mark.parametrize("arguments", [{"jobs": 1}, {"jobs": 2}, {"options": {"iterations": 2}}])
def test_auto_runs_it_once_and_ends_with_it(arguments, monkeypatch):
    runs = []
    price = Gradient.price
    monkeypatch.setattr(Gradient, "price", lambda *both: runs.append(price(*both)))
    result = solve(Game([TeaDrinker()]), time_limit=None, **arguments)
    assert (len(runs), result.stopped, result.failures) == (1, "finished", ())
    assert result.revenue == pytest.approx(25)


def test_its_options_count_climbs(climbs):
    solve(Game(SEGMENTS), "gradient", options={"iterations": 3})
    assert len(climbs) == 3
    climbs.clear()
    solve(Game([TeaDrinker()]), "gradient", options={"starts": 4})
    assert len(climbs) == 1 + 4


def test_a_good_start_is_climbed_first(climbs):
    start = {"a": 3.5, "b": 8}
    result = solve(Game(SEGMENTS), "gradient", start=start, options={"iterations": 1})
    assert [point.prices.tolist() for point in climbs] == [[3.5, 8]]
    assert result.revenue > evaluate(Game(SEGMENTS), start).revenue


def test_a_seed_repeats_exactly():
    game = Game([*SEGMENTS, BundleChoice({"a": 5})])
    first, second = (solve(game, "gradient", seed=3, options={"starts": 4}) for _ in range(2))
    assert first.prices == second.prices


def test_an_item_that_nobody_wants_is_withdrawn():
    assert solve(Game([TeaDrinker()], ["tea", "cake"])).prices["cake"] is None


@pytest.mark.parametrize(
    ("rules", "price"), [({"min_price": 9.5}, 9.5), ({"max_price": 0.01}, 0.01), ({"tick": 9}, 9)]
)
def test_a_limit_far_from_the_peak_is_met(rules, price):
    assert solve(Game([TeaDrinker()]).with_rules(**rules), gap=0).prices == {"tea": price}


def test_when_it_is_cancelled_it_hands_in_its_best_and_asks_no_more():
    asked = []
    cancel = threading.Event()

    def watch(price):
        asked.append(price)
        if len(asked) == 30:
            cancel.set()

    endless = {"starts": 2**31 - 1}
    game = Game([TeaDrinker(watch)])
    result = solve(game, "gradient", options=endless, cancel=cancel, time_limit=None)
    assert (result.stopped, result.revenue) == ("interrupted", pytest.approx(25))


def test_prices_at_which_a_follower_gives_up_are_passed_over(climbs):
    def watch(price):
        if len(climbs) == 1 or (climbs and price > 6):
            raise UnprovenResponseError("out of patience")

    result = solve(Game([TeaDrinker(watch)]).with_rules(unit_cost=1), options={"iterations": 8})
    assert result.prices["tea"] == pytest.approx(5.5, rel=1e-5)
    (failure,) = result.failures
    assert failure.startswith("the search passed over some prices: ")


@pytest.mark.parametrize(
    "fault",
    [
        lambda: 1 / 0,
        lambda: Basket(0.0, {"tea": math.nan}),
        lambda: Basket(0.0, {"tea": -1.0}),
        lambda: Basket(0.0, {"coffee": 1.0}),
        lambda: "tea",
    ],
)
def test_a_fault_in_the_middle_of_the_search_is_blamed_on_the_follower(fault, climbs):
    game = Game([TeaDrinker(lambda price: fault() if climbs else None)])
    with pytest.raises(FollowerError, match="follower 'drinker'"):
        solve(game)


def test_a_fault_of_a_pool_alone_names_its_class(climbs):
    class Pooled(TeaDrinker):
        @staticmethod
        def pool(followers):
            return TeaDrinker(lambda price: 1 / 0 if climbs else None)

    with pytest.raises(FollowerError, match="pool of class TeaDrinker failed: ZeroDivisionError"):
        solve(Game([Pooled()]))
