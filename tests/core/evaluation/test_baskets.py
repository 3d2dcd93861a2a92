"""Followers that buy quantities: their figures, their bound, their files, and their faults."""

import math
import pickle

import attrs
import numpy as np
import pytest
from scipy.special import lambertw

from stackelberg import (
    Basket,
    BundleChoice,
    Chain,
    FollowerError,
    Game,
    InputError,
    LogitChoice,
    Purchase,
    Relation,
    drop_captive,
    evaluate,
    plugins,
    read_result,
    revenue_on_ties,
    sales,
    solve,
    verify,
)


@attrs.frozen
class Linear:
    """Buys `top` less the price of each item, as it values q units at top * q - q² / 2."""

    top: float = 10.0
    demand: float = 1.0
    items: tuple = ("tea", "cake")

    def buy(self, prices):
        units = {item: max(0.0, self.top - prices[item]) for item in self.items}
        return Basket(sum(q * q / 2 - self.top * q for q in units.values()), units)


@attrs.frozen
class Fixed:
    """Gives one answer, whatever the prices."""

    answer: object
    items = ("tea", "cake")

    def buy(self, prices):
        return self.answer


@attrs.frozen
class Offering:
    prices: dict
    name = "offering"
    honours = ("min_price", "max_price")
    takes_quantities = True

    def price(self, run):
        run.offer(self.prices)


def test_a_mixed_game_adds_up_quantities_and_options():
    game = Game([Linear(demand=3), BundleChoice({("tea", "cake"): 11}, demand=2)])
    evaluation = evaluate(game, {"tea": 4, "cake": 7})
    smooth, picky = evaluation.followers
    assert isinstance(smooth, Purchase)
    assert (smooth.quantities, smooth.served, smooth.paid) == ({"tea": 18, "cake": 9}, 27, 135)
    assert picky.quantities == {"tea": 2, "cake": 2}
    assert [(sale.demand, sale.revenue) for sale in sales(evaluation)] == [(20, 80), (11, 77)]
    assert evaluation.revenue == 157
    assert revenue_on_ties(game, evaluation) == 22
    assert evaluation.to_pandas("buyers").values.tolist() == [
        ["1", "tea", 18, 72],
        ["1", "cake", 9, 63],
        ["2", "tea; cake", 2, 22],
    ]


def test_costs_and_rivals_reach_the_figures_and_the_leader():
    game = Game([Linear(demand=3)]).with_rules(rival_price={"cake": 3}, unit_cost={"tea": 2})
    result = solve(game, Offering({"tea": 4.0}))  # A markup.
    assert (result.prices, result.revenue, result.profit) == ({"tea": 6}, 72, 48)
    (purchase,) = result.followers
    assert purchase.quantities == {"tea": 12}
    assert purchase.cost == (8 - 40) + (24.5 - 70) + 7 * 3
    assert result.bound == pytest.approx(3 * 8**2 / 2)  # The whole surplus at cost.
    assert verify(game, result) == []


def test_a_result_keeps_its_quantities_in_a_file_and_a_pickle(tmp_path):
    result = solve(Game([Linear(), BundleChoice({"tea": 5})]), Offering({"tea": 4, "cake": 7}))
    result.save(tmp_path / "result.json")
    for copy in read_result(tmp_path / "result.json"), pickle.loads(pickle.dumps(result)):
        assert copy == result
        assert copy.followers[0].quantities == {"tea": 6, "cake": 3}


def test_verify_finds_other_quantities_with_the_same_bill():
    game = Game([Linear()])
    result = solve(game, Offering({"tea": 4, "cake": 4}))
    forged = result.followers[0]._replace(quantities={"tea": 7.0, "cake": 5.0})
    assert verify(game, attrs.evolve(result, followers=(forged,))) == [
        "follower '1' is said to buy 7.0 of 'tea', but buys 6.0"
    ]


@pytest.mark.parametrize(
    ("answer", "complaint"),
    [
        ({"tea": 1.0}, "not a Basket"),
        (Basket(math.nan, {"tea": 1.0}), "whose cost is nan"),
        (Basket(0.0, [1.0]), "not units by item"),
        (Basket(0.0, {"tea": -1.0}), "not a finite number from 0 up"),
        (Basket(0.0, {"tea": math.nan}), "not a finite number from 0 up"),
        (Basket(0.0, {"tea": "1"}), "not a finite number from 0 up"),
        (Basket(0.0, {"jam": 1.0}), "'jam', which is not an item"),
        (Basket(0.0, {"cake": 1.0}), "'cake', which is not offered"),
    ],
)
def test_a_faulty_basket_is_named(answer, complaint):
    with pytest.raises(FollowerError, match=f"follower '1' bought .*{complaint}"):
        evaluate(Game([Fixed(answer)]), {"tea": 1})


