"""Followers that show only their responses, and have far too many options to list."""

import math
import sys
import threading
from types import SimpleNamespace

import attrs
import pytest

import oracle
import tiny
from background import PATIENCE
from stackelberg import Bundle, BundleChoice, Game, Option, UnprovenResponseError, plugins, solve
from stackelberg_generic import _safety_net
from stackelberg_generic._annealing import turns
from stackelberg_generic._annealing.rounds import Rounds
from stackelberg_generic._menus import response_listing as listing_module
from stackelberg_generic._menus.collecting import collect_menus, response_listing
from stackelberg_generic._menus.settings import DEFAULT_MENU_CAP as CAP
from stackelberg_generic._opening import offer_opening


class Collector:
    """Takes every item that is worth its price, so that each set of items is an option."""

    def __init__(self, size, hard=lambda prices: False):
        self.values = {f"i{number}": 10.0 + number for number in range(size)}
        self.items = tuple(self.values)
        self.hard = hard
        self.asked = 0

    def respond(self, prices):
        self.asked += 1
        if self.hard(prices):
            raise UnprovenResponseError("too hard")
        taken = tuple(item for item, value in self.values.items() if prices[item] <= value)
        return Option(-sum(map(self.values.get, taken)), taken)


BEST_SINGLE = 15 * 15
"""What one price earns at most from a collector of 20 items."""


@pytest.fixture
def by_responses(monkeypatch):
    """Replace the search by responses with `act(run, until)`, and note each call's budget."""
    stand_in = SimpleNamespace(budgets=[], act=lambda run, until: None)

    def search_by_responses(run, iterations=None, until=None):
        stand_in.budgets.append(iterations)
        stand_in.act(run, until)

    module = SimpleNamespace(search_by_responses=search_by_responses)
    monkeypatch.setitem(sys.modules, "stackelberg_generic._responses.search", module)
    return stand_in


@pytest.fixture
def only_leaders(monkeypatch):
    """Return a function that leaves `auto` with nothing but a search that does this."""

    @attrs.frozen
    class Stranger:
        price: object
        iterations: int | None = plugins.iterations("moves")
        name = "stranger"
        role = "search"

    auto = plugins.leader("auto")

    def install(price):
        monkeypatch.setattr(plugins, "leaders", lambda: {"auto": auto, "stranger": Stranger(price)})

    return install


@pytest.mark.parametrize("settings", [{"jobs": 1}, {"jobs": 2}, {"options": {"iterations": 1}}])
@pytest.mark.parametrize("scanned_first", [500, 0])
@pytest.mark.parametrize(("kind", "seed"), tiny.cases(1))
def test_auto_never_ends_below_the_single_price(
    only_leaders, monkeypatch, settings, scanned_first, kind, seed
):
    game = tiny.black_boxes(tiny.game(kind, seed))
    single = solve(game, "single-price", gap=0).revenue
    monkeypatch.setattr(_safety_net, "_MOST_FOLLOWERS", scanned_first)
    only_leaders(lambda run: run.offer(dict.fromkeys(game.items, 0.01)))
    assert solve(game, gap=0, **settings).revenue >= single * (1 - 1e-9)


def test_the_scan_goes_on_beside_a_leader_that_never_returns(only_leaders, monkeypatch):
    monkeypatch.setattr(_safety_net, "_MOST_FOLLOWERS", 0)
    monkeypatch.setattr("stackelberg_generic._auto._IDLE_SHARE", 1e-4)
    monkeypatch.setattr("stackelberg_generic._auto._HEAD_START_SHARE", 1e-3)
    reached = threading.Event()
    only_leaders(lambda run: reached.wait(PATIENCE))

    def watch(progress):
        if progress.revenue >= BEST_SINGLE:
            reached.set()

    assert solve(Game([Collector(20)]), jobs=2, progress=watch).revenue == BEST_SINGLE
    assert reached.is_set()


def test_good_prices_prune_the_scan(only_leaders):
    only_leaders(lambda run: None)
    cold, warm = Collector(20), Collector(20)
    solve(Game([cold]), jobs=1)
    solve(Game([warm]), jobs=1, start=warm.values | {"i0": 0})
    assert warm.asked < cold.asked


def test_a_price_that_a_follower_gives_up_on_costs_the_bound_but_not_the_solve(only_leaders):
    game = Game([Collector(20, hard=lambda prices: 0 < prices["i0"] < 18)])
    single = solve(game, "single-price")
    assert single.revenue > 0
    assert single.bound == sum(range(10, 30))
    assert "'single-price' ended early" in single.failures[0]
    only_leaders(lambda run: None)
    result = solve(game)
    assert result.revenue >= single.revenue
    assert result.failures == ("a single price was not tried: follower '1' gave up: too hard",)


def opened(game, within_a_run):
    return within_a_run(game, lambda run: offer_opening(run, timed=False) or run.best)


def test_the_opening_goes_on_past_prices_that_earn_nothing(within_a_run):
    items = [f"i{number}" for number in range(20)]
    assert opened(Game([BundleChoice([Bundle(items, 100)])]), within_a_run).revenue > 70


@pytest.mark.parametrize(
    ("rules", "revenue"),
    [({}, BEST_SINGLE), ({"tick": 2}, 14 * 16), ({"min_price": 20}, 200), ({"max_price": 12}, 216)],
)
def test_the_opening_of_an_opaque_game_is_exact_within_the_rules(within_a_run, rules, revenue):
    best = opened(Game([Collector(20)]).with_rules(**rules), within_a_run)
    assert (best.revenue, best.violation) == (revenue, None)


