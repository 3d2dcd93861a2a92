"""Read a river game from a table with a row for each client and a column for each item."""

import math
from collections.abc import Mapping, Sequence

from stackelberg import Game, InputError
from stackelberg.plugins import Shortfall, Source, Table
from stackelberg_river._formats import headers, matrix_columns, matrix_recognition, weights_table
from stackelberg_river._formats.answers import drop_refusals, read_answers, warn_of_codes
from stackelberg_river._formats.false_items import Candidates
from stackelberg_river._formats.road_lookalikes import (
    check_not_links,
    check_not_trips,
    may_hold_trips,
)
from stackelberg_river._formats.summary_rows import (
    check_foot,
    refuse_facts_of_items,
    refuse_sums,
)
from stackelberg_river._model.building import ByClientAndItem, build_game


class ValuationMatrix:
    """A matrix of values, perhaps with columns for the clients, their demands and other facts.

    A cell that is empty, NA, a dash or negative means that the client would not take the item.
    """

    name = "matrix"

    def recognises(self, sources: Sequence[Source]) -> bool:
        """Return whether `sources` is one matrix with `client` or nothing in its corner.

        One that may hold trips is left to `picks`, so that a format for roads is asked as well.
        """
        if len(sources) != 1:
            return False
        table = sources[0].table()
        return matrix_recognition.is_plain_matrix(table) and not may_hold_trips(table)

    def picks(self, sources: Sequence[Source]) -> list[Source]:
        """Return a matrix as a survey tool or a data frame has it, and any table of weights."""
        return weights_table.pick_survey(sources, _is_loosely_matrix)

    def shortfall(self, sources: Sequence[Source]) -> Shortfall | None:
        """Return the column that keeps a lone table of products from being a matrix."""
        table = sources[0].table()
        position = matrix_recognition.foreign_column(table)
        if len(sources) > 1 or position is None or table.given[position]:
            return None
        products = [at for at in matrix_recognition.product_columns(table) if not table.known[at]]
        roles = ["ignore", "item"] if table.holds_numbers(position) else ["ignore"]
        text = str(table.doubt(position, "has no place in it", *roles))
        if headers.names_clients(table) and set(products) - {position}:
            return Shortfall(2, 1, text)
        if len(products) > 1 and table.columns[position] in headers.ENDS_OR_PRODUCTS:
            return Shortfall(1, 1, text)
        return None

    def read(self, sources: Sequence[Source]) -> Game:
        """Read the game.

        Args:
            sources: One table that this format recognises, and perhaps a table of weights.

        Returns:
            The river game, with its items in the order of the columns.

        Raises:
            InputError: A cell is malformed, a client or an item appears twice, a row or a column
                sums up the others, or the meaning of a column is in doubt.
        """
        table, weights = weights_table.survey_and_weights(sources)
        table.account.holds = "valuations"
        table.require_rows()
        client_column = matrix_columns.client_column(table)
        if weights is not None and client_column is None:
            raise InputError(
                f"{table.name} needs a column 'client', to be joined with {weights.name}"
            )
        clients = _clients(table, client_column)
        demand_column = matrix_columns.demand_column(table)
        if demand_column is not None:
            table.assign(demand_column, "demand")

        positions = matrix_columns.item_columns(table)
        refuse_sums([table.headers[at] for at in positions if not table.given[at]])
        is_plain = matrix_recognition.is_plain_matrix(table)
        numbers = {position: _numbers(table, position) for position in positions}
        candidates = Candidates(table, numbers, is_plain=is_plain)
        if isinstance(client_column, int):
            check_not_trips(table, client_column, clients, candidates.numbers)
        if not headers.names_clients(table) and not is_plain:
            check_not_links(table, candidates.numbers)
        if demand_column is None:
            demand_column = candidates.take_demand()
        candidates.check(client_column is not None, demand_column is not None)

        columns = _columns_by_item(table, candidates.numbers)
        check_foot(table, clients, columns.values())
        values: ByClientAndItem = {client: {} for client in clients}
        for item, column in columns.items():
            warn_of_codes(table, [item] * len(column), column)
            for own_values, value in zip(values.values(), column, strict=True):
                if not math.isnan(value):
                    own_values[item] = value
        refusals = drop_refusals(table, values)
        demands = _demands(table, demand_column, clients)
        demands = weights_table.joined_demands(weights, clients, demands)
        return build_game(values, demands, items=columns, negative=refusals)


def _is_loosely_matrix(table: Table) -> bool:
    if matrix_recognition.is_survey_matrix(table):
        return True
    return matrix_recognition.is_plain_matrix(table) and may_hold_trips(table)


def _clients(table: Table, column: str | int | None) -> list[str]:
    """Return each row's client, or its number from 1 if there is no column of them."""
    if column is None:
        table.account.note("no column names the clients, so they are numbered from 1")
        return [str(row + 1) for row in range(len(table))]
    if isinstance(column, int):
        table.assign(column, "client")
    clients = list(table.index(column))
    refuse_sums(clients)
    refuse_facts_of_items(table, clients)
    return clients


def _numbers(table: Table, position: int) -> list[float]:
    """Return a column's values. If a cell is text, the error also says how to drop the column."""
    try:
        return read_answers(table, position)
    except InputError as error:
        if table.given[position] or table.holds_numbers(position):
            raise
        remedy = {table.headers[position]: "ignore"}
        raise InputError(f"{error}; if the column is no item, pass `columns={remedy!r}`") from None


def _demands(table: Table, position: int | None, clients: Sequence[str]) -> dict[str, float]:
    if position is None:
        return {}
    table.assign(position, "demand")
    return dict(zip(clients, table.numbers(table.columns[position], default=1.0), strict=True))


def _columns_by_item(table: Table, numbers: Mapping[int, list[float]]) -> dict[str, list[float]]:
    """Return each item's values. Two spellings of an item are joined, if no row has them differ."""
    if not numbers:
        raise InputError(f"{table.name or 'the table'} has no column of numbers that is an item")
    columns: dict[str, list[float]] = {}
    spellings: set[str] = set()
    for position, item in zip(numbers, table.header_labels(list(numbers), "item"), strict=True):
        if table.headers[position] in spellings:
            raise InputError(f"{table.name or 'the header'} has the item {item!r} twice")
        spellings.add(table.headers[position])
        if item not in columns:
            columns[item] = numbers[position]
            continue
        joined = columns[item]
        for row, number in enumerate(numbers[position]):
            if math.isnan(joined[row]):
                joined[row] = number
            elif not math.isnan(number) and number != joined[row]:
                remedy = {table.headers[position]: "ignore"}
                raise InputError(
                    f"{table.place(row)}: {item!r} and {table.headers[position]!r} are one item, "
                    f"but have the values {joined[row]:g} and {number:g}; "
                    f"pass `labels='keep'` or `columns={remedy!r}`"
                )
    return columns
