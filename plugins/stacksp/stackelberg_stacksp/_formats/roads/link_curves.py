"""Read the delay curves of a table of links, from its columns `capacity`, `b` and `power`.

A capacity may be that of the whole link or that of one lane. GMNS defines its `capacity` as per
lane. osm2gmns and Path4GMNS add `VDF_cap1`, which is for the whole link. In any other table, a
`capacity` beside `lanes` may be either, so the user is asked.
"""

import math
import re

from stackelberg import InputError
from stackelberg.plugins import Table
from stackelberg_stacksp._formats.roads.curve_doubts import question_b, question_unread_columns
from stackelberg_stacksp._formats.roads.delay_curves import (
    USUAL,
    WORDS_FOR_NO_LIMIT,
    Curve,
    DelayCurves,
    fault_in,
    note_usual_values,
)
from stackelberg_stacksp._formats.roads.names import is_gmns

_WHOLE_LINK = ("vdf_cap1", "vdf_cap", "link_capacity", "total_capacity")
_EITHER = ("capacity", "cap", "hourly_capacity", "capacity_vph", "capacity_veh_h")
_ONE_LANE = ("lane_capacity", "lane_cap", "cap_per_lane", "capacity_lane")
_LANES = ("lanes", "num_lanes", "number_of_lanes", "n_lanes", "lane_count")
_B = ("alpha", "vdf_alpha1", "vdf_alpha", "bpr_alpha", "bpr_b", "b")
_POWER = ("power", "beta", "vdf_beta1", "vdf_beta", "bpr_beta", "bpr_power")

_PER_LANE = re.compile(r"(per[ _]?|/ ?)(lane|ln)|phpl", re.IGNORECASE)
"""A header's unit, such as "veh/h/lane" or "vphpl". A column's normalised name has lost it."""

_LOOKALIKES = {
    "capacity": {"capacity", "cap"},
    "lanes": {"lanes", "lane"},
    "b": {"alpha", "a", "bpr"},
    "power": {"power", "beta", "b", "exponent", "bpr"},
}
"""The words by which another header may mean one of the columns."""


def link_curves(table: Table, *, asks: bool = True) -> DelayCurves:
    """Return the curve of each row. Call it once the ends and the costs have been read.

    Args:
        table: The links.
        asks: Whether to ask about columns that are in doubt. If not, a capacity is taken to be per
            lane, which is the reading with the least delay.

    Raises:
        InputError: There are no capacities, a column is in doubt, or a cell is no number.
    """
    columns = _capacity_columns(table, asks)
    for field, roles, names in ("b", ("b", "alpha"), _B), ("power", ("power", "beta"), _POWER):
        position = _given(table, *roles)
        if position is None:
            position = _named(table, names)
        if position is not None:
            table.assign(position, field)
            columns[field] = position
    missing = [field for field in USUAL if field not in columns]
    if asks:
        _question_second_names(table, columns)
    if missing and asks:  # Beside a column `a`, the column `b` is the power.
        _question_lookalike(table, "b", "b")
        _question_lookalike(table, "power", "power")
    note_usual_values(missing, table.account)

    cells = table.unrecorded().cells(columns["capacity"])
    no_limit = {cell for cell in set(cells) if cell.casefold() in WORDS_FOR_NO_LIMIT}
    table = table.with_empty(*no_limit)
    numbers = {field: table.numbers(at, default=math.nan) for field, at in columns.items()}
    curves = DelayCurves(capacity_header=table.headers[columns["capacity"]])
    for row, cell in enumerate(cells):
        if cell in no_limit:
            continue
        own = {field: column[row] for field, column in numbers.items()}
        if faults := [(field, fault) for field in own if (fault := fault_in(field, own[field]))]:
            field, fault = faults[0]
            header = table.headers[columns[field]]
            curves.faults[row] = f"{table.place(row)}, column {header!r}: {fault}"
        else:
            own["capacity"] *= own.pop("lanes", 1.0)
            curves.of_link[row] = Curve(**own)
    if asks:
        question_b(table, columns, curves)
        question_unread_columns(table, columns)
    return curves


def has_capacities(table: Table) -> bool:
    """Return whether a table has a column of capacities. This reads only the header."""
    names = {_letters(name) for name in (*_WHOLE_LINK, *_EITHER, *_ONE_LANE)}
    return any(_letters(column) in names for column in table.columns)


