"""The leader `milp`. Its algorithm is imported only when it runs, to keep start-up quick."""

from typing import TYPE_CHECKING, ClassVar

import attrs

from stackelberg import Game, Run, plugins
from stackelberg_generic._annealing.leaders import warm_up
from stackelberg_generic._menus.settings import MENU_RULES, menu_cap_option

if TYPE_CHECKING:
    from stackelberg.milp import Exportable

_START_SWEEPS = 1_500
"""The length of the search that finds the first prices. Set by trial."""


@attrs.frozen(kw_only=True)
class Milp:
    """Prove the optimum with a mixed-integer program, for followers of any kind.

    A short search finds the first prices. If a follower has too many options to model, the bound
    counts the most that it can pay, and so stays true but loose.

    Attributes:
        iterations: A budget of branch-and-bound nodes. By default there is none.
        menu_cap: The most options to list for one follower.
        longest_list: The most options that get a column and a row each. A longer menu is modelled
            as a flow on the follower's option graph, where it has one.

    Examples:
        >>> from stackelberg import BundleChoice, Game, solve
        >>> game = Game([BundleChoice({"tea": 3}, demand=10), BundleChoice({"tea": 5}, demand=4)])
        >>> result = solve(game, "milp")
        >>> result.status, round(result.bound)
        ('optimal', 42)
    """

    name: ClassVar[str] = "milp"
    summary: ClassVar[str] = "Exact MILP over followers' menus on HiGHS, started from a search"
    role: ClassVar[str] = "proof"
    specialisation: ClassVar[int] = 0
    honours: ClassVar[tuple[str, ...]] = MENU_RULES

    iterations: int | None = plugins.iterations("branch-and-bound nodes")
    menu_cap: int = menu_cap_option()
    longest_list: int = plugins.ranged(
        100, 0, 1_000_000, "model a longer menu as a flow on a graph, where the follower has one"
    )

    def guarantee(self, game: Game) -> float:
        """Return 1, since it finds the optimum if it runs to its end."""
        return 1.0

    def price(self, run: Run) -> None:
        """Search briefly, and then hand ever tighter bounds and any better prices to the run."""
        warm_up(run, _START_SWEEPS, self.menu_cap, timed=self.iterations is None)
        if not run.stopped():
            from stackelberg_generic._milp.proof import prove_by_milp

            prove_by_milp(run, self.menu_cap, self.longest_list, self.iterations)

    def formulate(self, run: Run) -> "Exportable | None":
        """Return the model of the run's game for export, or None if it would be too large."""
        from stackelberg_generic._milp.proof import whole_model

        return whole_model(run, self.menu_cap, self.longest_list)
