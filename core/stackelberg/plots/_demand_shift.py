"""Draw how demand moves among the items as all prices rise or fall together.

This is the picture of a game with followers who buy quantities, unless a plugin has its own.
numpy and matplotlib are imported late, to save start-up time.
"""

import heapq
from typing import TYPE_CHECKING, Any

from stackelberg._evaluation.evaluator import evaluate_responses
from stackelberg._evaluation.pools import pooled
from stackelberg._model.game import Game
from stackelberg._model.outcome import Outcome, Prices, sales
from stackelberg.plots._rivals import owning_rivals
from stackelberg.plots._style import label, plain_numbers

if TYPE_CHECKING:
    from stackelberg.arrays import Floats

_PERCENTS = range(50, 151, 5)
"""The levels at which the followers are asked, in per cent of the outcome's prices."""

# This many of the items that sell the most get a band each, and the others share one.
_MOST_OWN_BANDS = 6
_MOST_RIVAL_BANDS = 2


class DemandShift:
    """Stack the units that each item sells, the rivals' on top, over the level of all prices."""

    name = "demand"
    caption = (
        "The units that each item sells if all our prices fall or rise together, whatever the "
        "rules allow. The dotted line is at the proposed prices."
    )

    def suits(self, game: Game) -> bool:
        """Say whether any follower buys quantities, and there is an item to buy."""
        return bool(game._quantity_positions and game.items)

    def draw(self, game: Game, outcome: Outcome, ax: Any) -> None:
        """Draw the bands, with a legend in the same order beside them."""
        units = _units_by_item(game, outcome.prices)
        rivals = game.rules.rival_price
        ours = {item: sold for item, sold in units.items() if item not in rivals}
        theirs = {item: sold for item, sold in units.items() if item in rivals}
        own_bands = _bands(ours, _MOST_OWN_BANDS, "Our other items")
        rival_bands = _bands(theirs, _MOST_RIVAL_BANDS, "Other items")
        names = [name for name, _ in own_bands] + [f"{name} (rival)" for name, _ in rival_bands]
        if names:
            areas = ax.stackplot(
                _PERCENTS,
                [sold for _, sold in own_bands + rival_bands],
                colors=_shades("Blues", len(own_bands)) + _shades("Reds", len(rival_bands)),
                edgecolor="white",
                linewidth=0.6,
            )
            ax.legend(
                areas[::-1], names[::-1], loc="center left", bbox_to_anchor=(1, 0.5), frameon=False
            )
        ax.axvline(100, color="black", linestyle=":", linewidth=1)
        ax.set(xlabel="Level of all our prices", ylabel="Units sold")
        ax.set(xlim=(_PERCENTS[0], _PERCENTS[-1]), ylim=(0, None))
        ax.xaxis.set_major_formatter("{x:.0f}%")
        plain_numbers(ax.yaxis)


def _units_by_item(game: Game, prices: Prices) -> dict[str, "Floats"]:
    """Return the units that each item sells at each level. Rivals' prices stay as they are."""
    import numpy as np

    market = pooled(owning_rivals(game))
    moving = {item: price for item, price in prices.items() if item not in game.rules.rival_price}
    rows = []
    for percent in _PERCENTS:
        moved = {item: price * percent / 100 for item, price in moving.items() if price}
        evaluation = evaluate_responses(market, {**prices, **moved})
        rows.append([sold.demand for sold in sales(evaluation)])
    return dict(zip(market.items, np.transpose(rows), strict=True))


def _bands(units: dict[str, "Floats"], most: int, rest: str) -> list[tuple[str, "Floats"]]:
    """Return the name and the units of the items that sell the most, and of the `rest` together."""
    import numpy as np

    selling = [item for item, sold in units.items() if sold.any()]
    named = heapq.nlargest(most, selling, key=lambda item: units[item].sum())
    bands = [(label(item), units[item]) for item in selling if item in named]
    if others := [units[item] for item in selling if item not in named]:
        bands.append((rest, np.sum(others, axis=0)))
    return bands


def _shades(colour_map: str, count: int) -> list[Any]:
    """Return shades from dark to light, without the palest, which do not show on white."""
    import numpy as np
    from matplotlib import colormaps

    return list(colormaps[colour_map](np.linspace(0.85, 0.25, count)))