def test_the_opening_earns_within_a_few_responses(within_a_run):
    follower = Collector(20)
    follower.hard = lambda prices: follower.asked > 6
    assert opened(Game([follower]), within_a_run).revenue > 0.8 * BEST_SINGLE


def menu_length(run, **keywords):
    return len(collect_menus(run, CAP, **keywords)[0].costs)


def test_a_hopeless_listing_is_given_up_after_a_few_questions(within_a_run):
    follower = Collector(20)
    assert within_a_run(Game([follower]), menu_length) == 0
    assert follower.asked < 60


def test_a_long_option_is_not_taken_for_a_large_tree(within_a_run):
    items = [f"i{number}" for number in range(24)]
    game = tiny.black_boxes(Game([BundleChoice([Bundle(items, 100)])]))
    assert within_a_run(game, menu_length) == 2


def test_a_menu_is_not_listed_past_a_missing_answer(within_a_run):
    follower = Collector(4, hard=lambda prices: list(prices.values()).count(math.inf) == 2)
    assert within_a_run(Game([follower]), menu_length) == 0


def test_a_listing_that_was_put_off_is_taken_up_without_asking_twice(within_a_run, monkeypatch):
    monkeypatch.setattr(listing_module, "_SECONDS_PER_FORECAST", 1e-9)
    follower = Collector(6)

    def in_two_sittings(run):
        before = follower.asked
        listing = response_listing(run, CAP)
        listing.finish(run, allowed=0)
        assert listing.unlisted() == 1
        assert follower.asked > before
        return menu_length(run), follower.asked - before

    assert within_a_run(Game([follower]), in_two_sittings) == (2**6, 2**6)


def test_the_search_goes_on_while_a_prover_lists_and_anneals_after(by_responses, monkeypatch):
    monkeypatch.setattr(turns, "_QUICK_LISTING_SECONDS", 0.01)
    listing, searching = threading.Event(), threading.Event()

    def held_up(prices):
        if threading.current_thread().name == "prover":
            listing.set()
            assert searching.wait(PATIENCE)

    def side_by_side(run):
        prover = threading.Thread(target=collect_menus, args=[run, CAP], name="prover")
        by_responses.act = lambda run, until: (searching.set(), prover.join())
        prover.start()
        assert listing.wait(PATIENCE)
        run.delegate("search")

    result = solve(Game([Collector(4, hard=held_up)]), side_by_side)
    assert by_responses.budgets == [None]
    assert result.status == "optimal"


def test_listed_followers_need_no_search_by_responses(by_responses):
    game = tiny.game("mixed", 1)
    result = solve(tiny.black_boxes(game), "search", options={"iterations": 1000})
    assert result.revenue == pytest.approx(oracle.optimum(game))
    solve(tiny.generate("grid", trips=15), "search", options={"iterations": 5, "menu_cap": 1})
    assert not by_responses.budgets


@pytest.mark.parametrize(("listed", "annealed"), [(0, []), (3, [7])])
def test_the_annealing_shares_a_budget_only_among_listed_followers(
    by_responses, monkeypatch, listed, annealed
):
    budgets = []
    monkeypatch.setattr(Rounds, "search", lambda self, sweeps, until: budgets.append(sweeps))
    game = Game([Collector(20), *[BundleChoice({"i0": 5})] * listed])
    assert solve(game, "search", options={"iterations": 7}).revenue >= BEST_SINGLE
    assert (by_responses.budgets, budgets) == ([7], annealed)


def test_the_two_searches_take_turns_and_the_annealing_gains(by_responses, monkeypatch):
    monkeypatch.setattr(turns, "_FIRST_CYCLE_SECONDS", 0.02)
    done = threading.Event()

    def end_after_a_gain(run, until):
        if run.best.revenue > 1.1 * BEST_SINGLE:
            done.set()

    by_responses.act = end_after_a_gain
    game = Game([Collector(20), *[BundleChoice({"i0": 5})] * 3])
    assert solve(game, "search", cancel=done).revenue > 1.1 * BEST_SINGLE
    assert len(by_responses.budgets) > 1


@pytest.mark.parametrize(
    ("own", "other", "share"), [(0, 0, 0.5), (3, 1, 0.75), (1, 0, 0.85), (0, 1, 0.15)]
)
def test_the_search_that_gains_gets_more_time(own, other, share):
    assert turns._turn_share(own, other) == pytest.approx(share)


@pytest.mark.parametrize("iterations", [None, 10])
def test_milp_soon_returns_if_it_cannot_model_the_follower(by_responses, iterations):
    result = solve(Game([Collector(20)]), "milp", options={"iterations": iterations})
    assert (result.stopped, result.revenue) == ("finished", BEST_SINGLE)
    assert set(by_responses.budgets) <= {None, 2}


def test_a_budget_repeats_on_any_number_of_cores(by_responses):
    def questions(jobs):
        followers = [Collector(20), Collector(5)]
        result = solve(Game(followers), jobs=jobs, options={"iterations": 3})
        return result.prices, [follower.asked for follower in followers]

    assert questions(1) == questions(2)


def test_on_one_core_the_search_does_not_wait_for_the_whole_scan(only_leaders, monkeypatch):
    monkeypatch.setattr(_safety_net, "_MOST_FOLLOWERS", 0)
    collector = Collector(20)
    asked_before = []
    only_leaders(lambda run: asked_before.append((run.best.revenue, collector.asked)))
    assert solve(Game([collector]), jobs=1).revenue == BEST_SINGLE
    revenue, asked = asked_before[0]
    assert revenue > 0
    assert asked < collector.asked