def test_numbers_of_any_type_and_zeros_are_taken():
    answer = Basket(np.float32(-4), {"tea": np.int64(2), "cake": 0})
    (purchase,) = evaluate(Game([Fixed(answer)]), {"tea": 1.5}).followers
    assert purchase == ("1", 2.0, ("tea",), 3.0, -4.0, {"tea": 2.0}, None)


@pytest.mark.parametrize("cap", [9, None])
@pytest.mark.parametrize("share", [-1, 0, 0.01, 0.5, 2])
def test_a_cost_that_does_not_belong_to_the_quantities_ends_the_solve(share, cap):
    class Miscounting(Linear):
        def buy(self, prices):
            cost, units, _ = super().buy(prices)
            return Basket(share * cost, units)

    game = Game([Miscounting()]).with_rules(max_price=cap)
    with pytest.raises(FollowerError, match="does not buy its best basket"):
        solve(game, Offering({"tea": 7, "cake": 7}))


def test_a_follower_without_a_basket_is_captive():
    class Needy(Linear):
        def buy(self, prices):
            return None if math.isinf(prices["tea"]) else Basket(0.0, {"tea": 2.0})

    game = Game([Linear(), Needy()])
    assert solve(game, Offering({})).status == "unbounded"
    assert drop_captive(game).ids == ("1",)


def test_most_paid_of_a_pool_tightens_the_bound():
    class Pooling(Linear):
        @staticmethod
        def pool(followers):
            return Crowd(sum(follower.demand for follower in followers))

    @attrs.frozen
    class Crowd:
        size: float

        def buy(self, prices):
            cost, units, _ = Linear().buy(prices)
            return Basket(self.size * cost, {item: self.size * q for item, q in units.items()})

        def most_paid(self, lowest, highest):
            return self.size * 2 * 25

    game = Game([Pooling(demand=2), BundleChoice({"tea": 5}), Pooling(demand=3)])
    best = {"tea": 5, "cake": 5}
    assert plugins.pooled(game).ids == ("2", "1")
    assert evaluate(plugins.pooled(game), best).revenue == 255
    result = solve(game, Offering(best))
    assert (result.status, result.bound) == ("optimal", 255)


def test_a_leader_must_say_that_it_takes_quantities():
    game = Game([BundleChoice({"tea": 5}), Linear()])
    for leader in "milp", lambda run: {"tea": 1.0}, Chain("search"):
        with pytest.raises(InputError, match="follower '2' buys quantities"):
            solve(game, leader)


@pytest.mark.parametrize("rule", [{"serve_all": True}, {"capacities": {"tea": 3}}])
def test_rules_on_who_is_served_are_refused(rule):
    with pytest.raises(InputError, match="follower '1' buys quantities"):
        Game([Linear(demand=0.5)]).with_rules(**rule)


def test_a_follower_with_both_methods_picks_an_option():
    class Both(Linear):
        def respond(self, prices):
            return BundleChoice({"tea": 5}).respond(prices)

    assert evaluate(Game([Both()]), {"tea": 4}).revenue == 4


@pytest.mark.parametrize(
    "rule", [{"relations": [Relation("a", "at most", "b", plus=1)]}, {"offer_all": True}]
)
def test_a_rule_that_binds_nobody_costs_nothing_where_few_buy(rule):
    """The customer's payment limit is a tenth of the best prices, and so is no cap on those."""
    game = Game([LogitChoice({"a": -3, "b": -3}, 1)]).with_rules(**rule)
    result = solve(game)
    assert result.revenue == pytest.approx(lambertw(2 * math.exp(-4)).real, rel=1e-4)
    assert verify(game, result) == []


def test_an_item_that_must_be_offered_is_priced_out_if_a_leader_withdraws_it():
    game = Game([LogitChoice({"a": -3, "b": -3}, 1)])
    result = solve(game.with_rules(offer_all=True), Offering({"a": 1.0}))
    assert result.prices["b"] > 10
    assert result.revenue == pytest.approx(evaluate(game, {"a": 1.0}).revenue, rel=1e-5)


def test_prices_are_cleared_of_dust_though_that_moves_the_quantities():
    result = solve(Game([Linear()]), Offering({"tea": 6.999999999999954, "cake": 2}))
    assert result.prices == {"tea": 7, "cake": 2}
