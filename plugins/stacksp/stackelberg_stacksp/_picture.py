"""A toll network with its tolls and flows."""

from typing import Any

from stackelberg import Game, Outcome, ShortestPath, plots, sales
from stackelberg_stacksp._problem import why_not_trips


class TollMap:
    name = "stacksp"
    caption = "Tolled links, coloured by toll and as wide as their traffic. Free links are grey."

    def suits(self, game: Game) -> bool:
        trips: Any = game.followers
        return not why_not_trips(game) and len({trip.network for trip in trips}) == 1

    def draw(self, game: Game, outcome: Outcome, ax: Any) -> None:
        from matplotlib import colormaps, colors

        trip = game.followers[0]
        assert isinstance(trip, ShortestPath)
        drawing, sold = plots.Drawing(trip.network, ax), {x.item: x for x in sales(outcome)}
        links = list(enumerate(trip.network.links))
        tolled = {at: sold[str(link.id)] for at, link in links if link.priced}
        offered = {at: each for at, each in tolled.items() if each.price is not None}
        thin = 1.2 if drawing.small else 0.4
        drawing.links([at for at, _ in links if at not in tolled], color=plots.GREY, linewidth=thin)
        drawing.links([*tolled.keys() - offered], color=plots.BLUE, linewidth=thin, linestyle=":")
        if not offered:
            return
        busiest = max(each.demand for each in offered.values()) or 1.0
        lines = drawing.links(
            list(offered),
            array=[each.price for each in offered.values()],
            cmap=colors.ListedColormap(colormaps["plasma_r"](range(45, 256))),
            clim=(0, max(each.price or 0.0 for each in offered.values()) or 1.0),
            linewidth=[thin + 5 * each.demand / busiest for each in offered.values()],
            capstyle="round",
        )
        ax.figure.colorbar(lines, ax=ax, label="Toll", shrink=0.6)
        for at, each in offered.items() if drawing.small else ():
            text = f"{plots.label(each.item)}\n{each.price:,.4g} \u00d7 {each.demand:,.6g}"
            drawing.annotate(at, text, "black")
