"""Draw the whole objective as a function of one item's price, and mark where it leaves the rules.

numpy is imported late, to save start-up time.
"""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from stackelberg._base.errors import unknown
from stackelberg._model.game import Game
from stackelberg._model.outcome import Outcome
from stackelberg._model.rules import Rules
from stackelberg.plots._allowed_range import allowed_range
from stackelberg.plots._breakpoints import Buyer, buyers_of
from stackelberg.plots._smooth_part import SmoothPart
from stackelberg.plots._style import BLUE, RED, label, legend_above, plain_numbers, styled_axis
from stackelberg.plots._wording import objective_in_words
from stackelberg.tolerances import EXCESS

if TYPE_CHECKING:
    from stackelberg.arrays import Floats

_MOST_BREAKPOINTS = 1_500
"""With more than this, the curve is sampled at this many even steps, to keep the drawing small."""

_MOST_DOTS = 50
"""With more allowed prices than this across the axis, their dots would merge into a line."""

_DEEPEST_LOSS = 0.25
"""Below its cost an item can lose a lot. The axis shows losses up to this share of the peak."""

_MARGIN = 0.08
"""The share of an axis that is shown beyond what matters, such as the range within the rules."""

_SHADE = "#eceef1"


def sensitivity(game: Game, outcome: Outcome, item: str, ax: Any = None) -> Any:
    """Draw the whole objective as one item's price moves and the others stay.

    The curve is solid as far as the price can move within the rules, and dashed on a shaded ground
    beyond. Under a coarse tick, small dots mark the allowed prices. Where the leader picks the
    winners, only those of the outcome count. A large dot marks the outcome's own price.

    The curve is exact for followers who take one option. Those who buy quantities are asked at
    the dots and at up to a hundred other prices, between which straight lines are drawn.
    For traffic, each of those prices takes an equilibrium.

    Args:
        game: The game.
        outcome: A result or an evaluation of it.
        item: The item whose price moves.
        ax: The matplotlib axis to draw on. Without it, a new figure is made.

    Returns:
        The axis.

    Raises:
        InputError: The game has no such item, or the extra `plot` is not installed.
    """
    import numpy as np

    if item not in game.items:
        raise unknown("item", item, game.items)
    earned_if_free, buyers = buyers_of(item, game, outcome)
    smooth = SmoothPart(item, game, outcome)
    price = outcome.prices.get(item)
    today = game.rules.current_price.get(item)
    end = max(_end_of_axis(price, buyers, smooth), 1.1 * (today or 0.0))
    lowest, highest = allowed_range(item, game, outcome, buyers)
    lowest = min(lowest, end)
    highest = min(highest, end)
    left, right = _view(end, [x for x in (lowest, highest, price, today) if x is not None])
    steps = _allowed_steps(item, game.rules, lowest, highest, right - left)
    marked = [price or 0.0, lowest, max(0.0, highest), left, right, *steps]
    sampled, smooth_earnings = smooth.sample(left, right, [0.0, end, *marked])
    prices = _prices_to_draw(buyers, end, [*marked, *sampled])
    earned = _earned_at(prices, earned_if_free, buyers)
    earned += np.interp(prices, sampled, smooth_earnings)

    ax = styled_axis(ax)
    if lowest > 0 or highest < end:
        ax.plot(prices, earned, color="#77808a", linestyle="--", linewidth=1)
        ax.axvspan(0, lowest, color=_SHADE, linewidth=0, label="Breaks a rule")
        ax.axvspan(highest, end, color=_SHADE, linewidth=0)
    allowed = (lowest <= prices) & (prices <= highest)
    ax.plot(prices[allowed], earned[allowed], color=BLUE, linewidth=0.8 if steps else 2)
    if steps:
        ax.plot(steps, earned[np.searchsorted(prices, steps)], ".", color=BLUE)
    if price is not None:
        own = earned[np.searchsorted(prices, price)]
        ax.plot(price, own, "o", color=RED, markeredgecolor="black", label="Proposed")
    if today is not None:
        ax.axvline(today, color="black", linestyle=":", linewidth=1, label="Today")

    _fit_height(ax, earned[(left <= prices) & (prices <= right)])
    ax.set_xlim(left, right)
    ax.set(xlabel=f"Price of {label(item)}", ylabel=objective_in_words(game.objective).capitalize())
    ax.locator_params(nbins=5)
    legend_above(ax)
    plain_numbers(ax.xaxis, ax.yaxis)
    return ax


def _end_of_axis(price: float | None, buyers: Sequence[Buyer], smooth: SmoothPart) -> float:
    """Return twice the price, or without one a little beyond the last buyer who ever leaves."""
    if price:
        return 2 * price
    last = max((buyer.breakpoint for buyer in buyers if buyer.breakpoint < math.inf), default=0.0)
    return max(1.1 * last, smooth.end_of_demand()) or 1.0


def _view(end: float, wanted: list[float]) -> tuple[float, float]:
    """Return the part of the axis from 0 to `end` that has the wanted prices, with a margin."""
    margin = _MARGIN * end
    return max(0.0, min(wanted) - margin), min(end, max(wanted) + margin)


def _fit_height(ax: Any, in_view: "Floats") -> None:
    """Scale the vertical axis to the values that are in view."""
    top = in_view.max()
    bottom = in_view.min()
    if top > 0:
        bottom = max(bottom, -_DEEPEST_LOSS * top)
    if margin := _MARGIN * (top - bottom):
        ax.set_ylim(bottom - margin, top + margin)


def _prices_to_draw(buyers: Sequence[Buyer], end: float, marked: list[float]) -> "Floats":
    """Return rising prices from 0 to `end`: the marked ones, and those beside each breakpoint."""
    import numpy as np

    jumps = np.unique([buyer.breakpoint for buyer in buyers if buyer.breakpoint < end])
    if len(jumps) > _MOST_BREAKPOINTS:
        parts = [np.linspace(0, end, _MOST_BREAKPOINTS)]
    else:
        parts = [np.array([0, end]), jumps * (1 - EXCESS), jumps * (1 + EXCESS)]
    return np.unique(np.concatenate([*parts, marked]))


def _earned_at(prices: "Floats", earned_if_free: float, buyers: Sequence[Buyer]) -> "Floats":
    """Return what the followers who take one option bring at each of these prices of the item."""
    import numpy as np

    gone = np.searchsorted([buyer.breakpoint for buyer in buyers], prices)
    demand_gone = np.cumsum([0.0, *(buyer.demand for buyer in buyers)])
    lost = np.cumsum([0.0, *(buyer.loss for buyer in buyers)])
    earned: Floats = earned_if_free - lost[gone] + prices * (demand_gone[-1] - demand_gone[gone])
    return earned


def _allowed_steps(
    item: str, rules: Rules, lowest: float, highest: float, span: float
) -> list[float]:
    """Return the prices in the range that a tick or an ending allows, unless they are too many."""
    tick = rules.tick or (1.0 if rules.ending else 0.0)
    if not tick or span / tick > _MOST_DOTS:
        return []
    wholes = range(math.floor(lowest / tick), math.floor(highest / tick) + 2)
    steps = (whole * tick + rules.ending.get(item, 0.0) for whole in wholes)
    return [step for step in steps if lowest * (1 - EXCESS) <= step <= highest * (1 + EXCESS)]
