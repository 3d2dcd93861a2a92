"""Read a game in whichever format the plugins recognise, and give an account of the reading."""

import logging
from collections.abc import Mapping, Sequence

import attrs

from stackelberg._base.garbage_collection import without_collections
from stackelberg._io.assembly import Assembler
from stackelberg._io.attempts import read_enough
from stackelberg._model.game import Game
from stackelberg._model.quantities import is_traffic
from stackelberg._registry import lookup
from stackelberg._sources.account import Account
from stackelberg._sources.inputs import Input, located_in, place_of, sources_of
from stackelberg._sources.tables.number_text import DecimalMark
from stackelberg._sources.tables.spellings import LabelPolicy

_LOG = logging.getLogger("stackelberg")


@attrs.frozen
class Inspection:
    """A game, with the account of how it was read.

    Attributes:
        game: The game.
        format: The name of the format that read it.
        parts: What became of each file or sheet, and of each of its columns.
    """

    game: Game
    format: str
    parts: tuple[Account, ...]


def read(
    *paths: Input,
    problem: str | None = None,
    options: Mapping[str, object] | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    labels: LabelPolicy | None = None,
) -> Game:
    r"""Read one game from files, a folder, a workbook, an archive or data frames.

    The format is recognised by the content, not by the files' suffixes. Tables of items and of
    relations among the files, as `read_limits` describes them, add rules to a game of any format.
    Files and columns that are left out get a warning to the logger "stackelberg". `inspect` tells
    what became of each.

    A frame of pandas or polars is read as a table. Its index is a column, unless it only numbers
    the rows. Messages call the frames "frame 1", "frame 2" and so on.

    Args:
        *paths: The files, folders, archives or data frames that together hold the game.
        problem: The name of a family of games that a plugin provides. The game is converted to
            that family, or refused.
        options: The format's options, by name.
        decimal: "point" or "comma", for tables whose numbers leave the decimal mark open.
        encoding: The encoding of text that has no byte-order mark and is not UTF-8.
        columns: The roles of columns by their headers, such as `{"value": "demand"}`. The role
            "ignore" leaves a column out. "trips.csv:value" means the column in that table alone.
        labels: "merge" takes labels that differ only in letter case, spacing or a full stop to be
            the same, and "keep" takes every label as it is. By default such labels get a warning,
            or an error where they cut a road in two.

    Returns:
        The game, with any rules that the files state.

    Raises:
        InputError: The files cannot be read, are in no known format, hold a fault, or leave the
            meaning of a column in doubt. The message names the file and the place in it.
        StackelbergError: A plugin's format or family crashed.

    Examples:
        >>> import pathlib, tempfile
        >>> from stackelberg import BundleChoice, write
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     write(Game([BundleChoice({"tea": 3})]), pathlib.Path(folder, "shop.json"))
        ...     _ = pathlib.Path(folder, "limits.csv").write_text("item,max_price\ntea,2.5")
        ...     game = read(folder)
        >>> game.items, game.rules.max_price
        (('tea',), {'tea': 2.5})
    """
    inspection = inspect(
        *paths,
        problem=problem,
        options=options,
        decimal=decimal,
        encoding=encoding,
        columns=columns,
        labels=labels,
    )
    return inspection.game


def inspect(
    *paths: Input,
    problem: str | None = None,
    options: Mapping[str, object] | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    labels: LabelPolicy | None = None,
) -> Inspection:
    r"""Read a game as `read` does, and tell which file and column became what.

    Args:
        *paths: The files, folders, archives or data frames that together hold the game.
        problem: The family to convert the game to.
        options: The format's options, by name.
        decimal: "point" or "comma", for tables whose numbers leave the decimal mark open.
        encoding: The encoding of text that has no byte-order mark and is not UTF-8.
        columns: The roles of columns, by their headers.
        labels: "merge" or "keep", for labels that are nearly the same.

    Returns:
        The game, its format, and an account of each file or sheet.

    Raises:
        InputError: As for `read`.
        StackelbergError: A plugin's format or family crashed.

    Examples:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "survey.csv")
        ...     _ = path.write_text("Buyer,Product,Offer,Town\nann,tea,3,Ely\n")
        ...     [table] = inspect(path, columns={"Offer": "value", "Town": "ignore"}).parts
        >>> table.columns, table.unused_columns
        ({'Buyer': 'client', 'Product': 'item', 'Offer': 'value'}, ['Town'])
    """
    if problem is not None:
        lookup.problem(problem)  # An unknown name is refused before any file is read.
    sources = sources_of(paths, decimal, encoding)
    assembler = Assembler(problem, options or {}, columns, labels)
    with located_in(paths), without_collections():
        (game, format), sources = read_enough(sources, assembler.game_of)

    for source in sources:
        for note in source.account.notes:
            _LOG.info("%s", note)
    _warn_if_nothing_is_sold(game, place_of(paths))
    parts = tuple(source.account for source in sources)
    _warn_of_mixed_currencies(parts)
    return Inspection(game, format.name, parts)


def _warn_of_mixed_currencies(parts: Sequence[Account]) -> None:
    """Warn if amounts have two signs or two codes. A sign and a code may mean the same money."""
    first_of_kind: dict[bool, str] = {}
    for part in parts:
        for currency in part.currencies if part.left_out is None else ():
            first = first_of_kind.setdefault(currency.isalpha(), currency)
            if first.upper() != currency.upper():
                part.warn(
                    f"it has amounts in {currency}, and others are in {first}; nothing is converted"
                )


def _warn_if_nothing_is_sold(game: Game, place: str) -> None:
    """Warn of a game in which any prices are optimal, as that is seldom the game that was meant."""
    prefix = f"{place}: " if place else ""
    if not game.items and any(map(is_traffic, game.followers)):
        _LOG.warning("%sno link is priced, so there is no toll to set", prefix)
    elif not game.items:
        _LOG.warning("%sthe game has no priced item, so nothing can be earned", prefix)
    elif not any(game.demands):
        _LOG.warning("%sthe game has no demand, so nothing can be earned", prefix)
