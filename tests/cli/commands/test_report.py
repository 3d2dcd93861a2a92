"""The command `report`."""

import base64
import json
import re
from xml.etree import ElementTree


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


def test_tolls_for_less_delay_are_compared_with_the_best_single_toll(command, tmp_path):
    # Two pairs of roads, whose best tolls are 5 and 10. The best single toll is 7.5.
    (tmp_path / "links.csv").write_text(
        "id,from,to,cost,capacity,b,power,priced\n"
        "near,a,b,10,1000,1,1,yes\n,a,b,20,inf,1,1,no\n"
        "far,c,d,10,1000,1,1,yes\n,c,d,30,inf,1,1,no\n"
    )
    (tmp_path / "trips.csv").write_text("origin,destination,demand\na,b,2000\nc,d,3000\n")
    inputs = ["links.csv", "trips.csv"]
    command("solve", *inputs, "--congestion", "--objective", "travel-time", "--output", "r.json")
    command("report", *inputs, "--result", "r.json")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "from 130,000 with no tolls to 117,500" in page
    single = re.search(r"best single price found<b>([\d,]+)", page)[1]
    assert 118_750 <= int(single.replace(",", "")) < 118_800
