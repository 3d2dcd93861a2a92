import math
import random

import numpy as np
import pytest
from scipy import sparse

import oracle
import stackelberg
import tiny
from stackelberg import Game, InputError, Link, Network, ShortestPath
from stackelberg_river import from_costs, from_network, from_valuations

MARKET = from_valuations({"ann": {"a": 4, "b": 9}, "bob": {"a": 5}, "cy": {}}, {"bob": 3})


def read(tmp_path, *texts, **keywords):
    for number, text in enumerate(texts):
        (tmp_path / f"{number}.csv").write_text(text)
    return stackelberg.read(tmp_path if len(texts) > 1 else tmp_path / "0.csv", **keywords)


@pytest.mark.parametrize(
    "texts",
    [
        ["client,item,value,demand\nann,a,4,\nann,b,9,1\nbob,a,5,3\ncy,,,\n"],
        [
            '\n Value ;CLIENT;item;demand;note\r\n4;ann;a;;\r\n;;;;\r\n9;"ann";b;;x\r\n'
            "5;bob;a;3;\r\n;cy;;;"
        ],
        ["client,item,cost,outside,demand\nann,a,6,10,1\nann,b,1,10,1\nbob,a,0,5,3\ncy,b,9,2,1\n"],
        [
            "client,outside,demand\nann,10,1\nbob,5,3\ncy,2,1\n",
            "client,item,cost\nann,a,6\nann,b,1\nbob,a,0\nbob,b,6\n",
        ],
    ],
)
def test_tables_give_the_same_market(tmp_path, texts):
    assert read(tmp_path, *texts, problem="river") == MARKET


def test_a_market_is_written_as_a_table_and_with_its_rule_as_json(tmp_path):
    assert read(tmp_path, stackelberg.dumps(MARKET, "valuations")) == MARKET
    ruled = MARKET.with_rules(serve_all=True)
    assert read(tmp_path, stackelberg.dumps(ruled)) == ruled != MARKET


def test_matrices_give_the_same_market():
    expected = from_valuations({0: {0: 4, 1: 9}, 1: {0: 5}}, {1: 3})
    assert from_valuations([[4, 9], [5, math.nan]], [1, 3]) == expected
    assert (
        from_valuations(sparse.coo_array(np.array([[4, 9], [5, 0]])), np.array([1, 3])) == expected
    )
    assert from_costs([[6, 1], [0, math.inf]], [10, 5], [1, 3]) == expected


def test_a_text_file_keeps_idle_clients_and_items_and_warns_of_extra_lines(tmp_path, caplog):
    game = read(tmp_path, "3 3 2\n0 1 4.5\n2 1 6\n1 0 99\n")
    assert (game.ids, game.items) == (("0", "1", "2"), ("0", "1", "2"))
    assert stackelberg.solve(game).revenue == 9
    assert "the 1 from line 4 on are ignored" in caplog.text


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (
            ["client,item,value\na,x,1\nb,x,2\n\na,x,3\n"],
            "rows 2 and 5: client 'a' has item 'x' twice",
        ),
        (["client,item,value,demand\na,x,1,2\na,y,1,3\n"], "rows 2 and 3: client 'a' has two diff"),
        (["client,item,value\na,x,-1\n"], "row 2, column 'value': .* not be negative"),
        (["client,item,value\na,x,nan\n"], "row 2, column 'value': expected a number.*'nan'"),
        (["client,item,value\na,x,\n"], "row 2, column 'value': the cell is empty"),
        (["client,item,value\n,x,1\n"], "row 2, column 'client': the cell is empty"),
        (["client,item,value\na,x,1,5\n"], "row 2: it has 4 cells, but the header has 3"),
        (["client,item,value\na,x,1\nb,"], "row 3: it has 2 cells"),
        (['client,item,value\na,"x,1\n'], "row 2: a quote is never closed"),
        (["client,item,value\n"], "a header, but no rows"),
        (["client,item,worth\na,x,1\n"], "found the columns 'client,item,worth'"),
        (
            ["client,item,cost\na,x,1\n", "client,outside\nb,2\n"],
            "0.csv, row 2: client 'a' has no out",
        ),
        (["2 2 2\n0 0 1\n0 0 2\n"], "lines 2 and 3: client 0 has item 0 twice"),
        (["2 2 2\n0 0 1\n"], "announces 2 valuations, but the file ends after 1"),
        (["2 2 1\n0 2 1\n"], "line 2: unknown item 2"),
        (["2 2 1\n0 1 nan\n"], "line 2: the value must be a number"),
        (["2 2 1\n0 1\n"], "line 2: expected `client item value`"),
        (["1000000000 2 1\n0 1 1\n"], "too many for 1 valuations"),
    ],
)
def test_a_fault_names_its_rows(tmp_path, texts, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, *texts)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: from_valuations({"a": {"x": -1}}), "client 'a': value must not be negative"),
        (lambda: from_valuations({"a": {}}, {"b": 1}), "unknown client 'b'"),
        (lambda: from_valuations([[1]], [1, 2]), "2 entries for 1 clients"),
        (lambda: from_valuations({1: {}, "1": {}}), "same text"),
        (lambda: from_valuations([1, 2]), "matrix of clients by items"),
        (lambda: from_costs({"a": {"x": 1}}, {}), "client 'a': it has no outside cost"),
        (lambda: from_network(MARKET), "not a shortest-path trip"),
        (
            lambda: from_network(Game([ShortestPath(Network([Link(1, 2, 0, True)]), 1, 2)])),
            "no out",
        ),
    ],
)
def test_bad_arguments_are_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()


@pytest.mark.parametrize("seed", range(150))
def test_a_network_keeps_its_single_crossings_and_warns_exactly_when_more_could_gain(seed, caplog):
    rng = random.Random(seed)
    roads = tiny.network(rng, 6, directed=seed % 2 == 0, items="abcde")
    trip = ShortestPath(roads, *rng.sample(range(6), 2), budget=rng.choice([None, 9]))
    client = from_network(Game([trip])).followers[0]
    routes = oracle.undominated(trip)
    singles = {x: cost - routes[frozenset()] for x, cost in routes.items() if len(x) <= 1}
    assert oracle.undominated(client) == singles
    assert ("changes this game" in caplog.text) == (len(singles) < len(routes))


def test_a_public_market_is_proven_at_its_published_value(public_data):
    result = stackelberg.solve(stackelberg.read(public_data / "unit-demand/p50-0.txt"))
    assert (result.status, result.revenue) == ("optimal", pytest.approx(1111.7, rel=2e-4))
