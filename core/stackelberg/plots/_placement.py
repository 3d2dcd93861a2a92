"""Place the labels of a map's links where they hide the least.

This is greedy label placement over a finite set of candidates (Christensen, Marks and Shieber, "An
empirical study of algorithms for point-feature label placement", 1995). Each label in turn takes
its cheapest candidate, and a few more passes let it react to the labels that came later. A thin
line joins a label to its link if they are apart.

Text has a size in points, so the places are chosen whenever the figure is drawn. This module
imports matplotlib, and so must itself be imported late.
"""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.text import Text

if TYPE_CHECKING:
    from stackelberg.arrays import Floats

_POINTS_PER_INCH = 72
_PASSES = 3

# The candidates: a point on the link, a direction from it, and a gap in points.
_SHARES_ALONG = (0.5, 0.35, 0.65)
_DIRECTIONS = 16
_GAPS = (5, 11, 20, 32, 48, 70, 100)

_PADDING = 2
"""The points that stay clear around a text."""

_SAMPLES_PER_LINK = 24
"""A link is an obstacle at this many points along it."""

# What a candidate costs, where each point of its gap costs 1. They were set by eye on city maps.
_COST_OF_OVERLAP = 1_000  # For each text that it touches, and for leaving the axis.
_COST_OF_CROSSING = 40  # For each text that its line runs through.
_COST_OF_INK = 0.6  # For each point of a link that it hides, times the link's width squared.
_COST_OFF_MIDDLE = 20  # For each share of the link that lies between it and the middle.


class _Candidates(NamedTuple):
    """The places that one label may take, in points, with a row for each.

    Attributes:
        anchors: Where its line meets the link.
        boxes: Its left, bottom, right and top.
        gaps: How far it is from its anchor.
        costs: What the place costs, whatever the other labels do.
    """

    anchors: "Floats"
    boxes: "Floats"
    gaps: "Floats"
    costs: "Floats"


class LabelPlacer(Artist):  # type: ignore[misc]
    """An artist that draws nothing, but moves the labels just before they are drawn.

    Attributes:
        labels: Each annotation, with the curve of its link. Its offset must be in points.
        fixed: Texts that stay where they are, such as the names of nodes.
        lines: The `LineCollection`s that labels should not hide.
    """

    def __init__(self) -> None:
        super().__init__()
        self.labels: list[tuple[Any, Floats]] = []
        self.fixed: list[Any] = []
        self.lines: list[Any] = []
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        """Move every label to its place."""
        if not self.labels:
            return
        ax: Any = self.axes
        points_per_pixel = _POINTS_PER_INCH / ax.figure.dpi

        def in_points(places: "Floats") -> "Floats":
            flat = ax.transData.transform(places.reshape(-1, 2)) * points_per_pixel
            return np.reshape(flat, places.shape)

        def box_of(text: Any) -> "Floats":
            # An annotation's own method would count its line too.
            extents = Text.get_window_extent(text, renderer).extents * points_per_pixel
            box: Floats = extents + _PADDING * np.array([-1, -1, 1, 1])
            return box

        frame = ax.bbox.extents * points_per_pixel
        fixed = np.array([box_of(text) for text in self.fixed]).reshape(-1, 4)
        ink, weights = _ink([(in_points(curves), widths) for curves, widths in self._curves()])
        candidates = []
        for text, curve in self.labels:
            box = box_of(text)
            places = _candidates(in_points(curve), size=box[2:] - box[:2])
            costs = places.costs + _clashes(places, fixed) + _hidden_ink(places.boxes, ink, weights)
            costs += _COST_OF_OVERLAP * ~_within(places.boxes, frame)
            candidates.append(places._replace(costs=costs))

        for (text, _), places, row in zip(
            self.labels, candidates, _chosen(candidates), strict=True
        ):
            anchor = places.anchors[row]
            text.xy = ax.transData.inverted().transform(anchor / points_per_pixel)
            text.xyann = _centres(places.boxes)[row] - anchor
            # Right beside its link a label needs no line, which would read as a minus sign.
            text.arrow_patch.set_alpha(float(places.gaps[row] > _GAPS[0]))

    def _curves(self) -> list[tuple["Floats", "Floats"]]:
        """Return the curves of each collection that has any, and the width of each curve."""
        found = []
        for lines in self.lines:
            curves = np.array([path.vertices for path in lines.get_paths()])
            if len(curves):
                found.append((curves, np.resize(lines.get_linewidth(), len(curves))))
        return found


