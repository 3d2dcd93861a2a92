"""Read the cells of each sheet with openpyxl, as the text that a spreadsheet shows.

A cell with an error, or with a formula that was never calculated, becomes a `FaultyCell`. So it
does no harm in a sheet or a column that is no part of the game.

A program that writes formulas cannot calculate them. It saves no value, or else a 0, and marks the
workbook as awaiting calculation. The mark alone proves nothing, since the program may have been
given the values. So we take the zeros for placeholders only if no formula has any other value.
"""

import io
import warnings
from collections.abc import Sequence
from functools import partial
from typing import Any

import attrs

from stackelberg._base.errors import InputError, needing, one_line, shown
from stackelberg._sources.tables.faulty_cells import FaultyCell, spreadsheet_error
from stackelberg._sources.tables.number_text import StoredNumber
from stackelberg._sources.workbooks import markup
from stackelberg._sources.workbooks.size import Allowance, check_size

_WHOLE_BELOW = 1e15
"""A spreadsheet keeps fifteen digits, so it shows whole numbers below this size in full."""

_MOST_NAMED = 5
"""A warning names at most this many rows or columns."""

_RECALCULATE = "open the workbook in a spreadsheet, recalculate it and save it"

_PARTS_OF_OTHER_DOCUMENTS = {"mimetype", "word/document.xml", "xl/workbook.bin"}
"""These give away an .ods, a .docx and an .xlsb file, which are zip archives too."""

Rows = list[list[str]]


@attrs.define
class SheetContent:
    """One sheet of a workbook.

    Attributes:
        title: The name on its tab.
        hidden: Whether a user who opens the workbook does not see it.
        rows: The text of its cells.
        cautions: What to warn of, if the sheet becomes part of a game.
    """

    title: str
    hidden: bool
    rows: Rows = attrs.Factory(list)
    cautions: list[str] = attrs.Factory(list)


@attrs.define
class _Formulas:
    """Finds the formulas of a workbook that were never calculated.

    Attributes:
        zeros: For each formula whose saved value is 0, its sheet and its cell from openpyxl.
        any_calculated: Whether a formula has another saved value.
    """

    zeros: list[tuple[SheetContent, Any]] = attrs.Factory(list)
    any_calculated: bool = False

    def check_last_row(self, sheet: SheetContent, cells: Any, formulas: Any) -> None:
        """Look at the row that was just read, given its cells with values and with formulas."""
        for cell, formula in zip(cells, formulas, strict=False):
            if formula.data_type != "f" or cell.data_type == "e":
                continue
            # A formula that gave empty text has no value either, but its type is not "n".
            if cell.value is None and cell.data_type == "n":
                _mark_formula(sheet, formula, "has no saved value")
            elif cell.value == 0 and formula.value != "=0":
                self.zeros.append((sheet, formula))
            elif cell.value:
                self.any_calculated = True

    def distrust_zeros(self) -> None:
        """Mark the zeros as placeholders, or warn of them if other formulas have real values."""
        for sheet, formula in self.zeros:
            if not self.any_calculated:
                _mark_formula(sheet, formula, "was never calculated")
            elif not sheet.cautions:
                sheet.cautions.append(
                    f"the formula in cell {formula.coordinate} is read as 0, but may never have "
                    f"been calculated; if in doubt, {_RECALCULATE}"
                )


def _mark_formula(sheet: SheetContent, formula: Any, cause: str) -> None:
    text = getattr(formula.value, "text", formula.value)  # An array formula is an object.
    fault = f"the formula {shown(text)} in cell {formula.coordinate} {cause}; {_RECALCULATE}"
    # It looks like a number, or else a format would leave out its column as one of remarks.
    sheet.rows[formula.row - 1][formula.column - 1] = FaultyCell("0", fault)


def import_openpyxl() -> Any:
    """Return the module openpyxl, or raise `InputError` with the command that installs it."""
    with needing("excel", "an .xlsx workbook"):
        import openpyxl
    return openpyxl


def read_sheets(data: bytes) -> list[SheetContent]:
    """Return the sheets that have any content.

    Raises:
        InputError: The workbook is empty, damaged or too large.
    """
    openpyxl = import_openpyxl()
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it drops.
            warnings.simplefilter("ignore")
            sheets = _all_sheets(openpyxl, data)
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(
            f"this is no .xlsx workbook, or it is damaged: {one_line(error)}"
        ) from None
    filled = [sheet for sheet in sheets if any(map(any, sheet.rows))]
    if not filled:
        raise InputError("the workbook is empty")
    return filled


