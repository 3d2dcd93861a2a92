"""Leaders solve a rewritten game, and users get the answer to their own."""

import random

import attrs
import highspy
import pytest

import stackelberg
import tiny
from stackelberg import (
    BundleChoice,
    Game,
    Link,
    Network,
    Relation,
    ShortestPath,
    evaluate,
    milp,
    plugins,
    revenue_on_ties,
    shave,
    solve,
    verify,
)
from stackelberg._solving.unsold import with_unsold_settled

CAFE = Game([BundleChoice({"tea": 4}, demand=10), BundleChoice({"tea": 10}, demand=3)])


def best_payment_limit(run):
    """A leader that knows no rule. On one item it is exact."""
    for price in run.margins:
        run.offer(dict.fromkeys(run.game.items, price))
    run.bound(run.best.revenue)


@pytest.mark.parametrize("hide", [lambda game: game, tiny.black_boxes])
def test_a_leader_that_knows_no_costs_maximises_profit(hide):
    assert solve(hide(CAFE), best_payment_limit).prices == {"tea": 4}
    result = solve(hide(CAFE).with_rules(unit_cost=3), best_payment_limit)
    assert (result.prices, result.revenue, result.profit) == ({"tea": 10}, 30, 21)
    assert (result.objective, result.bound, result.status) == ("profit", 21, "optimal")


def test_with_revenue_as_the_objective_the_cost_is_only_a_floor():
    cheap = solve(CAFE.with_rules(unit_cost=3, objective="revenue"))
    assert (cheap.prices, cheap.profit, cheap.objective_value) == ({"tea": 4}, 13, 52)
    assert solve(CAFE.with_rules(unit_cost=5, objective="revenue")).prices == {"tea": 10}


def test_a_tie_goes_to_profit_and_is_lost_from_it():
    game = Game([BundleChoice({"tea": 5, "cake": 9})]).with_rules(unit_cost={"cake": 7})
    evaluation = evaluate(game, {"tea": 4, "cake": 8})
    assert (evaluation.revenue, evaluation.profit) == (4, 4)
    assert revenue_on_ties(game, evaluation) == 3
    shaved = shave(game, solve(game))
    assert (shaved.revenue_on_ties, shaved.profit) == (0, pytest.approx(5, rel=1e-5))


def test_a_sale_at_cost_survives_rounding():
    game = Game([BundleChoice({("a", "b"): 0.3})])
    game = game.with_rules(unit_cost={"a": 0.1, "b": 0.2}, serve_all=True)
    result = solve(game)
    assert (result.status, result.revenue, result.profit) == ("optimal", 0.3, 0)


def test_a_rival_takes_customers_and_earns_nothing():
    followers = [BundleChoice({"tea": 9, "cola": 8}), BundleChoice({"tea": 3, "cola": 9}, demand=5)]
    game = Game(followers).with_rules(rival_price={"cola": 6})
    result = solve(game)
    assert (game.items, result.prices, result.revenue) == (("tea",), {"tea": 7}, 7)
    assert result.followers[1] == ("2", 0, (), 0, -3)
    assert Game(game.followers, game.items, game.rules) == game
    assert game.with_rules(rival_price=None).items == ("tea", "cola")


def test_a_tie_with_a_rival_can_fall_against_a_leader_that_must_serve_all():
    game = Game([BundleChoice({"tea": 3, "cola": 1})])
    game = game.with_rules(serve_all=True, rival_price={"cola": 1})
    assert revenue_on_ties(game, evaluate(game, {"tea": 3})) == 3


def test_a_bound_below_every_sale_that_endings_allow_is_zero():
    class Nearly:
        name = "nearly"
        honours = ("tick", "ending", "min_price")

        def price(self, run):
            run.bound(1e-8)

    game = Game([BundleChoice({"tea": 1.5})], ["tea", "cake"])
    result = solve(game.with_rules(tick=2, unit_cost={"cake": 0.7}), Nearly())
    assert (result.status, result.bound) == ("optimal", 0)


def test_a_rivals_link_frees_a_captive_trip():
    roads = Network([Link("a", "b", 1, True, "ours"), Link("a", "b", 2, True, "theirs")])
    game = Game([ShortestPath(roads, "a", "b")])
    assert solve(game).status == "unbounded"
    assert solve(game.with_rules(rival_price={"theirs": 3})).prices == {"ours": 4}


def test_a_relation_to_a_capped_item_bounds_a_captive_trip():
    roads = Network([Link("a", "b", 1, True, "bridge"), Link("b", "a", 1, True, "back")])
    game = Game([ShortestPath(roads, "a", "b")])
    game = game.with_rules(relations=[Relation("bridge", "at most", "back", times=2)])
    assert solve(game).status == "unbounded"
    assert solve(game.with_rules(max_price={"back": 3})).prices == {"bridge": 6, "back": 3}


def test_todays_prices_are_evaluated_even_if_they_break_the_rules():
    result = solve(CAFE.with_rules(unit_cost=3, current_price=2))
    assert (result.current_revenue, result.current_profit) == (26, -13)
    assert "below its unit cost" in result.current_violation


def test_the_result_is_never_worse_than_allowed_prices_of_today():
    result = solve(CAFE.with_rules(unit_cost=1, current_price=3.5), lambda run: None)
    assert (result.prices, result.profit) == ({"tea": 3.5}, 32.5)


