"""Compare prices chosen under errors in the data with the best flat discount of the exact prices.

    python benchmarks/uncertainty.py npp/d30-01.json unit-demand/c100-0.txt

Each file is a toll network or a market of unit-demand buyers. A line gives what three price lists
earn on average, as percentages of what the exact prices promise: those prices themselves, their
best flat discount, and the prices from `solve` with `uncertainty`. The lead of the last over the
discount follows, with its standard error, and then how far the forecast is off. The simulation here
shares no code and no draws with the product. Run it twice on a new install, as the first run
compiles kernels.
"""

import argparse
import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from stackelberg import BundleChoice, Game, ShortestPath, read, solve
from stackelberg.arrays import Floats

_DISCOUNTS = np.arange(0.4, 3.3, 0.2)
"""The discounts to try, in units of the uncertainty."""

_TRIAL_SHARE = 0.1
"""The discount is chosen on other draws than those that score it, and on this share as many."""

_WITHDRAWN = 1e7
"""The price of an item that is not offered."""

_NUDGE = 1e-6
"""A trip's total cost falls by this share of its tolls, when all tolls fall by this share."""


class Model(NamedTuple):
    """A game's fixed costs or values, and its revenue as a function of those and the prices."""

    data: Floats
    revenue: Callable[[Floats, Floats], float]


def market(game: Game) -> Model:
    """Return the model of buyers who each take the one item with the most surplus, or none."""
    buyers: Sequence[Any] = game.followers
    position = {item: index for index, item in enumerate(game.items)}
    values = np.zeros((len(buyers), max(len(buyer.bundles) for buyer in buyers)))
    items = np.zeros(values.shape, int)
    for row, buyer in enumerate(buyers):
        for column, bundle in enumerate(buyer.bundles):
            (item,) = bundle.items
            values[row, column] = bundle.value
            items[row, column] = position[item]
    rows = np.arange(len(buyers))
    demands = np.array(game.demands)

    def revenue(values: Floats, prices: Floats) -> float:
        surplus = values - prices[items]
        best = surplus.argmax(axis=1)
        return float(demands @ (prices[items[rows, best]] * (surplus[rows, best] >= 0)))

    return Model(values, revenue)


def toll_network(game: Game) -> Model:
    """Return the model of trips that take their cheapest routes on one directed network."""
    trips: Sequence[Any] = game.followers
    network = trips[0].network
    links = network.arrays
    node = {name: index for index, name in enumerate(network.nodes)}
    tolled = [game.items.index(link.id) for link in network.links if link.priced]
    origins, row = np.unique([node[trip.origin] for trip in trips], return_inverse=True)
    destinations = [node[trip.destination] for trip in trips]
    demands = np.array(game.demands)
    numbers = np.arange(1, len(links.cost) + 1)
    graph = csr_array((numbers, (links.tail, links.head)), shape=(len(node), len(node)))
    if graph.nnz < len(numbers) or not network.directed:
        raise SystemExit("the simulation needs a directed network without parallel links")
    link_of_entry = graph.data - 1

    def total_cost(costs: Floats, prices: Floats) -> float:
        lengths = costs.copy()
        lengths[links.priced] += prices[tolled]
        graph.data = lengths[link_of_entry]
        return float(demands @ dijkstra(graph, indices=origins)[row, destinations])

    def revenue(costs: Floats, prices: Floats) -> float:
        return (total_cost(costs, prices) - total_cost(costs, prices * (1 - _NUDGE))) / _NUDGE

    return Model(links.cost, revenue)


def model_of(game: Game) -> Model:
    """Return the model of a market or a toll network."""
    if all(isinstance(follower, BundleChoice) for follower in game.followers):
        return market(game)
    if all(isinstance(follower, ShortestPath) for follower in game.followers):
        return toll_network(game)
    raise SystemExit("the simulation takes only markets and toll networks")


def simulate(
    model: Model, lists: Sequence[Floats], uncertainty: float, draws: int, rng: np.random.Generator
) -> Floats:
    """Return the revenue in each draw (a row) of each price list (a column)."""
    deviation = math.sqrt(math.log(1 + uncertainty**2))
    revenues = []
    for _ in range(draws):
        factors = np.exp(rng.normal(-(deviation**2) / 2, deviation, model.data.shape))
        revenues.append([model.revenue(model.data * factors, prices) for prices in lists])
    return np.array(revenues)


def as_array(game: Game, prices: Mapping[str, float | None]) -> Floats:
    """Return prices in the order of the game's items."""
    return np.array([_WITHDRAWN if prices[item] is None else prices[item] for item in game.items])


def compare(game: Game, options: argparse.Namespace) -> list[float]:
    """Solve a game with and without uncertainty, and return the percentages of its line."""
    uncertainty = options.uncertainty
    exact = solve(game, time_limit=options.exact_time_limit, seed=options.seed)
    chosen = solve(game, uncertainty=uncertainty, time_limit=options.time_limit, seed=options.seed)
    if not exact.revenue or chosen.forecast is None:
        raise SystemExit("there was too little time for prices and their forecast")

    model = model_of(game)
    rng = np.random.default_rng([2024, options.seed])
    exact_prices = as_array(game, exact.prices)
    discounted = [exact_prices * math.exp(-uncertainty * units) for units in _DISCOUNTS]
    trials = simulate(model, discounted, uncertainty, math.ceil(_TRIAL_SHARE * options.draws), rng)
    best_discount = discounted[trials.mean(axis=0).argmax()]
    lists = [exact_prices, best_discount, as_array(game, chosen.prices)]
    revenues = simulate(model, lists, uncertainty, options.draws, rng)

    shares = 100 * revenues / exact.revenue
    leads = shares[:, 2] - shares[:, 1]
    forecast_error = 100 * (chosen.forecast.mean / revenues[:, 2].mean() - 1)
    return [*shares.mean(axis=0), leads.mean(), leads.std() / math.sqrt(len(leads)), forecast_error]


def main(arguments: Sequence[str] | None = None) -> None:
    """Print a line for each game, and the mean and the worst of all."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("games", nargs="+", type=Path, help="toll networks and markets")
    parser.add_argument("--uncertainty", type=float, default=0.05, help="of each cost and value")
    parser.add_argument("--time-limit", type=float, default=30.0, help="seconds with uncertainty")
    parser.add_argument("--exact-time-limit", type=float, default=10.0, help="seconds without")
    parser.add_argument("--draws", type=int, default=1_500, help="of the simulation")
    parser.add_argument("--seed", type=int, default=0, help="of the solves and the simulation")
    options = parser.parse_args(arguments)

    columns = ["exact", "discount", "chosen", "lead", "+/-", "forecast"]
    print(f"{'game':12}" + "".join(f"{column:>10}" for column in columns))
    lines = []
    for path in options.games:
        lines.append(compare(read(path), options))
        print(f"{path.stem:12}" + "".join(f"{x:10.2f}" for x in lines[-1]), flush=True)
    *_, leads, _, forecast_errors = np.transpose(lines)
    print(
        f"Lead over the discount: {leads.mean():.2f} points on average, {leads.min():.2f} at least"
    )
    print(f"Largest error of a forecast: {np.abs(forecast_errors).max():.2f}%")


if __name__ == "__main__":
    main()
