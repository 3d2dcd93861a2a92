"""The follower's tree in red and blue."""

from typing import Any

from stackelberg import Game, Outcome, plots
from stackelberg_mst._structure import network_of, required_network


class TreeDrawing:
    name = "mst"
    caption = "The tree that is bought: our edges in blue, and rivals' in red. Dotted ones are not."

    def suits(self, game: Game) -> bool:
        return not isinstance(network_of(game), str)

    def draw(self, game: Game, outcome: Outcome, ax: Any) -> None:
        import numpy as np

        from stackelberg_mst._forest import kruskal

        network, sold = required_network(game), set(outcome.followers[0].items)
        tail, head, cost, priced = network.arrays
        inside = np.array([link.priced and link.id in sold for link in network.links], bool)
        red = np.flatnonzero(~priced)
        order = np.append(np.flatnonzero(inside), red[np.argsort(cost[red], kind="stable")])
        inside[order] = kruskal(len(network.nodes), tail[order], head[order])
        drawing = plots.Drawing(network, ax)
        wide = 3.5 if drawing.small else max(0.3, min(2.0, 25 / len(network.nodes) ** 0.5))
        for colour, own in (plots.RED, ~priced), (plots.BLUE, priced):
            left, bought = (np.flatnonzero(own & part).tolist() for part in (~inside, inside))
            drawing.links(left, color=colour, linewidth=wide / 3, linestyle=":", alpha=0.5)
            drawing.links(bought, color=colour, linewidth=wide, zorder=3)
        for at, link in enumerate(network.links) if drawing.small else ():
            if not link.priced:
                drawing.annotate(at, f"{link.cost:,.4g}", plots.RED)
            elif inside[at]:
                price = outcome.prices[str(link.id)]
                drawing.annotate(at, f"{plots.label(link.id)}\n{price:,.4g}", plots.BLUE)
