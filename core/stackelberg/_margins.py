"""The most that each follower can ever pay, which gives every bounded game a finite bound."""

import math
from typing import Literal, NamedTuple

from stackelberg._errors import FollowerError
from stackelberg._evaluate import Evaluation, unrationed
from stackelberg._game import Game
from stackelberg._witness import Witness

ROUNDING = 2.0**-48
"""Two sums of costs that differ by less than this share of their size count as equal."""


class Margins(NamedTuple):
    per_unit: tuple[float, ...]
    """Each follower's cost with every item closed, less its cost with every item free."""
    bound: float
    rounding: float
    doubt: float
    """The part of `rounding` from followers whose margin is tiny beside their costs."""
    opening: Evaluation
    """Prices that keep the rules."""
    witness: Witness


class Unsolvable(NamedTuple):
    status: Literal["infeasible", "unbounded"]
    message: str


def margins_of(game: Game) -> Margins | Unsolvable:
    """Ask each follower twice. One with no demand is given a margin of 0, whatever it answers."""
    closed = unrationed(game, {})
    free = unrationed(game, dict.fromkeys(game.items, 0.0))
    witness = Witness(game, closed, free)
    for evaluation in closed, free:
        witness.compare(evaluation)
    if free.violation:
        return Unsolvable("infeasible", f"even with every price at zero, {free.violation}")
    margins = [0.0] * len(game.followers)
    captives, rounding, doubt = [], 0.0, 0.0
    for position, (name, demand) in enumerate(zip(game.ids, game.demands, strict=True)):
        high, low = closed.followers[position].cost, free.followers[position].cost
        if demand == 0:
            continue
        if low is None:
            return Unsolvable("infeasible", f"follower {name!r} has no option at any prices")
        if high is None:
            captives.append(position)
            continue
        noise = ROUNDING * max(abs(high), abs(low))
        if low > high + 1e6 * noise:
            raise FollowerError(
                f"follower {name!r} does not take its cheapest option: it bears {low:g} when "
                f"every item is free, but {high:g} when none is offered"
            )
        rounding += demand * noise
        exact = float(high).is_integer() and float(low).is_integer()
        margins[position] = high - low if high - low > (0.0 if exact else noise) else 0.0
        doubt += demand * noise if 0 < margins[position] < 1e8 * noise else 0.0
    if captives:
        return Unsolvable("unbounded", _captivity(game, captives))
    bound = math.fsum(margin * demand for margin, demand in zip(margins, game.demands, strict=True))
    opening = free if closed.violation else closed
    return Margins(tuple(margins), bound, rounding, doubt, opening, witness)


def _captivity(game: Game, captives: list[int]) -> str:
    explain = getattr(game.followers[captives[0]], "why_captive", None)
    reason = explain() if explain else "every option that it has includes a priced item"
    others = f" ({len(captives)} followers are captive in all)" if len(captives) > 1 else ""
    return f"follower {game.ids[captives[0]]!r} pays any price: {reason}{others}"