def _all_sheets(openpyxl: Any, data: bytes) -> list[SheetContent]:
    import zipfile

    archive = zipfile.ZipFile(io.BytesIO(data))
    if not _PARTS_OF_OTHER_DOCUMENTS.isdisjoint(archive.namelist()):
        raise InputError("this document is no .xlsx workbook; save its tables as .xlsx or .csv")
    check_size(archive)
    if markup.is_strict(archive):
        data = markup.as_ordinary(archive)

    # openpyxl gives either the saved values or the formulas, so it takes two passes to see both.
    load = partial(openpyxl.load_workbook, read_only=True)
    worksheets = load(io.BytesIO(data), data_only=True).worksheets
    # openpyxl has no public name for a sheet's part of the archive.
    markups = [markup.scan_sheet(archive.read(each._worksheet_path)) for each in worksheets]
    with_formulas = []
    if any(marks.has_formulas for marks in markups):
        with_formulas = load(io.BytesIO(data), data_only=False).worksheets

    allowance = Allowance()
    sheets = []
    formulas = _Formulas()
    for position, worksheet in enumerate(worksheets):
        sheet = SheetContent(worksheet.title, hidden=worksheet.sheet_state != "visible")
        formula_rows = None
        if markups[position].has_formulas:
            formula_rows = _stream(with_formulas[position])
        for cells in _stream(worksheet):
            row = list(map(_text_of, cells))
            # One shared string may fill many cells, so the file's size does not bound the text.
            allowance.spend(len(row) + 1, sum(map(len, row)))
            sheet.rows.append(row)
            if formula_rows:
                formulas.check_last_row(sheet, cells, next(formula_rows))
        sheets.append(sheet)
    if markup.awaits_calculation(archive):
        formulas.distrust_zeros()

    for sheet, marks in zip(sheets, markups, strict=True):
        for merged in marks.merged_ranges:
            _fill_merged(sheet.rows, openpyxl.utils.range_boundaries(merged), allowance)
        sheet.cautions += _on_hidden_cells(sheet.rows, marks)
    return sheets


def _stream(sheet: Any) -> Any:
    """Iterate over the rows that a sheet really has, since the size that it states may be wrong."""
    sheet.reset_dimensions()
    return sheet.iter_rows()


def _text_of(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return spreadsheet_error(value, f"cell {cell.coordinate}")
    if type(value) not in (int, float):
        return str(value)
    if value != int(value) or abs(value) >= _WHOLE_BELOW:
        return StoredNumber(repr(value))
    digits = str(int(value))
    # A spreadsheet stores the label 007 as the number 7 with the format 000.
    number_format = cell.number_format or ""
    if not number_format.strip("0"):
        digits = digits.zfill(len(number_format))
    return StoredNumber(digits)


def _fill_merged(rows: Rows, corners: Sequence[int], allowance: Allowance) -> None:
    """Copy the first cell of a merged range to the others.

    A number fills the whole range. Text is copied only downwards, or else a title that spans the
    table would look like a header.

    Args:
        rows: The sheet, which is changed in place.
        corners: The range's first column, first row, last column and last row, counted from 1.
        allowance: How much more the workbook may have.
    """
    left, top, right, bottom = corners
    try:
        value = rows[top - 1][left - 1]
    except IndexError:
        value = ""
    if not value:
        return
    if not isinstance(value, StoredNumber):
        right = left
    covered = rows[top - 1 : bottom]
    allowance.spend(len(covered) * right, len(covered) * len(value))
    for row in covered:
        row += [""] * (right - len(row))
        row[left - 1 : right] = [value] * (right - left + 1)


def _on_hidden_cells(rows: Rows, marks: markup.SheetMarkup) -> list[str]:
    """Return the warnings that hidden rows and columns are read, if they have any content."""
    from openpyxl.utils import get_column_letter

    width = max(map(len, rows), default=0)
    row_numbers = [
        str(number) for number in marks.hidden_rows if number <= len(rows) and any(rows[number - 1])
    ]
    letters = [
        get_column_letter(number)
        for run in marks.hidden_columns
        for number in run[:width]
        if number <= width and any(any(row[number - 1 : number]) for row in rows)
    ]
    cautions = []
    for noun, names in ("hidden or filtered rows", row_numbers), ("hidden columns", letters):
        listed = ", ".join(names[:_MOST_NAMED])
        if len(names) > _MOST_NAMED:
            listed += f" and {len(names) - _MOST_NAMED:,} more"
        if names:
            cautions.append(
                f"{noun} count like the others: {listed}; to leave them out, delete them"
            )
    return cautions
