"""Games with errors in their data: the factors, who shares them, and what is refused."""

import gc
import math
import pickle
import weakref

import numpy as np
import pytest

from stackelberg import (
    BundleChoice,
    FollowerError,
    Game,
    InputError,
    Link,
    Network,
    Option,
    ShortestPath,
    SpanningTree,
    evaluate,
    solve,
)
from stackelberg._forecasting.draws import check_uncertainty, drawn, shares_errors
from stackelberg.plugins import DataErrors, Surcharges


def roads():
    return Network([Link("a", "b", 2, priced=True), Link("a", "b", 7), Link("b", "c", 3)])


def errors_of(uncertainty=0.1):
    return DataErrors(uncertainty, np.random.default_rng(0))


def costs(network):
    return np.array([link.cost for link in network.links])


class Commuter:
    items = ("bridge",)

    def respond(self, prices):
        return Option(10, ("bridge",)) if prices["bridge"] <= 15 else Option(25)


class ListingCommuter(Commuter):
    demand = 3
    id = "commuter"

    def options(self):
        return [Option(10, ("bridge",)), Option(25)]


@pytest.mark.parametrize("uncertainty", [0.05, 0.6])
def test_factors_are_independent_with_mean_one_and_the_given_deviation(uncertainty):
    errors = errors_of(uncertainty)
    singly = np.array([errors.number(-2.0) for _ in range(50_000)]) / -2
    for factors in singly, errors.array(np.ones(50_000)):
        assert factors.min() > 0
        assert factors.mean() == pytest.approx(1, abs=uncertainty / 60)
        assert factors.std() == pytest.approx(uncertainty, rel=0.025)
        assert abs(np.corrcoef(factors[1:], factors[:-1])[0, 1]) < 0.02
        assert len(set(factors)) == len(factors)


def test_an_array_keeps_its_shape_and_its_gaps_and_is_not_changed():
    given = np.array([[1.0, math.nan], [0.0, -4.0]])
    changed = errors_of().array(given)
    assert np.array_equal(np.sign(changed), np.sign(given), equal_nan=True)
    assert given[0, 0] == 1 != changed[0, 0]


def test_each_value_and_budget_has_its_own_factor_and_all_else_stays():
    twin = BundleChoice({"a-b": 1, (): 1}, demand=4)
    trip = ShortestPath(roads(), "a", "c", 2, budget=1, id="trip")
    game = Game([twin, twin, trip]).with_rules(unit_cost=1, max_price=9)
    draw = drawn(game, 0.1, np.random.default_rng(0))
    one, other, drawn_trip = draw.followers
    numbers = {bundle.value for bundle in (*one.bundles, *other.bundles)} | {drawn_trip.budget, 1}
    assert len(numbers) == 6
    assert Game(draw.followers, rules=game.rules) == draw
    assert (draw.ids, draw.demands, draw.items) == (game.ids, game.demands, game.items)


def test_equal_and_scaled_networks_share_their_factors():
    network = roads()
    errors = errors_of()
    changed = errors.network(network)
    assert len({*(costs(changed) / costs(network)), 1.0}) == 4
    assert errors.network(roads()) is changed
    assert costs(errors.network(roads().scaled(2).scaled(3))) == pytest.approx(6 * costs(changed))
    with_unit_cost = Surcharges({"a-b": 5.0}).network(network.scaled(2))
    assert costs(errors.network(with_unit_cost)) == pytest.approx(2 * costs(changed) + [5, 0, 0])


def test_only_followers_on_one_network_share_errors():
    trip = ShortestPath(roads(), "a", "c")
    buyer = BundleChoice({"a-b": 1})
    assert shares_errors(Game([trip, buyer, SpanningTree(roads())]), 0.1)
    assert not shares_errors(Game([trip, buyer, buyer]), 0.1)


