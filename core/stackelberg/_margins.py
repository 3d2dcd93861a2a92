"""The most that each follower can ever pay, which gives every bounded game a finite bound."""

import copy
import math
from typing import Any, Literal, NamedTuple

from stackelberg._errors import FollowerError, InputError
from stackelberg._evaluate import Evaluation, evaluate, unrationed
from stackelberg._game import Game
from stackelberg._witness import Witness

ROUNDING = 2.0**-48
"""Two sums of costs that differ by less than this share of their size count as equal."""


class Margins(NamedTuple):
    per_unit: tuple[float, ...]
    """Each follower's whole cost at the highest prices, less its cost with every item free."""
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
    """A follower with no demand is given a margin of 0, whatever it answers."""
    closed = unrationed(game, game.fit({}))
    free = unrationed(game, dict.fromkeys(game.items, 0.0))
    witness = Witness(game, closed, free)
    for evaluation in closed, free:
        witness.compare(evaluation)
    lowest = unrationed(game, game.fit(free.prices)) if game.rules.min_price else free
    if lowest.violation:
        level = "its lowest" if game.rules.min_price else "zero"
        return Unsolvable("infeasible", f"even with every price at {level}, {lowest.violation}")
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
        paid = closed.followers[position].paid / demand
        high, noise = high + paid, ROUNDING * max(abs(high), abs(low), paid)
        if low > high + 1e6 * noise:
            raise FollowerError(
                f"follower {name!r} does not take its cheapest option: it bears {low:g} when "
                f"every item is free, but {high:g} at the highest prices"
            )
        rounding += demand * noise
        exact = float(high).is_integer() and float(low).is_integer()
        margins[position] = high - low if high - low > (0.0 if exact else noise) else 0.0
        doubt += demand * noise if 0 < margins[position] < 1e8 * noise else 0.0
    if captives:
        return Unsolvable("unbounded", _captivity(game, captives))
    bound = math.fsum(margin * demand for margin, demand in zip(margins, game.demands, strict=True))
    opening = lowest if closed.violation else closed
    if game.rules.capacities and game.rules.max_price:
        opening = evaluate(game, closed.prices, None if game.rules.envy_free else {})
        if opening.violation:
            return _overloaded(game, opening.violation)
    return Margins(tuple(margins), bound, rounding, doubt, opening, witness)


def _overloaded(game: Game, violation: str) -> Unsolvable:
    """Lower prices bring no fewer buyers, but they may move those with a choice elsewhere."""
    message = f"even with every price at its highest, {violation}"
    followers: Any = game.followers
    if any(sum(bool(option.items) for option in each.options()) > 1 for each in followers):
        raise InputError(f"{message}; the solvers need these prices to be envy-free, so raise them")
    return Unsolvable("infeasible", message)


def drop_captive(game: Game) -> Game:
    """Return the game without the followers who cannot avoid the leader's items.

    The others keep their ids.
    """
    closed = unrationed(game, {}).followers
    kept = [at for at, x in enumerate(closed) if x.cost is not None or not game.demands[at]]
    smaller = copy.copy(game)
    for field in "followers", "ids", "demands":
        whole = getattr(game, field)
        object.__setattr__(smaller, field, tuple(whole[position] for position in kept))
    return smaller


def _captivity(game: Game, captives: list[int]) -> str:
    explain = getattr(game.followers[captives[0]], "why_captive", None)
    reason = explain() if explain else "every option that it has includes a priced item"
    others = f" ({len(captives)} followers are captive in all)" if len(captives) > 1 else ""
    budget = ", give them a budget" * hasattr(game.followers[captives[0]], "budget")
    return (
        f"follower {game.ids[captives[0]]!r} pays any price: {reason}{others}. "
        f"Leave such followers out with --drop-captive{budget}, or cap prices with --max-price."
    )
