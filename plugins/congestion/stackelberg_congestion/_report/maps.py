"""Draw a network with each link coloured by its load, and the tolled links outlined."""

import heapq
from collections.abc import Collection
from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from stackelberg import Link, Network, plots
from stackelberg_congestion._report.loads import Loads
from stackelberg_congestion._report.scenarios import Scenario

_BAND_COLOURS = ("#b9d7ea", "#6fa8d2", "#f6d55c", "#f58d3d", "#d7301f", "#7a0a3c")
"""One for each of `Loads.band_names`. They do not rest on telling red from green."""

# The width in points of an empty link, on a small map and on a large one.
_THIN = 1.2
_THIN_IF_LARGE = 0.5

_BUSIEST = 3.5
"""The busiest link is wider than an empty one by this many times that one's width."""

_OUTLINE = 1.8
"""An outline is wider than its link by this many times the width of an empty link."""

_LEAST_OUTLINED = 1.6
"""A link in an outline is at least this many points wide, so that its colour shows."""

_MOST_AS_LINES = 500
"""With more directions than this, links are drawn as pixels, to keep a page small."""

# This many of the tolls that take the most get a label, on a small map and on a large one.
_MOST_LABELS = 12
_MOST_LABELS_IF_LARGE = 6


def draw_map(
    loads: Loads,
    scenario: Scenario,
    ax: Any,
    busiest: float | None = None,
    rivals: Collection[str] = (),
) -> None:
    """Draw the traffic of a scenario, with a legend.

    Args:
        loads: The network's measure of load.
        scenario: The tolls and the traffic.
        ax: The matplotlib axis to draw on.
        busiest: The flow that gets the widest line. By default it is the scenario's highest.
        rivals: The items that are rivals'. Their links get no outline.
    """
    flows = scenario.assignment.flows
    links = [Link(link.tail, link.head) for link in loads.directions]
    drawing = plots.Drawing(Network(links, coordinates=loads.follower.network.coordinates), ax)
    thin = _THIN if drawing.small else _THIN_IF_LARGE
    widths = thin * (1 + _BUSIEST * flows / (busiest or flows.max(initial=0.0) or 1.0))
    widths[~loads.slows] = thin
    colours = np.array(_BAND_COLOURS)[loads.bands(scenario.assignment)]
    colours[~loads.slows] = plots.GREY

    def draw(positions: list[int], **style: Any) -> None:
        lines = drawing.links(positions, **style)
        lines.set_rasterized(len(links) > _MOST_AS_LINES)

    def fill(positions: list[int]) -> None:
        draw(positions, color=colours[positions].tolist(), linewidth=widths[positions])

    # Where two directions overlap, the one with the heavier load is drawn last, and so shows.
    order = np.lexsort((loads.of(scenario.assignment), loads.slows)).tolist()
    tolls = {
        position: scenario.prices.get(str(link.id))
        for position, link in enumerate(loads.directions)
        if link.priced and link.id not in rivals
    }
    offered = [position for position in order if tolls.get(position) is not None]
    closed = [position for position, toll in tolls.items() if toll is None]
    fill([position for position in order if tolls.get(position) is None])
    widths[offered] = np.maximum(widths[offered], _LEAST_OUTLINED)
    draw(offered, color="black", linewidth=widths[offered] + _OUTLINE * thin)
    fill(offered)
    draw(closed, color="black", linewidth=_THIN, linestyle=":")

    _label_tolls(drawing, loads, scenario, rivals)
    keys = [
        Line2D([], [], color=colour, linewidth=4, label=name)
        for colour, name in zip(_BAND_COLOURS, loads.band_names, strict=True)
    ][::-1]
    if not loads.slows.all():
        keys.append(Line2D([], [], color=plots.GREY, linewidth=1, label="Never slows"))
    if offered:
        outline = {"marker": "s", "markerfacecolor": "white", "markeredgewidth": 1.5}
        keys.append(Line2D([], [], color="black", linewidth=0, label="Can be tolled", **outline))
    if closed:
        keys.append(Line2D([], [], color="black", linestyle=":", label="Not offered"))
    style = {"frameon": False, "fontsize": "small", "title_fontsize": "small"}
    ax.legend(handles=keys, title=loads.name, loc="center left", bbox_to_anchor=(1, 0.5), **style)


def _label_tolls(
    drawing: plots.Drawing, loads: Loads, scenario: Scenario, rivals: Collection[str]
) -> None:
    """Write the item and the toll beside the links that take the most."""
    flows = np.bincount(scenario.assignment.links, scenario.assignment.flows)
    tolls = {
        position: toll
        for position, link in enumerate(loads.follower.network.links)
        if link.priced and (toll := scenario.prices.get(str(link.id)))
    }
    most = _MOST_LABELS if drawing.small else _MOST_LABELS_IF_LARGE
    for position in heapq.nlargest(most, tolls, key=lambda at: tolls[at] * flows[at]):
        item = loads.directions[position].id
        noun = "rival's toll" if item in rivals else "toll"
        drawing.annotate(position, f"{plots.label(item)}\n{noun} {tolls[position]:,.4g}", "black")