def _along(curves: "Floats", shares: "Floats") -> "Floats":
    """Return the points at these shares of each curve, indexed by curve, share and axis."""
    steps = curves.shape[1] - 1
    before = np.minimum((shares * steps).astype(int), steps - 1)
    beyond = (shares * steps - before)[:, None]
    points: Floats = curves[:, before] * (1 - beyond) + curves[:, before + 1] * beyond
    return points


def _ink(collections: list[tuple["Floats", "Floats"]]) -> tuple["Floats", "Floats"]:
    """Return points along all links, and what it costs to hide each."""
    points = [np.empty((0, 2))]
    weights = [np.empty(0)]
    for curves, widths in collections:
        lengths = np.linalg.norm(curves[:, -1] - curves[:, 0], axis=1)
        points.append(_along(curves, np.linspace(0, 1, _SAMPLES_PER_LINK)).reshape(-1, 2))
        weight = _COST_OF_INK * widths**2 * lengths / _SAMPLES_PER_LINK
        weights.append(np.repeat(weight, _SAMPLES_PER_LINK))
    return np.concatenate(points), np.concatenate(weights)


def _candidates(curve: "Floats", size: "Floats") -> _Candidates:
    """Return the places around a link for a label of this width and height."""
    angles = np.linspace(0, 2 * np.pi, _DIRECTIONS, endpoint=False)
    shares, angles, gaps = (grid.ravel() for grid in np.meshgrid(_SHARES_ALONG, angles, _GAPS))
    anchors = _along(curve[None], shares)[0]
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    centre_to_edge = 1 / (np.abs(directions) / (size / 2)).max(axis=1)
    centres = anchors + directions * (gaps + centre_to_edge)[:, None]
    boxes = np.hstack([centres - size / 2, centres + size / 2])
    return _Candidates(anchors, boxes, gaps, gaps + _COST_OFF_MIDDLE * np.abs(shares - 0.5))


def _chosen(candidates: list[_Candidates]) -> list[int]:
    """Return the row of the candidate that each label takes."""
    rows = [0] * len(candidates)
    boxes = np.full((len(candidates), 4), np.nan)  # A box of NaNs touches nothing.
    lines = np.full((len(candidates), _SAMPLES_PER_LINK, 2), np.nan)
    for _ in range(_PASSES):
        for label, places in enumerate(candidates):
            boxes[label] = np.nan
            lines[label] = np.nan
            hides_lines = _covers(places.boxes, lines.reshape(-1, 2)).any(axis=1)
            costs = places.costs + _clashes(places, boxes) + _COST_OF_CROSSING * hides_lines
            rows[label] = int(costs.argmin())
            boxes[label] = places.boxes[rows[label]]
            lines[label] = _joining_lines(places)[rows[label]]
    return rows


def _clashes(places: _Candidates, others: "Floats") -> "Floats":
    """Return what each candidate costs for touching these boxes, itself or with its line."""
    mine = places.boxes[:, None]
    touches = ((mine[..., :2] < others[:, 2:]) & (others[:, :2] < mine[..., 2:])).all(axis=2)
    on_line = _covers(others, _joining_lines(places).reshape(-1, 2))
    crosses = on_line.reshape(len(others), len(mine), _SAMPLES_PER_LINK).any(axis=2)
    costs: Floats = _COST_OF_OVERLAP * touches.sum(axis=1) + _COST_OF_CROSSING * crosses.sum(axis=0)
    return costs


def _hidden_ink(boxes: "Floats", ink: "Floats", weights: "Floats") -> "Floats":
    """Return what each box costs for the links that it hides."""
    around_all = np.append(boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0))
    near = _covers(around_all[None], ink)[0]
    costs: Floats = _covers(boxes, ink[near]) @ weights[near]
    return costs


def _joining_lines(places: _Candidates) -> "Floats":
    """Return points along the line from each candidate's anchor to its centre."""
    lines = np.stack([places.anchors, _centres(places.boxes)], axis=1)
    return _along(lines, np.linspace(0, 1, _SAMPLES_PER_LINK))


def _centres(boxes: "Floats") -> "Floats":
    return (boxes[:, :2] + boxes[:, 2:]) / 2


def _covers(boxes: "Floats", points: "Floats") -> Any:
    """Say for each box (rows) whether it covers each point (columns)."""
    left, bottom, right, top = boxes.T[:, :, None]
    x, y = points.T
    return (left < x) & (x < right) & (bottom < y) & (y < top)


def _within(boxes: "Floats", frame: "Floats") -> Any:
    """Say for each box whether it lies inside the frame."""
    return ((frame[:2] <= boxes[:, :2]) & (boxes[:, 2:] <= frame[2:])).all(axis=1)
