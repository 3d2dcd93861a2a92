"""Give all plots the same colours, labels and axes.

matplotlib is imported late, since it is optional and would slow start-up.
"""

from typing import Any

from stackelberg._base.errors import needing

BLUE = "#1f63b5"
"""The colour of the leader's items and revenue."""

RED = "#c8402f"
"""The colour of what stands against them, such as a bound or a rival, and of highlights."""

GREY = "#a9b0b8"
"""The colour of the background, such as links that are not priced."""

_LONGEST_LABEL = 24


def label(text: object) -> str:
    """Return a user's label in a form that is safe to draw.

    Args:
        text: The label. Anything but text is turned into text.

    Returns:
        At most 24 printable characters, with `$` escaped so that matplotlib sees no formula.
    """
    shown = "".join(character if character.isprintable() else "?" for character in str(text))
    if len(shown) > _LONGEST_LABEL:
        shown = shown[: _LONGEST_LABEL - 1] + "…"
    return shown.replace("$", r"\$")


def plain_numbers(*axes: Any) -> None:
    """Write ticks as 1,200,000, and not as 1.2 with a factor in the corner.

    Args:
        *axes: The scales to change, such as `ax.xaxis` and `ax.yaxis`.
    """
    for axis in axes:
        axis.set_major_formatter(lambda value, _: f"{value:,.10g}")


def in_currency(axis: Any, currency: str) -> None:
    """Add a currency, if there is one, to the title of a scale such as `ax.xaxis`."""
    if currency:
        axis.set_label_text(f"{axis.get_label_text()} ({label(currency)})")


def legend_above(ax: Any) -> None:
    """Put any legend in one line above the axis, where it hides nothing."""
    handles, _ = ax.get_legend_handles_labels()
    if handles:
        style = {"fontsize": "small", "columnspacing": 1, "handletextpad": 0.4, "borderaxespad": 0}
        ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False, **style)


def import_matplotlib() -> Any:
    """Return the module matplotlib, or raise `InputError` with the command that installs it."""
    with needing("plot", "a plot"):
        import matplotlib.figure
    return matplotlib


def styled_axis(ax: Any) -> Any:
    """Return `ax` without its top and right frame. For None, make an axis on a new figure."""
    if ax is None:
        import_matplotlib()
        from matplotlib import pyplot

        _, ax = pyplot.subplots(layout="constrained")
    ax.spines[["top", "right"]].set_visible(False)
    return ax
