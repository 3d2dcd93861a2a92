"""Read the links of a TNTP network file, by the columns that its header line names.

The header is the comment above the first row, such as `~ init_node term_node capacity length ...`.
Published files word it in many ways. A file without one has the columns in the standard order.
"""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from stackelberg.plugins import Account, counted
from stackelberg_stacksp._formats.roads.tntp_files import Node, TntpFile
from stackelberg_stacksp._formats.roads.units import TimeUnit, time_unit_in

_PATTERNS = {
    "init_node": r"(init(ial)?|tail|from|start|a|i)[ _]?node([ _]?id)?|init|tail|from",
    "term_node": r"(term(inal)?|head|to|end|b|j)[ _]?node([ _]?id)?|term|head|to",
    "capacity": r"capacity|cap",
    "length": r"length|distance|dist",
    "free_flow_time": r"free[ _-]?flow([ _]travel)?[ _]?time|(travel[ _])?time|fftt?|ftime|t_?0",
    "b": r"b|alpha",
    "power": r"power|beta",
    "speed": r"speed[ _]limit|(free[ _]?)?speed",
    "toll": r"toll",
    "link_type": r"(link[ _]?)?type",
}
"""How headers name each column, in the standard order of the columns."""

_OTHER_ENDS = ("a b", "i j", "u v", "o d", "source target", "origin destination")
"""These name the ends only as the first two words of a header."""

_HEADER_WORD = re.compile(
    "(?:"
    + "|".join(f"(?P<{column}>{pattern})(?![\\w-])" for column, pattern in _PATTERNS.items())
    + r"|[^\s(\[;]+)(?: *[(\[][^)\]]*[)\]])?",  # Any other word, and then any unit in brackets.
    re.IGNORECASE,
)


class LinkRow(NamedTuple):
    """A link of a network file, with its cost from the chosen column. That may be infinite."""

    tail: Node
    head: Node
    cost: float
    line: int
    cells: list[str]


class Layout(NamedTuple):
    """The columns of a file.

    Attributes:
        headers: Each column's header as it is written.
        columns: Its standard name, or nothing if it is none of those.
        width: How many cells a whole row has.
        is_stated: Whether a header line agrees with that width.
        is_guessed: Whether the standard order is taken, though a header line says something else.
    """

    headers: list[str]
    columns: list[str]
    width: int
    is_stated: bool
    is_guessed: bool = False

    def time_unit_of(self, column: str) -> TimeUnit | None:
        """Return the unit of time that a column's header names, if any."""
        return time_unit_in(self.headers[self.columns.index(column)])


def links_in(file: TntpFile, cost_column: str, account: Account) -> tuple[list[LinkRow], Layout]:
    """Return the links of a network file, and its columns.

    Raises:
        InputError: A row is faulty or lacks a cell, or the file disagrees with its tags.
    """
    file.check_not_cut_off()
    layout = _layout(file, cost_column, account)
    roles = {"init_node": "from", "term_node": "to", cost_column: "cost"}
    tail_at, head_at, cost_at = map(layout.columns.index, roles)
    links = []
    for line, row in file.rows:
        cells = row.rstrip(";").split()
        if len(cells) < layout.width:
            cells = _cells_of_short_row(file, line, layout, max(tail_at, head_at, cost_at), account)
        for position in tail_at, head_at, cost_at:
            if position >= len(cells):
                cause = (
                    f"the row has {len(cells)} numbers, and ends before {layout.columns[position]}"
                )
                raise file.error(line, cause)
            if not cells[position]:
                raise file.error(line, f"the cell of {layout.columns[position]} is empty")
        cost = math.inf
        if cells[cost_at].lower() not in ("inf", "infinity"):
            cost = file.number(line, cells[cost_at], cost_column)
        tail = file.node(line, cells[tail_at], "a node")
        head = file.node(line, cells[head_at], "a node")
        links.append(LinkRow(tail, head, cost, line, cells))

    if file.tag("NUMBER OF LINKS") not in (None, len(links)):
        found = f"the file has {len(links)}, and ends at line {file.last_line}"
        raise file.tag_error("NUMBER OF LINKS", found)
    if not links:
        raise file.error(file.last_line, "the file is cut off before its links")
    _check_node_count(file, links)
    account.rows = len(links)
    enter_roles(layout, roles, account)
    return links, layout


def enter_roles(layout: Layout, roles: Mapping[str, str], account: Account) -> None:
    """Enter the roles of some columns, by their standard names, and list the rest as unused."""
    earlier = account.columns
    account.columns = {}
    account.unused_columns = []
    for header, column in zip(layout.headers[: layout.width], layout.columns, strict=False):
        if role := roles.get(column) or earlier.get(header):
            account.columns[header] = role
        else:
            account.unused_columns.append(header)


