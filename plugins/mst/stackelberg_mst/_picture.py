"""Draw the follower's tree, with the leader's edges in blue and the rivals' in red.

NumPy and the kernels are imported late, to save start-up time.
"""

from typing import TYPE_CHECKING, Any

from stackelberg import Game, Network, Outcome, plots
from stackelberg_mst._model.game import network_of, why_not_tree_game

if TYPE_CHECKING:
    from stackelberg.arrays import Flags


class TreeDrawing:
    """Draw the network, with solid lines for the tree that the follower buys."""

    name = "mst"
    caption = (
        "The tree that is bought: our edges are broad and blue, and rivals' are narrow and red. "
        "Dotted edges are not bought."
    )

    def suits(self, game: Game) -> bool:
        """Return whether this is a spanning-tree game."""
        return why_not_tree_game(game) is None

    def draw(self, game: Game, outcome: Outcome, ax: Any) -> None:
        """Draw the network. A small one also shows the red costs and the prices of sold edges.

        Args:
            game: A spanning-tree game.
            outcome: The prices, and what the follower buys at them.
            ax: The matplotlib axes to draw on.
        """
        import numpy as np

        network = network_of(game)
        rival_price = game.rules.rival_price
        ours = np.array(
            [link.priced and link.id not in rival_price for link in network.links], bool
        )
        bought = _bought_links(network, set(outcome.followers[0].items))
        drawing = plots.Drawing(network, ax)

        # In points. Lines get thinner as the nodes crowd together; the numbers are set by trial.
        width = 3.5
        if not drawing.small:
            width = max(0.3, min(2.0, 25 / len(network.nodes) ** 0.5))
        # The two colours are the same grey on paper, so the widths differ too.
        for colour, has_colour, share in (plots.RED, ~ours, 0.5), (plots.BLUE, ours, 1.2):
            dotted = np.flatnonzero(has_colour & ~bought).tolist()
            solid = np.flatnonzero(has_colour & bought).tolist()
            drawing.links(dotted, color=colour, linewidth=width / 3, linestyle=":", alpha=0.5)
            drawing.links(solid, color=colour, linewidth=share * width, zorder=3)

        if drawing.small:
            for position, link in enumerate(network.links):
                if not link.priced:
                    drawing.annotate(position, f"{link.cost:,.4g}", plots.RED)
                elif not ours[position]:
                    price: float | None = rival_price[str(link.id)]
                    drawing.annotate(position, f"{plots.label(link.id)}\n{price:,.4g}", plots.RED)
                elif bought[position]:
                    price = outcome.prices[str(link.id)]
                    drawing.annotate(position, f"{plots.label(link.id)}\n{price:,.4g}", plots.BLUE)


def _bought_links(network: Network, sold: set[str]) -> "Flags":
    """Return which links are in the tree: the sold ones, completed by the cheapest red ones."""
    import numpy as np

    from stackelberg_mst._model.disjoint_sets import kruskal

    tail, head, cost, priced = network.arrays
    bought = np.array([link.priced and link.id in sold for link in network.links], bool)
    red = np.flatnonzero(~priced)
    order = np.append(np.flatnonzero(bought), red[np.argsort(cost[red], kind="stable")])
    bought[order] = kruskal(len(network.nodes), tail[order], head[order])
    return bought
