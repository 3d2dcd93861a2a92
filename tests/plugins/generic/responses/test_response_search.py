"""The search that needs only responses."""

import math
import random
import threading
import time

import pytest

import oracle
import tiny
from background import PATIENCE
from price_lists import with_random_rules
from soundness import exact
from stackelberg import FollowerError, Game, Option, UnprovenResponseError, evaluate, solve
from stackelberg_generic._responses import search as driver
from stackelberg_generic._responses.position import position_at
from stackelberg_generic._responses.pricing import PricingLP
from stackelberg_generic._responses.questions import Questions
from stackelberg_generic._responses.sweeps import Sweeps

RULES = [{}, {"tick": 0.5}, {"max_price": 12}, {"min_price": 2, "max_price": {"a": 5}, "tick": 1}]


def searched(game, sweeps, **settings):
    return solve(game, "response-search", options={"iterations": sweeps}, **settings)


def finished(steps):
    """Take every step of a generator, and return what it returns."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


class Watched(tiny.BlackBox):
    """A black box that calls `watch(prices)` before each answer."""

    def __init__(self, hidden, watch):
        super().__init__(hidden)
        self.items = hidden.items
        self.watch = watch

    def respond(self, prices):
        self.watch(prices)
        return super().respond(prices)


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(3))
def test_it_finds_the_optimum_of_tiny_games(kind, seed):
    game = tiny.game(kind, seed)
    assert searched(tiny.black_boxes(game), 150).revenue == pytest.approx(oracle.optimum(game))


@pytest.mark.parametrize("rules", RULES[1:], ids=str)
@pytest.mark.parametrize("kind", ["bundles", "mixed"])
def test_it_finds_the_optimum_under_rules(kind, rules):
    game = tiny.game(kind, 1).with_rules(**rules)
    assert searched(game, 200).revenue == pytest.approx(exact.optimum(game).revenue)


def check_sweeps(run):
    questions = Questions(run)
    sweeps = Sweeps(questions, random.Random(0), position_at(questions, questions.lowest))
    for _ in range(10):
        for _ in sweeps.sweep(heat=2.0):
            prices, choices, revenue = sweeps.position
            evaluation = evaluate(run.game, prices)
            assert evaluation.violation is None
            assert revenue <= evaluation.revenue + 1e-9  # Ties may fall against the leader.
            for number, choice in enumerate(choices):
                assert questions.rival(number, prices, choice) is None


@pytest.mark.parametrize("rules", RULES, ids=str)
def test_a_sweep_keeps_the_rules_and_knows_each_followers_answer(rules, within_a_run):
    for kind, seed in tiny.cases(2):
        within_a_run(tiny.game(kind, seed).with_rules(**rules), check_sweeps)


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(2))
def test_a_sweep_keeps_endings_and_relations_too(kind, seed):
    class Sweeper:
        name = "sweeper"
        honours = ("min_price", "max_price", "tick", "ending", "relations")
        price = staticmethod(check_sweeps)

    solve(with_random_rules(tiny.game(kind, seed), f"{kind} {seed}"), Sweeper(), gap=0)


def test_the_lp_gives_the_best_prices_for_the_best_choices(within_a_run):
    for kind, seed in tiny.cases(3):
        game = tiny.game(kind, seed)
        best = solve(game, "milp", gap=0)

        def reprice(run, best=best):
            questions = Questions(run)
            lp = PricingLP(questions, position_at(questions, best.prices).choices)
            assert finished(lp.solve(best.revenue + 0.01)) is None
            return run.offer(finished(lp.solve(0.0)).prices).revenue

        if best.revenue:
            assert within_a_run(game, reprice) == pytest.approx(oracle.optimum(game))


@pytest.mark.parametrize("seed", range(3))
def test_a_knapsack_of_twenty_items_comes_near_its_optimum(seed):
    game = tiny.generate("knapsack", seed)
    optimum = solve(game, "knapsack-exact").revenue
    assert searched(tiny.black_boxes(game), 400).revenue >= 0.99 * optimum


def test_ten_buyers_pay_far_more_than_at_one_price():
    game = tiny.black_boxes(tiny.generate("knapsack", buyers=10))
    assert searched(game, 15).revenue >= 1.2 * solve(game, "single-price").revenue


def test_one_sweep_already_gains():
    game = tiny.black_boxes(tiny.generate("knapsack"))
    assert searched(game, 1).revenue > 1.1 * solve(game, "single-price").revenue


def test_a_budget_repeats_on_any_number_of_cores():
    game = tiny.black_boxes(tiny.generate("knapsack"))
    prices = [searched(game, 30, jobs=jobs, seed=5).prices for jobs in (1, 2, 3)]
    assert prices == [prices[0]] * 3


def test_optional_capabilities_are_used():
    (hidden,) = tiny.generate("knapsack").followers
    used = set()

    class Able(tiny.BlackBox):
        def respond_from(self, prices, known):
            used.add("respond_from")
            assert all(prices[item] < math.inf for item in known.items)
            return hidden.respond_from(prices, known)

        def undercut(self, prices, cost):
            used.add("undercut")
            return hidden.undercut(prices, cost)

    assert searched(Game([Able(hidden)], hidden.items), 20).revenue > 0
    assert used == {"respond_from", "undercut"}


@pytest.mark.parametrize(
    ("answer", "cause"), [(lambda: 1 / 0, "ZeroDivisionError"), (lambda: Option(0, ("x",)), "'x'")]
)
def test_a_faulty_capability_is_named(answer, cause):
    (hidden,) = tiny.generate("knapsack").followers

    class Faulty(tiny.BlackBox):
        def undercut(self, prices, cost):
            return answer()

    with pytest.raises(FollowerError, match=f"undercut of follower '1' failed.*{cause}"):
        searched(Game([Faulty(hidden)], hidden.items), 20)


def test_prices_that_a_follower_gives_up_on_are_passed_over():
    (hidden,) = tiny.generate("knapsack").followers
    asked = []

    def give_up_sometimes(prices):
        asked.append(None)
        if len(asked) > 60 and len(asked) % 50 == 0:
            raise UnprovenResponseError("too hard")

    result = searched(Game([Watched(hidden, give_up_sometimes)]), 60)
    assert len(asked) > 600
    assert "the search passed over some prices: too hard" in result.failures
    assert result.revenue == evaluate(Game([hidden]), result.prices).revenue
    assert result.revenue > 1.1 * solve(Game([hidden]), "single-price").revenue


def test_a_question_that_is_always_refused_does_not_end_the_hops():
    game = tiny.generate("knapsack")
    (hidden,) = game.followers

    def refuse_single_items(prices):
        if sum(price < math.inf for price in prices.values()) == 1:
            raise UnprovenResponseError("too hard")

    result = searched(Game([Watched(hidden, refuse_single_items)]), 400)
    assert result.revenue >= 0.99 * solve(game, "knapsack-exact").revenue


def test_a_fault_in_one_thread_ends_them_all():
    (hidden,) = tiny.generate("knapsack").followers
    faults = [KeyError("once")]

    class Faulty(tiny.BlackBox):
        def undercut(self, prices, cost):
            if faults:
                raise faults.pop()
            return hidden.undercut(prices, cost)

    with pytest.raises(FollowerError, match="once"):
        solve(Game([Faulty(hidden)], hidden.items), "response-search", jobs=2, time_limit=None)


def test_a_follower_that_waits_is_asked_by_two_threads_at_once():
    (hidden,) = tiny.generate("knapsack").followers
    inside = set()
    together = threading.Event()

    def wait(prices):
        inside.add(threading.get_ident())
        time.sleep(0.002)
        if len(inside) > 1:
            together.set()
        inside.discard(threading.get_ident())

    game = Game([Watched(hidden, wait)])
    solve(game, "response-search", jobs=2, cancel=together, time_limit=PATIENCE)
    assert together.is_set()


def test_a_later_call_goes_on_with_the_same_walkers(within_a_run):
    def twice(run):
        for _ in range(2):
            rounds = iter([False, True])
            driver.search_by_responses(run, until=lambda rounds=rounds: next(rounds, True))
        assert len(run.shared("generic.walkers", None)._walkers) == run.jobs
        return run.best.revenue

    assert within_a_run(tiny.black_boxes(tiny.generate("knapsack")), twice) > 0
