"""Plots of a result, and a page that has them all. They need the extra `plot`.

Each plot draws on the matplotlib axis `ax`, or without one on a new figure, and returns the axis.
"""

from stackelberg.plots._charts import picture, progress, revenue_by_item, sensitivity
from stackelberg.plots._networks import Drawing
from stackelberg.plots._report import report
from stackelberg.plots._style import BLUE, GREY, RED, label, plain_numbers

__all__ = [
    "BLUE",
    "GREY",
    "RED",
    "Drawing",
    "label",
    "picture",
    "plain_numbers",
    "progress",
    "report",
    "revenue_by_item",
    "sensitivity",
]