def test_a_drawn_network_is_like_one_made_from_its_links():
    changed = errors_of().network(roads())
    plain = Network(errors_of().network(roads()).links)
    assert hash(changed) == hash(plain)
    assert pickle.loads(pickle.dumps(changed)) == changed == plain != roads()
    assert changed.scaled(2) == plain.scaled(2)
    assert errors_of().network(changed) == errors_of().network(plain)
    for price in 1.0, 9.0:
        prices = {"a-b": price}
        assert SpanningTree(changed).respond(prices) == SpanningTree(plain).respond(prices)
        trips = [ShortestPath(network, "a", "c") for network in (changed, plain)]
        assert trips[0].respond(prices) == trips[1].respond(prices)


def test_a_drawn_game_can_be_solved():
    game = Game([ShortestPath(roads(), "a", "c")]).with_rules(unit_cost=1)
    draw = drawn(game, 0.1, np.random.default_rng(0))
    tolled, free, _ = costs(draw.followers[0].network)
    assert solve(draw, "single-price").profit == pytest.approx(free - tolled - 1)


def test_a_draw_makes_no_links_and_is_freed_without_a_collection():
    network = roads()
    trips = [ShortestPath(network.scaled(factor), "a", "c") for factor in (1, 2)]
    game = Game([*trips, SpanningTree(network)])
    gc.disable()
    try:
        draw = drawn(game, 0.1, np.random.default_rng(0))
        evaluate(draw, {"a-b": 1})
        assert not any("links" in vars(follower.network) for follower in draw.followers)
        references = [weakref.ref(follower.network) for follower in draw.followers]
        del draw
        assert not any(reference() for reference in references)
    finally:
        gc.enable()


def test_a_follower_that_lists_its_options_gets_a_factor_on_each():
    draw = drawn(Game([ListingCommuter()]), 0.1, np.random.default_rng(0))
    bridge, detour = draw.followers[0].options()
    assert len({bridge.cost / 10, detour.cost / 25, 1}) == 3
    saving = detour.cost - bridge.cost
    assert evaluate(draw, {"bridge": saving}).revenue == pytest.approx(3 * saving)
    assert evaluate(draw, {"bridge": saving + 0.01}).revenue == 0
    assert Game(draw.followers) == draw


def test_a_follower_that_cannot_be_drawn_is_named_even_if_it_inherits_the_method():
    class Drawable(Commuter):
        def with_errors(self, errors):
            return self

    class Heir(Drawable):
        pass

    with pytest.raises(InputError, match=r"follower '2' .* class Heir a method with_errors"):
        check_uncertainty(Game([ListingCommuter(), Heir()]), 0.05)


@pytest.mark.parametrize(
    ("method", "message"),
    [(lambda *_: 1 / 0, "follower '1' failed"), (lambda *_: None, "returned no follower")],
)
def test_a_faulty_method_is_blamed_on_its_follower(method, message):
    faulty = type("Faulty", (Commuter,), {"with_errors": method})
    with pytest.raises(FollowerError, match=message):
        check_uncertainty(Game([faulty()]), 0.05)


@pytest.mark.parametrize(
    ("uncertainty", "rules", "message"),
    [
        (0, {}, "above zero"),
        (-0.1, {}, "negative"),
        (math.nan, {}, "NaN"),
        (math.inf, {}, "finite"),
        (True, {}, "a number"),
        (5, {}, "for 5% give 0.05"),
        (0.05, {"serve_all": True}, "serve_all"),
        (0.05, {"capacities": {"tea": 1}, "envy_free": True}, "envy-free"),
    ],
)
def test_what_makes_no_sense_is_refused(uncertainty, rules, message):
    with pytest.raises(InputError, match=message):
        check_uncertainty(Game([BundleChoice({"tea": 3})]).with_rules(**rules), uncertainty)


def test_a_game_with_nothing_to_draw_is_refused():
    free = Network([Link("a", "b", priced=True), Link("a", "b")])
    followers = [BundleChoice({"tea": 0}), ShortestPath(free, "a", "b")]
    with pytest.raises(InputError, match="would change nothing"):
        check_uncertainty(Game(followers), 0.05)
    assert check_uncertainty(Game([*followers, BundleChoice({"tea": 1})]), 1) == 1.0
