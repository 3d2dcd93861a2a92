"""Each check of a leader fails on one that is wrong in that way, and on that alone."""

import random
import threading
import time

import attrs
import pytest

from stackelberg import BundleChoice, Game, Rules, plugins, testing

SHOP = Game([BundleChoice({"tea": 3}), BundleChoice({"cake": 5}), BundleChoice({"cake": 4})])

RELEASE = threading.Event()


@pytest.fixture(autouse=True)
def release_stuck_leaders():
    RELEASE.clear()
    yield
    RELEASE.set()


def leader(price=lambda run: run.offer({"tea": 3, "cake": 1}), **members):
    return type("Wrong", (), {"name": "wrong", "price": staticmethod(price), **members})()


def deaf(run):
    run.offer({"tea": 3})
    RELEASE.wait(60)


def watches_only_the_clock(run):
    run.offer({"tea": 3})
    RELEASE.wait(run.remaining())


def endless(run):
    while not run.stopped():
        run.offer({"tea": 3})
        time.sleep(0.01)


def test_a_sound_leader_passes(
    failures,
):
    assert not failures(testing.leader_checks(leader(guarantee=lambda *_: 2.2), [SHOP]))


def test_a_leader_that_honours_every_rule_by_fitting_its_prices_passes(failures):
    def fitted(run):
        run.offer(run.game.fit(dict.fromkeys(run.game.items, 2.0)))

    humble = leader(fitted, honours=tuple(attrs.fields_dict(Rules)))
    games = {
        name: game
        for name, game in testing.sample_games().items()
        if game.rules.relations or game.rules.ending
    }
    assert len(games) == 9
    assert not failures(testing.leader_checks(humble, games))


def test_a_leader_without_relations_or_endings_meets_no_sample_that_is_rewritten():
    earlier = ("serve_all", "capacities", "envy_free", "min_price", "max_price", "tick")
    for game in testing.sample_games().values():
        if not plugins.objection(leader(honours=earlier), game):
            assert set(game.rules.names) <= set(earlier)


def test_a_leader_is_judged_by_profit_where_there_are_costs(failures):
    def exact(run):  # It sees markups.
        run.offer({"tea": 2, "cake": 4 - 3.5})
        run.offer({"tea": 2, "cake": 5 - 3.5})
        run.bound(3.5)

    game = SHOP.with_rules(unit_cost={"tea": 1, "cake": 3.5})
    assert not failures(testing.leader_checks(leader(exact, guarantee=lambda *_: 1), [game]))
    rash = leader(lambda run: (run.offer({"tea": 2}), run.bound(3)))
    assert "3.0, but 3.5" in failures(testing.leader_checks(rash, [game]))["bounds"]


@pytest.mark.parametrize(
    ("wrong", "check", "message"),
    [
        (leader(role="heuristic"), "description", "its role is 'heuristic'"),
        (leader(honours=("serve-all",)), "description", "the rules are"),
        (leader(honours=("relations",)), "description", "must also honour min_price, max_price"),
        (leader(decline=lambda *_: False), "description", "decline gave False"),
        (leader(lambda run: None), "prices", "never offered"),
        (leader(lambda run: (run.offer({"tea": 3}), run.bound(10))), "bounds", "10.0, but 11"),
        (leader(guarantee=lambda *_: 2), "guarantee", "earns 5.0 of 11"),
        (leader(lambda run: run.offer({"tea": random.random()})), "repeat", "different prices"),
        (leader(endless), "repeat", "give it the option `iterations`"),
    ],
)
def test_a_wrong_leader_fails_one_check(failures, wrong, check, message):
    failed = failures(testing.leader_checks(wrong, [SHOP], seconds=0.05))
    assert list(failed) == [check]
    assert message in failed[check]


@pytest.mark.parametrize(
    ("wrong", "game", "check", "message"),
    [
        (leader(lambda run: run.offer({"tea": -1})), SHOP, "prices", "invalid prices"),
        (leader(lambda run: 1 / 0), SHOP, "prices", "ZeroDivisionError"),
        (leader(decline=lambda *_: "never"), SHOP, "prices", "declines every game"),
        (leader(decline=lambda *_: 1 / 0), SHOP, "description", "decline failed"),
        (leader(deaf), SHOP, "deadline", "after the deadline"),
        (leader(watches_only_the_clock), SHOP, "cancel", "after it was cancelled"),
        (
            leader(lambda run: run.offer({"tea": 9}), honours=("serve_all",)),
            SHOP.with_rules(serve_all=True),
            "prices",
            "all of its prices break a rule",
        ),
    ],
)
def test_a_wrong_leader_fails_this_check(failures, wrong, game, check, message):
    checks = testing.leader_checks(wrong, [game], seconds=0.05, grace=0.5)
    assert message in failures(x for x in checks if x.name == check)[check]
