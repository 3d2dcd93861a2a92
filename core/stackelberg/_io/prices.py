"""Read a price list from a table, a saved result or a JSON object."""

import math
from functools import partial
from typing import Any

from stackelberg._base.errors import InputError, shown
from stackelberg._evaluation.evaluator import checked_prices
from stackelberg._io.attempts import read_enough
from stackelberg._io.item_rows import ItemFinder, names_items, table_in
from stackelberg._io.unrecognised import UnrecognisedError
from stackelberg._model.game import Game
from stackelberg._model.result import FORMAT, VERSION
from stackelberg._sources.inputs import Input, located_in, sources_of
from stackelberg._sources.json_text import versioned_members
from stackelberg._sources.source import Source
from stackelberg._sources.tables.number_text import DecimalMark
from stackelberg._sources.tables.table import Table
from stackelberg.tolerances import TIE


def read_prices(
    path: Input,
    game: Game,
    *,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
) -> dict[str, float | None]:
    r"""Read prices for a game's items.

    Args:
        path: A saved result, a JSON object of items and prices, or a file, folder or workbook with
            one table `item,price`. A table may name links by the columns `from,to` instead. It may
            also be a frame of pandas or polars, or a pandas Series of prices by item.
        game: The game whose items the file names.
        decimal: "point" or "comma", if a table's numbers leave the decimal mark open.
        encoding: The encoding of text that has no byte-order mark and is not UTF-8.

    Returns:
        The price of each item that the file mentions. An empty cell or a null gives None, which
        means that the item is not offered. A rival's item is skipped.

    Raises:
        InputError: The file is none of these, an item is unknown or repeated, a price is not
            valid, or a rival's item has another price than the game knows.

    Examples:
        >>> import pathlib, tempfile
        >>> from stackelberg import BundleChoice
        >>> game = Game([BundleChoice({"tea": 3, "cake": 5, "jam": 1})])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "prices.csv")
        ...     _ = path.write_text("item,price\ntea,2.50\ncake,\n")
        ...     read_prices(path, game)
        {'tea': 2.5, 'cake': None}
    """
    sources = sources_of([path], decimal, encoding, series_header="price")
    with located_in([path]):
        prices, _ = read_enough(sources, partial(_from_sources, game))
    return prices


def _from_sources(game: Game, sources: list[Source]) -> dict[str, float | None]:
    tables = list(filter(_lists_prices, sources))
    if len(tables) == 1:
        prices = _from_table(tables[0].table(), game)
        tables[0]._give_cautions()
        return prices
    if len(sources) == 1 and sources[0].text().lstrip().startswith(("{", "[")):
        return _from_json(sources[0].json(), game)
    raise UnrecognisedError(
        f"expected one table with the columns item,price, and found {len(tables)}"
    )


def _lists_prices(source: Source) -> bool:
    table = table_in(source)
    return table is not None and names_items(table) and table.has("price")


def _from_table(table: Table, game: Game) -> dict[str, float | None]:
    items = ItemFinder(game).once_each(table)
    prices = {}
    for row, number in enumerate(table.numbers("price", default=math.inf)):
        item = items[row]
        price = None if number == math.inf else number
        if item in game.rules.rival_price:
            with table.at(row, "price"):
                _check_rival(game, item, price)
        else:
            prices[item] = price
    return prices


def _check_rival(game: Game, item: str, price: object) -> None:
    """Raise `InputError` unless a rival's item is listed at the price that the game knows."""
    known = game.rules.rival_price[item]
    if not (isinstance(price, int | float) and math.isclose(price, known, rel_tol=TIE)):
        listed = "none" if price is None else shown(price)
        raise InputError(
            f"item {item!r} is a rival's, at the price {known:.12g}, but the list gives it "
            f"{listed}; leave it out, or change its rival_price in the table of items"
        )


def _from_json(document: Any, game: Game) -> dict[str, float | None]:
    # The values' types matter, since an item could be called "format" or "prices".
    match document:
        case {"format": str()}:
            prices = versioned_members(document, FORMAT, VERSION).get("prices")
        case {"prices": dict()}:
            prices = document["prices"]
        case _:
            prices = document
    if not isinstance(prices, dict):
        raise InputError('expected a result, or an object such as {"1-2": 4.5, "2-3": null}')
    own = dict(prices)
    for item in filter(prices.__contains__, game.rules.rival_price):
        _check_rival(game, item, own.pop(item))
    checked = checked_prices(game, own)
    return {item: checked[item] for item in own}
