"""A river game as sparse arrays, and the best prices for a given assignment."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stackelberg import Evaluation, Run
from stackelberg.kernels import kernel, subroutine
from stackelberg.tolerances import NOISE, ROUNDING
from stackelberg_river._structure import valuations

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Market(NamedTuple):
    """One entry per valuation. An assignment gives each client's entry, or -1."""

    first: Ints
    """Client `c` has the entries `first[c]` up to `first[c + 1]`."""
    client: Ints
    item: Ints
    value: Floats
    demand: Floats
    """For each client."""
    items: int
    serve_all: bool


def market_of(run: Run) -> Market:
    def build() -> Market:
        game, clients = run.game, valuations(run.game)
        position = {item: at for at, item in enumerate(game.items)}
        sizes = np.array([len(values) for values in clients], np.int64)
        return Market(
            np.append(0, np.cumsum(sizes)),
            np.repeat(np.arange(len(clients)), sizes),
            np.array([position[item] for values in clients for item in values], np.int64),
            np.array([value for values in clients for value in values.values()], np.float64),
            np.array(game.demands, np.float64),
            len(game.items),
            bool(game.rules.serve_all),
        )

    return run.shared("river.market", build)


def assignment_of(market: Market, evaluation: Evaluation) -> Ints:
    position = {item: at for at, item in enumerate(evaluation.prices)}
    bought = np.array([position[x.items[0]] if x.items else -1 for x in evaluation.followers])
    entries = np.flatnonzero(market.item == bought[market.client])
    assignment = np.full(len(market.demand), -1)
    assignment[market.client[entries]] = entries
    return assignment


def offer_assignment(run: Run, market: Market, assignment: Ints) -> bool:
    """Offer the best prices for an assignment, and return whether there are any."""
    prices = np.empty(market.items)
    revenue = _price(market, assignment, prices)
    if revenue > run.best.revenue * (1 + NOISE):
        run.offer(dict(zip(run.game.items, prices.tolist(), strict=True)), revenue)
    return revenue >= 0


@kernel
def _price(market: Market, assignment: Ints, prices: Floats) -> float:
    return best_prices(market, assignment, len(assignment), prices)


@subroutine
def best_prices(market: Market, assignment: Ints, clients: int, prices: Floats) -> float:
    """Find the highest prices at which the first `clients` keep to their items.

    Return what they pay, or -1 if no prices will do. A client's item may cost no more than its
    value, nor more than another item plus the difference in value. These are difference
    constraints, so the prices are shortest-path distances, found here by Bellman and Ford's method.
    """
    for item in range(market.items):
        prices[item] = np.inf
    for client in range(clients):
        entry = assignment[client]
        if entry >= 0:
            prices[market.item[entry]] = min(prices[market.item[entry]], market.value[entry])
    for _ in range(min(clients, market.items) + 2):
        lowered, revenue = False, 0.0
        for client in range(clients):
            entry = assignment[client]
            if entry < 0:
                continue
            item, value = market.item[entry], market.value[entry]
            for other in range(market.first[client], market.first[client + 1]):
                most = prices[market.item[other]] + (value - market.value[other])
                slack = ROUNDING * max(value, market.value[other])
                if most < -slack:
                    return -1.0
                if most < prices[item] - slack:
                    prices[item], lowered = max(0.0, most), True
            revenue += market.demand[client] * prices[item]
        if not lowered:
            return revenue
    return -1.0
