"""Find in a workbook's XML what openpyxl's streaming reader does not tell."""

import io
import re
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from zipfile import ZipFile

_WORKBOOK_PART = "xl/workbook.xml"

_TRUE = rb'"(?:1|true)"'
_FORMULA_TAG = re.compile(rb"<(?:\w+:)?f[ >]")
_MERGED_RANGE = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_HIDDEN = re.compile(rb"hidden=" + _TRUE)
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row(?=[^<>]* hidden=%b)[^<>]* r="(\d+)"' % _TRUE)
_HIDDEN_COLUMNS = re.compile(
    rb'<(?:\w+:)?col(?=[^<>]* hidden=%b)(?=[^<>]* min="(\d+)")[^<>]* max="(\d+)"' % _TRUE
)
_NOT_CALCULATED = re.compile(rb'fullCalcOnLoad=%b|calcOnSave="(?:0|false)"' % _TRUE)

_STRICT = b"http://purl.oclc.org/ooxml/"
_ORDINARY = b"http://schemas.openxmlformats.org/"
_ORDINARY_NAMESPACES = {
    _STRICT + b"spreadsheetml/main": _ORDINARY + b"spreadsheetml/2006/main",
    _STRICT + b"officeDocument/relationships": _ORDINARY + b"officeDocument/2006/relationships",
}
"""As far as cells go, Strict Open XML differs from the ordinary kind only in these names."""


class SheetMarkup(NamedTuple):
    """What a sheet has besides its values. Rows and columns are counted from 1.

    Attributes:
        has_formulas: Whether any cell has a formula.
        merged_ranges: The ranges of merged cells, such as "A1:D1".
        hidden_rows: The rows that are hidden, by hand or by a filter.
        hidden_columns: The runs of hidden columns.
    """

    has_formulas: bool
    merged_ranges: list[str]
    hidden_rows: list[int]
    hidden_columns: list[range]


def scan_sheet(xml: bytes) -> SheetMarkup:
    """Return what a sheet's XML says besides its values."""
    merged_ranges = [found.decode() for found in _MERGED_RANGE.findall(xml)]
    markup = SheetMarkup(bool(_FORMULA_TAG.search(xml)), merged_ranges, [], [])
    if _HIDDEN.search(xml):
        markup.hidden_rows.extend(map(int, _HIDDEN_ROW.findall(xml)))
        for first, last in _HIDDEN_COLUMNS.findall(xml):
            markup.hidden_columns.append(range(int(first), int(last) + 1))
    return markup


def awaits_calculation(archive: "ZipFile") -> bool:
    """Return whether the program that saved the workbook left its formulas to the next one."""
    return bool(_NOT_CALCULATED.search(_workbook_xml(archive)))


def is_strict(archive: "ZipFile") -> bool:
    """Return whether the workbook is saved as Strict Open XML, which openpyxl cannot read."""
    return any(namespace in _workbook_xml(archive) for namespace in _ORDINARY_NAMESPACES)


def as_ordinary(archive: "ZipFile") -> bytes:
    """Return a workbook in Strict Open XML as an ordinary .xlsx file."""
    import zipfile

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as copy:
        for name in archive.namelist():
            xml = archive.read(name)
            for strict, ordinary in _ORDINARY_NAMESPACES.items():
                xml = xml.replace(strict, ordinary)
            copy.writestr(name, xml)
    return content.getvalue()


def _workbook_xml(archive: "ZipFile") -> bytes:
    if _WORKBOOK_PART not in archive.namelist():
        return b""
    return archive.read(_WORKBOOK_PART)
