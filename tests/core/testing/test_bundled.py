"""Every bundled leader, follower and format passes the conformance checks."""

from pathlib import Path

import pytest

import rationing
import spanning
import tiny
from stackelberg import (
    BestOf,
    Chain,
    Game,
    Link,
    LogitChoice,
    LogitPanel,
    Network,
    Relation,
    ShortestPath,
    plugins,
    testing,
)
from stackelberg.testing._quantity_samples import quantity_games
from stackelberg_combinatorial import IntegerProgram
from stackelberg_congestion import Trips, UserEquilibrium
from stackelberg_mst import MatroidBasis, graphic_matroid, partition_matroid, uniform_matroid
from tiny import generate

ROOT = Path(__file__).parents[3]
BUNDLED = [x for x in plugins.installed() if x.distribution == "stackelberg-pricing"]
LEADERS = {name: leader for plugin in BUNDLED for name, leader in plugin.leaders.items()}


GAMES = testing.sample_games() | {
    f"{shape} {seed}": rationing.game(shape, seed, (most,), (1,), [1, 2, 3, 5])
    for shape, most in [("cycle", 2), ("either", 1), ("tree", 1)]
    for seed in range(2)
}
GAMES |= quantity_games()
GAMES["one trip"] = Game([ShortestPath(Network([Link(1, 2, 1, True), Link(1, 2, 4)]), 1, 2)])
GAMES["knapsack"] = generate("knapsack", goods=8)
GAMES["set cover"] = generate("set-cover", sets=8, elements=6, priced=0.5)

# Braess' network, with a toll on the short cut and on one of the two roads that jam.
BRAESS = Network(
    [
        Link("s", "a", 2, True, "ramp"),
        Link("a", "t", 11),
        Link("s", "b", 12),
        Link("b", "t", 2),
        Link("a", "b", 1, True, "cut"),
    ]
)
CURVES = {"capacity": [4, None, 30, 4, None], "b": 1, "power": [1, 1, 4, 2, 1]}
CARS = Trips(["s", "a"], ["t", "t"], [8, 1])
VANS = Trips(["s"], ["t"], [2], value_of_time=3, toll_factor=2)
TRAFFIC = Game([UserEquilibrium(BRAESS, [CARS, VANS], **CURVES)])
DELAY = TRAFFIC.with_rules(objective="travel-time")
GAMES |= {
    "congestion": TRAFFIC.with_rules(max_price=6, unit_cost={"cut": 0.5}),
    "delay": DELAY,
    "delay with ticks": DELAY.with_rules(tick=0.75, min_price={"ramp": 1}, max_price=4),
    "delay with one toll": DELAY.with_rules(relations=[Relation("ramp", "equal", "cut")]),
}
COMPOSITES = [Chain("single-price", "one-arc"), BestOf("uniform-tariff", "best-out-of-k")]
CHECKS = [
    check
    for leader in [*LEADERS.values(), *COMPOSITES]
    for check in testing.leader_checks(leader, GAMES, seconds=0.1, grace=30)
]

RIVALS = {"p": 1, "q": 2.5, "r": 4, "a": 0.5}
EDGES = {name: (at % 3, (at + 1) % 3) for at, name in enumerate("pqrabc")}
MATROIDS = uniform_matroid(2), partition_matroid(EDGES), graphic_matroid(EDGES)
FOLLOWERS = [
    *(tiny.game(kind, 1) for kind in ("trips", "trees", "bundles")),
    rationing.game("either", 1),
    [MatroidBasis(matroid, list("abc"), RIVALS) for matroid in MATROIDS],
    generate("knapsack", goods=8, buyers=2),
    generate("set-cover", sets=8, elements=6, buyers=2),
    generate("stable-set", vertices=8, buyers=2),
    [IntegerProgram([-6, -5, -4], [[2, 3, 3]], ["x0", "x1"], row_upper=5)],
    [LogitChoice({"a": 3, ("a", "b"): 5, (): 1}, 0.5, demand=2), LogitChoice({"b": -1}, 2)],
    [LogitPanel([[3, 4], [6, None]], ["a", "b"], [0.2, 1], weights=[3, 0.5])],
    TRAFFIC,
    [TRAFFIC.followers[0].with_budget(20)],
]
CHECKS += [check for followers in FOLLOWERS for check in testing.follower_checks(followers)]

SAMPLES = ROOT / "tests" / "samples"
CATERERS = ROOT / "examples" / "caterers"
GMNS = ROOT / "examples" / "gmns-town"
FORMATS = {
    "stackelberg": {
        "games": [
            tiny.game("mixed", 0),
            rationing.game("tree", 0),
            spanning.game(1),
            GAMES["market with relations 1"],
            GAMES["bundles with endings 1"],
            GAMES["delay with ticks"],
        ]
    },
    "netpricing": {"games": [generate("grid", rows=3, columns=3, trips=4)]},
    "valuations": {"games": [generate("market", clients=9, items=4, valuations=2)]},
    "unit-demand": {"files": [SAMPLES / "unit-demand.txt"]},
    "connections": {"files": [SAMPLES / "connections.csv"]},
    "highway": {"files": [sorted((ROOT / "examples" / "coast-line").iterdir())]},
    "stacksp": {"files": [sorted((SAMPLES / "tolls").iterdir()), sorted(GMNS.iterdir())]},
    "road-graph": {"files": [sorted((ROOT / "examples" / "streets").iterdir())]},
    "matrix": {"files": [SAMPLES / "matrix.csv"]},
    "tntp": {"files": [sorted((ROOT / "examples" / "ring-road").iterdir())]},
    "mst": {"files": [ROOT / "examples" / "fibre.csv"]},
    "combinatorial": {
        "games": [
            generate("knapsack", goods=6),
            generate("set-cover", sets=6, elements=4),
            generate("stable-set", vertices=6),
        ]
    },
    "integer-program": {"files": [[CATERERS / "canteen.lp", CATERERS / "priced.csv"]]},
}
CHECKS += [x for name, given in FORMATS.items() for x in testing.format_checks(name, **given)]


@pytest.mark.parametrize("check", CHECKS, ids=str)
def test_conformance(check):
    check()


def test_nothing_bundled_is_left_out():
    assert set(FORMATS) == {name for plugin in BUNDLED for name in plugin.formats}
    checked = {type(x) for each in FOLLOWERS for x in getattr(each, "followers", each)}
    assert checked >= {kind for plugin in BUNDLED for kind in plugin.followers.values()}
