"""Read and write a river game as a table with a row for each client and item."""

import logging
from collections.abc import Sequence

from stackelberg import BundleChoice, Game, InputError
from stackelberg.plugins import Shortfall, Source, Table, csv_text
from stackelberg_river._formats import client_rows, headers, weights_table
from stackelberg_river._formats.answers import drop_refusals, read_answers, warn_of_codes
from stackelberg_river._formats.cell_contents import counts_rows
from stackelberg_river._model.building import build_game
from stackelberg_river._model.valuations import net_values, why_not_river

_LOG = logging.getLogger("stackelberg")


def _is_long(table: Table) -> bool:
    """Return whether a table has a client, an item and a value, and is no matrix.

    A matrix has them too if one product is named Value, and another Package or given as an item.
    """
    if not table.has("client", "item", "value"):
        return False
    given_items = headers.given_items(table)
    if len(given_items) > 1:
        return False
    item = table.position("item")
    value = table.position("value")
    assert item is not None
    assert value is not None
    has_standard_name = table.known[item] and not given_items
    if has_standard_name or table.columns[value] not in headers.KNOWN_PRODUCTS:
        return True
    if table.given[value] or client_rows.has_rows_in_common(table):
        return True
    if table.holds_numbers(item) and table.headers[item].lower() in headers.KNOWN_PRODUCTS:
        return False
    if given_items and not table.holds_numbers(item):
        return True
    return not any(headers.may_be_product(table, at) for at in table.unused() if at != item)


def _is_long_survey(table: Table) -> bool:
    """Return whether a table is a long one under the names that surveys give to columns."""
    table = client_rows.with_survey_names(table)
    if not table.has("client"):
        return _has_a_row_per_client(table)
    if not _is_long(table):
        return False
    if headers.names_clients(table):
        return True
    # A list of products also has an id, a name and a value, but nothing in it repeats.
    items = table.sample("item")
    return client_rows.has_rows_in_common(table) or len(set(items)) < len(items)


def _has_a_row_per_client(table: Table) -> bool:
    """Return whether a table lists answers about items, and no column could say who gave them.

    Its items must repeat, which those of a list of prices do not.
    """
    if not table.has("item", "value"):
        return False
    item_and_value = (table.position("item"), table.position("value"))
    for position, name in enumerate(table.columns):
        is_index = headers.is_unnamed(table, position) and counts_rows(table.sample(position))
        if not (position in item_and_value or is_index or headers.is_demand(name)):
            return False
    items = table.sample("item")
    return len(set(items)) < len(items)


def _clients(table: Table) -> list[str]:
    """Return each row's client, or its number from 1 if there is no column of them."""
    if table.has("client"):
        client_rows.check_clients(table)
        return table.labels("client")
    table.account.warn(
        "no column names the clients, so each row is a client who considers only that item; "
        "if clients compared several items, add a column 'client'"
    )
    return [str(row + 1) for row in range(len(table))]


def _warn_of_melted_facts(table: Table, items: Sequence[str]) -> None:
    """Warn of an item such as "age", which comes of making every column of a matrix into rows."""
    for item in items:
        name = item.lower()
        is_listed = name in (*headers.RESPONDENTS, "income")
        if is_listed or headers.is_fact(name) or headers.is_demand(name):
            table.account.warn(f"{item!r} is sold as an item; if it is none, remove its rows")


class ValuationTable:
    """A table `client,item,value,[demand]`.

    A client's demand may be on any of its rows. A row with only a client is one who values
    nothing. A value that is NA or negative means that the client would not take the item.
    """

    name = "valuations"

    def recognises(self, sources: Sequence[Source]) -> bool:
        """Return whether `sources` is one table with the standard names of this format."""
        return len(sources) == 1 and _is_long(sources[0].table())

    def picks(self, sources: Sequence[Source]) -> list[Source]:
        """Return such a table under names like `respondent` and `plan`, and any of weights."""
        return weights_table.pick_survey(sources, _is_long_survey)

    def shortfall(self, sources: Sequence[Source]) -> Shortfall | None:
        """Return what the closest of the tables lacks."""
        for source in sources:
            if roles := client_rows.likely_roles(source.table()):
                lack = f"{source.table().name or 'the table'} lacks the column 'value'"
                remedy = (
                    f"if {list(roles)[-1]!r} is what clients would pay, pass `columns={roles!r}`"
                )
                return Shortfall(3, 1, f"{lack}; {remedy}")  # Only a name is missing.
        tables = [client_rows.with_survey_names(source.table()) for source in sources]
        tables = [table for table in tables if headers.names_clients(table) or table.has("item")]
        return max((table.shortfall("client", "item", "value") for table in tables), default=None)

    def read(self, sources: Sequence[Source]) -> Game:
        """Read the game.

        Args:
            sources: One table that this format recognises, and perhaps a table of weights.

        Returns:
            The river game. A client without a demand has a demand of 1.

        Raises:
            InputError: A cell is missing or malformed, two rows contradict each other, or the
                meaning of a column is in doubt.
        """
        table, weights = weights_table.survey_and_weights(sources)
        table = client_rows.with_survey_names(table)
        table.account.holds = "valuations"
        table.require_rows()
        clients = _clients(table)
        items = table.cells("item")
        numbers = read_answers(table, "value")
        values = client_rows.numbers_by_client_and_item(table, clients, items, numbers)
        client_rows.report_gaps(table, "value", items, numbers)
        warn_of_codes(table, items, numbers)
        refusals = drop_refusals(table, values)
        demands = client_rows.demand_by_client(table, clients)
        demands = weights_table.joined_demands(weights, values, demands)
        distinct_items = [item for item in dict.fromkeys(items) if item]
        _warn_of_melted_facts(table, distinct_items)
        return build_game(values, demands, distinct_items, negative=refusals)

    def dumps(self, game: Game) -> str:
        """Write a game as CSV, and warn if it has rules, which a table cannot hold.

        Args:
            game: A river game.

        Returns:
            The table, with values net of rivals' offers. Items that nobody values are left out.
            An item with a `rival_price` is written like any other.
            A label that a spreadsheet would run as a formula has an apostrophe in front.

        Raises:
            InputError: The game is not a river game.
        """
        if reason := why_not_river(game):
            raise InputError(f"a valuations table cannot hold this game: {reason}")
        others = [name for name in ("current_price", "objective") if getattr(game.rules, name)]
        if lost := [*game.rules.names, *others]:
            _LOG.warning(
                "a table holds no rules, so give these again when it is solved: %s", ", ".join(lost)
            )
        rows: list[tuple[object, ...]] = [("client", "item", "value", "demand")]
        for name, client, demand in zip(game.ids, game.followers, game.demands, strict=True):
            assert isinstance(client, BundleChoice)
            values = net_values(client, with_zeros=True)
            own_rows = [(name, item, value, demand) for item, value in values.items()]
            rows += own_rows or [(name, "", "", demand)]
        return csv_text(rows)
