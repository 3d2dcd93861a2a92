"""Decide whether a table's numbers have decimal points or decimal commas.

A table has one decimal mark. Its first number that fits only one mark decides, such as 12,5 or
1,234.50. If no number does, we never guess what 1,234 means. We take 1.234 to have a decimal point,
except between semicolons, which spreadsheets write where the comma is the decimal mark.
"""

from stackelberg._base.errors import shown
from stackelberg._sources.account import Account
from stackelberg._sources.tables.column_names import LABEL_NAMES, NUMBER_NAMES, positions_of
from stackelberg._sources.tables.grid import Grid
from stackelberg._sources.tables.number_text import (
    DecimalMark,
    StoredNumber,
    readings,
    split_currency,
)


def infer_decimal_mark(grid: Grid, account: Account, positions: list[int]) -> DecimalMark | None:
    """Return the decimal mark that the columns at `positions` show, or None if it is in doubt."""
    # Fast path: between commas, only a quoted cell can hold a comma.
    if grid.delimiter == "," and '"' not in grid.content:
        return "point"

    undecided = []
    for position in positions:
        for cell in grid.cells_at(position):
            if ("," in cell or "." in cell) and not isinstance(cell, StoredNumber):
                text, _ = split_currency(cell.strip())
                marks = list(readings(text))
                if len(marks) == 1:
                    return marks[0]
                if marks:
                    undecided.append(cell)

    if grid.delimiter == ";" or any("," in cell for cell in undecided):
        return None
    if undecided and grid.delimiter != ",":
        account.warn(
            f"{shown(undecided[0])} is read with a decimal point; "
            "if it means thousands, pass `decimal='comma'`"
        )
    return "point"


def named_positions(grid: Grid) -> list[int]:
    """Return the positions of the columns of numbers that their names give away.

    These show the decimal mark for each other, since extra columns may hold anything. But a matrix
    has no such column besides the demand, and there none is singled out.
    """
    named = [position for position, name in enumerate(grid.columns) if name in NUMBER_NAMES]
    if len(named) == 1 and positions_of("demand", grid.columns):
        return []
    return named


def possible_positions(grid: Grid) -> list[int]:
    """Return the positions of all columns that may hold numbers, with the named ones first."""
    named = named_positions(grid)
    unnamed = [position for position, name in enumerate(grid.columns) if name not in LABEL_NAMES]
    return list(dict.fromkeys(named + unnamed))
