"""The leader `value-function`. Its algorithm is imported only when it runs, for quick start-up."""

from typing import ClassVar

import attrs

from stackelberg import Game, Run, plugins

_MOST_FOLLOWERS = 30
"""With more, the MILP makes no headway, and only takes time from the search."""


@attrs.frozen(kw_only=True)
class ValueFunction:
    """Prove the optimum with a MILP that gains rows from the followers' answers.

    It is made for followers who solve an integer program, and have far too many options to list.
    Followers of any other kind may be among them. Its bound is true whenever it is stopped. If
    rounding leaves a gap at its end, it hands over to the general proof.

    Attributes:
        iterations: A budget of branch-and-bound nodes for all of its MILPs together. By default
            there is none.
    """

    name: ClassVar[str] = "value-function"
    summary: ClassVar[str] = "Exact MILP over followers' own programs, with rows from their answers"
    citation: ClassVar[str] = (
        'Bui, Carvalho and Neto, "Solving Combinatorial Pricing Problems using Embedded Dynamic '
        'Programming Models", 2024'
    )
    role: ClassVar[str] = "proof"
    specialisation: ClassVar[int] = 1
    honours: ClassVar[tuple[str, ...]] = ("min_price", "max_price", "tick", "ending", "relations")

    iterations: int | None = plugins.iterations("branch-and-bound nodes")

    def suits(self, game: Game) -> bool:
        """Say whether `auto` should use it: on a few followers, if one shows its own program."""
        has_program = any(hasattr(follower, "_formulation") for follower in game.followers)
        return has_program and len(game.followers) <= _MOST_FOLLOWERS

    def guarantee(self, game: Game) -> float:
        """Return 1, since it finds the optimum if it runs to its end."""
        return 1.0

    def price(self, run: Run) -> None:
        """Hand ever tighter bounds and ever better prices to the run."""
        from stackelberg_combinatorial._exact.value_function.proof import prove_by_rows

        if prove_by_rows(run, self.iterations):
            # If the proof closed the gap, the run has stopped and this does nothing.
            run.delegate(plugins.general_leader("proof", iterations=self.iterations))
