"""What was read is shown, and is kept with a result."""

import json
import shlex

import pytest

LINE = "toll network; 1 priced item (ferry); 2 followers; total demand 200; rules: max_price 20"
FLAGS = ["--column", "value=demand", "--max-price", 20]


@pytest.fixture
def ferry(example):
    return example.parent / "ferry-counts"


def test_each_column_and_file_is_accounted_for(command, ferry, tmp_path):
    (tmp_path / "notes.txt").write_text("Counted in May")
    shown = command("inspect", ferry, "notes.txt", *FLAGS).stdout
    assert shown.startswith(f"Read: {LINE}.\nFormat: stacksp\n")
    assert "minutes  ->  cost" in shown
    assert "surface  ->  left out" in shown
    assert "notes.txt: left out, as it is no table with known columns" in shown
    document = json.loads(command("inspect", ferry, *FLAGS, "--json").stdout)
    links, trips = document["parts"]
    assert (document["reading"], links["unused_columns"]) == (LINE, ["surface"])
    assert (trips["holds"], trips["rows"], trips["columns"]["value"]) == ("trips", 2, "demand")


def test_the_remedy_of_a_question_can_be_pasted(command, ferry, tmp_path):
    (tmp_path / "trips.csv").write_text("origin,destination,Joe's count = cars\nQuay,Island,10\n")
    inputs = ferry / "links.csv", "trips.csv"
    said = command("solve", *inputs, status=2).stderr
    remedy = shlex.split(said.partition("; pass ")[2].partition(" or ")[0])
    assert json.loads(command("solve", *inputs, *remedy, "--json").stdout)["revenue"] == 180


def test_every_command_says_the_line_and_results_keep_it(command, ferry, tmp_path):
    said = f"Read: {LINE}.\n"
    assert said in command("solve", ferry, *FLAGS, "--output", "r.json").stderr
    result = json.loads((tmp_path / "r.json").read_text())
    assert (result["reading"], result["revenue"]) == (LINE, 3600)
    assert said in command("verify", ferry, "--result", "r.json").stderr
    assert said in command("report", ferry, "--result", "r.json").stderr
    assert LINE in (tmp_path / "report.html").read_text("utf-8")
    for name, *more in (
        ["evaluate", "--prices", "r.json"],
        ["compare", "--leader", "search", "--time-limit", 0.2],
        ["leaders"],
        ["convert"],
        ["export", "--output", "model.lp"],
    ):
        assert said in command(name, ferry, *FLAGS, *more).stderr
    assert "Read:" not in command("solve", ferry, *FLAGS, "--quiet").stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--column", "value"], "--column takes NAME=ROLE"),
        (["--column", "value=demand", "--column", "value=budget"], "two roles"),
        (["--column", "valeu=demand"], "unknown column 'valeu'; did you mean 'value'"),
    ],
)
def test_a_bad_flag(command, ferry, flags, message):
    assert message in command("inspect", ferry, *flags, status=2).stderr
