"""Apply the argument `columns` of `read`, by which a user settles what columns mean.

It maps a header to a role, which is the name by which a format asks for that column. The header
may follow the name of one file or sheet and a colon, as in "trips.csv:time". Otherwise it counts in
every table that has it.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from stackelberg._base.errors import InputError, shown, unknown
from stackelberg._sources.tables.column_names import normalised_name

IGNORE = "ignore"
"""The role that leaves a column out."""


def header_or_number(headers: Sequence[str], position: int) -> str:
    """Return the name by which a user refers to a column. One with no header is "#1", say."""
    return headers[position] or f"#{position + 1}"


def remedy(header: str, role: str) -> str:
    """Return the argument that gives a column a role, as messages offer it."""
    return f"`columns={ {header: role}!r}`"


class GivenRoles:
    """The roles that the user has given, and the headers that they have been tried on."""

    def __init__(self, roles: Mapping[str, str] | None = None) -> None:
        if roles is None:
            roles = {}
        if not isinstance(roles, Mapping) or not all(isinstance(r, str) for r in roles.values()):
            raise InputError(f"columns must map headers to roles, not {shown(roles)}")
        self._roles = {str(name).strip(): normalised_name(role) for name, role in roles.items()}
        for name, role in self._roles.items():
            if not role:
                raise InputError(f"the column {shown(name)} is given an empty role")
        self._matched: set[str] = set()
        self._headers_seen = Counter[str]()

    def in_table(self, table_name: str, headers: Sequence[str]) -> dict[int, str]:
        """Return the role of each column of a table that has been given one, by its position."""
        names = [header_or_number(headers, position) for position in range(len(headers))]
        self._headers_seen.update(set(names))
        for_any_table = {}
        for_this_table = {}
        for given, role in self._roles.items():
            table, _, header = given.partition(":")
            if positions := _positions_named(given, names):
                for_any_table.update(dict.fromkeys(positions, role))
            elif _is_called(table_name, table) and (positions := _positions_named(header, names)):
                for_this_table.update(dict.fromkeys(positions, role))
            if positions:
                self._matched.add(given)
        return for_any_table | for_this_table

    def reference(self, table_name: str, header: str) -> str:
        """Return the name that means one column: its header, after its table if others have it."""
        if self._headers_seen[header] < 2:
            return header
        return f"{_title(table_name)}:{header}"

    def unmatched(self) -> InputError | None:
        """Return the error for a role that was given to a column that no table has, if any."""
        for name in self._roles:
            if name not in self._matched:
                return unknown("column", name, sorted(self._headers_seen))
        return None


def _positions_named(name: str, headers: Sequence[str]) -> list[int]:
    """Return the positions of the headers that match a name most closely.

    The exact text comes first, then any letter case, and last the words without a unit.
    """
    name = name.strip()
    for form in str, str.casefold, normalised_name:
        wanted = form(name)
        positions = [position for position, header in enumerate(headers) if form(header) == wanted]
        if wanted and positions:
            return positions
    return []


def _title(table_name: str) -> str:
    """Return the name of a file, or the bare title of a sheet, which messages put in quotes."""
    quoted = re.search(r"'(.*)'$", table_name)
    return quoted[1] if quoted else table_name


def _is_called(table_name: str, given: str) -> bool:
    """Return whether the user's word names a table: as its file, without a suffix, or its sheet."""
    file_name = table_name.rpartition("/")[2]  # A file in an archive needs only its own name.
    names = {_title(table_name), file_name, file_name.rpartition(".")[0]}
    return bool(given) and given.strip().casefold() in {name.casefold() for name in names}
