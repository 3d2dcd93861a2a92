"""Write the parts of an HTML page that loads nothing from elsewhere, for screens and for paper.

Each function returns markup. It escapes the text that it is given, but not a body or parts, which
are markup already.
"""

import base64
import io
import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import Any, NamedTuple

from stackelberg.plots._style import import_matplotlib

OPEN_ROWS = 25
"""A table shows this many rows, which fit on the first sheet, and folds the others away."""

# The width and height of an image in inches, which set the relative size of its text.
_HALF_WIDTH = (4.4, 3.0)
_FULL_WIDTH = (8.6, 5.0)

_TALLEST_MAP = 9.5
"""A busy map grows to this many inches, which still fits on a sheet with its heading."""

_MOST_LINES_IF_QUIET = 40
"""A map with more lines than this is busy."""

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1d2329; background: #fff;
  max-width: 60rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { margin: 0; line-height: 1.2 }
h2 { margin: 2.2rem 0 .6rem; font-size: 1.35rem; border-bottom: 2px solid #1d2329 }
h3 { margin: 1.5rem 0 .2rem; font-size: 1.1rem }
p { margin: .2rem 0 .8rem; color: #4b545d }
ul { margin: 0; padding-left: 1.2rem }
code { white-space: nowrap }
img { display: block; width: 100% }
.headline { font-size: 1.3rem; line-height: 1.35; color: inherit }
.cards, .pairs { display: grid; gap: 1rem }
.cards { grid-template-columns: repeat(auto-fill, minmax(16rem, 1fr)); margin: .6rem 0 }
.cards div { background: #f1f4f8; border-radius: .5rem; padding: .7rem 1rem; font-size: .85rem }
.cards b { display: block; font-size: 1.5rem; color: #1f63b5 }
.pairs { grid-template-columns: repeat(auto-fill, minmax(min(20rem, 100%), 1fr)) }
.caution { border-left: 4px solid #c8402f; padding: .1rem .8rem; color: inherit }
.scrolls { overflow-x: auto }
table { border-collapse: collapse; width: 100%; font-size: .9rem;
  font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { text-align: right; padding: .25rem .5rem; border-bottom: 1px solid #dde2e8 }
th { vertical-align: bottom }
td { white-space: nowrap }
thead tr:last-child { border-bottom: 2px solid #8a939c }
th[colspan] { text-align: center }
.words { text-align: left; white-space: normal }
td.words { min-width: 6em; overflow-wrap: anywhere }
.today { color: #59626b; font-weight: normal; border-left: 1px solid #dde2e8 }
.total { font-weight: bold; border-top: 2px solid #8a939c }
summary { padding: .3rem .5rem; cursor: pointer }
@media screen and (max-width: 40rem) {
  body { margin-top: 1rem }
  h1 { font-size: 1.6rem }
  .cards { gap: .5rem }
  table { font-size: .8rem }
  th, td { padding: .25rem .3rem }
  .words:first-child { position: sticky; left: 0; background: #fff }
}
@page { margin: 16mm }
@media print {
  html { font-size: 12.5px }
  body { font-size: 1rem; max-width: none; margin: 0; padding: 0 2px }
  h2, h3, section > p:not(.caution) { break-after: avoid }
  p, ul, tr, img, .cards, .scrolls { break-inside: avoid }
  .scrolls { overflow: visible }
  table { font-size: .85rem }
  th, td { padding: .12rem .35rem }
  .cards div { border: 1px solid #8a939c }
  .pairs { display: block }
  .pairs img { display: inline-block; width: 50% }
  details:not([open]) summary { list-style: none }
  details:not([open]) summary::after { content: ", which the page lists on a screen" }
}
"""


class Caution(NamedTuple):
    """A warning, and what to do about it."""

    matter: str
    remedy: str


def page(title: str, parts: Iterable[str]) -> str:
    """Return the whole document: the title, and each part on a line."""
    head = (
        "<html lang=en><meta charset=utf-8>"
        "<meta name=viewport content='width=device-width, initial-scale=1'>"
        f"<title>{escape(title)}</title><style>{_STYLE}</style>"
    )
    return "\n".join(["<!doctype html>", head, f"<h1>{escape(title)}</h1>", *parts, "</html>\n"])


def part(heading: str, *bodies: str) -> str:
    """Return one of the page's main parts."""
    return "\n".join([f"<h2>{escape(heading)}</h2>", *filter(None, bodies)])


def section(heading: str, note: str, body: str) -> str:
    """Return `body` under a heading and a line of explanation, either of which may be empty."""
    markup = f"<h3>{escape(heading)}</h3>" if heading else ""
    if note:
        markup += f"<p>{_with_code(note)}</p>"
    return f"<section>{markup}{body}</section>"


def headline(text: str) -> str:
    """Return a sentence in large type."""
    return f"<p class=headline>{escape(text)}</p>"


def card(name: str, value: str, note: str) -> str:
    """Return a box with one figure in large type, between its name and a note."""
    return f"<div>{escape(name)}<b>{escape(value)}</b>{escape(note)}</div>"


def cards(boxes: Iterable[str]) -> str:
    """Return a row of the boxes from `card`."""
    return f"<div class=cards>{''.join(boxes)}</div>"


def bullets(sentences: Sequence[str]) -> str:
    """Return a list of the sentences, or nothing if there are none."""
    if not sentences:
        return ""
    return f"<ul>{''.join(f'<li>{escape(sentence)}' for sentence in sentences)}</ul>"


def cautions(found: Sequence[Caution]) -> str:
    """Return a section with the warnings and their remedies, or nothing if there are none."""
    if not found:
        return ""
    paragraphs = [
        f"<p class=caution>{escape(matter)}<br><b>What to do:</b> {_with_code(remedy)}</p>"
        for matter, remedy in found
    ]
    return section("Before you decide", "", "".join(paragraphs))


def _with_code(text: str) -> str:
    """Escape the text, and set what stands between backticks as code."""
    return re.sub("`([^`]+)`", r"<code>\1</code>", escape(text))


def table(
    header: Sequence[str],
    rows: Sequence[Sequence[str]],
    *,
    total: Sequence[str] = (),
    words: int = 1,
    compared: bool = False,
) -> str:
    """Return a table of the first rows, and one of any others that opens on a click.

    Args:
        header: The names of the columns.
        rows: The cells.
        total: The cells of a last row, which is always in view.
        words: How many of the first columns hold words. The others hold numbers.
        compared: Whether each name of a column of numbers stands for two: today, and proposed.
    """
    styles = [" class=words"] * words
    styles += ([" class=today", ""] if compared else [""]) * (len(header) - words)

    def row(cells: Sequence[str], tag: str = "td", opening: str = "<tr>") -> str:
        styled = zip(styles, cells, strict=True)
        return opening + "".join(f"<{tag}{style}>{escape(cell)}" for style, cell in styled)

    if compared:
        names = "".join(f"<th colspan=2>{escape(name)}" for name in header[words:])
        sides = ["today", "proposed"] * (len(header) - words)
        head = f"<tr>{'<th>' * words}{names}{row([*header[:words], *sides], 'th')}"
    else:
        head = row(header, "th")

    def framed(body: str) -> str:
        return f"<div class=scrolls><table><thead>{head}<tbody>{body}</table></div>"

    body = "".join(map(row, rows[:OPEN_ROWS]))
    if total:
        body += row(total, opening="<tr class=total>")
    markup = framed(body)
    if rest := rows[OPEN_ROWS:]:
        folded = framed("".join(map(row, rest)))
        markup += f"<details><summary>{len(rest):,} more</summary>{folded}</details>"
    return markup


def side_by_side(images: Iterable[str]) -> str:
    """Return images from `image` in two columns, or in one on a narrow screen."""
    return f"<div class=pairs>{''.join(images)}</div>"


def wide_image(description: str, draw: Callable[[Any], object]) -> str:
    """Return an image as wide as the page, and taller for a tall and busy map."""

    def draw_and_fit(ax: Any) -> None:
        draw(ax)
        extent = ax.dataLim
        lines = sum(len(collection.get_paths()) for collection in ax.collections)
        if ax.get_aspect() == 1 and extent.width > 0 and lines > _MOST_LINES_IF_QUIET:
            width, least_height = _FULL_WIDTH
            height = width * extent.height / extent.width
            ax.figure.set_figheight(max(least_height, min(_TALLEST_MAP, height)))

    return image(description, draw_and_fit, _FULL_WIDTH)


def image(
    description: str, draw: Callable[[Any], object], size: tuple[float, float] = _HALF_WIDTH
) -> str:
    """Return what `draw` puts on a new axis, as an embedded SVG image.

    Unlike inline SVG, an image cannot affect the page, whatever its labels hold.
    """
    matplotlib = import_matplotlib()
    svg = io.BytesIO()
    # Text stays text. With a fixed salt and no date, the same plot gives the same bytes.
    settings = {"svg.fonttype": "none", "svg.hashsalt": ""}
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # The browser sets the text, in its own fonts.
        figure = matplotlib.figure.Figure(size, layout="constrained")
        draw(figure.subplots())
        figure.savefig(svg, format="svg", dpi=150, metadata={"Date": None})
    encoded = base64.b64encode(svg.getvalue()).decode()
    return f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{encoded}">'
