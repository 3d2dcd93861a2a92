"""Define the leader that proves spanning-tree games.

The proof is imported only when it runs, to save start-up time.
"""

from typing import ClassVar

import attrs

from stackelberg import Game, Run, plugins
from stackelberg_mst._model.game import why_not_tree_game
from stackelberg_mst._model.limits import why_limits_are_no_costs
from stackelberg_mst._search.leaders import ForestSearch

# A short search first finds a forest to prune against. Its limits were set by trial.
_WARM_START_MOVES = 30_000
_MOST_WARM_START_SWEEPS = 200


@attrs.frozen(kw_only=True)
class ForestProof:
    """Prove the optimum of a spanning-tree game, by branch-and-bound and a dynamic program.

    Proofs reach biconnected parts of about 30 nodes. On a larger game it gives a bound, and spends
    the rest of the time on `mst-search`.

    Attributes:
        iterations: The most nodes for branch-and-bound to visit, or None for no limit.
        blocks: Whether to use the dynamic program over blocks too, which can take 600 MB.
    """

    name: ClassVar[str] = "mst-exact"
    summary: ClassVar[str] = "Branch-and-bound over forests, and a dynamic program over blocks"
    role: ClassVar[str] = "proof"
    specialisation: ClassVar[int] = 1
    honours: ClassVar[tuple[str, ...]] = ("min_price", "max_price", "tick", "ending")

    iterations: int | None = plugins.iterations("branch-and-bound nodes")
    blocks: bool = attrs.field(
        default=True, metadata={"help": "use the dynamic program, which can take 600 MB"}
    )

    def decline(self, game: Game) -> str | None:
        """Return the reason why it cannot take the game, or None.

        It needs limits on prices that `_model.graph` can rewrite exactly as costs of the rivals.
        """
        if reason := why_not_tree_game(game):
            return reason
        if reason := why_limits_are_no_costs(game):
            return f"{reason}; use {plugins.general_leader('proof').name}"
        return None

    def guarantee(self, game: Game) -> float:
        """Return 1, since a proof that runs to its end is exact."""
        return 1.0

    def price(self, run: Run) -> None:
        """Search briefly, prove as much as possible, and without a budget search on."""
        sweeps = min(_MOST_WARM_START_SWEEPS, 1 + _WARM_START_MOVES // len(run.game.items))
        run.delegate(ForestSearch(iterations=sweeps))
        if not run.stopped():
            from stackelberg_mst._exact.proof import prove_by_parts

            prove_by_parts(run, self.blocks, self.iterations)
        if self.iterations is None:
            run.delegate(ForestSearch())
