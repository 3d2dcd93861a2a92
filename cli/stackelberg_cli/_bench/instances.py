"""The instances of a folder, and their reference values."""

import fnmatch
import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from stackelberg import InputError
from stackelberg.plugins import Source, located

_NO_GAMES = (".md", ".html", ".png", ".svg", ".pdf")


class Instance(NamedTuple):
    name: str
    path: Path
    best: float | None

    def files(self) -> dict[str, bytes]:
        """Its content, by paths that begin with its own last part, with forward slashes."""
        try:
            paths = sorted(self.path.iterdir()) if self.path.is_dir() else [self.path]
            root = self.path.parent
            files = filter(Path.is_file, paths)
            return {path.relative_to(root).as_posix(): path.read_bytes() for path in files}
        except OSError as error:
            raise InputError(f"{error.filename}: cannot read: {error.strerror}") from None


def instances_in(
    folder: Path, patterns: Sequence[str], within: float | None, unproven: bool, study: Path
) -> list[Instance]:
    """Those that reference.csv lists; without one, every file and folder."""
    reference = folder / "reference.csv"
    if not folder.is_dir():
        raise InputError(f"{folder}: this is not a folder")
    if reference.exists():
        found = _listed(reference, within, unproven)
    elif within is not None or unproven:
        raise InputError(f"{folder}: choosing by proofs needs a reference.csv")
    else:
        paths = (x for x in sorted(folder.iterdir()) if x.resolve() != study.resolve())
        games = (x for x in paths if not x.name.startswith(".") and x.suffix not in _NO_GAMES)
        found = [Instance(path.name, path, None) for path in games]
    chosen = [x for x in found if any(fnmatch.fnmatch(x.name, glob) for glob in patterns or "*")]
    if not chosen:
        raise InputError(f"{folder}: no instance matches")
    return chosen


def _listed(reference: Path, within: float | None, unproven: bool) -> list[Instance]:
    with located(reference):
        table = Source(reference).table()
        if not table.has("instance", "best"):
            raise InputError("it needs the columns instance,best")
        columns = table.numbers("best", default=0.0), table.numbers("seconds", default=math.inf)
        rows = zip(table.index("instance"), *columns, table.truths("proven"), strict=True)
        return [
            Instance(name, _path_of(name, reference.parent), best or None)
            for name, best, seconds, proven in rows
            if (within is None or seconds <= within) and not (unproven and proven)
        ]


def _path_of(name: str, folder: Path) -> Path:
    """Return a listed instance's path. A list that was written on Windows has backslashes."""
    if os.path.lexists(folder / name):
        return folder / name
    return folder / name.replace("\\", "/")
