"""Build river games from values or from connection costs, given as mappings, matrices or frames.

numpy is imported only when a matrix is given, to save start-up time.
"""

import logging
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from stackelberg import Bundle, BundleChoice, Game, InputError
from stackelberg.plugins import amount, located
from stackelberg_river._model import frames

_LOG = logging.getLogger("stackelberg")

PerClient = Mapping[Any, float] | Sequence[float] | Any
"""A number for each client: by its label, as in a pandas Series, or in the clients' order."""

ByClientAndItem = dict[str, dict[str, float]]
"""Values or costs, as `numbers[client][item]`."""


def from_valuations(
    valuations: Mapping[Any, Mapping[Any, float]] | Any, demands: PerClient | None = None
) -> Game:
    """Build a game in which each client buys the item whose value most exceeds its price.

    Args:
        valuations: A mapping from each client to the items that it would buy, with their values.
            Labels become text. It may also be a matrix of clients by items, numbered from 0: a
            nested list, a numpy array or a scipy sparse one. Or it is a pandas or polars frame with
            a column for each item, whose clients are its index, a first column of text, or a column
            named `client`. NaN, None, NA or no stored entry means that the client would not take
            the item at all.
        demands: How many buyers each client stands for, as a mapping by client or a sequence in
            the clients' order. A pandas Series is matched by its index, which must have every
            client, and so is a frame of one column of numbers. Where the Series or the matrix has
            no labels, they are matched by position, with a warning. A missing demand is 1.

    Returns:
        A game with one `BundleChoice` follower for each client.

    Raises:
        InputError: A number is negative or not finite, two labels have the same text, the
            labels of a Series are not the clients, or the arguments do not have the shapes
            described. `stackelberg.read` takes frames of other shapes.

    Examples:
        >>> from_valuations({"ann": {"basic": 4, "plus": 9}, "bob": {"basic": 5}}, {"bob": 3})
        <Game: 2 items, 2 followers>
        >>> from_valuations([[4, 9], [5, math.nan]]).followers[1].bundles
        (Bundle(items=('0',), value=5.0),)
    """
    values, items = _numbers_and_items(valuations)
    return build_game(values, _demands(demands, values, valuations), items)


def from_costs(
    connections: Mapping[Any, Mapping[Any, float]] | Any,
    outside: PerClient,
    demands: PerClient | None = None,
) -> Game:
    """Build a game in which each client takes the item that costs it least in all.

    This is the form of the river paper. A client bears the cost of reaching one item plus that
    item's price, or else its outside cost. So an item's value is the outside cost less the cost
    of reaching it.

    Args:
        connections: What it costs each client to reach each item, laid out like the `valuations`
            of `from_valuations`. An infinite cost means that the client cannot reach the item.
        outside: What each client bears if it buys nothing, laid out like `demands`.
        demands: How many buyers each client stands for, as in `from_valuations`.

    Returns:
        A game with one `BundleChoice` follower for each client. An item that costs a client more
        to reach than its outside cost is not among that client's bundles.

    Raises:
        InputError: A client has no outside cost, a number is negative, or the arguments do not
            have the shapes described.

    Examples:
        >>> from_costs([[1, 4]], outside=[3]).followers[0].bundles
        (Bundle(items=('0',), value=2.0),)
    """
    connection_costs, items = _numbers_and_items(connections)
    outside_costs = _by_client(outside, connection_costs, "outside", connections)
    values: ByClientAndItem = {}
    negative: ByClientAndItem = {}
    for client, costs in connection_costs.items():
        with located(f"client {client!r}"):
            if frames.is_missing(outside_costs.get(client)):
                raise InputError("it has no outside cost")
            outside_cost = amount(outside_costs[client], "the outside cost")
            own_values = values[client] = {}
            for item, cost in costs.items():
                if cost == math.inf:
                    continue
                if amount(cost, f"the cost of reaching {item!r}") <= outside_cost:
                    own_values[item] = outside_cost - cost
                else:
                    negative.setdefault(client, {})[item] = outside_cost - cost
    return build_game(
        values, _demands(demands, values, connections), items, outside_costs, negative
    )


def build_game(
    values: ByClientAndItem,
    demands: Mapping[str, float],
    items: Iterable[str],
    outside_costs: Mapping[str, float] | None = None,
    negative: ByClientAndItem | None = None,
) -> Game:
    """Build a river game from labels that are text already. A missing demand is 1.

    `items` gives the order of the game's items, and may include some that nobody values.
    `outside_costs` is for values that are savings on those, and `negative` has any values below 0.
    """
    # All bundles of one item share a tuple, since a large market has millions of bundles.
    singletons = {item: (item,) for item in items}
    clients = []
    for client, own_values in values.items():
        try:  # Unlike `located`, this costs nothing for a client without a fault.
            bundles = [Bundle(singletons[item], value) for item, value in own_values.items()]
            demand = demands.get(client, 1.0)
            outside = outside_costs.get(client, 0.0) if outside_costs else 0.0
            below_zero = negative.get(client) if negative else None
            clients.append(
                BundleChoice(
                    bundles, demand, id=client, outside_cost=outside, negative_values=below_zero
                )
            )
        except InputError as error:
            raise InputError(f"client {client!r}: {error}") from None
    return Game(clients, singletons)


