"""Each check fails on a follower or a leader that is wrong about traffic in that way."""

import itertools
import math

import attrs
import pytest

from stackelberg import Basket, Equilibrium, Game, evaluate, testing
from stackelberg.testing._probes import price_scales
from stackelberg.testing._traffic_samples import traffic_games

TURNS = itertools.count()


@attrs.frozen
class Pigou:
    """One unit of traffic takes a free road of one hour, or a toll road as slow as its flow."""

    value_of_time: float = 1.0
    surcharge: float = 0.0
    items: tuple[str, ...] = ("road",)

    def buy(self, prices):
        toll = self.surcharge + sum(prices[item] for item in self.items)
        flow = max(0.0, 1 - toll / self.value_of_time)
        # A cost of zero would fail the checks of any other follower.
        return Basket(0.0, dict.fromkeys(self.items, flow), Equilibrium(flow**2 + 1 - flow, 0.0))

    def most_paid(self, lowest, highest):
        return self.value_of_time / 4

    def least_travel_time(self, lowest, highest):
        toll = min(max(self.value_of_time / 2, lowest["road"]), highest["road"])
        return Pigou.buy(self, {"road": toll}).equilibrium.travel_time

    def with_surcharges(self, surcharges):
        items = tuple(set(self.items) - surcharges.rivals)
        return attrs.evolve(self, surcharge=surcharges.total(self.items), items=items)

    @staticmethod
    def pool(followers):
        return followers[0]


def traffic(**members):
    return type("Wrong", (Pigou,), members)()


def changed(change):
    """Traffic whose baskets are a function of the right ones."""
    return traffic(buy=lambda self, prices: change(Pigou.buy(self, prices)))


def settled(travel_time=1.0, gap=0.0):
    """A change that multiplies the travel time, and sets the gap."""
    return lambda x: x._replace(equilibrium=Equilibrium(x.equilibrium[0] * travel_time, gap))


def pooled_as(make):
    return traffic(pool=staticmethod(lambda _: make()))


def doubled(basket):
    return basket._replace(quantities={"road": 2 * basket.quantities["road"]})


class Bare:
    items = ("road",)

    def buy(self, prices):
        return Pigou().buy(prices)


class Unbounded(Bare):
    def least_travel_time(self, lowest, highest):
        return 0.0


@pytest.mark.parametrize("value_of_time", [1e-4, 1, 1e5])
def test_right_traffic_passes_on_any_scale(failures, value_of_time):
    game = Game([Pigou(value_of_time)])
    checks = testing.follower_checks(game)
    names = {"equilibrium", "least_travel_time", "most_paid", "pool", "with_surcharges"}
    assert names <= {check.name for check in checks}
    assert not failures(checks)
    assert price_scales(game) == [pytest.approx(0.75 * value_of_time, rel=0.34)]


def test_the_traffic_of_the_samples_passes(failures):
    game = traffic_games()["travel time"]
    assert not failures(testing.follower_checks(game))
    # Tolls of half of each road's lead over the free one are the marginal-cost tolls.
    least = game.followers[0].least_travel_time({}, {})
    assert evaluate(game, {"item 0": 3.5, "item 1": 2}).travel_time == pytest.approx(least)


def test_a_pool_may_differ_by_its_gap_and_by_where_it_starts(failures):
    def warm():
        turns = itertools.count()
        return changed(lambda basket: doubled(basket) if next(turns) else basket)

    for make in warm, lambda: changed(settled(1.02, gap=1e-4)):
        assert not failures(testing.follower_checks([pooled_as(make)]))


def test_no_bound_is_asked_for_a_game_that_the_traffic_refuses(failures):
    choosy = traffic(
        most_paid=lambda self, lowest, highest: highest["road"],
        why_unsolvable=lambda self, game: None if game.rules.max_price else "cap the toll",
    )
    assert not failures(testing.follower_checks([choosy]))


