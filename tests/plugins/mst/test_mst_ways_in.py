import json
import random
from itertools import combinations, product

import networkx as nx
import pytest

import spanning
from stackelberg import Game, InputError, Link, evaluate, plugins, read, solve
from stackelberg_mst import (
    MatroidBasis,
    best_prices,
    from_networkx,
    graphic_matroid,
    partition_matroid,
    uniform_matroid,
)

HEADER = "from,to,cost,priced\n"


@pytest.fixture
def table(tmp_path):
    def save(text):
        (tmp_path / "links.csv").write_text(text)
        return tmp_path / "links.csv"

    return save


def test_a_table_at_the_command_line(table, command):
    path = table(HEADER + "a,b,4,no\nb,c,2.5,no\nb,a,0,yes\nc,b,1,yes\nc,c,0,yes\n")
    result = json.loads(command("solve", path, "--problem", "mst", "--json").stdout)
    assert (result["status"], result["revenue"]) == ("optimal", 5.5)
    assert result["prices"] == {"b-a": 4, "c-b": 1.5, "c-c": None}
    assert "--problem mst" in command("solve", path, status=2).stderr


def test_a_priced_edge_that_cannot_be_avoided_is_named(table):
    game = read(table(HEADER + "a,b,4,no\na,b,0,yes\nb,c,0,yes\n"), problem="mst")
    result = solve(game)
    assert result.status == "unbounded"
    assert "'b-c'" in result.message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "a,b,4,no\nc,d,0,yes\n", r"links\.csv.*not connected: no links join 'a' to 'c'"),
        (HEADER + "a,b,-4,no\n", r"links\.csv.*2.*cost.*-4"),
        (HEADER + "a,b,4,perhaps\n", r"links\.csv.*2.*priced.*perhaps"),
        (HEADER + "a,,4,no\n", r"links\.csv.*2.*to"),
        (
            "id," + HEADER + "x,a,b,0,yes\nx,b,a,0,yes\n",
            r"links\.csv.*2.*3.*'x'|links\.csv.*3.*'x'.*2",
        ),
    ],
)
def test_bad_tables(table, text, message):
    with pytest.raises(InputError, match=message):
        read(table(text), problem="mst")


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_a_multigraph(kind):
    graph = kind([((0, 0), "b", {"length": 3}), ("b", (0, 0), {"ours": True, "id": "fibre"})])
    assert solve(from_networkx(graph, cost="length", priced="ours")).prices == {"fibre": 3}


@pytest.mark.parametrize("seed", range(25))
def test_lemma_2_gives_the_highest_prices_that_sell_a_forest(seed):
    game = spanning.game(seed, priced=(1, 4), own_costs=seed % 2)
    links, best = game.followers[0].network.links, {}
    own = [link.cost for link in links if link.priced]
    for totals in product({None, *(link.cost for link in links)}, repeat=len(own)):
        triples = zip(game.items, totals, own, strict=True)
        prices = {item: x - cost for item, x, cost in triples if x is not None and x >= cost}
        if set(spanning.bought(links, prices)) == set(prices):
            best[tuple(prices)] = max(best.get(tuple(prices), 0), sum(prices.values()))
    for forest, revenue in best.items():
        prices = best_prices(game, forest)
        assert {item for item in prices if prices[item] is not None} == set(forest)
        assert evaluate(game, prices).revenue == pytest.approx(revenue * game.demands[0])


@pytest.mark.parametrize(
    ("forest", "message"),
    [
        (["x", "y"], "closes a cycle"),
        (["w"], "'w' is not a priced edge"),
        (["z"], "no price sells"),
    ],
)
def test_lemma_2_refuses_what_cannot_be_sold(forest, message):
    blue = [Link(0, 1, cost, True, name) for name, cost in zip("xyz", [0, 0, 9], strict=True)]
    with pytest.raises(InputError, match=message):
        best_prices(spanning.game_of([Link(0, 1, 5), *blue]), forest)


def matroid(rng, elements):
    return rng.choice(
        [
            uniform_matroid(rng.randint(1, 3)),
            partition_matroid({x: at % 2 for at, x in enumerate(elements)}, {0: rng.randint(0, 2)}),
            graphic_matroid({x: (at % 3, (at + 1) % 3) for at, x in enumerate(elements)}),
        ]
    )


@pytest.mark.parametrize("seed", range(30))
def test_any_matroid_against_brute_force(seed):
    rng = random.Random(seed)
    costs = {f"r{number}": rng.choice([0, 1, 2.5, 3, 7]) for number in range(4)}
    independent = matroid(rng, [*costs, *"abc"])
    game = Game([MatroidBasis(independent, list("abc"), costs)])
    sets = [x for size in range(4) for x in combinations([*costs, *"abc"], size)]
    sets = [x for x in sets if independent(frozenset(x))]
    bases = [x for x in sets if len(x) == len(sets[-1])]

    def revenue(*prices):
        paid = dict(zip("abc", prices, strict=True))
        bills = [(sum(map((costs | paid).get, x)), -sum(paid.get(y, 0) for y in x)) for x in bases]
        return -min(bills)[1]

    best = max(revenue(*prices) for prices in product([*costs.values(), 99], repeat=3))
    single, leader = max(revenue(*[x] * 3) for x in costs.values()), plugins.leader("best-out-of-k")
    assert solve(game, leader, gap=0).revenue == pytest.approx(single)
    assert best <= single * leader.guarantee(game) + 1e-9
    proven = solve(game, gap=0)
    assert (proven.status, proven.revenue) == ("optimal", pytest.approx(best))


def test_matroids_with_faults():
    result = solve(Game([MatroidBasis(uniform_matroid(2), ["ours"], {"theirs": 1})]))
    assert result.status == "unbounded"
    assert "'ours'" in result.message
    with pytest.raises(InputError, match="the matroid has no element 'b'"):
        MatroidBasis(partition_matroid({"a": 1}), ["a"], {"b": 1})
    costly = Game([MatroidBasis(uniform_matroid(1), ["a"], {"a": 1, "b": 3})])
    assert "'a' has a cost of its own" in plugins.leader("best-out-of-k").decline(costly)
    assert solve(costly).revenue == pytest.approx(2)
