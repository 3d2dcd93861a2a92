"""Build river games from valuations or from connection costs."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from stackelberg import Bundle, BundleChoice, Game, InputError
from stackelberg.plugins import amount, located

PerClient = Mapping[Any, float] | Sequence[float]


def from_valuations(
    valuations: Mapping[Any, Mapping[Any, float]] | Any, demands: PerClient | None = None
) -> Game:
    """Build a game in which each client buys the item whose value most exceeds its price.

    `valuations` maps each client to the items that it would buy, with their values. It may also be
    a matrix of clients by items, numbered from 0: a nested list, a numpy array or a scipy sparse
    one. NaN, or no stored entry, means that the client would not take the item at all. A client
    that `demands` leaves out has a demand of 1.
    """
    rows, items = _rows(valuations)
    return market(rows, _per_client(demands, rows, "demands"), items)


def from_costs(
    connections: Mapping[Any, Mapping[Any, float]] | Any,
    outside: PerClient,
    demands: PerClient | None = None,
) -> Game:
    """Build a game from the paper's form, with `connections` laid out like valuations.

    A client bears its connection cost plus the tariff of one arc, or else its `outside` cost. An
    infinite connection cost means that it cannot reach the arc.

    >>> from_costs([[1, 4]], outside=[3]).followers[0].bundles
    (Bundle(items=('0',), value=2.0),)
    """
    rows, items = _rows(connections)
    fallbacks, valuations = _per_client(outside, rows, "outside"), {}
    for client, costs in rows.items():
        with located(f"client {client!r}"):
            if client not in fallbacks:
                raise InputError("it has no outside cost")
            most = amount(fallbacks[client], "the outside cost")
            valuations[client] = {
                item: most - cost
                for item, cost in costs.items()
                if cost != math.inf and amount(cost, f"the cost of reaching {item!r}") <= most
            }
    return market(valuations, _per_client(demands, rows, "demands"), items)


def market(
    valuations: Mapping[str, Mapping[str, float]],
    demands: Mapping[str, float],
    items: Iterable[str],
) -> Game:
    alone = {item: (item,) for item in items}
    clients = []
    for client, values in valuations.items():
        with located(f"client {client!r}"):
            bundles = [Bundle(alone[item], value) for item, value in values.items()]
            clients.append(BundleChoice(bundles, demands.get(client, 1.0), id=client))
    return Game(clients, alone)


def _rows(data: Any) -> tuple[dict[str, dict[str, float]], list[str]]:
    """Return each client's entries, with all labels as text, and every item."""
    if isinstance(data, Mapping):
        rows = _with_text_keys(data, "clients")
        for client, row in rows.items():
            if not isinstance(row, Mapping):
                raise InputError(f"client {client!r}: expected a mapping from items to numbers")
            rows[client] = _with_text_keys(row, f"items of client {client!r}")
        return rows, list(dict.fromkeys(item for row in rows.values() for item in row))
    import numpy as np

    try:
        matrix = data.tocsr() if hasattr(data, "tocsr") else np.array(data, np.float64)
        clients, width = matrix.shape
    except (TypeError, ValueError):
        raise InputError("expected a mapping, or a matrix of clients by items") from None
    items, rows = list(map(str, range(width))), {}
    for index in range(clients):
        if isinstance(matrix, np.ndarray):
            columns, values = np.arange(width), matrix[index]
        else:
            stored = slice(*matrix.indptr[index : index + 2])
            columns, values = matrix.indices[stored], matrix.data[stored]
        pairs = zip(columns.tolist(), values.tolist(), strict=True)
        rows[str(index)] = {items[at]: value for at, value in pairs if not math.isnan(value)}
    return rows, items


def _with_text_keys(mapping: Mapping[Hashable, Any], what: str) -> dict[str, Any]:
    renamed = {str(key): value for key, value in mapping.items()}
    if len(renamed) < len(mapping):
        raise InputError(f"two {what} have the same text")
    return renamed


def _per_client(given: PerClient | None, clients: Mapping[str, Any], name: str) -> dict[str, float]:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        if len(given) != len(clients):
            raise InputError(f"{name} has {len(given)} entries for {len(clients)} clients")
        return dict(zip(clients, given, strict=True))
    numbers = _with_text_keys(given, f"clients in {name}")
    if strangers := [client for client in numbers if client not in clients]:
        raise InputError(f"{name} names the unknown client {strangers[0]!r}")
    return numbers
