"""A result keeps its tables of costs and rules, so that it can be checked once they are gone."""

import json

import pytest


@pytest.fixture
def solved(command, market, tmp_path):
    """The summary of a solve with every new rule, whose tables have then been deleted."""
    (tmp_path / market).write_text("client,item,value\nann,a,10\nann,b,7\nbob,b,6\nbob,c,4\n")
    items = tmp_path / "items.csv"
    items.write_text("item,unit_cost,rival_price,current_price\na,2,,8\nb,1,,4\nc,,3,\n")
    order = tmp_path / "order.csv"
    order.write_text("item,relation,other,plus\na,at most,b,2\n")
    tables = ["--limits=items.csv", "--limits=order.csv"]
    rules = ["--ending=0.99", "--max-change=25%", "--offer-all"]
    printed = command("solve", market, *tables, *rules, "--output=result.json").stdout
    items.unlink()
    order.unlink()
    return printed


def test_the_summary_has_profit_and_todays_prices(solved):
    assert "with no item sold below its unit cost" in solved
    assert "profit 6 and revenue 8, so profit is +49.67%" in solved
    assert ["a", "8", "6.99", "1", "6.99", "4.99"] in map(str.split, solved.splitlines())


def test_a_result_is_verified_without_its_tables(solved, command, market):
    printed = command("verify", market, "--result=result.json").stdout
    assert "a profit of 8.98 on a revenue of 11.98" in printed


def test_damaged_relations_in_a_result_are_refused(solved, command, market, tmp_path):
    result = json.loads((tmp_path / "result.json").read_text())
    del result["settings"]["limits"]["relations"][0]["other"]
    (tmp_path / "result.json").write_text(json.dumps(result))
    refused = command("verify", market, "--result=result.json", status=2)
    assert "each relation of limits must hold" in refused.stderr


def test_a_cost_that_has_changed_in_the_input_fails_the_result(command, market, tmp_path):
    costs = tmp_path / "costs.csv"
    costs.write_text("item,unit_cost\na,2\nb,1\n")
    (tmp_path / "caps.csv").write_text("item,max_price\na,9\n")
    command("solve", market, costs, "--limits=caps.csv", "--leader=milp", "--output=result.json")
    costs.write_text("item,unit_cost\na,3\nb,1\n")
    failed = command("verify", market, costs, "--result=result.json", status=1)
    assert "the profit is given as" in failed.stdout
