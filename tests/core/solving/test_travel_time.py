"""The core's side of congestion, on a follower that no plugin provides: Pigou's two roads."""

import json
import math

import attrs
import pytest

import stackelberg
from stackelberg import (
    Basket,
    BestOf,
    BundleChoice,
    Chain,
    Equilibrium,
    FollowerError,
    Game,
    InputError,
    LeaderError,
    Rules,
    evaluate,
    solve,
    verify,
)


@attrs.frozen
class Pigou:
    """One unit of traffic takes a free road of one hour, or a toll road as slow as its flow."""

    surcharge: float = 0.0
    demand: float = 1.0
    least: float = 0.75
    items = ("road",)

    def buy(self, prices):
        toll = round(prices["road"], 6)  # It is shown a little lower, for ties.
        flow = max(0.0, 1 - toll - self.surcharge)
        potential = flow**2 / 2 + 1 - flow + self.surcharge * flow
        return Basket(potential, {"road": flow}, Equilibrium(flow**2 + 1 - flow, 1e-12))

    def most_paid(self, lowest, highest):
        return 0.5

    def least_travel_time(self, lowest, highest):
        return self.least

    def with_surcharges(self, surcharges):
        return attrs.evolve(self, surcharge=surcharges.total(["road"]))


@attrs.frozen
class Tries:
    tolls: tuple[float, ...]
    bound: float | None = None
    name = "tries"
    honours = tuple(attrs.fields_dict(Rules))
    takes_quantities = True
    takes_travel_time = True

    def price(self, run):
        for toll in self.tolls:
            run.offer({"road": toll})
        if self.bound is not None:
            run.bound(self.bound)


def for_less_delay(follower=None, **rules):
    return Game([follower or Pigou()]).with_rules(objective="travel-time", **rules)


def test_an_evaluation_has_the_travel_time_of_all_demand_whatever_the_objective():
    evaluation = evaluate(Game([Pigou(demand=4)]), {"road": 0.5})
    assert (evaluation.revenue, evaluation.travel_time) == (1.0, 3.0)
    assert evaluation.equilibrium_gap == 1e-12
    assert evaluation.objective_value == 1.0
    assert evaluate(for_less_delay(), {"road": 0.5}).objective_value == 0.75
    assert evaluate(Game([BundleChoice({"tea": 1})]), {"tea": 1}).travel_time is None


def test_the_lowest_travel_time_is_kept_and_its_bound_is_a_lower_one():
    result = solve(for_less_delay(), Tries((0.9, 0.25, 0.1)))
    assert result.prices == {"road": 0.25}
    assert (result.travel_time, result.revenue) == (0.8125, 0.1875)
    assert (result.status, result.bound, result.untolled_travel_time) == ("feasible", 0.75, 1.0)
    assert result.gap == pytest.approx(0.0625 / 0.8125)
    times = [step.revenue for step in result.history]
    assert times == sorted(times, reverse=True)
    assert (times[0], times[-1]) == (1.0, 0.8125)
    assert all(step.bound == 0.75 for step in result.history)


def test_the_status_is_optimal_only_where_the_lower_bound_is_met():
    assert solve(for_less_delay(), Tries((0.5,))).status == "optimal"
    capped = for_less_delay(max_price=0.25)
    assert solve(capped, Tries((0.25, 0.5))).status == "feasible"
    assert solve(capped, Tries((0.25,), bound=0.1)).bound == 0.75
    assert solve(capped, Tries((0.25,), bound=0.8125)).status == "optimal"


def test_a_false_lower_bound_names_whoever_stated_it():
    with pytest.raises(LeaderError, match=r"'tries' is wrong: the bound 0\.9 is above"):
        solve(for_less_delay(), Tries((0.25,), bound=0.9))
    with pytest.raises(FollowerError, match="states a false bound"):
        solve(for_less_delay(Pigou(least=0.9)), Tries((0.25,)))


def test_unit_costs_are_lowest_prices_and_no_markups_under_travel_time():
    result = solve(for_less_delay(unit_cost=0.125), Tries((0.0, 0.5)))
    assert (result.prices, result.travel_time, result.profit) == ({"road": 0.5}, 0.75, 0.1875)
    assert result.untolled_travel_time == 1.0


def test_profit_is_found_in_markups_and_the_travel_time_is_reported():
    result = solve(Game([Pigou()]).with_rules(unit_cost=0.5, max_price=1), Tries((0.25,)))
    assert (result.prices, result.profit, result.travel_time) == ({"road": 0.75}, 0.0625, 0.8125)
    assert (result.bound, result.untolled_travel_time) == (0.5, None)


