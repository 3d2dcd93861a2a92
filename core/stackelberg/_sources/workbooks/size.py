"""Hold a workbook to the limits on its size, from a quick look at its XML."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from stackelberg._sources.obstacles import ObstacleError

if TYPE_CHECKING:
    from zipfile import ZipFile

MOST_UNPACKED = 2**30
"""The most bytes that a workbook may unpack to, and the most characters in all its cells."""

MOST_CELLS = 20_000_000
"""The most cells in all sheets together.

Empty cells count if they lie before a row's last cell. Each row counts as one more, as empty rows
take memory too."""

_CHUNK_BYTES = 2**22

_ROOT_TAG = re.compile(rb"<(\w+:|)(?:worksheet|sst)\b")
"""Its group is the prefix that some programs put before each tag."""

_CELL_REFERENCE = re.compile(rb"""\br=["']([A-Z]{1,3})\d""")
_ROW_NUMBER = re.compile(rb"""[^>]*?\br=["'](\d{1,10})""")


class Allowance:
    """How many more cells and characters a workbook may have."""

    def __init__(self) -> None:
        self._cells = MOST_CELLS
        self._characters = MOST_UNPACKED

    def spend(self, cells: int, characters: int = 0) -> None:
        """Count some cells and their text. Raise `ObstacleError` if they are too many."""
        self._cells -= cells
        self._characters -= characters
        if self._cells < 0:
            raise ObstacleError(
                f"the workbook has over {MOST_CELLS:,} cells, which is the limit; "
                "save its tables as .csv"
            )
        if self._characters < 0:
            raise ObstacleError(
                f"the workbook unpacks to over the limit of {MOST_UNPACKED >> 30} GB"
            )


def sheet_parts(archive: "ZipFile") -> list[str]:
    """Return the names of the archive's parts that hold sheets."""
    names = archive.namelist()
    return [name for name in names if "worksheets/" in name and not name.endswith(".rels")]


def check_size(archive: "ZipFile") -> None:
    """Raise `ObstacleError` if the XML shows that the workbook is over a limit.

    The counts here are never too high. The reader of the cells keeps the exact count.
    """
    Allowance().spend(0, sum(part.file_size for part in archive.infolist()))

    # The quickest counts come first. Each shared string is the text of at least one cell.
    strings = Allowance()
    for name in archive.namelist():
        if name.lower().endswith("sharedstrings.xml"):
            for prefix, chunk in _chunks(archive, name):
                strings.spend(chunk.count(b"<%bsi>" % prefix))
    tags = Allowance()
    for name in sheet_parts(archive):
        for prefix, chunk in _chunks(archive, name):
            starts = [b"<%b%b" % (prefix, tag) for tag in (b"c ", b"c>", b"c/", b"row ", b"row>")]
            tags.spend(sum(map(chunk.count, starts)))

    extents = Allowance()
    for name in sheet_parts(archive):
        _spend_extent(archive, name, extents)


def _spend_extent(archive: "ZipFile", name: str, allowance: Allowance) -> None:
    """Count a sheet's cells by their references, as one cell in column XFD makes a row wide."""
    from openpyxl.utils import column_index_from_string

    height = 0
    for prefix, chunk in _chunks(archive, name):
        cell_start = b"<%bc " % prefix
        rows = chunk.split(b"<%brow " % prefix)[1:]
        cells = 0
        for row in rows:
            last_cell = row.rfind(cell_start)
            if last_cell >= 0 and (reference := _CELL_REFERENCE.search(row, last_cell)):
                cells += column_index_from_string(reference[1].decode())
        allowance.spend(cells)
        if rows and (number := _ROW_NUMBER.match(rows[-1])):
            height = int(number[1])
    allowance.spend(height)


def _chunks(archive: "ZipFile", name: str) -> Iterator[tuple[bytes, bytes]]:
    """Yield the prefix of a part's tags with each piece of its XML. A tag may be cut in two."""
    with archive.open(name) as part:
        chunk = part.read(_CHUNK_BYTES)
        root = _ROOT_TAG.search(chunk)
        while root and chunk:
            yield root[1], chunk
            chunk = part.read(_CHUNK_BYTES)
