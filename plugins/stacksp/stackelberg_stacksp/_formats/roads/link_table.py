"""Read a table of links as a road map: which are tolled or two-way, and who may use them."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import attrs

from stackelberg import InputError, Link
from stackelberg.plugins import Table, counted, read_links
from stackelberg_stacksp._formats.roads.link_costs import Units, link_costs
from stackelberg_stacksp._formats.roads.names import is_given, name_of
from stackelberg_stacksp._formats.roads.road_map import Places, RoadMap
from stackelberg_stacksp._formats.roads.tolled_links import LinkEnds, tolled_ids
from stackelberg_stacksp._formats.roads.uses import AllowedUses

_WORDS_FOR_TWO_WAY = {"both", "two-way", "two way", "twoway", "2-way", "bidirectional", "<->"}
_WORDS_FOR_ONE_WAY = {"one-way", "one way", "oneway", "1-way", "forward", "single", "->", ""}

_DECIMALS_COMPARED = 6
"""The lengths of a street's two directions may differ by rounding."""

_DESCRIPTIVE_COLUMNS = {
    *("name", "geometry", "geometry_id", "parent_link_id", "dir_flag", "grade", "facility_type"),
    *("capacity", "lanes", "bike_facility", "ped_facility", "parking", "jurisdiction", "row_width"),
    *("link_type", "link_type_name", "osm_way_id", "osmid", "highway", "ref", "reversed", "width"),
    *("length", "speed_kph", "maxspeed", "free_speed", "bridge", "tunnel", "junction", "service"),
}
"""The columns of GMNS and of OpenStreetMap that a route's cost does not need."""


class LinkOptions(NamedTuple):
    """What the user or other tables say about a table of links.

    Attributes:
        cost_column: The header of the costs, if the user has named one.
        units: The units of length and speed.
        use: What trips travel by, unless they say so themselves.
        is_standard: Whether the table follows GMNS or OSMnx.
        tolls: A table of the tolled links, if there is one.
        groups: A table of groups of uses, if there is one.
    """

    cost_column: str | None
    units: Units
    use: str
    is_standard: bool
    tolls: Table | None = None
    groups: Table | None = None


def road_map_of(table: Table, options: LinkOptions) -> RoadMap:
    """Return the map that a table of links describes.

    Raises:
        InputError: A cell is faulty, a column is in doubt, or nothing says which links are tolled.
    """
    table.require_rows()
    table.account.holds = table.account.holds or "links"
    ends = list(zip(table.labels("from"), table.labels("to"), strict=True))
    two_way = _two_way_rows(table)
    closed = {row for row, is_closed in enumerate(table.truths("closed")) if is_closed}
    uses = None
    unusable = closed
    if table.sample("allowed_uses"):
        uses = AllowedUses(table, options.groups)
        unusable = closed | uses.barred(options.use)

    names = {}
    if options.tolls is None:
        priced = _priced_rows(table)
    else:
        ids = table.cells("id")
        listed = [LinkEnds(*ends[row], ids[row], row in two_way) for row in range(len(table))]
        names = tolled_ids(options.tolls, listed)
        priced = [row in names for row in range(len(table))]
    needed = [row not in unusable for row in range(len(table))]
    if not options.is_standard:  # There a priced link may leave its cost empty.
        needed = [need and not is_priced for need, is_priced in zip(needed, priced, strict=True)]
    costs = link_costs(table, options.cost_column, options.units, needed, options.is_standard)
    network = read_links(table, directed=True, costs=costs.values, priced=priced)
    links = list(network.links)
    for row, name in names.items():
        links[row] = attrs.evolve(links[row], id=name)

    if two_way and _has_row_for_each_way(table, [links[row] for row in two_way]):
        table.account.note("each two-way link has a row for each direction, so each row is one-way")
        two_way = set()
    elif two_way:
        table.account.note(f"{counted(len(two_way), 'link')} can be travelled both ways")
    if options.is_standard:
        _pass_over_descriptions(table)
    return RoadMap(
        links,
        Places.of_nodes(network.nodes),
        table.account,
        two_way=two_way,
        closed=closed,
        uses=uses,
        time_unit=costs.time_unit,
        table=table,
    )


