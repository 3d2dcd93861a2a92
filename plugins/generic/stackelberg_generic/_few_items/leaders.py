"""The leader `few-items`. Its algorithm is imported only when it runs, to keep start-up quick."""

from typing import ClassVar

import attrs

from stackelberg import Game, Run, ShortestPath, SpanningTree, plugins
from stackelberg_generic._annealing.leaders import Search
from stackelberg_generic._menus.settings import DEFAULT_MENU_CAP
from stackelberg_generic._milp.leaders import Milp

# Beyond these limits the MILP does better. They were set by trial.
_MOST_ITEMS = 16
_MOST_FOLLOWERS = 500
_LEAST_DENSITY = 0.3
"""The share of the items that a follower values, on average."""

_START_SWEEPS = 500
"""The length of the search that finds the first prices. Set by trial."""

_SEVERAL_ITEMS = "some follower can take several items; use milp"


@attrs.frozen(kw_only=True)
class FewItems:
    """Prove the optimum where each follower compares a few items, and takes at most one.

    This is unit-demand pricing, on which a MILP's bound is weak. The leader branches on who buys
    what. It takes up to 16 items and 500 followers, who on average value at least 30% of the
    items, under any rules on prices.

    Attributes:
        iterations: A budget of branch-and-bound nodes. By default there is none.
    """

    name: ClassVar[str] = "few-items"
    summary: ClassVar[str] = "Exact branch-and-bound where each follower takes one of a few items"
    role: ClassVar[str] = "proof"
    specialisation: ClassVar[int] = 2
    honours: ClassVar[tuple[str, ...]] = ("min_price", "max_price", "tick", "ending", "relations")

    iterations: int | None = plugins.iterations("branch-and-bound nodes")

    def decline(self, game: Game) -> str | None:
        """Return a reason if the game is plainly not of this kind, and otherwise None."""
        if len(game.items) > _MOST_ITEMS or len(game.followers) > _MOST_FOLLOWERS:
            return f"it takes up to {_MOST_ITEMS} items and {_MOST_FOLLOWERS} followers; use milp"
        sizes = []
        for follower in game.followers:
            if isinstance(follower, ShortestPath | SpanningTree):
                return _SEVERAL_ITEMS
            if hasattr(follower, "options"):
                sizes.append([len(option.items) for option in follower.options()])
        return _misfit(game, sizes)

    def guarantee(self, game: Game) -> float:
        """Return 1, since it finds the optimum if it runs to its end."""
        return 1.0

    def price(self, run: Run) -> None:
        """Prove the game by branching on choices, or hand it to `milp` if its menus do not fit.

        Only its menu shows whether a follower without `options()` takes several items.
        """
        from stackelberg_generic._few_items.proof import prove_by_choices
        from stackelberg_generic._menus.collecting import collect_menus

        menus = collect_menus(run, DEFAULT_MENU_CAP, timed=self.iterations is None)
        if not menus:
            return
        sizes = [menu.sizes.tolist() for menu in menus.values()]
        if all(sizes) and not _misfit(run.game, sizes):  # A menu too long to list is empty.
            run.delegate(Search(iterations=_START_SWEEPS))
            prove_by_choices(run, menus, self.iterations)
            if self.iterations is not None:
                return
        # If the proof closed the gap, the run has stopped and this does nothing.
        run.delegate(Milp(iterations=self.iterations))


def _misfit(game: Game, sizes: list[list[int]]) -> str | None:
    """Return why the method does not suit some followers, given the sizes of their options."""
    if any(size > 1 for own_sizes in sizes for size in own_sizes):
        return _SEVERAL_ITEMS
    if sum(map(sum, sizes)) < _LEAST_DENSITY * len(sizes) * len(game.items):
        return f"followers choose among under {_LEAST_DENSITY:.0%} of the items; milp does better"
    return None
