"""Read and write games in whichever formats the plugins provide."""

import gc
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from stackelberg import _registry
from stackelberg._errors import InputError, blamed, located, one_line, shown, unknown
from stackelberg._files.atomic import replace_file
from stackelberg._files.source import Source
from stackelberg._game import Game
from stackelberg._hooks import Format


def read(*paths: str | os.PathLike[str], problem: str | None = None) -> Game:
    """Read one game from files or a folder. The format is recognised by content.

    `problem` names a family, such as "river". The game is then converted to it, or refused.
    """
    if not paths:
        raise InputError("no input was given")
    family = None if problem is None else _registry.problem(problem)
    files = [file for path in paths for file in _files(Path(path))]
    sources = [Source(file, one_of_several=files != [Path(paths[0])]) for file in files]
    with located(", ".join(map(str, paths))), _without_collections():
        chosen = _format_of(sources, problem)
        with blamed(f"format {chosen.name!r}"):
            game = chosen.read(sources)
            if not isinstance(game, Game):
                raise TypeError(f"it read {shown(game)}, and not a Game")
        with blamed(f"problem {problem!r}"):
            return family.convert(game) if family else game


@contextmanager
def _without_collections() -> Iterator[None]:
    """The garbage collector would scan the growing game again and again, and free nothing."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _format_of(sources: list[Source], problem: str | None) -> Format:
    formats, unasked, faults = _registry.formats(), None, []
    for candidate in formats.values():
        try:
            if candidate.recognises(sources):
                needed = getattr(candidate, "only_for", problem)
                if needed == problem:
                    return candidate
                unasked = needed
        except InputError as error:  # What is broken text to this format may suit a later one.
            faults.append(error)
        except Exception as error:
            message = "format %r failed to look at the input: %s"
            logging.getLogger("stackelberg").warning(message, candidate.name, one_line(error))
    if faults:
        raise faults[0]
    if unasked:
        raise InputError(f"on its own, this is a game only with --problem {unasked}")
    subject = f"these {len(sources)} files are not one" if len(sources) > 1 else "this is not a"
    headers = [",".join(table.columns) for x in sources if len((table := x.table()).columns) > 1]
    found = f"; found the columns {' and '.join(map(shown, headers[:3]))}" if headers else ""
    raise InputError(f"{subject} game in any of the known formats: {', '.join(formats)}{found}")


def _files(path: Path) -> list[Path]:
    try:
        if not path.is_dir():
            path.stat()
            return [path]
        files = [file for file in sorted(path.iterdir()) if file.is_file()]
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}") from None
    if visible := [file for file in files if not file.name.startswith(".")]:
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
    with blamed(f"format {format!r}"):
        return str(writers[format](game))


def write(game: Game, path: str | os.PathLike[str], format: str = "stackelberg") -> None:
    """Save the game in the named format. An existing file is replaced atomically."""
    replace_file(path, dumps(game, format))
