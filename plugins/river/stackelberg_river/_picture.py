"""Draw a river game's revenue as a staircase, like Figure 4 of the river paper."""

from itertools import accumulate
from typing import Any, NamedTuple

from stackelberg import Game, Outcome, Rules, plots, sales
from stackelberg_river._model.valuations import Values, client_values, why_not_river

_MOST_STEPS = 2_000
"""Of a staircase with more steps than this, an even sample is drawn."""

_VERTICAL_LABELS = 30
"""How many upright labels fit side by side across the picture."""

# How many letters fit across the picture, and how many letters or lines from its foot to its top.
_LETTERS_ACROSS = 85
_LETTERS_UP = 45
_LINES_UP = 22


class _Step(NamedTuple):
    """The part of an item's step that lies above its cost."""

    middle: float
    foot: float
    top: float


class Staircase:
    """Draw what is paid for each unit of demand, against what could be paid at most."""

    name = "river"
    caption = (
        "Each step is an item, as high as its price and as wide as its demand, so the area is the "
        "revenue. The line is what clients would pay at most, from the keenest down."
    )

    def suits(self, game: Game) -> bool:
        """Return whether `game` is a river game without capacities."""
        return not game.rules.capacities and not why_not_river(game)

    def draw(self, game: Game, outcome: Outcome, ax: Any) -> None:
        """Draw the staircase.

        Args:
            game: A game that this picture suits.
            outcome: A result or an evaluation of that game.
            ax: The matplotlib axes to draw on.
        """
        sold = [
            (sale.price or 0.0, sale.demand, sale.item)
            for sale in sales(outcome)
            if sale.demand and sale.item not in game.rules.rival_price
        ]
        sold.sort(key=lambda step: step[0], reverse=True)
        paid = [(price, demand) for price, demand, _ in sold]
        _draw_stairs(ax, paid, color=plots.BLUE, fill=True, label="Paid")
        if unit_cost := game.rules.unit_cost:
            costs = [(unit_cost.get(item, 0.0), demand) for _, demand, item in sold]
            _draw_stairs(ax, costs, color=plots.GREY, fill=True, label="Of that, cost")

        highest_values = (_most_paid(values, game.rules) for values in client_values(game))
        demand_curve = sorted(zip(highest_values, game.demands, strict=True), reverse=True)
        _draw_stairs(ax, demand_curve, color=plots.RED, linewidth=1.5, label="Highest value")

        total_demand = sum(game.demands)
        right = 0.0
        for price, demand, item in sold:
            left = right
            right += demand
            if price and demand > total_demand / _VERTICAL_LABELS:
                ax.vlines([left, right], 0, price, color="white", linewidth=0.8)
                text = f"{plots.label(item)}: {price:,.4g}"
                step = _Step(left + demand / 2, unit_cost.get(item, 0.0), price)
                _label(ax, text, step, share_of_width=demand / total_demand)
        ax.set(xlabel="Demand", ylabel="Price", xlim=(0, total_demand or 1))
        ax.legend(frameon=False)
        plots.plain_numbers(ax.xaxis, ax.yaxis)


def _label(ax: Any, text: str, step: _Step, share_of_width: float) -> None:
    """Write inside a step if the text fits, and otherwise above it."""
    share_of_height = (step.top - step.foot) / ax.get_ylim()[1]
    if len(text) <= share_of_width * _LETTERS_ACROSS:
        rotation = 0
        fits = share_of_height * _LINES_UP >= 1
    else:
        rotation = 90
        fits = share_of_height * _LETTERS_UP >= len(text)
    style = {"ha": "center", "rotation": rotation}
    if fits:
        ax.text(step.middle, (step.foot + step.top) / 2, text, va="center", color="white", **style)
    else:
        ground = {"facecolor": "white", "edgecolor": "none", "pad": 0}
        ax.text(step.middle, step.top, f" {text} ", va="bottom", bbox=ground, **style)


def _most_paid(values: Values, rules: Rules) -> float:
    """Return the most that a client would pay the leader, given its best offer from a rival."""
    rival_price = rules.rival_price
    own = [value for item, value in values.items() if item not in rival_price]
    surpluses = [value - rival_price[item] for item, value in values.items() if item in rival_price]
    return max(0.0, max(own, default=0.0) - max([0.0, *surpluses]))


def _draw_stairs(ax: Any, steps: list[tuple[float, float]], **style: Any) -> None:
    """Draw `steps`, each a height and a width, from left to right."""
    if not steps:
        return
    heights, widths = zip(*steps, strict=True)
    *left_edges, right_edge = accumulate(widths, initial=0.0)
    stride = 1 + len(steps) // _MOST_STEPS
    ax.stairs(heights[::stride], [*left_edges[::stride], right_edge], **style)
