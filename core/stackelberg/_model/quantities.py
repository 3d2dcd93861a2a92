"""The protocol of a follower that answers prices with quantities, and not with one option."""

from collections.abc import Mapping
from typing import NamedTuple, Protocol, TypeGuard

EQUILIBRIUM_ERROR = 1e-4
"""The share by which what traffic pays may differ between two equilibria at the same prices.

Flows are found only to a gap. Where delays hardly grow, they can be off by about its root.
"""


class Equilibrium(NamedTuple):
    """How traffic has settled, where each traveller's choice slows the others.

    Attributes:
        travel_time: The time that all of the travellers spend on the way.
        relative_gap: What they would save if each took its cheapest route at these flows, as a
            share of the travel time. It is 0 at an exact equilibrium.
    """

    travel_time: float
    relative_gap: float


class Basket(NamedTuple):
    """What one unit of a follower's demand buys.

    Attributes:
        cost: What it bears for these quantities besides prices. A value counts as a negative cost.
        quantities: The units of each item, zero or more. Of an item that is left out it buys none.
        equilibrium: Given if the follower is traffic, whose quantities come from an equilibrium.
    """

    cost: float
    quantities: Mapping[str, float]
    equilibrium: Equilibrium | None = None


class QuantityFollower(Protocol):
    """A customer who buys the quantities that minimise a convex cost plus the bill.

    A population that chooses by logit is one, and so is any demand curve that comes from a utility.
    Bounds rest on the cost, so the quantities must be the best that the follower has at that cost.

    Only `buy` is required, and such a follower has no method `respond`. It may have `id`, `demand`,
    `items`, `why_captive`, `with_surcharges` and `with_errors`, as a `Follower` may, and these:

    - `buy_all(followers, prices)`, a static method: the baskets of many of its class.
    - `pool(followers)`, a static method: one follower with a demand of 1, which buys what many of
      its class buy together, and bears the sum of their costs. Searches and bounds ask it in their
      place. An inherited one is not used.
    - `most_paid(lowest, highest)`: an upper bound on what one unit of its demand pays at any prices
      between these two mappings. An item whose highest price is infinite may also be withdrawn. It
      is asked of the pool, if there is one. An inherited one is not used.
    - `why_unsolvable(game)`: the reason why the best prices for this game would mean nothing, with
      the remedies, or None. `solve` then refuses the game.

    *Traffic* is such a follower that stands for many travellers in a user equilibrium. It gives
    each basket an `equilibrium`, and has one more method, which lets the objective be travel time:

    - `least_travel_time(lowest, highest)`: a lower bound on the travel time of one unit of its
      demand at any prices between these two mappings.

    Travellers who value time differently minimise no common cost plus the bill. So nothing rests
    on the cost of traffic's basket, and it must have `most_paid`. It must also have
    `with_surcharges`, if the game has unit costs or rivals. Since routes can tie, it is shown
    `plugins.seen_prices`, as followers that pick an option are.

    Examples:
        A customer values q cups of tea at 10q - q²/2, and so buys 10 less the price:

        >>> from stackelberg import Game, evaluate
        >>> class TeaDrinker:
        ...     items = ("tea",)
        ...
        ...     def buy(self, prices):
        ...         cups = max(0.0, 10 - prices["tea"])
        ...         return Basket(cost=cups**2 / 2 - 10 * cups, quantities={"tea": cups})
        >>> evaluate(Game([TeaDrinker()]), {"tea": 4}).revenue
        24.0
    """

    def buy(self, prices: Mapping[str, float], /) -> Basket | None:
        """Return the follower's best response: the basket whose cost plus bill is least.

        Several threads may call this at once.

        Args:
            prices: The price of every item of the game. One that is not offered costs `math.inf`.
                The basket must be finite even where every price is zero.

        Returns:
            The basket, or None if it cannot do without an item that is not offered.

        Raises:
            UnprovenResponseError: It gave up before it had found its best basket.
        """


def buys_quantities(follower: object) -> TypeGuard[QuantityFollower]:
    """Say whether a game's follower is a `QuantityFollower`, and does not pick one option.

    Args:
        follower: One of `Game.followers`.
    """
    return not hasattr(follower, "respond") and hasattr(follower, "buy")


def is_traffic(follower: object) -> bool:
    """Say whether a follower stands for travellers in an equilibrium: see `QuantityFollower`.

    Args:
        follower: One of `Game.followers`.
    """
    return buys_quantities(follower) and hasattr(follower, "least_travel_time")
