"""Draw a toll network with its tolls and its traffic."""

import heapq
from collections.abc import Hashable
from typing import Any

from stackelberg import Game, Link, Network, Outcome, Sales, plots, sales
from stackelberg_stacksp._model.classes import networks_in_order, shape_of
from stackelberg_stacksp._model.problem import trips_of, why_not_toll_network

_TOLL_SHADES = range(60, 256)
"""The part of the colour map that is used. Its first shades are too pale to see on white."""

_BUSIEST_WIDTH = 4
"""The points of line width that the busiest link has on top of an empty one's."""

_MOST_LABELS = 24
_MOST_LABELS_IF_LARGE = 8
"""This many of the links that earn the most get a label, on a small map and on a large one."""


class TollMap:
    """Draw a map on which each tolled link is coloured by its toll, and as wide as its traffic.

    Links with no toll are grey, tolled links that are not offered are dotted, and rivals' are
    dashed. Trips on several networks share one map, which has the links of all and adds up their
    traffic.
    """

    name = "stacksp"
    caption = (
        "Tolled links, darker for a higher toll and wider for more traffic. Those that earn the "
        "most are labelled with toll \u00d7 traffic. Free links are thin and grey."
    )

    def suits(self, game: Game) -> bool:
        """Return whether the game has followers, and all are trips."""
        return bool(game.followers) and not why_not_toll_network(game)

    def draw(self, game: Game, outcome: Outcome, ax: Any) -> None:
        """Draw the map, and write the toll and the traffic beside the links that earn the most.

        Args:
            game: A game that this picture suits.
            outcome: A result or an evaluation of that game.
            ax: The matplotlib axes to draw on.
        """
        network = _overlaid(networks_in_order(trips_of(game)))
        sale_of = {sale.item: sale for sale in sales(outcome)}
        free = []
        closed = []
        rivals = {}
        offered = {}
        for position, link in enumerate(network.links):
            if not link.priced:
                free.append(position)
            elif (sale := sale_of[str(link.id)]).price is None:
                closed.append(position)
            elif sale.item in game.rules.rival_price:
                rivals[position] = sale
            else:
                offered[position] = sale

        drawing = plots.Drawing(network, ax)
        thin = 1.0 if drawing.small else 0.4
        drawing.links(free, color=plots.GREY, linewidth=thin)
        if closed:
            style = {"color": plots.BLUE, "linestyle": ":", "label": "Not offered"}
            drawing.links(closed, linewidth=2 * thin, **style)
        if rivals:
            style = {"color": plots.RED, "linestyle": "--", "label": "A rival's toll"}
            drawing.links(list(rivals), linewidth=2 * thin, **style)
        if closed or rivals:
            ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False)
        if offered:
            _draw_tolls(drawing, ax, offered, least_width=2 * thin)

        labelled = offered | rivals
        most = _MOST_LABELS if drawing.small else _MOST_LABELS_IF_LARGE
        for position in heapq.nlargest(most, labelled, key=lambda at: labelled[at].revenue):
            sale = labelled[position]
            text = f"{plots.label(sale.item)}\n{sale.price:,.4g} \u00d7 {_short(sale.demand)}"
            drawing.annotate(position, text, plots.RED if position in rivals else "black")


def _draw_tolls(
    drawing: plots.Drawing, ax: Any, offered: dict[int, Sales], least_width: float
) -> None:
    """Draw the links at these positions by their toll and their traffic, with a colour bar."""
    from matplotlib import colormaps, colors  # Late, to keep it out of start-up.

    tolls = [sale.price or 0.0 for sale in offered.values()]
    traffic = [sale.demand for sale in offered.values()]
    busiest = max(traffic) or 1.0
    lines = drawing.links(
        list(offered),
        array=tolls,
        cmap=colors.ListedColormap(colormaps["plasma_r"](_TOLL_SHADES)),
        clim=(0, max(tolls) or 1.0),
        linewidth=[least_width + _BUSIEST_WIDTH * volume / busiest for volume in traffic],
        capstyle="round",
    )
    ax.figure.colorbar(lines, ax=ax, label="Toll", shrink=0.5, fraction=0.04, pad=0.05)


def _short(traffic: float) -> str:
    """Write traffic without decimals, unless it is so little that they matter."""
    return f"{traffic:,.0f}" if traffic >= 100 else f"{traffic:.3g}"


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
