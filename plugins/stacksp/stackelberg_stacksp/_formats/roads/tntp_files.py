"""Tell the files of TNTP apart, split each into tags and rows, and read a node file.

TNTP is the format of the collection Transportation Networks for Research. A file opens with tags,
such as `<NUMBER OF LINKS> 76`, and goes on with rows. A comment runs from `~` to the line's end.

- A network file has a row for each link; see `tntp_links`.
- A trip file has a heading such as `Origin 1`, and under it entries such as `2 : 1800; 3 : 600;`.
- A node file has no tags. It has a row `node x y` for each node, perhaps below such a header.

Counts and totals are checked against the tags, so that a file that is cut off is not misread.
"""

import math
import re
from collections.abc import Hashable

from stackelberg import InputError
from stackelberg.plugins import Source

Node = int | str

_TAG = re.compile(r"\s*<([^>]*)>(.*)")
ORIGIN_HEADING = re.compile(r"\s*origin\b(.*)", re.IGNORECASE)

# Each comment is matched up to its line end. Otherwise a row of tildes takes exponential time.
_COMMENT_LINES = r"(\s*~.*\n)*\s*"
_OPENS_WITH_TAG = re.compile(_COMMENT_LINES + "<")
_OPENS_WITH_NODE_HEADER = re.compile(_COMMENT_LINES + r"(~.*)?node\w*\s+x\w*\s+y", re.IGNORECASE)

_NODE_ROW = r"[ \t]*\w+([ \t]+[-+]?[0-9.]+(e[-+]?[0-9]+)?){2}[ \t;]*(\n|$)"
_OPENS_WITH_NODE_ROW = re.compile(_COMMENT_LINES + _NODE_ROW, re.IGNORECASE)

_OPENING_CHARACTERS = 10_000
"""The kind of a file is told from this much of it."""

_LARGEST_NUMBER = 1e100
_MOST_DIGITS = 100
_NODE_NAME = re.compile(r"[^\W\d][\w.-]*")


def kind_of(source: Source) -> str | None:
    """Return "network", "trips", "nodes" or "flows" for a TNTP file, and None for any other."""
    opening = "\n".join(text for _, text in source.lines(within=_OPENING_CHARACTERS))
    name = (source.name or source.path.name).rpartition("/")[2].lower()
    tags = " ".join(re.findall(r"^\s*<([^>\n]*)>", opening, re.MULTILINE)).upper()
    if "NUMBER OF" in tags and _OPENS_WITH_TAG.match(opening):
        if "TOTAL OD FLOW" in tags or re.search(r"(?im)^\s*origin\s", opening):
            return "trips"
        if "LINKS" in tags or "NODES" in tags:
            # A file of equilibrium flows can have the same tags as its network.
            return "flows" if "flow" in name and "_net" not in name else "network"
    if _OPENS_WITH_NODE_HEADER.match(opening):
        return "nodes"
    if "node" in name and _OPENS_WITH_NODE_ROW.match(opening):
        return "nodes"
    if "flow" in name and name.endswith(".tntp"):
        return "flows"
    return None


class TntpFile:
    """A file split into its tags and its rows, whose errors name the line.

    Attributes:
        rows: The line number and the text of each row, without any comment.
        headings: The line number and the text of each comment above the first row.
        last_line: The number of the file's last line.
    """

    def __init__(self, source: Source) -> None:
        self._prefix = f"{source.name}, " if source.name else ""
        self._tags: dict[str, tuple[int, str]] = {}
        self.rows: list[tuple[int, str]] = []
        self.headings: list[tuple[int, str]] = []
        lines = source.lines()
        self._lines = lines
        self.last_line = len(lines)
        for line, text in lines:
            if not self.rows and (tag := _TAG.match(text)):
                name = " ".join(tag[1].upper().split())
                self._tags[name] = line, _without_comment(tag[2])
            elif row := _without_comment(text):
                self.rows.append((line, row))
            elif not self.rows and "~" in text:
                self.headings.append((line, text.partition("~")[2]))

    def raw_row(self, line: int) -> str:
        """Return a row without its comment, but with the tabs and spaces around it."""
        return self._lines[line - 1][1].partition("~")[0]

    def place(self, line: int) -> str:
        """Return the words by which a message points to a line."""
        return f"{self._prefix}line {line}"

    def error(self, line: int, cause: str) -> InputError:
        """Return an error about a line, for the caller to raise."""
        return InputError(f"{self.place(line)}: {cause}")

    def tag_error(self, name: str, found: str) -> InputError:
        """Return an error which says that a tag disagrees with what was `found`."""
        line, stated = self._tags[name]
        return self.error(line, f"<{name}> is {stated}, but {found}")

    def tag(self, name: str) -> float | None:
        """Return the number that a tag states, or None if the file has no such tag."""
        if name not in self._tags:
            return None
        line, stated = self._tags[name]
        return self.number(line, stated, f"<{name}>")

    def has_nonzero_tag(self, name: str) -> bool:
        """Return whether the file has a tag, and that states anything but zero."""
        return name in self._tags and bool(self._tags[name][1].strip("0."))

    def number(self, line: int, text: str, what: str) -> float:
        """Return the text as a number from 0 up. An error calls it `what`."""
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not 0 <= value <= _LARGEST_NUMBER:
            raise self.error(line, f"{what} must be a number from 0 up, not {text.strip()[:40]!r}")
        return value

    def node(self, line: int, text: str, what: str) -> Node:
        """Return a node's id: a whole number from 0 up, or a name that begins with a letter."""
        text = text.strip()
        if text.isascii() and text.isdigit() and len(text) < _MOST_DIGITS:
            return int(text)
        if _NODE_NAME.fullmatch(text) and text.lower() not in ("inf", "nan"):
            return text
        number = self.number(line, text, what)
        if not number.is_integer():
            raise self.error(line, f"{what} must be a whole number or a name, not {text!r}")
        return int(number)

    def check_not_cut_off(self) -> None:
        """Raise `InputError` if the file ends among its tags, or in the middle of a row."""
        if self._tags and "END OF METADATA" not in self._tags and len(self.rows) <= 1:
            raise self.error(self.last_line, "the file is cut off before <END OF METADATA>")
        # Some files have no semicolons at all, which the first rows show.
        if any(";" in row for _, row in self.rows[:3]):
            line, row = self.rows[-1]
            if not row.endswith(";") and not ORIGIN_HEADING.match(row):
                raise self.error(line, "the file is cut off: its last row has no semicolon")


def _without_comment(text: str) -> str:
    return text.partition("~")[0].strip()


def coordinates_in(source: Source) -> dict[Hashable, tuple[float, float]]:
    """Return the x and y of each node in a node file."""
    file = TntpFile(source)
    file.check_not_cut_off()
    source.account.holds = "coordinates of nodes"
    points: dict[Hashable, tuple[float, float]] = {}
    for position, (line, row) in enumerate(file.rows):
        if position == 0 and _OPENS_WITH_NODE_HEADER.match(row):
            continue  # The header, where it is not written as a comment.
        try:
            node, x, y = row.rstrip(";").split()[:3]
            point = float(x), float(y)
            if not math.isfinite(sum(point)):
                raise ValueError
            points[file.node(line, node, "a node")] = point
        except ValueError:
            raise file.error(line, f"expected 'node x y', not {row[:40]!r}") from None
    return points
