"""Find the links of a table that can be travelled both ways."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from stackelberg import InputError, Link
from stackelberg.plugins import Table, counted
from stackelberg_stacksp._formats.roads.names import is_given, name_of

_WORDS_FOR_TWO_WAY = {"both", "two-way", "two way", "twoway", "2-way", "bidirectional", "<->"}
_WORDS_FOR_ONE_WAY = {"one-way", "one way", "oneway", "1-way", "forward", "single", "->", ""}

_WORDS_OF_HEADERS = {"direction", "directions", "dir", "way", "ways", "link", "travel", "of"}
"""A header that has only these words may say which way a link runs."""

_CODES_FOR_TWO_WAY = {"0", "2", "b", "yes", "true"}

_SAME_STREET = 1.5
"""The two directions of one street cost about the same: at most this many times each other."""


def marked_rows(table: Table) -> set[int]:
    """Return the rows that a column marks as two-way.

    Raises:
        InputError: A cell is faulty, or a column has codes that may mean this.
    """
    if table.sample("two_way"):
        flags = _flags(table, "two_way")
    elif table.sample("directed"):
        if "-1" in table.sample("directed", distinct=True) and not is_given(table, "directed"):
            reason = "has -1 for a link that runs backwards; swap its ends, and write yes"
            raise table.doubt("directed", reason, "ignore")
        flags = [not is_directed for is_directed in table.truths("directed")]
        if not _has_osm_column(table):  # A link is directed unless it says otherwise.
            cells = table.cells("directed")
            flags = [flag and bool(cell) for flag, cell in zip(flags, cells, strict=True)]
    else:
        flags = _flags_in_other_column(table)
    return {row for row, flag in enumerate(flags) if flag}


def without_twins(
    table: Table, links: Sequence[Link], marked: set[int], own_tolls: bool
) -> set[int]:
    """Return the marked rows, except pairs that are the two directions of one street.

    Some exports describe the street in that column, and still have a row for each direction. If
    both rows ran both ways, a toll on one could be avoided on the other.

    Args:
        table: The links.
        links: The link of each row.
        marked: The rows that are marked as two-way.
        own_tolls: Whether the table itself says which links are priced.
    """
    is_from_osm = _has_osm_column(table)
    unpaired: dict[tuple[object, object], list[int]] = defaultdict(list)
    two_way = set(marked)
    for row in sorted(marked):
        link = links[row]
        opposite = unpaired[link.head, link.tail]
        for other in opposite:
            low, high = sorted([link.cost, links[other].cost])
            are_alike = high <= _SAME_STREET * low
            tolls_differ = link.priced != links[other].priced
            if is_from_osm:
                are_twins = are_alike or not tolls_differ
            else:
                are_twins = low == high and not (tolls_differ and own_tolls)
            if are_twins:
                opposite.remove(other)
                two_way -= {row, other}
                break
            if are_alike or not tolls_differ:
                message = "these are read as two roads, each of which runs both ways"
                remedy = "if they are the directions of one road, mark them as one-way"
                table.account.warn(f"{message}; {remedy}", table.place(other, row))
        else:
            unpaired[link.tail, link.head].append(row)

    if twins := len(marked) - len(two_way):
        table.account.note(f"{twins:,} two-way rows are the directions of one street, so one-way")
    if two_way:
        table.account.note(f"{counted(len(two_way), 'link')} can be travelled both ways")
    return two_way


def _has_osm_column(table: Table) -> bool:
    """Return whether the opposite of two-way is called `oneway`, as in OpenStreetMap."""
    return name_of(table, "directed").replace("_", "").endswith("oneway")


def _flags(table: Table, column: str | int) -> list[bool]:
    """Return a column of truth values, or of words such as "both" and "one-way"."""
    if not _has_words_for_ways(table, column):
        return table.truths(column)
    words = [cell.casefold() for cell in table.cells(column)]
    for row, word in enumerate(words):
        if word not in _WORDS_FOR_TWO_WAY and word not in _WORDS_FOR_ONE_WAY:
            with table.at(row, column):
                raise InputError(f"expected two-way or one-way, not {word!r}")
    return [word in _WORDS_FOR_TWO_WAY for word in words]


def _has_words_for_ways(table: Table, column: str | int) -> bool:
    words = {cell.casefold() for cell in table.sample(column, distinct=True)}
    return not words.isdisjoint(_WORDS_FOR_TWO_WAY | _WORDS_FOR_ONE_WAY)


def _flags_in_other_column(table: Table) -> list[bool]:
    """Read any column whose words say "two-way", and ask about one such as `dir` that has codes."""
    misspelt = table.lookalike("two_way")
    for position in table.unused():
        if table.given[position]:
            continue
        cells = {cell.casefold() for cell in table.sample(position, distinct=True)}
        words = set(table.columns[position].split("_"))
        is_named_so = words <= _WORDS_OF_HEADERS or position == misspelt
        says_two_way = cells & _WORDS_FOR_TWO_WAY
        if not is_named_so:  # "Both" may be about pavements or lanes.
            says_two_way -= {"both"}
        if says_two_way and (is_named_so or cells <= _WORDS_FOR_TWO_WAY | _WORDS_FOR_ONE_WAY):
            table.assign(position, "two_way")
            return _flags(table, position)
        if is_named_so and not cells.isdisjoint(_CODES_FOR_TWO_WAY) and not _lists_both_ways(table):
            reason = "may say which links are two-way; if so, it must hold yes or no"
            raise table.doubt(position, reason, "two_way", "directed", "ignore")
    return []


def _lists_both_ways(table: Table) -> bool:
    rows = Counter(zip(table.labels("from"), table.labels("to"), strict=True))
    return all(rows[head, tail] == count for (tail, head), count in rows.items())
