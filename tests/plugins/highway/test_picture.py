"""The picture of a highway game."""

import math

from matplotlib.figure import Figure

import stackelberg
from stackelberg_highway._picture import LoadProfile


def test_the_prices_of_the_two_directions_are_not_joined(tmp_path):
    (tmp_path / "demand.csv").write_text("entry,exit,budget\nA,B,3\nC,B,2\n")
    (tmp_path / "segments.csv").write_text("from,to\nA,B\nB,C\n")
    game = stackelberg.read(tmp_path, options={"per_direction": True})
    outcome = stackelberg.evaluate(game, {"A-B": 1, "B-C": 2, "C-B": 3, "B-A": 4})
    figure = Figure()
    assert LoadProfile().suits(game)
    LoadProfile().draw(game, outcome, figure.subplots())
    [line] = figure.axes[1].get_lines()
    assert [None if math.isnan(y) else y for y in line.get_ydata()] == [1, 2, None, 3, 4]