@pytest.mark.parametrize(
    ("rules", "price"),
    [({}, 2.01), ({"ending": 0.99}, 2.99), ({"current_price": {"water": 7}}, 7)],
)
def test_an_item_that_must_be_offered_gets_a_price_that_harms_nothing(rules, price):
    game = Game([BundleChoice({"tea": 8.99, "water": 2})]).with_rules(offer_all=True, **rules)
    result = solve(game, "milp")
    assert result.prices == {"tea": 8.99, "water": price}


def test_prices_that_are_on_ticks_leave_markups_with_an_ending():
    class OnTicks:
        name = "on ticks"
        honours = ("tick", "min_price")

        def price(self, run):
            run.offer(run.game.fit({"tea": 3.5}))

    assert solve(CAFE.with_rules(tick=1, unit_cost=1), OnTicks()).prices == {"tea": 4}
    reason = plugins.objection(OnTicks(), CAFE.with_rules(tick=1, unit_cost=0.5))
    assert "unit costs are not whole ticks" in reason
    reason = plugins.objection(OnTicks(), CAFE.with_rules(current_price=3, max_change=0.1))
    assert reason.endswith("max_price, which follows from max_change")


def test_tied_prices_with_few_choices_on_the_ticks_get_a_warning(caplog):
    per_kilometre = [Relation("long", "equal", "short", times=1.37)]
    game = Game([BundleChoice({"long": 9, "short": 6})])
    solve(game.with_rules(relations=per_kilometre, tick=0.1), "milp")
    assert "move only in steps of 10" in caplog.text


@pytest.fixture(scope="module")
def plans():
    followers = [
        BundleChoice({"basic": 12, "pro": 15, "rival": 14}, demand=5),
        BundleChoice({"basic": 9, "pro": 25, "rival": 12}, demand=2),
    ]
    return Game(followers).with_rules(
        unit_cost={"basic": 2.5, "pro": 6},
        rival_price={"rival": 11},
        current_price={"basic": 8, "pro": 18},
        max_change=0.25,
        ending=0.99,
        offer_all=True,
        relations=[Relation("pro", "at most", "basic", times=2, plus=1)],
    )


def test_a_game_and_its_result_are_saved_whole(plans, tmp_path):
    result = solve(plans, "milp")
    assert (result.prices, result.profit) == ({"basic": 8.99, "pro": 17.99}, 56.43)
    stackelberg.write(plans, tmp_path / "game.json")
    result.save(tmp_path / "result.json")
    assert stackelberg.read(tmp_path / "game.json") == plans
    assert stackelberg.read_result(tmp_path / "result.json") == result
    assert result.to_pandas()["profit"].tolist() == [32.45, 23.98]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"profit": 60.0}, "the profit is given as 60.0"),
        ({"current_profit": 1.0}, "today's profit is given as 1.0"),
        ({"unit_costs": {}}, "other unit costs"),
        ({"prices": {"basic": 7.99, "pro": 17.99}}, "the rule is: pro at most 2 times basic + 1"),
        ({"prices": {"basic": 8.99, "pro": 18.0}}, "ticks of 1 plus 0.99"),
        ({"prices": {"basic": 10.99, "pro": 17.99}}, "not within 25% of today's 8"),
        ({"prices": {"basic": 8.99}}, "must be offered"),
        ({"rules": ()}, "the result was found without them"),
    ],
)
def test_verify_checks_the_profit_and_every_rule(plans, change, fault):
    result = solve(plans, "milp")
    assert verify(plans, result) == []
    assert fault in " ".join(verify(plans, attrs.evolve(result, **change)))


def test_an_exported_model_has_real_prices_and_maximises_profit(plans, tmp_path):
    columns = milp.export(plans, tmp_path / "plans.lp")
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(str(tmp_path / "plans.lp"))
    solver.run()
    values = dict(zip(solver.getLp().col_names_, solver.getSolution().col_value, strict=True))
    assert "maximises profit" in columns.legend
    assert solver.getObjectiveValue() == pytest.approx(56.43)
    assert [values[name] for name in columns.values()] == pytest.approx([8.99, 17.99])


def test_unsold_items_of_a_game_with_no_followers_keep_the_rules():
    game = Game([], ["a", "b"]).with_rules(unit_cost=1, relations=[Relation("a", "equal", "b")])
    assert with_unsold_settled(game, evaluate(game, {"a": 2, "b": 2}), bool) == {"a": 2, "b": 2}


@pytest.mark.parametrize("seed", range(8))
def test_trips_with_their_own_value_of_time_bear_costs_and_rivals_unscaled(seed):
    rng = random.Random(seed)
    game = tiny.game("trips", seed)
    trips = [
        attrs.evolve(x, network=x.network.scaled(rng.choice([0.5, 3]))) for x in game.followers
    ]
    rival, *own = game.items
    surcharges = plugins.Surcharges({rival: 1.5, own[0]: 0.75}, [rival])
    markups = {item: rng.choice([0.1, 1.3]) for item in own}
    prices = {rival: 1.5, **markups, own[0]: markups[own[0]] + 0.75}
    for trip in trips:
        light = trip.with_surcharges(surcharges)
        assert "links" not in vars(light.network)
        whole = attrs.evolve(trip, network=attrs.evolve(trip.network)).with_surcharges(surcharges)
        assert light.network.arrays.cost == pytest.approx(whole.network.arrays.cost)
        assert light.network.items == whole.network.items
        cost, items = light.respond(markups)
        real_cost, real_items = trip.respond(prices)
        assert cost + sum(map(markups.get, items)) == pytest.approx(
            real_cost + sum(map(prices.get, real_items))
        )
