"""Draw a network's nodes and links, for a plugin's picture.

numpy and matplotlib are imported late, to save start-up time.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from stackelberg._model.gates import is_gate, node_behind
from stackelberg._model.network import Link, Network
from stackelberg.plots._layout import node_places, pushed_apart
from stackelberg.plots._style import label

if TYPE_CHECKING:
    from stackelberg.arrays import Floats

# A network of up to this size has room for labels.
_FEW_NODES = 30
_FEW_LINKS = 120

_MOST_CURVED_LINKS = 8_000
"""Beyond this many, links are drawn straight and as pixels, to keep the image small."""

_POINTS_PER_CURVE = 9

# How far parallel links bend apart, relative to a typical link. Broad lines need more.
_WIDE_BEND = 0.6
_NARROW_BEND = 0.15

_TEXT = {"ha": "center", "va": "center", "size": 8}
_NODE_BOX = {"boxstyle": "round,pad=0.25", "facecolor": "white", "edgecolor": "#555"}
_LINK_BOX = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}
_ARROWHEAD = {
    "arrowstyle": "-|>",
    "edgecolor": "white",  # It shows on a dark link too.
    "linewidth": 0.5,
    "mutation_scale": 18,
    "shrinkA": 0,
    "shrinkB": 0,
}
_JOINING_LINE = {"arrowstyle": "-", "color": "#555", "linewidth": 0.5, "shrinkA": 0, "shrinkB": 0}


class Drawing:
    """A network laid out on a matplotlib axis, on which a picture then draws the links.

    Nodes lie at the network's coordinates if all have some, and are otherwise placed so that
    neighbours are close. Links between the same nodes bend apart. In a small network the nodes
    are labelled, and moved apart where their names would touch. A priced link from
    `Network.with_two_way` is drawn between its own ends, and the nodes and links that were added
    for it are not drawn.

    Args:
        network: The network.
        ax: The matplotlib axis to draw on.

    Attributes:
        small: Whether there is room for labels: at most 30 nodes and 120 links.

    Examples:
        >>> from matplotlib.figure import Figure
        >>> from stackelberg import Link, plots
        >>> network = Network([Link("a", "b", 2, priced=True), Link("a", "b", 9)])
        >>> ax = Figure().subplots()
        >>> drawing = Drawing(network, ax)
        >>> priced = drawing.links([0], color=plots.BLUE, linewidth=3)
        >>> free = drawing.links([1], color=plots.GREY)
        >>> if drawing.small:
        ...     drawing.annotate(0, "price 7", plots.BLUE)
        >>> [text.get_text() for text in ax.texts if text.get_text()]
        ['a', 'b', 'price 7']
    """

    def __init__(self, network: Network, ax: Any) -> None:
        import numpy as np

        from stackelberg.plots._placement import LabelPlacer

        self._ax = ax
        self._placer = ax.add_artist(LabelPlacer())
        self._one_way = [network.directed and not is_gate(link.tail) for link in network.links]
        self._visible = [not _is_ramp(link) for link in network.links]
        if not all(self._visible):
            network = _without_gates(network)
        self.small = len(network.nodes) <= _FEW_NODES and len(network.links) <= _FEW_LINKS
        self._crowded = len(network.links) > _MOST_CURVED_LINKS
        places = node_places(network)
        if self.small:
            places = pushed_apart(places)
        curves = _curves(
            starts=places[network.arrays.tail],
            ends=places[network.arrays.head],
            bend=_WIDE_BEND if self.small else _NARROW_BEND,
            points=2 if self._crowded else _POINTS_PER_CURVE,
        )
        # Every link keeps its position, and matplotlib draws nothing for a curve of NaNs.
        self._curves = np.full((len(self._visible), *curves.shape[1:]), np.nan)
        self._curves[self._visible] = curves

        ax.set_aspect("equal", "datalim")
        ax.set_axis_off()
        ax.margins(0.08 if self.small else 0.02)
        ax.scatter(*places.T, s=0, rasterized=True)  # These unseen dots bring every node into view.
        if self.small:
            for node, place in zip(network.nodes, places, strict=True):
                name = ax.text(*place, label(node), bbox=_NODE_BOX, zorder=5, **_TEXT)
                self._placer.fixed.append(name)

    def links(self, positions: Sequence[int], **style: Any) -> Any:
        """Draw some of the links.

        Args:
            positions: Their positions in `network.links`.
            **style: Keywords of matplotlib's `LineCollection`, such as `color` and `linewidth`.

        Returns:
            The `LineCollection`, from which a colour bar can be made.
        """
        from matplotlib.collections import LineCollection

        lines = LineCollection(self._curves[list(positions)], rasterized=self._crowded, **style)
        self._placer.lines.append(lines)
        return self._ax.add_collection(lines)

    def annotate(self, position: int, text: str, colour: str) -> None:
        """Write beside a link, and add an arrowhead if the link runs one way.

        The text keeps clear of other texts and of the links, as far as there is room.

        Args:
            position: The link's position in `network.links`.
            text: What to write. Pass a user's own words through `label` first.
            colour: The colour of the text and the arrowhead.
        """
        if not self._visible[position]:
            return
        curve = self._curves[position]
        middle = curve[len(curve) // 2]
        written = self._ax.annotate(
            text,
            xy=middle,
            xytext=(0, 0),
            textcoords="offset points",
            arrowprops=_JOINING_LINE,
            color=colour,
            bbox=_LINK_BOX,
            zorder=4,
            in_layout=False,
            **_TEXT,
        )
        self._placer.labels.append((written, curve))
        if self._one_way[position] and self.small:
            arrow = _ARROWHEAD | {"facecolor": colour}
            # It ends short of the node, whose label would hide it, and has next to no shaft.
            tip = curve[-3]
            self._ax.annotate("", xy=tip, xytext=0.99 * tip + 0.01 * curve[-4], arrowprops=arrow)


def _is_ramp(link: Link) -> bool:
    """Say whether a link only joins a gate of a two-way link to one of its ends."""
    return is_gate(link.tail) != is_gate(link.head)


def _without_gates(network: Network) -> Network:
    """Return the network with no ramps, and with each two-way link between its own ends."""
    links = [
        Link(node_behind(link.tail), node_behind(link.head))
        for link in network.links
        if not _is_ramp(link)
    ]
    nodes = [node for node in network.nodes if not is_gate(node)]
    return Network(links, isolated=nodes, coordinates=network.coordinates)


def _curves(starts: "Floats", ends: "Floats", bend: float, points: int) -> "Floats":
    """Return a parabola from each start to its end, as an array indexed by link, point and axis."""
    import numpy as np

    share = np.linspace(0, 1, points)[None, :, None]
    straight = starts[:, None] * (1 - share) + ends[:, None] * share
    lengths = np.linalg.norm(ends - starts, axis=1, keepdims=True)
    typical = np.median(lengths) if len(lengths) else 0.0
    to_the_right = (ends - starts)[:, ::-1] * [1, -1] * typical / np.where(lengths > 0, lengths, 1)
    lanes = np.array(_lanes(starts.tolist(), ends.tolist()))
    sideways = to_the_right * lanes[:, None] * bend
    curves: Floats = straight + sideways[:, None] * (share * (1 - share))
    return curves


def _lanes(starts: list[list[float]], ends: list[list[float]]) -> list[float]:
    """Return how far to its right each link runs: 0 if it is alone, and else about 0.5 or -0.5."""
    parallel = defaultdict(list)
    for link, (start, end) in enumerate(zip(starts, ends, strict=True)):
        parallel[frozenset([tuple(start), tuple(end)])].append(link)
    lanes = [0.0] * len(starts)
    for links in parallel.values():
        links.sort(key=lambda link: starts[link] < ends[link])  # Opposite links keep right.
        for rank, link in enumerate(links):
            lane = rank - (len(links) - 1) / 2
            # For a link in the opposite direction, right and left change places.
            lanes[link] = lane if starts[link] < ends[link] else -lane
    return lanes
