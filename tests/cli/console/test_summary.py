"""The summary that `solve` prints."""

import re

import pytest

import stackelberg


def test_the_summary_shows_figures_and_items(command, example):
    lines = [line.split() for line in command("solve", example).stdout.splitlines()]
    assert lines[0][:2] == ["Status", "optimal"]
    assert [line[0] for line in lines[1:6]] == ["Revenue", "Bound", "Gap", "On", "What"]
    assert lines[7] == ["Item", "Price", "Demand", "Revenue"]
    assert {line[0] for line in lines[8:]} == set(stackelberg.read(example).items)


def test_a_printed_price_is_never_above_the_true_one(command, tmp_path):
    (tmp_path / "v.csv").write_text(f"client,item,value\nann,x,1234567.89\nbob,y,{2 / 3}\n")
    printed = command("solve", "v.csv", "--gap", 0).stdout
    assert re.findall(r"(?m)^[xy] +(\S+)", printed) == ["1,234,567.89", "0.6666666"]


@pytest.mark.parametrize(
    ("value", "flags", "pointed"),
    [
        (10 / 3, [], True),
        (6, ["--shave"], True),
        (5.99, [], False),
        (0.125, [], False),
        (10 / 3, ["--tick", 0.001], False),
    ],
)
def test_prices_that_cannot_be_charged_point_to_the_tick(command, tmp_path, value, flags, pointed):
    (tmp_path / "v.csv").write_text(f"client,item,value\nann,x,{value}\n")
    assert ("see --tick" in command("solve", "v.csv", *flags).stdout) == pointed
