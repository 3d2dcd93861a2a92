"""The base class of the highway leaders."""

from typing import ClassVar

from stackelberg import Game
from stackelberg_highway._model.layout import Layout, layout_or_reason
from stackelberg_highway._model.roads import Shape

GENERAL_RULES = ("capacities", "envy_free", "min_price", "max_price", "tick", "ending", "relations")
"""The rules that the leaders for any shape honour."""


class HighwayLeader:
    """Decline all but highway games of one shape. A subclass adds its own conditions.

    Attributes:
        shape: The shape that the leader needs, or None if any will do.
        honours: The names of the rules that it respects.
    """

    shape: ClassVar[Shape | None] = None
    honours: ClassVar[tuple[str, ...]] = ("capacities",)

    def decline(self, game: Game) -> str | None:
        """Return the reason why the leader cannot take the game, or None."""
        layout = layout_or_reason(game)
        if isinstance(layout, str):
            return layout
        if self.shape not in (None, layout.shape):
            return f"it needs a {self.shape}, and this game has {layout.describe_shape()}"
        return self._decline_layout(layout)

    def _decline_layout(self, layout: Layout) -> str | None:
        """Return the reason to decline a highway game that has the right shape, or None."""
        return None

    def guarantee(self, game: Game) -> float | None:
        """Return the most that the optimum can be as a multiple of the revenue, or None."""
        return 1.0