def holds_amounts(table: Table) -> bool:
    """Return whether the column that would say which links are priced holds today's tolls."""
    if is_given(table, "priced") or name_of(table, "priced") != "toll":
        return False
    return table.holds_numbers("priced") or not table.sample("priced")


def _priced_rows(table: Table) -> list[bool]:
    """Return whether each link is priced, by a column of truth values or of today's tolls."""
    if not table.has("priced") or (holds_amounts(table) and not table.sample("priced")):
        if table.has("priced") and not table.has("free_speed"):
            return table.truths("priced")
        raise InputError(
            f"nothing says which links are tolled: give {table.name or 'the links'} a column "
            "`priced`, or add a table `from,to` or `link_id` of the tolled links"
        )
    if not holds_amounts(table):
        return table.truths("priced")
    tolls = table.numbers("priced", default=0.0)
    priced = [toll > 0 for toll in tolls]
    if not set(tolls) <= {0, 1}:
        table.account.warn(
            f"the {counted(sum(priced), 'link')} with a toll above zero are priced afresh, and no "
            "others; to choose them yourself, add a column `priced`"
        )
    return priced


def _two_way_rows(table: Table) -> set[int]:
    """Return the rows of the links that can be travelled both ways."""
    if table.sample("two_way"):
        flags = _two_way_flags(table, "two_way")
    elif table.sample("directed"):
        flags = [not is_directed for is_directed in table.truths("directed")]
        if "one" not in name_of(table, "directed"):  # A link is directed unless it says otherwise.
            cells = table.cells("directed")
            flags = [flag and bool(cell) for flag, cell in zip(flags, cells, strict=True)]
    else:
        flags = _flags_in_other_column(table)
    return {row for row, flag in enumerate(flags) if flag}


def _has_row_for_each_way(table: Table, two_way: Sequence[Link]) -> bool:
    """Return whether every two-way link has a reversed twin of the same cost.

    Some exports describe the street in that column, and still list both directions. Those with the
    column `oneway` come from OpenStreetMap, and one direction of a street may be tolled alone.
    """
    tolls_must_agree = "one" not in name_of(table, "directed")
    forward = Counter[tuple[object, ...]]()
    backward = Counter[tuple[object, ...]]()
    for link in two_way:
        traits = round(link.cost, _DECIMALS_COMPARED), link.priced and tolls_must_agree
        forward[link.tail, link.head, traits] += 1
        backward[link.head, link.tail, traits] += 1
    return forward == backward


def _two_way_flags(table: Table, column: str | int) -> list[bool]:
    """Return a column of truth values, or of words such as "both" and "one-way"."""
    if _has_words_for_ways(table, column):
        words = [cell.casefold() for cell in table.cells(column)]
        for row, word in enumerate(words):
            if word not in _WORDS_FOR_TWO_WAY and word not in _WORDS_FOR_ONE_WAY:
                with table.at(row, column):
                    raise InputError(f"expected two-way or one-way, not {word!r}")
        return [word in _WORDS_FOR_TWO_WAY for word in words]
    return table.truths(column)


def _has_words_for_ways(table: Table, column: str | int) -> bool:
    words = {cell.casefold() for cell in table.sample(column, distinct=True)}
    return not words.isdisjoint(_WORDS_FOR_TWO_WAY | _WORDS_FOR_ONE_WAY)


def _flags_in_other_column(table: Table) -> list[bool]:
    """Read a column such as `direction` if its words are plain, and ask if it has codes."""
    position = table.lookalike("two_way", ("direction", "directions", "dir", "way", "ways"))
    if position is None or table.columns[position] == "dir_flag" or "id" in table.columns[position]:
        return []
    if _has_words_for_ways(table, position):
        table.assign(position, "two_way")
        return _two_way_flags(table, position)
    codes = {cell.casefold() for cell in table.sample(position, distinct=True)}
    if codes & {"0", "2", "yes", "true"}:
        reason = "may say which links are two-way; if so, it must hold yes or no"
        raise table.doubt(position, reason, "two_way", "directed", "ignore")
    return []


def _pass_over_descriptions(table: Table) -> None:
    positions = [at for at in table.unused() if table.columns[at] in _DESCRIPTIVE_COLUMNS]
    table.pass_over(*positions)
    if positions:
        headers = ", ".join(table.headers[position] for position in positions)
        table.account.note(f"these columns are not needed: {headers}")
