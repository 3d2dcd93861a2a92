"""Fixtures: an axis for each test, and a report's text without its drawings."""

import html
import re

import attrs
import pytest
from matplotlib.figure import Figure

from stackelberg import Result, evaluate, plots
from stackelberg.plots._report import html as markup


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.fixture
def without_drawing(monkeypatch):
    """Drawing takes most of a report's time, and has tests of its own."""
    monkeypatch.setattr(markup, "image", lambda description, *_: f"<img alt='{description}'>")


@pytest.fixture
def page_for(without_drawing):
    """Give the report's text for some prices, with a bar between the cells of a table."""

    def text(game, prices, bound=None, fields=None, **keywords):
        evaluation = evaluate(game, prices)
        result = Result("auto", seed=0, seconds=1, status="feasible", stopped="time-limit")
        result = attrs.evolve(result, objective=game.objective, unit_costs=game.rules.unit_cost)
        result = result._with_prices(evaluation, bound or evaluation.objective_value)
        page = plots.report(game, attrs.evolve(result, **fields or {}), **keywords)
        body = page.partition("</style>")[2].replace("<tr", "\n<tr")
        cells = re.sub("<t[dh]\\b[^>]*>", "|", body)
        return html.unescape(re.sub("<[^>]*>", "", cells)).replace("\N{MINUS SIGN}", "-")

    return text