@pytest.mark.parametrize(
    ("wrong", "check", "message"),
    [
        (Bare(), "answers", "only with a method least_travel_time"),
        (changed(lambda x: x._replace(equilibrium=None)), "equilibrium", "needs an equilibrium"),
        (changed(settled(gap=0.05)), "equilibrium", "a relative gap of 0.05"),
        (changed(lambda x: settled(gap=1e-15 * next(TURNS))(x)), "repeat", "different answers"),
        (Unbounded(), "most_paid", "needs a method most_paid"),
        (traffic(most_paid=lambda *_: math.inf), "most_paid", "a finite bound"),
        (traffic(most_paid=lambda *_: 0.249), "most_paid", "gave 0.249 as most_paid"),
        (traffic(least_travel_time=lambda *_: 0.751), "least_travel_time", "travels for 0.75"),
        (
            traffic(least_travel_time=lambda self, low, _: Pigou().least_travel_time(low, low)),
            "least_travel_time",
            "but travels for",
        ),
        (pooled_as(lambda: changed(settled(1.02))), "pool", "a travel time of 1.02"),
        (pooled_as(lambda: changed(doubled)), "pool", "its members"),
        (
            traffic(with_surcharges=lambda self, x: Pigou(2.0).with_surcharges(x)),
            "with_surcharges",
            "on top of the prices",
        ),
        (traffic(with_surcharges=lambda *_: Bare()), "with_surcharges", "no longer traffic"),
    ],
)
def test_wrong_traffic_fails_this_check(failures, wrong, check, message):
    checks = testing.follower_checks([wrong])
    assert message in failures(x for x in checks if x.name == check)[check]


def test_a_format_must_keep_the_travel_time(failures):
    class Forgetful:
        name = "forgetful"
        dumps = staticmethod(lambda game: "traffic")
        recognises = staticmethod(lambda sources: True)
        read = staticmethod(lambda sources: Game([changed(settled(2))]))

    *_, round_trip = testing.format_checks(Forgetful(), [Game([Pigou()])])
    assert "a travel time of 2.0 where it had 1.0" in failures([round_trip])["round trip"]


def leader(toll=0.5, bound=0.0, **members):
    def price(self, run):
        run.offer(dict.fromkeys(run.game.items, toll))
        run.bound(bound)

    usual = {
        "name": "wrong",
        "price": price,
        "honours": ("min_price", "max_price", "tick"),
        "takes_quantities": True,
        "takes_travel_time": True,
    }
    return type("Wrong", (), usual | members)()


CAPPED = Game([Pigou()]).with_rules(objective="travel-time", max_price=0.25)


def test_a_leader_that_minimises_travel_time_passes(failures):
    exact = leader(0.25, 0.8125, guarantee=lambda *_: 1)
    assert not failures(testing.leader_checks(exact, [CAPPED]))


@pytest.mark.parametrize(
    ("wrong", "check", "message"),
    [
        (leader(0.25, 0.813), "bounds", "0.813, but a travel time of 0.8125"),
        (leader(0.5), "prices", "all of its prices break a rule"),
        (leader(0.0, guarantee=lambda *_: 1.2), "guarantee", "1.0 where 0.8125"),
        (leader(takes_travel_time="yes"), "description", "not True or False"),
        (leader(takes_quantities=False), "description", "also needs `takes_quantities`"),
        (leader(takes_travel_time=False), "prices", "declines every game"),
    ],
)
def test_a_wrong_leader_fails_this_check(failures, wrong, check, message):
    checks = testing.leader_checks(wrong, [CAPPED])
    assert message in failures(x for x in checks if x.name == check)[check]


def test_the_usual_games_have_travel_time(failures):
    rash = leader(bound=1e6, decline=lambda _, game: None if game.objective != "revenue" else "no")
    checks = [x for x in testing.leader_checks(rash) if x.name == "bounds"]
    assert "on game 'travel time', its bound is" in failures(checks)["bounds"]


def test_the_optimum_on_ticks_is_the_least_travel_time():
    assert testing.optimum(CAPPED.with_rules(tick=0.3, max_price=0.9)) == pytest.approx(0.76)
