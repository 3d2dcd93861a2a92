"""Mark cells that have no usable value, and refuse them only in a column that is read."""

from collections.abc import Sequence

SPREADSHEET_ERRORS = frozenset(
    [
        *("#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"),
        "#ERROR!",  # Google Sheets
        *("#NV", "#BEZUG!", "#WERT!", "#ZAHL!"),  # German
        *("#VALEUR!", "#NOM?", "#NOMBRE!"),  # French
        *("#N/D", "#¡REF!", "#¡DIV/0!", "#¡VALOR!", "#¿NOMBRE?"),  # Spanish
        *("#N/B", "#VERW!", "#DEEL/0!", "#WAARDE!", "#NAAM?"),  # Dutch
    ]
)
"""What a spreadsheet writes to a CSV file for a formula that failed."""


class FaultyCell(str):
    """The text of a cell that must not become a label or a number.

    Attributes:
        fault: The cause and the remedy.
    """

    fault: str

    def __new__(cls, text: str, fault: str) -> "FaultyCell":
        """Return the text, marked with its fault."""
        cell = super().__new__(cls, text)
        cell.fault = fault
        return cell


def spreadsheet_error(text: str, cell: str = "the cell") -> FaultyCell:
    """Return the cell for an error such as #N/A. `cell` is what the message calls it."""
    return FaultyCell(text, f"{cell} holds the spreadsheet error {text}; correct it")


def first_fault(cells: Sequence[str], from_text: bool) -> tuple[int, str] | None:
    """Return the index and the fault of the first faulty cell, or None if all are sound.

    Args:
        cells: The cells as they are written.
        from_text: Whether they come from delimited text, where only its spelling shows an error.
    """
    if from_text:
        if "#" not in "".join(cells):
            return None
        for index, text in enumerate(map(str.strip, cells)):
            if text in SPREADSHEET_ERRORS:
                return index, spreadsheet_error(text).fault
    elif FaultyCell in set(map(type, cells)):  # This is quicker than the loop.
        for index, cell in enumerate(cells):
            if isinstance(cell, FaultyCell):
                return index, cell.fault
    return None
