"""Draw each segment's price, and its load against its capacity."""

import math
from typing import Any

from stackelberg import Game, Outcome, plots, sales
from stackelberg_highway._model.layout import Layout, layout_of, layout_or_reason

_MOST_HORIZONTAL_NAMES = 8
_MOST_NAMES = 40
_MOST_BARS = 500
"""With more segments than these, names slant, names are left out, and bars merge into one area."""

_HEADROOM = 1.15
"""Each vertical axis is stretched by this factor, to leave room for the legend."""


class LoadProfile:
    """Draw the segments in order: loads as bars, capacities as steps, and prices as points."""

    name = "highway"
    caption = "Bars show each segment's load against any capacity, and points show its price."

    def suits(self, game: Game) -> bool:
        """Return whether this is a highway game, and more than a plain market of single items."""
        layout = layout_or_reason(game)
        if isinstance(layout, str):
            return False
        if layout.roads or layout.double_track or game.rules.capacities:
            return True
        return any(len(want.route) > 1 for want in layout.wants)

    def draw(self, game: Game, outcome: Outcome, ax: Any) -> None:
        """Draw a result or an evaluation on a matplotlib axis, with prices on a second scale."""
        layout = layout_of(game)
        sale_of = {sale.item: sale for sale in sales(outcome)}
        sold = [sale_of[segment] for segment in layout.order]
        count = len(sold)
        _draw_loads(ax, layout, [sale.demand for sale in sold])

        price_ax = ax.twinx()
        named = count <= _MOST_NAMES
        places: list[float] = list(range(count))
        rival_price = game.rules.rival_price
        prices = [
            math.nan if sale.price is None or sale.item in rival_price else sale.price
            for sale in sold
        ]
        if layout.double_track:  # A rule and a gap in the prices part the two directions.
            turn = count // 2
            ax.axvline(turn - 0.5, ymax=1 / _HEADROOM, color=plots.GREY, linestyle="--")
            places.insert(turn, turn - 0.5)
            prices.insert(turn, math.nan)
        price_ax.plot(
            places,
            prices,
            "o-" if layout.shape in ("path", "cycle") else "o",
            markersize=7 if named else 2,
            color=plots.BLUE,
            label="Price",
            clip_on=False,  # Or a price of zero is half a dot.
        )
        if rival_price:
            theirs = [rival_price.get(segment, math.nan) for segment in layout.order]
            price_ax.plot(theirs, "s", color=plots.RED, fillstyle="none", label="A rival's price")

        if named:
            slant = {"rotation": 45, "ha": "right"} if count > _MOST_HORIZONTAL_NAMES else {}
            ax.set_xticks(range(count), [plots.label(sale.item) for sale in sold], **slant)
        for side, name in (ax, "Load"), (price_ax, "Price"):
            side.set(ylabel=name, ylim=(0, _HEADROOM * side.get_ylim()[1]))
            side.spines["top"].set_visible(False)
        ax.set_xlabel("Segment")
        handles, _ = ax.get_legend_handles_labels()
        handles += price_ax.get_lines()
        price_ax.legend(handles=handles, frameon=False, ncols=4, loc="upper center")
        plots.plain_numbers(ax.yaxis, price_ax.yaxis)


def _draw_loads(ax: Any, layout: Layout, loads: list[float]) -> None:
    count = len(loads)
    edges = [position - 0.5 for position in range(count + 1)]
    if count <= _MOST_BARS:
        ax.bar(range(count), loads, color=plots.GREY, label="Load")
    else:
        ax.stairs(loads, edges, color=plots.GREY, fill=True, label="Load")
    if layout.rules.capacities:
        limits = [layout.rules.capacities.get(segment, math.nan) for segment in layout.order]
        ax.stairs(limits, edges, baseline=None, color=plots.RED, linewidth=2, label="Capacity")
