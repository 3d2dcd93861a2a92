"""Read a table of the lowest and highest price of each item."""

import math
from functools import partial

from stackelberg._base.errors import InputError
from stackelberg._io.attempts import read_enough
from stackelberg._io.item_rows import items_of_rows, lists_items_with
from stackelberg._io.unrecognised import UnrecognisedError
from stackelberg._model.game import Game
from stackelberg._sources.inputs import Input, located_in, sources_of
from stackelberg._sources.source import Source
from stackelberg._sources.tables.number_text import DecimalMark
from stackelberg._sources.tables.table import Table

_COLUMNS_OF_GAMES = ("client", "cost", "capacity", "from")
"""A table with any of these may describe the game itself."""


def read_limits(
    path: Input,
    game: Game,
    *,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
) -> Game:
    """Read limits on prices from a table, and add them to a game's rules.

    Args:
        path: A file, folder or workbook with one table `item,[min_price],[max_price]`. Links may
            be named by the columns `from,to` instead. An empty cell leaves that limit as it is.
            The table may also be a frame of pandas or polars, or a pandas Series by item whose name
            is "min_price" or "max_price".
        game: The game whose items the table names.
        decimal: "point" or "comma", if the table's numbers leave the decimal mark open.
        encoding: The encoding of text that has no byte-order mark and is not UTF-8.

    Returns:
        A copy of the game with these limits.

    Raises:
        InputError: There is not exactly one such table, an item is unknown or repeated, or an
            item's limits are not valid.
    """
    sources = sources_of([path], decimal, encoding)
    with located_in([path]):
        limited, _ = read_enough(sources, partial(_from_sources, game))
    return limited


def _from_sources(game: Game, sources: list[Source]) -> Game:
    if len(sources) == 1:
        sources[0].table()  # If the only file cannot be read, this says why.
    tables = list(filter(_has_limits, sources))
    if len(tables) != 1:
        raise UnrecognisedError("expected one table with the columns item,min_price,max_price")
    return with_limits(game, tables[0])


def _has_limits(source: Source) -> bool:
    return lists_items_with(source, "min_price") or lists_items_with(source, "max_price")


def is_only_limits(source: Source) -> bool:
    """Return whether the source is a table of limits, and no part of the game besides."""
    return _has_limits(source) and not any(map(source.table().has, _COLUMNS_OF_GAMES))


def with_limits(game: Game, source: Source) -> Game:
    """Return the game with a table's limits. An empty cell leaves that limit as it is."""
    table = source.table()
    items = items_of_rows(table, game)
    min_price = game.rules.min_price | _filled_limits(table, "min_price", items)
    max_price = game.rules.max_price | _filled_limits(table, "max_price", items)
    # The rules would refuse these limits too, but could not name the row.
    for row, item in enumerate(items):
        lowest = min_price.get(item, 0)
        highest = max_price.get(item, math.inf)
        if lowest > highest:
            with table.at(row):
                raise InputError(f"item {item!r} has no price from {lowest:g} to {highest:g}")
    table.account.holds = "limits on prices"
    source._close_account()
    return game.with_rules(min_price=min_price, max_price=max_price)


def _filled_limits(table: Table, column: str, items: list[str]) -> dict[str, float]:
    # A frame may have inf for no highest price, but not for a lowest one.
    no_limit = math.inf if column == "max_price" else math.nan
    limits = zip(items, table.numbers(column, default=no_limit), strict=True)
    return {item: limit for item, limit in limits if math.isfinite(limit)}
