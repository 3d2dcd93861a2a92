"""The revenue staircase."""

from itertools import accumulate
from typing import Any

from stackelberg import Game, Outcome, plots, sales
from stackelberg_river._structure import each_valuation, why_not_river

_MOST_STEPS = 2_000


class Staircase:
    name = "river"
    caption = (
        "Each step is an item, as high as its price and as wide as its demand, so the area is the "
        "revenue. The line is what clients would pay at most, from the keenest down."
    )

    def suits(self, game: Game) -> bool:
        return not game.rules.capacities and not why_not_river(game)

    def draw(self, game: Game, outcome: Outcome, ax: Any) -> None:
        steps = sorted((x for x in sales(outcome) if x.demand), key=lambda x: -(x.price or 0.0))
        tops = (max(values.values(), default=0.0) for values in each_valuation(game))
        keen = sorted(zip(tops, game.demands, strict=True), reverse=True)
        _stairs(
            ax,
            [(x.price or 0.0, x.demand) for x in steps],
            color=plots.BLUE,
            fill=True,
            label="Paid",
        )
        _stairs(ax, keen, color=plots.RED, linewidth=1.5, label="Highest value")
        total = sum(game.demands)
        for each, end in zip(steps, accumulate(x.demand for x in steps), strict=True):
            if each.demand > total / 30 and each.price:
                ax.vlines([end - each.demand, end], 0, each.price, color="white", linewidth=0.8)
                text, narrow = (
                    f"{plots.label(each.item)}: {each.price:,.4g}",
                    each.demand < total / 7,
                )
                middle = end - each.demand / 2, each.price / 2
                ax.text(
                    *middle, text, ha="center", va="center", color="white", rotation=90 * narrow
                )
        ax.set(xlabel="Demand", ylabel="Price", xlim=(0, total or 1))
        ax.legend(frameon=False)
        plots.plain_numbers(ax.xaxis, ax.yaxis)


def _stairs(ax: Any, steps: list[tuple[float, float]], **style: Any) -> None:
    """Each step is a height and a width. Of very many, an even sample is drawn."""
    edges, stride = [0.0, *accumulate(width for _, width in steps)], 1 + len(steps) // _MOST_STEPS
    if steps:
        ax.stairs(
            [height for height, _ in steps[::stride]], [*edges[:-1:stride], edges[-1]], **style
        )
