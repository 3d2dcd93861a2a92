"""Read and write games in whichever formats the plugins provide."""

import os
from pathlib import Path

from stackelberg import _registry
from stackelberg._errors import InputError, located, unknown
from stackelberg._files.atomic import replace_file
from stackelberg._files.source import Source
from stackelberg._game import Game


def read(*paths: str | os.PathLike[str]) -> Game:
    """Read one game from files or a folder. The format is recognised by content."""
    if not paths:
        raise InputError("no input was given")
    sources = [source for path in paths for source in _sources(Path(path))]
    formats = _registry.formats()
    with located(", ".join(map(str, paths))):
        for candidate in formats.values():
            if candidate.recognises(sources):
                return candidate.read(sources)
        known = ", ".join(formats)
        if len(sources) > 1:
            raise InputError(f"these {len(sources)} files are not one game in any of: {known}")
        raise InputError(f"this is not a game in any of the known formats: {known}")


def _sources(path: Path) -> list[Source]:
    try:
        if not path.is_dir():
            path.stat()
            return [Source(path)]
        files = [file for file in sorted(path.iterdir()) if file.is_file()]
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from None
    if visible := [Source(file) for file in files if not file.name.startswith(".")]:
        return visible
    raise InputError(f"{path}: the folder has no files")


def dumps(game: Game, format: str = "stackelberg") -> str:
    """Return the game as text in the named format."""
    writers = {
        name: writer
        for name, candidate in _registry.formats().items()
        if (writer := getattr(candidate, "dumps", None))
    }
    if format not in writers:
        raise unknown("format", format, writers)
    return str(writers[format](game))


def write(game: Game, path: str | os.PathLike[str], format: str = "stackelberg") -> None:
    """Save the game in the named format. An existing file is replaced atomically."""
    replace_file(path, dumps(game, format))
