"""Followers that give up on a response, by their own limit or because the solve has returned."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from background import PATIENCE, until
from stackelberg import (
    BestOf,
    BundleChoice,
    Chain,
    Game,
    UnprovenResponseError,
    evaluate,
    plugins,
    solve,
)

TEA = BundleChoice({"tea": 10})
HARD = {"tea": 7}


class Quitter:
    """Pays up to 10 for tea, but gives up at any price in a range."""

    id = "ann"
    items = ("tea",)

    def __init__(self, low=6.5, high=7.5):
        self.low = low
        self.high = high

    def respond(self, prices):
        if self.low <= prices["tea"] <= self.high:
            self.struggle()
            raise UnprovenResponseError("out of nodes")
        return TEA.respond(prices)

    def struggle(self):
        pass


class Poller(Quitter):
    """Works on a hard price until it is abandoned."""

    def __init__(self, *hard_range):
        super().__init__(*hard_range)
        self.asked = threading.Event()
        self.released = threading.Event()

    def struggle(self):
        self.asked.set()
        until(plugins.abandoned)
        self.released.set()


GAME = Game([Quitter()])


def stumble(run):
    run.offer({"tea": 4})
    run.offer(HARD)
    run.bound(4)


def test_evaluate_keeps_the_class_and_names_the_follower():
    with pytest.raises(UnprovenResponseError, match=r"^follower 'ann' gave up: out of nodes$"):
        evaluate(GAME, HARD)


def test_without_the_first_responses_there_is_no_solve():
    with pytest.raises(UnprovenResponseError, match="'ann' gave up"):
        solve(Game([Quitter(0, 0)]))


def test_a_leader_may_catch_it_and_go_on():
    def persist(run):
        with pytest.raises(UnprovenResponseError):
            run.offer(HARD)
        with pytest.raises(UnprovenResponseError):
            run.ask(HARD, [0])
        run.offer({"tea": 10})

    result = solve(GAME, persist)
    assert (result.status, result.revenue, result.failures) == ("optimal", 10, ())


def delegate_then_bound(run):
    run.delegate(stumble)
    run.bound(run.best.revenue)


@pytest.mark.parametrize("leader", [stumble, delegate_then_bound, Chain(stumble), BestOf(stumble)])
def test_a_leader_that_does_not_catch_it_ends_with_its_prices_and_no_bound(leader):
    result = solve(GAME, leader)
    assert (result.status, result.revenue, result.bound) == ("feasible", 4, 10)
    (failure,) = result.failures
    assert failure == "leader 'stumble' ended early: follower 'ann' gave up: out of nodes"


def test_a_start_that_cannot_be_evaluated_is_left_out():
    result = solve(GAME, lambda run: {"tea": 4}, start=HARD)
    assert (result.revenue, result.start_revenue) == (4, None)
    assert result.failures == ("the start is not used: follower 'ann' gave up: out of nodes",)


def test_prices_stand_if_only_their_retreat_cannot_be_evaluated():
    def hope(run):
        assert run.offer({"tea": 4}, expected=9).revenue == 4

    result = solve(Game([Quitter(3, 4 - 2e-8)]), hope)
    assert (result.revenue, result.failures) == (4, ())


def ask_directly(run):
    run.game.followers[0].respond(HARD)


def in_own_thread(action):
    def price(run):
        with ThreadPoolExecutor(1) as threads:
            threads.submit(action, run).result()

    return price


def in_rounds(step):
    def price(run):
        steps = {
            "plan": lambda: SimpleNamespace(iterations=1),
            "work": lambda plan: None,
            "collect": lambda plan, outcome: None,
            step: lambda *_: ask_directly(run),
        }
        plugins.search_in_rounds(run, lambda pace, rng: SimpleNamespace(**steps), 1)

    return price


@pytest.mark.parametrize(
    "leader",
    [
        ask_directly,
        in_own_thread(lambda run: run.offer(HARD)),
        in_own_thread(lambda run: run.ask(HARD, [0])),
        in_own_thread(lambda run: run.delegate(ask_directly)),
        in_rounds("work"),
        in_rounds("collect"),
    ],
)
def test_a_slow_follower_is_released_in_any_thread_once_the_solve_returns(leader, caplog):
    follower = Poller()
    result = solve(Game([follower]), leader, cancel=follower.asked)
    assert (result.stopped, result.failures) == ("interrupted", ())
    assert follower.released.wait(PATIENCE)
    assert not plugins.abandoned()
    assert not caplog.text


def test_a_follower_is_released_from_its_first_response_at_the_time_limit():
    follower = Poller(0, 0)
    assert solve(Game([follower]), time_limit=0.1).status == "unknown"
    assert follower.released.wait(PATIENCE)


def test_a_follower_is_released_from_the_cleaning_of_dust():
    follower = Poller(4 - 1e-8, 4 - 1e-9)
    dusty = 4 + 2e-7
    result = solve(Game([follower]), lambda run: {"tea": dusty}, cancel=follower.asked)
    assert result.prices == {"tea": dusty}
    assert follower.released.wait(PATIENCE)


def test_a_follower_is_released_when_the_interpreter_exits():
    program = """
import threading, time
from stackelberg import Game, UnprovenResponseError, plugins, solve
asked = threading.Event()
class Endless:
    def respond(self, prices):
        asked.set()
        while not plugins.abandoned():
            time.sleep(0.002)
        print("released", flush=True)
        raise UnprovenResponseError
game = Game([Endless()], ["tea"])
threading.Thread(target=solve, args=[game, lambda run: None], daemon=True).start()
asked.wait()
"""
    ended = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, timeout=PATIENCE
    )
    assert ended.stdout == "released\n"
