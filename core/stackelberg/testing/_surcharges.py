"""Check that a follower's method `with_surcharges` gives the same follower with higher costs."""

import math
from collections.abc import Iterator
from typing import Any

from stackelberg._base.errors import FollowerError, blamed
from stackelberg._evaluation.evaluator import checked_option
from stackelberg._evaluation.objective import charged_prices
from stackelberg._model.follower import Follower, defines, listed_options
from stackelberg._model.game import Game
from stackelberg._model.outcome import Prices
from stackelberg._model.quantities import buys_quantities
from stackelberg._model.surcharges import Surcharges
from stackelberg.testing._baskets import basket_of, require_same_basket
from stackelberg.testing._check import require, require_same_follower
from stackelberg.testing._probes import probes, total
from stackelberg.tolerances import PRECISION

_PROBES = 20
"""The price lists at which a changed follower is compared with the original."""

_RIVALS_EVERY = (0, 2, 3)
"""In each set of surcharges, every so many items are rivals'. With 0, none is."""


def check_surcharges(game: Game) -> None:
    """Require that each changed follower bears what the original does at higher prices."""
    price_lists = probes(game, _PROBES)
    follower: Any
    for surcharges in _surcharges(game, price_lists):
        for name, follower in zip(game.ids, game.followers, strict=True):
            if not defines(follower, "with_surcharges"):
                continue
            with blamed(f"with_surcharges of follower {name!r}", FollowerError):
                changed = follower.with_surcharges(surcharges)
            if changed is not None:
                _check_attributes(name, follower, changed, surcharges)
                compare = _check_basket if buys_quantities(follower) else _check_choice
                for prices in price_lists:
                    compare(name, follower, changed, surcharges, prices)


def _surcharges(game: Game, price_lists: list[dict[str, float | None]]) -> Iterator[Surcharges]:
    """Yield surcharges on the game's scale: each is half the prices of one of the last lists."""
    for every, prices in zip(_RIVALS_EVERY, reversed(price_lists), strict=False):
        rivals = game.items[::every] if every else ()
        amounts = {item: price / 2 for item, price in prices.items() if price}
        yield Surcharges(dict.fromkeys(rivals, 0.0) | amounts, rivals)


def _check_attributes(
    name: str, original: Follower, changed: Follower, surcharges: Surcharges
) -> None:
    opening = f"with surcharges, follower {name!r}"
    require_same_follower(opening, original, changed)
    still_priced = surcharges.rivals.intersection(getattr(changed, "items", ()))
    require(not still_priced, f"{opening} still has rivals' items in its `items`")


def _raised(prices: Prices, surcharges: Surcharges) -> dict[str, float]:
    """Return what the original follower must be charged, to bear what the changed one does."""
    own = charged_prices(prices) | dict.fromkeys(surcharges.rivals, 0.0)
    return {item: price + surcharges.amounts.get(item, 0.0) for item, price in own.items()}


def _check_basket(
    name: str, original: Follower, changed: Follower, surcharges: Surcharges, prices: Prices
) -> None:
    """Compare the changed follower's basket with the original's."""
    own = {item: price for item, price in prices.items() if item not in surcharges.rivals}
    charged = charged_prices(own)
    expected = basket_of(name, original, _raised(prices, surcharges))
    require_same_basket(
        basket_of(f"{name}, with surcharges", changed, charged),
        expected and surcharges.basket(expected),
        charged,
        f"with surcharges, follower {name!r} bought",
        "the same amounts on top of the prices give",
    )


def _check_choice(
    name: str, original: Follower, changed: Follower, surcharges: Surcharges, prices: Prices
) -> None:
    """Compare the changed follower's answer and its best listed option with the original's."""
    own = {item: price for item, price in prices.items() if item not in surcharges.rivals}
    charged = charged_prices(own)
    raised = _raised(prices, surcharges)
    with blamed(f"follower {name!r}", FollowerError):
        expected = original.respond(raised)
    with blamed(f"with surcharges, follower {name!r}", FollowerError):
        answer = changed.respond(charged)
        listed = listed_options(changed)
    if answer is not None:
        answer = checked_option(name, answer, own, "chose, with surcharges,")

    least = total(expected, raised)
    # A total may be near zero when a negative cost and a price cancel.
    slack = PRECISION * abs(expected.cost) if expected else 0.0
    found = {"its answer": total(answer, charged)}
    if listed:
        offered = dict.fromkeys(charged, 0.0)
        listed = [checked_option(name, x, offered, "lists, with surcharges,") for x in listed]
        found["its best listed option"] = min(total(option, charged) for option in listed)
    for what, cost in found.items():
        require(
            math.isclose(cost, least, rel_tol=PRECISION, abs_tol=slack),
            f"with surcharges, follower {name!r} bears {cost:.9g} with {what}, but {least:.9g} "
            "when the same amounts are added to the prices",
        )
