"""The leader `gradient` against closed forms, and against every price list of a grid."""

import numpy as np
import pytest
from scipy import optimize, special

from price_lists import with_random_rules
from stackelberg import Basket, BundleChoice, Game, LogitChoice, Relation, evaluate, solve

ITEMS = ("a", "b", "c")


class LinearDemand:
    """It values quantities x at `values @ x - x @ curvature @ x / 2`. Every item is offered."""

    def __init__(self, values, curvature):
        self.items = tuple(f"item {number}" for number in range(len(values)))
        self.values = np.array(values, float)
        self.curvature = np.array(curvature, float)
        self.root = np.linalg.cholesky(self.curvature)

    def buy(self, prices):
        net = self.values - np.array([prices[item] for item in self.items])
        target = np.linalg.solve(self.root, np.maximum(net, -100 * self.values.max()))
        units = optimize.nnls(self.root.T, target)[0]
        cost = units @ self.curvature @ units / 2 - self.values @ units
        return Basket(cost, dict(zip(self.items, units, strict=True)))


class AllOrNothing:
    """It buys one unit of its best item, as a quantity. A tie goes against the leader."""

    def __init__(self, values, demand=1.0):
        self.values = values
        self.items = tuple(values)
        self.demand = demand

    def buy(self, prices):
        item = max(self.values, key=lambda x: (self.values[x] - prices[x], -prices[x]))
        if self.values[item] > prices[item]:
            return Basket(-self.values[item], {item: 1.0})
        return Basket(0.0, {})


class Market:
    """A seeded game of three items, with a follower for each of `kinds`, and its brute force."""

    def __init__(self, seed, kinds):
        rng = np.random.default_rng(seed)
        self.kinds = kinds
        self.values = rng.integers(1, 15, (len(kinds), len(ITEMS))).astype(float)
        self.demands = rng.integers(1, 6, len(kinds)).astype(float)
        self.scale = float(rng.choice([0.2, 0.5]))
        self.game = Game(map(self._follower, kinds, self.values.tolist(), self.demands.tolist()))

    def _follower(self, kind, values, demand):
        named = dict(zip(ITEMS, values, strict=True))
        return (
            LogitChoice(named, self.scale, demand) if kind is LogitChoice else kind(named, demand)
        )

    def best_on_grid(self, rules, step=0.5, top=15):
        """Return the most that any allowed prices in these steps earn."""
        axes = []
        for item in ITEMS:
            axis = np.append(np.arange(0, top, step), 1000) + rules.ending.get(item, 0)
            is_allowed = (axis > rules.lowest(item) - 1e-9) & (axis < rules.highest(item) + 1e-9)
            axes.append(axis[is_allowed])
        prices = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, len(ITEMS))
        for relation in rules.relations:
            excess = prices[:, ITEMS.index(relation.item)] - relation.plus
            excess -= relation.times * prices[:, ITEMS.index(relation.other)]
            breach = {"at most": excess, "at least": -excess, "equal": abs(excess)}
            prices = prices[breach[relation.relation] < 1e-9]
        markups = prices - [rules.unit_cost.get(item, 0) for item in ITEMS]
        earned = 0
        for kind, values, demand in zip(self.kinds, self.values, self.demands, strict=True):
            earned += demand * self._earned(kind, values - prices, markups)
        return earned.max()

    def _earned(self, kind, surpluses, markups):
        if kind is LogitChoice:
            odds = np.exp(surpluses / self.scale)
            return (odds * markups).sum(axis=1) / (1 + odds.sum(axis=1))
        # Prices just below these win the ties of a follower who buys all or nothing.
        best = np.maximum(surpluses.max(axis=1, keepdims=True), 0)
        return np.where(surpluses > best - 1e-9, markups, 0).max(axis=1)


def solved(game, **options):
    result = solve(game, "gradient", gap=0, options=options)
    assert not result.failures
    assert evaluate(game, result.prices).violation is None
    return result


