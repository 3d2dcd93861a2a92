"""The follower checks what it is given, is saved whole, and refuses games that mean nothing."""

import math
import pickle

import attrs
import networkx as nx
import numpy as np
import pytest

import stackelberg
from stackelberg import BundleChoice, Game, InputError, Link, Network
from stackelberg.plugins import Surcharges
from stackelberg_congestion import Trips, UserEquilibrium
from stackelberg_congestion._model.problem import CongestionProblem

ROADS = Network([Link("a", "b", 10, priced=True, id="bridge"), Link("a", "b", 20)])
CARS = {"origins": ["a"], "destinations": ["b"], "demands": [1500]}


def bridge(**changes):
    fields = {"trips": [CARS], "capacity": [1000, None], "b": 1, "power": 1} | changes
    return UserEquilibrium(ROADS, **fields)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"capacity": [5, 0]}, r"capacity\[1\] must be above zero"),
        ({"capacity": [5]}, "capacity has 1 value, but must have one for each of 2 links"),
        ({"capacity": math.nan}, "capacity must be a number, not NaN"),
        ({"b": [-1, 1]}, r"b\[0\] must not be negative"),
        ({"power": 0.5}, "power must be 0 or at least 1"),
        ({"zones": ["c"]}, r"zones\[0\] is 'c', which is not a node"),
        ({"two_way": [2]}, "two_way: there is no link 2"),
        ({"two_way": [True, False]}, "two_way must hold positions"),
        ({"gap": 0}, "gap must be above 0"),
        ({"trips": [CARS | {"origins": "a"}]}, r"trips\[0\]: origins must be a list"),
        ({"trips": [CARS | {"origins": ["c"]}]}, r"trips\[0\].origins\[0\] is 'c'"),
        ({"trips": [CARS | {"origins": ["a", "a"]}]}, "2 origins but 1 destination"),
        ({"trips": [CARS | {"demands": [-1]}]}, r"demands\[0\] must not be negative"),
        ({"trips": [CARS | {"value_of_time": 0}]}, "value_of_time must be above zero"),
        ({"trips": [CARS | {"budget": 3}]}, "unknown field 'budget'"),
        ({"trips": [{"origins": []}]}, "'destinations' is missing"),
        ({"trips": [CARS | {"closed": [7]}]}, r"trips\[0\].closed: there is no link 7"),
        ({"trips": [CARS, CARS | {"closed": [0, 1]}]}, r"'a' to 'b' in trips\[1\] has no route"),
    ],
)
def test_faults_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        bridge(**changes)


def test_a_route_may_not_cross_a_zone():
    roads = Network([Link("a", "z", 1), Link("z", "b", 1)])
    with pytest.raises(InputError, match="the trip from 'a' to 'b' has no route"):
        UserEquilibrium(roads, [CARS], capacity=1, zones=["z"])


def test_arrays_and_lists_make_equal_followers():
    cars = Trips(np.array(["a"]), ("b",), np.array([1500]), budgets=math.inf)
    other = bridge(trips=[cars], capacity=np.array([1000, np.inf]), b=np.float64(1))
    assert other == bridge() != bridge(b=2)
    assert hash(other) == hash(bridge())


def test_a_pickle_leaves_the_memory_out():
    traffic = bridge()
    blank = pickle.dumps(traffic)
    basket = traffic.buy({"bridge": 4})
    assert len(pickle.dumps(traffic)) == len(blank)
    assert pickle.loads(blank).buy({"bridge": 4}) == basket


def test_the_saved_sample_is_read_and_written_whole(samples):
    path = samples / "congestion-v1.json"
    game = stackelberg.read(path)
    assert stackelberg.dumps(game) == path.read_text()
    # 600 cars cross one way. Lorries bear 2 * (10 + 500 / 100) + 3 * 4 = 42 the other way.
    assert stackelberg.evaluate(game, {"bridge": 3}).revenue == pytest.approx(3 * (600 + 3 * 500))
    assert stackelberg.describe(game).startswith("congested road network of 2 links and 2,300 t")


