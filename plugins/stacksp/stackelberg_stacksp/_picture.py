"""Draw a toll network with its tolls and its traffic."""

from collections.abc import Hashable
from typing import Any

from stackelberg import Game, Link, Network, Outcome, plots, sales
from stackelberg_stacksp._model.classes import networks_in_order, shape_of
from stackelberg_stacksp._model.problem import trips_of, why_not_toll_network

_TOLL_SHADES = range(45, 256)
"""The part of the colour map that is used. Its first shades are too pale to see on white."""

_BUSIEST_WIDTH = 5
"""The points of line width that the busiest link has on top of an empty one's."""


class TollMap:
    """Draw a map on which each tolled link is coloured by its toll, and as wide as its traffic.

    Links with no toll are grey, and tolled links that are not offered are dotted. Trips on several
    networks share one map, which has the links of all and adds up their traffic.
    """

    name = "stacksp"
    caption = "Tolled links, coloured by toll and as wide as their traffic. Free links are grey."

    def suits(self, game: Game) -> bool:
        """Return whether the game has followers, and all are trips."""
        return bool(game.followers) and not why_not_toll_network(game)

    def draw(self, game: Game, outcome: Outcome, ax: Any) -> None:
        """Draw the map. On a small network, also write each toll and its traffic on its link.

        Args:
            game: A game that this picture suits.
            outcome: A result or an evaluation of that game.
            ax: The matplotlib axes to draw on.
        """
        from matplotlib import colormaps, colors  # Late, to keep it out of start-up.

        network = _overlaid(networks_in_order(trips_of(game)))
        sale_of = {sale.item: sale for sale in sales(outcome)}
        free = []
        closed = []
        offered = {}
        for position, link in enumerate(network.links):
            if not link.priced:
                free.append(position)
            elif (sale := sale_of[str(link.id)]).price is None:
                closed.append(position)
            else:
                offered[position] = sale

        drawing = plots.Drawing(network, ax)
        thin = 1.2 if drawing.small else 0.4
        drawing.links(free, color=plots.GREY, linewidth=thin)
        drawing.links(closed, color=plots.BLUE, linewidth=thin, linestyle=":")
        if not offered:
            return

        tolls: list[Any] = [sale.price for sale in offered.values()]
        traffic = [sale.demand for sale in offered.values()]
        busiest = max(traffic) or 1.0
        lines = drawing.links(
            list(offered),
            array=tolls,
            cmap=colors.ListedColormap(colormaps["plasma_r"](_TOLL_SHADES)),
            clim=(0, max(tolls) or 1.0),
            linewidth=[thin + _BUSIEST_WIDTH * volume / busiest for volume in traffic],
            capstyle="round",
        )
        ax.figure.colorbar(lines, ax=ax, label="Toll", shrink=0.6)
        if drawing.small:
            for position, sale in offered.items():
                text = f"{plots.label(sale.item)}\n{sale.price:,.4g} \u00d7 {sale.demand:,.6g}"
                drawing.annotate(position, text, "black")


def _overlaid(networks: list[Network]) -> Network:
    """Return a network to draw, in which each link of these networks appears once.

    A tolled link is known by its item, and a free one by its ends.
    """
    shapes: dict[Hashable, Network] = {}
    for network in networks:
        shapes.setdefault(shape_of(network), network)
    if len(shapes) == 1:
        return networks[0]

    links: dict[Hashable, Link] = {}
    two_way = set()
    for network in shapes.values():
        for link in network.links:
            key = link.id if link.priced else frozenset([link.tail, link.head])
            if key not in links:
                links[key] = link
                if link.priced and not network.directed:
                    two_way.add(key)
    points = {point.node: point for network in shapes.values() for point in network.coordinates}
    overlaid = Network(links.values(), coordinates=points.values())
    return overlaid.with_two_way(position for position, key in enumerate(links) if key in two_way)