@pytest.mark.parametrize(("money", "units"), [(1, 1), (1e-3, 1e6), (1e6, 1e-4)])
def test_linear_demand_is_priced_halfway_from_cost_to_value_in_any_units(money, units):
    values = money * np.array([10, 8, 14])
    costs = money * np.array([2, 0, 5])
    curvature = money / units * np.array([[2, 0.8, -0.3], [0.8, 1.5, 0.2], [-0.3, 0.2, 3]])
    game = Game([LinearDemand(values, curvature)])
    game = game.with_rules(unit_cost=dict(zip(game.items, costs, strict=True)))
    prices = solved(game, starts=2).prices
    assert list(prices.values()) == pytest.approx((values + costs) / 2, rel=1e-5)


def test_a_binding_relation_is_kept_exactly():
    game = Game([LinearDemand([10, 4], np.eye(2))])
    game = game.with_rules(relations=[Relation("item 0", "at most", "item 1", plus=1)])
    dear, cheap = solved(game, starts=5).prices.values()
    # The slope of (q + 1)(9 - q) + q(4 - q) is 12 - 4q, and 28 beats 25 from the dear item alone.
    assert cheap == pytest.approx(3, rel=1e-5)
    assert dear - cheap == pytest.approx(1, abs=1e-12)


def test_a_large_game_converges_as_tightly_as_a_small_one():
    values = np.geomspace(1, 1000, 32)
    prices = solved(Game([LinearDemand(values, np.diag(values**2))]), iterations=1).prices
    assert list(prices.values()) == pytest.approx(values / 2, rel=1e-4)


@pytest.mark.parametrize("scale", [0.5, 3, 40])
def test_one_logit_segment_has_equal_markups(scale):
    values = np.array([9, 12, 7])
    costs = np.array([1, 5, 4])
    game = Game([LogitChoice(dict(zip(ITEMS, values.tolist(), strict=True)), scale)])
    game = game.with_rules(unit_cost=dict(zip(ITEMS, costs, strict=True)))
    markup = scale * (1 + special.lambertw(np.exp((values - costs) / scale - 1).sum()).real)
    assert list(solved(game).prices.values()) == pytest.approx(costs + markup, rel=1e-5)


def test_the_peak_of_a_few_rich_customers_is_found_far_above_the_others():
    game = Game([LogitChoice({"a": 1}, 0.05, demand=1000), LogitChoice({"a": 5000}, 50)])
    assert solved(game).prices["a"] > 4000


@pytest.mark.parametrize("seed", range(5))
def test_logit_mixtures_reach_the_best_of_a_fine_grid(seed):
    market = Market(seed, [LogitChoice] * 4)
    assert solved(market.game).revenue >= market.best_on_grid(market.game.rules, step=0.3)


@pytest.mark.parametrize("seed", range(6))
def test_under_ticks_endings_and_relations_it_finds_the_optimum(seed):
    market = Market(seed, [LogitChoice] * 4)
    game = with_random_rules(market.game, seed, grid=True)
    optimum = market.best_on_grid(game.rules, step=game.rules.tick, top=32)
    assert solved(game).objective_value == pytest.approx(optimum)


@pytest.mark.parametrize("rules", ["none", "relations", "ticks"])
@pytest.mark.parametrize("seed", range(2))
def test_mixed_games_reach_the_best_of_a_grid_that_has_every_threshold(seed, rules):
    market = Market(seed, [LogitChoice] * 2 + [BundleChoice] * 3)
    game = market.game
    if rules != "none":
        game = with_random_rules(game, seed, grid=rules == "ticks")
    best = market.best_on_grid(game.rules, step=game.rules.tick or 0.5)
    assert solved(game, starts=10).objective_value >= best * (1 - 1e-9)


def test_prices_land_exactly_on_the_thresholds_of_those_who_pick_options():
    followers = [BundleChoice({"a": 7}, 10), BundleChoice({"a": 9, "b": 12.5}, 10)]
    game = Game([*followers, LogitChoice({"a": 8, "b": 8}, 1)])
    assert solved(game, starts=3).prices == pytest.approx({"a": 7, "b": 10.5}, rel=1e-12)


@pytest.mark.parametrize("seed", range(2))
def test_steps_in_the_quantities_are_approached_from_the_side_that_earns(seed):
    market = Market(seed, [AllOrNothing] * 4)
    best = market.best_on_grid(market.game.rules, step=1)
    assert solved(market.game, starts=10).revenue == pytest.approx(best, rel=1e-5)