def test_other_games_are_refused_with_the_remedy():
    game = Game([BundleChoice({"tea": 3})])
    assert CongestionProblem().describe(game) is None
    with pytest.raises(InputError, match="`congestion=True`"):
        CongestionProblem().convert(game)


def test_surcharges_are_money_and_not_time():
    traffic = bridge(trips=[CARS | {"value_of_time": 2}])
    expected = traffic.buy({"bridge": 8}).equilibrium.travel_time
    marked_up = traffic.with_surcharges(Surcharges({"bridge": 5}))
    assert marked_up.buy({"bridge": 3}).equilibrium.travel_time == pytest.approx(expected)
    rivals = traffic.with_surcharges(Surcharges({"bridge": 8}, rivals=["bridge"]))
    assert rivals.items == ()
    assert rivals.buy({}).equilibrium.travel_time == pytest.approx(expected)


def test_a_budget_is_for_trips_that_have_none():
    traffic = bridge(trips=[Trips(["a", "a"], ["b", "b"], [1, 2], budgets=[7, None])])
    assert traffic.with_budget(30).trips[0].budgets == (7, 30)


def test_a_pool_buys_what_its_members_do():
    pool = UserEquilibrium.pool([bridge(), bridge(capacity=[500, None])])
    for each in pool, pickle.loads(pickle.dumps(pool)):
        basket = each.buy({"bridge": 4})
        assert basket.quantities == pytest.approx({"bridge": 600 + 300})
        assert basket.equilibrium.travel_time == pytest.approx(900 * 16 + 2100 * 20)


def test_revenue_needs_a_cap_or_budgets():
    def reason(traffic, **rules):
        return traffic.why_unsolvable(Game([traffic]).with_rules(**rules))

    assert "`max_price`" in reason(bridge())
    assert reason(bridge(), max_price=5) is None
    assert reason(bridge().with_budget(30)) is None
    assert reason(bridge(trips=[CARS | {"toll_factor": 0}])) is None
    assert reason(bridge(), objective="travel-time") is None
    assert "at home" in reason(bridge().with_budget(30), objective="travel-time")


def graph_of_bridge(**changes):
    graph = nx.MultiGraph()
    graph.add_edge("a", "b", time="10", capacity="1000", b="1", power=1, priced="yes", id="bridge")
    graph.add_edge("a", "b", **{"time": 20, "capacity": "inf", "b": math.nan} | changes)
    return graph


def test_a_graph_may_hold_its_numbers_as_text():
    traffic = UserEquilibrium.from_networkx(graph_of_bridge(), [CARS])
    roads = attrs.evolve(ROADS, directed=False)
    assert traffic == attrs.evolve(bridge(b=[1, 0.15], power=[1, 4]), network=roads)
    assert traffic.two_way == (0, 1)
    assert UserEquilibrium.from_networkx(graph_of_bridge(), [CARS], power=2).power == (2, 2)


@pytest.mark.parametrize(
    ("changes", "names", "message"),
    [
        ({"capacity": 0}, {}, r"edge \('a', 'b'\): capacity must be above zero.*math.inf"),
        ({"alpha": 1}, {}, "no attribute 'b', but has 'alpha'; pass `b='alpha'`"),
        ({"VDF_beta1": "2"}, {}, "no attribute 'power', but has 'VDF_beta1'"),
        ({"alpha": 1, "b": 4}, {}, "no attribute 'power', but has 'b'"),
        ({"capacity": ""}, {}, r"edge \('a', 'b'\): it has no attribute 'capacity'"),
        ({"time": "slow"}, {}, r"edge \('a', 'b'\): time must be a number"),
        ({}, {"time": "minutes"}, "no edge has the attribute 'minutes'; `time` may name one"),
        ({}, {"b": "alpha"}, "no edge has the attribute 'alpha'"),
    ],
)
def test_faults_of_a_graph_name_the_edge(changes, names, message):
    with pytest.raises(InputError, match=message):
        UserEquilibrium.from_networkx(graph_of_bridge(**changes), [CARS], **names)
