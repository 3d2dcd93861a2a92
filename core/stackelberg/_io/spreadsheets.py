"""Encode tables for a spreadsheet, as delimited text or as an .xlsx workbook.

Labels come from users' files, so none may reach the spreadsheet as a formula.
"""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from types import SimpleNamespace
from typing import Any

from stackelberg._sources.workbooks.sheets import import_openpyxl

Rows = Sequence[Sequence[object]]
"""A table's header, and then its other rows."""

_FORMULA_STARTS = ("=", "+", "-", "@")

# The limits of the .xlsx format. A sheet has 1,048,576 rows, of which one is the header.
_BODY_ROWS_PER_SHEET = 1_048_575
_LONGEST_TEXT = 32_767
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")

_COLUMN_WIDTH = 20


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Write a table as CSV in which no label is a formula, for a format's method `dumps`.

    Text that begins with `=`, `+`, `-` or `@` gets an apostrophe in front, which `Table` drops.

    Args:
        rows: The header, and then the other rows. Pass numbers as numbers, and not as text.

    Returns:
        The text, with a line feed after each row.

    Examples:
        >>> print(csv_text([("item", "change"), ("=1+1", -2.5)]), end="")
        item,change
        '=1+1,-2.5
    """
    return "".join(line.removesuffix("\r\n") + "\n" for line in _lines(rows, ","))


def delimited_text(rows: Rows, delimiter: str) -> str:
    """Return CSV or TSV text, after a byte-order mark that tells a spreadsheet it is UTF-8."""
    return "\ufeff" + "".join(_lines(rows, delimiter))


def _lines(rows: Iterable[Iterable[object]], delimiter: str) -> list[str]:
    """Return each row's text. It ends in CR LF, so that a label with either one gets quotes."""
    lines: list[str] = []
    writer = csv.writer(SimpleNamespace(write=lines.append), delimiter=delimiter)
    writer.writerows(map(_escaped, row) for row in rows)
    return lines


def _escaped(value: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value


def workbook_bytes(tables: Mapping[str, Rows]) -> bytes:
    """Return a workbook with a sheet for each named table. A long one goes on in further sheets."""
    openpyxl = import_openpyxl()
    book = openpyxl.Workbook(write_only=True)
    for name, (header, *body) in tables.items():
        starts = range(0, max(1, len(body)), _BODY_ROWS_PER_SHEET)
        for number, start in enumerate(starts, start=1):
            sheet = book.create_sheet(f"{name} {number}" if start else name)
            sheet.freeze_panes = "A2"
            for letter in "ABCDEF":
                sheet.column_dimensions[letter].width = _COLUMN_WIDTH
            for row in header, *body[start : start + _BODY_ROWS_PER_SHEET]:
                sheet.append([_cell(openpyxl, sheet, value) for value in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _cell(openpyxl: Any, sheet: Any, value: object) -> object:
    """Return what to store for a value. In text, characters that XML cannot hold are spelt out."""
    if not isinstance(value, str):
        return value
    text = _UNWRITABLE.sub(lambda found: ascii(found[0]).strip("'"), value)[:_LONGEST_TEXT]
    cell = openpyxl.cell.WriteOnlyCell(sheet, text)
    cell.data_type = "s"  # Otherwise a label such as =1+1 would be a formula.
    cell.quotePrefix = text.startswith(_FORMULA_STARTS)  # It stays text if the user edits it.
    return cell
