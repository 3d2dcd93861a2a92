"""Each check fails on a follower or a leader that is wrong about quantities in that way."""

import itertools
import math
import random

import pytest

from stackelberg import Basket, BundleChoice, Game, InputError, LogitChoice, Relation, testing

TURNS = itertools.count()


def bought(prices, choke=10.0):
    """Each of two items sells `choke` less its price, so that the most paid is 25 for each."""
    units = {item: max(0.0, choke - prices[item]) for item in "xy" if item in prices}
    return Basket(sum(q**2 / 2 - choke * q for q in units.values()), units)


def follower(buy=bought, **members):
    members = {"items": ("x", "y"), "buy": staticmethod(buy), **members}
    return type("Wrong", (), members)()


def with_cost(cost_of):
    """A follower with the right quantities, whose cost is a function of the right one."""

    def buy(prices):
        cost, units, _ = bought(prices)
        paid = sum(q * prices[item] for item, q in units.items() if q)
        return Basket(cost_of(cost, paid), units)

    return follower(buy)


def times(factor, basket):
    return Basket(factor * basket.cost, {x: factor * q for x, q in basket.quantities.items()})


def lopsided(prices):
    """A dearer y sells more x, but a dearer x no more y."""
    return bought({"x": prices["x"] + 0.1 * max(0.0, 10 - prices["y"]), "y": prices["y"]})


def snobbish(prices):
    return Basket(-10.0, {"x": 0.0 if prices["x"] == math.inf else 1 + prices["x"]})


def drifting(prices):
    cost, units, _ = bought(prices)
    return Basket(cost + 1e-12 * next(TURNS), units)


def true_pool(followers):
    demand = sum(each.demand for each in followers)
    return follower(lambda prices: times(demand, bought(prices)))


def true_most_paid(self, lowest, highest):
    best = [min(max(5.0, lowest[item]), highest[item]) for item in "xy"]
    return sum(price * max(0.0, 10 - price) for price in best)


def true_surcharges(self, surcharges):
    def buy(prices):
        raised = {x: prices.get(x, 0.0) + surcharges.amounts.get(x, 0.0) for x in "xy"}
        return surcharges.basket(bought(raised))

    return follower(buy, items=tuple({"x", "y"} - surcharges.rivals), demand=self.demand)


def forgets_surcharges(self, surcharges):
    return follower(items=tuple({"x", "y"} - surcharges.rivals))


def drawn(choke, **members):
    return follower(lambda prices: bought(prices, choke), **members)


def draws_in_place(self, errors):
    self.buy = drawn(errors.number(10)).buy
    return self


def test_a_follower_with_every_method_right_passes(failures):
    right = follower(
        demand=3,
        buy_all=staticmethod(lambda followers, prices: [bought(prices)] * len(followers)),
        pool=staticmethod(true_pool),
        most_paid=true_most_paid,
        with_surcharges=true_surcharges,
        with_errors=lambda self, errors: drawn(errors.number(10), demand=3),
    )
    checks = testing.follower_checks([right, BundleChoice({"x": 4})])
    assert {"pool", "most_paid", "with_surcharges", "with_errors"} <= {x.name for x in checks}
    assert not failures(checks)


def test_a_captive_follower_whose_demand_jumps_passes(failures):
    def buy(prices):
        if prices["x"] == math.inf:
            return None
        return Basket(-7.0, {"x": 3}) if prices["x"] <= 3.5 else Basket(0.0, {"x": 1})

    assert not failures(testing.follower_checks([follower(buy)]))


