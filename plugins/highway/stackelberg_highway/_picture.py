"""Each segment's price, and its load against its capacity."""

import math
from typing import Any

from stackelberg import Game, Outcome, plots, sales
from stackelberg_highway._layout import Layout, layout_of

_MOST_NAMED, _MOST_BARS = 40, 500


class Profile:
    name = "highway"
    caption = "Each segment's load against any capacity, and its price."

    def suits(self, game: Game) -> bool:
        """Customers who each want one item, with no capacities, make a plain market."""
        layout = layout_of(game)
        if not isinstance(layout, Layout):
            return False
        return bool(layout.roads or game.rules.capacities or any(x.route[1:] for x in layout.wants))

    def draw(self, game: Game, outcome: Outcome, ax: Any) -> None:
        layout, sold = layout_of(game), {each.item: each for each in sales(outcome)}
        assert isinstance(layout, Layout)
        segments, places = [sold[item] for item in layout.order], range(len(layout.order))
        loads, edges = (
            [each.demand for each in segments],
            [at - 0.5 for at in range(len(places) + 1)],
        )
        if len(places) <= _MOST_BARS:
            ax.bar(places, loads, color=plots.GREY, label="Load")
        else:
            ax.stairs(loads, edges, color=plots.GREY, fill=True, label="Load")
        if game.rules.capacities:
            limits = [most if most < math.inf else math.nan for most in layout.capacity]
            ax.stairs(limits, edges, baseline=None, color=plots.RED, linewidth=2, label="Capacity")
        prices = [math.nan if each.price is None else each.price for each in segments]
        right, few = ax.twinx(), len(places) <= _MOST_NAMED
        joined = "-" if layout.shape in ("path", "cycle") else ""
        right.plot(
            places,
            prices,
            f"o{joined}",
            markersize=7 if few else 2,
            color=plots.BLUE,
            label="Price",
        )
        if few:
            slant = {"rotation": 45, "ha": "right"} if len(places) > 8 else {}
            ax.set_xticks(places, [plots.label(each.item) for each in segments], **slant)
        for side, name in (ax, "Load"), (right, "Price"):
            side.set(ylabel=name, ylim=(0, 1.15 * side.get_ylim()[1]))
            side.spines["top"].set_visible(False)
        ax.set_xlabel("Segment")
        handles = [*ax.get_legend_handles_labels()[0], *right.get_lines()]
        right.legend(handles=handles, frameon=False, ncols=3, loc="upper center")
        plots.plain_numbers(ax.yaxis, right.yaxis)
