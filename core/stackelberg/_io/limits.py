"""Read the tables that state rules on a game's prices: those of items, and those of relations."""

from collections.abc import Sequence
from functools import partial

from stackelberg._io import item_table, relation_table
from stackelberg._io.attempts import read_enough
from stackelberg._io.item_rows import ItemFinder, is_saved_outcome, table_in
from stackelberg._io.stated_rules import StatedRules
from stackelberg._io.unrecognised import UnrecognisedError
from stackelberg._model.game import Game
from stackelberg._sources.inputs import Input, located_in, sources_of
from stackelberg._sources.source import Source
from stackelberg._sources.tables.column_names import ITEM_FACTS
from stackelberg._sources.tables.number_text import DecimalMark
from stackelberg._sources.tables.table import Table


def read_limits(
    path: Input,
    game: Game,
    *,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
) -> Game:
    r"""Read tables of items and of relations, and add what they state to a game's rules.

    A table of items has `item,[unit_cost],[rival_price],[current_price],[min_price],[max_price]`.
    A number replaces the one that the game had, and an empty cell leaves it as it is.

    A table of relations has `item,relation,other,[times],[plus]`: the item's price is `at least`,
    `at most` or `equal` to `times` the other's price, plus `plus`. These are added to the game's.

    Args:
        path: A file, folder or workbook with either table or both. Links may be named by the
            columns `from,to` and `other_from,other_to` instead. A table may also be a frame of
            pandas or polars, or a pandas Series by item whose name is that of a column.
        game: The game whose items the tables name.
        decimal: "point" or "comma", if a table's numbers leave the decimal mark open.
        encoding: The encoding of text that has no byte-order mark and is not UTF-8.

    Returns:
        A copy of the game with these rules.

    Raises:
        InputError: There is no such table, an item is unknown or repeated, a row is not valid, or
            the rules contradict each other.

    Examples:
        >>> import pathlib, tempfile
        >>> from stackelberg import BundleChoice
        >>> game = Game([BundleChoice({"tea": 3, "cake": 5, "kiosk tea": 3})])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "items.csv")
        ...     _ = path.write_text("item,unit_cost,rival_price\ntea,0.5,\nkiosk tea,,2\n")
        ...     game = read_limits(path, game)
        >>> game.items, game.rules.unit_cost, game.rules.rival_price
        (('tea', 'cake'), {'tea': 0.5}, {'kiosk tea': 2.0})
    """
    sources = sources_of([path], decimal, encoding)
    with located_in([path]):
        limited, _ = read_enough(sources, partial(_from_sources, game))
    return limited


def _from_sources(game: Game, sources: list[Source]) -> Game:
    if len(sources) == 1:
        sources[0].table()  # If the only file cannot be read, this says why.
    tables = list(filter(_states_rules, sources))
    # A workbook may hold the game too, and its survey or its links may have such a column.
    tables = [source for source in tables if not _has_other_rows(source.table())] or tables
    if not tables:
        raise UnrecognisedError(_what_is_lacking(sources))
    for source in sources:
        if source not in tables:
            _warn_if_rules_are_lost(source)
    stated = StatedRules()
    read_rules(tables, ItemFinder(game), stated, takes_roles=False)
    return stated.added_to(game)


def _what_is_lacking(sources: Sequence[Source]) -> str:
    message = f"expected a table {item_table.HEADER}, or {relation_table.HEADER}"
    for table in map(table_in, sources):
        if table is not None and table.has("price") and not is_saved_outcome(table):
            return f"{message}; if 'price' holds today's prices, rename it current_price"
    return message


def _states_rules(source: Source) -> bool:
    table = table_in(source)
    return table is not None and (relation_table.is_relations(table) or item_table.is_items(table))


def is_only_rules(source: Source) -> bool:
    """Return whether the source is a table of items or relations, and seems no part of a game."""
    table = table_in(source)
    if table is None:
        return False
    return relation_table.is_relations(table) or item_table.is_only_items(table)


def may_be_part_of_game(source: Source) -> bool:
    """Return whether a table that `is_only_rules` could also be one that a format needs.

    `id,Basic,Max` may be a survey, and `from,to,unit_cost` may list the tolled links.
    """
    table = source.table()
    if not table.has("item"):
        return True
    if relation_table.is_relations(table):
        return False
    facts = list(filter(table.has, ITEM_FACTS))
    return sum(map(bool, table.headers)) > 1 + len(facts)


def _has_other_rows(table: Table) -> bool:
    return table.has("client") or table.has("priced")


def _warn_if_rules_are_lost(source: Source) -> None:
    """Warn of a table that is not read, though it has a column such as `unit_cost`."""
    table = table_in(source)
    if table is None or is_saved_outcome(table):
        return
    if facts := item_table.plain_facts(table):
        source.account.warn(
            f"its {facts[0]} is not used; that needs a table with the columns {item_table.HEADER}"
        )


def read_rules(
    sources: Sequence[Source], finder: ItemFinder, stated: StatedRules, *, takes_roles: bool
) -> None:
    """Enter what some tables of items and of relations state, and close their accounts."""
    for source in sources:
        source._open_account()
        table = source.table()
        if relation_table.is_relations(table):
            relation_table.read_relations(table, finder, stated, takes_roles)
        else:
            item_table.read_items(table, finder, stated, takes_roles)
        source._close_account()
