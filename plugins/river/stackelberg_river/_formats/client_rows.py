"""Read a long table, in which each client may have several rows."""

import math
import re
from collections.abc import Sequence
from itertools import filterfalse

from stackelberg import InputError
from stackelberg.plugins import Table
from stackelberg_river._formats import header_words, headers
from stackelberg_river._formats.cell_contents import is_number, is_text
from stackelberg_river._model.building import ByClientAndItem

_UNIT_OF_MASS = re.compile(r"(?i)\b(?:k?g|lbs?|oz|t|tonnes?)\b")


def with_survey_names(table: Table) -> Table:
    """Return a view that finds the client and the item under the names that surveys give them."""
    clients = (*headers.RESPONDENTS, *headers.IDS, *headers.LABELS)
    items = headers.ITEMS
    # `name` may be the client or the item, but not both.
    others = [name for name in clients if name != "name"]
    if not table.with_names({"client": others}).has("client"):
        items = tuple(name for name in items if name != "name")
    return table.with_names({"client": clients, "item": items})


def has_rows_in_common(table: Table, item_column: str | int = "item") -> bool:
    """Return whether the top of a table shows that its clients have several rows each.

    Either a client appears again, or the table is sorted by item and has not got past the first.
    """
    clients = table.sample("client")
    items = table.sample(item_column)
    return len(set(clients)) < len(clients) or (len(set(items)) == 1 and len(items) < len(table))


def likely_roles(table: Table) -> dict[str, str]:
    """Return the roles that would make a long table of one that has no column `value`.

    It is empty unless the clients repeat, or have just one number each beside a column like `plan`.
    """
    table = with_survey_names(table)
    if table.has("value") or table.has("cost", "outside") or not table.has("client"):
        return {}
    clients = table.sample("client")
    clients_repeat = len(set(clients)) < len(clients)
    item = table.position("item")
    has_plans = item is not None and is_text(table.sample(item))
    if not clients_repeat and not (has_plans and headers.names_clients(table)):
        return {}

    taken = (table.position("client"), item)
    free = [at for at, given in enumerate(table.given) if not given and at not in taken]
    texts = [at for at in free if table.headers[at] and is_text(table.sample(at))]
    named = [at for at in free if table.columns[at] in headers.VALUES and at not in texts]
    values = [at for at in free if at in named or headers.may_be_product(table, at)]
    if clients_repeat:
        values = named or values
    if len(values) != 1 or (item is None and not texts):
        return {}
    roles = {table.headers[texts[0]]: "item"} if item is None else {}
    return roles | {table.headers[values[0]]: "value"}


def check_clients(table: Table) -> None:
    """Ask if the column of the clients may only number the rows, while another groups them."""
    position = table.position("client")
    if position is None or table.columns[position] not in headers.IDS:
        return
    ids = table.sample(position)
    if len(set(ids)) < len(ids):
        return
    items = table.sample("item")
    for other in headers.positions_named(table, (*headers.IDS, *headers.LABELS)):
        groups = table.sample(other)
        has_each_item_once = len(set(zip(groups, items, strict=False))) == len(groups)
        if other != table.position("item") and has_each_item_once and len(set(groups)) < len(ids):
            reason = f"may name the clients, as {table.headers[position]!r} differs in every row"
            raise table.doubt(other, reason, "client", "ignore")


def numbers_by_client_and_item(
    table: Table, clients: Sequence[str], items: Sequence[str], numbers: Sequence[float]
) -> ByClientAndItem:
    """Return the numbers of a table's rows by client and item, without those that are NaN.

    A row with neither an item nor a number only says that its client exists.

    Raises:
        InputError: A client has an item twice, or a row has a number but no item.
    """
    by_client: ByClientAndItem = {client: {} for client in dict.fromkeys(clients)}
    unanswered = []
    for row, (client, item, number) in enumerate(zip(clients, items, numbers, strict=True)):
        own_numbers = by_client[client]
        if item in own_numbers:
            first_row = list(zip(clients, items, strict=True)).index((client, item))
            place = table.place(first_row, row)
            raise InputError(f"{place}: client {client!r} has item {item!r} twice")
        if item:
            own_numbers[item] = number
            if math.isnan(number):
                unanswered.append(row)
        elif not math.isnan(number):
            with table.at(row, "item"):
                raise InputError("the cell is empty")
    for row in unanswered:
        del by_client[clients[row]][items[row]]
    return by_client


