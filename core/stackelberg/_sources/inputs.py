"""Turn paths into sources: one for each file of a folder, and for each sheet of a workbook."""

import os
from collections.abc import Sequence
from pathlib import Path

from stackelberg._base.errors import InputError, located
from stackelberg._sources.source import Source
from stackelberg._sources.tables.conventions import Conventions
from stackelberg._sources.tables.number_text import DecimalMark

_HIDDEN_PREFIXES = (".", "~$")
"""Files to pass over in a folder. Excel keeps a lock file `~$NAME` beside an open workbook."""


def sources_of(
    paths: Sequence[str | os.PathLike[str]],
    decimal: DecimalMark | None,
    encoding: str | None,
    conventions: Conventions | None = None,
) -> list[Source]:
    """Return the sources at these paths, or raise `InputError` about a path that has none."""
    if not paths:
        raise InputError("no input was given")
    if decimal not in (None, "point", "comma"):
        raise InputError(f"the decimal mark is point or comma, not {decimal!r}")
    files = [file for path in paths for file in _files_at(Path(path))]
    # Even a folder's only file needs its name in messages, as the user's path does not give it.
    several = files != [Path(paths[0])]
    sources = []
    with located(", ".join(map(str, paths))):
        for file in files:
            source = Source(file, one_of_several=several, decimal=decimal, encoding=encoding)
            sources += source._split_into_sheets()
    shared = conventions or Conventions()
    for source in sources:
        source._conventions = shared
    return sources


def _files_at(path: Path) -> list[Path]:
    """Return the path itself, or the visible files if it is a folder."""
    try:
        if not path.is_dir():
            path.stat()  # Fails if there is no such file.
            return [path]
        files = [
            file
            for file in sorted(path.iterdir())
            if file.is_file() and not file.name.startswith(_HIDDEN_PREFIXES)
        ]
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from None
    if not files:
        raise InputError(f"{path}: the folder has no files")
    return files
