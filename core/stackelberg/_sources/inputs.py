"""Turn paths into sources: one for each file of a folder, and for each sheet of a workbook."""

import os
from collections.abc import Sequence
from pathlib import Path

from stackelberg._base.errors import InputError, located
from stackelberg._sources.containers import sources_in
from stackelberg._sources.decoding import is_hidden
from stackelberg._sources.source import Source
from stackelberg._sources.tables.number_text import DecimalMark


def sources_of(
    paths: Sequence[str | os.PathLike[str]], decimal: DecimalMark | None, encoding: str | None
) -> list[Source]:
    """Return the sources at these paths, or raise `InputError` about a path that has none.

    An archive is one source, which is still closed.
    """
    if not paths:
        raise InputError("no input was given")
    if decimal not in (None, "point", "comma"):
        raise InputError(f"the decimal mark is point or comma, not {decimal!r}")
    sources = []
    for path in map(Path, paths):
        for file in _files_at(path):
            in_folder = file != path
            # Even a folder's only file needs its name in messages, as the user's path lacks it.
            several = in_folder or len(paths) > 1
            source = Source(file, one_of_several=several, decimal=decimal, encoding=encoding)
            with located(", ".join(map(str, paths))):
                sources += sources_in(source, in_folder)
    return sources


def _files_at(path: Path) -> list[Path]:
    """Return the path itself, or the visible files if it is a folder."""
    try:
        if not path.is_dir():
            path.stat()  # Fails if there is no such file.
            return [path]
        files = [
            file for file in sorted(path.iterdir()) if file.is_file() and not is_hidden(file.name)
        ]
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from None
    if not files:
        raise InputError(f"{path}: the folder has no files")
    return files
