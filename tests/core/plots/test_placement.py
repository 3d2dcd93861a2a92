"""The labels of a map keep clear of each other and of the nodes' names."""

from itertools import combinations

from matplotlib.text import Text

from stackelberg import Link, Network, plots


def test_labels_on_a_tight_grid_do_not_overlap(ax):
    places = {f"{x}{y}": (x, y) for x in range(5) for y in range(5)}
    pairs = [(f"{x}{y}", f"{x}{y + 1}") for x in range(5) for y in range(4)]
    links = [Link(*ends) for pair in pairs for ends in (pair, pair[::-1])]
    drawing = plots.Drawing(Network(links, coordinates=places), ax)
    drawing.links(range(len(links)), linewidth=3)
    for position in range(16, 28):
        drawing.annotate(position, f"link {position}\n12 x 3,400", "black")
    ax.figure.draw_without_rendering()
    boxes = [Text.get_window_extent(text) for text in ax.texts if text.get_text()]
    assert len(boxes) == 25 + 12
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