def report_gaps(table: Table, column: str, items: Sequence[str], numbers: Sequence[float]) -> None:
    """Say how many rows name an item but have no number in `column`.

    Raises:
        InputError: The column is empty.
    """
    rows = [row for row, number in enumerate(numbers) if math.isnan(number) and items[row]]
    if not rows:
        return
    sample = table.sample(column)
    if not sample:
        with table.at(rows[0], column):
            raise InputError("the cell is empty")
    message = f"there is no {column}, so the client would not take the item"
    if len(rows) > 1:
        message += f" (one of {len(rows):,} such rows)"
    # NA was written on purpose, while an empty cell may be a slip.
    if not all(map(is_number, sample)):
        table.account.note(message, table.place(rows[0]))
    else:
        table.account.warn(message, table.place(rows[0]))


def number_by_client(table: Table, clients: Sequence[str], column: str) -> dict[str, float]:
    """Return each client's number in `column`, which may be on any of the client's rows.

    A client with only empty cells is left out. So are all, if there is no such column.

    Raises:
        InputError: A client has two different numbers.
    """
    if not table.has(column):
        return {}
    numbers = table.numbers(column, default=math.nan)
    # Fast path: in most tables each client's number is on all of its rows.
    by_client = dict(zip(clients, numbers, strict=True))
    if not math.isnan(sum(numbers)) and list(map(by_client.__getitem__, clients)) == numbers:
        return by_client

    first_rows: dict[str, int] = {}
    for row, (client, number) in enumerate(zip(clients, numbers, strict=True)):
        if math.isnan(number):
            continue
        first_row = first_rows.setdefault(client, row)
        if numbers[first_row] != number:
            raise InputError(
                f"{table.place(first_row, row)}: client {client!r} has two different values of "
                f"{column}, {numbers[first_row]:g} and {number:g}"
            )
    return {client: numbers[row] for client, row in first_rows.items()}


def demand_by_client(table: Table, clients: Sequence[str]) -> dict[str, float]:
    """Return the demands or the survey's weights. Call it when the other columns have been read.

    Raises:
        InputError: A client has two demands, or there are none but a column may hold them.
    """
    if not table.has("demand"):
        table = _with_weights(table, clients)
    demands = number_by_client(table, clients, "demand")
    if demands and (without := next(filterfalse(demands.__contains__, clients), None)):
        table.account.warn(f"client {without!r} has no demand, so it counts as 1")
    return demands


def _with_weights(table: Table, clients: Sequence[str]) -> Table:
    """Return a view whose demand is the column of weights, or ask about one that may count buyers.

    A column that differs between a client's rows describes the items, as a parcel's weight does.
    """
    for position in table.unused():
        is_weight = table.columns[position] in header_words.WEIGHTS
        if is_weight and _UNIT_OF_MASS.search(table.headers[position]):
            return table
        if is_weight and _describes_clients(table, position, clients):
            if _also_describes_items(table, position):
                raise table.doubt(
                    position, "may weigh each client, or each item", "demand", "ignore"
                )
            table.assign(position, "demand")
            table.account.note(f"the column {table.headers[position]!r} is read as the demand")
            return table.with_names({"demand": [table.columns[position]]})
    for position in table.unused():
        name = table.columns[position]
        suggestive = headers.may_be_demand(name) or headers.hints_at_demand(name)
        if (
            suggestive
            and not table.given[position]
            and _describes_clients(table, position, clients)
        ):
            raise table.doubt(position, "may count each client's buyers", "demand", "ignore")
    return table


def _also_describes_items(table: Table, position: int) -> bool:
    """Return whether items repeat, each always with one number of its own in this column."""
    if not table.has("item"):
        return False
    items = table.cells("item")
    pairs = set(zip(items, table.numbers(position, default=math.inf, signed=True), strict=True))
    return len({number for _, number in pairs}) > 1 and len(pairs) == len(set(items)) < len(items)


def _describes_clients(table: Table, position: int, clients: Sequence[str]) -> bool:
    """Return whether a column has one number for each client. If not, it stays unused."""
    sample = table.sample(position)
    if 2 * sum(map(is_number, sample)) <= len(sample):
        return False
    numbers = table.numbers(position, default=math.inf, signed=True)
    pairs = {pair for pair in zip(clients, numbers, strict=True) if pair[1] != math.inf}
    if len(dict(pairs)) == len(pairs):
        return True
    table.pass_over(position)
    table.account.warn(
        f"the column {table.headers[position]!r} is not used: it differs between a client's rows, "
        "and so is no demand"
    )
    return False
