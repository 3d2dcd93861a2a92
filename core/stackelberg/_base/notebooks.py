"""Write the few lines of HTML by which a notebook shows an object. All text is escaped."""

from collections.abc import Iterable, Sequence
from html import escape

MOST_ROWS = 10
"""A notebook shows this many items of a longer list."""

_LONGEST_TEXT = 300


def figures_html(title: str, figures: Iterable[tuple[str, str]]) -> str:
    """Return a table under a title, with a row for each figure's name and value."""
    rows = (f"<tr>{_tag('th', name)}{_tag('td', value)}</tr>" for name, value in figures)
    return f"<table>{_tag('caption', title)}{''.join(rows)}</table>"


def table_html(header: Sequence[str], rows: Iterable[Sequence[str]], note: str = "") -> str:
    """Return a table, and any note below it."""
    lines = ["".join(_tag("th", name) for name in header)]
    lines += ("".join(_tag("td", cell) for cell in row) for row in rows)
    table = "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"
    return table + _tag("p", note) if note else table


def _tag(name: str, text: str) -> str:
    if len(text) > _LONGEST_TEXT:
        text = text[:_LONGEST_TEXT] + "..."
    # Jupyter would set the text between two dollar signs as a formula, unless a tag parts them.
    markup = escape(text).replace("$", "<span>$</span>")
    return f"<{name}>{markup}</{name}>"