@pytest.mark.parametrize(
    ("wrong", "check", "message"),
    [
        (follower(lambda prices: Basket(0, {"x": -1})), "answers", "from 0 up"),
        (follower(lambda prices: Basket(0, {"x": 1})), "answers", "not offered"),
        (follower(lambda prices: {"x": 1}), "answers", "not a Basket"),
        (follower(items=("x",)), "answers", "chose 'y', not in its `items`"),
        (with_cost(lambda cost, paid: 0.0), "cheapest", "area under the inverse demand"),
        (with_cost(lambda cost, paid: cost + paid), "cheapest", "Leave the bill out"),
        (with_cost(lambda cost, paid: -cost), "cheapest", "negate it"),
        (with_cost(lambda cost, paid: 1.01 * cost), "cheapest", "area under the inverse demand"),
        (follower(lopsided), "cheapest", "symmetric Jacobian"),
        (follower(snobbish), "cheapest", "more of 'x' when that price rises"),
        (follower(lambda x: None if x["y"] > 6 else bought(x)), "cheapest", "answered None"),
        (follower(drifting), "repeat", "different answers"),
        (follower(buy_all=staticmethod(lambda _, x: [bought(x, 9)])), "batch", "buy_all gave"),
        (follower(demand=2, pool=staticmethod(lambda _: follower())), "pool", "its members"),
        (follower(pool=staticmethod(lambda _: follower(demand=2))), "pool", "a demand of 1"),
        (follower(most_paid=lambda *_: 49.9), "most_paid", "gave 49.9 as most_paid"),
        (
            follower(most_paid=lambda self, low, high: true_most_paid(self, low, low)),
            "most_paid",
            "but pays",
        ),
        (
            follower(pool=staticmethod(lambda _: follower(most_paid=lambda *_: 40))),
            "most_paid",
            "the pool of",
        ),
        (follower(with_surcharges=forgets_surcharges), "with_surcharges", "on top of the prices"),
        (follower(with_errors=lambda *_: None), "with_errors", "returned None"),
        (follower(with_errors=lambda self, _: self), "with_errors", "changed no answer"),
        (follower(with_errors=draws_in_place), "with_errors", "return a copy"),
        (follower(with_errors=lambda *_: drawn(9 + random.random())), "with_errors", "one seed"),
        (follower(with_errors=lambda _, x: drawn(x.number(9))), "with_errors", "next to nothing"),
        (follower(id="a", with_errors=lambda *_: drawn(9)), "with_errors", "another id"),
        (follower(with_errors=lambda *_: drawn(9, items="x")), "with_errors", "other `items`"),
        (follower(kind="unregistered"), "saving", "cannot be saved"),
    ],
)
def test_a_wrong_follower_fails_this_check(failures, wrong, check, message):
    checks = testing.follower_checks(Game([wrong], ["x", "y"]))
    assert message in failures(x for x in checks if x.name == check)[check]


def test_errors_are_checked_for_a_follower_that_picks_an_option(failures):
    members = {
        "items": ("x",),
        "respond": staticmethod(BundleChoice({"x": 5}).respond),
        "with_errors": lambda self, errors: BundleChoice({"x": errors.number(4)}),
    }
    failed = failures(testing.follower_checks([type("Wrong", (), members)()]))
    assert list(failed) == ["with_errors"]
    assert "next to nothing" in failed["with_errors"]


def leader(price, **members):
    return type("Wrong", (), {"name": "wrong", "price": staticmethod(price), **members})()


def test_only_a_leader_that_takes_quantities_is_tried_on_them(failures):
    def decline(self, game):
        return None if any(hasattr(x, "buy") for x in game.followers) else "it has no quantities"

    def rash(run):
        run.bound(run.offer(dict.fromkeys(run.game.items, 2.0)).revenue)

    def bounds_fault(**members):
        checks = testing.leader_checks(leader(rash, decline=decline, **members))
        return failures(x for x in checks if x.name == "bounds")["bounds"]

    assert "declines every game" in bounds_fault()
    assert "on game 'logit', its bound is" in bounds_fault(takes_quantities=True)


@pytest.mark.parametrize(("bound", "failed"), [(50, []), (49.99, ["bounds"])])
def test_a_bound_is_held_against_the_best_prices_found(failures, bound, failed):
    proving = leader(lambda run: (run.offer({"x": 1}), run.bound(bound)), takes_quantities=True)
    assert list(failures(testing.leader_checks(proving, [Game([follower()])]))) == failed


def test_takes_quantities_is_no_method(failures):
    wrong = leader(lambda run: None, takes_quantities=lambda self: False)
    description, *_ = testing.leader_checks(wrong)
    assert "not True or False" in failures([description])["description"]


@pytest.mark.parametrize(
    ("others", "rules", "best"),
    [
        ([], {"tick": 2}, 48),
        ([], {"ending": 0.5, "unit_cost": 2}, 2 * 3.5 * 4.5),
        ([], {"tick": 1, "relations": [Relation("x", "at least", "y", plus=4)]}, 42),
        ([BundleChoice({"x": 3}, demand=10)], {"tick": 1}, 21 + 30 + 25),
    ],
)
def test_the_optimum_is_exact_on_ticks(others, rules, best):
    game = Game([follower(), *others]).with_rules(max_price=9, **rules)
    assert testing.optimum(game) == pytest.approx(best)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"tick": 1}, "needs a tick and a max_price"),
        ({"max_price": 9}, "needs a tick and a max_price"),
        ({"tick": 0.01, "max_price": 9}, "this game has 811,801"),
    ],
)
def test_the_optimum_is_refused_where_not_every_price_list_can_be_tried(rules, message):
    with pytest.raises(InputError, match=message):
        testing.optimum(Game([LogitChoice({"x": 3, "y": 4}, 1)]).with_rules(**rules))
