"""Check that a follower's method `with_errors` gives the same follower with slightly other data.

numpy is imported late, to save start-up time.
"""

import math
from typing import Any

from stackelberg._base.errors import FollowerError, blamed
from stackelberg._evaluation.evaluator import evaluate_responses
from stackelberg._model.data_errors import DataErrors
from stackelberg._model.follower import defines
from stackelberg._model.game import Game
from stackelberg._model.outcome import Purchase
from stackelberg._model.rules import Rules
from stackelberg.testing._check import require, require_same_follower
from stackelberg.testing._probes import price_scales, probes
from stackelberg.tolerances import PRECISION

_PROBES = 12
"""The price lists at which a drawn follower is compared with the original."""

_LARGE = 0.2
"""An uncertainty whose errors must show."""

_TINY = 1e-10
"""An uncertainty whose errors must be lost in the precision of the comparison."""


def check_errors(game: Game) -> None:
    """Require that draws repeat, leave the original alone, and are as large as their errors."""
    positions = [x for x, each in enumerate(game.followers) if defines(each, "with_errors")]
    game = game._with_only(positions)._replaced(demands=(1.0,) * len(positions), rules=Rules())
    price_lists = probes(game, _PROBES)
    before = _answers(game, price_lists)
    changed = _answers(_drawn(game, _LARGE), price_lists)
    for one, other in zip(before, _answers(game, price_lists), strict=True):
        require(one == other, f"with_errors changed follower {one.id!r} itself; return a copy")
    for one, other in zip(changed, _answers(_drawn(game, _LARGE), price_lists), strict=True):
        fault = f"one seed gave follower {one.id!r} different errors; draw only from `errors`"
        require(one == other, fault)
    has_costs = any(answer.cost for answer in before)
    require(changed != before or not has_costs, f"errors of {_LARGE:.0%} changed no answer")

    scale = max(price_scales(game))
    for one, other in zip(before, _answers(_drawn(game, _TINY), price_lists), strict=True):
        slack = PRECISION * (abs(one.cost or 0.0) + one.paid + scale)
        require(
            math.isclose(_total(one), _total(other), abs_tol=slack),
            f"with errors of next to nothing, follower {one.id!r} bears {_total(other):.9g} in "
            f"cost and prices, where it bore {_total(one):.9g}",
        )


def _drawn(game: Game, uncertainty: float) -> Game:
    """Return the game with errors from a fixed seed, if each follower is still who it was."""
    import numpy as np

    errors = DataErrors(uncertainty, np.random.default_rng(0))
    followers = []
    follower: Any
    for name, follower in zip(game.ids, game.followers, strict=True):
        with blamed(f"with_errors of follower {name!r}", FollowerError):
            changed = follower.with_errors(errors)
        require(changed is not None, f"with_errors of follower {name!r} returned None")
        who = f"with errors, follower {name!r}"
        require_same_follower(who, follower, changed)
        same_items = set(getattr(changed, "items", ())) == set(getattr(follower, "items", ()))
        require(same_items, f"{who} has other `items`")
        followers.append(changed)
    return game._replaced(followers=tuple(followers))


def _answers(game: Game, price_lists: list[dict[str, float | None]]) -> list[Purchase]:
    return [x for prices in price_lists for x in evaluate_responses(game, prices).followers]


def _total(answer: Purchase) -> float:
    return math.inf if answer.cost is None else answer.cost + answer.paid
