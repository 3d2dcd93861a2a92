"""The command `report`."""

import base64
import json
import re
from xml.etree import ElementTree

import pytest

from stackelberg import Game, Link, Network, evaluate
from stackelberg_cli._commands.report import _best_single_price
from stackelberg_congestion import Trips, UserEquilibrium


def test_the_report_is_one_page_with_labels_as_text(command, survey, risky_labels, tmp_path):
    command("solve", survey, "--output", "r.json", "--tick", 0.25)
    command("report", survey, "--result", "r.json", "--title", "<b>Plan</b>")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert not re.search(r"<script|<b>Plan|<link|https?:", page)
    assert "&lt;script&gt;alert(1)" in page
    assert "Gain over the best single price" in page
    images = [base64.b64decode(x) for x in re.findall(r'base64,([^"]+)', page)]
    assert len(images) == len(risky_labels) + 2  # A curve for each, the picture and the progress.
    assert any("[red]$a_{$" in "".join(ElementTree.fromstring(x).itertext()) for x in images)
    result = json.loads((tmp_path / "r.json").read_text())
    (tmp_path / "r.json").write_text(json.dumps(result | {"revenue": 99}))
    assert "the prices earn" in command("report", survey, "--result", "r.json", status=1).stdout


def test_under_costs_the_single_price_is_a_price_and_today_can_be_given(command, tmp_path):
    (tmp_path / "values.csv").write_text("client,item,value,demand\nx,a,$10,3\ny,b,$12,1\n")
    (tmp_path / "costs.csv").write_text("item,unit_cost\na,1\nb,6\n")
    (tmp_path / "today.csv").write_text("item,price\na,5\nb,7\n")
    command("solve", "values.csv", "--limits", "costs.csv", "--output", "r.json")
    flags = ["--result", "r.json", "--limits", "costs.csv", "--today", "today.csv"]
    command("report", "values.csv", *flags, "--unit", "seats")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "raise profit by $20, from $13 to $33" in page
    assert "$10 for every item earns $31" in page
    assert "of 4 seats" in page
    assert "<code>--shave</code>" in page
    assert "<code>--uncertainty</code>" in page


def test_a_logit_result_is_reported_as_it_was_read(command, tmp_path):
    (tmp_path / "values.csv").write_text("client,item,value,demand\nx,a,10,3\ny,b,20,1\n")
    command("solve", "values.csv", "--logit", 1, "--output", "r.json")
    command("report", "values.csv", "--result", "r.json")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "Units sold" in page
    assert "If all prices move" in page
    assert "Gain over the best single price found" in page


@pytest.mark.parametrize(
    ("objective", "toll", "value"), [("travel-time", 7.5, 118_750), ("revenue", 7.5, 11_250)]
)
def test_the_best_single_toll_under_congestion_is_found(objective, toll, value):
    # Two pairs of roads. Under either objective their best tolls are 5 and 10.
    links = [Link("a", "b", 10, True), Link("a", "b", 20), Link("c", "d", 10, True)]
    network = Network([*links, Link("c", "d", 30)])
    trips = Trips(["a", "c"], ["b", "d"], [2000, 3000])
    traffic = UserEquilibrium(network, trips, capacity=[1000, None, 1000, None], b=1, power=1)
    game = Game([traffic]).with_rules(objective=objective, max_price=50)
    single = _best_single_price(game, evaluate(game, {"a-b": 5, "c-d": 10}))
    assert list(single.prices.values()) == pytest.approx([toll, toll], rel=0.05)
    assert single.objective_value == pytest.approx(value, rel=0.002)
    assert _best_single_price(game, single) is None
