"""The command `compare`."""

import json

import pytest

from stackelberg import Game, Link, Network, ShortestPath, write


def test_every_leader_that_applies_gets_a_row(command, market):
    rows = json.loads(command("compare", market, "--json", "--time-limit", 0).stdout)["leaders"]
    generic = {"auto", "search", "milp", "branch-and-cut", "few-items", "single-price"}
    river = {"river-milp", "few-clients", "uniform-tariff"}
    for_any_follower = {"response-search", "gradient", "value-function"}
    assert {row["leader"] for row in rows} == generic | river | for_any_follower


def test_rows_have_shares_and_guarantees_and_the_best_comes_first(command, market):
    arguments = ["--leader=uniform-tariff", "--leader=few-clients", "--time-limit=100", "--json"]
    exact, uniform = json.loads(command("compare", market, *arguments).stdout)["leaders"]
    assert exact["revenue"] == pytest.approx(15)
    assert (uniform["revenue"], uniform["share"]) == (12, pytest.approx(0.8))
    assert uniform["guarantee"] == 2


def test_the_cost_of_the_rule_is_shown(command, market):
    leaders = ["--leader", "few-clients", "--leader", "all-service"]
    printed = command("compare", market, "--serve-all", *leaders).stdout
    assert "factor 3" in printed
    assert printed.splitlines()[-1].split() == ["serve_all", "6", "15", "9", "60.00%"]


def test_each_rule_is_dropped_in_turn_and_then_all(command, market, tmp_path):
    (tmp_path / "order.csv").write_text("item,relation,other\nb,at least,a\n")
    rules = ["--unit-cost=1", "--ending=0.5", "--limits=order.csv"]
    shown = json.loads(command("compare", market, *rules, "--leader=milp", "--json").stdout)
    assert (shown["objective"], shown["leaders"][0]["profit"]) == ("profit", 9)
    costs = {row["rule"]: row["cost"] for row in shown["rules"]}
    assert costs == pytest.approx({"ending": 1, "b at least a": 3, "all rules": 4})


def test_a_rule_without_which_there_is_no_optimum_says_so(command, tmp_path):
    roads = Network([Link("a", "b", 1, priced=True)])
    write(Game([ShortestPath(roads, "a", "b")]), tmp_path / "bridge.json")
    printed = command("compare", "bridge.json", "--max-price=3", "--leader=milp").stdout
    assert printed.splitlines()[-1].split() == ["max_price", "3", "unbounded"]
