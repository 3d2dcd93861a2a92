"""From a spreadsheet to a price list and a report."""

import base64
import csv
import json
import os
import re
import shlex
import shutil
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

ROOT = Path(__file__).parents[2]
RISKY = ["=1+1", "+44", "-x", "@SUM(A1)", "<script>alert(1)</script>", "[red]$a_{$"]


@pytest.fixture
def survey(tmp_path):
    with (tmp_path / "survey.csv").open("w", newline="") as file:
        rows = ([label, label, 1 / 3 + at] for at, label in enumerate(RISKY))
        csv.writer(file).writerows([["client", "item", "value"], *rows])
    return "survey.csv"


def test_price_lists_keep_labels_as_text_and_read_back(command, survey, tmp_path):
    outputs = [f"--output=out.{suffix}" for suffix in ("json", "csv", "tsv", "xlsx")]
    printed = command("solve", survey, *outputs).stdout
    assert all(label in printed for label in RISKY)
    assert "On ties  17 (100%) is lost" in printed
    for name in "out.csv", "out-buyers.csv":
        rows = list(csv.reader((tmp_path / name).read_text("utf-8-sig").splitlines()))
        assert [row[0] for row in rows[1:]] == [f"'{x}" for x in RISKY[:4]] + RISKY[4:]
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    for column in book["Prices"]["A"], book["Buyers"]["A"], book["Buyers"]["B"]:
        assert [(cell.value, cell.data_type) for cell in column[1:]] == [(x, "s") for x in RISKY]
    for output in outputs:
        again = command("evaluate", survey, "--prices", output.partition("=")[2], "--json").stdout
        assert json.loads(again)["revenue"] == pytest.approx(17)


def test_limits_ticks_shaving_and_todays_prices(command, tmp_path):
    (tmp_path / "v.csv").write_text("client,tea,cake\nann,3.33,\nbob,,9\n")
    (tmp_path / "limits.csv").write_text("Product;Min price;Max price\ncake;1;6,5\n")
    (tmp_path / "today.csv").write_text("Product,Price\ntea,$2.00\ncake,$3.00\n")
    flags = "--limits", "limits.csv", "--max-price", 4, "--tick", 0.05, "--start", "today.csv"
    printed = command("solve", "v.csv", *flags, "--output", "r.json").stdout
    assert "Start    5, so this is +96.00%" in printed
    (tmp_path / "limits.csv").unlink()
    command("verify", "v.csv", "--result", "r.json")
    stricter = command("verify", "v.csv", "--result", "r.json", "--tick", 0.5, status=1)
    assert "not a whole number of ticks" in stricter.stdout
    shaved = json.loads(command("solve", "v.csv", "--tick", 0.01, "--shave", "--json").stdout)
    assert (shaved["prices"], shaved["revenue_on_ties"]) == ({"tea": 3.32, "cake": 8.99}, 0)
    broken = command("evaluate", "v.csv", "--prices", "today.csv", "--min-price", 2.5, status=1)
    assert "'tea' is 2, which is below its lowest" in broken.stderr


def test_no_output_replaces_an_input(command, survey, tmp_path):
    (tmp_path / "book").mkdir()
    shutil.copy(tmp_path / survey, tmp_path / "book" / "a-buyers.csv")
    (tmp_path / "today.csv").write_text("item,price\n")
    for arguments in (
        [survey, "--output", survey],
        ["book", "--output", "book/a.csv"],
        [survey, "--start", "today.csv", "--output", "today.csv"],
    ):
        assert "name another file" in command("solve", *arguments, status=2).stderr
    for _ in range(2):
        command("solve", "book", "--output", "book/prices.csv")


def test_the_report_is_one_page_with_labels_as_text(command, survey, tmp_path):
    command("solve", survey, "--output", "r.json", "--tick", 0.25)
    command("report", survey, "--result", "r.json", "--title", "<b>Plan</b>")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert not re.search(r"<script|<b>Plan|<link|https?:", page)
    assert "&lt;script&gt;alert(1)" in page
    assert "Gain over the best single price" in page
    images = [base64.b64decode(x) for x in re.findall(r'base64,([^"]+)', page)]
    assert len(images) == 7
    assert "[red]$a_{$" in "".join(ElementTree.fromstring(images[1]).itertext())
    result = json.loads((tmp_path / "r.json").read_text())
    (tmp_path / "r.json").write_text(json.dumps(result | {"revenue": 99}))
    assert "the prices earn" in command("report", survey, "--result", "r.json", status=1).stdout


@pytest.mark.parametrize(
    ("library", "extra", "arguments"),
    [
        ("openpyxl", "excel", ["solve", "--output", "a.xlsx"]),
        ("matplotlib", "plot", ["report", "--result", "r"]),
    ],
)
def test_a_missing_extra_is_named_before_any_work(
    command, survey, tmp_path, library, extra, arguments
):
    (tmp_path / f"{library}.py").write_text(f"raise ModuleNotFoundError(name={library!r})")
    done = command(*arguments, survey, status=2, env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert f"pip install '.[{extra}]'" in done.stderr


@pytest.mark.parametrize(
    "line",
    re.findall(r"(?m)^stackelberg (.*)", (ROOT / "examples" / "README.md").read_text("utf-8")),
)
def test_the_examples(command, tmp_path, line):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    assert "optimal" in command(*shlex.split(line)).stdout


def test_a_printed_price_is_never_above_the_true_one(command, tmp_path):
    (tmp_path / "v.csv").write_text(f"client,item,value\nann,x,1234567.89\nbob,y,{2 / 3}\n")
    printed = command("solve", "v.csv", "--gap", 0).stdout
    assert re.findall(r"(?m)^[xy] +(\S+)", printed) == ["1,234,567.89", "0.6666666"]


def test_a_format_that_would_lose_a_limit_is_refused(command, example, tmp_path):
    done = command("convert", example, "--max-price", 5, "--format", "netpricing", status=2)
    assert "it has the rule max_price" in done.stderr
    (tmp_path / "out-buyers.csv").write_text("mine")
    assert "would replace this" in command("solve", example, "--output", "out.csv", status=2).stderr
