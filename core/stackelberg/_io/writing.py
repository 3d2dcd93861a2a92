"""Write games in whichever formats the plugins provide."""

import os
from collections.abc import Mapping
from typing import Any

from stackelberg._base.atomic_files import replace_file
from stackelberg._base.errors import InputError, blamed, unknown
from stackelberg._model.game import Game
from stackelberg._registry import lookup


def dumps(game: Game, format: str = "stackelberg") -> str:
    """Return a game as text.

    Args:
        game: The game.
        format: The name of a format that can write. The default is JSON, and holds every game
            whose classes of follower are registered.

    Raises:
        InputError: No such format can write, or it cannot hold this game.
        StackelbergError: A plugin's format crashed.
    """
    formats: Mapping[str, Any] = lookup.formats()  # `dumps` is optional, so `Format` lacks it.
    writers = [name for name in formats if getattr(formats[name], "dumps", None)]
    if format in formats and format not in writers:
        raise InputError(
            f"the format {format} can be read, but cannot be written; choose from "
            f"{', '.join(writers)}"
        )
    if format not in writers:
        raise unknown("format", format, writers)
    with blamed(f"format {format!r}"):
        return str(formats[format].dumps(game))


def write(game: Game, path: str | os.PathLike[str], format: str = "stackelberg") -> None:
    """Save a game to a file, from which `read` gets it back.

    Args:
        game: The game.
        path: The file. An existing one is replaced atomically, so a failure leaves it as it was.
        format: The name of a format that can write, as for `dumps`.

    Raises:
        InputError: No such format can write, it cannot hold this game, or the file cannot be
            written.
        StackelbergError: A plugin's format crashed.

    Examples:
        >>> import pathlib, tempfile
        >>> from stackelberg import BundleChoice, read
        >>> game = Game([BundleChoice({"tea": 3}, demand=10)])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "shop.json")
        ...     write(game, path)
        ...     read(path) == game
        True
    """
    replace_file(path, dumps(game, format))