def _capacity_columns(table: Table, asks: bool) -> dict[str, int]:
    """Return the position of the capacities, and that of the lanes if they multiply those."""
    lanes = _given(table, "lanes")
    has_given_lanes = lanes is not None
    if lanes is None:
        lanes = _named(table, _LANES)
    capacity, is_per_lane = _capacity_column(table, has_given_lanes)
    header = table.headers[capacity]
    if lanes is None:
        table.assign(capacity, "capacity")
        if asks and is_per_lane is not False:
            _question_lookalike(table, "lanes", "number of lanes")
        if is_per_lane and not is_gmns(table):
            reason = "is for one lane, but no column has the lanes; add a column lanes"
            raise InputError(f"{table.name or 'the links'}: the column {header!r} {reason}")
        if is_per_lane:
            table.account.warn(f"{header!r} is for one lane, so with no lanes each link has one")
        return {"capacity": capacity}
    if is_per_lane is None and asks:
        reason = f"may be for the whole link, or for each of its {table.headers[lanes]!r}"
        raise table.doubt(capacity, reason, "capacity", "lane_capacity")
    if is_per_lane is False:
        table.assign(capacity, "capacity")
        table.pass_over(lanes)
        table.account.note(f"{header!r} is the capacity of the whole link, whatever its lanes")
        return {"capacity": capacity}

    table.assign(capacity, "lane_capacity")
    table.assign(lanes, "lanes")
    table.account.note(f"a link's capacity is its {header!r} times its {table.headers[lanes]!r}")
    if "osmid" in table.columns:
        table.account.warn("the lanes are taken to be for each way, but OpenStreetMap counts both")
    return {"capacity": capacity, "lanes": lanes}


def _capacity_column(table: Table, has_given_lanes: bool) -> tuple[int, bool | None]:
    """Return the position of the capacities, and whether they are per lane if anything says so."""
    if (position := _given(table, "lane_capacity")) is not None:
        return position, True
    if (position := _given(table, "capacity")) is not None:
        return position, has_given_lanes
    if (position := _named(table, _WHOLE_LINK)) is not None:
        return position, False
    if (position := _named(table, _EITHER)) is not None:
        if is_gmns(table) or has_given_lanes or _PER_LANE.search(table.headers[position]):
            return position, True
        return position, None
    if (position := _named(table, _ONE_LANE)) is not None:
        return position, True
    _question_lookalike(table, "capacity", "capacity")
    where = table.name or "the table of links"
    raise InputError(
        f"{where} has no capacities, which `congestion=True` needs; add a column capacity, in "
        "vehicles for the period of the trips"
    )


def _given(table: Table, *roles: str) -> int | None:
    """Return the position of the column that the user has given one of these roles."""
    table.has(roles[0])  # This lists the role among those that an error offers.
    for position, column in enumerate(table.columns):
        if table.given[position] and column in roles:
            return position
    return None


def _named(table: Table, names: tuple[str, ...]) -> int | None:
    """Return the position of the first of these columns that has content, and no other role."""
    unused = [position for position in table.unused() if not table.given[position]]
    for name in names:
        found = [at for at in unused if _letters(table.columns[at]) == _letters(name)]
        found = [position for position in found if table.sample(position)]
        if len(found) > 1:
            reason = f"and the column {table.headers[found[1]]!r} may mean the same"
            raise table.doubt(found[0], reason, "ignore")
        if found:
            return found[0]
    return None


def _letters(name: str) -> str:
    return name.replace("_", "")


def _question_second_names(table: Table, columns: dict[str, int]) -> None:
    """Ask about a further column with a name of b or of the power. Authors differ on these."""
    exponent = _named(table, ("n",))  # As in 1 + beta * (flow / capacity) ** n.
    if exponent is not None and table.holds_numbers(exponent) and USUAL.keys() - columns.keys():
        raise table.doubt(exponent, "may be the power of each link", "power", "ignore")
    for field, other_field, names in ("b", "power", _B), ("power", "b", _POWER):
        second = _named(table, names)
        if second is None or (table.columns[second] == "b" and "a" in table.columns):
            continue
        if other_field not in columns:
            reason = f"may be the {other_field} of each link"
            raise table.doubt(second, reason, other_field, "ignore")
        if not table.given[first := columns[field]]:
            reason = f"may be the {field} of each link, in place of {table.headers[first]!r}"
            raise table.doubt(second, reason, field, "ignore")


def _question_lookalike(table: Table, role: str, meaning: str) -> None:
    """Ask about a column of numbers that may be one which the table lacks."""
    misspelt = table.lookalike(role) if role != "b" else None
    for position in table.unused():
        words = re.findall(r"[a-z]+", table.columns[position])
        is_alike = position == misspelt or not _LOOKALIKES[role].isdisjoint(words)
        if is_alike and not table.given[position] and table.holds_numbers(position):
            raise table.doubt(position, f"may be the {meaning} of each link", role, "ignore")
