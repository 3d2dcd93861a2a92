"""Plots of a result, and an HTML report that has them all. They need the extra `plot`.

`revenue_by_item`, `progress` and `sensitivity` suit every game, and `picture` shows the prices as
the game's own plugin draws them, or else the demand of followers who buy quantities. Each draws on
the matplotlib axis `ax`, or without one on a new figure, and returns the axis. `report` puts them
on one page.

A plugin's picture can use `Drawing` for a network, and `label`, `plain_numbers` and the colours to
match the other plots. It can add parts of its own to a report, through a `Page`.
"""

from stackelberg.plots._charts import progress, revenue_by_item
from stackelberg.plots._drawing import Drawing
from stackelberg.plots._picture import picture
from stackelberg.plots._report.page import report
from stackelberg.plots._report.plugin_parts import Page
from stackelberg.plots._sensitivity import sensitivity
from stackelberg.plots._style import BLUE, GREY, RED, label, plain_numbers

__all__ = [
    "BLUE",
    "GREY",
    "RED",
    "Drawing",
    "Page",
    "label",
    "picture",
    "plain_numbers",
    "progress",
    "report",
    "revenue_by_item",
    "sensitivity",
]
