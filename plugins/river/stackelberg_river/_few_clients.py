"""Theorem 5: try every assignment of clients to items, with the best prices for each.

As printed, the paper's LP is unbounded and serves everyone. Here no client pays more than its
value, and a client may go unserved, which makes (m + 1)^n assignments. The LP is solved as shortest
paths. One more client can only lower prices, so a branch ends once it cannot beat the best.
"""

from typing import NamedTuple

import numpy as np

from stackelberg import Run
from stackelberg.kernels import kernel
from stackelberg_river._market import (
    Floats,
    Ints,
    Market,
    best_prices,
    market_of,
    offer_assignment,
)

_WORK_PER_CALL = 5_000_000


class _Tree(NamedTuple):
    """The state of the depth-first search, which can be resumed."""

    assignment: Ints
    tried: Ints
    """For each client on the branch, how many of its alternatives have been tried."""
    still_to_pay: Floats
    """The most that the clients from each one on can pay."""
    prices: Floats
    best: Ints
    best_revenue: Floats
    """One entry."""


def few_clients(run: Run) -> None:
    market = market_of(run)
    clients, most = len(market.demand), np.array(run.margins) * market.demand
    tree = _Tree(
        np.full(clients, -1),
        np.zeros(clients, np.int64),
        np.append(np.cumsum(most[::-1])[::-1], 0.0),
        np.empty(market.items),
        np.full(clients, -1),
        np.full(1, -1.0),
    )
    depth = 0
    while depth >= 0 and not run.stopped():
        depth = _descend(market, tree, depth)
        offer_assignment(run, market, tree.best)
    if depth < 0:
        run.bound(float(tree.best_revenue[0]))


@kernel
def _descend(market: Market, tree: _Tree, client: int) -> int:
    """Search for a while, and return the client to go on from, or -1 at the end."""
    work = 0
    while client >= 0 and work < _WORK_PER_CALL:
        size = market.first[client + 1] - market.first[client]
        tried = tree.tried[client]
        if tried == (size if market.serve_all and size else size + 1):
            tree.tried[client] = 0
            client -= 1
            continue
        tree.tried[client] += 1
        tree.assignment[client] = market.first[client] + tried if tried < size else -1
        revenue = best_prices(market, tree.assignment, client + 1, tree.prices)
        work += market.items + client + 3 * market.first[client + 1]
        if revenue < 0 or revenue + tree.still_to_pay[client + 1] <= tree.best_revenue[0]:
            continue
        if client + 1 < len(tree.assignment):
            client += 1
        else:
            tree.best_revenue[0] = revenue
            for each in range(len(tree.assignment)):
                tree.best[each] = tree.assignment[each]
    return client
