"""The leaders for a single follower. Their algorithms are imported only when they run."""

from typing import ClassVar

import attrs

from stackelberg import Game, Run, plugins
from stackelberg_combinatorial._exact.knapsack.whole_weights import whole_weights
from stackelberg_combinatorial._exact.value_function.leaders import ValueFunction
from stackelberg_combinatorial._model.knapsack import Knapsack
from stackelberg_combinatorial._model.set_cover import SetCover
from stackelberg_combinatorial._model.stable_set import StableSet

_RULES = ("min_price", "tick")
"""Highest prices are left to the MILP, as a bound that ignores them is seldom near."""

_MOST_ITEMS = 500
"""The pricing LP is dense, and takes memory and time in the square of the items."""

_LARGEST_TABLE = 10_000_000
"""Goods times capacity. The two tables of this size take 160 MB."""


def _why_not_single(game: Game, kinds: tuple[type, ...], wanted: str) -> str | None:
    """Return a reason unless the game has one follower of these kinds, with few enough items."""
    if len(game.followers) != 1 or not isinstance(game.followers[0], kinds):
        return f"it needs exactly one follower, who buys {wanted}"
    if len(game.items) > _MOST_ITEMS:
        return f"it takes up to {_MOST_ITEMS} items; use {ValueFunction.name}"
    return None


def _close_remaining_gap(run: Run, iterations: int | None) -> None:
    """Hand over to the MILP if rules or rounding leave a gap. A closed gap has stopped the run."""
    if iterations is None:
        run.delegate(ValueFunction())


@attrs.frozen(kw_only=True)
class KnapsackProof:
    """Prove the best prices for one knapsack buyer, by branch-and-bound over the goods it buys.

    It needs weights that are small whole multiples of some unit. Under a tick or lowest prices it
    proves the game without them, which is a bound, and then hands over to `value-function`.

    Attributes:
        iterations: A budget of pricing LPs. By default there is none.
    """

    name: ClassVar[str] = "knapsack-exact"
    summary: ClassVar[str] = "Branch-and-bound over the goods that one knapsack buyer takes"
    role: ClassVar[str] = "proof"
    specialisation: ClassVar[int] = 2
    honours: ClassVar[tuple[str, ...]] = _RULES

    iterations: int | None = plugins.iterations("pricing LPs")

    def decline(self, game: Game) -> str | None:
        """Return the reason why it cannot take the game, or None."""
        if reason := _why_not_single(game, (Knapsack,), "a knapsack"):
            return reason
        (knapsack,) = game.followers
        assert isinstance(knapsack, Knapsack)
        if (1 + len(knapsack.priced)) * whole_weights(knapsack).capacity > _LARGEST_TABLE:
            return f"the weights have too many digits for its tables; use {ValueFunction.name}"
        return None

    def guarantee(self, game: Game) -> float:
        """Return 1, since it finds the optimum if it runs to its end."""
        return 1.0

    def price(self, run: Run) -> None:
        """Hand ever better prices and ever tighter bounds to the run."""
        from stackelberg_combinatorial._exact.knapsack.proof import prove_knapsack

        (knapsack,) = run.game.followers
        assert isinstance(knapsack, Knapsack)
        prove_knapsack(run, knapsack, self.iterations)
        _close_remaining_gap(run, self.iterations)


@attrs.frozen(kw_only=True)
class Enumeration:
    """Prove the best prices for one buyer of a cover or a stable set, by listing its good options.

    Under a tick or lowest prices it proves the game without them, which is a bound, and then hands
    over to `value-function`. It hands over at once if the follower's problem is too large and
    sparse for the compiled branch-and-bound.

    Attributes:
        iterations: A budget, of which an option that is priced takes one unit, and so do 20,000
            nodes of a search. By default there is none.
    """

    name: ClassVar[str] = "option-enumeration"
    summary: ClassVar[str] = "Price each good option of one buyer of a cover or a stable set"
    role: ClassVar[str] = "proof"
    specialisation: ClassVar[int] = 2
    honours: ClassVar[tuple[str, ...]] = _RULES

    iterations: int | None = plugins.iterations("priced options, and batches of nodes")

    def decline(self, game: Game) -> str | None:
        """Return the reason why it cannot take the game, or None."""
        return _why_not_single(game, (SetCover, StableSet), "a set cover or a stable set")

    def guarantee(self, game: Game) -> float:
        """Return 1, since it finds the optimum if it runs to its end."""
        return 1.0

    def price(self, run: Run) -> None:
        """Hand ever better prices and ever tighter bounds to the run."""
        from stackelberg_combinatorial._exact.enumeration.proof import prove_by_enumeration
        from stackelberg_combinatorial._responses.portfolio import Portfolio

        (follower,) = run.game.followers
        assert isinstance(follower, SetCover | StableSet)
        # The follower has answered twice by now, and so knows which method suits its problem.
        # That depends on the clock, so under a budget only the size counts.
        portfolio = follower._solver
        assert isinstance(portfolio, Portfolio)
        solver = portfolio.tree_solver
        if solver is None or (portfolio.prefers_highs and self.iterations is None):
            run.delegate(ValueFunction(iterations=self.iterations))
            return
        prove_by_enumeration(run, follower, solver, self.iterations)
        _close_remaining_gap(run, self.iterations)
