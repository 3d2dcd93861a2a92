"""Turn a user's paths and frames into sources: one for each file, sheet or frame."""

import os
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, Protocol

from stackelberg._base.errors import InputError, located
from stackelberg._sources.containers import sources_in
from stackelberg._sources.decoding import is_hidden
from stackelberg._sources.frames.libraries import is_frame
from stackelberg._sources.frames.source import Frame
from stackelberg._sources.source import Source
from stackelberg._sources.tables.number_text import DecimalMark


class _DataFrame(Protocol):
    """A frame of pandas or polars, to a type checker that may have neither library."""

    @property
    def head(self) -> Any: ...


Input = str | os.PathLike[str] | _DataFrame


def sources_of(
    inputs: Sequence[Input],
    decimal: DecimalMark | None,
    encoding: str | None,
    series_header: str | None = None,
) -> list[Source]:
    """Return the sources in some inputs. An archive is one source, which is still closed.

    Args:
        inputs: Files, folders and frames.
        decimal: The decimal mark, if the user has given it.
        encoding: The encoding, if the user has given it.
        series_header: What the values of a pandas Series are. By default its name must say so.

    Raises:
        InputError: An input is of another type, is missing or is empty.
    """
    if not inputs:
        raise InputError("no input was given")
    if decimal not in (None, "point", "comma"):
        raise InputError(f"the decimal mark is point or comma, not {decimal!r}")
    sources: list[Source] = []
    frame_count = 0
    for given in inputs:
        if is_frame(given):
            frame_count += 1
            sources.append(Frame(given, f"frame {frame_count}", decimal, series_header))
            continue
        path = _as_path(given)
        for file in _files_at(path):
            in_folder = file != path
            # Even a folder's only file needs its name in messages, as the user's path lacks it.
            several = in_folder or len(inputs) > 1
            source = Source(file, one_of_several=several, decimal=decimal, encoding=encoding)
            with located_in(inputs):
                sources += sources_in(source, in_folder)
    return sources


def place_of(inputs: Sequence[Input]) -> str:
    """Return the paths that go in front of a message, or nothing if any input is a frame.

    A message names a frame by itself, and then it names each file too.
    """
    if all(isinstance(given, str | os.PathLike) for given in inputs):
        return ", ".join(map(str, inputs))
    return ""


def located_in(inputs: Sequence[Input]) -> AbstractContextManager[None]:
    """Put `place_of` the inputs in front of any `InputError` that is raised inside the block."""
    place = place_of(inputs)
    return located(place) if place else nullcontext()


def _as_path(given: object) -> Path:
    if isinstance(given, str | os.PathLike):
        return Path(given)
    kind = type(given)
    name = f"{kind.__module__.partition('.')[0]}.{kind.__name__}".removeprefix("builtins.")
    message = f"expected a path or a DataFrame of pandas or polars, not a value of type {name}"
    if isinstance(given, list | tuple):
        message += "; pass each path or frame as an argument of its own"
    raise InputError(message)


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
