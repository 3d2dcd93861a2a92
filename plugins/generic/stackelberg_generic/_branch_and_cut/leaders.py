"""The leader `branch-and-cut`. Its algorithm is imported only when it runs, for quick start-up."""

from typing import ClassVar

import attrs

from stackelberg import Game, Run, ShortestPath, plugins
from stackelberg_generic._annealing.leaders import warm_up
from stackelberg_generic._menus.settings import MENU_RULES, menu_cap_option
from stackelberg_generic._milp.leaders import Milp

_START_SWEEPS = 500
"""The length of the search that finds the first prices. Set by trial."""

_LARGEST = 300
"""The most items, and the most followers. The dense inverse of the basis grows with both."""

_MOST_RELATIONS = 1_000
"""Each is a row that every node holds, and that every pivot checks."""

_SMALL = 300
"""Followers times items. Up to here the MILP is as quick, and has nothing to compile."""


@attrs.frozen(kw_only=True)
class BranchAndCut:
    """Prove the optimum by branching on whether a follower buys an item, with no MILP solver.

    It takes games without capacities, of up to 300 items and 300 followers. It hands over to `milp`
    if a menu is too long to list, if demands are very uneven, or if rounding leaves a gap.

    Attributes:
        iterations: A budget of branch-and-bound nodes. By default there is none.
        menu_cap: The most options to list for one follower.
    """

    name: ClassVar[str] = "branch-and-cut"
    summary: ClassVar[str] = "Exact branch-and-cut over menus, for networks of up to 300 trips"
    role: ClassVar[str] = "proof"
    specialisation: ClassVar[int] = 1
    honours: ClassVar[tuple[str, ...]] = MENU_RULES

    iterations: int | None = plugins.iterations("branch-and-bound nodes")
    menu_cap: int = menu_cap_option()

    def decline(self, game: Game) -> str | None:
        """Return a reason if the game is too large, and otherwise None."""
        if max(len(game.items), len(game.followers)) > _LARGEST:
            return f"it takes up to {_LARGEST} items and as many followers; use milp"
        if len(game.rules.relations) > _MOST_RELATIONS:
            return f"it takes up to {_MOST_RELATIONS:,} relations between prices; use milp"
        return None

    def suits(self, game: Game) -> bool:
        """Say whether `auto` should use it: on toll networks that are worth its compilation."""
        all_trips = all(isinstance(follower, ShortestPath) for follower in game.followers)
        return all_trips and len(game.followers) * len(game.items) > _SMALL

    def guarantee(self, game: Game) -> float:
        """Return 1, since it finds the optimum if it runs to its end."""
        return 1.0

    def price(self, run: Run) -> None:
        """Search briefly, and then hand ever tighter bounds and any better prices to the run."""
        from stackelberg_generic._branch_and_cut.compiler_warm_up import compiling_aside
        from stackelberg_generic._branch_and_cut.proof import fits, prove_by_cuts
        from stackelberg_generic._menus.collecting import collect_menus

        timed = self.iterations is None
        with compiling_aside(run.stopped):
            warm_up(run, _START_SWEEPS, self.menu_cap, timed)
        if run.stopped():
            return
        menus = collect_menus(run, self.menu_cap, timed)
        if menus and fits(run, menus):
            prove_by_cuts(run, menus, self.iterations)
            if self.iterations is not None:
                return
        # If the proof closed the gap, the run has stopped and this does nothing.
        run.delegate(Milp(iterations=self.iterations, menu_cap=self.menu_cap))
