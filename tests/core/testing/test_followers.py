"""Each check of a follower fails on one that is wrong in that way, and on that alone."""

import itertools

import pytest

from stackelberg import BundleChoice, Game, Option, testing

RIGHT = BundleChoice({"x": 5, "y": 5})

TURNS = itertools.cycle("xy")


def follower(respond=RIGHT.respond, **members):
    members = {"items": ("x", "y"), "respond": staticmethod(respond), **members}
    return type("Wrong", (), members)()


def first_affordable(prices):
    return next((Option(-5, (x,)) for x in "xy" if prices[x] <= 5), Option(0))


def breaks_ties_by_turns(prices):
    return Option(-5, (next(TURNS),)) if prices["x"] == prices["y"] == 0 else RIGHT.respond(prices)


def total(option, prices):
    return option.cost + sum(prices[item] for item in option.items)


def first_below(self, prices, cost):
    return next((option for option in RIGHT.options() if total(option, prices) < cost), None)


def surcharged(self, surcharges):
    return RIGHT.with_surcharges(surcharges)


def keeps_rivals(self, surcharges):
    return BundleChoice({item: max(0, 5 - surcharges.total([item])) for item in "xy"})


@pytest.mark.parametrize("method", [surcharged, lambda self, surcharges: None])
def test_a_follower_may_bear_surcharges_or_leave_that_to_the_core(failures, method):
    checks = testing.follower_checks([follower(with_surcharges=method)])
    assert "with_surcharges" in {check.name for check in checks}
    assert not failures(checks)


def test_an_inherited_with_surcharges_is_not_checked():
    parent = type(follower(with_surcharges=lambda self, _: 1 / 0))
    checks = testing.follower_checks([type("Child", (parent,), {})()])
    assert "with_surcharges" not in {check.name for check in checks}


def test_a_follower_with_true_shortcuts_passes(failures):
    quick = follower(respond_from=lambda _, x, known: RIGHT.respond(x), undercut=first_below)
    checks = testing.follower_checks([quick])
    assert {"respond_from", "undercut"} <= {check.name for check in checks}
    assert not failures(checks)


@pytest.mark.parametrize(
    ("wrong", "check", "message"),
    [
        (follower(items=("x",)), "answers", "chose 'y', not in its `items`"),
        (follower(first_affordable), "cheapest", "does not take its cheapest"),
        (follower(options=lambda self: RIGHT.options()[:2]), "cheapest", "list nothing as cheap"),
        (follower(breaks_ties_by_turns), "repeat", "different answers"),
        (
            follower(first_affordable, respond_all=staticmethod(lambda _, x: [RIGHT.respond(x)])),
            "batch",
            "and respond_all",
        ),
        (follower(respond_from=lambda _, x, known: known), "respond_from", "starting from"),
        (follower(respond_from=lambda _, x, known: None), "respond_from", "respond_from None"),
        (follower(undercut=lambda _, x, cost: None), "undercut", "gave None below"),
        (follower(undercut=lambda _, x, cost: RIGHT.respond(x)), "undercut", "though its best"),
        (follower(undercut=lambda _, x, cost: Option(-9, ("z",))), "undercut", "not an item"),
        (follower(with_surcharges=lambda self, _: RIGHT), "with_surcharges", "bears"),
        (follower(with_surcharges=lambda self, _: 1 / 0), "with_surcharges", "ZeroDivisionError"),
        (follower(demand=2, with_surcharges=surcharged), "with_surcharges", "another demand"),
        (follower(with_surcharges=keeps_rivals), "with_surcharges", "still has rivals' items"),
        (follower(kind="unregistered"), "saving", "cannot be saved"),
    ],
)
def test_a_wrong_follower_fails_one_check(failures, wrong, check, message):
    failed = failures(testing.follower_checks(Game([wrong], ["x", "y"])))
    assert list(failed) == [check]
    assert message in failed[check]


def test_a_follower_who_takes_a_closed_item_fails(
    failures,
):
    failed = failures(testing.follower_checks([follower(lambda prices: Option(0, ("x",)))]))
    assert "not offered" in failed["answers"]
