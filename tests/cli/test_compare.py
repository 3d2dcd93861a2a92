import json

import pytest

MARKET = "client,item,value\nann,a,10\nann,b,7\nbob,b,6\ncy,b,1\n"


@pytest.fixture
def market(tmp_path):
    (tmp_path / "market.csv").write_text(MARKET)
    return "market.csv"


def test_every_leader_that_applies_gets_a_row(command, market):
    rows = json.loads(command("compare", market, "--json", "--time-limit", 0).stdout)["leaders"]
    generic = {"auto", "search", "milp", "branch-and-cut", "few-items", "single-price"}
    river = {"river-milp", "few-clients", "uniform-tariff"}
    assert {row["leader"] for row in rows} == generic | river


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
    assert "the revenue is 15, so the rule costs 9 (60.00%)" in printed


def test_the_rule_reaches_solve_evaluate_and_verify(command, market, tmp_path):
    command("solve", market, "--serve-all", "--leader", "all-service", "--output", "ruled.json")
    command("verify", market, "--result", "ruled.json")
    command("solve", market, "--leader", "uniform-tariff", "--output", "free.json")
    done = command("verify", market, "--serve-all", "--result", "free.json", status=1)
    assert "'cy' must be served" in done.stdout
    done = command("evaluate", market, "--serve-all", "--prices", "free.json", status=1)
    assert "'cy' must be served" in done.stderr

    (tmp_path / market).write_text(MARKET + "dee,,\n")
    assert "'dee' must be served" in command("compare", market, "--serve-all", status=1).stdout


def test_a_network_becomes_a_river_game_with_a_warning(command, example):
    done = command("leaders", example, "--problem", "river")
    assert "changes this game" in done.stderr
    assert "the optimum is at most 3 times its revenue" in done.stdout
