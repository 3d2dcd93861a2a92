"""Find the instances of a study, and their reference values.

A folder may list its instances in reference.csv, with these columns:

    instance    the path of a game's file or folder
    best        the highest revenue known, or the lowest travel time
    proven      optional: whether that is proven to be optimal
    seconds     optional: the time that a published proof took

Without that file, every file and folder in it is an instance.
"""

import fnmatch
import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from stackelberg import InputError
from stackelberg.plugins import Source, located

_SUFFIXES_OF_DOCUMENTS = (".md", ".html", ".png", ".svg", ".pdf")


class Instance(NamedTuple):
    """A game's file or folder. `best` is its reference value: the best one known, if any."""

    name: str
    path: Path
    best: float | None

    def files(self) -> dict[str, bytes]:
        """Return the content of its files, by paths such as "town/links.csv" on every system."""
        try:
            paths = sorted(self.path.iterdir()) if self.path.is_dir() else [self.path]
            return {
                path.relative_to(self.path.parent).as_posix(): path.read_bytes()
                for path in paths
                if path.is_file()
            }
        except OSError as error:
            raise InputError(f"{error.filename}: cannot read: {error.strerror}") from None


def instances_in(
    folder: Path, patterns: Sequence[str], proven_within: float | None, unproven: bool, study: Path
) -> list[Instance]:
    """Return the instances of the folder that pass the filters.

    Args:
        patterns: If there are any, keep only the instances whose name matches one of these globs.
        proven_within: Keep only those whose published proof took at most this many seconds.
        unproven: Keep only those that are not proven.
        study: The study's own folder, which may lie among the instances but is none of them.

    Raises:
        InputError: The folder or its reference.csv cannot be used, or no instance passes.
    """
    if not folder.is_dir():
        raise InputError(f"{folder}: this is not a folder")
    reference = folder / "reference.csv"
    if reference.exists():
        instances = _listed_in(reference, proven_within, unproven)
    elif proven_within is not None or unproven:
        raise InputError(f"{folder}: choosing by proofs needs a reference.csv")
    else:
        paths = sorted(folder.iterdir())
        instances = [Instance(path.name, path, None) for path in paths if _is_game(path, study)]
    if patterns:
        instances = [instance for instance in instances if _matches(instance.name, patterns)]
    if not instances:
        raise InputError(f"{folder}: no instance matches")
    return instances


def _is_game(path: Path, study: Path) -> bool:
    is_hidden = path.name.startswith(".")
    is_document = path.suffix in _SUFFIXES_OF_DOCUMENTS
    return not (is_hidden or is_document or path.resolve() == study.resolve())


def _matches(name: str, patterns: Sequence[str]) -> bool:
    return any(fnmatch.fnmatch(name, pattern) for pattern in patterns)


def _listed_in(reference: Path, proven_within: float | None, unproven: bool) -> list[Instance]:
    """Return the instances that reference.csv lists, filtered by their proofs."""
    with located(reference):
        table = Source(reference).table()
        if not table.has("instance", "best"):
            raise InputError("it needs the columns instance,best")
        bests = table.numbers("best", default=0.0)
        proof_times = table.numbers("seconds", default=math.inf)
        rows = zip(table.index("instance"), bests, proof_times, table.truths("proven"), strict=True)
        return [
            Instance(name, _path_of(name, reference.parent), best or None)
            for name, best, seconds, proven in rows
            if (proven_within is None or seconds <= proven_within) and not (unproven and proven)
        ]


def _path_of(name: str, folder: Path) -> Path:
    """Return a listed instance's path. A list that was written on Windows has backslashes."""
    if os.path.lexists(folder / name):
        return folder / name
    return folder / name.replace("\\", "/")
