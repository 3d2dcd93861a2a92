"""Read the delay curves of a TNTP network, from its columns `capacity`, `b` and `power`."""

import math
import re
from collections.abc import Collection, Sequence

from stackelberg import InputError
from stackelberg.plugins import Account
from stackelberg_stacksp._formats.roads.delay_curves import (
    USUAL,
    WORDS_FOR_NO_LIMIT,
    Curve,
    DelayCurves,
    fault_in,
    note_usual_values,
)
from stackelberg_stacksp._formats.roads.tntp_files import TntpFile
from stackelberg_stacksp._formats.roads.tntp_links import Layout, LinkRow, enter_roles

_LIKE_PARAMETER = re.compile(r"alpha|beta|bpr|vdf|pow|^b$", re.IGNORECASE)

_TAGS_OF_OTHER_COSTS = {"DISTANCE FACTOR": "length", "TOLL FACTOR": "column of tolls"}


def curves_in(
    file: TntpFile, layout: Layout, rows: Sequence[LinkRow], account: Account | None
) -> DelayCurves:
    """Return the curves of a network file's links, and enter their columns in any account.

    Raises:
        InputError: The file has no capacities, or nothing shows which columns have the curves.
    """
    position_of = _positions(file, layout, rows[0].line)
    curves = DelayCurves(capacity_header=layout.headers[position_of["capacity"]])
    for link, row in enumerate(rows):
        try:
            curve = _curve_in(file, row, position_of, layout.width)
        except InputError as error:
            curves.faults[link] = str(error)
        else:
            if curve is not None:
                curves.of_link[link] = curve
    if account is not None:
        _explain(file, layout, position_of, account)
    return curves


def _explain(file: TntpFile, layout: Layout, fields: Collection[str], account: Account) -> None:
    """Say which columns are read, what stands for the others, and which tags have no effect."""
    enter_roles(layout, {field: field for field in fields}, account)
    note_usual_values([field for field in USUAL if field not in fields], account)
    for tag, other_cost in _TAGS_OF_OTHER_COSTS.items():
        if file.has_nonzero_tag(tag):
            account.warn(f"<{tag}> is not used: a link's {other_cost} adds nothing to its time")


def _positions(file: TntpFile, layout: Layout, first_line: int) -> dict[str, int]:
    """Return the position of each of the curves' columns that the file has."""
    if layout.is_guessed:
        cause = "the header does not show which columns have the capacity, b and power"
        raise file.error(first_line, f"{cause}; give it one standard name for each column")
    named = layout.columns
    if layout.headers == layout.columns and not layout.is_stated:  # There is no header.
        named = named[: layout.width]
    position_of = {field: named.index(field) for field in Curve._fields if field in named}
    if "capacity" not in position_of:
        cause = "`congestion=True` needs a column capacity, but the rows have only"
        raise file.error(first_line, f"{cause} {', '.join(layout.headers)}")
    unknown = [at for at in range(layout.width) if at >= len(named) or not named[at]]
    if not layout.is_stated and unknown and unknown[0] < max(position_of.values()):
        cause = f"the header has {len(named)} names for {layout.width} columns"
        raise file.error(first_line, f"{cause}, so it is not clear which have the delay curve")
    missing = [field for field in USUAL if field not in position_of]
    if missing and len(named) < layout.width:
        cause = f"the header names only {len(named)} of {layout.width} columns"
        raise file.error(first_line, f"{cause}, and {missing[0]} may be among the others")
    for position, header in enumerate(layout.headers[: layout.width]):
        if missing and position not in position_of.values() and _LIKE_PARAMETER.search(header):
            cause = f"the column {header} may be the {' or the '.join(missing)}"
            raise file.error(first_line, f"{cause}; name the columns of the curve b and power")
    return position_of


def _curve_in(
    file: TntpFile, row: LinkRow, position_of: dict[str, int], width: int
) -> Curve | None:
    """Return the curve in a row, or None if its link never slows."""
    if len(row.cells) < width:
        cause = f"the row has {len(row.cells)} numbers, but others have {width}"
        raise file.error(row.line, f"{cause}, so its delay curve may lack one")
    numbers = {}
    for field, position in position_of.items():
        if position >= len(row.cells):
            raise file.error(row.line, f"the row has {len(row.cells)} numbers, and no {field}")
        cell = row.cells[position]
        if field == "capacity" and cell.casefold() in WORDS_FOR_NO_LIMIT:
            return None
        numbers[field] = file.number(row.line, cell, f"the {field}") if cell else math.nan
        if fault := fault_in(field, numbers[field]):
            raise file.error(row.line, fault)
    return Curve(**numbers)