def warn_of_zero_capacities(
    file: TntpFile, layout: Layout, links: Sequence[LinkRow], account: Account
) -> None:
    """Warn if some open links have a capacity of 0, as that may be meant to close them."""
    without_capacity = [
        link.line for link in links if link.cost < math.inf and _has_no_capacity(link.cells, layout)
    ]
    if 0 < len(without_capacity) < len(links):
        message = (
            f"a capacity of 0 does not close a link ({counted(len(without_capacity), 'link')})"
        )
        account.warn(f"{message}; delete those that are closed", file.place(without_capacity[0]))


def _layout(file: TntpFile, cost_column: str, account: Account) -> Layout:
    """Return the columns as the header line names them, or else in the standard order."""
    if file.rows and _header_in(file.rows[0][1]):  # The header has lost its tilde.
        file.headings.append(file.rows.pop(0))
    widths = Counter(len(row.rstrip(";").split()) for _, row in file.rows)
    width = max(widths, key=lambda count: (widths[count], count), default=0)
    standard = Layout(list(_PATTERNS), list(_PATTERNS), width, is_stated=False)
    stated = [(line, header) for line, text in file.headings if (header := _header_in(text))]
    if not stated:
        return standard

    line, (headers, columns) = stated[-1]
    if 0 < width < len(columns) and len(_between_tabs(file, file.rows[0][0])) == len(columns):
        width = len(columns)  # Most rows have an empty cell.
    standard_position = standard.columns.index(cost_column)
    if cost_column in columns:
        # A name that we do not know may be of several words, and so seem to be several columns.
        is_countable = "" not in columns[: columns.index(cost_column)]
        # A comment such as "from to length time" may name only the columns of interest.
        skips_none = "capacity" in columns or len(columns) > width
        if len(columns) == width or (is_countable and skips_none):
            return Layout(headers, columns, width, is_stated=len(columns) == width)
    elif any(columns[standard_position : standard_position + 1]):
        named = ", ".join(headers)
        raise file.error(line, f"the header has no column {cost_column}, only {named}")
    if any(columns[2:]):
        message = f"the header does not show where {cost_column} is, so it is taken to be column"
        account.warn(f"{message} {standard_position + 1}, as is standard", file.place(line))
        return standard._replace(is_guessed=True)
    return standard


def _header_in(text: str) -> tuple[list[str], list[str]] | None:
    """Return the headers in a line and their standard names, or None if it is any other comment."""
    words = list(_HEADER_WORD.finditer(text))
    columns = [word.lastgroup or "" for word in words]
    if " ".join(word[0] for word in words[:2]).lower() in _OTHER_ENDS:
        columns[:2] = "init_node", "term_node"
    if "init_node" not in columns[:3] or "term_node" not in columns[:4]:
        return None
    if columns.count("") > len(columns) / 2:  # It is a sentence, such as "links from A to B".
        return None
    return [word[0] for word in words], columns


def _between_tabs(file: TntpFile, line: int) -> list[str]:
    """Return a row's cells as tabs separate them, so that an empty one keeps its place."""
    row = file.raw_row(line).lstrip().rstrip(" ")
    if row.rstrip().endswith(";"):
        row = row.rstrip().removesuffix(";").rstrip(" ").removesuffix("\t")
    return [cell.strip() for cell in row.split("\t")]


def _cells_of_short_row(
    file: TntpFile, line: int, layout: Layout, last_needed: int, account: Account
) -> list[str]:
    """Return the cells of a row that has fewer numbers than the others, each in its column.

    Raises:
        InputError: Nothing shows which cell is missing, so the next may have taken its place.
    """
    cells = _between_tabs(file, line)
    numbers = " ".join(cells).split()
    is_tabbed = len(numbers) == len(list(filter(None, cells)))
    if is_tabbed and (len(cells) == layout.width or all(cells[: last_needed + 1])):
        return cells
    if len(numbers) > last_needed:
        cause = f"the row has {len(numbers)} numbers, but others have {layout.width}"
        if layout.is_stated:
            raise file.error(line, f"{cause}, and it is not clear which is missing")
        account.warn(f"{cause}; the last ones are taken to be missing", file.place(line))
    return numbers


def _has_no_capacity(cells: list[str], layout: Layout) -> bool:
    for column, cell in zip(layout.columns, cells, strict=False):
        if column == "capacity":
            return cell.startswith("0") and not cell.strip("0.")
    return False


def _check_node_count(file: TntpFile, links: list[LinkRow]) -> None:
    """Raise `InputError` if there are more nodes than the tag says. Their ids may be any."""
    stated = file.tag("NUMBER OF NODES")
    first_lines: dict[Node, int] = {}
    for link in links:
        first_lines.setdefault(link.tail, link.line)
        first_lines.setdefault(link.head, link.line)
    if stated is None or len(first_lines) <= stated:
        return
    beyond = [node for node in first_lines if isinstance(node, str) or node > stated]
    if len(beyond) == len(first_lines) - stated:  # All others are numbered from 1.
        cause = f"a node must be a whole number up to {stated:.0f}, as the header says"
        raise file.error(first_lines[beyond[0]], f"{cause}, not {str(beyond[0])!r}")
    raise file.tag_error("NUMBER OF NODES", f"the links have {len(first_lines)}")
