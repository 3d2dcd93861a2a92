"""The sources that hold other sources or come out of them: archives, their members, and sheets."""

from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path

from stackelberg._base.errors import InputError, shown
from stackelberg._sources import archives
from stackelberg._sources.decoding import ZIP_SIGNATURE, read_bytes
from stackelberg._sources.obstacles import ObstacleError
from stackelberg._sources.source import Source
from stackelberg._sources.tables.grid import place_in
from stackelberg._sources.tables.header import why_too_low
from stackelberg._sources.tables.table import Table
from stackelberg._sources.workbooks.sheets import SheetContent, read_sheets

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")


class File(Source):
    """A file as it is stored, on disk or in an archive.

    Args:
        path: The file. For a member, it is the member's name below the archive's path.
        name: What messages call it.
        load: Returns its content.
        like: A source with the user's settings for decimal marks and encodings.
    """

    def __init__(self, path: Path, name: str, load: Callable[[], bytes], like: Source) -> None:
        super().__init__(path, decimal=like._decimal, encoding=like._encoding)
        self._rename(name)
        self._load = load

    @cached_property
    def _bytes(self) -> bytes:
        return self._load()

    def split_into_sheets(self) -> list[Source]:
        """Return a source for each sheet if this is a workbook, and otherwise this source."""
        # Among several files, only those named as workbooks are opened: some may never be needed.
        if self.name and self.path.suffix.lower() not in _WORKBOOK_SUFFIXES:
            return [self]
        with self._named_in_errors():
            if not self._bytes.startswith(ZIP_SIGNATURE):
                return [self]
            sheets = read_sheets(self._bytes)
        return [Sheet(self, content) for content in sheets]


class Archive(File):
    """A .zip or .gz file, which is unpacked only on demand.

    Attributes:
        in_folder: Whether it was found in a folder, and not named by the user.
    """

    def __init__(self, file: File, in_folder: bool) -> None:
        super().__init__(file.path, file.name, lambda: file._bytes, file)
        self.in_folder = in_folder

    @cached_property
    def members(self) -> list[Source]:
        """Its files and their sheets. What cannot be opened is a source that says why."""
        try:
            files = self._files()
        except InputError as error:
            return [_unreadable(self, error)]
        members: list[Source] = []
        for file in files:
            try:
                members += file.split_into_sheets()
            except InputError as error:  # The archive may be a backup that is never needed.
                members.append(_unreadable(file, error))
        return members

    def _files(self) -> list[File]:
        data = self._bytes
        path = self.path
        if path.suffix.lower() == ".gz":
            # Formats see the name of what is inside, but must not take it for a file on disk.
            path /= path.stem
        if archives.is_gzip(data):
            return [File(path, self.name, partial(archives.gunzip, data), self)]
        if not archives.is_archive(data, self.path):  # A browser may unpack without renaming.
            return [File(path, self.name, self._load, self)]
        prefix = f"{self.name}/" if self.name else ""
        return [
            File(self.path / name, prefix + name, unpack, self)
            for name, unpack in archives.zip_members(data).items()
        ]


class Sheet(Source):
    """One sheet of a workbook. It has rows of cells, and no text.

    Attributes:
        hidden: Whether a user who opens the workbook does not see it.
    """

    def __init__(self, workbook: Source, content: SheetContent) -> None:
        super().__init__(workbook.path, decimal=workbook._decimal)
        self._rename(place_in(workbook.name, f"sheet {shown(content.title)}"))
        self.hidden = content.hidden
        self._text = ""  # Fills the cache, so that the workbook is never read as text.
        self._content = content

    @cached_property
    def _table(self) -> Table:
        return self._table_of(self._content.rows)

    def _why_no_header(self) -> str | None:
        return why_too_low(self._content.rows)

    def _give_cautions(self) -> None:
        if self.hidden:
            self.account.warn("this sheet is hidden, but is read, as the others are not enough")
        for caution in self._content.cautions:
            self.account.warn(caution)


def sources_in(plain: Source, in_folder: bool) -> list[Source]:
    """Return a file on disk as an archive that is still closed, as its sheets, or as it is."""
    file = File(plain.path, plain.name, partial(read_bytes, plain.path), plain)
    if file.path.suffix.lower() in archives.SUFFIXES:
        return [Archive(file, in_folder)]
    # A file that stands alone may be a pipe, which has no suffix.
    if not file.name and archives.is_archive(file._bytes, file.path):
        return [Archive(file, in_folder)]
    return file.split_into_sheets()


def _unreadable(file: File, error: InputError) -> File:
    """Return a stand-in for a file, which reports the error to whoever reads it."""

    def fail() -> bytes:
        raise ObstacleError(str(error).removeprefix(f"{file.name}: "))

    return File(file.path, file.name, fail, file)