def _numbers_and_items(given: Any) -> tuple[ByClientAndItem, list[str]]:
    """Return the numbers that are not missing under labels of text, and every item in order."""
    if frames.is_frame(given):
        return _read_frame(given)
    if not isinstance(given, Mapping):
        return _read_matrix(given)
    numbers = _with_text_keys(given, "clients")
    for client, row in numbers.items():
        if not isinstance(row, Mapping):
            raise InputError(f"client {client!r}: expected a mapping from items to numbers")
        numbers[client] = _with_text_keys(row, f"items of client {client!r}")
    items = {item: None for row in numbers.values() for item in row}
    for client, row in numbers.items():
        numbers[client] = {item: cell for item, cell in row.items() if not frames.is_missing(cell)}
    return numbers, list(items)


def _read_frame(given: Any) -> tuple[ByClientAndItem, list[str]]:
    frame = frames.read_matrix_frame(given)
    numbers: ByClientAndItem = {client: {} for client in frame.clients}
    for item, column in frame.columns.items():
        for row, cell in zip(numbers.values(), column, strict=True):
            if cell is not None:
                row[item] = cell
    return numbers, list(frame.columns)


def _read_matrix(given: Any) -> tuple[ByClientAndItem, list[str]]:
    """Return the stored entries of a matrix that are not NaN, and the labels of its columns."""
    is_sparse = hasattr(given, "tocsr")
    try:
        matrix: Any = given.tocsr() if is_sparse else _dense(given)
        client_count, item_count = matrix.shape
    except (TypeError, ValueError):
        raise InputError("expected a mapping, or a matrix of clients by items") from None
    items = [str(column) for column in range(item_count)]
    numbers = {}
    for row in range(client_count):
        cells: Iterable[tuple[int, float]]
        if is_sparse:
            stored = slice(matrix.indptr[row], matrix.indptr[row + 1])
            cells = zip(matrix.indices[stored].tolist(), matrix.data[stored].tolist(), strict=True)
        else:
            cells = enumerate(matrix[row].tolist())
        numbers[str(row)] = {items[column]: cell for column, cell in cells if not math.isnan(cell)}
    return numbers, items


def _dense(given: Any) -> Any:
    """Return a numpy array of floats, with NaN for every missing cell."""
    import numpy as np

    try:
        return np.array(given, np.float64)
    except TypeError:  # numpy knows None, but not pandas's NA.
        rows = [[None if frames.is_missing(cell) else cell for cell in row] for row in given]
        return np.array(rows, np.float64)


def _demands(given: PerClient | None, clients: Mapping[str, Any], matrix: Any) -> dict[str, float]:
    """Return the demands by client, and warn if one is there but empty."""
    demands = _by_client(given, clients, "demands", matrix)
    empty = [client for client, demand in demands.items() if frames.is_missing(demand)]
    if empty:
        _LOG.warning("client %r has no demand, so it counts as 1", empty[0])
    return demands | dict.fromkeys(empty, 1.0)


def _by_client(
    given: PerClient | None, clients: Mapping[str, Any], argument: str, matrix: Any
) -> dict[str, float]:
    """Return the `given` numbers by client.

    Args:
        given: The numbers, in any of their forms.
        clients: The clients, in order.
        argument: The name of the numbers in an error.
        matrix: What the clients were read from.
    """
    if given is None:
        return {}
    if frames.is_indexed_series(given) or frames.is_frame(given):
        with located(argument):
            return frames.matched(given, list(clients), matrix)
    if not isinstance(given, Mapping):
        if len(given) != len(clients):
            raise InputError(f"{argument} has {len(given)} entries for {len(clients)} clients")
        return dict(zip(clients, given, strict=True))
    numbers = _with_text_keys(given, f"clients in {argument}")
    for client in numbers:
        if client not in clients:
            raise InputError(f"{argument} names the unknown client {client!r}")
    return numbers


def _with_text_keys(mapping: Mapping[Hashable, Any], keys_are: str) -> dict[str, Any]:
    """Return `mapping` with its keys as text, and refuse a pair such as 1 and "1"."""
    renamed = {str(key): value for key, value in mapping.items()}
    if len(renamed) < len(mapping):
        raise InputError(f"two {keys_are} have the same text")
    return renamed
