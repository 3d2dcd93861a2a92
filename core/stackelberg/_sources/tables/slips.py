"""Point out what is valid in a table, but is probably a slip that would change the prices."""

from collections.abc import Collection, Sequence

from stackelberg._base.errors import InputError, shown
from stackelberg._sources.account import Account
from stackelberg._sources.tables.column_names import FACT_OF_NAME, SHORT_LIMITS
from stackelberg._sources.tables.grid import Column, Grid

_MOST_NAMED = 12
"""A warning names at most this many columns."""

_WORDS_FOR_INFINITY = ("inf", "infinity", "unlimited", "∞")

_PLURALS = {
    "unit_cost": "unit costs",
    "rival_price": "rivals' prices",
    "current_price": "today's prices",
    "min_price": "limits",
    "max_price": "limits",
}


def warn_of_empty_counts(grid: Grid, account: Account, column: Column, cells: list[str]) -> None:
    """Warn if only some cells are empty in a column where an empty cell counts as 1."""
    empty = [row for row, cell in enumerate(cells) if not cell.strip()]
    if 0 < len(empty) < len(cells):
        account.warn(f"the {column} is empty, and counts as 1", grid.place(empty[0]))


def check_given_roles(grid: Grid, unused: Collection[int], roles: Collection[str]) -> None:
    """Raise `InputError` if the user gave a column a role that the format has no use for.

    Args:
        grid: The table.
        unused: The positions of the columns that the format did not read.
        roles: The columns that the format looked for in this table.
    """
    for position in unused:
        if grid.given[position]:
            message = (
                f"{grid.subject} has no use for the column {shown(grid.names[position])} as "
                f"{shown(grid.columns[position])}; its roles are {', '.join(roles)} and ignore"
            )
            if grid.name:
                message += ". To mean a column of one table alone, name it as FILE:COLUMN"
            raise InputError(message)


def report_unused_columns(grid: Grid, account: Account, unused: Sequence[int]) -> None:
    """Warn of the columns that a format left out, since they may have been meant to count.

    Args:
        grid: The table.
        account: Its account, which gets the warnings.
        unused: The positions of the columns that have content, and that the format did not read.

    Raises:
        InputError: A column of limits on prices was left out.
    """
    headers_by_content: dict[str, list[str]] = {"numbers": [], "text": []}
    for position in unused:
        header = grid.names[position]
        fact = FACT_OF_NAME.get(grid.columns[position])
        if fact and grid.columns[position] not in SHORT_LIMITS:
            message = (
                f"has the column {shown(header)}; put {_PLURALS[fact]} in a table of their own, "
                f"item,{fact}, or pass {grid.remedy(position, 'ignore')}"
            )
            if fact in ("min_price", "max_price"):
                raise InputError(f"{grid.subject} {message}")
            account.warn(f"it {message}")  # It may be only a fact about each row.
        elif not _counts_rows(grid, position):
            content = "numbers" if _holds_numbers_or_infinity(grid, position) else "text"
            headers_by_content[content].append(shown(header))
    for content, headers in headers_by_content.items():
        named = ", ".join(headers[:_MOST_NAMED])
        if len(headers) > _MOST_NAMED:
            named += f" and {len(headers) - _MOST_NAMED:,} more"
        if headers:
            account.warn(f"these columns of {content} are not used: {named}")


def _holds_numbers_or_infinity(grid: Grid, position: int) -> bool:
    cells = grid.sample(position, distinct=True)
    infinite = [cell for cell in cells if cell.casefold() in _WORDS_FOR_INFINITY]
    return infinite == cells or grid.holds_numbers(position, infinite)


def _counts_rows(grid: Grid, position: int) -> bool:
    """Return whether a column has no header and only numbers the rows, as pandas and R save it."""
    if grid.headers[position]:
        return False
    sample = grid.sample(position)
    return any(sample == [str(first + row) for row in range(len(sample))] for first in (0, 1))
