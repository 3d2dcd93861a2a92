"""Say what a table lacks to be in some format, and which of its columns may be the missing one."""

import difflib
from collections.abc import Sequence
from typing import NamedTuple

from stackelberg._base.errors import shown
from stackelberg._sources.tables.given_roles import remedy

_LEAST_LIKENESS = 0.75
"""A header this like a name, by difflib's ratio, may be a misspelling. It lets one letter of four
be wrong."""


class Shortfall(NamedTuple):
    """How far some input is from being in a format.

    Attributes:
        found: How many of the columns or files that the format needs are there.
        missing: How many are not.
        text: A clause that says what is missing, such as "trips.csv lacks the column 'origin'".
    """

    found: int
    missing: int
    text: str


def misspelling_of(column: str, names: Sequence[str]) -> str | None:
    """Return the one of some normalised names that looks most like a misspelling of `column`."""
    nearest = difflib.get_close_matches(column, names, n=1, cutoff=_LEAST_LIKENESS)
    return nearest[0] if nearest else None


def lack_of(subject: str, missing: Sequence[str], spare_headers: dict[str, str]) -> str:
    """Return the clause that names a table's missing columns, and the remedy.

    Args:
        subject: What the table is called.
        missing: The names of the columns that it lacks.
        spare_headers: Its headers that fill no role, by their normalised names.
    """
    noun = "column" if len(missing) == 1 else "columns"
    text = f"{subject} lacks the {noun} {' and '.join(map(shown, missing))}"
    if not spare_headers:
        return text
    for column in missing:
        if name := misspelling_of(column, list(spare_headers)):
            header = spare_headers[name]
            return f"{text}; if that is {shown(header)}, pass {remedy(header, column)}"
    header = "NAME"
    if len(spare_headers) == 1:
        [header] = spare_headers.values()
    return f"{text}; if it has another name, pass {remedy(header, missing[0])}"