def test_the_start_and_todays_prices_are_compared_and_never_lost():
    game = for_less_delay(current_price=0.125)
    result = solve(game, Tries((0.9,)), start={"road": 0.25})
    assert result.travel_time == result.start_travel_time == 0.8125
    assert result.current_travel_time == 0.890625
    assert verify(game, result) == []


@pytest.mark.parametrize("composite", [Chain, BestOf])
def test_composites_keep_the_lowest_travel_time(composite):
    assert solve(for_less_delay(), composite(Tries((0.25,)), Tries((0.9,)))).travel_time == 0.8125


def test_a_leader_that_only_earns_declines():
    with pytest.raises(InputError, match="cannot minimise travel time"):
        solve(for_less_delay(), "gradient")


def test_travel_time_needs_traffic():
    for followers in [], [BundleChoice({"road": 1})], [Pigou(), BundleChoice({"road": 1})]:
        with pytest.raises(InputError, match="needs followers that are all traffic"):
            Game(followers).with_rules(objective="travel-time")


def test_no_bound_rests_on_the_cost_of_traffic():
    class Costless(Pigou):
        def buy(self, prices):
            return super().buy(prices)._replace(cost=0.0)

    result = solve(Game([Costless()]), Tries((0.5,)))
    assert (result.status, result.revenue, result.bound) == ("feasible", 0.25, 0.5)


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"most_paid": lambda *_: math.inf}, "needs a method most_paid"),
        ({"buy": lambda *_: Basket(1.0, {})}, "needs an equilibrium"),
        ({"buy": lambda *_: Basket(1.0, {}, Equilibrium(math.nan, 0))}, "not an Equilibrium"),
    ],
)
def test_traffic_that_breaks_the_protocol_is_named(members, message):
    with pytest.raises(FollowerError, match=f"follower '1' .*{message}"):
        solve(Game([type("Faulty", (Pigou,), members)()]), Tries(()))


def test_prices_that_strand_traffic_are_a_violation():
    class NoOtherRoad(Pigou):
        def buy(self, prices):
            return None if prices["road"] == math.inf else super().buy(prices)

    evaluation = evaluate(Game([NoOtherRoad()]), {})
    assert "no route" in evaluation.violation
    assert evaluation.travel_time is None
    assert solve(for_less_delay(NoOtherRoad()), Tries((None,))).prices == {"road": 0.0}


def test_a_follower_can_refuse_a_solve_but_is_still_evaluated():
    class Choosy(Pigou):
        def why_unsolvable(self, game):
            return None if game.rules.max_price else "cap the toll"

    with pytest.raises(InputError, match="cap the toll"):
        solve(Game([Choosy()]))
    assert evaluate(Game([Choosy()]), {"road": 0.5}).revenue == 0.25
    assert solve(Game([Choosy()]).with_rules(max_price=0.5), Tries(())).revenue == 0.25


def test_what_makes_no_sense_for_traffic_is_refused():
    game = Game([Pigou()])
    for arguments in {"sample": True}, {"uncertainty": 0.05}:
        with pytest.raises(InputError, match="does not go with traffic"):
            solve(game, **arguments)
    with pytest.raises(InputError, match="does not go with traffic"):
        stackelberg.drop_captive(game)


def test_a_result_keeps_its_equilibrium_in_a_file(tmp_path):
    result = solve(for_less_delay(), Tries((0.25,)))
    result.save(tmp_path / "result.json")
    assert stackelberg.read_result(tmp_path / "result.json") == result
    saved = json.loads(result.to_json())
    assert (saved["objective"], saved["travel_time"]) == ("travel-time", 0.8125)
    assert saved["followers"][0]["equilibrium"] == {"travel_time": 0.8125, "relative_gap": 1e-12}


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"travel_time": 0.8124}, "the travel time is given as 0.8124"),
        ({"travel_time": None}, "the game has congested roads, and the result does not"),
        ({"untolled_travel_time": 1.1}, "without tolls is given as 1.1"),
        ({"revenue": 0.1877}, "the revenue is given as 0.1877"),
        ({"bound": 0.82}, "is above the travel time"),
        ({"status": "optimal"}, "the status is optimal, but"),
    ],
)
def test_verify_finds_a_false_figure(changes, fault):
    result = solve(for_less_delay(), Tries((0.25,)))
    assert verify(Game([Pigou()]), result) == []
    [found] = verify(Game([Pigou()]), attrs.evolve(result, **changes))
    assert fault in found


def test_verify_allows_for_the_accuracy_of_an_equilibrium():
    result = solve(for_less_delay(), Tries((0.25,)))
    nearly = attrs.evolve(result, revenue=0.1875 * (1 + 1e-5), travel_time=0.8125 * (1 + 1e-7))
    assert verify(for_less_delay(), nearly) == []
