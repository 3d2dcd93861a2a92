"""Chart the figures that a result already holds: each item's revenue, and the solve's progress."""

from typing import Any

from stackelberg._model.objectives import TRAVEL_TIME
from stackelberg._model.outcome import Outcome, Sales, sales
from stackelberg._model.result import Result
from stackelberg.plots._style import BLUE, RED, label, legend_above, plain_numbers, styled_axis
from stackelberg.plots._wording import objective_in_words, rounded

_HEADROOM = 1.08
"""The top of the progress chart, as a multiple of the highest bound."""


def ranked_sales(outcome: Outcome) -> list[Sales]:
    """Return what each item sells, with the highest revenue first."""
    return sorted(sales(outcome), key=lambda sold: -sold.revenue)


def revenue_by_item(outcome: Outcome, ax: Any = None, most: int = 15) -> Any:
    """Draw a bar for each of the items that earn the most.

    Args:
        outcome: A result or an evaluation.
        ax: The matplotlib axis to draw on. Without it, a new figure is made.
        most: The most bars to draw. The axis's title adds up the other items.

    Returns:
        The axis.

    Raises:
        InputError: The extra `plot` is not installed.
    """
    ax = styled_axis(ax)
    ranked = ranked_sales(outcome)
    shown = ranked[:most]
    others = ranked[most:]
    rows = range(len(shown))
    ax.barh(rows, [sold.revenue for sold in shown], color=BLUE)
    ax.set_yticks(rows, [label(sold.item) for sold in shown])
    ax.set_ylim(max(1, len(shown)) - 0.4, -0.6)  # Upside down, so that the best is on top.
    title = "Revenue"
    if others:
        rest = rounded(sum(sold.revenue for sold in others))
        title += f"; {len(others):,} other items earn {rest}"
    ax.set_xlabel(title)
    ax.locator_params(axis="x", nbins=4)
    plain_numbers(ax.xaxis)
    return ax


def progress(result: Result, ax: Any = None) -> Any:
    """Draw the best value of the objective, and its bound, over the time of a solve.

    For travel time the bound is a lower one, and the vertical axis does not start at zero.

    Args:
        result: The result of the solve.
        ax: The matplotlib axis to draw on. Without it, a new figure is made.

    Returns:
        The axis.

    Raises:
        InputError: The extra `plot` is not installed.
    """
    ax = styled_axis(ax)
    end = (result.seconds, result.objective_value or 0.0, result.bound or 0.0)
    seconds, values, bounds = zip(*result.history, end, strict=True)
    minimises = result.objective == TRAVEL_TIME
    steps = {"where": "post", "markevery": [-1]}
    name = "Lower bound" if minimises else "Bound"
    ax.step(seconds, bounds, color=RED, linestyle="--", marker="o", label=name, **steps)
    objective = objective_in_words(result.objective).capitalize()
    ax.step(seconds, values, color=BLUE, marker=".", label=objective, **steps)
    ax.set(xlabel="Seconds", ylabel=objective, xlim=(0, None))
    if not minimises:  # Tolls move travel time by a few per cent, which would not show from zero.
        ax.set_ylim(0, _HEADROOM * max(bounds) or 1)
    legend_above(ax)
    plain_numbers(ax.yaxis)
    return ax
