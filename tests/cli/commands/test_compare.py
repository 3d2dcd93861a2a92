"""The command `compare`."""

import json

import pytest


def test_every_leader_that_applies_gets_a_row(command, market):
    rows = json.loads(command("compare", market, "--json", "--time-limit", 0).stdout)["leaders"]
    generic = {"auto", "search", "milp", "branch-and-cut", "few-items", "single-price"}
    river = {"river-milp", "few-clients", "uniform-tariff"}
    for_any_follower = {"response-search", "value-function"}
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
    assert "the revenue is 15, so the rule costs 9 (60.00%)" in printed
